import type { Phy, PhyClient } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { PortContext } from '../core/runtime.js';
import { MacBase, type MacSettings } from './mac-base.js';

/** A medium with a clock that all its stations share, as a telephone trunk has. */
export interface ClockedPhy extends Phy {
  /** Asks for one `tick`, when that clock is next `offset` into a `period`. That may be at once. */
  requestTick(period: number, offset: number): void;
}

export interface ClockedClient extends PhyClient {
  tick(): void;
}

export interface TdmaSettings extends MacSettings {
  readonly seat: number;
  readonly seats: number;
  readonly slot: number;
  /** The part of a slot that frames and their gaps may fill. The rest lets them reach the furthest station. */
  readonly room: number;
}

/** Time division. A station sends from the start of its own slot, as many frames as fit, and leaves the others alone. */
export class Tdma extends MacBase<TdmaSettings> implements ClockedClient {
  /** How much of this round's slot its frames have taken. */
  private used: number;
  private readonly clock: ClockedPhy;

  constructor(context: PortContext, phy: ClockedPhy, settings: TdmaSettings) {
    super(context, phy, settings);
    this.used = 0;
    this.clock = phy;
  }

  tick(): void {
    if (!this.hasFrame || !this.fits()) return;
    this.used += this.cost();
    this.transmit(this.frame);
  }

  protected frameQueued(): void {
    const settings = this.settings;
    if (!this.fits()) this.used = 0;
    if (this.fits()) this.clock.requestTick(settings.seats * settings.slot, settings.seat * settings.slot + this.used);
    // Dropping takes time, or an endless supply of such frames would go in one instant.
    else this.timer.start(settings.slot);
  }

  protected expired(): void {
    this.giveUp(Drop.Oversize);
  }

  protected sent(): void {
    this.release();
    if (!this.hasFrame) this.used = 0;
  }

  protected restart(): void {
    this.used = 0;
  }

  private cost(): number {
    return this.airtime(this.frame.size) + this.settings.gap;
  }

  private fits(): boolean {
    return this.used + this.cost() <= this.settings.room;
  }
}
