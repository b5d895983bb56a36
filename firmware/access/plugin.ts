import type { Phy, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import type { Frame } from '../wire/frame.js';
import { CsmaCd, type CsmaCdSettings } from './csma-cd.js';
import { MacBase, type MacSettings } from './mac-base.js';

// What a user's own file sees and gives. docs/plugins.md describes it.

export interface Place {
  /** From 0, in the order of the link; -1 in an image that is the same for every board. */
  readonly seat: number;
  readonly seats: number;
  /** A whole number from 0 up to `bound`, which is left out, from the node's seeded stream. */
  random(bound: number): number;
}

/** Times are whole nanoseconds. */
export interface Medium extends Place {
  readonly slot: number;
  readonly gap: number;
  readonly jam: number;
  readonly preamble: number;
  /** 0 is unlimited. */
  readonly attempts: number;
  now(): number;
  /** Whether another station's signal is present. */
  busy(): boolean;
  /** The size of the frame that is held, or 0. */
  size(): number;
  airtime(size: number): number;
  /** Sets the one timer, in place of any earlier time. */
  after(delay: number): void;
  cancel(): void;
  transmit(): void;
  /** Gives up the transmission, and keeps the medium busy until `stop`. */
  jamSignal(): void;
  stop(): void;
  /** Puts a `backoff` event into the report, and sets the timer for that many slots. */
  backOff(attempt: number, slots: number): void;
  /** The frame has left for good. */
  done(): void;
  drop(): void;
}

export interface Handlers {
  /** A frame has come to be sent. */
  frame(): void;
  timer?(): void;
  carrier?(present: boolean): void;
  collision?(): void;
  /** The last bit has left. Without this handler the frame is done. */
  sent?(): void;
  /** Sees every frame, sound or not, before the node does. */
  heard?(frame: Frame): void;
  /** At start-up, and when the link has gone or come back: no frame is held, and the timer is stopped. */
  reset?(): void;
}

export interface PluginExports {
  backoff?(attempt: number, place: Place): number | undefined;
  protocol?(medium: Medium): Handlers;
}

export interface PluginSettings {
  /** Runs the user's file. Each station does so for itself, as each board would. */
  readonly load: () => PluginExports;
  readonly seat: number;
  readonly seats: number;
}

/** Named by a plan, so that an image without a plugin has none of this. */
export interface RulePart {
  readonly make: new (context: PortContext, settings: PluginSettings) => BackoffRule;
  readonly settings: PluginSettings;
}

/** A user's rule for how many slots to wait. */
export class BackoffRule {
  private readonly plugin: PluginExports;
  private readonly place: Place;

  constructor(context: PortContext, settings: PluginSettings) {
    this.plugin = settings.load();
    this.place = { seat: settings.seat, seats: settings.seats, random: (bound) => context.runtime.random.below(bound) };
  }

  /** -1 leaves it to the protocol. */
  slots(attempt: number): number {
    const slots = this.plugin.backoff!(attempt, this.place);
    return slots !== undefined && slots >= 0 ? Math.floor(slots) : -1;
  }
}

export interface RuledCsmaCdSettings extends CsmaCdSettings {
  readonly rule: RulePart;
}

/** CSMA/CD with a user's backoff rule. */
export class RuledCsmaCd extends CsmaCd {
  private readonly rule: BackoffRule;

  constructor(context: PortContext, phy: Phy, settings: RuledCsmaCdSettings) {
    super(context, phy, settings);
    this.rule = new BackoffRule(context, settings.rule.settings);
  }

  protected override backoffSlots(attempt: number): number {
    const slots = this.rule.slots(attempt);
    return slots < 0 ? super.backoffSlots(attempt) : slots;
  }
}

export interface UserProtocolSettings extends MacSettings, PluginSettings {
  readonly slot: number;
  readonly jam: number;
  readonly attempts: number;
}

const enum Ending {
  None,
  Done,
  Dropped,
}

/** A user's own protocol. Whatever order that calls things in, the Port and the Phy see only what their contracts allow. */
export class UserProtocol extends MacBase<UserProtocolSettings> {
  private readonly handlers: Handlers;
  private ending: Ending;
  private readonly ender: Timer;

  constructor(context: PortContext, phy: Phy, settings: UserProtocolSettings) {
    super(context, phy, settings);
    this.ending = Ending.None;
    this.ender = this.platform.timer(() => this.end());
    this.handlers = settings.load().protocol!({
      seat: settings.seat,
      seats: settings.seats,
      slot: settings.slot,
      gap: settings.gap,
      jam: settings.jam,
      preamble: settings.preamble,
      attempts: settings.attempts,
      random: (bound) => this.runtime.random.below(bound),
      now: () => this.platform.now(),
      busy: () => this.carrier,
      size: () => (this.hasFrame && !this.ending ? this.frame.size : 0),
      airtime: (size) => this.airtime(size),
      after: (delay) => this.after(delay),
      cancel: () => this.timer.stop(),
      transmit: () => {
        if (this.hasFrame && !this.ending && !this.sending) this.transmit(this.frame);
      },
      jamSignal: () => {
        if (this.sending) phy.jam();
      },
      stop: () => this.abort(),
      backOff: (attempt, slots) => {
        this.runtime.trace(TraceEvent.Backoff, this.number, attempt, slots);
        this.after(slots * settings.slot);
      },
      done: () => this.endSoon(Ending.Done),
      drop: () => this.endSoon(Ending.Dropped),
    });
  }

  override carrierChanged(present: boolean): void {
    super.carrierChanged(present);
    if (this.handlers.carrier) this.handlers.carrier(present);
  }

  override collision(): void {
    if (!this.sending || this.collided) return;
    super.collision();
    if (this.handlers.collision) this.handlers.collision();
  }

  override receive(frame: Frame): void {
    if (this.handlers.heard) this.handlers.heard(frame);
    super.receive(frame);
  }

  protected frameQueued(): void {
    this.handlers.frame();
  }

  protected expired(): void {
    if (this.handlers.timer) this.handlers.timer();
  }

  protected sent(): void {
    if (this.handlers.sent) this.handlers.sent();
    else this.endSoon(Ending.Done);
  }

  protected restart(): void {
    this.ending = Ending.None;
    this.ender.stop();
    if (this.handlers.reset) this.handlers.reset();
  }

  private after(delay: number): void {
    this.timer.start(delay > 0 ? Math.ceil(delay) : 0);
  }

  /** The next frame must not come while a handler runs. One that was never sent takes a slot, so that time goes on. */
  private endSoon(ending: Ending): void {
    if (!this.hasFrame || this.ending) return;
    this.ending = ending;
    if (this.sending) this.abort();
    this.ender.start(this.counted ? 0 : this.settings.slot);
  }

  private end(): void {
    const isDone = this.ending === Ending.Done;
    this.ending = Ending.None;
    if (isDone) this.release();
    else this.giveUp(Drop.ExcessiveCollisions);
  }
}
