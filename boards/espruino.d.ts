// What boards/ uses of Espruino's globals. host-sim/toolchain/bundle/properties.ts keeps these names from being mangled.

declare const E: {
  /** Unsigned. */
  CRC32(data: string | ArrayLike<number>): number;
  sum(data: ArrayLike<number>): number;
  mapInPlace(from: ArrayLike<number>, to: ArrayLike<number>, table: ArrayLike<number>): void;
  /** Reads and clears them. */
  getErrorFlags(): string[];
  toUint8Array(text: string): Uint8Array;
  toString(data: ArrayLike<number>): string;
};

/** Seconds. */
declare function getTime(): number;
declare function setTime(seconds: number): void;
declare function getSerial(): string;
declare function setTimeout(callback: () => void, milliseconds: number): number;
declare function clearTimeout(id: number): void;
declare function digitalWrite(pins: readonly object[], value: number): void;
declare function digitalPulse(pin: object, value: number, milliseconds: ArrayLike<number>): void;
declare function print(text: string): void;
declare function btoa(data: ArrayLike<number>): string;

declare const global: Record<string, unknown>;
declare const process: {
  env: { BOARD: string };
};
