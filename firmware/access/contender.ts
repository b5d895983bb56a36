import type { Phy, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { Note } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import { Control, ControlHalf, ControlWord, Trailer, addressKey, isControl } from '../wire/control.js';
import { Eth, EthHalf, Mac } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Neighbours } from './neighbours.js';
import type { BackoffRule, RulePart } from './plugin.js';
import type { StationSettings } from './station.js';
import { Talker } from './talker.js';

export interface ContenderSettings extends StationSettings {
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
export abstract class Contender<Settings extends ContenderSettings> extends Talker<Settings> {
  protected state: Contention;
  /** An ACK or CTS is due, or on its way. */
  protected answering: boolean;
  /** Whether some station will answer for the frame that is held. */
  protected isAnswered: boolean;
  private readonly answerTimer: Timer;
  /** Its last answer met another signal, which may have been that of an addressee that it did not know of. */
  private isShy: boolean;
  private sequence: number;
  private drawn: number;
  private readonly neighbours: Neighbours;
  private readonly rule: BackoffRule | null;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    super(context, phy, settings);
    this.state = Contention.Idle;
    this.answering = false;
    this.isAnswered = false;
    this.answerTimer = this.platform.timer(() => this.transmitControl());
    this.isShy = false;
    // After a reset, the first frame must not pass for a repeat of the last before it.
    this.sequence = this.runtime.random.next();
    this.drawn = 0;
    this.neighbours = new Neighbours(settings.neighbours, settings.known);
    this.rule = settings.rule ? new settings.rule.make(context, settings.rule.settings) : null;
  }

  override receive(frame: Frame): void {
    const isData = !isControl(frame);
    if (isData && !this.settings.ack) super.receive(frame);
    else if (!this.isIntact(frame)) this.reject(frame.size < Eth.MinSize ? Drop.Fragment : Drop.BadFcs);
    else if (isData) this.receiveData(frame);
    else this.receiveControl(frame);
  }

  /** Sends now, or arranges to be called again. */
  protected abstract contend(): void;

  protected offered(): void {
    this.isAnswered = this.expectsAnswer(this.frame);
    if (this.settings.ack) this.addTrailer(this.frame);
    // Bridges that start together send their BPDUs together for ever, and a radio would never notice.
    if (this.frame.words[0] !== Mac.ReservedHead) this.begin();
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
      this.isShy = this.collided;
      if (this.state === Contention.Deferring) this.contend();
    } else if (this.settings.ack && this.isAnswered) this.wait(Contention.AwaitingAck, this.settings.timeout);
    else if (this.collided) this.fail();
    else this.finish(true);
  }

  protected wait(state: Contention, time: number): void {
    this.state = state;
    this.timer.start(time);
  }

  protected launch(): void {
    this.state = this.answering ? Contention.Deferring : Contention.Sending;
    if (!this.answering) this.transmit(this.frame);
  }

  /** Nobody answers for a group, nor for a frame that the only bridge floods here in search of a stranger. */
  private expectsAnswer(frame: Frame): boolean {
    const settings = this.settings;
    return !(frame.bytes[0] & Eth.GroupBit) && (!settings.bridge || settings.via > 0 || this.isForNeighbour(frame));
  }

  private isForNeighbour(frame: Frame): boolean {
    return this.neighbours.has(addressKey(frame.words[0], frame.halves[EthHalf.DestinationTail]));
  }

  protected fail(): void {
    if (++this.attempt === this.settings.attempts) this.finish(false);
    else this.backOff();
  }

  protected backOff(): void {
    this.wait(Contention.Waiting, this.draw() * this.settings.slot);
  }

  /** How many slots to wait. */
  protected draw(): number {
    const draws = this.settings.draws;
    let slots = -1;
    if (this.drawn < draws.length) slots = draws[this.drawn++];
    else if (this.rule) slots = this.rule.slots(this.attempt);
    if (slots < 0) slots = this.runtime.random.below(this.window());
    this.runtime.note(Note.Backoff, this.number, this.attempt, slots);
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
      frame.halves[ControlHalf.Kind] === Control.Ack &&
      frame.words[ControlWord.Sequence] === this.sequence;
    if (isAwaited && this.answersFor(frame, 0)) this.finish(true);
    if (!this.settings.bridge) return;
    this.neighbours.learn(addressKey(frame.view.getInt32(Eth.Source, true), frame.halves[EthHalf.SourceTail]));
  }

  /** A sound frame for another station has ended, and its ACK is due. */
  protected overheard(): void {}

  /** Whether the frame is for this station, or for one beyond it if it is the sender's bridge. */
  protected answersFor(frame: Frame, bridge: number): boolean {
    if (this.isOwn(frame)) return true;
    if (bridge === 0 || bridge !== this.settings.bridge || this.isForNeighbour(frame)) return false;
    const wasShy = this.isShy;
    this.isShy = false;
    return !wasShy;
  }

  /** Schedules an ACK or CTS, unless it has its hands full. The caller may then fill in the rest. */
  protected answer(kind: Control, head: number, tail: number): boolean {
    if (this.sending || this.answering) return false;
    this.answering = true;
    this.compose(kind, head, tail);
    this.answerTimer.start(this.settings.sifs);
    return true;
  }

  private addTrailer(frame: Frame): void {
    const view = frame.view;
    const at = frame.size;
    this.sequence = (this.sequence + 1) | 0;
    view.setInt32(at + Trailer.Sender, this.macHead, true);
    view.setUint16(at + Trailer.SenderTail, this.macTail, true);
    view.setUint16(at + Trailer.Bridge, this.settings.via, true);
    view.setInt32(at + Trailer.Sequence, this.sequence, true);
    view.setInt32(at + Trailer.Fcs, this.platform.crc32(frame, 0, at + Trailer.Fcs), true);
    frame.size = at + Trailer.Size;
  }

  private receiveData(frame: Frame): void {
    const view = frame.view;
    const at = frame.size - Trailer.Size;
    if (at < Eth.MinSize) return this.reject(Drop.Malformed);
    const head = view.getInt32(at + Trailer.Sender, true);
    const tail = view.getUint16(at + Trailer.SenderTail, true);
    const sequence = view.getInt32(at + Trailer.Sequence, true);
    if (!(frame.bytes[0] & Eth.GroupBit)) {
      if (!this.answersFor(frame, view.getUint16(at + Trailer.Bridge, true))) {
        this.overheard();
        if (!this.promiscuous) return this.reject(Drop.NotForUs);
      } else if (this.answer(Control.Ack, head, tail)) this.control.words[ControlWord.Sequence] = sequence;
    }
    if (this.neighbours.repeats(addressKey(head, tail), sequence)) return this.reject(Drop.Duplicate);
    frame.size = at;
    this.client.receive(frame);
  }
}
