import type { Runtime } from '../core/runtime.js';
import { Dns } from '../wire/dns.js';

/** Gives a host the name that DHCP and multicast DNS share. */
export class Hostname {
  /** `label` has the name's length, and then its bytes. */
  constructor(_runtime: Runtime, host: { hostname: Uint8Array | null }, label: ArrayLike<number>) {
    host.hostname = new Uint8Array(1 + Dns.LongestLabel);
    host.hostname.set(label);
  }
}
