import type { Frame } from '../wire/frame.js';
import { Icmp, IcmpType, isIcmpButNoEcho, writeIcmpError } from '../wire/icmp.js';
import {
  IpProtocol,
  hasRoomForIpPayload,
  ipHeaderSize,
  ipSource,
  ipTotalLength,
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
