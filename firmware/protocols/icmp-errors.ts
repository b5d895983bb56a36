import { isToGroup } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Icmp, IcmpType, UnreachableCode, isIcmpButNoEcho, writeIcmpError } from '../wire/icmp.js';
import {
  IpProtocol,
  hasRoomForIpPayload,
  ipDestination,
  ipHeaderSize,
  ipSource,
  ipTotalLength,
  isMulticast,
} from '../wire/ipv4.js';
import type { Interface, IpStack } from './interface.js';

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

  /** For a packet that came to this node. No error answers a broadcast, a multicast or no single station: RFC 1122. */
  reportUnreachable(packet: Frame, link: Interface, code: UnreachableCode): void {
    const local = ipDestination(packet);
    if (!link.ip || isToGroup(packet) || isMulticast(local) || link.isBroadcast(local)) return;
    if (link.isStation(ipSource(packet))) this.report(packet, IcmpType.Unreachable, code, local);
  }

  /**
   * `packet` has a sound header, went from one station to one, and is not in the stack's scratch buffer. The error comes
   * from `local`, or with 0 from the port that it leaves by.
   */
  report(packet: Frame, type: IcmpType, code: number, local: number): void {
    const platform = this.stack.runtime.platform;
    const headerSize = ipHeaderSize(packet);
    const quoted = Math.min(ipTotalLength(packet), headerSize + Icmp.QuotedBytes);
    const frame = this.stack.scratch;
    const now = platform.now();
    // An error about an error could go back and forth for ever.
    if (isIcmpButNoEcho(packet, headerSize)) return;
    if (!hasRoomForIpPayload(frame, Icmp.HeaderSize + quoted)) return;
    if (this.bucketFullAt - now >= Rate.Burst * Rate.Interval) return;
    this.bucketFullAt = Math.max(this.bucketFullAt, now) + Rate.Interval;
    writeIcmpError(platform, frame, type, code, packet, quoted);
    this.stack.sendPacket(frame, local, ipSource(packet), IpProtocol.Icmp, Icmp.HeaderSize + quoted);
  }
}
