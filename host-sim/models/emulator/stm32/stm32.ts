import type { Memories } from '../core/core.js';
import { hex } from '../core/fault.js';
import type { Firmware } from '../firmware-file.js';
import { Microcontroller } from '../microcontroller.js';
import type { FlashController } from './flash.js';
import type { Gpio } from './gpio.js';

export const FLASH_START = 0x0800_0000;
/** Each word of these two regions stands for one bit of RAM or of a peripheral. */
const BIT_BANDS = [0x22, 0x42];
const PRIORITY_BITS = 4;
const WATCHDOG = 0x4000_3000;
const START_WATCHDOG = 0xcccc;

/** The two peripheral buses. */
export type Apb = 1 | 2;

/** What the STM32F1 and the STM32F4 share. */
export abstract class Stm32 extends Microcontroller {
  abstract readonly gpio: Gpio;
  protected abstract readonly flashController: FlashController;
  /** The core's cycles for one of each bus, by `Apb`. */
  readonly dividers = [1, 1, 1];

  constructor(memories: Omit<Memories, 'flashAlias'>, firmware: Firmware, hertz: number) {
    super({ ...memories, flashAlias: FLASH_START }, firmware, hertz, PRIORITY_BITS);
    // Espruino feeds the watchdog whether or not it runs.
    this.registersAt(WATCHDOG).command(
      0,
      (key) => key === START_WATCHDOG && this.core.fail('the watchdog is not modelled'),
    );
  }

  /** Nanoseconds for one cycle of a bus. */
  busTime(bus: Apb): number {
    return this.cycleTime * this.dividers[bus];
  }

  override read(address: number, size: number): number {
    if (!BIT_BANDS.includes(address >>> 24)) return super.read(address, size);
    return (this.core.read(wordOf(address), 4) >> bitOf(address)) & 1;
  }

  override write(address: number, size: number, value: number): void {
    const { core } = this;
    const offset = core.flashOffset(address);
    if (offset + size <= core.flash.byteLength) {
      if (!this.flashController.program(offset, size, value)) core.fail(`a write to flash at ${hex(address)}`);
    } else if (BIT_BANDS.includes(address >>> 24)) {
      const others = core.read(wordOf(address), 4) & ~(1 << bitOf(address));
      core.write(wordOf(address), 4, others | ((value & 1) << bitOf(address)));
    } else super.write(address, size, value);
  }
}

const wordOf = (alias: number): number => (alias & 0xf000_0000) | ((alias & 0x01ff_ff80) >> 5);
const bitOf = (alias: number): number => (alias >> 2) & 31;
