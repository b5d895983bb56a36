import { BOARDS } from '../../../boards/profiles.js';
import { Random } from '../../../firmware/core/random.js';
import { Failure, InputError } from '../../util/errors.js';
import { SECOND } from '../../util/units.js';
import { EmulatorFault } from './core/fault.js';
import { armOf, type Firmware } from './firmware-file.js';
import { CutFirmware, type Microcontroller } from './microcontroller.js';
import { Nrf52 } from './nrf52/nrf52.js';
import { Stm32F1 } from './stm32/stm32f1.js';
import { Stm32F4 } from './stm32/stm32f4.js';

const CHIPS = { stm32f1: Stm32F1, stm32f4: Stm32F4, nrf52832: Nrf52 };

/** An STM32 chooses its clock's oscillator after ten turns of SysTick, and keeps poor time until then. */
const SETTLING = 3 * SECOND;

/** Runs `work`, and turns a fault of the emulated processor into a message for the user. */
export function blamingProcessor<Result>(who: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EmulatorFault)) throw error;
    throw new Failure(`the emulated processor of ${who} stopped: ${error.message}`);
  }
}

/** A board with an empty Storage, on which Espruino has started. The seed gives its serial number. */
export function powerUp(firmware: Firmware, seed: readonly number[], slowClock = 1): Microcontroller {
  const { file, board } = firmware;
  const arm = armOf(board);
  try {
    const chip = new CHIPS[arm.chip](arm, firmware, new Random(seed));
    chip.slowClock = slowClock;
    chip.runUntil(SETTLING);
    if (chip.timeAsleep === 0) chip.core.fail('it never comes to rest', chip.core.pc);
    return chip;
  } catch (error) {
    if (error instanceof CutFirmware)
      throw new InputError(`this file is cut short: ${error.reason}, beyond its end`, { file });
    if (!(error instanceof EmulatorFault)) throw error;
    throw new InputError(`this firmware does not start on the emulated ${BOARDS[board].title}: ${error.message}`, {
      file,
    });
  }
}
