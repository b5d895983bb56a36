import type { Phy } from '../core/contracts.js';
import { AccessStep } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import { Control } from '../wire/control.js';
import { ControlledAccessMac, Turn, type ControlledAccessSettings } from './controlled-access-mac.js';

/**
 * Token passing on a bus. Whoever has the token sends, passes it to the next seat, and listens for that one to start.
 *
 * - A token that is not taken is sent once more, and then to the seat after: a station has left.
 * - In each turn it is first offered to one of the seats passed over, so that a station can join or come back.
 * - If it is lost with its holder, the medium falls silent and the lowest seat makes a new one.
 * - A holder that hears another station drops its token, for there must be two.
 */
export class TokenBus extends ControlledAccessMac<ControlledAccessSettings> {
  private successor: number;
  /** Where the token went last. */
  private target: number;
  /** The empty seat that was offered it last. */
  private invited: number;
  private isRepeat: boolean;

  constructor(context: PortContext, phy: Phy, settings: ControlledAccessSettings) {
    super(context, phy, settings);
    this.successor = this.nextSeat(this.seat);
    this.target = this.seat;
    this.invited = this.seat;
    this.isRepeat = false;
  }

  override carrierChanged(present: boolean): void {
    super.carrierChanged(present);
    if (!present || this.sending || this.state === Turn.Listening) return;
    if (this.state !== Turn.Waiting) return this.yieldTurn();
    this.successor = this.target;
    this.resign();
  }

  protected controlReceived(kind: Control, _from: number, to: number): void {
    if (kind === Control.Token && to === this.seat) this.serveAfter(this.settings.gap);
  }

  protected claimLead(): void {
    this.serveAfter(0);
  }

  protected endTurn(): void {
    const next = this.nextSeat(this.invited);
    this.invited = this.isPassedOver(next) ? next : this.nextSeat(this.seat);
    this.isRepeat = false;
    this.pass(this.invited);
  }

  protected controlSent(): void {
    if (this.carrier) this.resign();
    else this.awaitAnswer();
  }

  protected responseTimedOut(): void {
    if (this.target === this.successor) {
      if (this.isRepeat || this.isSuccessorUnknown()) this.skip();
      else this.isRepeat = true;
    }
    if (this.successor === this.seat) this.serveAfter(0);
    else this.pass(this.successor);
  }

  protected override seatChanged(): void {
    this.successor = this.nextSeat(this.seat);
  }

  /** Where stations find their own seats most are empty, and deserve no second try. */
  private isSuccessorUnknown(): boolean {
    return this.settings.seat < 0 && !this.taken[this.successor];
  }

  private skip(): void {
    this.traceStep(AccessStep.Skip, this.successor);
    this.taken[this.successor] = 0;
    this.successor = this.nextSeat(this.successor);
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
    this.sendControlAfter(0, Control.Token, seat);
  }
}
