// Reset and clock control. Every oscillator is ready as soon as it is on.
import { field, type Register } from '../registers.js';
import type { Stm32 } from './stm32.js';

const CRYSTAL = 8e6;

/** Of CR: the internal oscillator, the crystal and the PLL. Each has its ready flag in the next bit. */
const OSCILLATORS_ON = 0x0101_0001;

const enum Bdcr {
  LSEON = 1,
  RTCSEL_LSE = 1 << 8,
  RTCSEL = 3 << 8,
  BDRST = 1 << 16,
}

/** Where a family keeps what. */
export interface RccLayout {
  readonly base: number;
  readonly offsets: Readonly<Record<'CFGR' | 'BDCR' | 'CSR', number>>;
  /** Clock gates and resets, which the emulator does not enforce. */
  readonly inert: readonly number[];
  /** The lowest bit of PPRE1 in CFGR. PPRE2 follows it. */
  readonly prescalers: number;
  /** The two internal oscillators, in hertz. */
  readonly hsi: number;
  readonly lsi: number;
  pll(crystal: number, cfgr: number): number;
}

export class Rcc {
  private readonly bdcr: Register;

  constructor(
    chip: Stm32,
    private readonly layout: RccLayout,
    hasWatchCrystal: boolean,
  ) {
    const { base, offsets, inert, prescalers } = layout;
    const registers = chip.registersAt(base);
    const withReady = (on: number) => (value: number) => (value & ~(on << 1)) | ((value & on) << 1);
    registers.stored(0, { reset: 0x83, read: withReady(OSCILLATORS_ON) });
    registers.stored(offsets.CSR, { read: withReady(1) });
    registers.inert(...inert);
    registers.stored(offsets.CFGR, {
      read: (value) => (value & ~0b1100) | ((value & 0b11) << 2),
      written(value) {
        chip.setClock([layout.hsi, CRYSTAL][value & 3] ?? layout.pll(CRYSTAL, value));
        for (const bus of [1, 2])
          chip.dividers[bus] = 2 ** Math.max(0, field(value, prescalers + 3 * (bus - 1), 3) - 3);
      },
    });
    this.bdcr = registers.stored(offsets.BDCR, {
      read: hasWatchCrystal ? withReady(Bdcr.LSEON) : undefined,
      written: (value) => value & Bdcr.BDRST && (this.bdcr.value = Bdcr.BDRST),
    });
  }

  get rtcHertz(): number {
    return (this.bdcr.value & Bdcr.RTCSEL) === Bdcr.RTCSEL_LSE ? 32_768 : this.layout.lsi;
  }
}
