/** True is high, false is low, and null is neither: the line is left alone. */
export type Drive = boolean | null;

/** A chip on an SPI bus. Its clock and data are modelled a byte at a time, and not as levels. */
export interface SpiDevice {
  readonly miso: Pin;
  readonly mosi: Pin;
  /** Called as the byte's last bit ends. Null unless the chip is selected. */
  exchange(byte: number, hertz: number, mode: number): number | null;
}

/** One pin of a microcontroller. Where the chip and the outside both drive it, low wins. */
export class Pin {
  level = false;
  /** What the microcontroller does to it. */
  output: Drive = null;
  /** Hears of each change of `output`. */
  onOutput: (output: Drive) => void = () => {};
  /** The chips that have this pin as their clock. */
  readonly spiDevices: SpiDevice[] = [];
  private outside: Drive = null;
  private pull: Drive = null;

  constructor(
    readonly name: string,
    private readonly onEdge: (pin: Pin) => void,
  ) {}

  /** For the microcontroller. */
  configure(output: Drive, pull: Drive): void {
    const hasChanged = output !== this.output;
    this.output = output;
    this.pull = pull;
    this.settle();
    if (hasChanged) this.onOutput(output);
  }

  /** For what is wired to it. */
  drive(outside: Drive): void {
    this.outside = outside;
    this.settle();
  }

  /** A pin that floats reads low. */
  private settle(): void {
    const level = this.output !== false && (this.outside ?? this.output ?? this.pull ?? false);
    if (level === this.level) return;
    this.level = level;
    this.onEdge(this);
  }
}

/** One byte between an SPI peripheral on these pins and whichever chip is selected there. */
export function exchangeOn(
  pins: Readonly<Record<'sck' | 'miso' | 'mosi', Pin | undefined>>,
  byte: number,
  hertz: number,
  mode: number,
): number {
  let answer: number | undefined;
  for (const device of pins.sck?.spiDevices ?? []) {
    const reply = device.exchange(device.mosi === pins.mosi ? byte : 0, hertz, mode);
    if (reply !== null && device.miso === pins.miso) answer = reply & (answer ?? 0xff);
  }
  return answer ?? (pins.miso?.level ? 0xff : 0);
}
