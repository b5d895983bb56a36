import type { Frame } from '../../../../firmware/wire/frame.js';
import { faultsOf } from '../../../scenario/schema/chips.js';
import { Alarm } from '../../engine/engine.js';
import type { ChipSurroundings } from '../chip.js';
import { SpiChip } from '../spi-chip.js';
import type { Transmission } from '../transceiver.js';
import { CommonRegisters } from './common.js';
import { Phy } from './phy.js';
import { RawSocket } from './raw-socket.js';
import { Common, Mr, RAM_SIZE, SOCKET_COUNT, Sn } from './registers.js';
import { IdleSocket, type Socket } from './socket.js';

/** What the data bytes of a frame go to. The first four are the low two bits of a block's number. */
const enum Target {
  Common,
  Socket,
  TransmitRam,
  ReceiveRam,
  Nothing,
}

const HEADER_SIZE = 3;
const WRITE_BIT = 0x04;
/** By the low two bits of the control byte. With 0, CS ends the frame. */
const DATA_BYTES = [0, 1, 2, 4];
const GUARANTEED_CLOCK = 33_333_334;
const FASTEST_CLOCK = 80_000_000;
const RESET_TIME = 1_000_000;
const SLOW_START_TIME = 15_000_000;

/** The W5500 as its SPI frames show it. */
export class W5500Model extends SpiChip {
  readonly name = 'w5500';
  readonly faults = faultsOf(this.name);
  private readonly raw: RawSocket;
  private readonly sockets: readonly Socket[];
  private readonly common: CommonRegisters;
  private readonly commandAlarm = new Alarm(() => this.acceptCommands(this.context.engine.now));
  private nextCommand = Infinity;
  /** After power-up or a hardware reset the chip is deaf until its clock is stable. */
  private readyFrom = 0;
  /** After MR.RST it works at once, but a careful driver waits this long, or until it sees the bit clear. */
  private carefulUntil = 0;
  private resetBitShown = false;
  private warnedOfClock = false;

  private headerBytes = 0;
  private address = 0;
  private remaining = 0;
  private writing = false;
  private target = Target.Nothing;
  private socket: Socket;
  private base = 0;
  private mask = 0;
  private hitFrame = false;

  constructor(surroundings: ChipSurroundings) {
    super(surroundings);
    const { context, transceiver } = this;
    const others = Array.from({ length: SOCKET_COUNT - 1 }, (_, i) => new IdleSocket(context, i + 1));
    this.socket = this.raw = new RawSocket(context, transceiver, others);
    this.sockets = [this.raw, ...others];
    this.common = new CommonRegisters(context, new Phy(context, transceiver), this.raw);
    this.restart(context.engine.now);
  }

  override powerDown(): void {
    super.powerDown();
    this.context.engine.cancel(this.commandAlarm);
  }

  protected begin(hertz: number, mode: number): boolean {
    const { context } = this;
    this.headerBytes = 0;
    if (mode !== 0 && mode !== 3) context.violation('spi-mode', `the chip needs SPI mode 0 or 3, not ${mode}`);
    else if (hertz > FASTEST_CLOCK) context.violation('spi-too-fast', `${hertz} Hz is above the chip's 80 MHz`);
    else {
      if (hertz > GUARANTEED_CLOCK && !this.warnedOfClock) {
        this.warnedOfClock = true;
        context.warning('spi-too-fast', `${hertz} Hz is above the 33.3 MHz that the chip is guaranteed for`);
      }
      return true;
    }
    return false;
  }

  protected shift(byte: number): number {
    if (this.headerBytes < HEADER_SIZE) return this.takeHeader(byte);
    const { address, target } = this;
    this.address = (address + 1) & 0xffff;
    if (this.remaining > 0 && --this.remaining === 0) this.headerBytes = 0;
    if (target === Target.Nothing) return 0;
    if (target < Target.TransmitRam) return this.accessRegister(address, byte);

    const { receiver, transmitter } = this.raw;
    const ram = target === Target.ReceiveRam ? receiver.ram : transmitter.ram;
    const offset = (this.base + (address & this.mask)) & (RAM_SIZE - 1);
    if (!this.writing) return ram[offset];
    ram[offset] = byte;
    if (target === Target.TransmitRam && transmitter.covers(offset)) this.hitFrame = true;
    return 0;
  }

  protected end(): void {
    if (this.hitFrame) this.raw.transmitter.disturb();
    this.hitFrame = false;
  }

  protected restart(time: number): void {
    this.raw.close(time);
    for (const socket of this.sockets) socket.reset();
    this.common.reset(this.context.strikes('slow-start') ? time + SLOW_START_TIME : 0);
    this.readyFrom = time + RESET_TIME;
    this.carefulUntil = 0;
    this.scheduleCommands();
  }

  protected interrupting(): boolean {
    return this.common.interrupting;
  }

  get stored(): number {
    return this.raw.stored;
  }

  protected empty(): boolean {
    return this.raw.empty;
  }

  protected receive(frame: Frame): void {
    this.raw.receive(frame, this.common.ownAddress);
  }

  protected sent(transmission: Transmission, time: number): void {
    this.raw.sent(transmission, time);
  }

  protected linkChanged(): void {
    // The chip has no link interrupt, and PHYCFGR reads the link as it is.
  }

  /** MISO counts the header's bytes. */
  private takeHeader(byte: number): number {
    if (this.headerBytes < 2) this.address = ((this.address << 8) | byte) & 0xffff;
    else this.takeControl(byte);
    return ++this.headerBytes;
  }

  private takeControl(control: number): void {
    const { context } = this;
    const block = control >> 3;
    this.catchUp(context.now());
    this.writing = (control & WRITE_BIT) !== 0;
    this.remaining = DATA_BYTES[control & 3];
    this.socket = this.sockets[block >> 2];
    this.target = block & 3;
    if (this.target === Target.Common && block !== 0) {
      context.violation('reserved-block', `there is no block ${block}`);
      this.target = Target.Nothing;
    } else if (block !== 0 || this.address !== Common.MR) {
      if (context.now() < this.readyFrom) this.refuseDuringReset();
      else if (this.target >= Target.TransmitRam) this.locateBuffer(block >> 2);
    }
  }

  private softReset(time: number): void {
    this.context.misled = false;
    this.restart(time);
    this.readyFrom = time;
    this.carefulUntil = time + RESET_TIME;
    this.resetBitShown = false;
  }

  /** RST shows only once: a driver that later changes MR would write it back, and reset the chip again. */
  private pollReset(): number {
    if (this.resetBitShown) this.carefulUntil = 0;
    this.resetBitShown = true;
    return this.carefulUntil > 0 ? Mr.RST : 0;
  }

  private warnOfHaste(): void {
    this.carefulUntil = 0;
    this.context.warning('too-soon-after-reset', 'a write came within 1 ms of MR.RST, before the bit was seen clear');
  }

  private refuseDuringReset(): void {
    if (this.writing) this.context.violation('too-soon-after-reset', 'a write within 1 ms of power-up is lost');
    this.target = Target.Nothing;
  }

  /** The sockets' buffers lie one after the other. */
  private locateBuffer(number: number): void {
    const register = this.target === Target.TransmitRam ? Sn.TXBUF_SIZE : Sn.RXBUF_SIZE;
    this.base = 0;
    for (let i = 0; i < number; i++) this.base += this.sockets[i].size(register);
    this.mask = this.socket.size(register) - 1;
    if (this.mask < 0) this.target = Target.Nothing;
  }

  private accessRegister(address: number, byte: number): number {
    const now = this.context.now();
    const isMode = this.target === Target.Common && address === Common.MR;
    if (isMode && this.writing && byte & Mr.RST) {
      this.softReset(now);
      return 0;
    }
    if (now < this.readyFrom) {
      this.refuseDuringReset();
      return 0;
    }
    if (now < this.carefulUntil) {
      if (this.writing) this.warnOfHaste();
      else if (isMode) return this.pollReset();
    }
    this.catchUp(now);
    const block = this.target === Target.Common ? this.common : this.socket;
    if (!this.writing) return block.read(address);
    block.write(address, byte);
    if (block !== this.common && address === Sn.CR) this.scheduleCommands();
    // A flag that is cleared lets INT rise, even if another is set before CS does.
    this.driveInterrupt();
    return 0;
  }

  /** Does what is due by the driver's clock. */
  private catchUp(time: number): void {
    if (this.nextCommand <= time) this.acceptCommands(time);
    this.transceiver.catchUp(time);
  }

  private acceptCommands(time: number): void {
    this.transceiver.catchUp(this.nextCommand);
    for (const socket of this.sockets) if (socket.commandDue <= time) socket.accept();
    this.scheduleCommands();
  }

  private scheduleCommands(): void {
    const { engine } = this.context;
    this.nextCommand = Infinity;
    for (const socket of this.sockets) this.nextCommand = Math.min(this.nextCommand, socket.commandDue);
    if (this.nextCommand === Infinity) engine.cancel(this.commandAlarm);
    else engine.at(this.commandAlarm, this.nextCommand);
  }
}
