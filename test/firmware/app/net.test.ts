import { expect, it } from 'vitest';
import { ipFrom, macFrom } from '../../../firmware/app/addresses.js';
import { Net } from '../../../firmware/app/net.js';
import { rig } from '../../support/rig.js';

function app(settings = {}) {
  const a = rig({ type: 'host', ip: '10.0.0.1/24', ...settings });
  const failed = (error) => {
    throw error;
  };
  return { ...a, net: new Net(a.runtime, a.node, { pingTimeout: 1e9 }, { failed }) };
}

it.each(['10.0.0.256', '10.0.0.-1', '10.0.0'])('%s is no IP address', (text) => {
  expect(() => ipFrom(text)).toThrow(`"${text}" is not an IP address`);
});

it('reads "broadcast" as a MAC address, and refuses a short one', () => {
  expect(macFrom('broadcast')).toEqual(Array(6).fill(255));
  expect(() => macFrom('02:00')).toThrow('is not a MAC address');
});

it('gives its address, or null while it has none, and refuses a port that it lacks', () => {
  expect([app().net.ip(), app({ ip: 'dhcp' }).net.ip(), app().net.table()]).toEqual(['10.0.0.1', null, []]);
  expect(() => app().net.ip(2)).toThrow('there is no port 2');
});

it.each([
  [-1, () => 0],
  [1e12, () => 0],
  [5, 'text'],
])('refuses a timer of %d ms for %s', (time, callback) => {
  expect(() => app().net.after(time, callback)).toThrow('a timer takes milliseconds');
});

it('ends every ping once and never from inside the call, also one that finds no room', () => {
  const a = app();
  const results = [];
  for (let i = 0; i <= a.node.pinger.size; i++) a.net.ping('10.0.0.9', ({ result }) => results.push(result));
  expect([results, a.net.busy()]).toEqual([[], true]);
  a.until(60);
  expect([results[0], results.length, a.net.busy()]).toEqual(['notSent', a.node.pinger.size + 1, false]);
});

it("is not disturbed by somebody else's ping", () => {
  const a = app();
  const results = [];
  a.net.ping('10.0.0.9', ({ result }) => results.push(result));
  a.node.pinger.ping(ipFrom('10.0.0.9'), 8, 1);
  a.until(60);
  expect(results).toEqual(['timedOut']);
});
