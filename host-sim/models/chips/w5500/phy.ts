import type { ChipContext } from '../context.js';
import type { Transceiver } from '../transceiver.js';

const enum Phycfgr {
  /** Clear to hold the PHY in reset. */
  RST = 0x80,
  OPMD = 0x40,
  Mode = 0x38,
  DPX = 0x04,
  SPD = 0x02,
  LNK = 0x01,
}

const SLOW = 10_000_000;
const FAST = 100_000_000;
const NEGOTIATE = 7;

/** By mode. The others, apart from `NEGOTIATE`, give no link. */
const FIXED_MODES: readonly { rate: number; full: boolean }[] = [
  { rate: SLOW, full: false },
  { rate: SLOW, full: true },
  { rate: FAST, full: false },
  { rate: FAST, full: true },
  { rate: FAST, full: false },
];

/** PHYCFGR. The mode pins are taken to say "negotiate", as on the common modules. */
export class Phy {
  private setting = 0;
  private full = false;

  constructor(
    private readonly context: ChipContext,
    private readonly transceiver: Transceiver,
  ) {}

  reset(): void {
    this.setting = Phycfgr.RST | Phycfgr.Mode;
    this.start(NEGOTIATE);
  }

  read(): number {
    if (!this.transceiver.linkUp) return this.setting;
    const speed = this.context.wire.rate >= FAST ? Phycfgr.SPD : 0;
    return this.setting | Phycfgr.LNK | speed | (this.full ? Phycfgr.DPX : 0);
  }

  write(value: number): void {
    const old = this.setting;
    this.setting = value & (Phycfgr.RST | Phycfgr.OPMD | Phycfgr.Mode);
    if (!(value & Phycfgr.RST)) this.transceiver.enable(false);
    else if (!(old & Phycfgr.RST)) this.start(value & Phycfgr.OPMD ? (value & Phycfgr.Mode) >> 3 : NEGOTIATE);
    else if (old !== this.setting) {
      this.context.warning('phy-mode-without-reset', 'a new mode in PHYCFGR counts only after bit 7 was pulsed low');
    }
  }

  private start(mode: number): void {
    const { context } = this;
    const fixed = FIXED_MODES.at(mode);
    this.full = fixed ? fixed.full : context.wire.halfDuplex === null;
    this.transceiver.enable(fixed ? fixed.rate === context.wire.rate : mode === NEGOTIATE);
    if (!fixed) return;
    if (fixed.rate === context.wire.rate) context.checkDuplex(fixed.full);
    else context.violation('rate-mismatch', `the PHY is set to ${fixed.rate} bit/s on a link of ${context.wire.rate}`);
  }
}
