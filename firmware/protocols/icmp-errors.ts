import type { Frame } from '../wire/frame.js';
import { Icmp, IcmpType, UnreachableCode, isIcmpButNoEcho, writeIcmpError } from '../wire/icmp.js';
import {
  IpProtocol,
  hasRoomForIpPayload,
  ipDestination,
  ipHeaderSize,
  ipSource,
  ipTotalLength,
  isUnicast,
} from '../wire/ipv4.js';
import type { IpStack } from './interface.js';

const enum Rate {
  Interval = 20e6,
  Burst = 20,
}

/** Tells a packet's source why it went no further, within a rate limit. */
export class IcmpErrors {
  /** The rate limit is a token bucket, which is full again at this time. */
  private bucketFullAt: number;

  constructor(private readonly stack: IpStack) {
    this.bucketFullAt = 0;
  }

  /** `packet` has a sound header, came to one station and is not in the stack's scratch buffer. */
  report(packet: Frame, type: IcmpType, code: number): void {
    const platform = this.stack.runtime.platform;
    const source = ipSource(packet);
    const headerSize = ipHeaderSize(packet);
    const quoted = Math.min(ipTotalLength(packet), headerSize + Icmp.QuotedBytes);
    const frame = this.stack.scratch;
    const now = platform.now();
    // An error about an error could go back and forth for ever.
    if (isIcmpButNoEcho(packet, headerSize)) return;
    if (!isUnicast(source)) return;
    if (!hasRoomForIpPayload(frame, Icmp.HeaderSize + quoted)) return;
    if (this.bucketFullAt - now >= Rate.Burst * Rate.Interval) return;
    this.bucketFullAt = Math.max(this.bucketFullAt, now) + Rate.Interval;
    writeIcmpError(platform, frame, type, code, packet, quoted);
    // "Port unreachable" is about a packet for this node, so it comes from the address that the packet went to.
    const local = code === UnreachableCode.Port ? ipDestination(packet) : 0;
    this.stack.sendPacket(frame, local, source, IpProtocol.Icmp, Icmp.HeaderSize + quoted);
  }
}
