import type { Phy, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { AccessStep, Note } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import { ControlHalf, ControlValue, isControl, type Control } from '../wire/control.js';
import type { Frame } from '../wire/frame.js';
import type { StationSettings } from './station.js';
import { Talker } from './talker.js';

export interface SeatedSettings extends StationSettings {
  /** Its place in the order of turns; -1 if it is to find a free one. */
  readonly seat: number;
  readonly seats: number;
  /** The time within which a station that is called has been heard to start. */
  readonly slot: number;
  /** Bytes for one turn. The first frame goes whatever its size. */
  readonly hold: number;
  /** It takes the lead after this much silence and a `stagger` for each seat before its own; with 0, never. */
  readonly silence: number;
  readonly stagger: number;
}

export const enum Turn {
  Listening,
  /** The medium is this station's, for its data. */
  Serving,
  /** It is about to send a control frame, or sending it. */
  Calling,
  /** For the station that it has called. */
  Waiting,
}

const enum Limit {
  Attempts = 16,
  /** Slots by which stations that have clashed come to differ. */
  Jitter = 8,
}

/**
 * What token passing, polling and TDMA by beacon share: seats, a turn, a leader that is replaced when the medium falls
 * silent, and the rule that whoever finds another at work in its own turn steps back.
 *
 * Seats are numbers and not addresses, so that boards with one image and unknown addresses can sort themselves out: each
 * picks a seat at random, and moves when it meets another station there.
 */
export abstract class Seated<Settings extends SeatedSettings> extends Talker<Settings> {
  protected state: Turn;
  protected seat: number;
  /** What is left of the turn, in the unit of `cost`. */
  private credit: number;
  /** 1 for each seat that is known to have a station. */
  protected readonly taken: Uint8Array;
  private readonly watchdog: Timer;
  private jitter: number;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    super(context, phy, settings);
    this.state = Turn.Listening;
    this.seat = settings.seat < 0 ? this.runtime.random.below(settings.seats) : settings.seat;
    this.credit = 0;
    this.taken = new Uint8Array(settings.seats);
    this.watchdog = this.platform.timer(() => this.watch());
    this.jitter = 0;
  }

  override receive(frame: Frame): void {
    if (!isControl(frame) || !this.isIntact(frame)) return super.receive(frame);
    const from = frame.halves[ControlHalf.From];
    if (from >= this.settings.seats) return this.reject(Drop.Malformed);
    this.taken[from] = 1;
    if (from === this.seat) this.move();
    // On a slow board a frame from before its own may be handed over during it.
    if (!this.sending) this.heard(frame.halves[ControlHalf.Kind], from, frame.halves[ControlHalf.To]);
  }

  protected abstract heard(kind: Control, from: number, to: number): void;
  /** Nobody else seems to lead. */
  protected abstract lead(): void;
  /** It has nothing more to send in this turn, or may not. */
  protected abstract turnOver(): void;
  /** Its control frame has left. */
  protected abstract called(): void;
  /** The timer has ended in `Waiting`. */
  protected abstract waited(): void;

  protected offered(): void {
    // A station that is alone has nobody to take turns with.
    if (this.settings.seats === 1 && this.state === Turn.Listening) this.serveAfter(this.settings.gap);
  }

  protected restart(up: boolean): void {
    this.resign();
    if (up && this.settings.silence > 0 && this.settings.seats > 1) this.watchdog.start(this.patience());
    else this.watchdog.stop();
  }

  protected expired(): void {
    const state = this.state;
    if (state === Turn.Waiting) this.waited();
    else if (this.carrier) this.stepBack();
    else if (state === Turn.Serving) this.serve();
    else this.transmitControl();
  }

  protected sent(isData: boolean): void {
    if (this.collided) this.clashed(isData);
    else if (isData) {
      this.timer.start(this.settings.gap);
      this.release();
    } else this.called();
  }

  protected serveAfter(time: number): void {
    this.credit = this.settings.hold;
    this.enter(Turn.Serving, time);
  }

  /** What a frame takes from `hold`. */
  protected cost(size: number): number {
    return size;
  }

  protected callAfter(time: number, kind: Control, to: number): void {
    this.compose(kind, ControlValue.GroupHead, ControlValue.GroupTail);
    this.control.halves[ControlHalf.From] = this.seat;
    this.control.halves[ControlHalf.To] = to;
    this.enter(Turn.Calling, time);
  }

  /** The random part parts two radios that call in step, and so cannot hear each other. */
  protected awaitAnswer(): void {
    const slot = this.settings.slot;
    this.enter(Turn.Waiting, slot + this.runtime.random.below(slot / 4));
  }

  protected enter(state: Turn, time: number): void {
    this.state = state;
    this.timer.start(time);
  }

  /** Gives up its turn, and any lead. */
  protected resign(): void {
    this.state = Turn.Listening;
    this.timer.stop();
  }

  /** Another station acts as if the medium were its own. If both step back, the silence brings a new leader. */
  protected stepBack(): void {
    this.note(AccessStep.StepBack, this.seat);
    this.jitter = this.runtime.random.below(Limit.Jitter) * this.settings.slot;
    this.resign();
  }

  protected after(seat: number): number {
    return (seat + 1) % this.settings.seats;
  }

  protected note(step: AccessStep, seat: number): void {
    this.runtime.note(Note.Access, this.number, step, seat);
  }

  /** It has changed seats. */
  protected moved(): void {}

  private serve(): void {
    const cost = this.cost(this.frame.size);
    if (this.holding && (cost <= this.credit || this.credit === this.settings.hold)) {
      this.credit -= cost;
      this.transmit(this.frame);
    } else if (this.settings.seats > 1) this.turnOver();
    else if (this.holding) this.serveAfter(0);
    else this.resign();
  }

  private clashed(isData: boolean): void {
    this.stepBack();
    this.move();
    if (isData && ++this.attempt === Limit.Attempts) this.giveUp(Drop.ExcessiveCollisions);
    else if (this.holding) this.offered();
  }

  /** Takes a seat that it has not heard from, if it may. When it knows of none, what it knows is out of date. */
  protected move(): void {
    const taken = this.taken;
    if (this.settings.seat >= 0) return;
    if (taken.indexOf(0) < 0) taken.fill(0);
    let seat = this.runtime.random.below(taken.length);
    while (taken[seat]) seat = this.after(seat);
    this.seat = seat;
    this.note(AccessStep.Seat, seat);
    this.moved();
  }

  private patience(): number {
    return this.settings.silence + this.seat * this.settings.stagger + this.jitter;
  }

  /** It looks at the time of the last signal now and then, which costs less than a timer set at each one. */
  private watch(): void {
    const patience = this.patience();
    const isActive = this.carrier || this.state !== Turn.Listening;
    const left = isActive ? patience : this.quietAt + patience - this.platform.now();
    this.watchdog.start(left > 0 ? left : patience);
    if (left > 0) return;
    this.note(AccessStep.Lead, this.seat);
    this.lead();
  }
}
