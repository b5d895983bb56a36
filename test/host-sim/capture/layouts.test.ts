import { BufferWriter, MaxValue } from 'typed-binary';
import { expect, test } from 'vitest';
import { ArpField } from '../../../firmware/wire/arp.js';
import { Bpdu, BpduField } from '../../../firmware/wire/bpdu.js';
import { DhcpField } from '../../../firmware/wire/dhcp.js';
import { Eth, EthField } from '../../../firmware/wire/ethernet.js';
import { IcmpField } from '../../../firmware/wire/icmp.js';
import { IpField } from '../../../firmware/wire/ipv4.js';
import { UdpField } from '../../../firmware/wire/udp.js';
import { LAYOUTS, SIZES, ethernet } from '../../../host-sim/capture/layouts.js';

/** The layouts in front, the layout, and the firmware's offset for fields of it. `end` is the offset behind it. */
const OFFSETS = [
  [[], 'ethernet', { dst: EthField.Destination, src: EthField.Source, type: EthField.Type, end: EthField.Payload }],
  [[], 'tag', { end: Eth.TagSize }],
  [
    ['ethernet'],
    'arp',
    {
      hardwareType: ArpField.HardwareType,
      protocolType: ArpField.ProtocolType,
      op: ArpField.Operation,
      senderMac: ArpField.SenderMac,
      senderIp: ArpField.SenderIp,
      targetMac: ArpField.TargetMac,
      targetIp: ArpField.TargetIp,
      end: ArpField.End,
    },
  ],
  [
    ['ethernet'],
    'ipv4',
    {
      versionAndSize: IpField.Header,
      length: IpField.Length,
      id: IpField.Id,
      flagsAndOffset: IpField.Fragment,
      ttl: IpField.Ttl,
      protocol: IpField.Protocol,
      checksum: IpField.Checksum,
      src: IpField.Source,
      dst: IpField.Destination,
      end: IpField.Payload,
    },
  ],
  [
    ['ethernet', 'ipv4'],
    'icmp',
    {
      type: IcmpField.Type,
      code: IcmpField.Code,
      checksum: IcmpField.Checksum,
      id: IcmpField.Id,
      sequence: IcmpField.Sequence,
      end: IcmpField.Data,
    },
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
      op: DhcpField.Operation,
      transaction: DhcpField.Transaction,
      flags: DhcpField.Flags,
      clientIp: DhcpField.ClientIp,
      yourIp: DhcpField.YourIp,
      relayIp: DhcpField.RelayIp,
      clientMac: DhcpField.ClientMac,
      cookie: DhcpField.Cookie,
      end: DhcpField.Options,
    },
  ],
  [['ethernet'], 'llc', { dsap: BpduField.Llc }],
  [
    ['ethernet', 'llc'],
    'bpdu',
    {
      protocol: BpduField.Protocol,
      version: BpduField.Version,
      type: BpduField.Type,
      end: EthField.Payload + Bpdu.NoticeLength,
    },
  ],
  [
    ['ethernet', 'llc', 'bpdu'],
    'bpduConfiguration',
    {
      flags: BpduField.Flags,
      rootPriority: BpduField.Root,
      cost: BpduField.Cost,
      bridgePriority: BpduField.Bridge,
      port: BpduField.Port,
      messageAge: BpduField.MessageAge,
      maxAge: BpduField.MaxAge,
      hello: BpduField.Hello,
      forwardDelay: BpduField.ForwardDelay,
      end: EthField.Payload + Bpdu.ConfigurationLength,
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
