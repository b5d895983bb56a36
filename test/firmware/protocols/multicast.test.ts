// RFC 1112 and RFC 2236.
import { describe, expect, it } from 'vitest';
import { hashTableOf } from '../../../firmware/drivers/enc28j60/hash.js';
import { echo, ethernet, groupMac, igmp, ip, ipv4, mac, station } from '../../support/frames.js';
import { rig } from '../../support/rig.js';
import { run } from '../../support/scenario.js';

const [OWN, PEER] = [1, 2].map(station);
const [GROUP, SECOND] = ['239.129.2.3', '239.0.0.9'];
const report = (group, type = 0x16) => igmp({ src: OWN, from: '10.0.0.1', type, group });
const fromPeer = (fields) => igmp({ src: PEER, from: '10.0.0.2', ...fields });

/** After its unsolicited reports. */
function member(groups = [GROUP]) {
  const a = rig({ type: 'host', mac: OWN, ip: '10.0.0.1/24', groups });
  a.until(20);
  return { ...a, first: a.port[1].take() };
}

it("sends to a group's MAC address with a time to live of 1, and needs no gateway", () => {
  const a = rig({ type: 'host', mac: OWN, ip: '10.0.0.1/24' });
  a.node.pinger.ping(ip(GROUP).readInt32BE(), 0, 1e9);
  const packet = ipv4({ from: '10.0.0.1', to: GROUP, ttl: 1 }, echo(8, [], 7, 1));
  expect(a.port[1].take()).toEqual([ethernet('01:00:5e:01:02:03', OWN, 0x0800, packet)]);
});

describe('a member', () => {
  it('reports at once and once more within 10 s, and again on a new link', () => {
    const a = member();
    expect([a.first, a.port[1].times[0], a.port[1].times[1] < 10]).toEqual([[report(GROUP), report(GROUP)], 0, true]);
    [false, true].forEach((up) => a.port[1].client.linkChanged(up));
    a.until(1000);
    expect(a.counts()).toEqual([2]);
  });

  it.each([
    ['a general query', { tenths: 5 }, [GROUP, SECOND], 0.5],
    ['a query for one group', { tenths: 10, group: SECOND }, [SECOND], 1],
    ['a query of version 3', { tenths: 10, more: [2, 125, 0, 0] }, [GROUP, SECOND], 1],
  ])('answers %s in time', (_, fields, groups, time) => {
    const a = member([GROUP, SECOND]);
    a.port[1].receive(fromPeer({ type: 0x11, ...fields }));
    a.until(20 + time);
    expect(new Set(a.port[1].take())).toEqual(new Set(groups.map((group) => report(group))));
  });

  it('speaks version 1 for 400 s after such a query', () => {
    const a = member();
    const answer = (tenths, end) => {
      a.port[1].receive(fromPeer({ type: 0x11, tenths }));
      a.until(end);
      return a.port[1].take();
    };
    expect([answer(0, 400), answer(1, 421), answer(1, 430)]).toEqual(
      [0x12, 0x12, 0x16].map((type) => [report(GROUP, type)]),
    );
  });

  it('leaves the answer to another member that was quicker', () => {
    const a = member();
    a.port[1].receive(fromPeer({ type: 0x11, tenths: 100 }));
    a.port[1].receive(fromPeer({ type: 0x16, group: GROUP }));
    a.until(100);
    expect([a.counts(), a.drops()]).toEqual([[0], {}]);
  });

  const toGroup = (to, protocol, payload) =>
    ethernet(groupMac(to), PEER, 0x0800, ipv4({ from: '10.0.0.2', to, protocol }, payload));
  it.each([
    ['a group that shares its MAC address', toGroup('239.1.2.3', 1, echo(8, [])), 'notForUs'],
    ['a short message', toGroup(GROUP, 2, [0x11, 0, 0xee, 0xff]), 'malformed'],
    ['a wrong checksum', toGroup(GROUP, 2, [0x11, 1, 0, 0, 0, 0, 0, 0]), 'badChecksum'],
    ['a leave', fromPeer({ type: 0x17, group: GROUP }), 'unsupported'],
    ['an unknown protocol, with no ICMP error', toGroup(GROUP, 253, []), 'unsupported'],
  ])('drops and counts %s', (_, frame, reason) => {
    const a = member();
    a.port[1].receive(frame);
    a.until(100);
    expect([a.counts(), a.drops()]).toEqual([[0], { [reason]: 1 }]);
  });
});

it("puts 01:80:C2:00:00:0E into bit 6 of an ENC28J60's EHT1", () => {
  expect(hashTableOf([[...mac('01:80:c2:00:00:0e')]])).toEqual([0, 0x40, 0, 0, 0, 0, 0, 0]);
});

it.each([
  ['enc28j60', '239.1.2.4'],
  ['w5500', '"03:00:00:00:00:01"'],
])('an %s lets its group in, and keeps frames to %s from the driver', (nic, other) => {
  const busyWith = (send) => {
    const { nodes, traffic } = run(`
      duration: 3s
      nodes: { A: { type: host }, B: { type: host, board: pico, nic: ${nic}, groups: [239.1.2.3] } }
      links: [{ cable: [A, B] }]
      traffic:
        - { from: A, to: 239.1.2.3, ping: 1, at: 1s }
        - { from: A, to: ${other}, send: ${send}, at: 2s, every: 10ms }`);
    expect([traffic[0].delivered, nodes.B.drops.notForUs]).toEqual([1, send]);
    return nodes.B.board.busy;
  };
  expect(busyWith(50)).toBe(busyWith(0));
});
