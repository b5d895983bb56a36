declare function setWatch(callback: (event: Edge) => void, pin: object, options: object): number;

export interface Edge {
  /** Seconds. */
  time: number;
}

const enum Watch {
  /** Milliseconds. */
  Period = 250,
}

/**
 * Notices a callback of the firmware that began and never ended, and has the node recover. A `catch` would not do:
 * when Espruino runs out of stack or memory it runs none, and removes the watch or the listener.
 */
export class Watchdog {
  /** Callbacks that have begun and not ended. Each takes 1 off at its end. */
  open: number;
  private isArmed: boolean;
  /** Filled at start-up. Each is told how many callbacks were cut short. */
  readonly recoveries: ((count: number) => void)[];
  private readonly check: () => void;

  constructor() {
    this.open = 0;
    this.isArmed = false;
    this.recoveries = [];
    this.check = () => {
      const count = this.open;
      this.isArmed = false;
      if (!count) return;
      this.enter();
      for (let i = 0; i < this.recoveries.length; i++) this.recoveries[i](count);
      this.open = 0;
    };
  }

  /** It is armed only by work, so an idle board sleeps. */
  enter(): void {
    this.open++;
    this.isArmed = this.isArmed || setTimeout(this.check, Watch.Period) > 0;
  }

  /** @allocates at start-up */
  watch(pin: object, edge: 'rising' | 'falling', onEdge: (event: Edge) => void): void {
    this.keepWatch(pin, edge, (event) => {
      this.enter();
      onEdge(event);
      this.open--;
    });
  }

  /** Sets a watch, and sets it again whenever Espruino has removed it. @allocates at start-up */
  keepWatch(pin: object, edge: 'rising' | 'falling', callback: (event: Edge) => void): void {
    let id = 0;
    /** @allocates a watch, unless the last one is still there */
    const install = (): void => {
      const known = (global['\xff'] as Hidden).watches[id];
      // A button's pin would otherwise be debounced for 25 ms.
      if (!known || known.pin !== pin) id = setWatch(callback, pin, { repeat: true, edge, debounce: 0 });
    };
    install();
    this.recoveries.push(install);
  }
}
