import type { Phy } from '../core/contracts.js';
import type { PortContext } from '../core/runtime.js';
import type { Frame } from '../wire/frame.js';
import { Contention } from './random-access-mac.js';
import { RtsCtsMac, type RtsCtsSettings } from './rts-cts-mac.js';

const enum Window {
  Least = 8,
  Doublings = 7,
}

/**
 * Karn's MACA. It does not sense the carrier, which says nothing of what the receiver hears. An overheard RTS silences
 * a station only until the CTS, so one that hears no CTS is free to send; an overheard CTS silences it for the data.
 */
export class Maca extends RtsCtsMac<RtsCtsSettings> {
  /** The end of the frame that this station has invited with a CTS. */
  private invitedUntil: number;

  constructor(context: PortContext, phy: Phy, settings: RtsCtsSettings) {
    super(context, phy, settings);
    this.invitedUntil = 0;
  }

  protected override begin(): void {
    this.backOff();
  }

  protected contend(): void {
    const wait = Math.max(this.nav, this.invitedUntil) - this.platform.now();
    if (wait > 0) this.wait(Contention.Waiting, wait + this.drawBackoff() * this.settings.slot);
    else this.startExchange();
  }

  protected override window(): number {
    return Window.Least << Math.min(this.attempt, Window.Doublings);
  }

  protected navAfterRts(): number {
    return this.settings.timeout;
  }

  /** With no carrier sense, the silence must also cover the data's way here. */
  protected override navAfterCts(size: number): number {
    return super.navAfterCts(size) + this.settings.timeout - this.settings.answerTime;
  }

  protected override sendCts(rts: Frame, size: number): void {
    super.sendCts(rts, size);
    this.invitedUntil = this.platform.now() + this.settings.answerTime + this.navAfterCts(size);
  }
}
