import type { Level, VcdWire, VcdWriter } from '../../../capture/vcd-writer.js';

/** The least number of VCD time steps in half a clock period. */
const STEPS_PER_EDGE = 2;

/** The five wires to one chip, as a logic analyser would see them in SPI mode 0. */
export class SpiLines {
  private readonly select: VcdWire;
  private readonly clock: VcdWire;
  private readonly mosi: VcdWire;
  private readonly miso: VcdWire;
  private readonly interrupt: VcdWire;

  constructor(vcd: VcdWriter, name: string, hertz: number) {
    vcd.needResolution(1e9 / hertz / 2 / STEPS_PER_EDGE);
    this.select = vcd.wire(`${name}.cs`, 1);
    this.clock = vcd.wire(`${name}.sck`, 0);
    this.mosi = vcd.wire(`${name}.mosi`, 0);
    this.miso = vcd.wire(`${name}.miso`, 0);
    this.interrupt = vcd.wire(`${name}.int`, 1);
  }

  setSelect(time: number, level: Level): void {
    this.select.set(time, level);
  }

  setInterrupt(time: number, level: Level): void {
    this.interrupt.set(time, level);
  }

  byte(start: number, duration: number, sent: number, received: number): void {
    const half = duration / 16;
    for (let bit = 7, time = start; bit >= 0; bit--, time += 2 * half) {
      this.mosi.set(time, levelOf(sent, bit));
      this.miso.set(time, levelOf(received, bit));
      this.clock.set(time + half, 1);
      this.clock.set(time + 2 * half, 0);
    }
  }
}

function levelOf(byte: number, bit: number): Level {
  return (byte >> bit) & 1 ? 1 : 0;
}
