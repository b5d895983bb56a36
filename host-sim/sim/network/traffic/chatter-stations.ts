import { maskOf } from '../../../../firmware/wire/ipv4.js';
import { Distributions, seedFor } from '../../../models/engine/seeds.js';
import { troubleWith, writtenAddresses } from '../../../scenario/addresses.js';
import { interfacesOf, isType, type NetworkSpec, type NodeSpec, type TrafficSpec } from '../../../scenario/model.js';
import type { DhcpServerSettings } from '../../../scenario/schema/nodes.js';
import { formatMac, parseCidr, readIp, type Cidr, type MacAddress } from '../../../util/addresses.js';

/** A made-up computer. It exists only as the source of chatter. */
export interface Station {
  readonly name: string;
  readonly mac: MacAddress;
  readonly ip: number;
  /** Its subnet's broadcast address. */
  readonly broadcast: number;
}

const STATIONS_PER_ITEM = 50;
/** An ARP request needs one that asks and one that is asked for. */
const FEWEST_STATIONS = 2;
/** For the stations that find no room in their sender's subnet. */
const SPARE_SUBNET = parseCidr('172.16.0.0/12');
/** After so many taken addresses in a row, a subnet counts as full. */
const MOST_MISSES = 2000;
/** Unicast and locally administered, so it is no vendor's. */
const FIRST_MAC_BYTE = 0x06;

/** Gives out addresses that nothing in a scenario has or expects, each only once. */
class FreeAddresses {
  readonly stationsOf = new Map<NodeSpec, readonly Station[]>();
  private readonly ips: Set<number | undefined>;
  private readonly macs = new Set<string>();
  private readonly pools: DhcpServerSettings[] = [];
  private dhcpSubnet: Cidr | undefined;

  constructor({ nodes, traffic }: NetworkSpec) {
    this.ips = new Set([...nodes.flatMap(neighboursOf), ...traffic.map(({ to }) => to?.ip)]);
    for (const port of nodes.flatMap(interfacesOf)) {
      if (port.mac.length > 0) this.macs.add(formatMac(port.mac));
      this.ips.add(port.ip);
      const { dhcp } = writtenAddresses(port);
      if (!dhcp) continue;
      this.pools.push(dhcp);
      this.ips.add(dhcp.gateway);
      this.dhcpSubnet ??= port;
    }
  }

  /** Fewer than `count` only if the spare subnet is full too. */
  take(count: number, { ports: [port] }: NodeSpec, random: Distributions): Station[] {
    const stations: Station[] = [];
    for (const subnet of [port.ip ? port : this.dhcpSubnet, SPARE_SUBNET]) {
      while (subnet && stations.length < count) {
        const ip = this.takeIp(subnet, random);
        if (ip === undefined) break;
        const mac = this.takeMac(random);
        const name = `PC-${formatMac(mac).slice(9).replaceAll(':', '').toUpperCase()}`;
        stations.push({ name, mac, ip, broadcast: ip | ~maskOf(subnet.prefix) });
      }
    }
    return stations;
  }

  private takeIp({ ip: member, prefix }: Cidr, random: Distributions): number | undefined {
    // A /31 or /32 has no broadcast address.
    for (let misses = 0; prefix < 31 && misses < MOST_MISSES; misses++) {
      const ip = (member & maskOf(prefix)) | random.below(2 ** (32 - prefix));
      if (this.ips.has(ip) || troubleWith(ip, prefix)) continue;
      if (this.pools.some(({ from, to }) => ip >= from && ip <= to)) continue;
      this.ips.add(ip);
      return ip;
    }
    return undefined;
  }

  private takeMac(random: Distributions): MacAddress {
    const mac = [FIRST_MAC_BYTE, ...Array.from({ length: 5 }, () => random.below(256))];
    if (this.macs.has(formatMac(mac))) return this.takeMac(random);
    this.macs.add(formatMac(mac));
    return mac;
  }
}

/** The addresses that a node may hold in its ARP cache. A request from one of them would change the entry. */
function neighboursOf(node: NodeSpec): (number | undefined)[] {
  if (!isType(node, 'host', 'router')) return [];
  const { settings } = node;
  const nextHops = settings.type === 'host' ? [settings.gateway] : (settings.routes ?? []).map(({ via }) => via);
  return [...nextHops, ...(settings.arp?.entries ?? []).map(({ ip }) => readIp(ip))];
}

/** All senders of a network draw from one supply, or two stations could claim one address. */
const supplies = new WeakMap<NetworkSpec, FreeAddresses>();

/** The made-up stations whose frames a sender sends. They are the same in each of its `chatter` items. */
export function stationsBehind(network: NetworkSpec, item: TrafficSpec, sender: NodeSpec): readonly Station[] {
  const free = supplies.get(network) ?? new FreeAddresses(network);
  supplies.set(network, free);
  const count = Math.max(FEWEST_STATIONS, Math.ceil(STATIONS_PER_ITEM / item.senders.length));
  const random = new Distributions(seedFor(network.seed, 'chatter stations', sender.name));
  const stations = free.stationsOf.get(sender) ?? free.take(count, sender, random);
  if (stations.length < FEWEST_STATIONS) network.refuse([...item.path, 'chatter'], 'no IP address is left for it');
  free.stationsOf.set(sender, stations);
  return stations;
}
