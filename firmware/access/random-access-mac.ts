import type { Phy, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import {
  Control,
  Trailer,
  acknowledgedSequence,
  appendTrailer,
  controlKind,
  isControl,
  newControlFrame,
  setAcknowledgedSequence,
  setControlKind,
  trailerBridge,
  trailerSenderHi,
  trailerSenderLo,
  trailerSequence,
} from '../wire/control.js';
import {
  Eth,
  addressKey,
  destinationHi,
  destinationLo,
  isToGroup,
  isToReservedGroup,
  setDestination,
  sourceHi,
  sourceLo,
} from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { MacBase, type MacSettings } from './mac-base.js';
import { Neighbours } from './neighbours.js';
import type { BackoffRule, RulePart } from './plugin.js';

export interface RandomAccessSettings extends MacSettings {
  /** The unit of backoff. */
  readonly slot: number;
  /** Tries for one frame; 0 is unlimited. */
  readonly attempts: number;
  /** Whether frames carry a `Trailer`, and their addressee acknowledges them. */
  readonly ack: boolean;
  /** The pause before an answer. */
  readonly sifs: number;
  /** How long a sender waits for one. */
  readonly timeout: number;
  /** The first backoff values, in place of random ones. */
  readonly draws: readonly number[];
  readonly rule?: RulePart;
  /** Its own number among the bridges on the medium, or 0, and that of the bridge that it sends through. */
  readonly bridge: number;
  readonly via: number;
  /** How many stations it can tell apart, and for a bridge, those known to be on the medium. */
  readonly neighbours: number;
  readonly known: readonly (readonly number[])[];
}

/**
 * ```
 * Idle ── send ──▶ Waiting ── the protocol's rule ──▶ Sending ── finished ──▶ AwaitingAck ── ACK ──▶ Idle
 *                     ▲                                  │ collision, and no ACK is due   │ time-out
 *                     └───────────── backoff ────────────┴────────────────────────────────┘
 * ```
 */
export const enum Contention {
  Idle,
  /** For the timer, after which it contends again. */
  Waiting,
  /** For the medium to fall silent, or for its own answer to leave. */
  Deferring,
  Sending,
  AwaitingAck,
  AwaitingCts,
  /** The CTS has come, and the data follows after a pause. */
  Cleared,
  /** The last try has failed, and the frame is dropped when the timer ends. */
  Failing,
}

const enum Limit {
  BackoffExponent = 10,
  BpduSlots = 16,
}

/** What the random-access protocols share: tries, backoff, acknowledgements and the filter for duplicates. */
export abstract class RandomAccessMac<Settings extends RandomAccessSettings> extends MacBase<Settings> {
  protected state: Contention;
  /** An ACK or CTS is due, or on its way. */
  protected answering: boolean;
  /** Whether some station will answer for the frame that is held. */
  protected expectsAck: boolean;
  protected readonly control: Frame;
  private readonly answerTimer: Timer;
  /** If so, the true addressee may have answered too, so a bridge leaves out its next ACK on another's behalf. */
  private lastAckCollided: boolean;
  private sequence: number;
  private drawn: number;
  private readonly neighbours: Neighbours;
  private readonly rule: BackoffRule | null;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    super(context, phy, settings);
    this.state = Contention.Idle;
    this.answering = false;
    this.expectsAck = false;
    this.control = newControlFrame(context.mac);
    this.answerTimer = this.platform.timer(() => this.transmitControl(this.control));
    this.lastAckCollided = false;
    // After a reset, the first frame must not pass for a repeat of the last before it.
    this.sequence = this.runtime.random.next();
    this.drawn = 0;
    this.neighbours = new Neighbours(settings.neighbours, settings.known);
    this.rule = settings.rule ? new settings.rule.make(context, settings.rule.settings) : null;
  }

  override receive(frame: Frame): void {
    const isData = !isControl(frame);
    if (isData && !this.settings.ack) super.receive(frame);
    else if (!this.isUndamaged(frame)) this.reject(frame.size < Eth.MinSize ? Drop.Fragment : Drop.BadFcs);
    else if (isData) this.receiveData(frame);
    else this.receiveControl(frame);
  }

  /** Sends now, or arranges to be called again. */
  protected abstract contend(): void;

  protected frameQueued(): void {
    this.expectsAck = this.expectsAnswer(this.frame);
    if (this.settings.ack) this.addTrailer(this.frame);
    // Bridges that start together would send every BPDU at the same moment, so each BPDU waits a random time.
    if (!isToReservedGroup(this.frame)) this.begin();
    else this.wait(Contention.Waiting, this.runtime.random.below(Limit.BpduSlots) * this.settings.slot);
  }

  /** The first try. */
  protected begin(): void {
    this.contend();
  }

  protected restart(_up: boolean): void {
    this.state = Contention.Idle;
    this.answering = false;
    this.answerTimer.stop();
  }

  protected expired(): void {
    const state = this.state;
    if (state === Contention.Waiting) this.contend();
    else if (state === Contention.Failing) this.finish(false);
    else if (state === Contention.AwaitingAck || state === Contention.AwaitingCts) this.fail();
  }

  protected sent(isData: boolean): void {
    if (!isData) {
      this.answering = false;
      this.lastAckCollided = this.collided;
      if (this.state === Contention.Deferring) this.contend();
    } else if (this.settings.ack && this.expectsAck) this.wait(Contention.AwaitingAck, this.settings.timeout);
    else if (this.collided) this.fail();
    else this.finish(true);
  }

  protected wait(state: Contention, time: number): void {
    this.state = state;
    this.timer.start(time);
  }

  protected transmitData(): void {
    this.state = this.answering ? Contention.Deferring : Contention.Sending;
    if (!this.answering) this.transmit(this.frame);
  }

  /** No ACK comes for a group address, nor when the only bridge floods a frame for a station that is not on this medium. */
  private expectsAnswer(frame: Frame): boolean {
    const settings = this.settings;
    return !isToGroup(frame) && (!settings.bridge || settings.via > 0 || this.isForNeighbour(frame));
  }

  private isForNeighbour(frame: Frame): boolean {
    return this.neighbours.has(addressKey(destinationHi(frame), destinationLo(frame)));
  }

  protected fail(): void {
    if (++this.attempt === this.settings.attempts) this.finish(false);
    else this.backOff();
  }

  protected backOff(): void {
    this.wait(Contention.Waiting, this.drawBackoff() * this.settings.slot);
  }

  /** How many slots to wait. */
  protected drawBackoff(): number {
    const draws = this.settings.draws;
    let slots = -1;
    if (this.drawn < draws.length) slots = draws[this.drawn++];
    else if (this.rule) slots = this.rule.slots(this.attempt);
    if (slots < 0) slots = this.runtime.random.below(this.window());
    this.runtime.trace(TraceEvent.Backoff, this.number, this.attempt, slots);
    return slots;
  }

  /** How many values a backoff is drawn from. */
  protected window(): number {
    return 1 << Math.min(this.attempt, Limit.BackoffExponent);
  }

  protected finish(isDelivered: boolean): void {
    this.state = Contention.Idle;
    this.timer.stop();
    if (isDelivered) this.release();
    else this.giveUp(Drop.ExcessiveCollisions);
  }

  protected receiveControl(frame: Frame): void {
    const isAwaited =
      this.state === Contention.AwaitingAck &&
      controlKind(frame) === Control.Ack &&
      acknowledgedSequence(frame) === this.sequence;
    if (isAwaited && this.answersFor(frame, 0)) this.finish(true);
    if (!this.settings.bridge) return;
    this.neighbours.learn(addressKey(sourceHi(frame), sourceLo(frame)));
  }

  /** A sound frame for another station has ended, and its ACK is due. */
  protected overheard(): void {}

  /** Whether the frame is for this station, or for one beyond it if it is the sender's bridge. */
  protected answersFor(frame: Frame, bridge: number): boolean {
    if (this.isOwn(frame)) return true;
    if (bridge === 0 || bridge !== this.settings.bridge || this.isForNeighbour(frame)) return false;
    const hadCollided = this.lastAckCollided;
    this.lastAckCollided = false;
    return !hadCollided;
  }

  /** Schedules an ACK or CTS, unless it is sending or has one waiting. The caller may then fill in the rest. */
  protected answer(kind: Control, macHi: number, macLo: number): boolean {
    if (this.sending || this.answering) return false;
    this.answering = true;
    setControlKind(this.control, kind);
    setDestination(this.control, macHi, macLo);
    this.answerTimer.start(this.settings.sifs);
    return true;
  }

  private addTrailer(frame: Frame): void {
    this.sequence = (this.sequence + 1) | 0;
    appendTrailer(this.platform, frame, this.macHi, this.macLo, this.settings.via, this.sequence);
  }

  private receiveData(frame: Frame): void {
    const at = frame.size - Trailer.Size;
    if (at < Eth.MinSize) return this.reject(Drop.Malformed);
    const macHi = trailerSenderHi(frame, at);
    const macLo = trailerSenderLo(frame, at);
    const sequence = trailerSequence(frame, at);
    if (!isToGroup(frame)) {
      if (!this.answersFor(frame, trailerBridge(frame, at))) {
        this.overheard();
        if (!this.promiscuous) return this.reject(Drop.NotForUs);
      } else if (this.answer(Control.Ack, macHi, macLo)) setAcknowledgedSequence(this.control, sequence);
    }
    if (this.neighbours.repeats(addressKey(macHi, macLo), sequence)) return this.reject(Drop.Duplicate);
    frame.size = at;
    this.client.receive(frame);
  }
}
