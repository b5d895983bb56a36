import type { Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { NameCache } from '../tables/name-cache.js';
import { Dns, DnsCode, DnsFlag, DnsReader, RecordType, Section, dnsFlags, dnsId, isLocalName } from '../wire/dns.js';
import { DnsWriter } from '../wire/dns-writer.js';
import type { Frame } from '../wire/frame.js';
import { ipSource, isMulticast, isUnicast } from '../wire/ipv4.js';
import { udpSourcePort } from '../wire/udp.js';
import type { Interface, PortListener } from './interface.js';
import { sendToMdnsGroup, type NamedHost } from './mdns-responder.js';
import type { Udp, UdpListener } from './udp.js';

export interface ResolverSettings {
  /** Entries of the cache. */
  readonly size: number;
  /** The name server to use when DHCP gives none; 0 for none. */
  readonly nameServer: number;
  /** The first wait for an answer. */
  readonly retry: number;
  /** Whether the host has an `MdnsResponder`, which hears the answers that go to the group. */
  readonly hearsGroup: boolean;
}

export interface NameListener {
  /** Comes once for each query, and never from inside `lookUp`. `ip` is 0 if the name has none. */
  nameResolved(query: number, ip: number): void;
}

const enum Limit {
  Tries = 4,
  /** Seconds. */
  TimeToLive = 86_400,
}

/** A query's number is its id and its entry of the cache, which may soon hold another name. */
export const enum Query {
  EntryBits = 8,
  EntryMask = 0xff,
}

const enum Unit {
  Second = 1e9,
  /** The ports that no service has: RFC 6335. */
  DynamicPorts = 0xc000,
}

/** Finds the address of a name: by multicast DNS if it ends in `.local`, or else from a name server. It needs a `Udp`. */
export class Resolver implements UdpListener, PortListener {
  /** Filled at start-up. Each hears of every name. */
  readonly nameListeners: NameListener[];
  readonly cache: NameCache;
  private firstServer: number;
  private secondServer: number;
  private readonly ownPort: number;
  // These four are by entry of the cache.
  private readonly isLocal: Uint8Array;
  private readonly ids: Uint16Array;
  private readonly tries: Uint8Array;
  /** When the next query is due, or Infinity. */
  private readonly askAt: Float64Array;
  private readonly reader: DnsReader;
  private readonly writer: DnsWriter;
  private readonly timer: Timer;

  constructor(
    private readonly runtime: Runtime,
    private readonly host: NamedHost & { resolver: Resolver | null },
    private readonly settings: ResolverSettings,
  ) {
    this.nameListeners = [];
    this.cache = new NameCache(runtime.platform, settings.size);
    this.firstServer = settings.nameServer;
    this.secondServer = 0;
    this.ownPort = Unit.DynamicPorts | (runtime.platform.seed[1] & ~Unit.DynamicPorts & 0xffff);
    this.isLocal = new Uint8Array(settings.size);
    this.ids = new Uint16Array(settings.size);
    this.tries = new Uint8Array(settings.size);
    this.askAt = new Float64Array(settings.size).fill(Infinity);
    this.reader = new DnsReader();
    this.writer = new DnsWriter(runtime.platform, host.scratch);
    this.timer = runtime.platform.timer(() => this.askDue());
    (host.udp as Udp).reservePort(this.ownPort, this);
    host.port.addPortListener(this);
    host.resolver = this;
  }

  /**
   * Gives the number of the name's query. While `addressOf` that is 0, the listeners will hear of it. Gives -1 if all
   * entries are pending. The name is in lower case, as in a DNS message.
   */
  lookUp(name: Frame): number {
    const entry = this.cache.entryOfName(name);
    if (entry < 0) {
      this.runtime.drop(Drop.NoBuffer, 0);
      return -1;
    }
    if (!this.cache.isLive(entry, this.runtime.platform.now())) {
      this.cache.setAddress(entry, 0, Infinity);
      this.isLocal[entry] = +isLocalName(name);
      this.ids[entry] = this.runtime.random.next() & 0xffff;
      this.tries[entry] = this.askAt[entry] = 0;
      this.timer.start(0);
    }
    return this.queryAt(entry);
  }

  /** For a query whose number `lookUp` has just given. */
  addressOf(query: number): number {
    return this.cache.addresses[query & Query.EntryMask];
  }

  /** @inline */
  private queryAt(entry: number): number {
    return (this.ids[entry] << Query.EntryBits) | entry;
  }

  /** The servers of a lease. With none it falls back on its own. */
  useServers(first: number, second: number): void {
    this.firstServer = isUnicast(first) ? first : this.settings.nameServer;
    this.secondServer = isUnicast(second) ? second : 0;
  }

  /** A name may mean another station now, and a query that could not leave can. */
  portChanged(): void {
    this.cache.expireAll();
    if (!this.host.port.ip || !this.host.port.up) return;
    for (let entry = 0; entry < this.askAt.length; entry++)
      if (this.cache.isAskedFor(entry)) this.askAt[entry] = this.tries[entry] = 0;
    this.timer.start(0);
  }

  /** An answer must come from a server that was asked, with the query's id and question: RFC 5452. */
  datagramReceived(frame: Frame, link: Interface, length: number): void {
    const reader = this.reader;
    if (!reader.open(length) || dnsFlags(frame) < DnsFlag.Response || reader.nextEntry(frame) !== Section.Question)
      return link.reject(Drop.Malformed);
    const entry = this.entryAbout(frame);
    if (entry < 0 || !this.cache.isAskedFor(entry) || dnsId(frame) !== this.ids[entry])
      return link.reject(Drop.Duplicate);
    if (!this.isFromServer(frame, entry)) return link.reject(Drop.BadSource);
    const code = dnsFlags(frame) & DnsFlag.CodeMask;
    // After any other code, the next try may find the server better, or find the other one.
    if (code !== DnsCode.NoError && code !== DnsCode.NoSuchName) return link.reject(Drop.Unsupported);
    this.takeAnswers(frame, link, entry);
  }

  /** Takes a sound response of multicast DNS. False if it is about none of the cache's names. */
  takeMulticastResponse(frame: Frame, length: number): boolean {
    if (this.isLocal.indexOf(1) < 0) return false;
    // A station gives all its addresses, and one in our subnet is the one to use.
    return this.takeMulticastRecords(frame, length, true) || this.takeMulticastRecords(frame, length, false);
  }

  private takeMulticastRecords(frame: Frame, length: number, onLink: boolean): boolean {
    const reader = this.reader;
    let isOfUse = false;
    reader.open(length);
    while (reader.nextEntry(frame) < Section.End) {
      const ip = reader.address;
      const entry = isUnicast(ip) && this.host.port.isOnLink(ip) === onLink ? this.entryAbout(frame) : -1;
      if (entry < 0 || !this.isLocal[entry]) continue;
      isOfUse = true;
      // A time to live of 0 says goodbye to an address.
      const isNews = reader.timeToLive && (onLink || this.cache.isAskedFor(entry));
      if (isNews || ip === this.cache.addresses[entry]) this.settle(entry, ip, reader.timeToLive);
    }
    return isOfUse;
  }

  private entryAbout(frame: Frame): number {
    const cache = this.cache;
    for (let entry = 0; entry < this.askAt.length; entry++) {
      if (cache.nameSize(entry) && this.reader.isAbout(frame, cache.names, cache.nameStart(entry))) return entry;
    }
    return -1;
  }

  private isFromServer(frame: Frame, entry: number): boolean {
    const source = ipSource(frame);
    if (this.isLocal[entry]) return udpSourcePort(frame) === Dns.MulticastPort && this.host.port.isOnLink(source);
    return (
      udpSourcePort(frame) === Dns.Port && !!source && (source === this.firstServer || source === this.secondServer)
    );
  }

  /** The server has followed any aliases, so the first address is the name's. It lasts as long as all that lead to it. */
  private takeAnswers(frame: Frame, link: Interface, entry: number): void {
    const reader = this.reader;
    let timeToLive: number = Limit.TimeToLive;
    let section = reader.nextEntry(frame);
    for (; section <= Section.Answer; section = reader.nextEntry(frame)) {
      if (section === Section.Answer) timeToLive = Math.min(timeToLive, reader.timeToLive);
      if (isUnicast(reader.address) || isMulticast(reader.address))
        return this.settle(entry, reader.address, timeToLive);
    }
    const flags = dnsFlags(frame);
    const isLastWord = flags & (DnsFlag.Authoritative | DnsFlag.RecursionAvailable) && !(flags & DnsFlag.Truncated);
    if (section === Section.Malformed) link.reject(Drop.Malformed);
    else if (!isLastWord) link.reject(Drop.Unsupported);
    else this.settle(entry, 0, 0);
  }

  private settle(entry: number, ip: number, timeToLive: number): void {
    const wasPending = this.cache.isAskedFor(entry);
    const expiry = this.runtime.platform.now() + Math.min(timeToLive, Limit.TimeToLive) * Unit.Second;
    this.cache.setAddress(entry, ip, expiry);
    this.askAt[entry] = Infinity;
    if (!ip) this.runtime.drop(Drop.UnknownName, 0);
    const query = this.queryAt(entry);
    if (wasPending) for (let i = 0; i < this.nameListeners.length; i++) this.nameListeners[i].nameResolved(query, ip);
  }

  private askDue(): void {
    const platform = this.runtime.platform;
    const now = platform.now();
    for (let entry = 0; entry < this.askAt.length; entry++) {
      if (this.askAt[entry] > now) continue;
      // The first two tries may go to different servers, so the wait doubles only after them.
      this.askAt[entry] = now + this.settings.retry * (1 << Math.max(0, Math.min(this.tries[entry], Limit.Tries) - 1));
      if (this.tries[entry]++ < Limit.Tries) this.ask(entry);
      else this.settle(entry, 0, 0);
    }
    const next = this.askAt[platform.indexOfLeast(this.askAt)];
    if (next < Infinity) this.timer.start(Math.max(0, next - now));
  }

  private ask(entry: number): void {
    const host = this.host;
    const cache = this.cache;
    const writer = this.writer;
    const isLocal = !!this.isLocal[entry];
    // From the port of multicast DNS, the answer goes to the group. From any other, it comes back like a server's.
    const isToBeShared = isLocal && this.settings.hearsGroup;
    const server = (!(this.tries[entry] & 1) && this.secondServer) || this.firstServer;
    if (!host.port.ip || !(isLocal || server)) return;
    const flags = isLocal ? 0 : DnsFlag.RecursionDesired;
    writer.beginMessage(
      isToBeShared ? 0 : this.ids[entry],
      flags,
      cache.names,
      cache.nameStart(entry),
      cache.nameSize(entry),
    );
    writer.addQuestion(RecordType.A, 0);
    if (isLocal) sendToMdnsGroup(host, isToBeShared ? Dns.MulticastPort : this.ownPort, writer.messageLength());
    else (host.udp as Udp).send(host.scratch, this.ownPort, server, Dns.Port, writer.messageLength());
  }
}
