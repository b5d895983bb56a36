import type { Frame } from '../wire/frame.js';
import { Icmp, IcmpType, Ip, IpProtocol, UnreachableCode, checksumOf, isUnicast } from '../wire/ipv4.js';
import type { IpStack } from './interface.js';

const enum Rate {
  Interval = 20e6,
  Burst = 20,
}

/** Tells a packet's source why it went no further, within a rate limit. */
export class IcmpErrors {
  /** When the allowance is whole again. */
  private restedAt: number;

  constructor(private readonly stack: IpStack) {
    this.restedAt = 0;
  }

  /** `packet` has a sound header, came to one station and is not in the stack's scratch buffer. */
  report(packet: Frame, type: IcmpType, code: number): void {
    const platform = this.stack.runtime.platform;
    const source = packet.view.getInt32(Ip.Source);
    const headerSize = (packet.bytes[Ip.Header] & 15) << 2;
    const quoted = Math.min(packet.view.getUint16(Ip.Length), headerSize + 8);
    const frame = this.stack.scratch;
    const now = platform.now();
    // An error about an error could go back and forth for ever.
    const isError =
      packet.bytes[Ip.Protocol] === IpProtocol.Icmp &&
      (quoted === headerSize || packet.bytes[Ip.Header + headerSize] & ~IcmpType.EchoRequest);
    if (isError || !isUnicast(source) || Icmp.Data + quoted > frame.bytes.length) return;
    if (this.restedAt - now >= Rate.Burst * Rate.Interval) return;
    this.restedAt = Math.max(this.restedAt, now) + Rate.Interval;
    frame.view.setInt32(Icmp.Type, (type << 24) | (code << 16));
    frame.view.setInt32(Icmp.Id, 0);
    platform.copy(frame, Icmp.Data, packet, Ip.Header, quoted);
    frame.halves[Icmp.Checksum >> 1] = checksumOf(platform.sum(frame, Icmp.Type, Icmp.HeaderSize + quoted));
    // Only a packet that was for this node is refused by its port, and the answer comes from the address it went to.
    const local = code === UnreachableCode.Port ? packet.view.getInt32(Ip.Destination) : 0;
    this.stack.sendPacket(frame, local, source, IpProtocol.Icmp, Icmp.HeaderSize + quoted);
  }
}
