import type { NicSettings } from '../../../../firmware/drivers/spi.js';
import { Enc28j60, W5500 } from '../../../../firmware/parts.js';
import { CHIP_FAULTS, type ChipFault } from '../../../models/chips/chip.js';
import type { Refuse } from '../../../scenario/check.js';
import { hasFirmware, type Layer, type MediumSpec, type NodeSpec, type PortSpec } from '../../../scenario/model.js';
import type { FaultSettings } from '../../../scenario/schema/index.js';
import type { NicName } from '../../../scenario/schema/nodes.js';
import type { Path } from '../../../scenario/source.js';
import { formatRate } from '../../../util/units.js';

interface Nic {
  readonly driver: Layer['make'];
  readonly rates: readonly number[];
  readonly lacks: readonly ChipFault[];
}

const NICS: Readonly<Record<NicName, Nic>> = {
  enc28j60: { driver: Enc28j60, rates: [10e6], lacks: ['torn-read', 'slow-start'] },
  w5500: { driver: W5500, rates: [10e6, 100e6], lacks: ['late-collision'] },
};
const LARGEST_MTU = 1500;

/** The module under a port. A port on the bench wire or on radio has none. */
export function nicOf({ node, link }: PortSpec): NicName | undefined {
  return hasFirmware(node) && !link?.settings.phy && link?.kind !== 'radio' ? node.settings.nic : undefined;
}

/** An ENC28J60 cannot negotiate, so whatever is at the other end takes it for half duplex. */
export function wantsHalfDuplex(port: PortSpec): boolean {
  return nicOf(port) === 'enc28j60';
}

export function checkNics(medium: MediumSpec, refuse: Refuse): void {
  const { rate, access } = medium;
  for (const port of medium.stations) {
    const { node, link } = port;
    const nic = nicOf(port);
    if (!nic || !link || !hasFirmware(node)) continue;
    const { rates } = NICS[nic];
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
  const faults = CHIP_FAULTS.filter((each) => !NICS[nic].lacks.includes(each));
  if (!faults.includes(fault)) refuse([...path, 'chip'], `the ${nic} has no "${fault}": it has ${faults.join(', ')}`);
}

export function nicDriver(port: PortSpec): Layer {
  const medium = port.link?.medium;
  const settings: NicSettings = { fullDuplex: medium?.kind === 'duplex' && medium.stations.some(wantsHalfDuplex) };
  return { make: NICS[nicOf(port) as NicName].driver, settings };
}
