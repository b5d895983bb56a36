import { BOARDS } from '../../boards/profiles.js';
import type { Refuse } from './check.js';
import type { FirmwareType, NodeSpec } from './model.js';

/** Refuses `native: true` on a node that has no machine code. */
export function checkNative({ name, path, ports, settings }: NodeSpec<FirmwareType>, refuse: Refuse): void {
  if (!settings.native) return;
  const place = [...path, 'native'];
  if (!settings.board) refuse(place, `machine code is for a board, and ${name} has no "board"`);
  const { arm, title } = BOARDS[settings.board];
  if (!arm) refuse(place, `machine code is for ARM processors, and the ${title} has another kind`);
  for (const { number, link } of ports) {
    const other = link?.settings.phy ?? (link?.kind === 'radio' ? 'radio' : undefined);
    if (other) refuse(place, `machine code is for Ethernet modules, and port ${number} is on ${other}`);
  }
  if (!settings.nic) refuse(place, `machine code is for Ethernet modules, and ${name} has no "nic"`);
}
