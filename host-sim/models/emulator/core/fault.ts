export const hex = (value: number, digits = 8): string => `0x${(value >>> 0).toString(16).padStart(digits, '0')}`;

/** The processor faulted, or met something that the emulator does not model. Nothing runs after it. */
export class EmulatorFault extends Error {
  override readonly name = 'EmulatorFault';

  constructor(
    readonly reason: string,
    /** Of the instruction. */
    readonly address: number,
  ) {
    super(`${reason}, at the instruction at ${hex(address)}`);
  }
}
