import type { Phy, PhyClient, Platform, Port, PortClient, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import { RxFilter, type PortContext, type Runtime } from '../core/runtime.js';
import { Trailer } from '../wire/control.js';
import { Eth, isTo, isToGroup, macHi, macLo } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';

export interface MacSettings {
  readonly preamble: number;
  /** What 1,000 bytes take. */
  readonly nsPerKilobyte: number;
  /** The least silence between two frames. */
  readonly gap: number;
}

/**
 * What every protocol but CSMA/CD starts from: it holds one frame, knows whether the medium is busy, and counts.
 * A subclass decides when to `transmit`, and ends each frame with `release` or `giveUp`.
 */
export abstract class MacBase<Settings extends MacSettings> implements Port, PhyClient {
  protected hasFrame: boolean;
  protected carrier: boolean;
  /** What is on its way out. */
  protected sending: Frame | null;
  /** When the last signal ended, this station's own included. */
  protected idleSince: number;
  protected readonly platform: Platform;
  protected readonly timer: Timer;
  protected readonly settings: Settings;
  protected readonly frame: Frame;
  protected readonly phy: Phy;
  protected client!: PortClient;
  /** Another signal met the latest transmission. A radio never learns this. */
  protected collided: boolean;
  /** Tries of the frame that have failed. */
  protected attempt: number;
  /** The frame is in `sent`, where a repeat does not count. */
  protected counted: boolean;
  protected readonly macHi: number;
  protected readonly macLo: number;
  protected readonly promiscuous: boolean;
  protected readonly runtime: Runtime;
  protected readonly number: number;
  private up: boolean;
  readonly hasFcs: boolean;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    this.hasFrame = false;
    this.carrier = false;
    this.sending = null;
    this.idleSince = 0;
    this.platform = context.runtime.platform;
    this.timer = this.platform.timer(() => this.expired());
    this.settings = settings;
    this.frame = new Frame(context.capacity + Trailer.Size);
    this.phy = phy;
    this.collided = false;
    this.attempt = 0;
    this.counted = false;
    this.macHi = macHi(context.mac, 0);
    this.macLo = macLo(context.mac, 0);
    this.promiscuous = context.rxFilter === RxFilter.Everything;
    this.runtime = context.runtime;
    this.number = context.number;
    this.up = true;
    this.hasFcs = true;
  }

  attach(client: PortClient): void {
    this.client = client;
    this.phy.attach(this);
    this.restart(true);
  }

  idle(): boolean {
    return !this.hasFrame;
  }

  send(frame: Frame): boolean {
    if (this.hasFrame) return false;
    this.frame.size = frame.size;
    this.platform.copy(this.frame, 0, frame, 0, frame.size);
    this.hasFrame = true;
    this.counted = false;
    this.attempt = 0;
    this.frameQueued();
    return true;
  }

  carrierChanged(present: boolean): void {
    this.carrier = present;
    if (!present) this.idleSince = this.platform.now();
  }

  collision(): void {
    if (!this.sending || this.collided) return;
    this.collided = true;
    this.runtime.collisions++;
    this.runtime.trace(TraceEvent.Collision, this.number, 0, 0);
  }

  finished(): void {
    const frame = this.sending;
    if (!frame) return;
    this.sending = null;
    this.idleSince = this.platform.now();
    if (frame === this.frame && !this.counted) {
      this.counted = true;
      this.runtime.sent++;
    }
    this.sent(frame === this.frame);
  }

  receive(frame: Frame): void {
    // As a chip's filter does, this spares the node the CRC of every frame that is not its business.
    const isForOther = !isToGroup(frame) && !this.isOwn(frame);
    if (isForOther && !this.promiscuous) this.reject(Drop.NotForUs);
    else this.client.receive(frame);
  }

  linkChanged(up: boolean): void {
    if (up !== this.up) {
      this.up = up;
      this.abort();
      this.timer.stop();
      if (this.hasFrame) this.reject(Drop.LinkDown);
      this.hasFrame = false;
      this.restart(up);
    }
    this.client.linkChanged(up);
  }

  /** A frame has come to be sent. This runs inside `send`, so it must not end the frame. */
  protected abstract frameQueued(): void;
  protected abstract expired(): void;
  /** The last bit has left, of the frame that is held or of a control frame. */
  protected abstract sent(isData: boolean): void;
  /** At start-up, and when the link has gone or come back. Nothing is held or being sent, and the timer is stopped. */
  protected abstract restart(up: boolean): void;

  protected transmit(frame: Frame): void {
    this.sending = frame;
    this.collided = false;
    this.phy.start(frame);
  }

  /** Adds the FCS, which a data frame has already. */
  protected transmitControl(control: Frame): void {
    this.platform.writeFcs(control);
    this.transmit(control);
  }

  protected isUndamaged(frame: Frame): boolean {
    return frame.size >= Eth.MinSize && this.platform.hasGoodFcs(frame);
  }

  /** Cuts a transmission short. */
  protected abort(): void {
    if (this.sending) this.phy.stop();
    this.sending = null;
    this.idleSince = this.platform.now();
  }

  protected airtime(size: number): number {
    return this.settings.preamble + Math.ceil((size * this.settings.nsPerKilobyte) / 1000);
  }

  /** Done with the frame. The next may come during this call. */
  protected release(): void {
    this.hasFrame = false;
    this.client.ready();
  }

  protected giveUp(reason: Drop): void {
    this.reject(reason);
    this.release();
  }

  protected reject(reason: Drop): void {
    this.runtime.drop(reason, this.number);
  }

  protected isOwn(frame: Frame): boolean {
    return isTo(frame, this.macHi, this.macLo);
  }
}
