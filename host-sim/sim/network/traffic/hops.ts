import { Eth, EthField, EtherType } from '../../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { IcmpField, IcmpType } from '../../../../firmware/wire/icmp.js';
import { Ip, IpField, IpProtocol } from '../../../../firmware/wire/ipv4.js';
import { hasVlans, interfacesOf, type PortSpec } from '../../../scenario/model.js';
import { formatIp, formatMac } from '../../../util/addresses.js';
import { SECOND } from '../../../util/units.js';
import type { PingFlow } from './ping-flow.js';

/** An echo request as one host or router received it. */
export interface Hop {
  t: number;
  node: string;
  port: number;
  src: string;
  dst: string;
  srcIp: string;
  dstIp: string;
  ttl: number;
}

/** Follows the first echo request of a flow that anyone receives. */
export class HopTrace {
  readonly hops: Hop[] = [];
  private sequence = -1;

  constructor(readonly flow: PingFlow) {}

  /** Whether its ping has ended. */
  get isComplete(): boolean {
    return this.sequence >= 0 && !this.flow.open.has(this.sequence);
  }

  inspect(port: PortSpec, frame: Frame, now: number): void {
    const { bytes, view } = frame;
    // An emulated board's frames are seen on the wire, with any tag.
    const shift = view.getUint16(EthField.Type) === EtherType.Vlan && hasVlans(port) ? Eth.TagSize : 0;
    const isRequest =
      view.getUint16(EthField.Type + shift) === EtherType.Ipv4 &&
      bytes[IpField.Protocol + shift] === IpProtocol.Icmp &&
      bytes[IcmpField.Type + shift] === IcmpType.EchoRequest;
    const sequence = view.getUint16(IcmpField.Sequence + shift);
    const { node } = this.flow;
    const source = view.getInt32(IpField.Source + shift);
    if (!isRequest || !this.flow.open.has(sequence) || (this.sequence >= 0 && sequence !== this.sequence)) return;
    if (!interfacesOf(node.spec).some((_, index) => node.ipOf(index) === source) || this.hops.length > Ip.DefaultTtl)
      return;
    this.sequence = sequence;
    this.hops.push({
      t: now / SECOND,
      node: port.node.name,
      port: port.number,
      src: formatMac(bytes, EthField.Source),
      dst: formatMac(bytes),
      srcIp: formatIp(source),
      dstIp: formatIp(view.getInt32(IpField.Destination + shift)),
      ttl: bytes[IpField.Ttl + shift],
    });
  }
}
