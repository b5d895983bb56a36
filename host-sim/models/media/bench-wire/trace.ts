import { Lamp } from '../../../../firmware/drivers/uart/uart.js';
import type { VcdWriter } from '../../../capture/vcd-writer.js';
import { SECOND } from '../../../util/units.js';
import type { BenchWire } from './bench-wire.js';
import type { EmulatedStation } from './emulated-station.js';
import { Station } from './station.js';

const STEPS_PER_BIT = 20;
const LAMPS = { carrier: Lamp.Carrier, sending: Lamp.Sending, collision: Lamp.Collision };

/** Traces the wire's level under the link's name, and each station's output and, unless it is emulated, its LEDs. */
export function traceWire(
  vcd: VcdWriter,
  { wire, link }: BenchWire,
  stations: readonly (Station | EmulatedStation)[],
): void {
  vcd.needResolution(SECOND / link.rate / STEPS_PER_BIT);
  const level = vcd.wire(link.name, 1);
  const outputs = stations.map((station) => {
    const { name } = station.port;
    const output = { contact: station.contact, trace: vcd.wire(`${name}.tx`, 1), pulling: false };
    if (!(station instanceof Station)) return output;
    const lamps = Object.entries(LAMPS).map(([lamp, bit]) => ({ bit, trace: vcd.wire(`${name}.${lamp}`, 0) }));
    station.onLamps = (time, lit) => lamps.forEach(({ bit, trace }) => trace.set(time, lit & bit ? 1 : 0));
    return output;
  });
  wire.onChange = () => {
    level.set(wire.engine.now, wire.high ? 1 : 0);
    for (const output of outputs) {
      if (output.pulling === output.contact.pulling) continue;
      output.pulling = output.contact.pulling;
      output.trace.set(wire.engine.now, output.pulling ? 0 : 1);
    }
  };
}
