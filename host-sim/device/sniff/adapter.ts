import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { assemble, type Firmware, type Plan } from '../../../firmware/core/assemble.js';
import { Drop } from '../../../firmware/core/drops.js';
import type { UartBus } from '../../../firmware/drivers/uart/uart-bus.js';
import type { BusSettings } from '../../../firmware/drivers/uart/uart.js';
import { NullNode } from '../../../firmware/drivers/uart/wire-check.js';
import type { Host } from '../../../firmware/nodes/host.js';
import { PingResult } from '../../../firmware/protocols/pinger.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import { DEFAULTS } from '../../scenario/defaults.js';
import { netSettings } from '../../scenario/plan/app.js';
import { planOf } from '../../toolchain/image/image-source.js';
import type { NodeOptions } from '../../toolchain/image/options-to-scenario.js';
import { withoutRollCall } from '../../toolchain/image/size-reductions.js';
import { resolveTarget, type Target } from '../../toolchain/image/target.js';
import { formatIp, formatMac, parseIp } from '../../util/addresses.js';
import { Failure, InputError } from '../../util/errors.js';
import { MILLISECOND, formatRate, formatTime } from '../../util/units.js';
import { connectStream, namedPort } from '../ports.js';
import { wallClock, type FrameSource, type Listener } from './source.js';
import { LaptopPlatform, StreamUart } from './stream-uart.js';

export interface AdapterOptions extends Pick<NodeOptions, 'rate' | 'slot' | 'gateway'> {
  port?: string;
  ip?: string;
  mac?: string;
  ping?: string;
}

/** A USB adapter gathers bytes for 16 ms or so, and the computer has other work too. */
const USB_DELAY = 40 * MILLISECOND;

function targetOf({ ip, mac, gateway, ping, rate, slot }: AdapterOptions): Target {
  const idle = Object.entries({ mac, gateway, ping }).find(([, value]) => value !== undefined);
  if (ip === undefined && idle) throw new InputError(`--${idle[0]} is for joining the wire as a host: give --ip too`);
  const own = mac ?? formatMac(Uint8Array.of(2, ...randomBytes(5)));
  // A Pico's settings, so that the default slot matches that of the boards on the wire.
  return resolveTarget({
    board: 'pico',
    link: ['uart'],
    ip: ip === undefined ? [] : [ip],
    mac: [own],
    gateway,
    rate,
    slot,
  });
}

function withUsbDelay(plan: Plan): Plan {
  const [{ layers, ...port }] = plan.ports;
  const defaults = layers[0].settings as BusSettings;
  const settings: BusSettings = {
    ...defaults,
    idleTime: Math.max(defaults.idleTime, USB_DELAY),
    frameTimeout: defaults.frameTimeout + 2 * USB_DELAY,
  };
  return { ...plan, ports: [{ ...port, layers: [{ ...layers[0], settings }, ...layers.slice(1)] }] };
}

/** Tells of every frame that the driver hears, and of every one that it sends whole. */
function tap(driver: UartBus, listener: Listener): void {
  let sending: Frame | undefined;
  const tell = ({ bytes, size }: Frame): void => listener.frame(wallClock(), bytes.subarray(0, size));
  driver.monitor = {
    chunkArrived() {},
    headerArrived() {},
    started: (frame) => (sending = frame),
    ended: (whole) => whole && sending && tell(sending),
    heard: tell,
  };
}

/** Pings again and again, each a second after the last has ended. */
function keepPinging({ node }: Firmware, ip: number, timeout: number, listener: Listener, signal: AbortSignal): void {
  const { pinger } = node as Host;
  const ping = (): number => pinger.ping(ip, DEFAULTS.ping.data, timeout);
  pinger.listeners.push({
    pingEnded(_, result, time) {
      listener.say(
        `${formatIp(ip)}: ${result === PingResult.Answered ? `answered in ${formatTime(time)}` : 'no answer'}`,
      );
      sleep(DEFAULTS.ping.every / MILLISECOND, undefined, { signal }).then(ping, () => {});
    },
  });
  ping();
}

/** Runs the firmware on a serial adapter that is on the wire. Without an address it only listens. */
export async function listenOnAdapter(
  options: AdapterOptions,
  listener: Listener,
  signal: AbortSignal,
): Promise<FrameSource> {
  const target = targetOf(options);
  const pinged = options.ping === undefined ? undefined : parseIp(options.ping);
  const isHost = options.ip !== undefined;
  const plan = withUsbDelay(isHost ? planOf(target) : withoutRollCall(planOf(target)));
  const [{ link, mac }] = target.node.ports;
  const port = await namedPort(options.port);
  const stream = await connectStream(port, link!.rate);
  const seed = randomBytes(8);
  const platform = new LaptopPlatform([seed.readInt32LE(0), seed.readInt32LE(4)]);
  const uart = new StreamUart((bytes) => stream.write(bytes));
  // With nothing above it, the MAC has nothing to send.
  const firmware = assemble(isHost ? plan : { ...plan, node: { make: NullNode, settings: 0 } }, platform, [uart], null);
  tap(firmware.layers[0][0] as UartBus, listener);
  const receive = (chunk: Buffer): void => uart.deliver(chunk);
  stream.on('data', receive);
  signal.addEventListener('abort', () => {
    // The call may come from inside the driver, which must finish first.
    setImmediate(() => platform.powerOff());
    stream.off('data', receive).destroy();
    // A serial port keeps the process alive until it is closed by its own method.
    (stream as { close?(done: () => void): void }).close?.(() => {});
    const errors = firmware.runtime.drops[Drop.LineError];
    if (errors) listener.say(`${errors} bursts made no sense at ${formatRate(link!.rate)}: is --rate right?`);
  });
  if (pinged !== undefined)
    keepPinging(firmware, pinged, netSettings(target.network, target.node).pingTimeout, listener, signal);
  const ended = new Promise((_, reject) =>
    stream.on('close', () => reject(new Failure(`the connection to ${port} was lost`))),
  );
  const who = isHost ? `, as ${options.ip} with ${formatMac(mac)}` : '';
  return { title: `the wire on ${port} at ${formatRate(link!.rate)}${who}`, ended };
}
