import { expect, it } from 'vitest';
import { PingResult } from '../../../firmware/protocols/pinger.js';
import { counting, echo, ethernet, icmp, ip, ipv4, join, station } from '../../support/frames.js';
import { rig } from '../../support/rig.js';

const [OWN, PEER] = [1, 2].map(station);
const PEER_IP = ip('10.0.0.2').readInt32BE();

function pinging() {
  const a = rig({ type: 'host', mac: OWN, ip: '10.0.0.1/24', arp: { entries: { '10.0.0.2': PEER } } });
  const ended = [];
  const { pinger } = a.node;
  pinger.listeners.push({ pingEnded: (sequence, result, time) => ended.push([sequence, result, time / 1e9]) });
  const hear = (message) =>
    a.port[1].receive(ethernet(OWN, PEER, 0x0800, ipv4({ from: '10.0.0.2', to: '10.0.0.1' }, message)));
  return { ...a, pinger, ended, hear, ping: (seconds = 5, size = 8) => pinger.ping(PEER_IP, size, seconds * 1e9) };
}

it('takes only the reply with its own identifier, and times it from its request', () => {
  const a = pinging();
  a.until(1);
  a.ping();
  const id = a.port[1].take()[0].readUInt16BE(38);
  a.hear(echo(0, counting(8), id ^ 1));
  expect([a.ended, a.drops(), a.pinger.open]).toEqual([[], { noListener: 1 }, 1]);
  a.until(1.5);
  a.hear(echo(0, counting(8), id));
  expect([a.ended, a.pinger.open]).toEqual([[[1, PingResult.Answered, 0.5]], 0]);
});

it.each([
  [3, PingResult.Unreachable],
  [11, PingResult.TimeExceeded],
])('ends on an ICMP error of type %i only if that quotes the whole header of its request', (type, result) => {
  const a = pinging();
  a.ping();
  const quote = a.port[1].take()[0].subarray(14, 42);
  a.hear(icmp(type, 0, join([0, 0, 0, 0], quote.subarray(0, 27))));
  a.hear(icmp(type, 0, join([0, 0, 0, 0], Buffer.from(quote).fill(17, 9, 10))));
  expect(a.ended).toEqual([]);
  a.hear(icmp(type, 0, join([0, 0, 0, 0], quote)));
  expect(a.ended).toEqual([[1, result, 0]]);
});

it('times each ping out at its own deadline', () => {
  const a = pinging();
  [2, 3, 1].forEach((seconds) => a.ping(seconds));
  a.until(9);
  expect(a.ended.map(([sequence, , time]) => `${sequence} at ${time}`)).toEqual(['3 at 1', '1 at 2', '2 at 3']);
});

it.each([-1, 5000])('does not send %i bytes of data', (size) => {
  const a = pinging();
  a.ping(5, size);
  a.until(0);
  expect([a.counts(), a.drops(), a.ended]).toEqual([[0], { oversize: 1 }, [[1, PingResult.NotSent, 0]]]);
});

it('refuses a ping when its table is full', () => {
  const a = pinging();
  for (let i = 0; i < a.pinger.size; i++) a.ping();
  expect([a.ping(), a.counts()]).toEqual([-1, [a.pinger.size]]);
});
