/** One 32-bit register of a peripheral. */
export interface Register {
  /** What a write of one byte or halfword leaves in the other bits. */
  value: number;
  read(): number;
  write(value: number): void;
}

export interface RegisterOptions {
  readonly reset?: number;
  /** Gives what is read, where hardware adds to what was written. */
  readonly read?: (value: number) => number;
  /** Called after each write. */
  readonly written?: (value: number, before: number) => void;
}

/** The registers of one peripheral, by their offsets. Reaching any other address ends the run. */
export class Registers {
  constructor(
    private readonly all: Map<number, Register>,
    readonly base: number,
  ) {}

  /** A register that holds what is written to it. */
  stored(offset: number, { reset = 0, read, written }: RegisterOptions = {}): Register {
    const register: Register = {
      value: reset | 0,
      read: () => (read ? read(register.value) : register.value),
      write: (value) => {
        const before = register.value;
        register.value = value;
        written?.(value, before);
      },
    };
    this.all.set(this.base + offset, register);
    return register;
  }

  /** Settings that change nothing that the emulator shows, such as the speed of a pin's edges. */
  inert(...offsets: number[]): void {
    for (const offset of offsets) this.stored(offset);
  }

  /** A register that shows the peripheral's state, and acts on what is written. */
  live(offset: number, read: () => number, write: (value: number) => void = () => {}): void {
    this.all.set(this.base + offset, { value: 0, read, write });
  }

  /** A register that is only written. */
  command(offset: number, write: (value: number) => void): void {
    this.live(offset, () => 0, write);
  }
}

/** The offsets of `count` registers in a row. */
export const row = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => first + 4 * index);

export const field = (value: number, lowest: number, width: number): number => (value >>> lowest) & (2 ** width - 1);
