import { row } from '../registers.js';
import type { Stm32 } from './stm32.js';
import type { UsbDevice } from './usb-host.js';

const INTERRUPT = 20;
const ENDPOINTS = 8;

/** Of an endpoint's register. */
const enum Ep {
  CTR_RX = 0x8000,
  STAT_RX = 0x3000,
  SETUP = 0x0800,
  CTR_TX = 0x0080,
  STAT_TX = 0x0030,
  /** Writing 1 flips these, and writing 0 clears the two CTR flags. The rest is written as usual. */
  Toggled = 0x7070,
  Plain = 0x070f,
  /** The low bit of each status: clearing it turns VALID into NAK. */
  RxValid = 0x1000,
  TxValid = 0x0010,
}

/** Of ISTR, and of the masks in CNTR. */
const enum Istr {
  CTR = 0x8000,
  RESET = 0x0400,
  SOF = 0x0200,
  DIR = 0x0010,
}

/** The places of an endpoint's four halfwords in the buffer table. */
const enum Descriptor {
  TxAddress,
  TxCount,
  RxAddress,
  RxCount,
}

/** The STM32F103's USB device, with its 512 bytes of packet memory. */
export class UsbF1 implements UsbDevice {
  readonly serialIn = 1;
  readonly serialOut = 3;
  private readonly endpoints = new Array<number>(ENDPOINTS).fill(0);
  private readonly memory = new Uint8Array(512);
  private readonly halfwords = new Uint16Array(this.memory.buffer);
  private flags = 0;
  private readonly control: { value: number };
  private readonly table: { value: number };

  constructor(private readonly chip: Stm32) {
    const { endpoints, halfwords } = this;
    const registers = chip.registersAt(0x4000_5c00);
    row(0, ENDPOINTS).forEach((offset, number) =>
      registers.live(
        offset,
        () => endpoints[number],
        (value) => {
          const before = endpoints[number];
          const flags = before & (Ep.SETUP | (value & (Ep.CTR_RX | Ep.CTR_TX)));
          endpoints[number] = flags | ((before ^ value) & Ep.Toggled) | (value & Ep.Plain);
          this.raise(0);
        },
      ),
    );
    this.control = registers.stored(0x40, { reset: 3, written: () => this.raise(0) });
    registers.live(
      0x44,
      () => this.status(),
      (value) => {
        this.flags &= value;
        this.raise(0);
      },
    );
    registers.inert(0x4c);
    this.table = registers.stored(0x50);
    // The core sees each halfword of the packet memory in a word of its own.
    row(0x400, halfwords.length).forEach((offset, index) =>
      registers.live(
        offset,
        () => halfwords[index],
        (value) => (halfwords[index] = value),
      ),
    );
  }

  isOn(): boolean {
    return (this.control.value & Istr.RESET) !== 0;
  }

  busReset(): void {
    this.endpoints.fill(0);
    this.raise(Istr.RESET);
  }

  startOfFrame(): void {
    this.raise(Istr.SOF);
  }

  setup(request: readonly number[]): void {
    this.endpoints[0] = (this.endpoints[0] & ~Ep.TxValid) | Ep.SETUP;
    this.take(0, request);
  }

  out(endpoint: number, bytes: Uint8Array): boolean {
    if ((this.endpoints[endpoint] & (Ep.STAT_RX | Ep.CTR_RX)) !== Ep.STAT_RX) return false;
    this.take(endpoint, bytes);
    return true;
  }

  in(endpoint: number): Uint8Array | undefined {
    const { endpoints, halfwords } = this;
    if ((endpoints[endpoint] & Ep.STAT_TX) !== Ep.STAT_TX) return undefined;
    const start = halfwords[this.place(endpoint, Descriptor.TxAddress)];
    endpoints[endpoint] = (endpoints[endpoint] & ~Ep.TxValid) | Ep.CTR_TX;
    this.raise(0);
    return this.memory.slice(start, start + (halfwords[this.place(endpoint, Descriptor.TxCount)] & 0x3ff));
  }

  private take(endpoint: number, bytes: ArrayLike<number>): void {
    const { endpoints, halfwords } = this;
    const count = this.place(endpoint, Descriptor.RxCount);
    this.memory.set(bytes, halfwords[this.place(endpoint, Descriptor.RxAddress)]);
    halfwords[count] = (halfwords[count] & ~0x3ff) | bytes.length;
    endpoints[endpoint] = (endpoints[endpoint] & ~Ep.RxValid) | Ep.CTR_RX;
    this.raise(0);
  }

  private place(endpoint: number, descriptor: Descriptor): number {
    return this.table.value / 2 + 4 * endpoint + descriptor;
  }

  private status(): number {
    const done = this.endpoints.findIndex((endpoint) => endpoint & (Ep.CTR_RX | Ep.CTR_TX));
    return this.flags | (done < 0 ? 0 : Istr.CTR | done | (this.endpoints[done] & Ep.CTR_RX ? Istr.DIR : 0));
  }

  private raise(flags: number): void {
    this.flags |= flags;
    this.chip.core.nvic.setLevel(INTERRUPT, (this.status() & this.control.value & 0xff00) !== 0);
  }
}
