import { Frame } from '../../../firmware/wire/frame.js';
import type { Microcontroller } from '../../models/emulator/microcontroller.js';
import { copyFrame } from '../../models/engine/bulk.js';
import type { Connection } from '../../toolchain/image/links/kind.js';
import type { HardwareMac } from '../network/hardware-mac.js';
import type { Module } from '../network/nic/module.js';
import type { BoardClock } from './board-clock.js';

/** Powers a module up on a board's pins. `onTaken` sees each frame when the driver releases it. */
export function wireModule(
  board: Microcontroller,
  clock: BoardClock,
  { pins }: Connection,
  module: Module,
  wire: HardwareMac,
  onTaken: (frame: Frame) => void,
): void {
  const [sck, miso, mosi, cs, int] = [pins.sck, pins.miso, pins.mosi, pins.cs, pins.int].map((name) =>
    board.pins.get(name!),
  );
  const { lines } = module;
  const stored: Frame[] = [];
  let isSelected = false;
  /** The chip is told its clock's rate as it is selected, and that is known only at the first byte. */
  let lastByteAt: number | undefined;

  module.onStored = (frame) => {
    const copy = new Frame(frame.size);
    copyFrame(copy, frame);
    stored.splice(0, stored.push(copy) - chip.stored);
  };
  const chip = module.powerOn(wire, (high) => int && clock.drive(int, high));
  int?.drive(true);

  let lost = chip.counters.notListening;
  cs!.onOutput = (output) => {
    if (isSelected === (output === false)) return;
    isSelected = !isSelected;
    lines?.setSelect(clock.now(), isSelected ? 0 : 1);
    if (lastByteAt !== undefined) chip.deselect(board.events.now - lastByteAt);
    lastByteAt = undefined;
    // A reset empties the buffer too.
    const released = stored.splice(0, stored.length - chip.stored);
    if (lost === chip.counters.notListening) released.forEach(onTaken);
    lost = chip.counters.notListening;
  };
  sck!.spiDevices.push({
    miso: miso!,
    mosi: mosi!,
    exchange(byte, hertz, mode) {
      if (!isSelected) return null;
      if (lastByteAt === undefined) chip.select(hertz, mode);
      lastByteAt = board.events.now;
      const reply = chip.exchange(byte);
      lines?.byte(clock.now() - 8e9 / hertz, 8e9 / hertz, byte, reply);
      return reply;
    },
  });
}
