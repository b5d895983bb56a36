import type { Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { Dns, DnsFlag, DnsReader, RecordType, Section, dnsFlags, dnsId, writeLocalName } from '../wire/dns.js';
import { DnsWriter } from '../wire/dns-writer.js';
import { isGroupMac, sourceHi, sourceLo } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { Group } from '../wire/igmp.js';
import { groupMacHi, groupMacLo, ipDestination, ipSource, setTtl } from '../wire/ipv4.js';
import { udpSourcePort } from '../wire/udp.js';
import type { Claimable } from './address-claim.js';
import type { Interface, IpStack, PortListener } from './interface.js';
import type { Resolver } from './resolver.js';
import type { Udp, UdpListener } from './udp.js';

const enum Rfc6762 {
  Probes = 3,
  ProbeInterval = 250e6,
  Announcements = 2,
  /** Between announcements, between multicast answers, and after a lost tie. */
  Second = 1e9,
  /** The other station may have gone by then. */
  AfterDefeat = 60e9,
  /** These two are seconds. */
  TimeToLive = 120,
  LegacyTimeToLive = 10,
  IpTtl = 255,
}

const enum Step {
  /** It has no name, link or address, or another station has the name. */
  Silent = -1,
  /** From here on the name is its own. */
  Owned = Rfc6762.Probes + 1,
  LastAnnouncement = Rfc6762.Probes + Rfc6762.Announcements,
}

const enum Size {
  /** A label, and ".local". */
  Name = 1 + Dns.LongestLabel + 7,
}

export interface NamedHost extends IpStack {
  readonly port: Claimable;
  readonly hostname: Uint8Array | null;
  readonly resolver: Resolver | null;
}

/** Puts the headers before the `length` bytes of DNS message in the host's scratch frame. */
function wrapMulticastDns(host: NamedHost, sourcePort: number, ip: number, port: number, length: number): void {
  (host.udp as Udp).wrap(host.scratch, host.port, host.port.ip, sourcePort, ip, port, length);
  setTtl(host.scratch, Rfc6762.IpTtl);
}

export function sendToMdnsGroup(host: NamedHost, sourcePort: number, length: number): void {
  wrapMulticastDns(host, sourcePort, Group.MulticastDns, Dns.MulticastPort, length);
  host.port.transmitTo(host.scratch, groupMacHi(Group.MulticastDns), groupMacLo(Group.MulticastDns));
}

/** Answers for `HOSTNAME.local` by multicast DNS: RFC 6762. It needs a `Udp`, a `Hostname`, and an `Igmp` for its group. */
export class MdnsResponder implements UdpListener, PortListener {
  /** Probes and announcements made so far, or `Step.Silent`. */
  private step: number;
  private multicastAt: number;
  /** What the message being read says about the name. The type that it asks for is 0 if it does not. */
  private askedType: number;
  private wantsUnicast: boolean;
  private isKnown: boolean;
  /** Another address that it gives for the name, or 0. */
  private rival: number;
  private readonly ownName: Frame;
  private readonly reader: DnsReader;
  private readonly writer: DnsWriter;
  private readonly timer: Timer;

  constructor(
    private readonly runtime: Runtime,
    private readonly host: NamedHost,
  ) {
    this.step = Step.Silent;
    this.multicastAt = this.askedType = this.rival = 0;
    this.wantsUnicast = this.isKnown = false;
    this.ownName = new Frame(Size.Name);
    this.reader = new DnsReader();
    this.writer = new DnsWriter(runtime.platform, host.scratch);
    this.timer = runtime.platform.timer(() => this.advance());
    (host.udp as Udp).listen(Dns.MulticastPort, this);
    host.port.addPortListener(this);
    this.portChanged();
  }

  portChanged(): void {
    this.step = Step.Silent;
    this.timer.start(0);
  }

  datagramReceived(frame: Frame, link: Interface, length: number): void {
    if (!this.reader.open(length)) return link.reject(Drop.Malformed);
    const flags = dnsFlags(frame);
    const isResponse = flags >= DnsFlag.Response;
    if (flags & (DnsFlag.OpcodeMask | DnsFlag.CodeMask)) return link.reject(Drop.Unsupported);
    // Only what was sent to the group, or comes from the subnet, is sure to be from this link.
    if (ipDestination(frame) !== Group.MulticastDns && !link.isOnLink(ipSource(frame)))
      return link.reject(Drop.BadSource);
    if (isResponse && udpSourcePort(frame) !== Dns.MulticastPort) return link.reject(Drop.BadSource);
    if (!this.readEntries(frame, isResponse)) return link.reject(Drop.Malformed);
    const isOfUse = isResponse ? this.heedResponse(frame, length) : this.heedQuery(frame);
    if (!isOfUse) link.reject(Drop.NotForUs);
  }

  /** False if the message is unsound. */
  private readEntries(frame: Frame, isResponse: boolean): boolean {
    const reader = this.reader;
    this.askedType = this.rival = 0;
    this.isKnown = false;
    for (;;) {
      const section = reader.nextEntry(frame);
      if (section >= Section.End) return section === Section.End;
      if (this.step === Step.Silent || !reader.isAbout(frame, this.ownName, 0)) continue;
      if (section === Section.Question) {
        if (!this.isAddressAsked()) this.askedType = reader.recordType;
        this.wantsUnicast = reader.hasClassFlag;
      } else if (reader.address === this.host.port.ip)
        this.isKnown = section === Section.Answer && reader.timeToLive >= Rfc6762.TimeToLive / 2;
      // A time to live of 0 says goodbye to a name, and a query claims one only in its authority section.
      else if (reader.address && (isResponse ? reader.timeToLive : section === Section.Authority))
        this.rival = reader.address;
    }
  }

  private isAddressAsked(): boolean {
    return this.askedType === RecordType.A || this.askedType === RecordType.Any;
  }

  private heedResponse(frame: Frame, length: number): boolean {
    if (this.rival && this.step >= Step.Owned) this.probeAfter(0);
    // What comes before the first probe may be stale.
    else if (this.rival && this.step > 0) {
      this.step = Step.Silent;
      this.timer.start(Rfc6762.AfterDefeat);
      this.host.port.reject(Drop.NameTaken);
    }
    return (!!this.host.resolver && this.host.resolver.takeMulticastResponse(frame, length)) || !!this.rival;
  }

  private heedQuery(frame: Frame): boolean {
    if (this.step < Step.Owned) {
      // Of two stations that probe at once, the one with the higher address goes on.
      if (this.rival >>> 0 > this.host.port.ip >>> 0) this.probeAfter(Rfc6762.Second);
      return !!this.rival;
    }
    if (this.askedType && !(this.isKnown && this.isAddressAsked())) this.answer(frame);
    return !!this.askedType;
  }

  private answer(frame: Frame): void {
    const asker = ipSource(frame);
    const port = udpSourcePort(frame);
    // A plain DNS client sends from a port of its own, and gets a plain answer.
    const isLegacy = port !== Dns.MulticastPort;
    if (!asker || !port || isGroupMac(sourceHi(frame))) return this.host.port.reject(Drop.BadSource);
    const isDirect = this.wantsUnicast || ipDestination(frame) !== Group.MulticastDns;
    if (isLegacy || (isDirect && this.host.port.isOnLink(asker))) {
      this.writeAnswer(isLegacy ? dnsId(frame) : 0, this.isAddressAsked(), isLegacy);
      wrapMulticastDns(this.host, Dns.MulticastPort, asker, port, this.writer.messageLength());
      this.host.port.transmitTo(this.host.scratch, sourceHi(frame), sourceLo(frame));
      return;
    }
    const gap = this.rival ? Rfc6762.ProbeInterval : Rfc6762.Second;
    const wait = this.multicastAt + gap - this.runtime.platform.now();
    if (wait <= 0) return this.multicastAnswer(this.isAddressAsked());
    // Too soon after the last one, so it becomes one more announcement.
    this.step = Math.min(this.step, Step.LastAnnouncement - 1);
    this.timer.start(wait);
  }

  private probeAfter(wait: number): void {
    this.step = 0;
    this.timer.start(wait + this.runtime.random.below(Rfc6762.ProbeInterval));
  }

  private advance(): void {
    const port = this.host.port;
    if (this.step === Step.Silent) {
      writeLocalName(this.ownName, this.host.hostname!);
      if (port.ip && port.up && this.host.hostname![0]) this.probeAfter(0);
    } else if (this.step < Step.Owned && port.isBackedUp()) {
      this.timer.start(Rfc6762.ProbeInterval);
    } else if (++this.step <= Rfc6762.Probes) {
      this.timer.start(Rfc6762.ProbeInterval);
      this.probe();
    } else {
      if (this.step < Step.LastAnnouncement) this.timer.start(Rfc6762.Second);
      this.multicastAnswer(true);
    }
  }

  private probe(): void {
    const writer = this.writer;
    writer.beginMessage(0, 0, this.ownName, 0, this.ownName.size);
    writer.addQuestion(RecordType.Any, Dns.ClassFlag);
    writer.addAddress(Section.Authority, 0, Rfc6762.TimeToLive, this.host.port.ip);
    this.sendToGroup();
  }

  private multicastAnswer(isAddressAsked: boolean): void {
    this.multicastAt = this.runtime.platform.now();
    this.writeAnswer(0, isAddressAsked, false);
    this.sendToGroup();
  }

  /** It always says that there is no IPv6 address, which an asker would otherwise wait for. */
  private writeAnswer(id: number, isAddressAsked: boolean, isLegacy: boolean): void {
    const writer = this.writer;
    const flush = isLegacy ? 0 : Dns.ClassFlag;
    const timeToLive = isLegacy ? Rfc6762.LegacyTimeToLive : Rfc6762.TimeToLive;
    writer.beginMessage(id, DnsFlag.Response | DnsFlag.Authoritative, this.ownName, 0, this.ownName.size);
    if (isLegacy) writer.addQuestion(this.askedType, 0);
    if (!isAddressAsked) writer.addNoOtherTypes(Section.Answer, flush, timeToLive);
    writer.addAddress(isAddressAsked ? Section.Answer : Section.Additional, flush, timeToLive, this.host.port.ip);
    if (isAddressAsked) writer.addNoOtherTypes(Section.Additional, flush, timeToLive);
  }

  private sendToGroup(): void {
    sendToMdnsGroup(this.host, Dns.MulticastPort, this.writer.messageLength());
  }
}
