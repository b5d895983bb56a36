import { describe, expect, it } from 'vitest';
import { BROADCAST, counting, ethernet, station, tagged } from '../../support/frames.js';
import { rig, switchPorts } from '../../support/rig.js';

const OWN = station(0x100);
const [A, B, C] = [1, 2, 3].map(station);
const portsOf = (s) => Object.fromEntries(s.table().map(({ mac, port }) => [mac, port]));

// The three kinds of switch must all behave as a learning switch.
describe.each([
  ['a plain switch', {}, 0],
  ['a switch with VLANs', { ports: { 1: { vlan: 1 }, 2: {}, 3: {} } }, 0],
  ['a switch with spanning tree', { stp: { hello: '200s', maxAge: '255s', forwardDelay: '1s' } }, 1000],
])('%s', (_, kind, start) => {
  function make(settings = {}, options = {}) {
    const s = rig({ type: 'switch', mac: OWN, ports: switchPorts(3), ...kind, ...settings }, options);
    s.until(start);
    s.counts();
    const relayed = (port) => port.take().filter((frame) => frame[0] !== 1 || frame[1] !== 0x80 || frame[11] !== 0);
    const send = (port, dst, src) => {
      s.port[port].receive(ethernet(dst, src));
      return Object.keys(s.port)
        .filter((number) => relayed(s.port[number]).length > 0)
        .map(Number);
    };
    return { ...s, send, until: (seconds) => s.until(start + seconds) };
  }

  it('floods an unknown, multicast or broadcast destination, except to the port it came from', () => {
    const s = make();
    expect([B, '01:00:5e:00:00:01', BROADCAST].map((dst) => s.send(2, dst, A))).toEqual([
      [1, 3],
      [1, 3],
      [1, 3],
    ]);
    expect(s.runtime.flooded).toBe(3);
  });

  it('sends a learned destination to its port only, byte for byte', () => {
    const s = make();
    s.send(3, A, B);
    const frame = ethernet(B, A, 0x88b5, counting(1500));
    s.port[1].receive(frame);
    expect([s.port[2].take(), s.port[3].take(), s.runtime.forwarded]).toEqual([[], [frame], 1]);
  });

  it('filters a frame for the port that it came from, and keeps one for itself', () => {
    const s = make();
    s.send(1, BROADCAST, B);
    expect([s.send(1, B, A), s.send(1, OWN, A), s.runtime.filtered]).toEqual([[], [], 1]);
  });

  it('forgets a station that is silent for the aging time, however often it is sent to', () => {
    const s = make({ aging: '10s' });
    s.send(3, A, B);
    s.until(9.999);
    expect(s.send(1, B, A)).toEqual([3]);
    s.until(10);
    expect([s.send(1, B, A), portsOf(s)]).toEqual([[2, 3], { [A]: 1 }]);
  });

  it('follows a station that moves', () => {
    const s = make();
    s.send(3, A, B);
    s.send(2, A, B);
    expect(s.send(1, B, A)).toEqual([2]);
  });

  it('keeps forwarding with a full table, and a flood of new addresses cuts off no known station', () => {
    const s = make({ table: 5 });
    s.send(3, A, B);
    for (let n = 1000; n < 3000; n++) s.send(1, B, station(n));
    expect([s.table().length, s.send(1, B, A), s.send(3, A, B)]).toEqual([5, [3], [1, 2]]);
  });

  it('learns again once entries of a full table have aged', () => {
    const s = make({ table: 2, aging: '10s' });
    for (const src of [A, B, C]) s.send(1, BROADCAST, src);
    s.until(10);
    s.send(2, BROADCAST, C);
    expect(portsOf(s)).toEqual({ [C]: 2 });
  });

  it('never learns a group as a source', () => {
    const s = make();
    expect([s.send(1, B, '01:00:5e:00:00:01'), s.table(), s.drops()]).toEqual([[], [], { badSource: 1 }]);
  });

  it('never relays 01:80:C2:00:00:00 to 0F, and floods the next address', () => {
    const s = make();
    const last = (byte) => `01:80:c2:00:00:${byte.toString(16).padStart(2, '0')}`;
    expect(Array.from({ length: 16 }, (_, byte) => s.send(1, last(byte), A)).flat()).toEqual([]);
    expect(s.send(1, last(16), A)).toEqual([2, 3]);
  });

  it('neither learns from nor relays a frame with a bad FCS', () => {
    const s = make();
    s.port[1].receive(ethernet(B, A).fill(1, 20, 21));
    expect([s.counts(), s.table(), s.drops()]).toEqual([[0, 0, 0], [], { badFcs: 1 }]);
  });

  it('queues in order up to its limit at a busy port, and holds up no other port', () => {
    const s = make({ queue: 4 });
    const frames = Array.from({ length: 6 }, (_, n) => ethernet(BROADCAST, A, 0x88b5, [n]));
    s.port[2].busy = true;
    for (const frame of frames) s.port[1].receive(frame);
    s.port[2].free();
    expect([s.port[2].take(), s.port[3].take()]).toEqual([frames.slice(0, 4), frames]);
    expect([s.drops(), s.node.pool.used]).toEqual([{ queueFull: 2 }, 0]);
  });

  it('keeps a flooded frame in one buffer, and counts what finds none', () => {
    const s = make({ buffers: 1 });
    s.port[2].busy = s.port[3].busy = true;
    s.send(1, BROADCAST, A);
    s.send(1, BROADCAST, A);
    s.port[2].free();
    s.port[3].free();
    expect([s.counts(), s.drops()]).toEqual([[0, 1, 1], { noBuffer: 2 }]);
  });

  it('forgets the stations and the queue of a port that goes down', () => {
    const s = make();
    s.send(3, A, B);
    s.port[3].busy = true;
    s.send(1, B, A);
    s.port[3].client.linkChanged(false);
    expect([s.send(1, B, A), s.drops(), s.node.pool.used]).toEqual([[2], { linkDown: 1 }, 0]);
  });

  it('adds the FCS to a frame from a port that has none', () => {
    const s = make({}, { withoutFcs: [1] });
    s.port[1].receive(ethernet(B, A).fill(0, 60));
    expect(s.port[2].take()).toEqual([ethernet(B, A)]);
  });
});

describe('VLANs', () => {
  const ports = {
    1: { vlan: 10 },
    2: { vlan: 10 },
    3: { vlan: 300 },
    4: { trunk: [10, 300] },
    5: { trunk: [300], native: 10 },
  };
  const make = (more = {}) => rig({ type: 'switch', ports, ...more });
  const out = (s) => Object.values(s.port).map((port) => port.take());
  const frame = ethernet(B, A, 0x88b5, counting(46));

  it('tags on to a trunk, and not on to an access port or a native VLAN', () => {
    const s = make();
    s.port[1].receive(frame);
    expect(out(s)).toEqual([[], [frame], [], [tagged(frame, 10)], [frame]]);
    s.port[3].receive(frame);
    expect(out(s)).toEqual([[], [], [], [tagged(frame, 300)], [tagged(frame, 300)]]);
  });

  it('untags on to an access port, and keeps the priority from trunk to trunk', () => {
    const s = make();
    s.port[4].receive(tagged(frame, 0xa000 | 300));
    expect(out(s)).toEqual([[], [], [frame], [], [tagged(frame, 0xa000 | 300)]]);
  });

  it.each([46, 1500])('converts a frame with %i bytes for a known station, both ways', (size) => {
    const s = make({ entries: [{ mac: B, port: 4, vlan: 300 }] });
    const [there, back] = [ethernet(B, A, 0x88b5, counting(size)), ethernet(A, B, 0x88b5, counting(size))];
    s.port[3].receive(there);
    s.port[4].receive(tagged(back, 300));
    expect(out(s)).toEqual([[], [], [back], [tagged(there, 300)], []]);
  });

  it('pads a frame that is too short without its tag', () => {
    const s = make();
    s.port[4].receive(ethernet(B, A, 0x8100, [1, 44, 0x88, 0xb5, 7]));
    expect(s.port[3].take()).toEqual([ethernet(B, A, 0x88b5, [7])]);
  });

  it('learns one address apart in each VLAN', () => {
    const s = make();
    s.port[1].receive(ethernet(BROADCAST, A));
    s.port[3].receive(ethernet(BROADCAST, A));
    s.counts();
    s.port[4].receive(tagged(ethernet(A, B), 10));
    expect(s.counts()).toEqual([1, 0, 0, 0, 0]);
    s.port[4].receive(tagged(ethernet(A, B), 300));
    expect(s.counts()).toEqual([0, 0, 1, 0, 0]);
  });

  it.each([
    ["another VLAN's tag at an access port", 1, tagged(frame, 300)],
    ['a VLAN that the trunk does not carry', 4, tagged(frame, 11)],
    ['no tag at a trunk without a native VLAN', 4, frame],
    ["a second tag behind the port's own", 1, tagged(tagged(frame, 300), 10)],
  ])('lets nothing cross: %s', (_, port, bytes) => {
    const s = make();
    s.port[port].receive(bytes);
    expect([s.counts(), s.drops(), s.table()]).toEqual([[0, 0, 0, 0, 0], { vlan: 1 }, []]);
  });

  it("puts a frame with only a priority into the port's VLAN", () => {
    const s = make();
    s.port[1].receive(tagged(frame, 0x6000));
    expect(out(s)).toEqual([[], [frame], [], [tagged(frame, 0x6000 | 10)], [frame]]);
  });

  it('takes another tag type as a setting', () => {
    const s = make({ tagType: 0x8200 });
    s.port[3].receive(frame);
    expect(s.port[4].take()).toEqual([tagged(frame, 300, 0x8200)]);
  });

  it('are unknown to a plain switch, which relays a tag as it is', () => {
    const s = rig({ type: 'switch', ports: switchPorts(2) });
    s.port[1].receive(tagged(frame, 77));
    expect(s.port[2].take()).toEqual([tagged(frame, 77)]);
  });
});
