/** The Linux build of Espruino stands in for any board. It has no pins, unless a script has put objects in their place. */
export function hasPin(name: string): boolean {
  return process.env.BOARD !== 'LINUX' || typeof global[name] === 'object';
}

const ZEROS = [0, 0];

function ignore(): void {}

/** A pin or an SPI bus with nothing on it. */
export const NOTHING = { set: ignore, write: ignore, send: (): number[] => ZEROS };
