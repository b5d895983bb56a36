import type { Phy } from '../core/contracts.js';
import { AccessStep } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import { Control } from '../wire/control.js';
import { Seated, Turn, type SeatedSettings } from './seated.js';

/**
 * Token passing on a bus. Whoever has the token sends, passes it to the next seat, and listens for that one to start.
 *
 * - A token that is not taken is sent once more, and then to the seat after: a station has left.
 * - In each turn it is first offered to one of the seats passed over, so that a station can join or come back.
 * - If it is lost with its holder, the medium falls silent and the lowest seat makes a new one.
 * - A holder that hears another station drops its token, for there must be two.
 */
export class TokenBus extends Seated<SeatedSettings> {
  private successor: number;
  /** Where the token went last. */
  private target: number;
  /** The empty seat that was offered it last. */
  private invited: number;
  private isRepeat: boolean;

  constructor(context: PortContext, phy: Phy, settings: SeatedSettings) {
    super(context, phy, settings);
    this.successor = this.after(this.seat);
    this.target = this.seat;
    this.invited = this.seat;
    this.isRepeat = false;
  }

  override carrierChanged(present: boolean): void {
    super.carrierChanged(present);
    if (!present || this.sending || this.state === Turn.Listening) return;
    if (this.state !== Turn.Waiting) return this.stepBack();
    this.successor = this.target;
    this.resign();
  }

  protected heard(kind: Control, _from: number, to: number): void {
    if (kind === Control.Token && to === this.seat) this.serveAfter(this.settings.gap);
  }

  protected lead(): void {
    this.serveAfter(0);
  }

  protected turnOver(): void {
    const next = this.after(this.invited);
    this.invited = this.isPassedOver(next) ? next : this.after(this.seat);
    this.isRepeat = false;
    this.pass(this.invited);
  }

  protected called(): void {
    if (this.carrier) this.resign();
    else this.awaitAnswer();
  }

  protected waited(): void {
    if (this.target === this.successor) {
      if (this.isRepeat || this.isUnheardOf()) this.skip();
      else this.isRepeat = true;
    }
    if (this.successor === this.seat) this.serveAfter(0);
    else this.pass(this.successor);
  }

  protected override moved(): void {
    this.successor = this.after(this.seat);
  }

  /** Where stations find their own seats most are empty, and deserve no second try. */
  private isUnheardOf(): boolean {
    return this.settings.seat < 0 && !this.taken[this.successor];
  }

  private skip(): void {
    this.note(AccessStep.Skip, this.successor);
    this.taken[this.successor] = 0;
    this.successor = this.after(this.successor);
    this.isRepeat = false;
  }

  /** Whether a seat lies between this one and its successor. */
  private isPassedOver(seat: number): boolean {
    const seats = this.settings.seats;
    const start = seats - 1 - this.seat;
    return (seat + start) % seats < (this.successor + start) % seats;
  }

  private pass(seat: number): void {
    this.target = seat;
    this.callAfter(0, Control.Token, seat);
  }
}
