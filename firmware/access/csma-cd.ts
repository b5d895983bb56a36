import type { Phy, PhyClient, Platform, Port, PortClient, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import type { PortContext, Runtime } from '../core/runtime.js';
import { Frame } from '../wire/frame.js';

export interface CsmaCdSettings {
  readonly slot: number;
  readonly gap: number;
  readonly jam: number;
  readonly preamble: number;
  /** Tries for one frame; 0 is unlimited. */
  readonly attempts: number;
  /** The first backoff values, in place of random ones. */
  readonly draws: readonly number[];
  /**
   * For a wire so slow that a long backoff is minutes; 802.3 has none. A first attempt waits this much beyond the gap,
   * and any carrier ends the wait. So a frame that has collided goes first, and no station captures the wire.
   */
  readonly firstAttemptGap?: number;
}

/**
 * ```
 * Idle ── send ──▶ Deferring ── carrier ends ──▶ Gap ── timer ──▶ Transmitting ── finished ──▶ Idle
 *                      ▲                                               │ collision
 *                      └──── timer ──── Backoff ◀──── timer ──── Jamming ── last attempt ──▶ Idle
 * ```
 * Deferring and Gap are passed over when the medium has been quiet for long enough.
 */
export const enum CsmaCdState {
  Idle,
  Deferring,
  Gap,
  Transmitting,
  Jamming,
  Backoff,
}

const enum Limit {
  BackoffExponent = 10,
}

/** The half-duplex MAC of IEEE 802.3, for any medium and any timing. */
export class CsmaCd implements Port, PhyClient {
  state: CsmaCdState;
  /** Collisions that the current frame has met. It keeps its value until the next frame. */
  attempt: number;
  readonly hasFcs: boolean;
  private carrier: boolean;
  /** A time stamp, not a timer, so that a station with nothing to send has nothing to do. */
  protected gapEnd: number;
  protected readonly firstAttemptGap: number;
  private startedAt: number;
  private drawn: number;
  /** If set, it records the backoff slots drawn for each attempt, plus 1, which `console collide` prints. */
  drawLog: Uint16Array | null;
  private client!: PortClient;
  protected readonly platform: Platform;
  protected readonly timer: Timer;
  private readonly frame: Frame;
  protected readonly runtime: Runtime;
  private readonly number: number;

  constructor(
    context: PortContext,
    private readonly phy: Phy,
    private readonly settings: CsmaCdSettings,
  ) {
    this.state = CsmaCdState.Idle;
    this.attempt = 0;
    this.hasFcs = true;
    this.carrier = false;
    this.firstAttemptGap = settings.firstAttemptGap || 0;
    this.gapEnd = -1 - this.firstAttemptGap;
    this.startedAt = 0;
    this.drawn = 0;
    this.platform = context.runtime.platform;
    this.timer = this.platform.timer(() => this.expired());
    this.frame = new Frame(context.capacity);
    this.runtime = context.runtime;
    this.number = context.number;
    this.drawLog = null;
  }

  attach(client: PortClient): void {
    this.client = client;
    this.phy.attach(this);
  }

  idle(): boolean {
    return this.state === CsmaCdState.Idle;
  }

  send(frame: Frame): boolean {
    if (this.state !== CsmaCdState.Idle) return false;
    this.frame.size = frame.size;
    this.platform.copy(this.frame, 0, frame, 0, frame.size);
    this.attempt = 0;
    this.begin();
    return true;
  }

  carrierChanged(present: boolean): void {
    this.carrier = present;
    // A gap that a frame is waiting out runs on, whatever the carrier does.
    if (present || (this.state === CsmaCdState.Gap && !this.firstAttemptGap)) return;
    this.startGap();
    if (this.state === CsmaCdState.Deferring) this.contend();
  }

  collision(): void {
    if (this.state !== CsmaCdState.Transmitting) return;
    const elapsed = this.platform.now() - this.startedAt;
    const late = elapsed > this.settings.slot ? 1 : 0;
    this.attempt++;
    this.runtime.collisions++;
    this.runtime.lateCollisions += late;
    this.runtime.trace(TraceEvent.Collision, this.number, late, 0);
    this.state = CsmaCdState.Jamming;
    this.phy.jam();
    this.timer.start(Math.max(0, this.settings.preamble - elapsed) + this.settings.jam);
  }

  finished(): void {
    if (this.state !== CsmaCdState.Transmitting) return;
    this.runtime.sent++;
    this.release();
    this.nextFrame();
  }

  receive(frame: Frame): void {
    this.client.receive(frame);
  }

  linkChanged(up: boolean): void {
    if (!up && this.state !== CsmaCdState.Idle) {
      if (this.state === CsmaCdState.Transmitting || this.state === CsmaCdState.Jamming) this.phy.stop();
      this.timer.stop();
      this.state = CsmaCdState.Idle;
      this.runtime.drop(Drop.LinkDown, this.number);
    }
    this.client.linkChanged(up);
  }

  /** How many slots to wait after the frame's n-th collision. */
  protected backoffSlots(attempt: number): number {
    return this.runtime.random.below(1 << Math.min(attempt, Limit.BackoffExponent));
  }

  protected begin(): void {
    this.contend();
  }

  private contend(): void {
    const wait = this.gapEnd + (this.attempt ? 0 : this.firstAttemptGap) - this.platform.now();
    if (wait > 0) {
      this.state = CsmaCdState.Gap;
      this.timer.start(wait);
    } else if (this.carrier) this.state = CsmaCdState.Deferring;
    else this.transmit();
  }

  private transmit(): void {
    this.state = CsmaCdState.Transmitting;
    this.startedAt = this.platform.now();
    this.phy.start(this.frame);
  }

  private expired(): void {
    if (this.state === CsmaCdState.Gap && !this.firstAttemptGap) this.transmit();
    else if (this.state === CsmaCdState.Gap || this.state === CsmaCdState.Backoff) this.contend();
    else if (this.state === CsmaCdState.Jamming) this.endJam();
  }

  private endJam(): void {
    this.phy.stop();
    this.release();
    if (this.attempt === this.settings.attempts) {
      this.runtime.drop(Drop.ExcessiveCollisions, this.number);
      this.nextFrame();
      return;
    }
    const draws = this.settings.draws;
    const slots = this.drawn < draws.length ? draws[this.drawn++] : this.backoffSlots(this.attempt);
    this.runtime.trace(TraceEvent.Backoff, this.number, this.attempt, slots);
    if (this.drawLog && this.attempt <= this.drawLog.length) this.drawLog[this.attempt - 1] = slots + 1;
    this.state = CsmaCdState.Backoff;
    this.timer.start(slots * this.settings.slot);
  }

  /** Our own signal has ended. If another is still there, the gap starts when that one ends. */
  private release(): void {
    if (this.carrier) this.gapEnd = -1;
    else this.startGap();
  }

  private startGap(): void {
    this.gapEnd = this.platform.now() + this.settings.gap;
  }

  private nextFrame(): void {
    this.state = CsmaCdState.Idle;
    this.client.ready();
  }
}
