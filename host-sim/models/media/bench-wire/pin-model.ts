import type { BusPin, PinListener } from '../../../../firmware/drivers/manchester/bus-pin.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { BUS_COSTS } from '../../../scenario/bench-wire/costs.js';
import { Delivery } from './delivery.js';
import { HardwareModel, type Mount } from './hardware.js';

/** Bytes of the input queue for one edge, of either kind. */
const EDGE_BYTES = 6;
/** Pin changes that Espruino's timer can hold. */
const TIMER_TASKS = 15;
export const PREAMBLE_HALVES = 4;
/** Stands for a falling edge, which costs queue space and processor time but reaches no callback. */
const FALL = -1;

/** An open-drain output driven by `digitalPulse`, and an input read by `setWatch`. Both follow the board's clock. */
export class PinModel extends HardwareModel implements BusPin {
  private listener: PinListener | undefined;
  private half = 0;
  private lastStamp = 0;
  private hasOverflowed = false;
  /** The times of the changes of the last `play`. */
  private changes: number[] = [];
  /** Edges that still belong to this turn of the idle loop. */
  private turn = 0;
  /** The input queue: time stamps by the board's clock. */
  private readonly edges: number[] = [];
  private readonly delivery = new Delivery(
    this.mount.processor,
    () => this.edges.length > 0,
    () => this.deliver(),
  );

  constructor(
    mount: Mount,
    /** The board's clock speed relative to true time: 1.1 is 10 % fast. */
    private readonly clock: number,
  ) {
    super(mount);
  }

  attach(listener: PinListener, half: number): void {
    this.listener = listener;
    this.half = half / this.clock;
    this.mount.contact.onEdge = (high) => this.edge(high);
  }

  play(runs: Frame, count: number): void {
    const { processor, half } = this;
    processor.spendLoops(BUS_COSTS.play);
    const start = processor.now();
    // If earlier changes are still pending, Espruino starts the new pulses after the last of them.
    let time = Math.max(start, this.changes.at(-1) ?? 0);
    this.mount.onByteQueued?.(time, time + PREAMBLE_HALVES * half, 2 * half);
    this.changes = [];
    for (let run = 0; run < count; run++) {
      const end = time + runs.bytes[run] * half;
      if (run % 2 === 0) this.mount.contact.lows.add(Math.round(time), Math.round(end));
      this.changes.push(Math.round((time = end)));
    }
    if (!this.board.playsLongTrains) processor.spendLoops((count + 1) * BUS_COSTS.timedEdge);
    else if (count > TIMER_TASKS) processor.spendTime(this.changes[count - TIMER_TASKS - 1] - start);
  }

  overflowed(): boolean {
    this.processor.spendLoops(BUS_COSTS.spoiled);
    const { hasOverflowed } = this;
    this.hasOverflowed = false;
    return hasOverflowed;
  }

  idle(): boolean {
    return this.mount.contact.lows.empty && this.edges.every((edge) => edge === FALL);
  }

  private edge(high: boolean): void {
    const { processor, mount } = this;
    if ((this.edges.length + 1) * EDGE_BYTES >= this.board.inputQueue) {
      this.hasOverflowed = true;
      return;
    }
    const step = mount.board?.timeStep ?? 1;
    this.edges.push(high ? step * Math.floor((processor.engine.now * this.clock) / step) : FALL);
    // A falling edge only costs time, so it can be handled together with the next rising edge.
    if (high) this.delivery.raise();
  }

  private deliver(): boolean {
    const { processor, edges } = this;
    this.turn ||= edges.length;
    while (this.turn > 0) {
      const stamp = edges.shift()!;
      this.turn--;
      processor.spendLoops(stamp === FALL ? BUS_COSTS.fall : BUS_COSTS.rise);
      if (stamp === FALL) continue;
      const interval = stamp - this.lastStamp;
      this.lastStamp = stamp;
      this.listener?.rose(interval);
      break;
    }
    return this.turn > 0;
  }
}
