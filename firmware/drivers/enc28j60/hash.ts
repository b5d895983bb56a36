import { crcStep } from '../../wire/crc32.js';

/**
 * The eight bytes of EHT that admit these multicast addresses. One in 64 of all others shares a bit with each.
 * @allocates at start-up
 */
export function hashTableOf(groups: readonly (readonly number[])[]): number[] {
  const table = [0, 0, 0, 0, 0, 0, 0, 0];
  groups.forEach((mac) => {
    const crc = mac.reduce((register, byte) => crcStep(register, byte), -1);
    // The chip takes bits 28 to 23 of a register that shifts the other way, which are bits 3 to 8 of this one.
    let index = 0;
    for (let bit = 3; bit <= 8; bit++) index = (index << 1) | ((crc >> bit) & 1);
    table[index >> 3] |= 1 << (index & 7);
  });
  return table;
}
