// Espruino's own functions are made to fail, at one call after another on the way of a frame through a board.
import { describe, expect, test } from 'vitest';
import { Alarm } from '../../../../host-sim/models/engine/engine.js';
import { loadScenario } from '../../../../host-sim/toolchain/load/scenario.js';
import { emulatedSimulation } from '../../../../host-sim/sim/run/emulation.js';
import { lacksFirmware } from '../../../support/outside.js';

const FAILURES = {
  'an exception': 'throw new Error("on purpose")',
  'too much recursion': '(function f(){f()})()',
  'no more memory': 'for(var a=[];;)a.push("0123456789012345678901234567890123456789"+a.length)',
};

/** Has the `left`-th call from now on fail, of all the functions that the platform and the port's adapter hold. */
const sabotage = (names, failure) => {
  const [runtime, platform, layers] = ['runtime', 'platform', 'layers'].map((name) => names.get(name) ?? name);
  const wrap = `(o,k)=>{var f=o[k];if(typeof f=="function")o[k]=function(){if(!--left){${failure}}return f.apply(this,arguments)}}`;
  const holders = `[w.${runtime}.${platform}].concat(Object.values(w.${layers}[0][0]).filter(v=>v instanceof Object&&v.${names.get('write') ?? 'write'}))`;
  return `global.left=0;(w=>${holders}.forEach(o=>Object.keys(o).forEach(k=>(${wrap})(o,k))))(etherling.firmware)`;
};

/** In each round the board fails once while it asks for a station's address and answers it, and is then pinged again. */
async function rounds(link, failure, calls, period) {
  const isBench = link === 'uart';
  const at = (round, share) => 2 + (round + share) * period;
  const simulation = await emulatedSimulation(
    loadScenario({
      nodes: {
        B: { type: 'host', board: 'pico', arp: { ttl: `${period / 4}s` }, ...(!isBench && { nic: link }) },
        PC: { type: 'host' },
      },
      links: [isBench ? { bus: ['B', 'PC'], phy: link } : { cable: ['B', 'PC'] }],
      traffic: [0.05, 0.7].map((share) => ({
        from: 'PC',
        to: 'B',
        ping: calls.length,
        data: 18,
        at: `${at(0, share)}s`,
        every: `${period}s`,
      })),
      duration: `${at(calls.length, 0.5)}s`,
    }),
    {},
  );
  const { engine, nodes } = simulation.world;
  const [board] = nodes;
  const typeAt = (time, statement) => engine.at(new Alarm(() => board.type(statement)), Math.round(time * 1e9));
  const run = simulation.start();
  typeAt(1, sabotage(board.what.image.names, failure));
  calls.forEach((call, round) => {
    typeAt(at(round, 0.05) - 0.02, `left=${call}`);
    typeAt(at(round, 0.45), 'left=0');
  });
  while (run.advance());
  return simulation.finish();
}

const every = (step, last) => Array.from({ length: Math.floor(last / step) }, (_, index) => (index + 1) * step);

describe.skipIf(lacksFirmware())('a board carries on', () => {
  test.each([
    ['enc28j60', 'an exception', every(1, 40), 4],
    ['w5500', 'an exception', every(1, 40), 4],
    ['uart', 'an exception', every(1, 16), 6],
    ['w5500', 'too much recursion', every(3, 30), 4],
    ['uart', 'too much recursion', every(3, 15), 6],
    ['enc28j60', 'no more memory', every(7, 28), 8],
  ])('on %s after %s', async (link, failure, calls, period) => {
    const { nodes, traffic } = await rounds(link, FAILURES[failure], calls, period);
    expect(traffic[1].delivered).toBe(calls.length);
    expect(nodes.B.drops.exception).toBe(calls.length);
    expect(nodes.B.board.errors.length).toBeGreaterThan(0);
  });
});
