import type { Phy, PhyClient, Platform, Port, PortClient, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { Note } from '../core/observer.js';
import { Wants, type PortContext, type Runtime } from '../core/runtime.js';
import { Trailer } from '../wire/control.js';
import { Eth, EthHalf, macHead, macTail } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';

export interface StationSettings {
  readonly preamble: number;
  /** What 1,000 bytes take. */
  readonly kilobyte: number;
  /** The least silence between two frames. */
  readonly gap: number;
}

/**
 * What every protocol but CSMA/CD starts from: it holds one frame, knows whether the medium is busy, and counts.
 * A subclass decides when to `transmit`, and ends each frame with `release` or `giveUp`.
 */
export abstract class Station<Settings extends StationSettings> implements Port, PhyClient {
  protected holding: boolean;
  protected carrier: boolean;
  /** What is on its way out. */
  protected sending: Frame | null;
  /** When the last signal ended, this station's own included. */
  protected quietAt: number;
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
  protected readonly macHead: number;
  protected readonly macTail: number;
  protected readonly promiscuous: boolean;
  protected readonly runtime: Runtime;
  protected readonly number: number;
  private up: boolean;
  readonly hasFcs: boolean;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    this.holding = false;
    this.carrier = false;
    this.sending = null;
    this.quietAt = 0;
    this.platform = context.runtime.platform;
    this.timer = this.platform.timer(() => this.expired());
    this.settings = settings;
    this.frame = new Frame(context.capacity + Trailer.Size);
    this.phy = phy;
    this.collided = false;
    this.attempt = 0;
    this.counted = false;
    this.macHead = macHead(context.mac, 0);
    this.macTail = macTail(context.mac, 0);
    this.promiscuous = context.wants === Wants.Everything;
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
    return !this.holding;
  }

  send(frame: Frame): boolean {
    if (this.holding) return false;
    this.frame.size = frame.size;
    this.platform.copy(this.frame, 0, frame, 0, frame.size);
    this.holding = true;
    this.counted = false;
    this.attempt = 0;
    this.offered();
    return true;
  }

  carrierChanged(present: boolean): void {
    this.carrier = present;
    if (!present) this.quietAt = this.platform.now();
  }

  collision(): void {
    if (!this.sending || this.collided) return;
    this.collided = true;
    this.runtime.collisions++;
    this.runtime.note(Note.Collision, this.number, 0, 0);
  }

  finished(): void {
    const frame = this.sending;
    if (!frame) return;
    this.sending = null;
    this.quietAt = this.platform.now();
    if (frame === this.frame && !this.counted) {
      this.counted = true;
      this.runtime.sent++;
    }
    this.sent(frame === this.frame);
  }

  receive(frame: Frame): void {
    // As a chip's filter does, this spares the node the CRC of every frame that is not its business.
    const isForOther = !(frame.bytes[0] & Eth.GroupBit) && !this.isOwn(frame);
    if (isForOther && !this.promiscuous) this.reject(Drop.NotForUs);
    else this.client.receive(frame);
  }

  linkChanged(up: boolean): void {
    if (up !== this.up) {
      this.up = up;
      this.abort();
      this.timer.stop();
      if (this.holding) this.reject(Drop.LinkDown);
      this.holding = false;
      this.restart(up);
    }
    this.client.linkChanged(up);
  }

  /** A frame has come to be sent. This runs inside `send`, so it must not end the frame. */
  protected abstract offered(): void;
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

  /** Cuts a transmission short. */
  protected abort(): void {
    if (this.sending) this.phy.stop();
    this.sending = null;
    this.quietAt = this.platform.now();
  }

  protected airtime(size: number): number {
    return this.settings.preamble + Math.ceil((size * this.settings.kilobyte) / 1000);
  }

  /** Done with the frame. The next may come during this call. */
  protected release(): void {
    this.holding = false;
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
    return frame.words[0] === this.macHead && frame.halves[EthHalf.DestinationTail] === this.macTail;
  }
}
