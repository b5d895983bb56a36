import type { Platform, Timer } from '../../../firmware/core/contracts.js';
import type { Uart, UartListener } from '../../../firmware/drivers/uart/uart.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import { HostBulk } from '../../models/engine/bulk.js';
import { MILLISECOND } from '../../util/units.js';

/** This computer as the firmware's platform. */
export class LaptopPlatform extends HostBulk implements Platform {
  private readonly startedAt = performance.now();
  private readonly timers: Timer[] = [];

  constructor(readonly seed: readonly number[]) {
    super();
  }

  now(): number {
    return Math.floor((performance.now() - this.startedAt) * MILLISECOND);
  }

  timer(onExpiry: () => void): Timer {
    let timeout: NodeJS.Timeout | undefined;
    const timer: Timer = {
      start(delay) {
        clearTimeout(timeout);
        timeout = setTimeout(onExpiry, Math.ceil(delay / MILLISECOND));
      },
      stop: () => clearTimeout(timeout),
    };
    this.timers.push(timer);
    return timer;
  }

  powerOff(): void {
    for (const timer of this.timers) timer.stop();
  }
}

/** A serial port of this computer as the driver's UART. */
export class StreamUart implements Uart {
  private chunk: Uint8Array = new Uint8Array();
  private listener: UartListener | undefined;

  constructor(private readonly send: (bytes: Uint8Array) => void) {}

  deliver(chunk: Uint8Array): void {
    this.chunk = chunk;
    this.listener?.arrived(chunk.length);
  }

  attach(listener: UartListener): void {
    this.listener = listener;
  }

  write(first: number, frame: Frame, offset: number, count: number): void {
    this.send(Uint8Array.of(first, ...frame.bytes.subarray(offset, offset + count)));
  }

  byteAt(from: number): number {
    return this.chunk[from];
  }

  find(byte: number, from: number): number {
    return this.chunk.indexOf(byte, from);
  }

  read(frame: Frame, offset: number, from: number, count: number): void {
    frame.bytes.set(this.chunk.subarray(from, from + count), offset);
  }

  matches(frame: Frame, offset: number, from: number, count: number): boolean {
    return this.chunk.subarray(from, from + count).every((byte, index) => byte === frame.bytes[offset + index]);
  }

  light(): void {}

  overflowed(): boolean {
    return false;
  }
}
