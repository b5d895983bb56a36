import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withUdp } from '../../../host-sim/scenario/plan/ip-services.js';
import * as f from '../../support/frames.js';
import { rig, switchPorts } from '../../support/rig.js';

const OWN = f.station(1);
const PEER = f.station(2);
const pool = { from: '10.0.0.100', to: '10.0.0.103' };
const arp = { size: 2, entries: { '10.0.0.2': PEER } };
const stp = { hello: '100ms', maxAge: '200ms', forwardDelay: '10ms' };
const NODES = {
  host: { type: 'host', mac: OWN, ip: '10.0.0.1/24', gateway: '10.0.0.2', arp },
  'small host': { type: 'host', mac: OWN, ip: '10.0.0.1/24', mtu: 68, buffers: 1, arp },
  'probing DHCP client': { type: 'host', mac: OWN, ip: 'dhcp', promiscuous: true, arp: { probe: true } },
  'DHCP server': { type: 'host', mac: OWN, ip: '10.0.0.1/24', dhcp: pool },
  router: { type: 'router', arp, ports: { 1: { ip: '10.0.0.1/24', mac: OWN, dhcp: pool }, 2: { ip: '10.1.0.1/24' } } },
  switch: { type: 'switch', table: 2, delay: '1ms', ports: switchPorts(2) },
  bridge: { type: 'switch', stp, ports: switchPorts(2) },
  'VLAN bridge': { type: 'switch', stp, ports: { 1: { trunk: [1, 5] }, 2: { trunk: [1], native: 5 } } },
};

const addresses = { from: '10.0.0.2', to: '10.0.0.1' };
const packet = (bytes) => f.ethernet(OWN, PEER, 0x0800, bytes);
const message = (op, type, xid) =>
  f.dhcp({
    op,
    xid,
    chaddr: op === 1 ? PEER : OWN,
    yiaddr: '10.0.0.100',
    options: { 53: [type], 50: f.ip('10.0.0.100'), 51: f.u32(9), 54: f.ip('10.0.0.1') },
  });

/** Sound frames of every kind. Noise alone would never get past the first checksum. */
const seeds = (xid) => [
  f.arp({ sha: PEER, spa: '10.0.0.2', tpa: '10.0.0.1' }),
  packet(f.ipv4(addresses, f.echo(8, f.counting(20)))),
  packet(f.ipv4({ ...addresses, options: Array(40).fill(1) }, f.echo(8, []))),
  packet(f.ipv4(addresses, f.icmp(3, 1, f.counting(32)))),
  packet(f.ipv4({ ...addresses, to: '10.1.0.2', ttl: 2 }, f.echo(8, f.counting(1472)))),
  packet(f.udp({ ...addresses, fromPort: 1, toPort: 9 }, [1])),
  ...[1, 3, 4, 7].map((type) => packet(f.udp({ ...addresses, fromPort: 68, toPort: 67 }, message(1, type)))),
  ...[2, 5, 6].map((type) => packet(f.udp({ ...addresses, fromPort: 67, toPort: 68 }, message(2, type, xid)))),
  f.bpdu({ root: `0/${PEER}`, maxAge: 1, forwardDelay: 0.25 }),
  f.changeNotice(PEER),
  f.tagged(f.ethernet(f.BROADCAST, PEER), 5),
  f.ethernet(f.BROADCAST, PEER, 0x88b5, f.counting(1500)),
];

/** Makes the checksums right again, as a hostile sender would. */
function mend(bytes) {
  const headerEnd = 14 + 4 * (bytes[14] & 15);
  if (bytes.length < headerEnd + 8 || bytes.length < 42 || bytes.readUInt16BE(12) !== 0x0800) return bytes;
  bytes.writeUInt16BE(f.checksum(bytes.fill(0, 24, 26).subarray(14, headerEnd)), 24);
  if (bytes[23] === 17) return bytes.fill(0, headerEnd + 6, headerEnd + 8);
  const icmp = bytes.fill(0, headerEnd + 2, headerEnd + 4).subarray(headerEnd, 14 + bytes.readUInt16BE(16));
  bytes.writeUInt16BE(f.checksum(icmp), headerEnd + 2);
  return bytes;
}

const place = fc.oneof(fc.nat(60), fc.integer({ min: 278, max: 305 }));
const mutant = fc.record({
  seed: fc.nat(seeds(0).length - 1),
  edits: fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 255))), { maxLength: 3 }),
  cut: fc.option(fc.nat(400), { freq: 2 }),
});
const input = fc.record({
  frame: fc.oneof({ weight: 6, arbitrary: mutant }, fc.uint8Array({ maxLength: 1600, size: 'max' })),
  pause: fc.constantFrom(0, 0, 0.01, 3),
  busy: fc.nat(7),
});

it.each(Object.entries(NODES))(
  'a %s never throws, leaves a buffer or loses one, whatever the wire brings',
  (name, settings) => {
    let sent = 0;
    fc.assert(
      fc.property(fc.array(input, { minLength: 20, maxLength: 40 }), (inputs) => {
        const node = rig(settings, name.endsWith('host') ? { adapt: withUdp } : {});
        const ports = Object.values(node.port);
        node.until(0.1);
        let sound = seeds(name.includes('client') ? node.firmware.services.at(-1).transaction : 0);
        for (const { frame, pause, busy } of inputs) {
          if (frame instanceof Uint8Array) ports[0].receive(pause ? f.sealed(frame) : frame);
          else {
            const bytes = Buffer.from(sound[frame.seed].subarray(0, -4).subarray(0, frame.cut ?? undefined));
            for (const [at, value] of frame.edits) bytes[at] = value;
            ports[0].receive(f.sealed(mend(bytes)));
          }
          if (busy === 0) ports.at(-1).busy = true;
          if (busy === 1) ports.at(-1).free();
          node.until(node.now() + pause);
          if (pause > 1 && name.includes('client')) sound = seeds(node.firmware.services.at(-1).transaction);
        }
        ports.at(-1).free();
        node.until(node.now() + 10);
        const frames = ports.flatMap((port) => port.take());
        sent += frames.length;
        expect(frames.every(f.hasGoodFcs)).toBe(true);
        if (!name.includes('client')) expect(node.node.pool.used).toBe(0);
      }),
      { seed: 2, numRuns: 120 },
    );
    // The inputs got deep enough to be answered.
    expect(sent).toBeGreaterThan(100);
  },
);
