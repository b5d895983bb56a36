import type { Phy } from '../core/contracts.js';
import { AccessStep } from '../core/observer.js';
import type { PortContext } from '../core/runtime.js';
import { Control } from '../wire/control.js';
import { Seated, Turn, type SeatedSettings } from './seated.js';

/**
 * One station, the master, polls each seat in turn. That one sends its frames straight to their addressees, and ends
 * with Done. Of the seats that did not answer, one is polled in each round. If the polls stop, the lowest seat takes
 * over, and a master that hears another's poll becomes an ordinary station.
 */
export class Polling extends Seated<SeatedSettings> {
  private isMaster: boolean;
  /** Whose turn it is. */
  private current: number;
  private hasAnswered: boolean;
  /** The empty seat that gets this round's poll. */
  private invited: number;

  constructor(context: PortContext, phy: Phy, settings: SeatedSettings) {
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

  protected heard(kind: Control, from: number, to: number): void {
    if (kind === Control.Poll) {
      if (this.state !== Turn.Listening) this.stepBack();
      this.current = from;
      if (to === this.seat) this.serveAfter(this.settings.gap);
    } else if (kind === Control.Done && this.state === Turn.Waiting) this.advance(this.settings.gap);
  }

  protected lead(): void {
    this.isMaster = true;
    this.current = this.seat;
    this.taken.fill(1);
    this.serveAfter(0);
  }

  protected turnOver(): void {
    if (!this.isMaster) return this.callAfter(0, Control.Done, this.current);
    this.taken[this.seat] = 1;
    const next = this.taken.indexOf(0, this.invited + 1);
    this.invited = next < 0 ? this.taken.indexOf(0) : next;
    this.advance(0);
  }

  protected called(): void {
    this.hasAnswered = false;
    if (!this.isMaster) this.resign();
    else if (this.carrier) this.state = Turn.Waiting;
    else this.awaitAnswer();
  }

  protected waited(): void {
    if (!this.hasAnswered && this.taken[this.current]) {
      this.taken[this.current] = 0;
      this.note(AccessStep.Skip, this.current);
    }
    this.advance(0);
  }

  protected override resign(): void {
    this.isMaster = false;
    super.resign();
  }

  private advance(delay: number): void {
    let seat = this.after(this.current);
    while (!this.taken[seat] && seat !== this.invited && seat !== this.seat) seat = this.after(seat);
    this.current = seat;
    if (seat === this.seat) this.serveAfter(delay);
    else this.callAfter(delay, Control.Poll, seat);
  }
}
