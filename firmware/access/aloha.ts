import type { Phy } from '../core/contracts.js';
import type { PortContext } from '../core/runtime.js';
import { isControl } from '../wire/control.js';
import type { Frame } from '../wire/frame.js';
import { RandomAccessMac, Contention, type RandomAccessSettings } from './random-access-mac.js';

/** Pure ALOHA: send at once, whatever the medium carries, and after a failure wait for a random time. */
export class Aloha extends RandomAccessMac<RandomAccessSettings> {
  /** The end of the gap after its own latest frame or exchange. */
  private readyAt: number;

  constructor(context: PortContext, phy: Phy, settings: RandomAccessSettings) {
    super(context, phy, settings);
    this.readyAt = 0;
  }

  protected contend(): void {
    const wait = this.readyAt - this.platform.now();
    if (wait > 0) this.wait(Contention.Waiting, wait);
    else this.transmitData();
  }

  protected override sent(isData: boolean): void {
    this.readyAt = this.idleSince + this.settings.gap;
    super.sent(isData);
  }

  protected override finish(isDelivered: boolean): void {
    this.readyAt = this.platform.now() + this.settings.gap;
    super.finish(isDelivered);
  }
}

export interface SlottedAlohaSettings extends RandomAccessSettings {
  /** How far from the start of a slot a frame may seem to begin, before this station moves its slots to match. */
  readonly tolerance: number;
}

/**
 * Slotted ALOHA: the same, but only at the start of a slot. Slots count from start-up. A station that starts later, or
 * whose clock drifts, falls into step with the frames that it hears.
 */
export class SlottedAloha extends RandomAccessMac<SlottedAlohaSettings> {
  /** When some slot began. */
  private origin: number;
  /** The timer ends at the start of a slot. */
  private isDue: boolean;

  constructor(context: PortContext, phy: Phy, settings: SlottedAlohaSettings) {
    super(context, phy, settings);
    this.origin = 0;
    this.isDue = false;
  }

  override receive(frame: Frame): void {
    const settings = this.settings;
    const start = this.idleSince - this.airtime(frame.size);
    const offset = Math.abs(start - this.origin) % settings.slot;
    const isOutOfStep = offset > settings.tolerance && offset < settings.slot - settings.tolerance;
    if (isOutOfStep && !isControl(frame) && this.isUndamaged(frame)) {
      this.origin = start;
      if (this.isDue) this.contend();
    }
    super.receive(frame);
  }

  protected contend(): void {
    const slot = this.settings.slot;
    this.isDue = true;
    this.wait(Contention.Waiting, (slot - ((this.platform.now() - this.origin) % slot)) % slot);
  }

  protected override expired(): void {
    if (!this.isDue) return super.expired();
    this.isDue = false;
    this.transmitData();
  }

  protected override restart(up: boolean): void {
    this.isDue = false;
    super.restart(up);
  }
}
