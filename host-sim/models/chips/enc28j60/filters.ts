import { checksumOf } from '../../../../firmware/wire/checksum.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { isBroadcast, isGroup } from '../frames.js';
import { Reg, type Registers } from './registers.js';

export const enum Erxfcon {
  UCEN = 0x80,
  ANDOR = 0x40,
  CRCEN = 0x20,
  PMEN = 0x10,
  MPEN = 0x08,
  HTEN = 0x04,
  MCEN = 0x02,
  BCEN = 0x01,
}

/** Where in MAADR each octet is, in wire order. */
const OCTETS = [4, 5, 2, 3, 0, 1];
const PATTERN_WINDOW = 64;

export function passesFilters(registers: Registers, frame: Frame): boolean {
  const setting = registers.bytes[Reg.ERXFCON];
  const enabled = setting & ~(Erxfcon.ANDOR | Erxfcon.CRCEN);
  if (enabled === 0) return true;
  let matched = 0;
  if (OCTETS.every((place, i) => registers.bytes[Reg.MAADR + place] === frame.bytes[i])) matched |= Erxfcon.UCEN;
  if (isGroup(frame)) matched |= Erxfcon.MCEN;
  if (isBroadcast(frame)) matched |= Erxfcon.BCEN;
  if (enabled & Erxfcon.HTEN && inHashTable(registers, frame)) matched |= Erxfcon.HTEN;
  if (enabled & Erxfcon.PMEN && matchesPattern(registers, frame)) matched |= Erxfcon.PMEN;
  return setting & Erxfcon.ANDOR ? (matched & enabled) === enabled : (matched & enabled) !== 0;
}

/** EPMM picks bytes from a window at EPMO, and their Internet checksum must be EPMCS. */
function matchesPattern(registers: Registers, frame: Frame): boolean {
  const start = registers.pair(Reg.EPMO);
  if (start + PATTERN_WINDOW > frame.size) return false;
  let sum = 0;
  let picked = 0;
  for (let i = 0; i < PATTERN_WINDOW; i++) {
    if (registers.has(Reg.EPMM0 + (i >> 3), 1 << (i & 7))) sum += frame.bytes[start + i] << (picked++ & 1 ? 0 : 8);
  }
  return checksumOf(sum) === registers.pair(Reg.EPMCS);
}

function inHashTable(registers: Registers, frame: Frame): boolean {
  let crc = -1;
  for (let bit = 0; bit < 48; bit++) {
    const feedback = ((crc >>> 31) ^ (frame.bytes[bit >> 3] >> (bit & 7))) & 1;
    crc = (crc << 1) ^ (feedback ? 0x04c11db7 : 0);
  }
  return registers.has(Reg.EHT0 + ((crc >>> 26) & 7), 1 << ((crc >>> 23) & 7));
}
