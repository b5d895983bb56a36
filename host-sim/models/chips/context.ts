import type { ChipFault } from '../../scenario/schema/chips.js';
import type { Engine } from '../engine/engine.js';
import type { Distributions } from '../engine/seeds.js';
import type { ChipCounters, ChipSurroundings, Finding, Wire } from './chip.js';

/** What all parts of one chip share. */
export class ChipContext {
  readonly counters: ChipCounters = {
    overflow: 0,
    badFcs: 0,
    filtered: 0,
    fragment: 0,
    oversize: 0,
    notListening: 0,
    unsent: 0,
  };
  readonly engine: Engine;
  readonly random: Distributions;
  readonly wire: Wire;
  /** An injected fault has misled the driver, which is not to blame for what it does until it resets the chip. */
  misled = false;
  /** Faults that wait for their occasion. */
  private readonly armed: { fault: ChipFault; value?: number }[] = [];

  constructor(private readonly surroundings: ChipSurroundings) {
    this.engine = surroundings.engine;
    this.random = surroundings.random;
    this.wire = surroundings.wire;
  }

  /** For what comes over SPI. What comes from the wire or from an alarm happens at `engine.now`. */
  now(): number {
    return this.surroundings.now();
  }

  violation(rule: string, message: string): void {
    this.report(this.misled ? 'warning' : 'violation', rule, message);
  }

  warning(rule: string, message: string): void {
    this.report('warning', rule, message);
  }

  arm(fault: ChipFault, value?: number): void {
    this.armed.push({ fault, value });
  }

  /** Uses the fault up, if it was injected. */
  strikes(fault: ChipFault): { value?: number } | undefined {
    if (this.armed.length === 0) return undefined;
    const index = this.armed.findIndex((entry) => entry.fault === fault);
    return index < 0 ? undefined : this.armed.splice(index, 1)[0];
  }

  /** Any byte but this one, so that a mistake never goes well by luck. */
  junkFor(byte: number): number {
    return byte ^ (1 + this.random.below(255));
  }

  junkRam(size: number): Uint8Array {
    return new Uint8Array(size).map(() => this.random.below(256));
  }

  /** A half-duplex chip is at home with a switch that negotiates, which a full-duplex cable may stand for. */
  checkDuplex(full: boolean): void {
    const shared = this.wire.halfDuplex !== null;
    if (full && shared) this.violation('duplex-mismatch', 'the chip is set to full duplex on a shared medium');
    if (!full && !shared) this.warning('duplex-mismatch', 'the chip is set to half duplex on a full-duplex cable');
  }

  private report(severity: Finding['severity'], rule: string, message: string): void {
    this.surroundings.report({ severity, rule, message, time: this.now() });
  }
}

export function hex(value: number, digits = 2): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}
