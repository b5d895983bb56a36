import type { Phy } from '../core/contracts.js';
import type { PortContext } from '../core/runtime.js';
import { MacBase, type MacSettings } from './mac-base.js';

/** A medium that is divided into bands or codes. It sends on one and receives on all, also while it sends. */
export interface TunablePhy extends Phy {
  tune(channel: number): void;
}

export interface ChannelizedSettings extends MacSettings {
  readonly channel: number;
}

/** FDMA and CDMA. A station has a channel to itself, so it waits for nothing but the gap after its own last frame. */
export class ChannelizedMac extends MacBase<ChannelizedSettings> {
  private readyAt: number;

  constructor(context: PortContext, phy: TunablePhy, settings: ChannelizedSettings) {
    super(context, phy, settings);
    this.readyAt = 0;
    phy.tune(settings.channel);
  }

  protected frameQueued(): void {
    const wait = this.readyAt - this.platform.now();
    if (wait > 0) this.timer.start(wait);
    else this.transmit(this.frame);
  }

  protected expired(): void {
    this.transmit(this.frame);
  }

  protected sent(): void {
    this.readyAt = this.idleSince + this.settings.gap;
    this.release();
  }

  protected restart(): void {}
}
