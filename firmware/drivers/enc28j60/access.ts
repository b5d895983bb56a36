// Register access. Each function leaves the chip in bank 0, where the driver expects it.
import { NicLimit } from '../spi-nic.js';
import type { Spi } from '../spi.js';
import { Bank2, Bank3, Common, Econ1, Estat, Mac, Op, type PhyRegister } from './registers.js';

export function selectBank(spi: Spi, bank: number): void {
  spi.putByte(Op.ClearBits | Common.ECON1, Econ1.BSEL);
  if (bank) spi.putByte(Op.SetBits | Common.ECON1, bank);
}

/** Writes a register and the one after it, low byte first. */
export const writePointer = (spi: Spi, low: number, value: number): void => {
  spi.putByte(Op.Write | low, value);
  spi.putByte(Op.Write | (low + 1), value >> 8);
};

/** The same as a call, which keeps an image short where speed does not matter. */
export function writePair(spi: Spi, low: number, value: number): void {
  writePointer(spi, low, value);
}

/** A line stuck at either level fails this. */
export function isClocked(spi: Spi): boolean {
  return (spi.get(Op.Read | Common.ESTAT) & (Estat.AlwaysZero | Estat.CLKRDY)) === Estat.CLKRDY;
}

function awaitPhy(spi: Spi): void {
  selectBank(spi, 3);
  for (let i = 0; i < NicLimit.BusyPolls && spi.getAfterDummy(Op.Read | Bank3.MISTAT) & Mac.BUSY; i++);
}

export function writePhy(spi: Spi, register: PhyRegister, value: number): void {
  selectBank(spi, 2);
  spi.putByte(Op.Write | Bank2.MIREGADR, register);
  writePair(spi, Bank2.MIWRL, value);
  awaitPhy(spi);
  selectBank(spi, 0);
}

export function readPhy(spi: Spi, register: PhyRegister): number {
  selectBank(spi, 2);
  spi.putByte(Op.Write | Bank2.MIREGADR, register);
  spi.putByte(Op.Write | Bank2.MICMD, Mac.MIIRD);
  awaitPhy(spi);
  selectBank(spi, 2);
  spi.putByte(Op.Write | Bank2.MICMD, 0);
  const value = spi.getAfterDummy(Op.Read | Bank2.MIRDL) | (spi.getAfterDummy(Op.Read | Bank2.MIRDH) << 8);
  selectBank(spi, 0);
  return value;
}
