import { field, row, type Register, type Registers } from '../registers.js';
import type { Stm32 } from './stm32.js';
import type { UsbDevice } from './usb-host.js';

const INTERRUPT = 67;
const ENDPOINTS = 4;

/** Of GINTSTS and GINTMSK. */
const enum Gint {
  SOF = 1 << 3,
  RXFLVL = 1 << 4,
  USBRST = 1 << 12,
  ENUMDNE = 1 << 13,
  IEPINT = 1 << 18,
  OEPINT = 1 << 19,
}

/** Of an endpoint's interrupt register. */
const enum EpInt {
  XFRC = 1,
  STUP = 1 << 3,
  TXFE = 1 << 7,
}

/** What an entry of the receive FIFO is. */
const enum Packet {
  OutData = 2,
  OutDone = 3,
  SetupDone = 4,
  SetupData = 6,
}

const EPENA = 1 << 31;
const BUS_IDLE = 1 << 31;
const FULL_SPEED = 3 << 1;
const FIFO_WORDS = 64;

class Endpoint {
  flags = 0;
  /** Bytes that the firmware has put into its transmit FIFO. */
  readonly fifo: number[] = [];
  readonly control: Register;
  readonly size: Register;

  constructor(registers: Registers, offset: number, always: number, changed: () => void) {
    this.control = registers.stored(offset);
    this.size = registers.stored(offset + 0x10);
    registers.live(
      offset + 0x08,
      () => this.flags | always,
      (value) => {
        this.flags &= ~value;
        changed();
      },
    );
  }

  get isEnabled(): boolean {
    return (this.control.value & EPENA) !== 0;
  }

  disable(): void {
    this.control.value &= ~EPENA;
  }
}

/** The STM32F4's USB on-the-go controller, as a full-speed device. */
export class UsbF4 implements UsbDevice {
  readonly serialIn = 3;
  readonly serialOut = 3;
  private flags = 0;
  private readonly ins: Endpoint[] = [];
  private readonly outs: Endpoint[] = [];
  /** The receive FIFO: entries, and the words of the one that was last taken. */
  private readonly entries: { endpoint: number; kind: Packet; bytes: Uint8Array }[] = [];
  private words: number[] = [];
  private readonly masks: Record<'enable' | 'global' | 'in' | 'out' | 'endpoints' | 'empty', Register>;

  constructor(private readonly chip: Stm32) {
    const registers = chip.registersAt(0x5000_0000);
    const written = (): void => this.raise(0);
    const mask = (offset: number): Register => registers.stored(offset, { written });
    this.masks = {
      enable: mask(0x008),
      global: mask(0x018),
      in: mask(0x810),
      out: mask(0x814),
      endpoints: mask(0x81c),
      empty: mask(0x834),
    };
    // The sizes of the FIFOs, the transceiver, the address and the clocks.
    registers.inert(0x00c, 0x024, 0x028, 0x038, ...row(0x104, 15), 0x800, 0x804, 0x83c, 0xe00);
    registers.live(0x010, () => BUS_IDLE);
    registers.live(
      0x014,
      () => this.status(),
      (value) => {
        this.flags &= ~value;
        written();
      },
    );
    registers.live(0x020, () => this.popEntry());
    registers.live(0x808, () => FULL_SPEED);
    registers.live(0x818, () => this.interruptingEndpoints());
    for (let number = 0; number < ENDPOINTS; number++) {
      const endpoint = new Endpoint(registers, 0x900 + 0x20 * number, EpInt.TXFE, written);
      this.ins.push(endpoint);
      this.outs.push(new Endpoint(registers, 0xb00 + 0x20 * number, 0, written));
      registers.live(0x918 + 0x20 * number, () => FIFO_WORDS);
      registers.live(
        0x1000 * (number + 1),
        () => this.words.shift() ?? 0,
        (word) => endpoint.fifo.push(...[0, 8, 16, 24].map((shift) => field(word, shift, 8))),
      );
    }
  }

  isOn(): boolean {
    return (this.masks.enable.value & 1) !== 0;
  }

  busReset(): void {
    this.entries.length = 0;
    for (const endpoint of [...this.ins, ...this.outs]) {
      endpoint.disable();
      endpoint.fifo.length = 0;
    }
    this.raise(Gint.USBRST | Gint.ENUMDNE);
  }

  startOfFrame(): void {
    this.raise(Gint.SOF);
  }

  setup(request: readonly number[]): void {
    this.receive(0, Packet.SetupData, Packet.SetupDone, Uint8Array.from(request));
  }

  out(number: number, bytes: Uint8Array): boolean {
    if (!this.outs[number].isEnabled) return false;
    this.outs[number].disable();
    this.receive(number, Packet.OutData, Packet.OutDone, bytes);
    return true;
  }

  in(number: number): Uint8Array | undefined {
    const endpoint = this.ins[number];
    const size = field(endpoint.size.value, 0, 19);
    if (!endpoint.isEnabled || endpoint.fifo.length < size) return undefined;
    endpoint.disable();
    endpoint.flags |= EpInt.XFRC;
    this.raise(0);
    return Uint8Array.from(endpoint.fifo.splice(0).slice(0, size));
  }

  private receive(endpoint: number, data: Packet, done: Packet, bytes: Uint8Array): void {
    this.entries.push({ endpoint, kind: data, bytes }, { endpoint, kind: done, bytes: new Uint8Array(0) });
    this.raise(0);
  }

  /** Taking the entry that ends a transfer raises the endpoint's interrupt. */
  private popEntry(): number {
    const entry = this.entries.shift();
    if (!entry) return 0;
    const { endpoint, kind, bytes } = entry;
    const padded = new Uint8Array((bytes.length + 3) & ~3);
    padded.set(bytes);
    this.words = [...new Int32Array(padded.buffer)];
    this.outs[endpoint].flags |= kind === Packet.OutDone ? EpInt.XFRC : kind === Packet.SetupDone ? EpInt.STUP : 0;
    this.raise(0);
    return endpoint | (bytes.length << 4) | (kind << 17);
  }

  /** One bit for each IN endpoint, and from bit 16 for each OUT endpoint. */
  private interruptingEndpoints(): number {
    const { masks } = this;
    let bits = masks.empty.value & 0xffff;
    for (let number = 0; number < ENDPOINTS; number++) {
      if (this.ins[number].flags & masks.in.value) bits |= 1 << number;
      if (this.outs[number].flags & masks.out.value) bits |= 1 << (16 + number);
    }
    return bits;
  }

  private status(): number {
    const endpoints = this.interruptingEndpoints() & this.masks.endpoints.value;
    const waiting = this.entries.length > 0 ? Gint.RXFLVL : 0;
    return this.flags | waiting | (endpoints & 0xffff ? Gint.IEPINT : 0) | (endpoints >>> 16 ? Gint.OEPINT : 0);
  }

  private raise(flags: number): void {
    this.flags |= flags;
    this.chip.core.nvic.setLevel(INTERRUPT, this.isOn() && (this.status() & this.masks.global.value) !== 0);
  }
}
