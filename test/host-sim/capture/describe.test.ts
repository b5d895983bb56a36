import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describeFrame } from '../../../host-sim/capture/describe.js';
import { describeFields } from '../../../host-sim/capture/fields.js';
import { readCapture } from '../../../host-sim/capture/reader.js';
import { capturesFolder, fromHex } from '../../support/captures.js';
import { lacks, lacksShared } from '../../support/outside.js';

const ADDRESSES = 'ffffffffffff 020000000001';
const ARP = '0806 0001 0800 06 04';
const ip = (protocol, fragment = '0000') => `0800 4500 0200 0001 ${fragment} 40 ${protocol} 0000 0a000001 0a000002`;
const DHCP = `${ip('11')} 0043 0044 0100 0000 02010600 ${'00'.repeat(12)} 0a000007 ${'00'.repeat(216)} 63825363`;

const CASES = [
  [`${ARP} 0001 020000000001 0a000001 000000000000 0a000002`, 'ARP request: who has 10.0.0.2? Tell 10.0.0.1'],
  [`${ARP} 0001 020000000001 00000000 000000000000 0a000002`, 'ARP probe: who has 10.0.0.2?'],
  [`${ARP} 0002 020000000001 0a000001 000000000000 0a000002`, 'ARP reply: 10.0.0.1 is at 02:00:00:00:00:01'],
  [`${ARP} 0002 0200`, 'ARP, type 0x0806 (cut short in the ARP header)'],
  [`88a8 e005 8100 0007 1234`, 'VLAN 5.7: type 0x1234'],
  [`${ip('01')} 0800 0000 0009 0002`, 'ICMP echo request 10.0.0.1 > 10.0.0.2, id 9, seq 2, ttl 64'],
  [`${ip('01')} 0303 0000 0000 0000`, 'ICMP port unreachable 10.0.0.1 > 10.0.0.2, code 3, ttl 64'],
  [`${ip('11')} 0400 0007 000d 0000`, 'UDP 10.0.0.1:1024 > 10.0.0.2:7, 5 bytes, ttl 64'],
  [`${ip('11', '00b9')} 0400 0007 000d 0000`, 'UDP 10.0.0.1 > 10.0.0.2, ttl 64, fragment'],
  [`${DHCP} 00 350105 3304 00000e10 ff`, 'DHCP ack 10.0.0.7 for 00:00:00:00:00:00, lease 3600 s'],
  ['0007 424203 0000 00 80', 'STP topology change notice'],
  ['0003 f0f003', 'LLC 0xf0 > 0xf0'],
  ['05dd', 'frame (0x05dd is neither a length nor a type)'],
];

test.each(CASES)('case %#: $1', (rest, summary) => {
  expect(describeFrame(fromHex(ADDRESSES + rest)).summary).toBe(summary);
});

test('a frame cut or changed anywhere is described from its own bytes alone', () => {
  const changes = fc.array(fc.tuple(fc.nat(300), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(fc.constantFrom(...CASES), changes, fc.nat(300), ([rest], changed, cut) => {
    const whole = fromHex(ADDRESSES + rest);
    for (const [at, byte] of changed) whole[at % whole.length] = byte;
    const part = whole.subarray(0, whole.length - (cut % whole.length));
    expect(describeFrame(part)).toEqual(describeFrame(Uint8Array.from(part)));
    for (const { offset, size } of describeFields(part)) expect(offset + size).toBeLessThanOrEqual(part.length);
  });
  fc.assert(property, { seed: 8, numRuns: 3000 });
});

describe.skipIf(lacksShared() || lacks('tshark'))('deeper layers agree with tshark', () => {
  const MESSAGES = { discover: 1, offer: 2, request: 3, ack: 5 };
  const stp = ({ bpdu }) => [bpdu.root.split('/')[1], bpdu.cost, bpdu.maxAge, bpdu.forwardDelay, +bpdu.topologyChange];
  test.each([
    ['llc-stp-bpdu.pcap', 'stp.root.hw stp.root.cost stp.max_age stp.forward stp.flags.tc', stp],
    ['llc-rstp-bpdu.pcap', 'stp.root.hw stp.root.cost stp.max_age stp.forward stp.flags.tc', stp],
    [
      'dhcp-full-exchange.pcap',
      'udp.srcport dhcp.option.dhcp dhcp.ip.your dhcp.hw.mac_addr dhcp.option.ip_address_lease_time dhcp.option.router',
      ({ udp, dhcp }) => [udp.srcPort, MESSAGES[dhcp.message], dhcp.yourIp, dhcp.clientMac, dhcp.lease, dhcp.gateway],
    ],
    [
      'dot1q-gratuitous-arp-icmp-echo.pcap',
      'ip.src ip.dst ip.ttl icmp.type icmp.ident icmp.seq',
      ({ ipv4, icmp }) => [ipv4?.src, ipv4?.dst, ipv4?.ttl, icmp?.type, icmp?.id, icmp?.sequence],
    ],
  ])('%s', (name, fields, pick) => {
    const file = join(capturesFolder, name);
    const columns = fields.split(' ').flatMap((field) => ['-e', field]);
    const text = execFileSync('tshark', ['-n', '-r', file, '-T', 'fields', ...columns], { stdio: 'pipe' });
    const expected = String(text).replaceAll('True', '1').replaceAll('False', '0');
    expect(Array.from(readCapture(file), (frame) => `${pick(frame.description).join('\t')}\n`).join('')).toBe(expected);
  });
});
