import { Alarm } from '../../engine/engine.js';
import type { Input, Processor } from '../../engine/processor.js';

/** Keeps the order of Espruino's idle loop: waiting input, then due timers, then input that arrived meanwhile. */
export class Delivery {
  private timersTurn = false;
  private readonly input: Input;
  private readonly behindTimers: Input;
  private readonly handled = new Alarm(() => this.behindTimers.raise());

  constructor(
    private readonly processor: Processor,
    private readonly isWaiting: () => boolean,
    /** Serves some of the input, and says whether more belongs to this turn. */
    private readonly serve: () => boolean,
  ) {
    this.input = processor.input(() => this.run());
    this.behindTimers = processor.input(() => {
      this.timersTurn = false;
      if (isWaiting()) this.run();
    }, true);
  }

  raise(): void {
    if (!this.timersTurn) this.input.raise();
  }

  private run(): void {
    const { processor } = this;
    if (this.serve()) this.input.raise();
    else if (processor.now() > processor.engine.now || this.isWaiting()) {
      this.timersTurn = true;
      processor.engine.at(this.handled, processor.now());
    }
  }
}
