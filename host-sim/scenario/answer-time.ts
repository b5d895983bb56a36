import { Eth } from '../../firmware/wire/ethernet.js';
import { MILLISECOND, SECOND } from '../util/units.js';
import { writtenAddresses } from './addresses.js';
import { hasFirmware, interfacesOf, isType, type NodeSpec } from './model.js';

/** A request and its answer, each through a few switches. */
const FRAMES_PER_ANSWER = 8;
/** For the stations of a real LAN, which a board or a `udp` node may be on. */
const REAL_ANSWER = 200 * MILLISECOND;
/** An interpreted board works through each client's DHCP broadcasts before it gets to the request. */
const BACKLOG_PER_CLIENT = 500 * MILLISECOND;
const LONGEST_BACKLOG = 2 * SECOND;

const mayBeSlowOwner = (node: NodeSpec): boolean =>
  isType(node, 'host', 'router') &&
  node.settings.board !== undefined &&
  !node.settings.native &&
  interfacesOf(node).every((port) => !writtenAddresses(port).dhcp);

/** How long a DHCP client waits for the answer to its ARP probe: as long as the network's slowest neighbour takes. */
export function answerTimes(
  nodes: readonly NodeSpec[],
  frameTime: (size: number) => number,
): (client: NodeSpec) => number {
  const isReal = nodes.some((node) => isType(node, 'udp') || (hasFirmware(node) && node.settings.board));
  const least = Math.max(FRAMES_PER_ANSWER * frameTime(Eth.MinSize), isReal ? REAL_ANSWER : 1);
  const clients = nodes.filter((node) => isType(node, 'host') && node.settings.ip === 'dhcp').length;
  const backlog = Math.min(clients * BACKLOG_PER_CLIENT, LONGEST_BACKLOG);
  const slowOwners = nodes.filter(mayBeSlowOwner);
  return (client) => (slowOwners.some((owner) => owner !== client) ? Math.max(least, backlog) : least);
}
