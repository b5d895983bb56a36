import { describe, expect, it } from 'vitest';
import { BROADCAST, arp, dhcp, ethernet, ip, isIp, mac, readDhcp, station, u32, udp } from '../../support/frames.js';
import { rig } from '../../support/rig.js';
import { run } from '../../support/scenario.js';
import { OWN, SERVER, client, number, server } from './dhcp-rigs.js';

describe('the server', () => {
  it("offers the lowest free address with mask, lease and the router's port as gateway, and then acknowledges it", () => {
    const s = server();
    const terms = {
      xid: 1,
      yiaddr: '10.0.0.100',
      mask: '255.255.255.0',
      router: '10.0.0.1',
      server: '10.0.0.1',
      lease: 60,
    };
    expect(s.ask(1, 'discover')).toMatchObject({ type: 'offer', to: '10.0.0.100', ...terms });
    expect(s.ask(2, 'discover', { flags: 0x8000 })).toMatchObject({ yiaddr: '10.0.0.101', to: '255.255.255.255' });
    expect(s.leases()).toEqual([]);
    expect(s.ask(1, 'request', { requested: '10.0.0.100', chosen: '10.0.0.1' })).toMatchObject({
      type: 'ack',
      ...terms,
    });
    expect(s.leases()).toEqual([{ ip: '10.0.0.100', mac: station(1), ttl: 60 }]);
  });

  it('passes over its own address', () => {
    expect(server({ from: '10.0.0.1' }).join(1)).toBe('10.0.0.2');
  });

  it('is silent when the pool is exhausted, and gives an expired address again', () => {
    const s = server();
    [1, 2, 3].forEach(s.join);
    expect([s.ask(4, 'discover'), s.drops()]).toEqual([undefined, { poolExhausted: 1 }]);
    s.until(50);
    expect(s.ask(1, 'request', { ciaddr: '10.0.0.100' })).toMatchObject({ type: 'ack', to: '10.0.0.100' });
    s.until(60);
    expect(s.join(4)).toBe('10.0.0.101');
  });

  it.each([
    ["another client's address", { requested: '10.0.0.100' }],
    ['an address of another subnet', { requested: '192.168.0.5' }],
    ['an address outside the pool, when it is the chosen server', { requested: '10.0.0.7', chosen: '10.0.0.1' }],
  ])('refuses %s with a broadcast NAK', (_, fields) => {
    const s = server();
    s.join(1);
    expect(s.ask(2, 'request', fields)).toMatchObject({ type: 'nak', to: '255.255.255.255', lease: undefined });
  });

  it('frees an address that is released, or whose client chose another server, and withholds a declined one', () => {
    const s = server();
    [1, 2].forEach(s.join);
    s.ask(3, 'discover');
    s.ask(1, 'decline', { requested: '10.0.0.100', chosen: '10.0.0.1' });
    s.ask(2, 'release', { ciaddr: '10.0.0.101', chosen: '10.0.0.1' });
    s.ask(3, 'request', { requested: '10.0.0.50', chosen: '10.0.0.2' });
    expect([4, 5].map(s.join)).toEqual(['10.0.0.101', '10.0.0.102']);
  });

  it('keeps its clients through a flood of requests', () => {
    const s = server();
    s.join(1);
    for (let n = 1000; n < 2000; n++) s.ask(n, n % 2 ? 'discover' : 'request', { requested: '10.0.0.100' });
    expect(s.ask(1, 'request', { ciaddr: '10.0.0.100' }).type).toBe('ack');
    s.until(30);
    expect(s.join(2)).toBe('10.0.0.101');
  });

  it('takes no release, decline or change of mind from one client for the address of another', () => {
    const s = server();
    [1, 2].forEach(s.join);
    s.ask(2, 'release', { ciaddr: '10.0.0.100', chosen: '10.0.0.1' });
    s.ask(2, 'decline', { requested: '10.0.0.100', chosen: '10.0.0.1' });
    s.ask(2, 'ack', { requested: '10.0.0.101' });
    s.ask(1, 'request', { requested: '10.0.0.50', chosen: '10.0.0.2' });
    expect([s.leases().length, s.drops()]).toEqual([2, { unsupported: 3 }]);
  });

  it.each(['10.0.0.99', '10.0.0.103'])("is silent about %s, which may be another server's to give", (requested) => {
    const s = server();
    expect([s.ask(1, 'request', { requested }), s.drops()]).toEqual([undefined, { notForUs: 1 }]);
  });

  it('answers a client that has an address at that address, whatever its broadcast flag says', () => {
    const s = server();
    s.join(1);
    const own = { ciaddr: '10.0.0.100', flags: 0x8000 };
    expect(s.ask(1, 'request', own)).toMatchObject({ to: '10.0.0.100', ciaddr: '10.0.0.100' });
    expect(s.ask(1, 'discover', own)).toMatchObject({ type: 'offer', ciaddr: '0.0.0.0' });
  });

  it.each([
    [0, station(1)],
    [0x8000, BROADCAST],
  ])('with flags %i, sends its offer to %s', (flags, to) => {
    const s = server();
    s.deliver(1, dhcp({ op: 1, flags, chaddr: station(1), options: { 53: [1] } }));
    expect(s.port[1].take().find(isIp).subarray(0, 6)).toEqual(mac(to));
  });

  it('leases a client one address at a time', () => {
    const s = server();
    s.join(1);
    s.ask(1, 'request', { requested: '10.0.0.102' });
    expect(s.leases().map((lease) => lease.ip)).toEqual(['10.0.0.102']);
  });

  it('serves no relay', () => {
    const s = server();
    s.deliver(1, dhcp({ op: 1, chaddr: station(1), options: { 53: [1] } }).fill(9, 24, 28));
    expect([s.counts(), s.drops()]).toEqual([[0], { unsupported: 1 }]);
  });

  it('gives each port the addresses of its own pool, and a port without one none', () => {
    const port = (n) => ({ ip: `10.${n}.0.1/24`, dhcp: { from: `10.${n}.0.100`, to: `10.${n}.0.102` } });
    const s = rig({ type: 'router', ports: { 1: port(1), 2: port(2), 3: { ip: '10.3.0.1/24' } } });
    const message = dhcp({ op: 1, chaddr: station(1), options: { 53: [1] } });
    const packet = udp({ from: '0.0.0.0', to: '255.255.255.255', fromPort: 68, toPort: 67 }, message);
    for (const n of [2, 3]) s.port[n].receive(ethernet(BROADCAST, station(1), 0x0800, packet));
    expect([readDhcp(s.port[2].take().find(isIp)).yiaddr, s.drops()]).toEqual(['10.2.0.100', { noListener: 1 }]);
  });

  const discover = () => dhcp({ op: 1, chaddr: station(1), options: { 53: [1] } });
  it.each([
    ['a truncated message', discover().subarray(0, 200)],
    ['an option longer than the message', discover().fill(200, 241, 242)],
    ['a wrong cookie', discover().fill(0, 236, 237)],
    ['no message type', dhcp({ op: 1, chaddr: station(1), options: {} })],
    ['a group as client', discover().fill(1, 28, 29)],
  ])('drops and counts %s', (_, message) => {
    const s = server();
    s.deliver(1, message);
    expect([s.counts(), s.drops()]).toEqual([[0], { malformed: 1 }]);
  });
});

describe('the client', () => {
  it('discovers, requests what was offered, and takes address, mask and gateway from the acknowledgement', () => {
    const c = client();
    c.until(0);
    const [discover] = c.sent();
    c.answer('offer', { xid: discover.xid + 1 });
    expect(c.sent()).toEqual([]);
    c.answer('offer', discover);
    const [request] = c.sent();
    expect(request).toMatchObject({
      type: 'request',
      to: '255.255.255.255',
      requested: '10.0.0.100',
      server: '10.0.0.1',
    });
    expect(c.node.port.ip).toBe(0);
    c.answer('ack', request);
    c.until(0.001);
    expect([c.node.port.ip, c.node.port.mask, c.node.gateway]).toEqual(
      ['10.0.0.100', '255.255.0.0', '10.0.0.254'].map(number),
    );
  });

  it('asks again after 4, 8, 16, 32, 64 and 64 s, each within a second', () => {
    const c = client();
    c.until(200);
    c.sent();
    const waits = c.port[1].times.slice(1).map((time, i) => time - c.port[1].times[i]);
    expect(waits.map((wait) => Math.round(wait / 4) * 4)).toEqual([4, 8, 16, 32, 64, 64]);
    expect(waits.every((wait) => Math.abs(wait - Math.round(wait / 4) * 4) <= 1)).toBe(true);
  });

  it('renews at half the lease by unicast, rebinds at seven eighths by broadcast, and lets go at the end', () => {
    const c = client();
    c.bind();
    c.port[1].take();
    c.until(999.9);
    const requests = c.sent().map(({ to, ciaddr, requested }, i) => [c.port[1].times[i], to, ciaddr, requested]);
    expect(requests[0]).toEqual([500, '10.0.0.1', '10.0.0.100', undefined]);
    expect(requests.find(([, to]) => to !== '10.0.0.1')).toEqual([875, '255.255.255.255', '10.0.0.100', undefined]);
    expect(c.node.port.ip).not.toBe(0);
    c.until(1000);
    expect([c.node.port.ip, c.node.gateway, c.sent()[0].type]).toEqual([0, 0, 'discover']);
  });

  it("renews at the server's own time, and starts over on a NAK", () => {
    const c = client();
    c.bind({ 58: u32(100) });
    c.until(100);
    c.answer('nak', c.sent()[0]);
    c.until(100);
    expect([c.node.port.ip, c.sent()[0].type]).toEqual([0, 'discover']);
  });

  it.each([
    ['a lease of no time', { 51: u32(0) }],
    ['a mask with holes', { 1: ip('255.0.255.0') }],
  ])('does not take %s', (_, options) => {
    const c = client();
    c.bind(options);
    expect([c.node.port.ip, c.drops()]).toEqual([0, { malformed: 1 }]);
  });

  it.each([station(2), '06:00:00:00:00:01'])('leaves an offer for %s alone', (chaddr) => {
    const c = client();
    c.until(0);
    c.answer('offer', c.sent()[0], {}, { chaddr });
    expect([c.sent(), c.drops()]).toEqual([[], { notForUs: 1 }]);
  });

  it("takes no second offer, no other server's answer, and no answer twice", () => {
    const c = client();
    c.until(0);
    c.answer('offer', c.sent()[0]);
    const [request] = c.sent();
    c.answer('offer', request);
    c.answer('ack', request, { 54: ip('10.0.0.2') });
    expect(c.node.port.ip).toBe(0);
    c.answer('ack', request);
    c.answer('nak', request);
    c.until(0.001);
    expect([c.node.port.ip, c.sent(), c.drops()]).toEqual([number('10.0.0.100'), [], { duplicate: 3 }]);
  });

  it('repeats a request four times in all, and then discovers anew under another transaction id', () => {
    const c = client();
    c.until(0);
    const [discover] = c.sent();
    c.answer('offer', discover);
    c.until(65);
    const sent = c.sent().slice(0, 5);
    expect(sent.map(({ type }) => type)).toEqual(['request', 'request', 'request', 'request', 'discover']);
    expect([sent[3].xid === discover.xid, sent[4].xid === discover.xid]).toEqual([true, false]);
    expect(sent[4]).toMatchObject({ requested: '10.0.0.100', server: undefined });
  });

  it('counts the lease from its request, and keeps it by a renewal from any server', () => {
    const c = client();
    c.until(0);
    const [discover] = c.sent();
    c.until(2);
    c.answer('offer', discover);
    c.answer('ack', c.sent()[0], { 58: u32(5000) });
    c.until(5);
    c.sent();
    c.port[1].receive(arp({ op: 2, sha: SERVER, spa: '10.0.0.1', tha: OWN, tpa: '10.0.0.100' }));
    c.until(502);
    const [renewal] = c.sent();
    expect([c.port[1].times, renewal.xid === discover.xid]).toEqual([[502], false]);
    c.answer('ack', renewal, { 54: ip('10.0.0.2') });
    c.port[1].receive(arp({ op: 2, sha: SERVER, spa: '10.0.0.2', tha: OWN, tpa: '10.0.0.100' }));
    c.until(1002);
    expect([c.node.port.ip, c.sent().map(({ to }) => to)]).toEqual([number('10.0.0.100'), ['10.0.0.2']]);
  });

  it('takes a gateway outside its subnet to be on the link', () => {
    const c = client();
    c.bind({ 3: ip('192.168.0.1') });
    expect([c.node.port.ip, c.node.gateway]).toEqual(['10.0.0.100', '192.168.0.1'].map(number));
  });

  it('with probing, takes a free address with its mask, and does not probe again on renewal', () => {
    const c = client({ arp: { probe: true } });
    c.bind();
    c.until(499);
    expect([c.node.port.ip, c.node.port.mask, c.sent()]).toEqual([number('10.0.0.100'), number('255.255.0.0'), []]);
    c.port[1].receive(arp({ op: 2, sha: SERVER, spa: '10.0.0.1', tha: OWN, tpa: '10.0.0.100' }));
    c.until(500);
    c.answer('ack', c.sent()[0]);
    expect(c.node.port.ip).toBe(number('10.0.0.100'));
  });

  it('with probing, declines an address that another station has', () => {
    const c = client({ arp: { probe: true } });
    c.bind();
    c.port[1].receive(arp({ op: 2, sha: station(9), spa: '10.0.0.100', tha: OWN, tpa: '0.0.0.0' }));
    c.until(3);
    expect(c.sent()).toMatchObject([{ type: 'decline', requested: '10.0.0.100', server: '10.0.0.1' }]);
    c.until(13);
    expect([c.node.port.ip, c.sent()[0].type]).toEqual([0, 'discover']);
  });
});

it('keeps leases for a day, through a restart of the server, and leaves the client without room waiting', () => {
  const report = run(`
    duration: 24h
    nodes:
      h: { type: host, count: 4, ip: dhcp }
      D: { type: host, ip: 10.0.0.1/24, dhcp: { from: 10.0.0.100, to: 10.0.0.102, lease: 10min } }
      S: { type: switch }
    links: [{ cable: [h, S] }, { cable: [D, S] }]
    faults: [{ at: 299s, node: D, state: off }, { at: 299.5s, node: D, state: on }]`);
  expect([1, 2, 3, 4].map((n) => report.nodes[`h${n}`].ip)).toEqual(['10.0.0.100', '10.0.0.101', '10.0.0.102', null]);
  expect(report.nodes.D.leases).toHaveLength(3);
});
