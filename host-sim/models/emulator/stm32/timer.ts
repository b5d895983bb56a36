import { Alarm } from '../../engine/engine.js';
import type { Stm32 } from './stm32.js';

/** Bit 0 of CR1, DIER, SR and EGR: counting, and the update's interrupt enable, flag and trigger. */
const UPDATE = 1;

/** A timer on APB1 that counts up and interrupts when it reloads. Espruino wakes by it, and times `digitalPulse`. */
export function addTimer(chip: Stm32, base: number, interrupt: number): void {
  const { events } = chip;
  const registers = chip.registersAt(base);
  let hasUpdated = false;
  /** The prescaler takes effect at an update. */
  let divider = 1;
  let count = 0;
  let countedAt = 0;

  // A timer's clock is twice its bus's, unless that is undivided.
  const tickTime = (): number => Math.max(chip.cycleTime, chip.busTime(1) / 2) * divider;
  const catchUp = (): number => {
    if (overflow.armed) count += (events.now - countedAt) / tickTime();
    countedAt = events.now;
    return Math.floor(count);
  };
  const plan = (): void => {
    catchUp();
    const ticks = (reload.value >>> 0) + 1 - count;
    // The counter stands still while the reload value is 0.
    if (control.value & UPDATE && reload.value) events.after(overflow, ticks * tickTime());
    else events.cancel(overflow);
    chip.core.nvic.setLevel(interrupt, hasUpdated && (enables.value & UPDATE) !== 0);
  };
  const update = (): void => {
    catchUp();
    count = 0;
    divider = (prescaler.value & 0xffff) + 1;
    hasUpdated = true;
    plan();
  };
  const overflow = new Alarm(update);

  const control = registers.stored(0x00, { written: plan });
  const enables = registers.stored(0x0c, { written: plan });
  registers.live(
    0x10,
    () => Number(hasUpdated),
    (value) => {
      hasUpdated &&= (value & UPDATE) !== 0;
      plan();
    },
  );
  registers.command(0x14, (value) => value & UPDATE && update());
  registers.live(0x24, catchUp, (value) => {
    catchUp();
    count = value >>> 0;
    plan();
  });
  const prescaler = registers.stored(0x28);
  const reload = registers.stored(0x2c, { reset: 0xffff, written: plan });
}
