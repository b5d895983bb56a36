import { RESULT_KEYS } from '../../../firmware/app/api.js';
import type { Plan } from '../../../firmware/core/assemble.js';
import { Drop } from '../../../firmware/core/drops.js';
import type { HostSettings } from '../../../firmware/nodes/host.js';
import { RollCall } from '../../../firmware/parts.js';
import { seedFor } from '../../models/engine/seeds.js';
import { writtenAddresses } from '../../scenario/addresses.js';
import { benchTiming } from '../../scenario/bench-wire/index.js';
import { isType } from '../../scenario/model.js';
import { netSettings } from '../../scenario/plan/app.js';
import { planFor } from '../../scenario/plan/index.js';
import type { BundleOptions } from '../bundle/bundle.js';
import { Expression, PARTS_IMPORT, assemblySource, valueSource } from '../bundle/plan-source.js';
import type { App } from '../load/app.js';
import { entrySource, hardwareSource } from './hardware.js';
import { withoutRollCall } from './size-reductions.js';
import { blamingOptions, rateOf, type Target } from './target.js';

/** The global through which `flash` and `console` speak to an image, and its members. */
export const MONITOR = 'etherling';
export const MONITOR_KEYS = ['about', 'report', 'ping', 'wire', 'firmware'];

/** Stands for the class in boards/sniffer.ts, which cannot load on Node. */
class Sniffer {}

const IMPORTS = [
  PARTS_IMPORT,
  `import { Runtime } from 'firmware/core/runtime.js';`,
  `import { Net } from 'firmware/app/net.js';`,
  `import { eachNeighbour, eachStation } from 'firmware/app/tables.js';`,
  `import { APP_HOST } from 'boards/app-host.js';`,
  `import { ipFrom, macFrom, seedFrom } from 'boards/identity.js';`,
  `import { pingFor, report } from 'boards/monitor.js';`,
  `import { BoardPlatform } from 'boards/platform.js';`,
  `import { askFor } from 'boards/roll-call.js';`,
  `import { Sniffer } from 'boards/sniffer.js';`,
  `import { sendFor } from 'boards/traffic.js';`,
];

/** The simulator's plan for the node. */
export function planOf({ network, node, role, connections }: Target): Plan {
  const plan = blamingOptions(() => planFor(network, node));
  const ports = plan.ports.map((port, index) => {
    const { driver } = connections[index].kind;
    return driver ? { ...port, layers: [{ ...port.layers[0], make: driver }, ...port.layers.slice(1)] } : port;
  });
  return role === 'sniffer'
    ? withoutRollCall({ ...plan, ports, node: { make: Sniffer, settings: 0 }, services: [] })
    : { ...plan, ports };
}

/** Which of the node's addresses the user left to the board's serial number. */
export function autoAddresses({ node, role }: Target): { mac: boolean; ip: boolean } {
  return {
    mac: node.ports.some((port) => !writtenAddresses(port).mac),
    ip: role === 'host' && isType(node, 'host') && !node.settings.ip,
  };
}

/** The board's own addresses, in place of those that a scenario hands out in order. */
export function identity(target: Target, plan: Plan): Map<unknown, string> {
  const others = new Map<unknown, string>();
  target.node.ports.forEach((port, index) => {
    // The ports of a switch share one array.
    if (!writtenAddresses(port).mac && !others.has(port.mac)) others.set(port.mac, `macFrom(serial, ${index})`);
  });
  if (autoAddresses(target).ip) {
    const [port] = (plan.node.settings as HostSettings).ports;
    others.set(port, valueSource({ ...port, ip: new Expression('ipFrom(serial)') }, others));
  }
  return others;
}

/** What `console` needs to call the roll on the node's first bench wire: its port, rate and slot, and a way to ask. */
function wireMonitor({ node }: Target, plan: Plan): string {
  const index = plan.ports.findIndex(({ layers }) => layers.at(-1)?.make === RollCall);
  if (index < 0) return '';
  const { number, link } = node.ports[index];
  const { rate, slot } = benchTiming(link!.medium, link!.medium.access?.slot);
  return `wire: [${number}, ${rate}, ${slot}, askFor(layer${index}_${plan.ports[index].layers.length - 1})],`;
}

export interface SourceOptions {
  readonly app?: App;
  /** In place of the serial number, for the random stream only. */
  readonly seed?: number;
  /** The console cannot ping from it, or show its ARP cache. */
  readonly noPing?: boolean;
  /** It plays its node in the emulator: with the scenario's addresses, and able to send the scenario's frames. */
  readonly inScenario?: boolean;
}

/** The two numbers that seed the node's random stream. The entry must have `serial`. */
export function streamSource({ node }: Target, { seed }: SourceOptions): string {
  return seed === undefined ? 'serial' : valueSource([...seedFor(seed, 'node', node.name, 0)]);
}

/** Whether the node's scenario has it send frames. */
export function playsTraffic({ network, node }: Target): boolean {
  return network.traffic.some(({ kind, senders }) => kind !== 'ping' && senders.some((sender) => sender === node));
}

/** What the monitor says that the image is. */
export function aboutOf({ role, boardName, connections }: Target): string {
  return [role, boardName, connections.map(({ kind }) => kind.name).join()].join(' ');
}

/** The entry of an image, and how to bundle it. */
export function imageSource(target: Target, plan: Plan, options: SourceOptions = {}): [string, BundleOptions] {
  const { app, noPing, inScenario } = options;
  const pings = !noPing;
  const { network, node, role, connections } = target;
  const hardware = hardwareSource(connections, (connection) => rateOf(target, connection));
  const settings = netSettings(network, node);
  const hasIp = role === 'host' || role === 'router';
  const others = new Map([[Sniffer, 'Sniffer'], ...(inScenario ? [] : identity(target, plan))]);
  const sends = inScenario && playsTraffic(target);
  const body = `
    const serial = seedFrom(getSerial());
    const watchdog = new Watchdog();
    ${assemblySource(plan, `new BoardPlatform(${streamSource(target, options)}, watchdog)`, hardware.values, others)}
    watchdog.recoveries.push((count) => {
      runtime.drops[${Drop.Exception}] += count;
      ${plan.ports.map((_, port) => `layer${port}_0.recover();`).join('')}
    });
    global.${MONITOR} = {
      firmware: { runtime, layers, node, services },
      ${sends ? 'send: sendFor(node),' : ''}
      about: '${aboutOf(target)}',
      report: (row) => report(runtime, node, ${hasIp && pings ? 'eachNeighbour' : role === 'switch' ? 'eachStation' : null}, row),
      ${wireMonitor(target, plan)}
      ${hasIp && pings ? `ping: pingFor(node, ${settings.pingTimeout})` : ''}
    };`;
  // A name that is kept is never pruned.
  const keep = MONITOR_KEYS.filter((key) => pings || key !== 'ping');
  const imports = [...IMPORTS, ...hardware.imports];
  if (!app) return [entrySource(imports, body), { keep, prune: true, untraced: true }];

  // An ESP32 leaves Math.random unseeded.
  const start = `
    E.srand(serial[0]);
    const net = new Net(runtime, node, ${valueSource(settings)}, APP_HOST);
    net.guard(app, net);`;
  return [
    entrySource([...imports, `import app from 'app';`], body + start),
    {
      keep: [...keep, ...RESULT_KEYS.split(' ')],
      prune: true,
      untraced: true,
      modules: { app: `export default function (net) {\n${app.code}\n}` },
    },
  ];
}
