import type { ChipProbe } from '../probe.js';
import type { Spi } from '../spi.js';
import { isFreshW5500 } from './driver.js';
import { Chip, Common, Control, Mode, Phycfgr } from './registers.js';

function holds(spi: Spi, pattern: number): boolean {
  spi.put(0, Common.SHAR, Control.WriteCommon, pattern >> 8, pattern);
  return spi.getPairAt(Common.SHAR, Control.ReadCommon) === pattern;
}

export class W5500Probe implements ChipProbe {
  /** Earlier code may have left the PHY powered down or forced to one speed. */
  wake(spi: Spi): void {
    if (isFreshW5500(spi)) spi.put(0, Common.PHYCFGR, Control.WriteCommon, Phycfgr.OPMD | Phycfgr.Negotiate);
  }

  reset(spi: Spi): void {
    if (isFreshW5500(spi)) {
      spi.put(0, Common.PHYCFGR, Control.WriteCommon, Phycfgr.RST | Phycfgr.OPMD | Phycfgr.Negotiate);
    }
    spi.put(0, Common.MR, Control.WriteCommon, Mode.RST);
  }

  identify(spi: Spi): number {
    return isFreshW5500(spi) ? Chip.Version : 0;
  }

  holdsValues(spi: Spi): boolean {
    return holds(spi, 0x55aa) && holds(spi, 0xaa55);
  }

  hasLink(spi: Spi): boolean {
    return (spi.getAt(Common.PHYCFGR, Control.ReadCommon) & Phycfgr.LNK) !== 0;
  }

  sample(spi: Spi): number {
    return spi.getPairAt(Common.RTR, Control.ReadCommon);
  }
}
