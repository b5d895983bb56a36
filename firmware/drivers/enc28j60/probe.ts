import type { ChipProbe } from '../probe.js';
import type { Spi } from '../spi.js';
import { isClocked, readPhy, selectBank } from './access.js';
import { Bank0, Bank3, Common, Econ2, Op, PhyRegister, PhyValue } from './registers.js';

const enum Revision {
  B1 = 2,
  B4 = 4,
  B7 = 6,
}

/** Each bit is tried both ways. */
const enum Pattern {
  First = 0x55,
  Second = 0xaa,
}

function holdsInBank0(spi: Spi, pattern: Pattern): boolean {
  spi.putByte(Op.Write | Bank0.EWRPTL, pattern);
  return spi.get(Op.Read | Bank0.EWRPTL) === pattern;
}

function holdsInMac(spi: Spi, pattern: Pattern): boolean {
  spi.putByte(Op.Write | Bank3.MAADR1, pattern);
  return spi.getAfterDummy(Op.Read | Bank3.MAADR1) === pattern;
}

export class Enc28j60Probe implements ChipProbe {
  wake(spi: Spi): void {
    spi.putByte(Op.ClearBits | Common.ECON2, Econ2.PWRSV);
  }

  reset(spi: Spi): void {
    spi.put(Op.Reset);
  }

  identify(spi: Spi): number {
    if (!isClocked(spi)) return 0;
    selectBank(spi, 3);
    const revision = spi.get(Op.Read | Bank3.EREVID);
    selectBank(spi, 0);
    const known = revision === Revision.B1 || (revision >= Revision.B4 && revision <= Revision.B7);
    return known && holdsInBank0(spi, Pattern.First) && holdsInBank0(spi, Pattern.Second) ? revision : 0;
  }

  /** The MAC and the PHY are what a slow clock (E1) or a short hold of chip select upsets. */
  holdsValues(spi: Spi): boolean {
    selectBank(spi, 3);
    const holds = holdsInMac(spi, Pattern.First) && holdsInMac(spi, Pattern.Second);
    return readPhy(spi, PhyRegister.PHID1) === PhyValue.Id && holds;
  }

  hasLink(spi: Spi): boolean {
    return (readPhy(spi, PhyRegister.PHSTAT2) & PhyValue.LSTAT) !== 0;
  }

  sample(spi: Spi): number {
    return spi.get(Op.Read | Common.ECON2) * 0x101;
  }
}
