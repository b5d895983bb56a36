// All that a lease can say, and all that a client can ask: RFC 2131, 3396, 3442 and 6842.
import { describe, expect, it } from 'vitest';
import {
  arp,
  dhcp,
  ethernet,
  ip,
  isArp,
  isIp,
  join,
  readArp,
  readDhcp,
  station,
  u32,
  udp,
} from '../../support/frames.js';
import { OWN, SERVER, client, number, server } from './dhcp-rigs.js';

const DAY = 86_400;

describe('the client', () => {
  const nextHop = (c, destination) => (c.node.route(number(destination)) ? c.node.nextHop : 0);

  it.each([1, 59, 30 * DAY, 2 ** 31 + 5])('keeps a lease of %i s to its end, and renews at its middle', (lease) => {
    const c = client();
    c.until(0);
    c.answer('offer', c.sent()[0]);
    c.answer('ack', c.sent()[0], { 51: u32(lease) });
    // Beyond 104 days the engine's clock is no longer exact, so only the start of the longest is run.
    c.until(Math.min(lease / 2, 100 * DAY) - 0.01);
    expect([c.node.port.ip, c.sent()]).toEqual([number('10.0.0.100'), []]);
    if (lease > 100 * DAY) return;
    c.until(lease / 2);
    expect(c.port[1].take().map(readArp)).toEqual(['who has 10.0.0.1 tell 10.0.0.100']);
    c.until(lease - 0.01);
    expect(c.node.port.ip).not.toBe(0);
    c.until(lease);
    expect(c.node.port.ip).toBe(0);
  });

  it('keeps its settings through a renewal that gives only the time', () => {
    const c = client();
    c.bind({ 58: u32(100) });
    c.until(100);
    c.answer('ack', c.sent().at(-1), { 1: undefined, 3: undefined, 54: undefined });
    c.until(500);
    expect([c.node.port.mask, c.node.gateway, c.sent()]).toEqual([number('255.255.0.0'), number('10.0.0.254'), []]);
  });

  it("refuses its subnet's broadcast address, and has everything on its link when it is its own router", () => {
    const [refusing, routing] = [client(), client()];
    refusing.bind({}, { yiaddr: '10.0.255.255' });
    routing.bind({ 3: ip('10.0.0.100') });
    expect([refusing.drops(), nextHop(routing, '8.8.8.8')]).toEqual([{ malformed: 1 }, number('8.8.8.8')]);
  });

  it('never renews an infinite lease', () => {
    const c = client();
    c.bind({ 51: u32(0xffffffff) });
    c.port[1].take();
    c.until(100 * DAY);
    expect([c.node.port.ip, c.counts()]).toEqual([number('10.0.0.100'), [0]]);
  });

  const router = ip('10.0.0.7');
  const terms = Object.entries({ 53: [5], 54: ip('10.0.0.1'), 51: u32(1000) });
  it.each([
    ['file', { options: [...terms, [52, [1]]], file: { 3: router } }],
    ['sname', { options: [...terms, [52, [2]]], sname: { 3: router } }],
    ['two pieces', { options: [[3, [10]], ...terms, [3, [0, 0, 7]]] }],
    ['a piece in each field', { options: [...terms, [3, [10]], [52, [3]]], file: { 3: [0, 0] }, sname: { 3: [7] } }],
    ['a list, as the first', { options: [...terms, [3, join(router, ip('10.0.0.8'))], [3, ip('10.0.0.9')]] }],
  ])('finds the router in %s', (_, fields) => {
    const c = client();
    c.bind({}, fields);
    expect(c.node.gateway).toBe(number('10.0.0.7'));
  });

  it('reads no options from a field that is not lent to them, and refuses one that runs out of its field', () => {
    const [plain, cut] = [client(), client()];
    plain.bind({ 3: undefined }, { file: { 3: router } });
    cut.bind({ 52: [2] }, { sname: { 12: Buffer.alloc(63, 97) } });
    expect([plain.node.gateway, cut.node.port.ip, cut.drops()]).toEqual([0, 0, { malformed: 1 }]);
  });

  it('routes by the longest classless route, and then ignores the router option', () => {
    const c = client();
    const routes = join([8, 172], ip('10.0.0.2'), [25, 172, 16, 5, 128], ip('10.0.0.3'), [24, 192, 0, 2], u32(0));
    c.bind({ 121: routes });
    expect(['172.16.5.127', '172.16.5.128', '192.0.2.9', '8.8.8.8'].map((to) => nextHop(c, to))).toEqual([
      ...['10.0.0.2', '10.0.0.3', '192.0.2.9'].map(number),
      0,
    ]);
  });

  it('keeps the default route of more routes than fit, and counts the rest', () => {
    const c = client();
    const routes = Array.from({ length: 10 }, (_, n) => join([8, 100 + n], ip('10.0.0.2')));
    c.bind({ 121: join(...routes, [0], ip('10.0.0.5')) });
    expect([nextHop(c, '107.0.0.1'), nextHop(c, '108.0.0.1'), c.drops()]).toEqual([
      number('10.0.0.2'),
      number('10.0.0.5'),
      { noBuffer: 2 },
    ]);
  });

  it.each([[[33, 1, 2, 3, 4, 5, 10, 0, 0, 2]], [[24, 192, 0, 2, 10]]])(
    'falls back on the router after %j',
    (routes) => {
      const c = client();
      c.bind({ 121: routes });
      expect([c.node.gateway, c.drops()]).toEqual([number('10.0.0.254'), { malformed: 1 }]);
    },
  );

  it.each(['box', 'x'.repeat(63)])('sends the hostname %s, and asks for routes before the router', (hostname) => {
    const c = client({ hostname });
    c.until(0);
    const [discover] = c.sent();
    c.answer('offer', discover);
    for (const { options } of [discover, ...c.sent()]) {
      expect([String(options[12]), [...options[55]]]).toEqual([hostname, [121, 1, 3, 6, 58, 59]]);
    }
  });
});

describe('the server', () => {
  const chosen = '10.0.0.1';

  it('knows a client by its identifier, whatever its MAC address, and sends that back', () => {
    const s = server();
    const long = Buffer.alloc(255, 7);
    expect(s.ask(1, 'discover', { id: long })).toMatchObject({ yiaddr: '10.0.0.100', options: { 61: long } });
    expect(s.ask(1, 'discover', { id: [0, 2] }).yiaddr).toBe('10.0.0.101');
    expect(s.ask(2, 'request', { id: long, requested: '10.0.0.100', chosen }).type).toBe('ack');
    expect(s.ask(2, 'request', { id: [0, 2], requested: '10.0.0.100', chosen })).toMatchObject({
      type: 'nak',
      options: { 61: Buffer.from([0, 2]) },
    });
    expect(s.leases()).toMatchObject([{ ip: '10.0.0.100', mac: station(2) }]);
  });

  it('offers the address that a client asks for, if that is free', () => {
    const s = server();
    const offers = ['10.0.0.102', '10.0.0.102', '10.0.0.7'].map((requested, n) =>
      s.ask(n + 1, 'discover', { requested }),
    );
    expect(offers.map(({ yiaddr }) => yiaddr)).toEqual(['10.0.0.102', '10.0.0.100', '10.0.0.101']);
  });

  it('answers INFORM with the settings and no lease, straight to the station', () => {
    const s = server({ dns: '10.0.0.53' });
    const message = dhcp({ op: 1, ciaddr: '10.0.0.7', chaddr: station(1), flags: 0x8000, options: { 53: [8] } });
    const addresses = { from: '10.0.0.7', to: '10.0.0.1', fromPort: 68, toPort: 67 };
    s.port[1].receive(ethernet(SERVER, OWN, 0x0800, udp(addresses, message)));
    expect(s.port[1].take().map(readDhcp)).toMatchObject([
      {
        type: 'ack',
        to: '10.0.0.7',
        yiaddr: '0.0.0.0',
        lease: undefined,
        router: chosen,
        options: { 6: ip('10.0.0.53') },
      },
    ]);
    expect(s.leases()).toEqual([]);
  });

  it('takes an offer back when another station answers for it, and looks for the next free address', () => {
    const s = server();
    s.deliver(1, dhcp({ op: 1, chaddr: station(1), options: { 53: [1] } }));
    const sent = s.port[1].take();
    expect([sent.filter(isArp).map(readArp), sent.findIndex(isIp)]).toEqual([['who has 10.0.0.100 tell 10.0.0.1'], 1]);
    s.port[1].receive(arp({ op: 2, sha: station(9), spa: '10.0.0.100', tha: SERVER, tpa: chosen }));
    expect(s.port[1].take().map(readArp)).toEqual(['who has 10.0.0.101 tell 10.0.0.1']);
    expect(s.ask(1, 'request', { requested: '10.0.0.100', chosen }).type).toBe('nak');
    expect(s.join(1)).toBe('10.0.0.101');
    // That station may hold a lease from before a restart.
    expect(s.ask(9, 'request', { ciaddr: '10.0.0.100' }).type).toBe('ack');
  });

  it('lets the station that made a client decline renew its lease from before a restart', () => {
    const s = server();
    s.join(1);
    s.ask(1, 'decline', { requested: '10.0.0.100', chosen });
    s.port[1].receive(arp({ op: 2, sha: station(9), spa: '10.0.0.100', tha: SERVER, tpa: chosen }));
    expect([8, 9].map((n) => s.ask(n, 'request', { ciaddr: '10.0.0.100' }).type)).toEqual(['nak', 'ack']);
  });

  it("does not take a client's own probe for another station's", () => {
    const s = server();
    s.ask(1, 'discover');
    s.port[1].receive(arp({ sha: station(1), spa: '0.0.0.0', tpa: '10.0.0.100' }));
    expect(s.ask(1, 'request', { requested: '10.0.0.100', chosen }).type).toBe('ack');
  });
});
