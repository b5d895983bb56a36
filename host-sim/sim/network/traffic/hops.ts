import { EthField, EtherType } from '../../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { IcmpField, IcmpType } from '../../../../firmware/wire/icmp.js';
import { Ip, IpField, IpProtocol } from '../../../../firmware/wire/ipv4.js';
import type { PortSpec } from '../../../scenario/model.js';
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
    const isRequest =
      view.getUint16(EthField.Type) === EtherType.Ipv4 &&
      bytes[IpField.Protocol] === IpProtocol.Icmp &&
      bytes[IcmpField.Type] === IcmpType.EchoRequest;
    const sequence = view.getUint16(IcmpField.Sequence);
    const { node } = this.flow;
    const source = view.getInt32(IpField.Source);
    if (!isRequest || !this.flow.open.has(sequence) || (this.sequence >= 0 && sequence !== this.sequence)) return;
    if (!node.spec.ports.some((_, index) => node.ipOf(index) === source) || this.hops.length > Ip.DefaultTtl) return;
    this.sequence = sequence;
    this.hops.push({
      t: now / SECOND,
      node: port.node.name,
      port: port.number,
      src: formatMac(bytes, EthField.Source),
      dst: formatMac(bytes),
      srcIp: formatIp(source),
      dstIp: formatIp(view.getInt32(IpField.Destination)),
      ttl: bytes[IpField.Ttl],
    });
  }
}
