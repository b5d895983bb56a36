import type { Part } from '../../firmware/core/assemble.js';

/** Pairs a class with settings that the compiler has checked against its constructor. */
export function part<Context, Made, Settings>(
  make: new (context: Context, below: never, settings: Settings) => Made,
  settings: NoInfer<Settings>,
): Part<Context, Made> {
  return { make, settings };
}
