import { Dhcp } from '../../../firmware/wire/dhcp.js';
import { EthHalf, Mac, SwappedType } from '../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import { Ip, IpProtocol } from '../../../firmware/wire/ipv4.js';
import { UdpField } from '../../../firmware/wire/udp.js';
import { isType, type NodeSpec } from '../../scenario/model.js';
import { usesVlans } from '../../scenario/vlans.js';

/**
 * What the firmware costs on the interpreter, in loops: each at or above what `npm run bench` measures.
 * Drivers add theirs where they meet their hardware.
 */
export const COSTS = {
  /** Leaving the idle loop and entering a callback, with its own few statements. */
  dispatch: 12,
  startTimer: 8,
  /** Taking a frame through a node, bulk work apart. */
  hostFrame: 110,
  switchFrame: 75,
  bridgeFrame: 120,
  routerFrame: 160,
  /** On top of those, for a DHCP message and for a BPDU. */
  dhcp: 330,
  bpdu: 260,
  /** Deciding to drop a frame. */
  drop: 20,
  /** Making a frame or a ping. */
  originate: 30,
  ping: 130,
  bulkCall: 8,
  copyByte: 1 / 26,
  crcByte: 1 / 32,
  sumByte: 1 / 40,
} as const;

/** What any frame that a node takes in costs it. */
export function usualFrameCost(node: NodeSpec): number {
  if (isType(node, 'switch')) return node.settings.stp || usesVlans(node) ? COSTS.bridgeFrame : COSTS.switchFrame;
  return isType(node, 'host') ? COSTS.hostFrame : COSTS.routerFrame;
}

/** What a frame costs beyond that. */
export function extraFrameCost(node: NodeSpec, { words, halves, bytes, view }: Frame): number {
  if (isType(node, 'switch')) return node.settings.stp && words[0] === Mac.ReservedHead ? COSTS.bpdu : 0;
  const port = view.getUint16(UdpField.DestinationPort);
  const isUdp = halves[EthHalf.Type] === SwappedType.Ipv4 && bytes[Ip.Protocol] === IpProtocol.Udp;
  return isUdp && (port === Dhcp.ServerPort || port === Dhcp.ClientPort) ? COSTS.dhcp : 0;
}
