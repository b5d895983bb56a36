// The script that `verify` records on the host and boards/replay.ts plays on the interpreter, as JSON.

export const enum Tag {
  Undefined,
  /** A number beyond 32 bits, as the base64 of its eight bytes: the two engines print and read doubles differently. */
  Double,
  /** Base64. */
  Text,
  Bytes,
  List,
  /** Its size, and base64 of its bytes. */
  LentFrame,
  /** Something of the firmware's: its handle, and the path from there. */
  Firmware,
  /** Something of the world's: its number and, the first time, its label, methods and constant fields. */
  World,
  /** A function of the world's: its number and label. */
  Callback,
}

export type Value = number | boolean | null | [Tag, ...unknown[]];
export type Path = string[];

export const enum Op {
  /** The arguments of `assemble` after the plan. Its result becomes handle 0. */
  Assemble,
  /** A handle, a path to a function, and arguments. */
  Call,
  /** A handle, a path and a value. */
  Set,
  /** A path from handle 0, whose value is an output. */
  Get,
  /** Ends the firmware's innermost call to the world: a value, and what was written into its frames meanwhile. */
  Return,
}

/** The index of an argument, its new size, an offset, and base64 of the bytes there. */
export type Write = [number, number, number, string];

/** One input from the world, with all that happens until it returns. */
export type Step = [Op, ...unknown[]][];

export const enum Script {
  /** Each step in the file follows its length, in so many digits. */
  LengthDigits = 9,
  /** An output shows this much of a frame. Its CRC stands for the rest. */
  ShownBytes = 64,
}

/** In place of a length's first digit: this is a part of a step, and the next part belongs to it. */
export const GOES_ON = '+';
