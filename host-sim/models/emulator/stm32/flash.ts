import { field, type Register } from '../registers.js';
import { FLASH_START, type Stm32 } from './stm32.js';

const PG = 1;
/** The request to erase a page or a sector. */
const ERASE = 2;
const ICEN = 1 << 9;

/** Where a family keeps what. Times are the data sheets' typical ones, in nanoseconds. */
export interface FlashLayout {
  readonly base: number;
  /** The bit of CR that starts an erase. */
  readonly start: number;
  readonly programTime: number;
  /** `address` is what an F1's address register holds. */
  erased(control: number, address: number): { offset: number; size: number; time: number };
}

export const F1_FLASH: FlashLayout = {
  base: 0x4002_2000,
  start: 1 << 6,
  programTime: 52_500,
  erased: (_, address) => ({ offset: (address - FLASH_START) & ~0x7ff, size: 0x800, time: 20e6 }),
};

/** An F4 has four sectors of 16 KB, one of 64 KB, and the rest of 128 KB. */
export const F4_FLASH: FlashLayout = {
  base: 0x4002_3c00,
  start: 1 << 16,
  programTime: 16_000,
  erased(control) {
    const sector = field(control, 3, 4);
    if (sector < 4) return { offset: sector * 0x4000, size: 0x4000, time: 250e6 };
    if (sector === 4) return { offset: 0x1_0000, size: 0x1_0000, time: 550e6 };
    return { offset: (sector - 4) * 0x2_0000, size: 0x2_0000, time: 1000e6 };
  },
};

/** Wait states, programming and erasing. The core cannot fetch meanwhile, so it never sees the flash busy. */
export class FlashController {
  private readonly control: Register;

  constructor(
    private readonly chip: Stm32,
    private readonly layout: FlashLayout,
  ) {
    const { core } = chip;
    const registers = chip.registersAt(layout.base);
    registers.stored(0x00, {
      written(value) {
        core.waitStates = value & 7;
        core.cacheOff = value & ICEN ? 0 : -1;
      },
    });
    registers.inert(0x04);
    registers.live(0x0c, () => 0);
    const address = registers.stored(0x14);
    this.control = registers.stored(0x10, {
      written: (value) => {
        this.control.value &= ~layout.start;
        if (!(value & layout.start && value & ERASE)) return;
        const { offset, size, time } = layout.erased(value, address.value);
        chip.eraseFlash(offset, size);
        chip.stall(time);
      },
    });
  }

  /** False unless programming is on. */
  program(offset: number, size: number, value: number): boolean {
    if (!(this.control.value & PG)) return false;
    this.chip.programFlash(offset, size, value);
    this.chip.stall(this.layout.programTime);
    return true;
  }
}
