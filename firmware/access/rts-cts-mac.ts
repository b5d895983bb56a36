import type { Phy } from '../core/contracts.js';
import { AccessStep, TraceEvent } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import {
  Control,
  announcedSize,
  controlKind,
  controlTo,
  setAnnouncedSize,
  setControlKind,
  setControlTo,
} from '../wire/control.js';
import { copyDestination, sourceHi, sourceLo } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Contention, RandomAccessMac, type RandomAccessSettings } from './random-access-mac.js';

export interface RtsCtsSettings extends RandomAccessSettings {
  /** An RTS goes before a frame of more bytes than this, its trailer included. */
  readonly rts: number;
  /** From the end of a frame to the end of the CTS or ACK that answers it. */
  readonly answerTime: number;
}

/** What MACA and 802.11 share: RTS and CTS, which tell the neighbours of both ends how long to keep quiet. */
export abstract class RtsCtsMac<Settings extends RtsCtsSettings> extends RandomAccessMac<Settings> {
  /** The network allocation vector: until when others have reserved the medium. */
  protected nav: number;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    super(context, phy, settings);
    this.nav = 0;
  }

  /** How long to keep quiet after another station's RTS for a frame of this size. */
  protected abstract navAfterRts(size: number): number;

  /** From the end of a CTS to the end of the exchange. */
  protected navAfterCts(size: number): number {
    const settings = this.settings;
    return settings.sifs + this.airtime(size) + (settings.ack ? settings.answerTime : 0);
  }

  /** The medium is this station's: it sends the RTS, or a frame that needs none. */
  protected startExchange(): void {
    const frame = this.frame;
    if (this.answering || frame.size <= this.settings.rts || !this.expectsAck) return this.transmitData();
    setControlKind(this.control, Control.Rts);
    copyDestination(this.control, frame);
    setControlTo(this.control, this.settings.via);
    setAnnouncedSize(this.control, frame.size);
    this.state = Contention.Sending;
    this.transmitControl(this.control);
  }

  protected override sent(isData: boolean): void {
    if (isData || this.answering) super.sent(isData);
    else this.wait(Contention.AwaitingCts, this.settings.timeout);
  }

  protected override expired(): void {
    if (this.state === Contention.Cleared) this.transmitData();
    else super.expired();
  }

  protected override receiveControl(frame: Frame): void {
    const kind = controlKind(frame);
    const size = announcedSize(frame);
    if (kind === Control.Rts) {
      if (!this.answersFor(frame, controlTo(frame))) this.setNav(this.navAfterRts(size));
      else if (this.platform.now() >= this.nav) this.sendCts(frame, size);
    } else if (kind !== Control.Cts) super.receiveControl(frame);
    else if (!this.answersFor(frame, 0)) this.setNav(this.navAfterCts(size));
    else if (this.state === Contention.AwaitingCts) this.wait(Contention.Cleared, this.settings.sifs);
  }

  protected override overheard(): void {
    this.setNav(this.settings.answerTime);
  }

  protected sendCts(rts: Frame, size: number): void {
    if (!this.answer(Control.Cts, sourceHi(rts), sourceLo(rts))) return;
    setAnnouncedSize(this.control, size);
  }

  protected setNav(time: number): void {
    const end = this.platform.now() + time;
    if (end <= this.nav) return;
    this.nav = end;
    this.runtime.trace(TraceEvent.Access, this.number, AccessStep.Nav, time);
  }
}
