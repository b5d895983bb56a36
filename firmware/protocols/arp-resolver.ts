import type { Platform, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import { ArpCache, CacheEntry } from '../tables/arp-cache.js';
import { Slot } from '../tables/frame-pool.js';
import {
  Arp,
  ArpOperation,
  arpSenderHi,
  arpSenderIp,
  arpSenderLo,
  arpTargetIp,
  arpTemplateByte,
  isArpForIpv4OverEthernet,
  isArpReply,
  isArpRequest,
  setArpIps,
  turnIntoArpReply,
  writeArpHeaders,
} from '../wire/arp.js';
import { Eth, isGroupMac, macHi, macLo, setDestination } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { HeldPackets } from './held-packets.js';
import { Outcome, type Interface } from './interface.js';

export interface ArpSettings {
  readonly size: number;
  readonly ttl: number;
  /** The time between requests for one address. */
  readonly retry: number;
  /** Up to this much is added at random, where two requests that collide are lost and would collide again. */
  readonly jitter?: number;
  readonly tries: number;
  /** How many packets may wait for an answer. */
  readonly held: number;
  readonly preloaded?: readonly { readonly ip: number; readonly mac: readonly number[]; readonly ttl: number }[];
}

/** Sees every ARP packet that a port takes. */
export interface ArpWatcher {
  sawArp(frame: Frame): void;
}

/** Decides for a port whether it may keep, or take, an address that another station claims. */
export interface ConflictJudge {
  /** Sees each packet from the port's own address, and every packet while it has none. True if it gave the address up. */
  yieldsTo(frame: Frame, isRepeated: boolean): boolean;
}

const enum Rfc5227 {
  DefendInterval = 10e9,
}

/** ARP for one port: RFC 826, the limits of RFC 1122, and the address defence of RFC 5227. */
export class ArpResolver {
  readonly cache: ArpCache;
  private readonly platform: Platform;
  private readonly ttl: number;
  /** The port's address, or null, which no request asks for. */
  private ip: number | null;
  private readonly replyTemplate: Uint8Array;
  private readonly request: Frame;
  private readonly held: HeldPackets;
  private readonly timer: Timer;
  private defendAfter: number;
  watcher: ArpWatcher | null;
  judge: ConflictJudge | null;

  constructor(
    private readonly link: Interface,
    private readonly settings: ArpSettings,
  ) {
    this.cache = new ArpCache(link.runtime.platform, settings.size);
    this.platform = link.runtime.platform;
    this.ttl = settings.ttl;
    this.ip = null;
    this.replyTemplate = new Uint8Array(Arp.TemplateSize);
    this.request = new Frame(Eth.MinSize);
    this.held = new HeldPackets(link, settings.held);
    this.timer = this.platform.timer(() => this.retry());
    this.defendAfter = 0;
    this.watcher = null;
    this.judge = null;
    if (settings.preloaded) settings.preloaded.forEach((known) => this.preload(known.ip, known.mac, known.ttl));
  }

  private preload(ip: number, mac: readonly number[], ttl: number): void {
    const deadline = this.platform.now() + ttl;
    const entry = this.cache.add(ip, 0, deadline);
    const hi = macHi(mac, 0);
    const lo = macLo(mac, 0);
    this.cache.setMac(entry, hi, lo);
    this.cache.setEntryDeadline(entry, deadline);
  }

  /** Call this when the port's address has changed. */
  addressChanged(): void {
    const ip = this.link.ip;
    const own = ip ? this.cache.entryFor(ip) : CacheEntry.None;
    if (own >= 0 && !this.cache.isPending(own)) this.cache.remove(own);
    this.ip = ip || null;
    const reply = this.compose(ArpOperation.Reply, ip, 0);
    for (let i = 0; i < Arp.TemplateSize; i++) this.replyTemplate[i] = arpTemplateByte(reply, i);
  }

  /** Sends a frame that lacks only its destination to the station that has this address. */
  send(frame: Frame, ip: number): Outcome {
    const cache = this.cache;
    const entry = cache.entryFor(ip);
    const now = this.platform.now();
    if (entry < 0 || !cache.isResolved(entry, now)) return this.hold(frame, ip, entry, now);
    cache.markUsed(entry, now);
    setDestination(frame, cache.macHiAt(entry), cache.macLoAt(entry));
    return this.link.transmit(frame);
  }

  /** Tells everyone our address: gratuitous ARP. */
  announce(): Outcome {
    return this.link.ip ? this.ask(this.link.ip, this.link.ip) : Outcome.Dropped;
  }

  /** Broadcasts a request. From 0 it is a probe. */
  ask(senderIp: number, targetIp: number): Outcome {
    return this.link.transmit(this.compose(ArpOperation.Request, senderIp, targetIp));
  }

  receive(frame: Frame): void {
    if (!isArpForIpv4OverEthernet(frame)) return this.link.reject(Drop.Unsupported);
    if (this.watcher) this.watcher.sawArp(frame);
    if (arpTargetIp(frame) !== this.ip) return this.overhear(frame);
    const cache = this.cache;
    const entry = cache.entryFor(arpSenderIp(frame));
    const senderHi = arpSenderHi(frame);
    if (cache.holdsMac(entry, senderHi, arpSenderLo(frame)))
      cache.setEntryDeadline(entry, this.platform.now() + this.ttl);
    else if (!this.learnSender(frame, entry, senderHi)) return;
    if (!isArpRequest(frame)) return this.endReply(frame);
    turnIntoArpReply(frame, senderHi, this.replyTemplate);
    this.link.transmit(frame);
  }

  /** A reply has done its work once its sender is learned. */
  private endReply(frame: Frame): void {
    if (!isArpReply(frame)) this.link.reject(Drop.Unsupported);
  }

  /** For a packet to us from a new or changed address. False if its sender is owed no reply. */
  private learnSender(frame: Frame, found: number, senderHi: number): boolean {
    const ip = arpSenderIp(frame);
    if (isGroupMac(senderHi) || ip === this.ip) {
      this.receiveConflict(frame);
      return false;
    }
    const now = this.platform.now();
    // A probe comes from 0.0.0.0, which also marks an empty entry.
    if (found < 0 || !ip) {
      const entry = this.admit(ip, now);
      if (entry >= 0) this.record(entry, frame, senderHi, now);
      return true;
    }
    this.update(found, frame, senderHi, now);
    return true;
  }

  /** A packet for another station updates an entry that we use, and earns none: RFC 826. */
  private overhear(frame: Frame): void {
    const cache = this.cache;
    const ip = arpSenderIp(frame);
    const senderHi = arpSenderHi(frame);
    if (isGroupMac(senderHi) || !this.ip || ip === this.ip) return this.receiveConflict(frame);
    const entry = cache.entryFor(ip);
    if (entry < 0) return;
    const now = this.platform.now();
    if (cache.isPending(entry) || now < cache.deadlineAt(entry)) this.update(entry, frame, senderHi, now);
  }

  /** Makes an entry, unless the address is no other station's. @inline */
  private admit(ip: number, now: number): number {
    return this.link.isStation(ip) ? this.cache.add(ip, now, now + this.ttl) : CacheEntry.None;
  }

  /** @inline */
  private record(entry: number, frame: Frame, senderHi: number, now: number): void {
    this.cache.setMac(entry, senderHi, arpSenderLo(frame));
    this.cache.setEntryDeadline(entry, now + this.ttl);
  }

  /** @inline */
  private update(entry: number, frame: Frame, senderHi: number, now: number): void {
    this.record(entry, frame, senderHi, now);
    // No call may come between, or an exception in it would leave the entry pending for all its lifetime.
    if (this.cache.isPending(entry)) {
      this.cache.endResolving(entry, now);
      this.sendHeld(entry);
    }
  }

  private sendHeld(entry: number): void {
    const cache = this.cache;
    const pool = this.link.pool;
    const ip = cache.ipAt(entry);
    for (let slot = this.held.take(ip); slot !== Slot.None; slot = this.held.take(ip)) {
      const frame = pool.frames[slot];
      setDestination(frame, cache.macHiAt(entry), cache.macLoAt(entry));
      // Released first, so that a full pool can put the frame into the port's queue in this same buffer.
      pool.release(slot);
      this.link.transmit(frame);
    }
  }

  /** For a packet from a group address or from our own IP address, and for every packet while we have none. */
  private receiveConflict(frame: Frame): void {
    const link = this.link;
    const senderHi = arpSenderHi(frame);
    if (isGroupMac(senderHi)) return link.reject(Drop.BadSource);
    const isOurOwn = senderHi === link.macHi && arpSenderLo(frame) === link.macLo;
    if (isOurOwn) return link.reject(Drop.BadSource);
    const now = this.platform.now();
    if (link.ip) {
      link.runtime.addressConflicts++;
      link.runtime.trace(TraceEvent.AddressConflict, link.number, link.ip, 0);
    }
    if (this.judge && this.judge.yieldsTo(frame, now < this.defendAfter)) return;
    if (!link.ip || now < this.defendAfter) return;
    this.defendAfter = now + Rfc5227.DefendInterval;
    this.announce();
  }

  private hold(frame: Frame, ip: number, found: number, now: number): Outcome {
    const cache = this.cache;
    const entry = found < 0 ? this.admit(ip, now) : found;
    // A station that was known until the link went down is not asked for until the link is back.
    const isCutOff = found >= 0 && !this.link.up && !cache.isPending(found);
    if (entry < 0 || isCutOff) {
      this.link.reject(isCutOff ? Drop.LinkDown : Drop.Unresolved);
      return Outcome.Dropped;
    }
    if (!cache.isPending(entry) || cache.isRequestUnsent(entry)) {
      cache.beginResolving(entry);
      this.askFor(entry, now);
      this.schedule(now);
    }
    return this.held.add(frame, ip);
  }

  private askFor(entry: number, now: number): void {
    const link = this.link;
    const cache = this.cache;
    const jitter = this.settings.jitter;
    cache.countRequest(entry);
    cache.setEntryDeadline(entry, now + this.settings.retry + (jitter ? link.runtime.random.below(jitter) : 0));
    link.runtime.trace(TraceEvent.ArpRequest, link.number, cache.ipAt(entry), cache.triesAt(entry));
    if (this.ask(link.ip, cache.ipAt(entry)) !== Outcome.Dropped) cache.markRequestSent(entry);
  }

  private retry(): void {
    const cache = this.cache;
    const now = this.platform.now();
    for (let entry = 0; entry < cache.entryCount(); entry++) {
      if (!cache.isPending(entry) || now < cache.deadlineAt(entry)) continue;
      if (cache.triesAt(entry) < this.settings.tries && this.link.ip) this.askFor(entry, now);
      else this.giveUp(entry);
    }
    this.schedule(now);
  }

  private giveUp(entry: number): void {
    const link = this.link;
    const ip = this.cache.ipAt(entry);
    // The entry stays pending meanwhile, so that an error report to this same address cannot start it anew.
    this.cache.markRequestSent(entry);
    for (let slot = this.held.take(ip); slot !== Slot.None; slot = this.held.take(ip)) {
      link.reject(Drop.Unresolved);
      link.undeliverable(link.pool.frames[slot]);
      link.pool.release(slot);
    }
    this.cache.remove(entry);
  }

  private schedule(now: number): void {
    const cache = this.cache;
    let next = Infinity;
    for (let entry = 0; entry < cache.entryCount(); entry++) {
      if (cache.isPending(entry)) next = Math.min(next, cache.deadlineAt(entry));
    }
    if (next < Infinity) this.timer.start(Math.max(0, next - now));
  }

  private compose(operation: ArpOperation, senderIp: number, targetIp: number): Frame {
    const frame = this.request;
    writeArpHeaders(frame, operation, this.link.macHi, this.link.macLo);
    setArpIps(frame, senderIp, targetIp);
    return frame;
  }
}
