import type { IpPortSettings } from '../../../firmware/nodes/ip-port.js';
import type { ArpSettings } from '../../../firmware/protocols/arp-resolver.js';
import { Eth } from '../../../firmware/wire/ethernet.js';
import { isUnicast, maskOf } from '../../../firmware/wire/ipv4.js';
import { formatIp, parseIp, parseStationMac, type MacAddress } from '../../util/addresses.js';
import { isOnLink } from '../addresses.js';
import { blaming } from '../check.js';
import { DEFAULTS } from '../defaults.js';
import { hasFirmware, interfacesOf, type NetworkSpec, type NodeSpec, type PortSpec } from '../model.js';
import type { Path } from '../source.js';
import { sizesOf, timeOf } from './common.js';

type IpNodeSpec = NodeSpec<'host' | 'router'>;

/** A request and its answer may each wait behind several frames. */
const FRAMES_PER_ARP_TRY = 16;
const FRAMES_PER_PING = 16;
const MOST_OPEN_PINGS = 1024;

export function ipPortSettings(network: NetworkSpec, node: IpNodeSpec, port: PortSpec): IpPortSettings {
  const queue = node.settings.queue ?? sizesOf(node).queue;
  return {
    ip: port.ip,
    mask: maskOf(port.prefix),
    queue,
    arp: arpSettings(network, node, port),
  };
}

/** The time between ARP requests, which is longer in a network with a slow link. */
export function arpRetry(network: NetworkSpec, node: IpNodeSpec): number {
  const defaultRetry = Math.max(DEFAULTS.arp.retry, FRAMES_PER_ARP_TRY * network.slowestFrameTime(Eth.MinSize));
  return timeOf(node, node.settings.arp?.retry, defaultRetry);
}

/** The default time-out of a ping in a frame of this size. */
export function pingTimeout(network: NetworkSpec, node: IpNodeSpec, size: number): number {
  const resolving = DEFAULTS.arp.tries * arpRetry(network, node);
  return Math.max(DEFAULTS.ping.timeout, resolving + FRAMES_PER_PING * network.slowestFrameTime(size));
}

export function pingTableSize({ traffic }: NetworkSpec, node: IpNodeSpec): number {
  const defaultSize = sizesOf(node).pings;
  if (node.settings.board) return defaultSize;
  const wanted = traffic.filter(
    ({ settings, senders }) => (settings.ping ?? 0) > defaultSize && senders.includes(node),
  );
  return Math.min(
    MOST_OPEN_PINGS,
    wanted.reduce((sum, { settings }) => sum + (settings.ping ?? 0), defaultSize),
  );
}

/** The port of the node that `text` names, if it names one. */
function namedPort({ directory }: NetworkSpec, text: string): PortSpec | undefined {
  const reference = directory.findReference(text);
  const node = reference?.nodes.length === 1 ? reference.nodes[0] : undefined;
  if (!node || !hasFirmware(node)) return undefined;
  return reference?.number === undefined ? node.ports[0] : directory.findPort(node, reference.number);
}

/** A station's MAC address, written out or as a node's name. */
export function stationMacOf(network: NetworkSpec, text: string, path: Path): MacAddress {
  return namedPort(network, text)?.mac ?? blaming(network.refuse, path, () => parseStationMac(text));
}

function arpSettings(network: NetworkSpec, node: IpNodeSpec, port: PortSpec): ArpSettings {
  const { arp = {} } = node.settings;
  const sizes = sizesOf(node);
  const size = arp.size ?? sizes.arp;
  const ttl = timeOf(node, arp.ttl, DEFAULTS.arp.ttl);
  const path = [...node.path, 'arp', 'entries'];
  const ports = interfacesOf(node);
  const all = (arp.entries ?? []).map((entry, index) => ({
    ip: namedPort(network, entry.ip)?.ip ?? blaming(network.refuse, [...path, index], () => parseIp(entry.ip)),
    mac: stationMacOf(network, entry.mac, [...path, index]),
    ttl: timeOf(node, entry.ttl, ttl),
  }));
  all.forEach(({ ip }, index) => {
    const isRepeated = all.findIndex((other) => other.ip === ip) < index;
    const isReachable = ports.length === 1 || ports.some((own) => isOnLink(ip, own));
    if (isRepeated) network.refuse([...path, index], `${formatIp(ip)} has two entries`);
    if (!isUnicast(ip) || !isReachable) network.refuse([...path, index], `${formatIp(ip)} cannot be a neighbour`);
  });
  const entries = all.filter(({ ip }) => ports.length === 1 || isOnLink(ip, port));
  if (entries.length > size)
    network.refuse(path, `${entries.length} entries do not fit a cache whose "size" is ${size}`);
  return {
    size,
    ttl,
    retry: arpRetry(network, node),
    jitter: port.link?.medium.access?.losesBroadcasts ? Math.floor(arpRetry(network, node) / 4) : undefined,
    tries: arp.tries ?? DEFAULTS.arp.tries,
    held: sizes.held,
    preloaded: entries.length > 0 ? entries : undefined,
  };
}
