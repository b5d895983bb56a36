/**
 * The order of events that fall in the same nanosecond; within a phase, first scheduled is first run.
 * So two signals that only touch do not overlap, and a station cannot sense a signal in the instant that it arrives.
 */
export const enum Phase {
  SignalEnd,
  Decision,
  SignalStart,
}

const PHASE_WEIGHT = 2 ** 50;

/** Something that happens at a time. It is made once and scheduled again and again. */
export class Alarm {
  /** Its place in the engine's heap, or -1. */
  position = -1;
  readonly weight: number;

  constructor(
    readonly ring: () => void,
    phase: Phase = Phase.Decision,
  ) {
    this.weight = phase * PHASE_WEIGHT;
  }

  get armed(): boolean {
    return this.position >= 0;
  }
}

/** Virtual time in whole nanoseconds, and a binary heap of what is due. */
export class Engine {
  now = 0;
  private count = 0;
  private scheduled = 0;
  /** The running alarm left the heap's root empty. The next one scheduled goes there, which saves a sift. */
  private rootVacant = false;
  private horizon = Infinity;
  private readonly alarms: Alarm[] = [];
  /** Time and tie-breaker of each position in turn. */
  private keys = new Float64Array(128);

  /** Arms the alarm, in place of any earlier time. A time in the past means now. */
  at(alarm: Alarm, time: number): void {
    if (alarm.position >= 0) this.cancel(alarm);
    const due = time > this.now ? time : this.now;
    const order = alarm.weight + this.scheduled++;
    if (this.rootVacant) {
      this.rootVacant = false;
      this.sink(0, alarm, due, order);
      return;
    }
    if (2 * this.count === this.keys.length) this.grow();
    this.rise(this.count++, alarm, due, order);
  }

  after(alarm: Alarm, delay: number): void {
    this.at(alarm, this.now + delay);
  }

  cancel(alarm: Alarm): void {
    if (alarm.position < 0) return;
    this.fillRoot();
    const position = alarm.position;
    alarm.position = -1;
    this.remove(position);
  }

  /** When the next alarm is due; Infinity if there is none. */
  nextTime(): number {
    this.fillRoot();
    return this.count > 0 ? this.keys[0] : Infinity;
  }

  /** Rings the next alarm, if one is due by `until`. */
  step(until: number): boolean {
    const time = this.nextTime();
    if (time > until || this.count === 0) return false;
    const alarm = this.alarms[0];
    this.now = time;
    this.horizon = until;
    this.rootVacant = true;
    alarm.position = -1;
    alarm.ring();
    return true;
  }

  /** Rings everything that is due by `until`, and leaves the clock there. */
  runUntil(until: number): void {
    while (this.step(until));
    this.now = Math.max(this.now, until);
  }

  /** Moves the clock forward for the running alarm if nothing else is due first. This is cheaper than rescheduling. */
  skipTo(time: number): boolean {
    if (time >= this.nextTime() || time > this.horizon) return false;
    this.now = time;
    return true;
  }

  private fillRoot(): void {
    if (!this.rootVacant) return;
    this.rootVacant = false;
    this.remove(0);
  }

  private remove(position: number): void {
    const last = --this.count;
    if (position === last) return;
    const { keys } = this;
    const time = keys[2 * last];
    const order = keys[2 * last + 1];
    if (time < keys[2 * position] || (time === keys[2 * position] && order < keys[2 * position + 1])) {
      this.rise(position, this.alarms[last], time, order);
    } else this.sink(position, this.alarms[last], time, order);
  }

  private rise(start: number, alarm: Alarm, time: number, order: number): void {
    const { keys } = this;
    let position = start;
    while (position > 0) {
      const parent = (position - 1) >> 1;
      const parentTime = keys[2 * parent];
      if (parentTime < time || (parentTime === time && keys[2 * parent + 1] < order)) break;
      this.place(position, this.alarms[parent], parentTime, keys[2 * parent + 1]);
      position = parent;
    }
    this.place(position, alarm, time, order);
  }

  private sink(start: number, alarm: Alarm, time: number, order: number): void {
    const { keys, count } = this;
    let position = start;
    for (let child = 2 * position + 1; child < count; child = 2 * position + 1) {
      let childTime = keys[2 * child];
      if (child + 1 < count) {
        const rightTime = keys[2 * child + 2];
        if (rightTime < childTime || (rightTime === childTime && keys[2 * child + 3] < keys[2 * child + 1])) {
          child++;
          childTime = rightTime;
        }
      }
      if (time < childTime || (time === childTime && order < keys[2 * child + 1])) break;
      this.place(position, this.alarms[child], childTime, keys[2 * child + 1]);
      position = child;
    }
    this.place(position, alarm, time, order);
  }

  private place(position: number, alarm: Alarm, time: number, order: number): void {
    this.alarms[position] = alarm;
    this.keys[2 * position] = time;
    this.keys[2 * position + 1] = order;
    alarm.position = position;
  }

  private grow(): void {
    const keys = new Float64Array(2 * this.keys.length);
    keys.set(this.keys);
    this.keys = keys;
  }
}
