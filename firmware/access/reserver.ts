import type { Phy } from '../core/contracts.js';
import { AccessStep, Note } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import { Control, ControlHalf } from '../wire/control.js';
import { Eth, EthHalf } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Contender, Contention, type ContenderSettings } from './contender.js';

export interface ReserverSettings extends ContenderSettings {
  /** An RTS goes before a frame of more bytes than this, its trailer included. */
  readonly rts: number;
  /** From the end of a frame to the end of the CTS or ACK that answers it. */
  readonly answerTime: number;
}

/** What MACA and 802.11 share: RTS and CTS, which tell the neighbours of both ends how long to keep quiet. */
export abstract class Reserver<Settings extends ReserverSettings> extends Contender<Settings> {
  /** The network allocation vector: until when others have reserved the medium. */
  protected nav: number;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    super(context, phy, settings);
    this.nav = 0;
  }

  /** How long to keep quiet after another station's RTS for a frame of this size. */
  protected abstract afterRts(size: number): number;

  /** From the end of a CTS to the end of the exchange. */
  protected afterCts(size: number): number {
    const settings = this.settings;
    return settings.sifs + this.airtime(size) + (settings.ack ? settings.answerTime : 0);
  }

  /** The medium is this station's: it sends the RTS, or a frame that needs none. */
  protected open(): void {
    const frame = this.frame;
    if (this.answering || frame.size <= this.settings.rts || !this.isAnswered) return this.launch();
    this.compose(Control.Rts, frame.words[0], frame.halves[EthHalf.DestinationTail]);
    this.control.halves[ControlHalf.To] = this.settings.via;
    this.control.halves[ControlHalf.Size] = frame.size;
    this.state = Contention.Sending;
    this.transmitControl();
  }

  protected override sent(isData: boolean): void {
    if (isData || this.answering) super.sent(isData);
    else this.wait(Contention.AwaitingCts, this.settings.timeout);
  }

  protected override expired(): void {
    if (this.state === Contention.Cleared) this.launch();
    else super.expired();
  }

  protected override receiveControl(frame: Frame): void {
    const kind = frame.halves[ControlHalf.Kind];
    const size = frame.halves[ControlHalf.Size];
    if (kind === Control.Rts) {
      if (!this.answersFor(frame, frame.halves[ControlHalf.To])) this.reserve(this.afterRts(size));
      else if (this.platform.now() >= this.nav) this.grant(frame, size);
    } else if (kind !== Control.Cts) super.receiveControl(frame);
    else if (!this.answersFor(frame, 0)) this.reserve(this.afterCts(size));
    else if (this.state === Contention.AwaitingCts) this.wait(Contention.Cleared, this.settings.sifs);
  }

  protected override overheard(): void {
    this.reserve(this.settings.answerTime);
  }

  protected grant(rts: Frame, size: number): void {
    if (!this.answer(Control.Cts, rts.view.getInt32(Eth.Source, true), rts.halves[EthHalf.SourceTail])) return;
    this.control.halves[ControlHalf.Size] = size;
  }

  protected reserve(time: number): void {
    const end = this.platform.now() + time;
    if (end <= this.nav) return;
    this.nav = end;
    this.runtime.note(Note.Access, this.number, AccessStep.Nav, time);
  }
}
