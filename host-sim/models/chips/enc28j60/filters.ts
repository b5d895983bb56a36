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

export function passesFilters(registers: Registers, frame: Frame): boolean {
  const setting = registers.bytes[Reg.ERXFCON];
  const enabled = setting & ~(Erxfcon.ANDOR | Erxfcon.CRCEN);
  if (enabled === 0) return true;
  let matched = 0;
  if (OCTETS.every((place, i) => registers.bytes[Reg.MAADR + place] === frame.bytes[i])) matched |= Erxfcon.UCEN;
  if (isGroup(frame)) matched |= Erxfcon.MCEN;
  if (isBroadcast(frame)) matched |= Erxfcon.BCEN;
  if (enabled & Erxfcon.HTEN && inHashTable(registers, frame)) matched |= Erxfcon.HTEN;
  return setting & Erxfcon.ANDOR ? (matched & enabled) === enabled : (matched & enabled) !== 0;
}

function inHashTable(registers: Registers, frame: Frame): boolean {
  let crc = -1;
  for (let bit = 0; bit < 48; bit++) {
    const feedback = ((crc >>> 31) ^ (frame.bytes[bit >> 3] >> (bit & 7))) & 1;
    crc = (crc << 1) ^ (feedback ? 0x04c11db7 : 0);
  }
  return registers.has(Reg.EHT0 + ((crc >>> 26) & 7), 1 << ((crc >>> 23) & 7));
}
