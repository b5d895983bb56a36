import { assemble } from '../../firmware/core/assemble.js';
import { DROP_NAMES } from '../../firmware/core/drops.js';
import { Frame } from '../../firmware/wire/frame.js';
import { Engine } from '../../host-sim/models/engine/engine.js';
import { arpEntries, camEntries, leases, portState, treeStatus } from '../../host-sim/sim/network/inspect.js';
import { IdealPlatform } from '../../host-sim/models/engine/platform.js';
import { planFor } from '../../host-sim/scenario/plan/index.js';
import { loadScenario } from '../../host-sim/toolchain/load/scenario.js';

/** Refuses what a board would let pass in silence: bulk work outside a buffer. */
class StrictPlatform extends IdealPlatform {
  check(frame, offset, count) {
    if (!(offset >= 0 && count >= 0 && offset + count <= frame.bytes.length)) {
      throw new RangeError(`${count} bytes at ${offset} are outside a buffer of ${frame.bytes.length}`);
    }
  }
  copy(to, toOffset, from, fromOffset, count) {
    this.check(to, toOffset, count);
    this.check(from, fromOffset, count);
    super.copy(to, toOffset, from, fromOffset, count);
  }
  fill(frame, offset, count, byte) {
    this.check(frame, offset, count);
    super.fill(frame, offset, count, byte);
  }
  crc32(frame, offset, count) {
    this.check(frame, offset, count);
    return super.crc32(frame, offset, count);
  }
  sum(frame, offset, count) {
    this.check(frame, offset, count);
    return super.sum(frame, offset, count);
  }
}

export function frameOf(bytes, capacity = 1522) {
  const frame = new Frame(Math.max(capacity, bytes.length));
  frame.bytes.set(bytes);
  frame.size = bytes.length;
  return frame;
}

class TestPort {
  busy = false;
  client;
  sent = [];

  constructor(engine, hasFcs) {
    this.engine = engine;
    this.hasFcs = hasFcs;
  }
  attach(client) {
    this.client = client;
  }
  idle() {
    return true;
  }
  send(frame) {
    if (this.busy) return false;
    if (frame.size < 64 || frame.size > frame.bytes.length) throw new RangeError(`sent ${frame.size} bytes`);
    this.sent.push(Object.assign(Buffer.from(frame.bytes.subarray(0, frame.size)), { at: this.engine.now / 1e9 }));
    return true;
  }
  /** What it has sent since the last look, as plain buffers. `times` has their times. */
  take() {
    const frames = this.sent.splice(0);
    this.times = frames.map(({ at }) => at);
    return frames.map((frame) => Buffer.from(frame));
  }
  receive(bytes) {
    this.client.receive(frameOf(bytes));
  }
  free() {
    this.busy = false;
    this.client.ready();
  }
}

/** One node's firmware, set up as a scenario would, on ports that the test works by hand. `port[1]` is port 1. */
export function rig(settings, { withoutFcs = [], adapt = (plan) => plan, start = assemble } = {}) {
  const network = loadScenario({ nodes: { N: settings } });
  const plan = adapt(planFor(network, network.nodes[0]));
  const engine = new Engine();
  const ports = plan.ports.map(({ number }) => new TestPort(engine, !withoutFcs.includes(number)));
  const firmware = start(plan, new StrictPlatform(engine, [7, 11]), ports, null);
  const counted = () => DROP_NAMES.split(' ').map((name, reason) => [name, firmware.runtime.drops[reason]]);
  return {
    plan,
    engine,
    firmware,
    node: firmware.node,
    runtime: firmware.runtime,
    port: Object.fromEntries(plan.ports.map(({ number }, index) => [number, ports[index]])),
    /** Lets time run to so many seconds after the start. */
    until: (seconds) => engine.runUntil(Math.round(seconds * 1e9)),
    now: () => engine.now / 1e9,
    /** Only those that are not 0. */
    drops: () => Object.fromEntries(counted().filter(([, count]) => count > 0)),
    /** How many frames each port has sent since the last look. */
    counts: () => ports.map((port) => port.take().length),
    arp: () => arpEntries(firmware),
    table: () => camEntries(firmware),
    leases: () => leases(firmware),
    tree: () => treeStatus(firmware),
    states: () => ports.map((_, index) => portState(firmware, index)),
  };
}

export const switchPorts = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [index + 1, {}]));
