import type { Port } from '../../../firmware/core/contracts.js';
import type { Runtime } from '../../../firmware/core/runtime.js';
import type { ChipFault, ChipName } from '../../scenario/schema/chips.js';
import type { Engine } from '../engine/engine.js';
import type { Distributions } from '../engine/seeds.js';

/** What is plugged into the chip's socket. */
export interface Wire {
  /** Frames carry their FCS. The model attaches itself. */
  readonly port: Port;
  /** Bits a second. */
  readonly rate: number;
  /**
   * Null for a full-duplex cable. On a shared medium `port` is a `CsmaCd` and this is the runtime which that machine
   * alone counts in: the model reads the outcome of each send from it.
   */
  readonly halfDuplex: Runtime | null;
  /** The longest frame that the port can take, 1522 if not given. A longer one is cut there. */
  readonly capacity?: number;
}

/** A rule that the driver broke. After a warning real chips are known to carry on. */
export interface Finding {
  readonly severity: 'violation' | 'warning';
  /** Such as `even-read-pointer`. */
  readonly rule: string;
  readonly message: string;
  /** By the SPI master's clock. */
  readonly time: number;
}

export interface ChipSurroundings {
  readonly engine: Engine;
  /**
   * The SPI master's clock: never behind the engine's, and ahead of it during a handler. The master moves it on by the
   * time that its bytes take, or a polled flag would never clear.
   */
  now(): number;
  readonly random: Distributions;
  readonly wire: Wire;
  /** The INT pin changed. It starts high and is active low. This may come from inside `exchange` or `deselect`. */
  interrupt(high: boolean): void;
  /** Called each time that a rule is broken. */
  report(finding: Finding): void;
}

/** Losses that the driver cannot count, because it never sees the frames. */
export interface ChipCounters {
  /** No room in the receive buffer. */
  overflow: number;
  badFcs: number;
  /** Refused by the address filters. */
  filtered: number;
  /** Shorter than 64 bytes: what a collision leaves. */
  fragment: number;
  /** Longer than the chip was set to take. */
  oversize: number;
  /** Arrived while the receiver was off, or were still in the buffer when it was reset or closed. */
  notListening: number;
  /** Taken from the driver and lost with no error flag: there was no link, or the frame was given up half way. */
  unsent: number;
}

/** An Ethernet controller that knows only the bytes on SPI. It has power from the moment that it is made. */
export interface Chip {
  readonly name: ChipName;
  readonly counters: Readonly<ChipCounters>;
  /** Frames in its receive buffer that the driver has not released. */
  readonly stored: number;
  /** Those that `inject` takes. */
  readonly faults: readonly ChipFault[];
  /** CS falls. The clock will run at `hertz`, in SPI mode 0 to 3. */
  select(hertz: number, mode: number): void;
  /** One byte on MOSI, for one on MISO. */
  exchange(byte: number): number;
  /** CS rises, `hold` nanoseconds after the last clock edge; long after, if that is not given. */
  deselect(hold?: number): void;
  /** Whether no frame waits in it or is being sent. */
  idle(): boolean;
  /** For good: a node that comes back gets a new chip. */
  powerDown(): void;
  /** Throws an `InputError` for a fault that this chip cannot have. `value` is the length for `corrupt-length`. */
  inject(fault: ChipFault, value?: number): void;
}
