import { Alarm, type Engine } from './engine.js';

/** One reason to run the firmware, such as a timer or a UART with data. Raising it while it waits has no effect. */
export class Input {
  waiting = false;

  constructor(
    private readonly processor: Processor,
    readonly run: () => void,
    /** Espruino serves timers only after the input that is pending. */
    readonly isTimer: boolean,
  ) {}

  raise(): void {
    this.processor.submit(this);
  }
}

/**
 * The one place where inputs enter a node, and where its interpreter's time is charged.
 *
 * A handler runs at once, without advancing the engine. Its cost moves the processor's own clock ahead instead.
 * Hardware acts on the handler's calls at that clock's time, and further inputs wait until the engine has caught up.
 */
export class Processor {
  /** Extra cost of each timer, on a node whose access protocol runs on the interpreter and not in hardware. */
  timerLoops = 0;
  private busyUntil = 0;
  protected spent = 0;
  private running = false;
  private halted = false;
  private readonly inputs: Input[] = [];
  private readonly timers: Input[] = [];
  private readonly resume = new Alarm(() => this.serve());

  constructor(
    readonly engine: Engine,
    /** Nanoseconds for one loop of the interpreter; 0 for an ideal processor. */
    readonly loopTime: number,
  ) {}

  /** The time as the firmware and the hardware that it is talking to experience it. */
  now(): number {
    return Math.max(this.engine.now, this.busyUntil);
  }

  spendLoops(loops: number): void {
    this.spendTime(Math.round(loops * this.loopTime));
  }

  /** For a call that blocks, and for a stall. */
  spendTime(time: number): void {
    if (time <= 0) return;
    this.busyUntil = this.now() + time;
    this.spent += time;
  }

  /** Total busy time, not counting work that lies beyond the engine's current time. */
  timeWorked(): number {
    return this.spent - (this.now() - this.engine.now);
  }

  input(run: () => void, isTimer = false): Input {
    return new Input(this, run, isTimer);
  }

  submit(input: Input): void {
    if (input.waiting || this.halted) return;
    if (this.running || this.resume.armed || this.busyUntil > this.engine.now) {
      input.waiting = true;
      (input.isTimer ? this.timers : this.inputs).push(input);
      if (!this.running && !this.resume.armed) this.engine.at(this.resume, this.busyUntil);
    } else this.execute(input);
  }

  /** Takes back an input that has not run yet. */
  withdraw(input: Input): void {
    if (!input.waiting) return;
    const queue = input.isTimer ? this.timers : this.inputs;
    queue.splice(queue.indexOf(input), 1);
    input.waiting = false;
  }

  /** Whether an input other than a timer waits. */
  hasInput(): boolean {
    return this.inputs.length > 0;
  }

  /** A frame has been written to a chip. */
  noteSending(): void {}

  /** The power is gone. A node that comes back gets a new processor. */
  halt(): void {
    this.halted = true;
    this.engine.cancel(this.resume);
    for (const input of [...this.inputs, ...this.timers]) this.withdraw(input);
  }

  private serve(): void {
    if (this.busyUntil > this.engine.now) {
      this.engine.at(this.resume, this.busyUntil);
      return;
    }
    const input = this.inputs.shift() ?? this.timers.shift();
    if (!input) return;
    input.waiting = false;
    this.execute(input);
  }

  /** Comes before each input. `idleTime` is how long the processor has had nothing to do. */
  protected wake(_input: Input, _idleTime: number): void {}

  private execute(input: Input): void {
    this.running = true;
    this.wake(input, this.engine.now - this.busyUntil);
    input.run();
    this.running = false;
    if (this.inputs.length + this.timers.length > 0) this.engine.at(this.resume, this.busyUntil);
  }
}
