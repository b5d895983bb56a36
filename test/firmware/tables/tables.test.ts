import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ArpCache } from '../../../firmware/tables/arp-cache.js';
import { CamTable } from '../../../firmware/tables/cam-table.js';
import { bulk } from '../../../host-sim/models/engine/bulk.js';

const AGING = 100;
const pause = fc.constantFrom(0, 1, 7, 40, AGING);
const steps = (step) => fc.array(step, { maxLength: 200, size: 'max' });

it('the CAM table answers as a plain map does, and refuses a station only when it is full', () => {
  // Keys that share their high part, their low part and buckets.
  const keys = [0, -1, 2, 0x7fffffff].flatMap((hi) => [0x10000, 0x10002, 0x20000].map((lo) => [hi, lo]));
  const step = fc.record({ key: fc.constantFrom(...keys), port: fc.nat(3), pause, forget: fc.nat(15) });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 14 }), steps(step), (size, script) => {
      const table = new CamTable(size, AGING);
      const model = new Map();
      let now = 2 ** 45;
      const expected = (key) => (now - (model.get(key)?.at ?? 0) < AGING ? model.get(key).port : -1);
      for (const { key, port, pause, forget } of script) {
        now += pause;
        const mustLearn = model.size < size || expected(key) >= 0;
        table.learn(...key, port, now);
        if (mustLearn || table.lookUp(...key, now) >= 0) model.set(key, { port, at: now });
        if (forget <= 3) table.forgetPort(forget);
        for (const entry of model.values()) if (entry.port === forget) entry.at = 0;
        expect(keys.map((each) => table.lookUp(...each, now))).toEqual(keys.map(expected));
        expect(keys.filter((each) => expected(each) >= 0).length).toBeLessThanOrEqual(size);
      }
    }),
    { seed: 3, numRuns: 150 },
  );
});

it('a full CAM table finds a dead entry within one round of its candidates', () => {
  const table = new CamTable(8, AGING);
  for (let n = 1; n <= 8; n++) table.learn(n, 0, 0, n === 6 ? 0 : 50);
  for (let tries = 0; tries < 8; tries++) table.learn(99, 0, 1, AGING);
  expect([99, 5, 6, 7].map((n) => table.lookUp(n, 0, AGING))).toEqual([1, 0, -1, 0]);
});

it('the ARP cache evicts in its stated order, as a sorted list does', () => {
  const step = fc.record({
    ip: fc.integer({ min: 1, max: 9 }),
    action: fc.constantFrom('learn', 'use', 'ask', 'remove'),
    pause,
  });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 6 }), steps(step), (size, script) => {
      const cache = new ArpCache(bulk, size);
      const model = new Map();
      let now = 0;
      const live = () => [...model].filter(([, { pending, until }]) => pending || until > now);
      for (const { ip, action, pause } of script) {
        // No two steps share a time, so that the order has no ties.
        now += (pause + 1) * 1e6;
        let entry = cache.entryFor(ip);
        if (entry < 0 && (action === 'learn' || action === 'ask')) {
          const victims = live()
            .filter(([, { pending }]) => !pending)
            .sort(([, a], [, b]) => a.usedAt - b.usedAt || a.until - b.until);
          const isFull = live().length === size;
          entry = cache.add(ip, now, now + AGING * 1e6);
          expect(entry < 0).toBe(isFull && victims.length === 0);
          if (isFull && entry >= 0) model.delete(victims[0][0]);
          if (entry >= 0) model.set(ip, { usedAt: -1 });
        }
        if (entry < 0) continue;
        if (action === 'remove') {
          cache.remove(entry);
          model.delete(ip);
        } else if (action === 'use') {
          if (!cache.isPending(entry)) cache.markUsed(entry, (model.get(ip).usedAt = now));
        } else {
          if (action === 'ask') {
            cache.beginResolving(entry);
            cache.countRequest(entry);
          } else if (cache.isPending(entry)) cache.endResolving(entry, (model.get(ip).usedAt = now));
          model.get(ip).pending = action === 'ask';
          cache.setEntryDeadline(entry, (model.get(ip).until = now + AGING * 1e6));
        }
        const held = [...Array(size).keys()]
          .filter((index) => cache.isPending(index) || cache.isResolved(index, now))
          .map((index) => cache.ipAt(index));
        expect(held.sort()).toEqual(
          live()
            .map(([address]) => address)
            .sort(),
        );
      }
    }),
    { seed: 4, numRuns: 200 },
  );
});
