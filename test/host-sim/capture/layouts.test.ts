import { BufferWriter, MaxValue } from 'typed-binary';
import { expect, test } from 'vitest';
import { Arp } from '../../../firmware/wire/arp.js';
import { Bpdu } from '../../../firmware/wire/bpdu.js';
import { Dhcp } from '../../../firmware/wire/dhcp.js';
import { Eth } from '../../../firmware/wire/ethernet.js';
import { Icmp, Ip } from '../../../firmware/wire/ipv4.js';
import { UdpField } from '../../../firmware/wire/udp.js';
import { ethernet, LAYOUTS, SIZES } from '../../../host-sim/capture/layouts.js';

/** The layouts in front, the layout, and the firmware's offset for fields of it. `end` is the offset behind it. */
const OFFSETS = [
  [[], 'ethernet', { dst: Eth.Destination, src: Eth.Source, type: Eth.Type, end: Eth.Payload }],
  [[], 'tag', { end: Eth.TagSize }],
  [
    ['ethernet'],
    'arp',
    {
      hardwareType: Arp.HardwareType,
      protocolType: Arp.ProtocolType,
      op: Arp.Operation,
      senderMac: Arp.SenderMac,
      senderIp: Arp.SenderIp,
      targetMac: Arp.TargetMac,
      targetIp: Arp.TargetIp,
      end: Arp.End,
    },
  ],
  [
    ['ethernet'],
    'ipv4',
    {
      versionAndSize: Ip.Header,
      length: Ip.Length,
      id: Ip.Id,
      flagsAndOffset: Ip.Fragment,
      ttl: Ip.Ttl,
      protocol: Ip.Protocol,
      checksum: Ip.Checksum,
      src: Ip.Source,
      dst: Ip.Destination,
      end: Ip.Payload,
    },
  ],
  [
    ['ethernet', 'ipv4'],
    'icmp',
    { type: Icmp.Type, code: Icmp.Code, checksum: Icmp.Checksum, id: Icmp.Id, sequence: Icmp.Sequence, end: Icmp.Data },
  ],
  [
    ['ethernet', 'ipv4'],
    'udp',
    {
      srcPort: UdpField.SourcePort,
      dstPort: UdpField.DestinationPort,
      length: UdpField.Length,
      checksum: UdpField.Checksum,
      end: UdpField.Payload,
    },
  ],
  [
    ['ethernet', 'ipv4', 'udp'],
    'dhcp',
    {
      op: Dhcp.Operation,
      transaction: Dhcp.Transaction,
      flags: Dhcp.Flags,
      clientIp: Dhcp.ClientIp,
      yourIp: Dhcp.YourIp,
      relayIp: Dhcp.RelayIp,
      clientMac: Dhcp.ClientMac,
      cookie: Dhcp.Cookie,
      end: Dhcp.Options,
    },
  ],
  [['ethernet'], 'llc', { dsap: Bpdu.Llc }],
  [
    ['ethernet', 'llc'],
    'bpdu',
    { protocol: Bpdu.Protocol, version: Bpdu.Version, type: Bpdu.Type, end: Eth.Payload + Bpdu.NoticeLength },
  ],
  [
    ['ethernet', 'llc', 'bpdu'],
    'bpduConfiguration',
    {
      flags: Bpdu.Flags,
      rootPriority: Bpdu.Root,
      cost: Bpdu.Cost,
      bridgePriority: Bpdu.Bridge,
      port: Bpdu.Port,
      messageAge: Bpdu.MessageAge,
      maxAge: Bpdu.MaxAge,
      hello: Bpdu.Hello,
      forwardDelay: Bpdu.ForwardDelay,
      end: Eth.Payload + Bpdu.ConfigurationLength,
    },
  ],
];

test.each(OFFSETS)("behind %j, the firmware's offsets are those of the %s layout", (before, name, offsets) => {
  const start = before.reduce((sum, outer) => sum + SIZES[outer], 0);
  const offsetOf = (field) =>
    field === 'end' ? SIZES[name] : LAYOUTS[name].seekProperty(MaxValue, field).bufferOffset;
  expect(Object.fromEntries(Object.keys(offsets).map((field) => [field, start + offsetOf(field)]))).toEqual(offsets);
});

test('a layout writes addresses from their text', () => {
  const bytes = new Uint8Array(SIZES.ethernet);
  const header = { dst: 'ff:ff:ff:ff:ff:ff', src: '02:00:00:00:00:1a', type: 0x0806 };
  ethernet.write(new BufferWriter(bytes.buffer, { endianness: 'big' }), header);
  expect(Buffer.from(bytes).toString('hex')).toBe('ffffffffffff02000000001a0806');
});
