import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeFrame } from '../../../host-sim/capture/describe.js';
import { readCapture } from '../../../host-sim/capture/reader.js';
import { capturesFolder, fromHex, pcapOf, withFcs } from '../../support/captures.js';
import { lacks, lacksShared } from '../../support/outside.js';
import {
  asRow,
  cooked,
  cooked2,
  device,
  ethernet,
  expectHarmless,
  fileOf,
  ipv4,
  noise,
  packet,
  pcapng,
  tsharkRows,
  udp,
} from './packets.js';

const ARP = '0001 0800 06 04 0001 020000000001 0a000001 000000000000 0a000002';
const UDP = ipv4('11', udp(1024, 7, '00'));
const CASES = [
  [113, cooked('0806', ARP), 'ARP request: who has 10.0.0.2? Tell 10.0.0.1 [broadcast]'],
  [276, cooked2('0800', UDP), 'UDP 10.0.0.1:1024 > 10.0.0.2:7, 1 bytes, ttl 1 [outgoing, interface 3]'],
  [113, cooked('8100', `0005 0806 ${ARP}`), 'VLAN 5: ARP request: who has 10.0.0.2? Tell 10.0.0.1 [broadcast]'],
  [276, cooked2('0004', '424203 0000 00 80'), 'STP topology change notice [outgoing, interface 3]'],
  [
    113,
    cooked('0800', UDP, `fffe 0000 ${'ee'.repeat(8)}`),
    'UDP 10.0.0.1:1024 > 10.0.0.2:7, 1 bytes, ttl 1 [broadcast]',
  ],
  [113, cooked('0004', '424203', `0338 0000 ${'00'.repeat(8)}`), 'protocol 0x0004, hardware type 824 [broadcast]'],
];

test.each(CASES)('case %#: $2', (linkType, bytes, summary) => {
  expect(describeFrame(bytes, linkType)).toMatchObject({ summary, dst: null });
});

test('an address that is no MAC address is not the source', () => {
  const frame = describeFrame(cooked('0800', UDP, '0300 0004 0a000001 eeeeeeee'), 113);
  expect(frame).toMatchObject({ src: null, cooked: { address: '0a:00:00:01' } });
});

test('a cooked packet has no FCS, whatever it ends in', () => {
  const file = fileOf(pcapOf([withFcs(cooked('0806', ARP))], { link: 113 }));
  expect([...readCapture(file, { fcs: 'present' })]).toMatchObject([{ fcs: 'absent', lengthWithoutFcs: 48 }]);
});

test.each([113, 276])('any packet of link type %i is harmless', (linkType) => {
  const samples = CASES.filter(([type]) => type === linkType).map(([, bytes]) => bytes.toString('hex'));
  expectHarmless(noise(samples).map(fromHex), linkType);
});

describe.skipIf(lacks('tshark'))('tshark agrees', () => {
  const FIELDS =
    'frame.number frame.len sll.pkttype sll.hatype sll.src.eth sll.ifindex vlan.id arp.dst.proto_ipv4 udp.dstport';
  const PACKET_TYPES = { host: 0, broadcast: 1, multicast: 2, 'other-host': 3, outgoing: 4 };
  const rowsOf = (file) =>
    Array.from(readCapture(file), ({ number, length, description: { cooked, src, vlans, arp, udp } }) => {
      const link = [PACKET_TYPES[cooked?.packetType], cooked?.hardwareType, cooked && src, cooked?.interfaceIndex];
      return asRow([number, length, ...link, vlans, arp?.targetIp, udp?.dstPort]);
    });

  test('on a file with four link types, but for the packets that are passed over', () => {
    const links = [101, 1, 113, 276];
    const raw = packet(0, 0, fromHex(ipv4('11', udp(1024, 9, '00'))));
    const packets = CASES.slice(0, -1).flatMap(([linkType, bytes]) => [packet(links.indexOf(linkType), 0, bytes), raw]);
    const file = fileOf(
      pcapng(...links.map((link) => device(link)), raw, ...packets, packet(1, 0, ethernet(`0806 ${ARP}`))),
    );
    expect(rowsOf(file)).toEqual(tsharkRows(file, FIELDS).filter((row) => row.at(-1) !== '9'));
  });

  test.skipIf(lacksShared())('on a real capture', () => {
    const file = join(capturesFolder, 'not-ethernet-linux-cooked.pcap');
    expect(rowsOf(file)).toEqual(tsharkRows(file, FIELDS));
  });
});
