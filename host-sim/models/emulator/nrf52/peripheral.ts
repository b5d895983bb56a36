import type { Microcontroller } from '../microcontroller.js';
import type { Registers } from '../registers.js';

const FIRST_EVENT = 0x100;
const INTENSET = 0x304;
const INTENCLR = 0x308;

/**
 * What all of an nRF52's peripherals have: tasks that a write starts, events that stay set until they are cleared, and
 * one interrupt with an enable for each event. The peripheral's number gives both its address and its interrupt.
 */
export class Peripheral {
  readonly registers: Registers;
  private events = 0;
  private enabled = 0;

  constructor(
    private readonly chip: Microcontroller,
    private readonly number: number,
  ) {
    const registers = (this.registers = chip.registersAt(0x4000_0000 + 0x1000 * number));
    const enables = (): number => this.enabled;
    registers.live(INTENSET, enables, (bits) => this.update(this.events, this.enabled | bits));
    registers.live(INTENCLR, enables, (bits) => this.update(this.events, this.enabled & ~bits));
  }

  task(offset: number, start: () => void): void {
    this.registers.command(offset, (value) => value && start());
  }

  /** Gives the function that raises it. */
  event(offset: number): () => void {
    const bit = 1 << ((offset - FIRST_EVENT) / 4);
    const set = (value: number): void => this.update(value ? this.events | bit : this.events & ~bit, this.enabled);
    this.registers.live(offset, () => (this.events & bit ? 1 : 0), set);
    return () => set(1);
  }

  private update(events: number, enabled: number): void {
    this.events = events;
    this.enabled = enabled;
    this.chip.core.nvic.setLevel(this.number, (events & enabled) !== 0);
  }
}
