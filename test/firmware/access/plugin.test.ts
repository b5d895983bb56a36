import { expect, it } from 'vitest';
import { BackoffRule, UserProtocol } from '../../../firmware/access/plugin.js';
import { Drop } from '../../../firmware/core/drops.js';
import { Runtime, RxFilter } from '../../../firmware/core/runtime.js';
import { Engine } from '../../../host-sim/models/engine/engine.js';
import { IdealPlatform } from '../../../host-sim/models/engine/platform.js';
import { BROADCAST, ethernet, station } from '../../support/frames.js';
import { frameOf } from '../../support/rig.js';

const FRAME = ethernet(BROADCAST, station(1));
const HANDLERS = ['frame', 'timer', 'carrier', 'collision', 'sent', 'heard', 'reset'];

/** The test is the plugin, the medium and the node. `calls` has all that the three were told. */
function plugged(handlers = HANDLERS) {
  const engine = new Engine();
  const calls = [];
  const logging = (names) => Object.fromEntries(names.map((name) => [name, () => calls.push(name)]));
  const runtime = new Runtime(new IdealPlatform(engine, [3, 5]), null);
  const context = { runtime, number: 1, capacity: 64, mac: [2, 0, 0, 0, 0, 1], rxFilter: RxFilter.Own };
  let medium;
  const load = () => ({ protocol: (given) => ((medium = given), logging(handlers)) });
  const mac = new UserProtocol(context, { attach() {}, ...logging(['start', 'jam', 'stop']) }, { slot: 512, load });
  mac.attach(logging(['ready', 'receive', 'linkChanged']));
  calls.length = 0;
  return { mac, medium, runtime, engine, take: () => calls.splice(0), send: () => mac.send(frameOf(FRAME, 64)) };
}

it('the medium sees a start only for a held frame, and a jam or stop only while it is sent', () => {
  const { medium, take, send } = plugged();
  const tryAll = () =>
    ['jamSignal', 'stop', 'transmit', 'transmit', 'jamSignal', 'stop'].forEach((name) => medium[name]());
  tryAll();
  expect([take(), medium.size()]).toEqual([[], 0]);
  send();
  tryAll();
  expect([take(), medium.size()]).toEqual([['frame', 'start', 'jam', 'stop'], 64]);
  medium.done();
  tryAll();
  expect([take(), medium.size()]).toEqual([[], 0]);
});

it('a collision is told and counted once, and only while sending', () => {
  const { mac, medium, runtime, take, send } = plugged();
  mac.collision();
  send();
  medium.transmit();
  mac.collision();
  mac.collision();
  expect([take(), runtime.collisions]).toEqual([['frame', 'start', 'collision'], 1]);
});

it('the plugin hears carrier and frames before the node does', () => {
  const { mac, medium, take } = plugged();
  mac.carrierChanged(true);
  mac.receive(frameOf(FRAME));
  expect([take(), medium.busy()]).toEqual([['carrier', 'heard', 'receive'], true]);
});

it('with no handler but `frame`, a frame is done as its last bit leaves', () => {
  const { mac, medium, runtime, engine, take, send } = plugged(['frame']);
  send();
  medium.transmit();
  medium.after(-5);
  mac.carrierChanged(true);
  mac.collision();
  mac.finished();
  engine.runUntil(0);
  expect([take(), runtime.sent, runtime.drops[Drop.ExcessiveCollisions]]).toEqual([['frame', 'start', 'ready'], 1, 0]);
});

it('a frame ends once, as it was first told to, and leaves the medium', () => {
  const { medium, runtime, engine, take, send } = plugged();
  medium.done();
  send();
  medium.transmit();
  medium.drop();
  medium.done();
  engine.runUntil(10_000);
  expect([take(), runtime.drops[Drop.ExcessiveCollisions]]).toEqual([['frame', 'start', 'stop', 'ready'], 1]);
});

it('a lost link drops the held frame, stops the timers and resets the plugin', () => {
  const { mac, medium, runtime, engine, take, send } = plugged();
  send();
  medium.after(100);
  medium.drop();
  [false, false, true].forEach((up) => mac.linkChanged(up));
  send();
  engine.runUntil(10_000);
  expect(take()).toEqual(['frame', 'reset', 'linkChanged', 'linkChanged', 'reset', 'linkChanged', 'frame']);
  expect([runtime.drops[Drop.LinkDown], medium.size()]).toEqual([1, 64]);
});

it.each([
  [2.9, 2],
  [-3, -1],
  [undefined, -1],
])('a backoff rule that gives %s means %i', (given, slots) => {
  expect(new BackoffRule({}, { load: () => ({ backoff: () => given }) }).slots(1)).toBe(slots);
});
