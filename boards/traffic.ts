import type { Host } from '../firmware/nodes/host.js';
import { Eth } from '../firmware/wire/ethernet.js';

/**
 * Gives the function by which the emulator has a host send a scenario's frames. `done` is called when the host's queue
 * is empty again. Only the image of such a sender has it.
 * @allocates at start-up
 */
export function sendFor(host: Host): (bytes: ArrayLike<number>, done: () => void) => void {
  let waiting: (() => void) | null = null;
  const roomToSend = (): void => {
    const done = waiting;
    waiting = null;
    if (done) done();
  };
  host.port.roomListener = { roomToSend };
  return (bytes, done) => {
    host.scratch.bytes.set(bytes);
    host.scratch.size = bytes.length + Eth.FcsSize;
    host.sendFrame(host.scratch, 0);
    waiting = done;
    if (!host.port.queue.count) roomToSend();
  };
}
