// RFC 1035 and RFC 6762.
import { writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Names } from '../../../firmware/app/names.js';
import { dns, dnsName, ethernet, groupMac, ip, isIp, join, station, udp } from '../../support/frames.js';
import { scratchFolder } from '../../support/outside.js';
import { rig } from '../../support/rig.js';
import { run } from '../../support/scenario.js';

const [OWN, PEER] = [1, 2].map(station);
const GROUP = '224.0.0.251';
const FIRST_NAME = [0xc0, 12];
const RESPONSE = 0x8400;

function host(settings) {
  const entries = { '10.0.0.2': PEER };
  const a = rig({ type: 'host', mac: OWN, ip: '10.0.0.5/24', arp: { entries }, ...settings });
  const hear = (message, { from = '10.0.0.2', to = GROUP, fromPort = 5353, toPort = 5353 } = {}) =>
    a.port[1].receive(
      ethernet(to === GROUP ? groupMac(to) : OWN, PEER, 0x0800, udp({ from, to, fromPort, toPort }, message)),
    );
  const sent = () =>
    a.port[1]
      .take()
      .map((frame, index) => ({ frame, at: a.port[1].times[index] }))
      .filter(({ frame }) => isIp(frame) && frame[23] === 17)
      .map(({ frame, at }) => ({
        at,
        ttl: frame[22],
        to: `${[...frame.subarray(30, 34)].join('.')}:${frame.readUInt16BE(36)}`,
        fromPort: frame.readUInt16BE(34),
        message: frame.subarray(42, 34 + frame.readUInt16BE(38)),
      }));
  return { ...a, hear, sent };
}

describe('the responder', () => {
  const name = 'box.local';
  const address = (data, more) => ({ name, kind: 0x8001, data: ip(data), ...more });
  const noOthers = (more) => ({ name: FIRST_NAME, type: 47, kind: 0x8001, data: [...FIRST_NAME, 0, 1, 0x40], ...more });
  const announcement = dns({ flags: RESPONSE, answers: [address('10.0.0.5')], additionals: [noOthers()] });
  const probe = (own) =>
    dns({ questions: [{ name, type: 255, kind: 0x8001 }], authorities: [address(own, { name: FIRST_NAME, kind: 1 })] });
  const query = (more, rest) => dns({ questions: [{ name, ...more }], ...rest });

  function owner() {
    const a = host({ hostname: 'Box' });
    a.until(10);
    return { ...a, first: a.sent() };
  }

  it('probes three times 250 ms apart, and announces twice a second apart', () => {
    const { first } = owner();
    expect(first.map(({ message }) => message)).toEqual([
      ...Array(3).fill(probe('10.0.0.5')),
      announcement,
      announcement,
    ]);
    expect(first.map(({ at }) => Number((at - first[0].at).toFixed(6)))).toEqual([0, 0.25, 0.5, 0.75, 1.75]);
    expect(new Set(first.map(({ to, ttl, fromPort }) => `${to} ${ttl} ${fromPort}`))).toEqual(
      new Set([`${GROUP}:5353 255 5353`]),
    );
  });

  const later = dns({ questions: [{ name: 'other.local' }, { name: join([3], 'bOX', [0xc0, 18]) }] });
  it.each([
    ['a query', query(), `${GROUP}:5353`],
    ['a later question, compressed and in another case', later, `${GROUP}:5353`],
    ['a query that asks for unicast', query({ kind: 0x8001 }), '10.0.0.2:5353'],
    ['an asker whose answer is half over', query({}, { answers: [address('10.0.0.5', { ttl: 59 })] }), `${GROUP}:5353`],
    ["another station's probe", probe('10.0.0.9'), '10.0.0.2:5353'],
  ])('answers %s', (_, message, to) => {
    const a = owner();
    a.hear(message);
    expect(a.sent()).toMatchObject([{ to, ttl: 255, message: announcement }]);
  });

  it('says that it has no IPv6 address', () => {
    const a = owner();
    a.hear(query({ type: 28 }));
    const records = { answers: [noOthers({ name })], additionals: [address('10.0.0.5', { name: FIRST_NAME })] };
    expect(a.sent()).toMatchObject([{ message: dns({ flags: RESPONSE, ...records }) }]);
  });

  it('gives a plain DNS client its id and question back, with records that last 10 s', () => {
    const a = owner();
    a.hear(query({}, { id: 77 }), { fromPort: 40_000 });
    const plain = { name: FIRST_NAME, kind: 1, ttl: 10 };
    const records = { answers: [address('10.0.0.5', plain)], additionals: [noOthers(plain)] };
    expect(a.sent()).toMatchObject([
      { to: '10.0.0.2:40000', message: query({}, { id: 77, flags: RESPONSE, ...records }) },
    ]);
  });

  it('multicasts at most once a second, and not to an asker that knows', () => {
    const a = owner();
    for (let i = 0; i < 5; i++) a.hear(query());
    a.until(20);
    a.hear(query({}, { answers: [address('10.0.0.5')] }));
    expect(a.sent().map(({ at }) => at)).toEqual([10, 11]);
  });

  it('probes again when its name is claimed, and gives it up for a minute if the claim stands', () => {
    const a = owner();
    const claim = dns({ flags: RESPONSE, answers: [address('10.0.0.9')] });
    [claim, claim].forEach((copy) => a.hear(copy));
    a.until(10.25);
    expect(a.sent()).toMatchObject([{ message: probe('10.0.0.5') }]);
    a.hear(claim);
    a.hear(query());
    a.until(70);
    expect([a.sent(), a.drops()]).toEqual([[], { nameTaken: 1, notForUs: 1 }]);
    a.until(80);
    expect(a.sent().at(-1).message).toEqual(announcement);
  });

  const asking = (...bytes) => dns({ questions: [{ name: join(...bytes) }] });
  const chain = Array.from({ length: 30 }, () => ({ name: FIRST_NAME }));
  it.each([
    ['a pointer to itself', asking(FIRST_NAME), 'malformed'],
    ['a pointer to its own start', asking([1, 97], FIRST_NAME), 'malformed'],
    ['a pointer ahead', asking([0xc0, 14, 0]), 'malformed'],
    ['a pointer into the header', asking([0xc0, 2]), 'malformed'],
    ['a label of a reserved kind', asking([0x40, 0]), 'malformed'],
    ['a name of 256 bytes', asking(dnsName(`${'a'.repeat(63)}.`.repeat(3) + 'a'.repeat(62))), 'malformed'],
    [
      'more labels than a board has time for',
      dns({ questions: [{ name: 'a.'.repeat(120) + 'a' }, ...chain] }),
      'malformed',
    ],
    ['a question cut short', query().subarray(0, -1), 'malformed'],
    ['a record longer than the message', announcement.subarray(0, -1), 'malformed'],
    ['half a header', Buffer.alloc(6), 'malformed'],
    ['another operation', query({}, { flags: 0x2800 }), 'unsupported'],
    ['a longer name', query({ name: 'box.local.example' }), 'notForUs'],
  ])('drops and counts %s', (_, message, reason) => {
    const a = owner();
    a.hear(message);
    expect([a.sent(), a.drops()]).toEqual([[], { [reason]: 1 }]);
  });

  it('answers no query from beyond the link', () => {
    const a = owner();
    a.hear(query(), { from: '192.0.2.1', to: '10.0.0.5' });
    expect([a.sent(), a.drops()]).toEqual([[], { badSource: 1 }]);
  });
});

describe('the resolver', () => {
  const name = 'www.example.org';
  function asker(settings = {}) {
    const a = host({ dns: '10.0.0.2', ...settings });
    const names = new Names(a.node.resolver, a.node.scratch, 20, a.runtime);
    const results = [];
    const ask = (text = name) => {
      names.resolveName(text, (found) => results.push(found));
      a.until(a.now());
      return a.sent().at(-1);
    };
    const answer = ({ message, fromPort }, fields, addresses) =>
      a.hear(dns({ id: message.readUInt16BE(), flags: 0x8180, questions: [{ name }], ...fields }), {
        to: '10.0.0.5',
        fromPort: 53,
        toPort: fromPort,
        ...addresses,
      });
    return { ...a, ask, answer, results };
  }
  const found = ip('192.0.2.7').readInt32BE();
  const answers = [{ name: FIRST_NAME, data: ip('192.0.2.7') }];

  it('asks once for all who wait, follows an alias, and keeps the address for the shortest time to live', () => {
    const a = asker();
    const query = a.ask('WWW.Example.org.');
    const message = dns({ id: query.message.readUInt16BE(), flags: 0x0100, questions: [{ name }] });
    expect([query, a.ask()]).toMatchObject([{ to: '10.0.0.2:53', message }, undefined]);
    const alias = { name: FIRST_NAME, type: 5, ttl: 30, data: dnsName('cdn.test') };
    a.answer(query, { answers: [alias, { name: 'cdn.test', data: ip('192.0.2.7') }] });
    a.until(29);
    expect([a.ask(), a.results]).toEqual([undefined, [found, found, found]]);
    a.until(30);
    expect(a.ask()).toBeDefined();
  });

  it.each([
    ['another id', (a, query) => a.answer(query, { answers, id: query.message.readUInt16BE() ^ 1 }), 'duplicate'],
    ['another question', (a, query) => a.answer(query, { answers, questions: [{ name: 'example.org' }] }), 'duplicate'],
    ['another server', (a, query) => a.answer(query, { answers }, { from: '10.0.0.3' }), 'badSource'],
    ['another port', (a, query) => a.answer(query, { answers }, { fromPort: 54 }), 'badSource'],
    ['a server failure', (a, query) => a.answer(query, { flags: 0x8182 }), 'unsupported'],
    ['no room for the address', (a, query) => a.answer(query, { flags: 0x8380 }), 'unsupported'],
    ['a referral', (a, query) => a.answer(query, { flags: 0x8100 }), 'unsupported'],
    ['a looping name', (a, query) => a.answer(query, { answers: [{ ...answers[0], name: [0xc0, 33] }] }), 'malformed'],
  ])('goes on waiting after an answer with %s', (_, act, reason) => {
    const a = asker();
    const query = a.ask();
    act(a, query);
    expect([a.results, a.drops()]).toEqual([[], { [reason]: 1 }]);
    a.answer(query, { answers });
    expect(a.results).toEqual([found]);
  });

  it('fails at once for a name that does not exist, and after four tries of both servers in silence', () => {
    const a = asker({ arp: { entries: { '10.0.0.2': PEER, '10.0.0.3': PEER } } });
    a.answer(a.ask(), { flags: 0x8183 });
    expect(a.results).toEqual([0]);
    a.node.resolver.useServers(...['10.0.0.3', '10.0.0.2'].map((server) => ip(server).readInt32BE()));
    const first = a.ask();
    a.until(10);
    expect([first, ...a.sent()].map(({ at, to }) => `${at} ${to}`)).toEqual(
      [0, 1, 2, 4].map((at, n) => `${at} 10.0.0.${3 - (n % 2)}:53`),
    );
    expect([a.results, a.drops()]).toEqual([[0, 0], { unknownName: 2 }]);
  });

  it('forgets its names with its link, and turns a name away while every entry is pending', () => {
    const a = asker();
    a.answer(a.ask(), { answers });
    [false, true].forEach((up) => a.port[1].client.linkChanged(up));
    for (let n = 0; n < 16; n++) a.ask(n ? `host${n}.example` : name);
    expect(a.results).toEqual([found]);
    a.ask('one.more');
    expect([a.results, a.drops().noBuffer]).toEqual([[found, 0], 1]);
  });

  it("takes, of a station's addresses, the one in its own subnet", () => {
    const a = asker({ hostname: 'box' });
    const records = ['172.17.0.1', '10.0.0.9', '172.18.0.1'].map((data) => ({ name: 'pc.local', data: ip(data) }));
    a.ask('pc.local');
    [records, records.slice(2)].forEach((list) => a.hear(dns({ flags: RESPONSE, answers: list })));
    a.ask('pc.local');
    expect(a.results).toEqual(Array(2).fill(ip('10.0.0.9').readInt32BE()));
  });

  it('has all its tries left when its address comes late', () => {
    const a = asker({ arp: { entries: { '10.0.0.2': PEER }, probe: true } });
    a.ask();
    a.until(30);
    expect(a.sent()).toHaveLength(4);
  });

  it('takes the longest name there is, and refuses a longer one', () => {
    const longest = `${'a'.repeat(63)}.`.repeat(3) + 'a'.repeat(61);
    const a = asker();
    a.answer(a.ask(longest), { questions: [{ name: longest }], answers });
    expect(a.results).toEqual([found]);
    expect(() => a.ask(`${longest}a`)).toThrow('is not a name');
  });
});

describe('in a network', () => {
  const lan = (nodes, rest, options) => run(`nodes: { ${nodes} }\nlinks: [{ bus: [A, B] }]\n${rest}`, options);

  it('traffic finds a host by its name from the first instant, and fails for a name that nobody has', () => {
    const { traffic, nodes } = lan(
      'A: { type: host }, B: { type: host, count: 2, hostname: box }',
      'traffic: [{ from: A, to: BOX2.local, ping: 3 }, { from: A, to: box.local, ping: 1 }]',
    );
    expect([traffic[0].delivered, traffic[0].hops[0].node, traffic[1].failures.notSent]).toEqual([3, 'B2', 1]);
    expect(nodes.A.drops.unknownName).toBe(1);
  });

  it('of two hosts with one name, one keeps it, and the run warns', () => {
    const { warnings } = lan('A: { type: host, hostname: box }, B: { type: host, hostname: box }', 'duration: 10s');
    expect(warnings).toEqual([expect.stringMatching(/^[AB] does not answer for its hostname/)]);
  });

  it('an app sends to a name and to a group, and pings a name', () => {
    const [A, B] = ['a.js', 'b.js'].map((file) => joinPath(scratchFolder(), file));
    writeFileSync(
      A,
      `const pc = 'pc.local';
      net.log(net.sendUdp(pc, 9, 'one'), net.sendUdp(pc, 9, 'two'), net.sendUdp('239.1.2.3', 9, 'all'));
      net.ping(pc, ({ result }) => net.log(result));`,
    );
    writeFileSync(B, 'net.onUdp(9, ({ data }) => net.log(net.text(data)));');
    const { log } = lan('A: { type: host }, B: { type: host, hostname: pc, groups: 239.1.2.3 }', '', {
      apps: { A, B },
    });
    expect(log.map(({ text }) => text)).toEqual(['true true true', 'all', 'one', 'two', 'answered']);
  });

  it.each([
    ['hostname: "a b"', /"a b" is not a hostname/],
    [`hostname: ${'x'.repeat(64)}`, /at most 63 characters/],
    ['hostname: box, mtu: 300', /names need an "mtu" of at least 576/],
    ['dns: 224.0.0.1', /not a unicast address/],
    ['groups: 10.0.0.1', /10.0.0.1 is not a multicast address/],
  ])('refuses %s', (settings, message) => {
    expect(() => lan(`A: { type: host, ${settings} }, B: { type: host }`, '')).toThrow(message);
  });

  it('warns of a name that there is no server for', () => {
    const { warnings } = lan(
      'A: { type: host }, B: { type: host }',
      'traffic: [{ from: A, to: example.org, ping: 1 }]',
    );
    expect(warnings).toEqual(['A cannot look up example.org: give it a name server with "dns"']);
  });
});
