import { describe, expect, it } from 'vitest';
import { PortState } from '../../../firmware/protocols/tree-port.js';
import { BROADCAST, bpdu, ethernet, hasGoodFcs, station, tagged } from '../../support/frames.js';
import { rig, switchPorts } from '../../support/rig.js';

const [A, B, C] = [1, 2, 3].map(station);

/** All three ports forward, and B is known behind port 2. */
function bridge() {
  const s = rig({ type: 'switch', mac: station(5), stp: true, ports: switchPorts(3) });
  s.until(100);
  s.port[2].receive(ethernet(BROADCAST, B));
  s.counts();
  return s;
}

describe('port states, IEEE 802.1D clause 7.7', () => {
  it.each([
    ['comes in by', 0],
    ['would leave by', 1],
  ])('a frame for a known station is dropped if it %s a port that only learns', (_, index) => {
    const s = bridge();
    s.node.ports[index].setState(PortState.Learning);
    s.port[1].receive(ethernet(B, A));
    expect([s.counts(), s.drops(), s.runtime.received, s.table().length]).toEqual([[0, 0, 0], { blocked: 1 }, 2, 2]);
  });

  it('a port that blocks forgets its stations and empties its queue', () => {
    const s = bridge();
    s.port[2].busy = true;
    s.port[1].receive(ethernet(B, A));
    s.node.ports[1].setState(PortState.Blocking);
    s.port[2].free();
    expect([s.counts(), s.drops(), s.table().map(({ mac }) => mac)]).toEqual([[0, 0, 0], { blocked: 1 }, [A]]);
  });

  it('a BPDU that waits for a busy port goes ahead of later frames', () => {
    const s = bridge();
    s.port[2].busy = true;
    s.until(102);
    s.port[2].busy = false;
    s.port[1].receive(ethernet(B, A));
    s.port[2].free();
    expect(s.port[2].take().map((frame) => frame[0])).toEqual([0x01, 0x02]);
  });

  it('a BPDU that comes after its link has gone is not heeded', () => {
    const s = bridge();
    s.port[1].client.linkChanged(false);
    s.port[1].receive(bpdu({ root: `4096/${station(9)}` }));
    expect([s.tree().root, s.drops()]).toEqual([`32768/${station(5)}`, { linkDown: 1 }]);
  });
});

describe('a switch with a processing delay', () => {
  const ports = { 1: { vlan: 10 }, 2: { vlan: 10 }, 3: { vlan: 20 }, 4: { vlan: 20 } };

  it('relays each frame that long after it came, from its own port and in its own VLAN', () => {
    const s = rig({ type: 'switch', delay: '1s', ports });
    s.port[2].receive(ethernet(BROADCAST, A));
    s.until(0.25);
    s.port[4].receive(ethernet(BROADCAST, B));
    s.until(5);
    expect([s.counts(), s.port[1].times, s.port[3].times]).toEqual([[1, 0, 1, 0], [1], [1.25]]);
  });

  it('drops what its buffers cannot hold meanwhile', () => {
    const s = rig({ type: 'switch', delay: '1s', buffers: 2, ports });
    for (let i = 0; i < 3; i++) s.port[2].receive(ethernet(BROADCAST, A));
    s.until(5);
    expect([s.counts(), s.drops()]).toEqual([[2, 0, 0, 0], { noBuffer: 1 }]);
  });
});

it('a frame that came without an FCS is flooded with a good one, tagged and untagged', () => {
  const ports = { 1: { vlan: 10 }, 2: { vlan: 10 }, 3: { trunk: [10] } };
  const s = rig({ type: 'switch', ports }, { withoutFcs: [1] });
  s.port[1].receive(ethernet(BROADCAST, C).fill(0, 60));
  expect([s.port[2].take(), s.port[3].take()]).toEqual([
    [ethernet(BROADCAST, C)],
    [tagged(ethernet(BROADCAST, C), 10)],
  ]);
});

it('a trunk without a native VLAN refuses a tag that names none', () => {
  const s = rig({ type: 'switch', ports: { 1: { trunk: [10] }, 2: { vlan: 10 } } });
  s.port[1].receive(tagged(ethernet(BROADCAST, A), 0xa000));
  expect([s.counts(), s.drops()]).toEqual([[0, 0], { vlan: 1 }]);
});

it('an access port takes a tag that names its own VLAN', () => {
  const s = rig({ type: 'switch', ports: { 1: { vlan: 10 }, 2: { trunk: [10] } } });
  s.port[1].receive(tagged(ethernet(BROADCAST, A), 10));
  expect(s.port[2].take().map(hasGoodFcs)).toEqual([true]);
});

it('a queue keeps its order when the port takes only a part of it, and is emptied when the link goes', () => {
  const s = rig({ type: 'switch', ports: switchPorts(2) });
  const frames = [A, B, C].map((source) => ethernet(BROADCAST, source));
  s.port[2].busy = true;
  s.port[1].receive(frames[0]);
  s.port[2].client.ready();
  s.port[2].busy = false;
  s.port[1].receive(frames[1]);
  s.port[2].free();
  expect(s.port[2].take()).toEqual(frames.slice(0, 2));
  s.port[2].busy = true;
  s.port[1].receive(frames[2]);
  s.port[2].client.linkChanged(true);
  expect(s.drops()).toEqual({});
  s.port[2].client.linkChanged(false);
  expect([s.drops(), s.node.pool.used]).toEqual([{ linkDown: 1 }, 0]);
});
