import { Eth } from '../../firmware/wire/ethernet.js';
import { IcmpField } from '../../firmware/wire/icmp.js';
import { DEFAULTS } from './defaults.js';

/** The `size` of the frame that carries a ping with so many bytes of data. */
export function pingSize(data: number = DEFAULTS.ping.data): number {
  return Math.max(Eth.MinSize, IcmpField.Data + data + Eth.FcsSize);
}
