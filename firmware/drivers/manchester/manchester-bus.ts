import type { PortContext } from '../../core/runtime.js';
import { UartBus } from '../uart/uart-bus.js';
import type { BusPin, ManchesterSettings } from './bus-pin.js';
import { ManchesterLine } from './manchester-line.js';

/** A station on the bench wire that needs no UART. Framing and the echo check are those of `UartBus`. */
export class ManchesterBus extends UartBus {
  constructor(context: PortContext, pin: BusPin, settings: ManchesterSettings) {
    super(context, new ManchesterLine(context.runtime.platform, pin, settings), settings);
  }
}
