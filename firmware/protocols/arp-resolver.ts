import type { Platform, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import { Note } from '../core/observer.js';
import { ArpCache } from '../tables/arp-cache.js';
import { Slot } from '../tables/frame-pool.js';
import { Arp, ArpHalf, ArpOperation, SwappedArp } from '../wire/arp.js';
import { Eth, EthHalf, Mac, SwappedType, macHead, macTail, writeMac } from '../wire/ethernet.js';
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
  readonly entries: readonly { readonly ip: number; readonly mac: readonly number[]; readonly ttl: number }[];
}

/** Sees the ARP traffic of a port that has no address yet. */
export interface ArpWatcher {
  sawArp(senderIp: number, targetIp: number): void;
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
  /** The bytes of a reply from the source address to the sender's IP address, which never vary. */
  private readonly replyMiddle: Uint8Array;
  private readonly request: Frame;
  /** 1 where the port refused an entry's last request, which therefore starts no rate limit. */
  private readonly refused: Uint8Array;
  private readonly held: HeldPackets;
  private readonly timer: Timer;
  private defendAfter: number;
  watcher: ArpWatcher | null;

  constructor(
    private readonly link: Interface,
    private readonly settings: ArpSettings,
  ) {
    this.cache = new ArpCache(settings.size);
    this.platform = link.runtime.platform;
    this.ttl = settings.ttl;
    this.ip = null;
    this.replyMiddle = new Uint8Array(Arp.TargetMac - Eth.Source);
    this.request = new Frame(Eth.MinSize);
    this.refused = new Uint8Array(settings.size);
    this.held = new HeldPackets(link, settings.held);
    this.timer = this.platform.timer(() => this.retry());
    this.defendAfter = 0;
    this.watcher = null;
    settings.entries.forEach((known) => {
      const entry = this.cache.add(known.ip, 0);
      this.cache.heads[entry] = macHead(known.mac, 0);
      this.cache.tails[entry] = macTail(known.mac, 0);
      this.cache.deadlines[entry] = this.platform.now() + known.ttl;
    });
  }

  /** Call this when the port's address has changed. */
  addressChanged(): void {
    const own = this.link.ip ? this.cache.ips.indexOf(this.link.ip) : -1;
    if (own >= 0 && !this.cache.tries[own]) this.cache.remove(own);
    this.ip = this.link.ip || null;
    const frame = this.compose(ArpOperation.Reply, this.link.ip, 0);
    for (let i = 0; i < this.replyMiddle.length; i++) this.replyMiddle[i] = frame.bytes[Eth.Source + i];
  }

  /** Sends a frame that lacks only its destination to the station that has this address. */
  send(frame: Frame, ip: number): Outcome {
    const cache = this.cache;
    const entry = cache.ips.indexOf(ip);
    const now = this.platform.now();
    if (entry < 0 || cache.tries[entry] || now >= cache.deadlines[entry]) return this.hold(frame, ip, entry, now);
    cache.usedAt[entry] = now;
    frame.words[0] = cache.heads[entry];
    frame.halves[EthHalf.DestinationTail] = cache.tails[entry];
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

  /** The usual case is a request for us from a station that we know. A request is turned round in its own buffer. */
  receive(frame: Frame): void {
    const halves = frame.halves;
    const cache = this.cache;
    const entry = cache.ips.indexOf(frame.view.getInt32(Arp.SenderIp));
    const head = halves[ArpHalf.SenderMac] | (halves[ArpHalf.SenderMiddle] << 16);
    if (
      entry >= 0 &&
      cache.tails[entry] === halves[ArpHalf.SenderTail] &&
      cache.heads[entry] === head &&
      halves[ArpHalf.HardwareType] === SwappedArp.Ethernet &&
      frame.words[Arp.ProtocolType >> 2] === SwappedArp.Ipv4AndLengths &&
      halves[ArpHalf.Operation] === SwappedArp.Request &&
      frame.view.getInt32(Arp.TargetIp) === this.ip
    ) {
      cache.deadlines[entry] = this.platform.now() + this.ttl;
    } else if (!this.receiveOther(frame, head)) return;
    frame.words[0] = frame.words[Arp.TargetMac >> 2] = head;
    halves[EthHalf.DestinationTail] = halves[ArpHalf.TargetTail] = halves[ArpHalf.SenderTail];
    frame.view.setInt32(Arp.TargetIp, frame.words[Arp.SenderIp >> 2], true);
    frame.bytes.set(this.replyMiddle, Eth.Source);
    this.link.transmit(frame);
  }

  /** Says whether a reply is due. */
  private receiveOther(frame: Frame, head: number): boolean {
    const halves = frame.halves;
    const sender = frame.view.getInt32(Arp.SenderIp);
    const forUs = frame.view.getInt32(Arp.TargetIp) === this.ip;
    if (
      halves[ArpHalf.HardwareType] !== SwappedArp.Ethernet ||
      frame.words[Arp.ProtocolType >> 2] !== SwappedArp.Ipv4AndLengths
    ) {
      return this.link.reject(Drop.Unsupported);
    }
    if (head & Eth.GroupBit || !this.ip || sender === this.ip) return this.receiveRival(frame, sender, head);
    if (sender) this.learn(sender, head, halves[ArpHalf.SenderTail], forUs);
    return forUs && halves[ArpHalf.Operation] === SwappedArp.Request;
  }

  private learn(ip: number, head: number, tail: number, forUs: boolean): void {
    const cache = this.cache;
    const now = this.platform.now();
    let entry = cache.ips.indexOf(ip);
    // Only those who speak to us earn an entry, or get an expired one back.
    if (forUs ? entry < 0 && (entry = this.admit(ip, now)) < 0 : !this.isWanted(entry, now)) return;
    cache.heads[entry] = head;
    cache.tails[entry] = tail;
    cache.deadlines[entry] = now + this.ttl;
    if (cache.tries[entry]) this.resolved(entry, ip);
  }

  private admit(ip: number, now: number): number {
    return this.link.isStation(ip) ? this.cache.add(ip, now) : -1;
  }

  private isWanted(entry: number, now: number): boolean {
    return entry >= 0 && (this.cache.tries[entry] > 0 || now < this.cache.deadlines[entry]);
  }

  private resolved(entry: number, ip: number): void {
    const pool = this.link.pool;
    this.cache.tries[entry] = 0;
    this.cache.usedAt[entry] = this.platform.now();
    for (let slot = this.held.take(ip); slot !== Slot.None; slot = this.held.take(ip)) {
      const frame = pool.frames[slot];
      writeMac(frame, Eth.Destination, this.cache.heads[entry], this.cache.tails[entry]);
      // Released first, so that a full pool can put the frame into the port's queue in this same buffer.
      pool.release(slot);
      this.link.transmit(frame);
    }
  }

  /** Someone speaks from a group address or from ours, or we have none yet. No reply is due. */
  private receiveRival(frame: Frame, sender: number, head: number): false {
    const link = this.link;
    if (head & Eth.GroupBit) return link.reject(Drop.BadSource);
    if (head === link.macHead && frame.halves[ArpHalf.SenderTail] === link.macTail) return false;
    if (link.ip) this.defend();
    else if (this.watcher) this.watcher.sawArp(sender, frame.view.getInt32(Arp.TargetIp));
    return false;
  }

  private defend(): void {
    const link = this.link;
    const now = this.platform.now();
    link.runtime.addressConflicts++;
    link.runtime.note(Note.AddressConflict, link.number, link.ip, 0);
    if (now < this.defendAfter) return;
    this.defendAfter = now + Rfc5227.DefendInterval;
    this.announce();
  }

  private hold(frame: Frame, ip: number, found: number, now: number): Outcome {
    const cache = this.cache;
    const entry = found < 0 ? this.admit(ip, now) : found;
    if (entry < 0) {
      this.link.reject(Drop.Unresolved);
      return Outcome.Dropped;
    }
    if (!cache.tries[entry] || this.refused[entry]) {
      cache.tries[entry] = 0;
      cache.tails[entry] = -1;
      this.askFor(entry, now);
      this.schedule(now);
    }
    return this.held.add(frame, ip);
  }

  private askFor(entry: number, now: number): void {
    const link = this.link;
    const ip = this.cache.ips[entry];
    const jitter = this.settings.jitter;
    this.cache.deadlines[entry] = now + this.settings.retry + (jitter ? link.runtime.random.below(jitter) : 0);
    link.runtime.note(Note.ArpRequest, link.number, ip, ++this.cache.tries[entry]);
    // A request that an exception cuts short counts as refused, so the next packet asks again.
    this.refused[entry] = 1;
    if (this.ask(link.ip, ip) !== Outcome.Dropped) this.refused[entry] = 0;
  }

  private retry(): void {
    const cache = this.cache;
    const now = this.platform.now();
    for (let entry = 0; entry < cache.tries.length; entry++) {
      if (!cache.tries[entry] || now < cache.deadlines[entry]) continue;
      if (cache.tries[entry] < this.settings.tries && this.link.ip) this.askFor(entry, now);
      else this.giveUp(entry);
    }
    this.schedule(now);
  }

  private giveUp(entry: number): void {
    const link = this.link;
    const ip = this.cache.ips[entry];
    // The entry stays pending meanwhile, so that an error report to this same address cannot start it anew.
    this.refused[entry] = 0;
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
    for (let entry = 0; entry < cache.tries.length; entry++) {
      if (cache.tries[entry]) next = Math.min(next, cache.deadlines[entry]);
    }
    if (next < Infinity) this.timer.start(Math.max(0, next - now));
  }

  private compose(operation: ArpOperation, senderIp: number, targetIp: number): Frame {
    const frame = this.request;
    writeMac(frame, Eth.Destination, Mac.BroadcastHead, Mac.BroadcastTail);
    writeMac(frame, Eth.Source, this.link.macHead, this.link.macTail);
    writeMac(frame, Arp.SenderMac, this.link.macHead, this.link.macTail);
    frame.halves[EthHalf.Type] = SwappedType.Arp;
    frame.halves[ArpHalf.HardwareType] = SwappedArp.Ethernet;
    frame.words[Arp.ProtocolType >> 2] = SwappedArp.Ipv4AndLengths;
    frame.view.setUint16(Arp.Operation, operation);
    frame.view.setInt32(Arp.SenderIp, senderIp);
    frame.view.setInt32(Arp.TargetIp, targetIp);
    frame.size = Eth.MinSize;
    return frame;
  }
}
