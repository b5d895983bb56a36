import { Eth } from '../../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import type { ChipContext } from '../context.js';
import { hasGoodFcs } from '../frames.js';
import type { Transceiver, Transmission } from '../transceiver.js';
import { passesFilters } from './filters.js';
import { Receiver } from './receiver.js';
import { LONGEST_FRAME, RAM_SIZE, Sn, SnIr } from './registers.js';
import { Socket, SocketCommand } from './socket.js';
import { Transmitter } from './transmitter.js';

const STATUS_MACRAW = 0x42;

/** Socket 0. `bytes` holds the pointers as the driver wrote them; they count from the next SEND or RECV. */
export class RawSocket extends Socket {
  readonly receiver: Receiver;
  readonly transmitter: Transmitter;
  private readonly view = new DataView(this.bytes.buffer);
  private openFrom = Infinity;

  constructor(
    context: ChipContext,
    transceiver: Transceiver,
    private readonly others: readonly Socket[],
  ) {
    super(context, 0);
    this.receiver = new Receiver(context);
    this.transmitter = new Transmitter(context, transceiver);
  }

  get stored(): number {
    return this.receiver.records;
  }

  get empty(): boolean {
    return this.receiver.waiting === 0 && this.transmitter.idle && this.bytes[Sn.CR] === 0;
  }

  override read(address: number): number {
    if (!this.open || address < Sn.TX_FSR || address >= Sn.IMR) return super.read(address);
    const value = this.pair(address & ~1);
    if (address & 1) return value & 0xff;
    const before = this.pairBefore(address) >> 8;
    return before !== value >> 8 && this.context.strikes('torn-read') ? before : value >> 8;
  }

  close(time: number): void {
    this.bytes[Sn.SR] = 0;
    this.openFrom = Infinity;
    this.receiver.restart(0, 0);
    this.transmitter.restart(0, 0, time);
  }

  /** `own` is SHAR. */
  receive(frame: Frame, own: Uint8Array): void {
    const { counters, engine } = this.context;
    if (engine.now < this.openFrom) counters.notListening++;
    else if (frame.size > LONGEST_FRAME + Eth.FcsSize) counters.oversize++;
    else if (!passesFilters(this.bytes[Sn.MR], own, frame)) counters.filtered++;
    else if (!hasGoodFcs(frame)) counters.badFcs++;
    else if (this.receiver.store(frame)) this.bytes[Sn.IR] |= SnIr.RECV;
    else counters.overflow++;
  }

  sent(transmission: Transmission, time: number): void {
    if (this.transmitter.finish(transmission, time)) this.bytes[Sn.IR] |= SnIr.SEND_OK;
  }

  protected execute(command: SocketCommand, time: number): void {
    if (command === SocketCommand.OPEN) this.start(time);
    else if (command === SocketCommand.CLOSE) this.close(time);
    else if (!this.open) this.refuse(command);
    else if (command === SocketCommand.SEND) this.transmitter.send(this.view.getUint16(Sn.TX_WR), time);
    else this.receiver.release(this.view.getUint16(Sn.RX_RD), time);
  }

  private get open(): boolean {
    return this.bytes[Sn.SR] === STATUS_MACRAW;
  }

  private start(time: number): void {
    const { context, receiver, transmitter } = this;
    this.close(time);
    for (const register of [Sn.RXBUF_SIZE, Sn.TXBUF_SIZE]) {
      if (this.size(register) === 0) {
        context.violation('buffer-size', 'OPEN came for a socket that lacks a buffer, so it stays closed');
        return;
      }
      const sum = this.others.reduce((total, socket) => total + socket.size(register), this.size(register));
      if (sum > RAM_SIZE) context.warning('buffer-sum', `the sockets' buffers add up to ${sum >> 10} KB, above 16`);
    }
    receiver.restart(this.size(Sn.RXBUF_SIZE), context.random.below(0x10000));
    transmitter.restart(this.size(Sn.TXBUF_SIZE), context.random.below(0x10000), time);
    this.view.setUint16(Sn.RX_RD, receiver.read);
    this.view.setUint16(Sn.TX_WR, transmitter.write);
    this.bytes[Sn.SR] = STATUS_MACRAW;
    this.openFrom = time;
  }

  private pair(register: Sn): number {
    const { receiver, transmitter } = this;
    if (register === Sn.TX_FSR) return transmitter.free;
    if (register === Sn.TX_RD) return transmitter.read;
    if (register === Sn.TX_WR) return transmitter.write;
    if (register === Sn.RX_RSR) return receiver.waiting;
    return register === Sn.RX_RD ? receiver.read : receiver.write;
  }

  /** As it was before the last frame came or left. */
  private pairBefore(register: Sn): number {
    if (register === Sn.TX_FSR) return Math.min(this.transmitter.freeBefore, this.transmitter.free);
    return register === Sn.RX_RSR ? this.receiver.waitingBefore : this.pair(register);
  }
}
