import type { Phy } from '../core/contracts.js';
import { AccessStep } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import { Control } from '../wire/control.js';
import { ControlledAccessMac, Turn, type ControlledAccessSettings } from './controlled-access-mac.js';

/**
 * One station, the master, polls each seat in turn. That one sends its frames straight to their addressees, and ends
 * with Done. Of the seats that did not answer, one is polled in each round. If the polls stop, the lowest seat takes
 * over, and a master that hears another's poll becomes an ordinary station.
 */
export class Polling extends ControlledAccessMac<ControlledAccessSettings> {
  private isMaster: boolean;
  /** Whose turn it is. */
  private current: number;
  private hasAnswered: boolean;
  /** The empty seat that gets this round's poll. */
  private invited: number;

  constructor(context: PortContext, phy: Phy, settings: ControlledAccessSettings) {
    super(context, phy, settings);
    this.isMaster = false;
    this.current = 0;
    this.hasAnswered = false;
    this.invited = 0;
  }

  override carrierChanged(present: boolean): void {
    super.carrierChanged(present);
    if (this.state !== Turn.Waiting) return;
    this.hasAnswered = true;
    if (present) this.timer.stop();
    else this.awaitAnswer();
  }

  protected controlReceived(kind: Control, from: number, to: number): void {
    if (kind === Control.Poll) {
      if (this.state !== Turn.Listening) this.yieldTurn();
      this.current = from;
      if (to === this.seat) this.serveAfter(this.settings.gap);
    } else if (kind === Control.Done && this.state === Turn.Waiting) this.advance(this.settings.gap);
  }

  protected claimLead(): void {
    this.isMaster = true;
    this.current = this.seat;
    this.taken.fill(1);
    this.serveAfter(0);
  }

  protected endTurn(): void {
    if (!this.isMaster) return this.sendControlAfter(0, Control.Done, this.current);
    this.taken[this.seat] = 1;
    const next = this.taken.indexOf(0, this.invited + 1);
    this.invited = next < 0 ? this.taken.indexOf(0) : next;
    this.advance(0);
  }

  protected controlSent(): void {
    this.hasAnswered = false;
    if (!this.isMaster) this.resign();
    else if (this.carrier) this.state = Turn.Waiting;
    else this.awaitAnswer();
  }

  protected responseTimedOut(): void {
    if (!this.hasAnswered && this.taken[this.current]) {
      this.taken[this.current] = 0;
      this.traceStep(AccessStep.Skip, this.current);
    }
    this.advance(0);
  }

  protected override resign(): void {
    this.isMaster = false;
    super.resign();
  }

  private advance(delay: number): void {
    let seat = this.nextSeat(this.current);
    while (!this.taken[seat] && seat !== this.invited && seat !== this.seat) seat = this.nextSeat(seat);
    this.current = seat;
    if (seat === this.seat) this.serveAfter(delay);
    else this.sendControlAfter(delay, Control.Poll, seat);
  }
}
