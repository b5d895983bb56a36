import type { Phy } from '../core/contracts.js';
import type { PortContext } from '../core/runtime.js';
import { RandomAccessMac, Contention, type RandomAccessSettings } from './random-access-mac.js';

export const enum Persistence {
  Certain = 1000000,
}

export interface CsmaSettings extends RandomAccessSettings {
  /** The chance of sending into a silent medium, out of `Persistence.Certain`. 0 is non-persistent. */
  readonly persistence: number;
  /** The time from one look at the medium to the next. */
  readonly minislot: number;
}

/** Listen before sending. A frame that has begun is sent to its end, also through a collision. */
export class Csma extends RandomAccessMac<CsmaSettings> {
  constructor(context: PortContext, phy: Phy, settings: CsmaSettings) {
    super(context, phy, settings);
    this.idleSince = -settings.gap;
  }

  override carrierChanged(present: boolean): void {
    super.carrierChanged(present);
    if (!present && this.state === Contention.Deferring) this.wait(Contention.Waiting, this.settings.gap);
  }

  protected contend(): void {
    const settings = this.settings;
    const wait = this.idleSince + settings.gap - this.platform.now();
    if (this.carrier) this.foundBusy();
    else if (wait > 0) this.wait(Contention.Waiting, wait);
    else if (this.persists()) this.transmitData();
    else this.wait(Contention.Waiting, settings.minislot);
  }

  private persists(): boolean {
    const chance = this.settings.persistence;
    return chance === 0 || this.runtime.random.below(Persistence.Certain) < chance;
  }

  private foundBusy(): void {
    const settings = this.settings;
    if (settings.persistence > 0) this.state = Contention.Deferring;
    // Giving up takes time, or a sender with endless frames would drop them all in one instant.
    else if (++this.attempt === settings.attempts) this.wait(Contention.Failing, settings.minislot);
    else this.wait(Contention.Waiting, settings.minislot + this.drawBackoff() * settings.slot);
  }
}
