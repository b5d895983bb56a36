import { describe, expect, test } from 'vitest';
import { ArpField } from '../../../firmware/wire/arp.js';
import { Crc, crc32 } from '../../../firmware/wire/crc32.js';
import { Eth, EthField, EtherType, Format, formatOf, typeOffset, vlanId } from '../../../firmware/wire/ethernet.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { readCapture } from '../../../host-sim/capture/reader.js';
import { ethernetCaptures } from '../../support/captures.js';
import { lacksShared } from '../../support/outside.js';

const LLC_AND_SNAP = 8;

/** tshark's columns, by the firmware's codec alone. */
function columnsOf(frame, length) {
  const { bytes, view, size } = frame;
  const hex = (at, count) => `0x${Buffer.from(bytes.subarray(at, at + count)).toString('hex')}`;
  const mac = (at) => hex(at, 6).slice(2).match(/../g).join(':');
  const ip = (at) => bytes.subarray(at, at + 4).join('.');
  const hasFcs = size === length && crc32(frame, 0, size) === Crc.Residue;
  const end = hasFcs ? size - Eth.FcsSize : size;
  let at = typeOffset(frame, end);
  const vlans = [];
  for (let tag = EthField.Type; tag < at; tag += Eth.TagSize) {
    if (view.getUint16(tag) === EtherType.Vlan) vlans.push(vlanId(frame, tag));
  }
  const format = formatOf(frame, at, end);
  const dsap = format === Format.Llc ? hex(at + 2, 1) : '';
  if (dsap === '0xaa') at += LLC_AND_SNAP;
  const shift = at - EthField.Type;
  const arp = (value) => (view.getUint16(at) === EtherType.Arp ? String(value()) : '');
  return {
    'eth.dst': mac(EthField.Destination),
    'eth.src': mac(EthField.Source),
    'eth.type': format === Format.EthernetII ? hex(EthField.Type, 2) : '',
    'eth.len': format === Format.Llc ? String(view.getUint16(EthField.Type)) : '',
    'vlan.id': vlans.join(),
    'llc.dsap': dsap,
    'arp.opcode': arp(() => view.getUint16(ArpField.Operation + shift)),
    'arp.src.hw_mac': arp(() => mac(ArpField.SenderMac + shift)),
    'arp.src.proto_ipv4': arp(() => ip(ArpField.SenderIp + shift)),
    'arp.dst.proto_ipv4': arp(() => ip(ArpField.TargetIp + shift)),
    'eth.fcs.status': hasFcs ? '1' : '',
  };
}

describe.skipIf(lacksShared())('outside captures', () => {
  test.each(ethernetCaptures())("the firmware's codec agrees with tshark on $name", ({ file, rows }) => {
    const read = Array.from(readCapture(file), ({ bytes, length }) => {
      const frame = new Frame(bytes.length);
      frame.bytes.set(bytes);
      frame.size = bytes.length;
      return columnsOf(frame, length);
    });
    expect(rows).toMatchObject(read);
  });
});
