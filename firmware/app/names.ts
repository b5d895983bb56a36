import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import type { NameListener, Resolver } from '../protocols/resolver.js';
import { Dns } from '../wire/dns.js';
import type { Frame } from '../wire/frame.js';

/** Whether text is meant as a name: it has a dot, and its last label begins with a letter. @allocates the labels */
export function isName(text: string): boolean {
  const labels = String(text).split('.');
  const last = (labels.pop() || labels.pop() || '').toLowerCase();
  return labels.length > 0 && last >= 'a' && last < '{';
}

/** A name as DNS sends it, in lower case. @allocates the bytes */
export function nameBytes(text: string): number[] {
  const labels = text.toLowerCase().split('.');
  const bytes: number[] = [];
  let isSound = true;
  if (!labels[labels.length - 1]) labels.pop();
  labels.forEach((label) => {
    isSound = isSound && label.length > 0 && label.length <= Dns.LongestLabel;
    bytes.push(label.length);
    for (let i = 0; i < label.length; i++) {
      isSound = isSound && label.charCodeAt(i) > 32 && label.charCodeAt(i) < 127;
      bytes.push(label.charCodeAt(i));
    }
  });
  if (bytes.push(0) > Dns.LongestName || !isSound) {
    throw new Error(JSON.stringify(text) + ' is not a name: labels of 1 to 63 ASCII characters, 253 in all');
  }
  return bytes;
}

type Done = (ip: number) => void;

/** Looks names up for the app, the console and a scenario's traffic, and calls each back. */
export class Names implements NameListener {
  private waiting: { query: number; done: Done }[];

  /** `frame` takes a name for a moment. `limit` look-ups may wait at once. */
  constructor(
    private readonly resolver: Pick<Resolver, 'lookUp' | 'addressOf' | 'nameListeners'>,
    private readonly frame: Frame,
    private readonly limit: number,
    private readonly counters: Pick<Runtime, 'drop'>,
  ) {
    this.waiting = [];
    resolver.nameListeners.push(this);
  }

  /** Calls back with the address or 0: at once, if it is known or there is no room to wait. @allocates its place */
  resolveName(text: string, done: Done): void {
    const bytes = nameBytes(text);
    this.frame.bytes.set(bytes);
    this.frame.size = bytes.length;
    const query = this.resolver.lookUp(this.frame);
    const ip = query < 0 ? 0 : this.resolver.addressOf(query);
    if (ip || query < 0) return done(ip);
    if (this.waiting.length < this.limit) this.waiting.push({ query, done });
    else {
      this.counters.drop(Drop.NoBuffer, 0);
      done(0);
    }
  }

  /** @allocates the lists */
  nameResolved(query: number, ip: number): void {
    const all = this.waiting;
    this.waiting = all.filter((each) => each.query !== query);
    for (let i = 0; i < all.length; i++) if (all[i].query === query) all[i].done(ip);
  }

  isWaiting(): boolean {
    return this.waiting.length > 0;
  }
}
