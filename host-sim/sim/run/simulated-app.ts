import { createContext, runInContext } from 'node:vm';
import type { AppHost, AppTimer } from '../../../firmware/app/api.js';
import { Names, isName } from '../../../firmware/app/names.js';
import { Net } from '../../../firmware/app/net.js';
import type { Host } from '../../../firmware/nodes/host.js';
import type { IpNode } from '../../../firmware/nodes/ip-node.js';
import { hasFirmware, type NetworkSpec, type NodeSpec } from '../../scenario/model.js';
import { MOST_WAITING, netSettings } from '../../scenario/plan/app.js';
import { planFor } from '../../scenario/plan/index.js';
import { loadApp, type App } from '../../toolchain/load/app.js';
import { InputError } from '../../util/errors.js';
import { SECOND, formatTime } from '../../util/units.js';
import { ModelNode } from '../network/model-node.js';
import type { World } from '../network/world.js';

/** How long a run without a duration waits for an app's timers. */
const PATIENCE = 10 * SECOND;
const SCRIPT = 'etherling-app';

/** The app file of each node. `files` has them by the name of a node or a group. */
export function appFiles({ directory }: NetworkSpec, files: Readonly<Record<string, string>>): Map<NodeSpec, string> {
  const taken = new Map<NodeSpec, string>();
  for (const [name, file] of Object.entries(files)) {
    const nodes = directory.find(name.normalize('NFC'));
    if (!nodes) throw new InputError(`--app: ${directory.unknown(name)}`);
    for (const node of nodes) {
      if (!hasFirmware(node)) throw new InputError(`--app: ${name} is a ${node.settings.type}, and runs no code`);
      if (taken.has(node)) throw new InputError(`${node.name} is given two apps, and a node runs one`);
      taken.set(node, file);
    }
  }
  return taken;
}

/** Starts an app on each of the named nodes whenever it powers up. An emulated board has its app in its image. */
export function addApps(world: World, files: Readonly<Record<string, string>>): void {
  const apps = new Map<string, App>();
  for (const [spec, file] of appFiles(world.spec, files)) {
    const node = world.nodeOf(spec);
    if (!apps.has(file)) apps.set(file, loadApp(file));
    if (node instanceof ModelNode) install(node, apps.get(file)!);
  }
}

function install(node: ModelNode, app: App): void {
  const { world, spec } = node;
  const host: AppHost = {
    simulated: true,
    log: (text) => world.log(node, text),
    failed(error) {
      throw failure(error, app, `on ${spec.name} at ${formatTime(world.engine.now)}`);
    },
    toBytes: (text) => Buffer.from(text, 'latin1'),
    toText: (bytes) => Buffer.from(Uint8Array.from(bytes)).toString('latin1'),
  };
  node.plan = planFor(world.spec, spec, app);
  node.startListeners.push((firmware) => {
    const net = new Net(firmware.runtime, firmware.node as IpNode, netSettings(world.spec, spec), host);
    const { resolver, scratch } = firmware.node as Host;
    if (resolver) net.names = new Names(resolver, scratch, MOST_WAITING, firmware.runtime);
    // Under an ideal port it is the wire that counts, not a driver.
    const before = node.counters();
    net.counters = () => {
      const { sent, collisions } = node.counters();
      return {
        ...Net.prototype.counters.call(net),
        sent: sent - before.sent,
        collisions: collisions - before.collisions,
      };
    };
    const context = createContext(globalsFor(net));
    runInContext('Math', context).random = () => net.random();
    const run = runInContext(`(function (net) {\n${app.code}\n})`, context, { filename: SCRIPT, lineOffset: -1 });
    node.atStartUp(() => net.guard(run as (net: Net) => void, net));
    node.waitFor({
      idle() {
        if (!net.busy()) return true;
        if (world.engine.nextTime() <= Math.max(PATIENCE, world.activeUntil)) return false;
        world.warnings.add(`the app on ${spec.name} still had work to do: give the scenario a "duration" to watch on`);
        return true;
      },
    });
  });
}

/** The globals of Espruino that need no hardware, on the node's virtual time. */
function globalsFor(net: Net): object {
  const log = (...values: unknown[]): void => net.log(...values);
  const clear = (timer?: AppTimer): void => timer?.stop();
  const timer =
    (kind: 'after' | 'every') =>
    (callback: (...values: unknown[]) => void, delay = 0, ...values: unknown[]) =>
      net[kind](Math.max(0, delay), () => callback(...values));
  return {
    console: { log },
    print: log,
    getTime: () => net.now() / 1000,
    setTimeout: timer('after'),
    setInterval: timer('every'),
    clearTimeout: clear,
    clearInterval: clear,
    // So that what `net` hands over is an instance of the app's own.
    Uint8Array,
    atob,
    btoa,
  };
}

function namesHint(message: string): string {
  const text = /^"(.*)" is not an IP address/.exec(message)?.[1];
  return text && isName(text) ? '. To send to names that the app works out, give its host a "hostname" or "dns"' : '';
}

function failure(error: unknown, app: App, when: string): InputError {
  // An error from the app's context is no instance of this one's Error.
  const { name, message = String(error), stack = '' } = Object(error) as Partial<Error>;
  const place = new RegExp(`${SCRIPT}:(\\d+):(\\d+)`).exec(stack);
  const hint = name === 'ReferenceError' ? '. If only a board has it, ask `net.simulated` first' : namesHint(message);
  const position = place ? app.locate(Number(place[1]), Number(place[2])) : { file: app.file };
  return new InputError(`${when}: ${message}${hint}`, position);
}
