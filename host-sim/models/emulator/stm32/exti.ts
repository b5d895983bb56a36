import { field, row } from '../registers.js';
import type { Stm32 } from './stm32.js';

/** For each interrupt, the lines that share it. */
const INTERRUPTS = [
  [6, 0x0001],
  [7, 0x0002],
  [8, 0x0004],
  [9, 0x0008],
  [10, 0x0010],
  [23, 0x03e0],
  [40, 0xfc00],
];

/** Interrupts on a pin's edge. Line 3 serves one of A3, B3 and so on, as the registers at `selectors` say. */
export function addExti(chip: Stm32, base: number, selectors: number): void {
  const registers = chip.registersAt(base);
  let pending = 0;
  const update = (): void => {
    for (const [interrupt, lines] of INTERRUPTS) chip.core.nvic.setLevel(interrupt, (pending & lines) !== 0);
  };
  // The mask stops new edges only. One that is pending interrupts until it is cleared.
  const mask = registers.stored(0x00);
  registers.inert(0x04);
  const rising = registers.stored(0x08);
  const falling = registers.stored(0x0c);
  registers.live(
    0x14,
    () => pending,
    (value) => {
      pending &= ~value;
      update();
    },
  );
  const ports = row(0, 4).map((offset) => chip.registersAt(selectors).stored(offset));

  chip.edgeListeners.push((pin) => {
    const line = Number(pin.name.slice(1));
    if (!((pin.level ? rising : falling).value & mask.value & (1 << line))) return;
    if (chip.gpio.ports[field(ports[line >> 2].value, 4 * (line & 3), 4)]?.[line] !== pin) return;
    pending |= 1 << line;
    update();
  });
}
