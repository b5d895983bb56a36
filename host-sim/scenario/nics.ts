import { formatRate } from '../util/units.js';
import type { Refuse } from './check.js';
import { hasFirmware, type MediumSpec, type NodeSpec, type PortSpec } from './model.js';
import { CHIPS, faultsOf, type ChipName } from './schema/chips.js';
import type { FaultSettings } from './schema/index.js';
import type { Path } from './source.js';

const LARGEST_MTU = 1500;

/** The Ethernet chip of a port, if any. A port on the bench wire or on radio has none. */
export function nicOf({ node, link }: PortSpec): ChipName | undefined {
  return hasFirmware(node) && !link?.settings.phy && link?.kind !== 'radio' ? node.settings.nic : undefined;
}

export function wantsHalfDuplex(port: PortSpec): boolean {
  const nic = nicOf(port);
  return nic !== undefined && !CHIPS[nic].negotiates;
}

export function checkNics(medium: MediumSpec, refuse: Refuse): void {
  const { rate, access } = medium;
  for (const port of medium.stations) {
    const { node, link } = port;
    const nic = nicOf(port);
    if (!nic || !link || !hasFirmware(node)) continue;
    const { rates } = CHIPS[nic];
    const chip = `the ${nic} of ${port.name}`;
    if (!rates.includes(rate)) {
      refuse([...link.path, 'rate'], `${chip} runs at ${rates.map(formatRate).join(' or ')}, not ${formatRate(rate)}`);
    }
    if (access && access.protocol !== 'csma-cd') {
      refuse([...node.path, 'nic'], `${chip} does csma-cd in silicon, and cannot use ${access.protocol}`);
    }
    if ((node.settings.mtu ?? 0) > LARGEST_MTU) {
      refuse([...node.path, 'mtu'], `${chip} has no jumbo frames: its MTU is ${LARGEST_MTU} at most`);
    }
  }
}

/** The ports that a `chip` fault is for: the one that it names, or else every one with a module. */
export function faultedPorts(node: NodeSpec, { port: number }: FaultSettings): PortSpec[] {
  return node.ports.filter((port) => nicOf(port) && (number === undefined || number === port.number));
}

export function checkChipFault(settings: FaultSettings, node: NodeSpec, path: Path, refuse: Refuse): void {
  const { chip: fault, port: number } = settings;
  if (!fault) {
    if (number !== undefined) refuse([...path, 'port'], '"port" says which chip a "chip" fault is for');
    return;
  }
  const [nic] = faultedPorts(node, settings).map(nicOf);
  if (!nic) {
    const place = number === undefined ? node.name : `port ${number} of ${node.name}`;
    refuse([...path, 'chip'], `${place} has no chip: this fault needs a "nic" under an Ethernet port`);
  }
  const faults = faultsOf(nic);
  if (!faults.includes(fault)) refuse([...path, 'chip'], `the ${nic} has no "${fault}": it has ${faults.join(', ')}`);
}
