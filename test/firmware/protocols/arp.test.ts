import { describe, expect, it } from 'vitest';
import { Outcome } from '../../../firmware/protocols/interface.js';
import { IpField } from '../../../firmware/wire/ipv4.js';
import { arp, counting, echo, ethernet, ip, ipv4, station } from '../../support/frames.js';
import { frameOf, rig } from '../../support/rig.js';

const OWN = station(1);
const PEER = station(2);
const host = (settings = {}) => rig({ type: 'host', mac: OWN, ip: '10.0.0.1/24', ...settings });
const askFor = (tpa, spa = '10.0.0.1') => arp({ sha: OWN, spa, tpa });
const requestFrom = (n, tpa = '10.0.0.1') => arp({ sha: station(n), spa: `10.0.0.${n}`, tpa });
const replyFrom = (n) => arp({ op: 2, sha: station(n), spa: `10.0.0.${n}`, tha: OWN, tpa: '10.0.0.1' });
const replyTo = (n, tpa = `10.0.0.${n}`) => arp({ op: 2, sha: OWN, spa: '10.0.0.1', tha: station(n), tpa });
const packetTo = (n, mark) =>
  ethernet(station(n), OWN, 0x0800, ipv4({ from: '10.0.0.1', to: `10.0.0.${n}`, protocol: 253 }, [mark]));
const known = (node) => node.arp().map((entry) => entry.ip);

function send({ node }, n, mark = 0) {
  node.scratch.bytes[IpField.Payload] = mark;
  return node.sendPacket(node.scratch, 0, ip(`10.0.0.${n}`).readInt32BE(), 253, 1);
}

describe('resolving', () => {
  it('broadcasts one request, holds the packet, and sends it on the reply', () => {
    const a = host();
    expect(send(a, 2, 42)).toBe(Outcome.Queued);
    expect(a.port[1].take()).toEqual([askFor('10.0.0.2')]);
    a.port[1].receive(replyFrom(2));
    expect(a.port[1].take()).toEqual([packetTo(2, 42)]);
    expect(a.node.pool.used).toBe(0);
  });

  it('keeps the latest packets, in order, when more wait than it can hold', () => {
    const a = host();
    for (let mark = 1; mark <= 10; mark++) send(a, 2, mark);
    a.port[1].take();
    a.port[1].receive(replyFrom(2));
    expect(a.port[1].take()).toEqual([3, 4, 5, 6, 7, 8, 9, 10].map((mark) => packetTo(2, mark)));
    expect(a.drops()).toEqual({ unresolved: 2 });
  });

  it('asks at most once a second for one address, however often it is sent to', () => {
    const a = host();
    for (let tick = 0; tick < 100; tick++) {
      a.until(tick / 10);
      send(a, 2);
    }
    a.port[1].take();
    expect(a.port[1].times).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  it('with a retry time of 5 s asks again at 5.01 s and not at 4.99 s', () => {
    const a = host({ arp: { retry: '5s', tries: 1 } });
    const requestsAt = (time) => (a.until(time), send(a, 2), a.counts()[0]);
    expect([0, 4.99, 5.01].map(requestsAt)).toEqual([1, 0, 1]);
  });

  it('lets a mapping expire on its own timer, however much it is used, and then asks again', () => {
    const a = host({ arp: { ttl: '30s' } });
    a.port[1].receive(replyFrom(2));
    a.until(29.999);
    expect(send(a, 2)).toBe(Outcome.Sent);
    a.until(30);
    expect(known(a)).toEqual([]);
    a.port[1].take();
    expect(send(a, 2)).toBe(Outcome.Queued);
    expect(a.port[1].take()).toEqual([askFor('10.0.0.2')]);
  });

  it('resolves a live address while a dead one is hammered', () => {
    const a = host();
    for (let i = 0; i < 50; i++) send(a, 9);
    send(a, 2, 42);
    for (let i = 0; i < 50; i++) send(a, 9);
    expect(a.port[1].take()).toEqual([askFor('10.0.0.9'), askFor('10.0.0.2')]);
    a.port[1].receive(replyFrom(2));
    expect(a.port[1].take()).toEqual([packetTo(2, 42)]);
  });

  it('gives up on a target that has left after three tries, and frees its entry and buffer', () => {
    const a = host({ arp: { size: 1 }, buffers: 1 });
    send(a, 9);
    a.until(3);
    expect([a.counts(), a.drops(), a.node.pool.used]).toEqual([[3], { unresolved: 1 }, 0]);
    send(a, 2, 42);
    a.port[1].receive(replyFrom(2));
    expect(a.port[1].take().at(-1)).toEqual(packetTo(2, 42));
  });

  it('starts no rate limit with a request that the port refused', () => {
    const a = host({ queue: 1, buffers: 4 });
    a.port[1].busy = true;
    a.node.sendFrame(frameOf(ethernet(PEER, OWN)), 0);
    send(a, 2, 1);
    expect(a.drops()).toEqual({ queueFull: 1 });
    a.port[1].free();
    a.port[1].take();
    send(a, 2, 2);
    expect(a.port[1].take()).toEqual([askFor('10.0.0.2')]);
  });

  it('retries by itself a request that the port refused', () => {
    const a = host({ queue: 1, buffers: 4 });
    a.port[1].busy = true;
    a.node.sendFrame(frameOf(ethernet(PEER, OWN)), 0);
    send(a, 2, 1);
    a.port[1].free();
    a.until(1);
    a.port[1].receive(replyFrom(2));
    expect(a.port[1].take().slice(1)).toEqual([askFor('10.0.0.2'), packetTo(2, 1)]);
  });

  it('tells sent, queued and dropped apart in a burst of 100, and loses none uncounted', () => {
    const a = host({ arp: { ttl: '30s' } });
    a.port[1].receive(replyFrom(2));
    a.until(31);
    const unresolved = Array.from({ length: 100 }, () => send(a, 2));
    a.port[1].take();
    a.port[1].receive(replyFrom(2));
    expect(unresolved).not.toContain(Outcome.Sent);
    expect(a.counts()[0] + a.drops().unresolved).toBe(100);

    const outcomes = Array.from({ length: 100 }, (_, i) => ((a.port[1].busy = i > 0), send(a, 2)));
    const count = (outcome) => outcomes.filter((each) => each === outcome).length;
    expect([Outcome.Sent, Outcome.Queued, Outcome.Dropped].map(count)).toEqual([1, 16, 83]);
    a.port[1].free();
    expect([a.counts()[0], a.drops().queueFull]).toEqual([17, 83]);
  });

  it('holds the answer to a first ping until it knows the asker', () => {
    const a = host();
    const packet = (from, to, type) => ipv4({ from, to }, echo(type, counting(56)));
    a.port[1].receive(ethernet(OWN, PEER, 0x0800, packet('10.0.0.2', '10.0.0.1', 8)));
    a.port[1].receive(replyFrom(2));
    expect(a.port[1].take()).toEqual([
      askFor('10.0.0.2'),
      ethernet(PEER, OWN, 0x0800, packet('10.0.0.1', '10.0.0.2', 0)),
    ]);
  });
});

describe('listening', () => {
  it('answers a request for its address by unicast, learns the asker, and renews it each time', () => {
    const a = host();
    a.port[1].receive(requestFrom(2));
    a.until(100);
    a.port[1].receive(requestFrom(2));
    expect(a.port[1].take()).toEqual([replyTo(2), replyTo(2)]);
    expect(a.arp()).toEqual([{ ip: '10.0.0.2', mac: PEER, ttl: 1200 }]);
  });

  it.each([1, 2, 77])('updates a known sender from opcode %i about another address, and adds nobody', (op) => {
    const a = host({ arp: { entries: { '10.0.0.2': PEER } } });
    const about = (sha, spa) => arp({ op, sha, spa, tpa: '10.0.0.50', dst: 'ff:ff:ff:ff:ff:ff' });
    a.port[1].receive(about(station(0x22), '10.0.0.2'));
    a.port[1].receive(about(station(3), '10.0.0.3'));
    expect(a.counts()).toEqual([0]);
    expect(a.arp()).toEqual([{ ip: '10.0.0.2', mac: station(0x22), ttl: 1200 }]);
  });

  it.each([
    ['a foreign hardware type', { hardware: 6 }, 'unsupported'],
    ['a foreign protocol', { protocol: 0x86dd }, 'unsupported'],
    ['a unicast to another station', { dst: station(9) }, 'notForUs'],
    ['a group as sender', { sha: '01:00:5e:00:00:01', src: PEER }, 'badSource'],
  ])('ignores %s, also from a known station', (_, odd, reason) => {
    const a = host({ arp: { entries: [{ ip: '10.0.0.2', mac: PEER, ttl: '5s' }] } });
    a.port[1].receive(arp({ sha: PEER, spa: '10.0.0.2', tpa: '10.0.0.1', ...odd }));
    expect([a.counts(), a.drops(), a.arp()]).toEqual([[0], { [reason]: 1 }, [{ ip: '10.0.0.2', mac: PEER, ttl: 5 }]]);
  });

  it('does not act on what it only overhears', () => {
    const a = host({ promiscuous: true });
    a.port[1].receive(arp({ sha: PEER, spa: '10.0.0.2', tpa: '10.0.0.1', dst: station(9) }));
    expect([a.runtime.received, a.counts(), a.arp()]).toEqual([1, [0], []]);
  });

  it('answers a probe, and never caches 0.0.0.0', () => {
    const a = host();
    a.port[1].receive(arp({ sha: PEER, spa: '0.0.0.0', tpa: '10.0.0.1' }));
    expect([a.port[1].take(), a.arp()]).toEqual([[replyTo(2, '0.0.0.0')], []]);
  });

  it('keeps the peer in use when a busy LAN overfills the cache', () => {
    const a = host({ arp: { size: 4 } });
    a.port[1].receive(replyFrom(2));
    send(a, 2);
    for (let n = 10; n < 200; n++) {
      a.until(n);
      a.port[1].receive(requestFrom(n));
    }
    expect(known(a)).toEqual(['10.0.0.2', '10.0.0.197', '10.0.0.198', '10.0.0.199']);
  });
});

describe('owning an address', () => {
  it('announces it on request', () => {
    const a = host();
    expect(a.node.port.arp.announce()).toBe(Outcome.Sent);
    expect(a.port[1].take()).toEqual([askFor('10.0.0.1')]);
  });

  it('reports each conflict, and defends at most once in 10 s', () => {
    const a = host();
    for (const time of [1, 2, 10.9, 11, 12]) {
      a.until(time);
      a.port[1].receive(arp({ sha: PEER, spa: '10.0.0.1', tpa: '10.0.0.1' }));
    }
    expect(a.port[1].take()).toEqual([askFor('10.0.0.1'), askFor('10.0.0.1')]);
    expect([a.port[1].times, a.runtime.addressConflicts, a.arp()]).toEqual([[1, 11], 5, []]);
  });

  it('does not probe unless told to', () => {
    const a = host();
    a.until(60);
    expect(a.counts()).toEqual([0]);
  });

  it('claims it with three probes 1 to 2 s apart, a wait of 2 s, and two announcements 2 s apart', () => {
    const a = host({ arp: { probe: true } });
    a.port[1].receive(requestFrom(2));
    a.until(60);
    const probe = askFor('10.0.0.1', '0.0.0.0');
    expect(a.port[1].take()).toEqual([probe, probe, probe, askFor('10.0.0.1'), askFor('10.0.0.1')]);
    const gaps = a.port[1].times.map((time, i, times) => Math.round((time - (times[i - 1] ?? 0)) * 1e9) / 1e9);
    expect(gaps.map(Math.floor)).toEqual([0, 1, 1, 2, 2]);
    expect(gaps.slice(3)).toEqual([2, 2]);
  });

  it.each([
    ['answers', arp({ op: 2, sha: PEER, spa: '10.0.0.1', tha: OWN, tpa: '0.0.0.0' })],
    ['probes for it too', arp({ sha: PEER, spa: '0.0.0.0', tpa: '10.0.0.1' })],
  ])('gives the claim up when another station %s', (_, rival) => {
    const a = host({ arp: { probe: true } });
    a.until(1);
    a.port[1].receive(rival);
    a.until(60);
    expect([a.counts(), a.node.port.ip, a.runtime.addressConflicts]).toEqual([[1], 0, 1]);
  });
});

describe('overhearing', () => {
  it('sends a held packet when its station asks somebody else', () => {
    const a = host();
    send(a, 2, 42);
    a.counts();
    a.port[1].receive(requestFrom(2, '10.0.0.9'));
    expect(a.port[1].take()).toEqual([packetTo(2, 42)]);
  });

  it('counts a group address and its own packet as bad sources, and neither as a conflict', () => {
    const a = host();
    a.port[1].receive(arp({ sha: '01:00:00:00:00:01', src: PEER, spa: '10.0.0.2', tpa: '10.0.0.9' }));
    a.port[1].receive(askFor('10.0.0.9'));
    expect([a.counts(), a.drops(), a.runtime.addressConflicts]).toEqual([[0], { badSource: 2 }, 0]);
  });

  it.each([PEER, '06:00:00:00:00:01'])('defends its address when %s uses it to ask somebody else', (sha) => {
    const a = host();
    a.port[1].receive(arp({ sha, spa: '10.0.0.1', tpa: '10.0.0.9' }));
    expect(a.port[1].take()).toEqual([askFor('10.0.0.1')]);
  });
});

it('repeats the request for each address at its own time', () => {
  const a = host();
  send(a, 2);
  a.until(0.5);
  send(a, 3);
  a.until(1.75);
  a.port[1].take();
  expect(a.port[1].times).toEqual([0, 0.5, 1, 1.5]);
});
