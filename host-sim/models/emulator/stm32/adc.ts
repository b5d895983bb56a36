import type { Random } from '../../../../firmware/core/random.js';
import { row } from '../registers.js';
import type { Stm32 } from './stm32.js';

const SUPPLY = 3.3;
const TEMPERATURE_CHANNELS = [16, 18];
const REFERENCE_CHANNEL = 17;
const REFERENCE = 1.21;
const END_OF_CONVERSION = 2;
/** Of an F1's CR2: calibration and its reset, which clear themselves. */
const CALIBRATING = 0b1100;
const LEFT_ALIGNED = 1 << 11;

/**
 * A converter that is done at once. Pins read 0 V, and the sensor `voltsAt25`, its voltage at 25 °C. The last bit is
 * noise, from which Espruino seeds `Math.random`.
 */
export function addAdc(chip: Stm32, base: number, voltsAt25: number, noise: Random): void {
  const registers = chip.registersAt(base);
  registers.inert(...row(0x04, 12));
  registers.live(0x00, () => END_OF_CONVERSION);
  const control = registers.stored(0x08, { read: (value) => value & ~CALIBRATING });
  const sequence = registers.stored(0x34);
  registers.live(0x4c, () => {
    const channel = sequence.value & 31;
    const volts = channel === REFERENCE_CHANNEL ? REFERENCE : TEMPERATURE_CHANNELS.includes(channel) ? voltsAt25 : 0;
    return (Math.floor((volts / SUPPLY) * 4095) + noise.below(2)) << (control.value & LEFT_ALIGNED ? 4 : 0);
  });
}
