// What a new link or address means to ARP, DHCP and probing: RFC 2131 and RFC 5227.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../host-sim/index.js';
import { arp, isArp, readArp, station, u32 } from '../../support/frames.js';
import { etherling, lacks, lacksShared, root, scratchFolder, shared } from '../../support/outside.js';
import { rig } from '../../support/rig.js';
import { eventsOf, run } from '../../support/scenario.js';
import { OWN, client, number } from './dhcp-rigs.js';

const replug = (node) => [false, true].forEach((up) => node.port[1].client.linkChanged(up));
const rival = (spa) => arp({ op: 2, sha: station(9), spa, tha: OWN, tpa: '0.0.0.0' });

describe('a DHCP client', () => {
  it('asks for its address on a new link, from 0.0.0.0 and of any server', () => {
    const c = client();
    c.bind();
    c.sent();
    replug(c);
    c.until(3);
    const [request] = c.sent();
    expect(request).toMatchObject({ type: 'request', from: '0.0.0.0', to: '255.255.255.255', ciaddr: '0.0.0.0' });
    expect(request).toMatchObject({ requested: '10.0.0.100', server: undefined, flags: 0x8000 });
    c.answer('ack', request);
    c.until(400);
    expect([c.node.port.ip, c.sent()]).toEqual([number('10.0.0.100'), []]);
  });

  it('keeps its lease where no server answers, looks for another, and lets go on time', () => {
    const c = client();
    c.bind({ 51: u32(100) });
    c.sent();
    replug(c);
    c.until(99.9);
    expect(
      c
        .sent()
        .map(({ type }) => type)
        .slice(0, 4),
    ).toEqual(['request', 'request', 'discover', 'discover']);
    expect(c.node.port.ip).toBe(number('10.0.0.100'));
    c.until(100);
    expect([c.node.port.ip, c.node.gateway]).toEqual([0, 0]);
  });

  it('forgets its neighbours with its address', () => {
    const c = client();
    c.bind({ 58: u32(100) });
    expect(c.arp()).toHaveLength(1);
    c.until(100);
    c.answer('nak', c.sent().at(-1));
    expect(c.arp()).toEqual([]);
  });

  it.each([
    ['before it uses the address', 0],
    ['late', 1],
  ])('declines when its probe is answered %s', (_, time) => {
    const c = client();
    c.until(0);
    c.answer('offer', c.sent()[0]);
    c.answer('ack', c.sent()[0]);
    c.until(time);
    expect(c.port[1].take().map(readArp)).toEqual(['who has 10.0.0.100 tell 0.0.0.0']);
    c.port[1].receive(rival('10.0.0.100'));
    c.until(9);
    expect([c.node.port.ip, c.sent()]).toMatchObject([0, [{ type: 'decline', requested: '10.0.0.100' }]]);
  });

  it('declines when its announcement is contested', () => {
    const c = client();
    c.bind();
    c.port[1].receive(rival('10.0.0.100'));
    c.until(3);
    expect([c.node.port.ip, c.sent()]).toMatchObject([0, [{ type: 'decline' }]]);
  });

  it('defends a leased address once, and gives it up at a second conflict within 10 s', () => {
    const c = client();
    c.bind();
    expect(c.port[1].take().filter(isArp).map(readArp).at(-1)).toBe('who has 10.0.0.100 tell 10.0.0.100');
    for (const time of [5, 16, 20]) {
      expect(c.node.port.ip).not.toBe(0);
      c.until(time);
      c.port[1].receive(rival('10.0.0.100'));
      c.until(time);
    }
    expect([c.node.port.ip, c.sent().map(({ type }) => type)]).toEqual([0, ['decline']]);
  });
});

describe('a host that probes', () => {
  const host = () => rig({ type: 'host', mac: OWN, ip: '10.0.0.1/24', arp: { probe: true } });
  const probes = (a) => a.port[1].take().filter((frame) => readArp(frame).endsWith('0.0.0.0')).length;

  it('waits for its link, and probes again on each new one', () => {
    const a = host();
    a.port[1].client.linkChanged(false);
    a.until(60);
    expect(a.node.port.ip).toBe(0);
    for (const end of [70, 80]) {
      replug(a);
      expect(a.node.port.ip).toBe(0);
      a.until(end);
      expect([probes(a), a.node.port.ip]).toEqual([3, number('10.0.0.1')]);
    }
  });

  it('does not take the address while its probes still wait for a chip', () => {
    const a = host();
    a.port[1].busy = true;
    a.until(20);
    expect(a.node.port.ip).toBe(0);
    a.port[1].free();
    a.until(30);
    expect([probes(a), a.node.port.ip]).toEqual([3, number('10.0.0.1')]);
  });

  it('tries an address that it lost once more on the next link', () => {
    const a = host();
    a.port[1].receive(rival('10.0.0.1'));
    a.until(30);
    expect(a.node.port.ip).toBe(0);
    replug(a);
    a.until(40);
    expect(a.node.port.ip).toBe(number('10.0.0.1'));
  });
});

describe('in a network', () => {
  const lan = (nodes, rest) =>
    run(
      `
      nodes: { S: { type: switch }, ${nodes} }
      links: [${[...nodes.matchAll(/(\w+): \{ type/g)].map(([, name]) => `{ name: ${name}, cable: [${name}, S] }`)}]
      ${rest}`,
      { events: true },
    );
  const D = 'D: { type: host, ip: 10.0.0.1/24, dhcp: { from: 10.0.0.100, to: 10.0.0.199 } }';

  const overlapping = (hardware, clients) =>
    lan(
      `${D}, f: { type: host, count: 30, ip: 10.0.0.100/24${hardware} }, h: { type: host, count: ${clients}, ip: dhcp }`,
      'duration: 60s\n      faults: [{ node: h, state: off }, { at: 1s, node: h, state: on }]',
    );
  const BOARD = ', board: pico, nic: w5500';

  it.each([
    ['', 3],
    [BOARD, 1],
    [BOARD, 3],
  ])('a pool that overlaps fixed addresses%s gives none of them to %i', (hardware, clients) => {
    const { nodes, warnings } = overlapping(hardware, clients);
    expect([nodes.D.leases.map(({ ip }) => ip), warnings]).toEqual([
      ['10.0.0.130', '10.0.0.131', '10.0.0.132'].slice(0, clients),
      [],
    ]);
  });

  it('a client moves on when the owner of its address was still starting as it probed', () => {
    const fixed = 'F: { type: host, ip: 10.0.0.100/24, board: pico, nic: enc28j60 }';
    const { nodes } = lan(`${D}, ${fixed}, A: { type: host, ip: dhcp }`, 'duration: 15s');
    expect([nodes.F.ip, nodes.A.ip]).toEqual(['10.0.0.100', '10.0.0.101']);
  });

  it('a host can be pinged 10 ms after it starts', () => {
    const report = lan(`${D}, A: { type: host, ip: dhcp }`, 'traffic: [{ from: D, to: A, ping: 1, at: 10ms }]');
    expect(report.traffic[0].delivered).toBe(1);
  });

  it('a run warns when a fixed address comes up beside the same leased one', () => {
    const faults = 'faults: [{ node: F, state: off }, { at: 5s, node: F, state: on }, { at: 6s, node: F, state: off }]';
    const { warnings } = lan(`${D}, A: { type: host, ip: dhcp }, F: { type: host, ip: 10.0.0.100/24 }`, faults);
    expect(warnings).toEqual(['the IP address 10.0.0.100 is used twice: by A, F']);
  });

  it('a host finds a gateway that was replaced behind a switch', () => {
    const router = '{ type: router, ports: { 1: { ip: 10.0.0.1/24 }, 2: { ip: 10.9.0.1/24 } } }';
    const report = run(
      `
      nodes: { A: { type: host, ip: 10.0.0.2/24, gateway: 10.0.0.1 }, R1: ${router}, R2: ${router}, S: { type: switch }, T: { type: hub } }
      links: [{ cable: [A, S] }, { cable: [R1.1, S] }, { cable: [R2.1, S] }, { cable: [R1.2, T] }, { cable: [R2.2, T] }]
      traffic: [{ from: A, to: 10.9.0.1, ping: 200 }]
      faults: [{ node: R2, state: off }, { at: 99.5s, node: R1, state: off }, { at: 99.5s, node: R2, state: on }]`,
      { events: true },
    );
    // Three pings without an answer, and 30 s more. While they are answered it asks only once.
    expect(report.traffic[0].failures.timedOut).toBe(33);
    expect(eventsOf(report, 'arp-request', 'A')).toHaveLength(1);
  });
});

describe.skipIf(lacksShared())("situations from other stacks' bug reports", () => {
  const folder = join(shared, 'cases/lan');
  it('all end as their RFCs say', () => {
    const files = readdirSync(folder).filter((file) => file.endsWith('.yaml'));
    expect(files.length).toBeGreaterThan(12);
    expect(files.filter((file) => !simulate(join(folder, file)).ok)).toEqual([]);
  });
});

it.skipIf(lacks('tshark'))('tshark finds nothing wrong in a run with every kind of frame that a host makes', () => {
  const [scenario, pcap] = ['lan.yaml', 'lan.pcap'].map((file) => join(scratchFolder(), file));
  const text = readFileSync(join(root, 'examples/lan.yaml'), 'utf8')
    .replace('vlan: 20 }', 'vlan: 20, dns: 10.2.0.1 }')
    .replace('traffic:', '$&\n  - { from: pc, to: www.example.org, ping: 1 }');
  writeFileSync(scenario, text);
  etherling(['sim', scenario, '--pcap', pcap]);
  const checks = ['ip', 'udp'].flatMap((protocol) => ['-o', `${protocol}.check_checksum:TRUE`]);
  const shown = (filter) =>
    execFileSync('tshark', ['-n', '-r', pcap, ...checks, '-Y', filter], { encoding: 'utf8', stdio: 'pipe' });
  expect(shown('_ws.malformed || _ws.expert.severity >= error')).toBe('');
  const kinds = [
    'dhcp.option.hostname == "sensor"',
    'igmp.type == 0x16',
    'mdns && dns.nsec.next_domain_name',
    'dns',
    'icmp.code == 3',
    'vlan.id == 20',
  ];
  expect(kinds.filter((filter) => shown(filter) === '')).toEqual([]);
});
