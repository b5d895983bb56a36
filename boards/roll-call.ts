import type { RollCall } from '../firmware/drivers/uart/roll-call.js';
import type { Call } from '../firmware/wire/roll-call.js';

/**
 * Gives the function that `console` calls the roll with. Each answer comes in base 64, until a call without a listener.
 * @allocates at start-up
 */
export function askFor(roll: RollCall): (call?: Call, listener?: (answer: string) => void) => void {
  /** @allocates a listener */
  const ask = (call?: Call, listener?: (answer: string) => void): void => {
    roll.onAnswer = listener ? (frame) => listener(btoa(frame.bytes.subarray(0, frame.size))) : null;
    if (call) roll.ask(call);
  };
  return ask;
}
