import type { Frame } from '../../../../firmware/wire/frame.js';
import { isBroadcast, isGroup, typeOf } from '../frames.js';
import { SnMr } from './registers.js';

const IPV6 = 0x86dd;

/** `mode` is Sn_MR, and `own` is SHAR. */
export function passesFilters(mode: number, own: Uint8Array, frame: Frame): boolean {
  const { bytes } = frame;
  if (mode & SnMr.BlockIpv6 && typeOf(frame) === IPV6) return false;
  if (isBroadcast(frame)) return !(mode & SnMr.BlockBroadcast);
  if (isGroup(frame) && mode & SnMr.BlockMulticast) return false;
  if (!(mode & SnMr.MFEN) || own.every((octet, i) => octet === bytes[i])) return true;
  return (bytes[0] === 0x01 && bytes[1] === 0x00 && bytes[2] === 0x5e) || (bytes[0] === 0x33 && bytes[1] === 0x33);
}
