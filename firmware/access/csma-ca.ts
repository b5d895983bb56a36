import type { Phy, Timer } from '../core/contracts.js';
import type { PortContext } from '../core/runtime.js';
import type { Frame } from '../wire/frame.js';
import { Contention } from './random-access-mac.js';
import { RtsCtsMac, type RtsCtsSettings } from './rts-cts-mac.js';

export interface CsmaCaSettings extends RtsCtsSettings {
  readonly difs: number;
  readonly cwMin: number;
  readonly cwMax: number;
}

const enum Count {
  /** No backoff is under way. */
  None = -1,
  /** A signal is noticed a tenth of a slot after it arrives, so stations that pick the same slot always collide. */
  SensingShare = 10,
  MostDoublings = 20,
}

/**
 * The distributed coordination function of IEEE 802.11. An answer comes after SIFS, and counts as missing if none has
 * begun by `timeout`, which is PIFS and the way there and back. New frames wait for DIFS, and then for a backoff that
 * counts only silent slots. Every frame is followed by a backoff, whether or not another waits.
 */
export class CsmaCa extends RtsCtsMac<CsmaCaSettings> {
  /** Slots still to wait. */
  private slots: number;
  private isCounting: boolean;
  /** When the first of those slots begins. */
  private countFrom: number;
  private readonly countdown: Timer;
  /** The frame found the medium silent, and needs a backoff only if that ends before DIFS does. */
  private skippedBackoff: boolean;
  /** A signal began within the time-out, and may be the answer. */
  private isListening: boolean;

  constructor(context: PortContext, phy: Phy, settings: CsmaCaSettings) {
    super(context, phy, settings);
    this.slots = Count.None;
    this.isCounting = false;
    this.countFrom = 0;
    this.countdown = this.platform.timer(() => this.countEnded());
    this.skippedBackoff = false;
    this.isListening = false;
  }

  override carrierChanged(present: boolean): void {
    super.carrierChanged(present);
    if (present) return this.freeze();
    // The frame is handed over after this call, and stops the timer if it is the answer.
    if (this.isListening) this.timer.start(0);
    this.isListening = false;
    this.resume();
  }

  protected contend(): void {
    this.state = Contention.Deferring;
    if (this.slots === Count.None) {
      const isBusy = this.carrier || this.answering || this.platform.now() < this.nav;
      this.slots = isBusy ? this.drawBackoff() : 0;
      this.skippedBackoff = !isBusy;
    }
    this.resume();
  }

  protected override backOff(): void {
    this.slots = this.drawBackoff();
    this.contend();
  }

  protected override window(): number {
    const settings = this.settings;
    return Math.min((settings.cwMin + 1) * (1 << Math.min(this.attempt, Count.MostDoublings)), settings.cwMax + 1);
  }

  protected override finish(isDelivered: boolean): void {
    this.attempt = 0;
    this.slots = this.drawBackoff();
    this.resume();
    super.finish(isDelivered);
  }

  protected override expired(): void {
    this.isListening = this.carrier && this.state !== Contention.Cleared;
    if (!this.isListening) super.expired();
  }

  protected override transmit(frame: Frame): void {
    this.freeze();
    super.transmit(frame);
  }

  protected override sent(isData: boolean): void {
    super.sent(isData);
    this.resume();
  }

  protected navAfterRts(size: number): number {
    return this.settings.answerTime + this.navAfterCts(size);
  }

  protected override setNav(time: number): void {
    super.setNav(time);
    this.freeze();
    this.resume();
  }

  protected override restart(up: boolean): void {
    this.countdown.stop();
    this.slots = Count.None;
    this.isCounting = this.isListening = this.skippedBackoff = false;
    super.restart(up);
  }

  private resume(): void {
    if (this.slots === Count.None || this.isCounting || this.carrier || this.sending) return;
    const now = this.platform.now();
    this.isCounting = true;
    this.countFrom = Math.max(now, Math.max(this.idleSince, this.nav) + this.settings.difs);
    this.countdown.start(this.countFrom - now + this.slots * this.settings.slot);
  }

  private freeze(): void {
    if (!this.isCounting) return;
    const slot = this.settings.slot;
    const passed = Math.floor((this.platform.now() + Math.floor(slot / Count.SensingShare) - this.countFrom) / slot);
    if (passed >= this.slots && this.carrier) return;
    this.countdown.stop();
    this.isCounting = false;
    if (this.skippedBackoff) this.slots = this.drawBackoff();
    else if (passed > 0) this.slots = Math.max(0, this.slots - passed);
    this.skippedBackoff = false;
  }

  private countEnded(): void {
    this.isCounting = this.skippedBackoff = false;
    this.slots = Count.None;
    if (this.state === Contention.Deferring) this.startExchange();
  }
}
