import { SECOND, formatTime } from '../../util/units.js';
import type { Run } from '../network/run.js';
import type { World } from '../network/world.js';

const MILLISECOND = 1e6;
/** The longest sleep, so that progress and a live capture keep moving. */
const LONGEST_SLEEP_MS = 100;
/** The longest stretch of work between two looks at the sockets and signals. */
const LONGEST_WORK = 10 * MILLISECOND;
/** A machine that is merely busy falls behind by less. */
const NOTABLE_LAG = SECOND;

/** Keeps virtual time level with the wall clock. No event happens early; one may happen a millisecond or so late. */
export class Pacer {
  private readonly origin = process.hrtime.bigint();
  private isOver = false;
  private worstLag = 0;
  private wake: () => void = () => undefined;

  constructor(
    private readonly world: World,
    private readonly run: Run,
  ) {}

  /** Runs until the scenario ends or `stop` is called. `onPause` comes after each stretch of work. */
  async keepPace(onPause: () => void): Promise<void> {
    while (this.catchUp()) {
      onPause();
      await this.sleep();
    }
    if (this.worstLag < NOTABLE_LAG) return;
    const lag = formatTime(MILLISECOND * Math.round(this.worstLag / MILLISECOND));
    this.world.warnings.add(`the run fell up to ${lag} behind the clock, so real programs saw it late`);
  }

  /** Lets something from outside happen at the present time. */
  admit(input: () => void): void {
    if (this.catchUp()) input();
    this.wake();
  }

  stop(): void {
    this.catchUp();
    this.isOver = true;
    this.wake();
  }

  private now(): number {
    return Number(process.hrtime.bigint() - this.origin);
  }

  /** Says whether the run goes on. */
  private catchUp(): boolean {
    const { engine } = this.world;
    const target = this.now();
    while (!this.isOver) {
      this.isOver = !this.run.advance(target);
      if (engine.nextTime() > target || this.now() - target > LONGEST_WORK) break;
    }
    if (!this.isOver) this.worstLag = Math.max(this.worstLag, target - engine.nextTime());
    return !this.isOver;
  }

  private sleep(): Promise<void> {
    const { engine, spec } = this.world;
    const wait = (Math.min(engine.nextTime(), spec.duration ?? Infinity) - this.now()) / MILLISECOND;
    return new Promise((resolve) => {
      const timer = wait > 0 ? setTimeout(resolve, Math.min(Math.ceil(wait), LONGEST_SLEEP_MS)) : undefined;
      if (!timer) setImmediate(resolve);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
