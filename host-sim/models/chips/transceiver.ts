import type { PortClient } from '../../../firmware/core/contracts.js';
import { Drop } from '../../../firmware/core/drops.js';
import { Eth } from '../../../firmware/wire/ethernet.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { Alarm } from '../engine/engine.js';
import type { ChipContext } from './context.js';

const DEFAULT_CAPACITY = 1522;
/** All of the larger chip's transmit RAM, and an FCS. */
const LONGEST_FRAME = 16384 + Eth.FcsSize;
const INJECTED_OUTAGE = 1e9;

export const enum Result {
  Sent,
  /** Lost for want of a link, or given up half way. */
  Lost,
  /** By the chip, which says so to the driver. */
  Aborted,
  TooManyCollisions,
}

/** One frame on its way out. */
export class Transmission {
  readonly frame = new Frame(LONGEST_FRAME);
  result = Result.Sent;
  collisions = 0;
  lateCollisions = 0;
  start = 0;
  /** When its last bit leaves, if nothing is in its way. */
  end = 0;
  handedOver = false;
  damaged = false;
}

export interface TransceiverClient {
  /** At least 64 bytes, lent for the call. */
  receive(frame: Frame): void;
  /** Once for each `send` that was not abandoned. */
  sent(transmission: Transmission, time: number): void;
  linkChanged(up: boolean): void;
}

/**
 * A chip's side of the wire. The driver's clock may be ahead of the engine's, so the driver can see a frame finish and
 * start another before the first has reached the port. Such frames wait here, each for its own time.
 */
export class Transceiver implements PortClient {
  private wireUp = true;
  private enabled = true;
  private powered = true;
  /** The frame whose end the chip has not been told of. */
  private current: Transmission | null = null;
  private readonly queue: Transmission[] = [];
  private readonly spare: Transmission[] = [];
  private quietFrom = 0;
  private before = { collisions: 0, lateCollisions: 0, givenUp: 0 };
  private readonly alarm = new Alarm(() => this.advance());
  private readonly outage = new Alarm(() => this.announce());
  private announced = true;

  constructor(
    private readonly context: ChipContext,
    private readonly client: TransceiverClient,
  ) {
    context.wire.port.attach(this);
  }

  get linkUp(): boolean {
    return this.wireUp && this.enabled && this.powered && !this.outage.armed;
  }

  /** A PHY that is off, held in reset or at the wrong speed has no link. */
  enable(enabled: boolean): void {
    this.enabled = enabled;
    this.announce();
  }

  idle(): boolean {
    return this.queue.length === 0;
  }

  /** To fill and `send`. */
  blank(): Transmission {
    return this.spare.pop() ?? new Transmission();
  }

  /** Unless `fate` is `Sent`, the frame takes its time and goes nowhere. */
  send(transmission: Transmission, time: number, fate = Result.Sent): void {
    const { engine, wire } = this.context;
    if (this.context.strikes('link-loss')) {
      engine.at(this.outage, time + INJECTED_OUTAGE);
      this.announce();
    }
    transmission.frame.size = Math.min(transmission.frame.size, wire.capacity ?? DEFAULT_CAPACITY);
    transmission.result = fate === Result.Sent && !this.linkUp ? Result.Lost : fate;
    transmission.collisions = transmission.lateCollisions = 0;
    transmission.handedOver = transmission.damaged = false;
    this.plan(transmission, Math.max(time, this.quietFrom));
    this.current = transmission;
    if (this.queue.push(transmission) === 1) engine.at(this.alarm, transmission.start);
  }

  /**
   * Ends the current frame if the driver's clock has passed its end. On a shared medium that is a guess about a time
   * that the engine has not reached, and none is made once a frame is known to be held up.
   */
  catchUp(time: number): void {
    while (this.current && time >= this.current.end && !this.heldUp) {
      const { current } = this;
      this.current = null;
      this.client.sent(current, current.end);
    }
  }

  /** Spoils the current frame's FCS. A port cannot give back a frame that it has taken. */
  damage(): void {
    if (this.current) this.current.damaged = true;
  }

  /** The chip no longer waits for the current frame. Says whether that certainly cut it short. */
  abandon(time: number): boolean {
    const { current } = this;
    this.current = null;
    if (!current) return false;
    if (time < current.end) current.result = Result.Lost;
    if (this.heldUp && current !== this.queue[0]) {
      // Or frames would pile up here for as long as the medium is jammed.
      this.queue.pop();
      this.context.counters.unsent++;
    }
    return time < current.end;
  }

  powerDown(): void {
    this.powered = false;
    this.current = null;
    this.queue.length = 0;
    this.context.engine.cancel(this.alarm);
    this.context.engine.cancel(this.outage);
  }

  receive(frame: Frame): void {
    if (!this.powered) return;
    if (frame.size < Eth.MinSize) this.context.counters.fragment++;
    else if (!this.linkUp) this.context.counters.notListening++;
    else this.client.receive(frame);
  }

  ready(): void {
    const head = this.queue.at(0);
    if (!head || this.alarm.armed) return;
    if (head.handedOver) this.readOutcome(head);
    else this.advance();
  }

  linkChanged(up: boolean): void {
    this.wireUp = up;
    if (!this.powered) return;
    const head = this.queue.at(0);
    if (!up && head) {
      if (head.result === Result.Sent) head.result = Result.Lost;
      // No `ready` need follow from a port that has lost its link.
      if (!this.alarm.armed) this.context.engine.at(this.alarm, head.end);
    }
    this.announce();
  }

  /** On a shared medium, the oldest frame has taken longer than it would alone. */
  private get heldUp(): boolean {
    return this.context.wire.halfDuplex !== null && this.queue[0].end <= this.context.engine.now;
  }

  private announce(): void {
    if (this.announced === this.linkUp) return;
    this.announced = this.linkUp;
    this.client.linkChanged(this.announced);
  }

  private plan(transmission: Transmission, start: number): void {
    const byteTime = 8e9 / this.context.wire.rate;
    transmission.start = start;
    transmission.end = start + Math.round((transmission.frame.size + Eth.PreambleSize) * byteTime);
    this.quietFrom = Math.max(this.quietFrom, transmission.end + Math.round(Eth.GapSize * byteTime));
  }

  private advance(): void {
    const { engine } = this.context;
    const head = this.queue[0];
    if (head.handedOver) this.finish(head);
    else if (head.result === Result.Sent && this.wireUp) this.handOver(head);
    else if (engine.now < head.end) engine.at(this.alarm, head.end);
    else {
      if (head.result !== Result.Aborted) {
        head.result = Result.Lost;
        this.context.counters.unsent++;
      }
      this.finish(head);
    }
  }

  private handOver(head: Transmission): void {
    const { engine, wire } = this.context;
    const access = wire.halfDuplex;
    if (head.damaged) head.frame.bytes[head.frame.size - 1] ^= 0xff;
    head.damaged = false;
    if (access) {
      const { collisions, lateCollisions, drops } = access;
      this.before = { collisions, lateCollisions, givenUp: drops[Drop.ExcessiveCollisions] };
    }
    if (!wire.port.send(head.frame)) return;
    head.handedOver = true;
    // On a shared medium the planned end stays, to show that frames are held up.
    if (access) return;
    this.plan(head, engine.now);
    engine.at(this.alarm, head.end);
  }

  private readOutcome(head: Transmission): void {
    const access = this.context.wire.halfDuplex;
    if (!access) return;
    head.collisions = access.collisions - this.before.collisions;
    head.lateCollisions = access.lateCollisions - this.before.lateCollisions;
    if (access.drops[Drop.ExcessiveCollisions] !== this.before.givenUp) head.result = Result.TooManyCollisions;
    this.finish(head);
  }

  private finish(head: Transmission): void {
    const { engine } = this.context;
    this.queue.shift();
    if (this.queue.length > 0) engine.at(this.alarm, this.queue[0].start);
    if (head === this.current) {
      this.current = null;
      this.client.sent(head, engine.now);
    }
    this.spare.push(head);
  }
}
