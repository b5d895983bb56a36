import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withUdp } from '../../../host-sim/scenario/plan/ip-services.js';
import * as f from '../../support/frames.js';
import { NODES, SPANS, lookUp, mend, secretsOf, seeds } from '../../support/hostile.js';
import { rig } from '../../support/rig.js';

const place = fc.oneof(...SPANS.map(([min, max]) => fc.integer({ min, max })));
const mutant = fc.record({
  seed: fc.nat(seeds().length - 1),
  edits: fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0xc0, 255))), { maxLength: 3 }),
  cut: fc.option(fc.nat(400), { freq: 2 }),
});
const input = fc.record({
  frame: fc.oneof({ weight: 6, arbitrary: mutant }, fc.uint8Array({ maxLength: 1600, size: 'max' })),
  pause: fc.constantFrom(0, 0, 0.01, 3),
  busy: fc.nat(7),
});

it.each(Object.entries(NODES))(
  'a %s never throws, leaves a buffer or loses one, whatever the wire brings',
  (name, settings) => {
    let sent = 0;
    fc.assert(
      fc.property(fc.array(input, { minLength: 20, maxLength: 40 }), (inputs) => {
        const node = rig(settings, name.endsWith('host') ? { adapt: withUdp } : {});
        const ports = Object.values(node.port);
        lookUp(node.firmware);
        node.until(0.1);
        let sound = seeds(secretsOf(node.firmware));
        for (const { frame, pause, busy } of inputs) {
          if (frame instanceof Uint8Array) ports[0].receive(pause ? f.sealed(frame) : frame);
          else {
            const bytes = Buffer.from(sound[frame.seed].subarray(0, -4).subarray(0, frame.cut ?? undefined));
            for (const [at, value] of frame.edits) bytes[at] = value;
            ports[0].receive(f.sealed(mend(bytes)));
          }
          if (busy === 0) ports.at(-1).busy = true;
          if (busy === 1) ports.at(-1).free();
          node.until(node.now() + pause);
          if (pause > 1) lookUp(node.firmware);
          if (pause > 1 && /client|named/.test(name)) sound = seeds(secretsOf(node.firmware));
        }
        ports.at(-1).free();
        node.until(node.now() + 10);
        const frames = ports.flatMap((port) => port.take());
        sent += frames.length;
        expect(frames.every(f.hasGoodFcs)).toBe(true);
        if (!name.includes('client')) expect(node.node.pool.used).toBe(0);
      }),
      { seed: 2, numRuns: 120 },
    );
    // The inputs got deep enough to be answered.
    expect(sent).toBeGreaterThan(100);
  },
);
