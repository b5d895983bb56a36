import type { Frame } from '../../wire/frame.js';
import type { BenchHardware, BusSettings } from '../uart/uart.js';

/** An open-drain pin on the wire, and a watch on the same or another pin. */
export interface BusPin extends BenchHardware {
  /** For start-up only. `half` is the time of half a bit. */
  attach(listener: PinListener, half: number): void;
  /**
   * Pulls the wire low at once, then lets go and pulls in turn. The first `count` bytes of `runs` say for how many
   * half bits, 1 or 2. The last call's runs must be over: Espruino joins two calls with an error of up to a run.
   */
  play(runs: Frame, count: number): void;
}

export interface PinListener {
  /** The wire rose, this long after it last did. The call is late, but the time stamps are not. */
  rose(interval: number): void;
}

export interface ManchesterSettings extends BusSettings {
  /** Half a bit. */
  readonly half: number;
  /** The bit times that a receiver accepts. */
  readonly shortest: number;
  readonly longest: number;
}
