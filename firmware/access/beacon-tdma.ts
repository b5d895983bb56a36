import type { Phy } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { PortContext } from '../core/runtime.js';
import { Control, isControl } from '../wire/control.js';
import { Eth } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { ControlledAccessMac, Turn, type ControlledAccessSettings } from './controlled-access-mac.js';

/** Here `hold` is a time: the part of a share that frames and their gaps may fill. */
export interface BeaconTdmaSettings extends ControlledAccessSettings {
  /** The length of one seat's slot, by the leader's clock. */
  readonly share: number;
  /** The silence at the start of a share, for boards that hear the beacon late. */
  readonly guard: number;
}

/**
 * TDMA where there is no common clock. The leader opens each round with a beacon. The others divide the time between
 * two beacons, as their own clocks measure it, among the seats: a clock that is 10 % off still finds its slot.
 */
export class BeaconTdma extends ControlledAccessMac<BeaconTdmaSettings> {
  private isLeader: boolean;
  /** When the latest beacon ended, and whose it was. */
  private beaconAt: number;
  private leader: number;
  /** A share by this station's clock; 0 until it has heard two beacons in a row. */
  private share: number;

  constructor(context: PortContext, phy: Phy, settings: BeaconTdmaSettings) {
    super(context, phy, settings);
    this.isLeader = false;
    this.beaconAt = 0;
    this.leader = -1;
    this.share = 0;
  }

  override receive(frame: Frame): void {
    if (this.share > 0 && !isControl(frame)) {
      const seat = Math.floor((this.idleSince - this.beaconAt) / this.share);
      if (seat < this.settings.seats) this.taken[seat] = 1;
    }
    super.receive(frame);
  }

  protected controlReceived(kind: Control, from: number): void {
    if (kind !== Control.Beacon) return;
    if (this.state !== Turn.Listening) this.yieldTurn();
    const settings = this.settings;
    const share = Math.floor((this.idleSince - this.beaconAt - this.airtime(Eth.MinSize)) / settings.seats);
    // A longer time spans a beacon that was lost.
    if (from !== this.leader) this.share = 0;
    else if (3 * Math.abs(share - settings.share) < settings.share) this.share = share;
    this.leader = from;
    this.beginRound();
  }

  protected claimLead(): void {
    this.isLeader = true;
    this.leader = -1;
    this.share = this.settings.share;
    this.sendControlAfter(0, Control.Beacon, 0);
  }

  protected controlSent(): void {
    this.beginRound();
  }

  /** Its slot has come. */
  protected responseTimedOut(): void {
    if (this.hasFrame && this.cost(this.frame.size) > this.settings.hold) {
      this.endTurn();
      this.giveUp(Drop.Oversize);
    } else if (this.carrier) {
      this.endTurn();
      if (!this.isLeader) this.changeSeat();
    } else this.serveAfter(0);
  }

  protected endTurn(): void {
    if (!this.isLeader) return this.resign();
    this.sendControlAfter(this.until(this.settings.seats * this.share), Control.Beacon, 0);
  }

  protected override cost(size: number): number {
    return this.airtime(size) + this.settings.gap;
  }

  protected override resign(): void {
    this.isLeader = false;
    super.resign();
  }

  private beginRound(): void {
    this.beaconAt = this.idleSince;
    if (this.share > 0) this.enter(Turn.Waiting, this.until(this.seat * this.share + this.settings.guard));
  }

  /** The wait for a moment of this round. */
  private until(offset: number): number {
    return Math.max(0, this.beaconAt + offset - this.platform.now());
  }
}
