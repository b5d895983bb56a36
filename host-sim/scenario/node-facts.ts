import { Eth } from '../../firmware/wire/ethernet.js';
import { DEFAULTS } from './defaults.js';
import { hasFirmware, type LinkSpec, type NodeSpec } from './model.js';

/** Bytes that a node's buffers need for its largest frame. */
export function capacityOf(node: NodeSpec): number {
  return ((hasFirmware(node) && node.settings.mtu) || DEFAULTS.mtu) + Eth.Overhead + Eth.TagSize;
}

/** The rate that a node's bit times refer to. */
export function rateOf(node: NodeSpec): number {
  let first: LinkSpec | null = null;
  for (const { link } of node.ports) if (link && (!first || link.path[1] < first.path[1])) first = link;
  return first?.rate ?? DEFAULTS.wire.rate;
}
