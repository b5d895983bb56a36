import { groupMacHi, groupMacLo, isMulticast, isUnicast } from '../../firmware/wire/ipv4.js';
import { InputError } from './errors.js';

/** Six bytes in wire order. */
export type MacAddress = readonly number[];

export const BROADCAST: MacAddress = [255, 255, 255, 255, 255, 255];

/** An IPv4 address as the firmware holds it, a signed 32-bit number, with the length of its subnet's prefix. */
export interface Cidr {
  ip: number;
  prefix: number;
}

const MAC_FORMS = [
  /^[\da-f]{1,2}([:\-. ])[\da-f]{1,2}(\1[\da-f]{1,2}){4}$/,
  /^[\da-f]{4}([.-])[\da-f]{4}\1[\da-f]{4}$/,
  /^[\da-f]{12}$/,
];

/** Reads a MAC address with colons, dashes, dots or nothing between its digits. */
export function readMac(text: string): MacAddress | undefined {
  const clean = text
    .trim()
    .toLowerCase()
    .replace(/[‐-―−]/g, '-');
  if (!MAC_FORMS.some((form) => form.test(clean))) return undefined;
  return clean.match(/[\da-f]{1,2}/g)?.map((byte) => parseInt(byte, 16));
}

export function parseMac(text: string): MacAddress {
  const mac = readMac(text);
  if (!mac) throw new InputError(`"${text}" is not a MAC address: write six bytes, as in 02:00:00:00:00:01`);
  return mac;
}

/** A MAC address that a station may have as its own. */
export function parseStationMac(text: string): MacAddress {
  const mac = parseMac(text);
  if (isGroup(mac)) {
    const bits = mac[0].toString(2).padStart(8, '0');
    throw new InputError(
      `${formatMac(mac)} is a multicast address and cannot be a station's own: the lowest bit of its first byte ` +
        `(the group bit; 0x${hex(mac[0])} is ${bits}) is set. ${formatMac([mac[0] & ~1, ...mac.slice(1)])} would do`,
    );
  }
  return mac;
}

export function isGroup(mac: MacAddress): boolean {
  return (mac[0] & 1) === 1;
}

/** The MAC address of an IPv4 multicast group. */
export function groupMac(group: number): MacAddress {
  return splitMacBytes(groupMacHi(group), groupMacLo(group));
}

/** A multicast address to join: an IPv4 group's, or a MAC address. */
export function parseGroup(text: string): MacAddress | number {
  const ip = readIp(text);
  if (ip === undefined) return parseMac(text);
  if (!isMulticast(ip))
    throw new InputError(`${text} is not a multicast address: those are 224.0.0.0 to 239.255.255.255`);
  return ip;
}

function splitMacBytes(macHi: number, macLo: number): MacAddress {
  return [macHi, macHi >> 8, macHi >> 16, macHi >> 24, macLo, macLo >> 8].map((byte) => byte & 255);
}

function hex(byte: number): string {
  return byte.toString(16).padStart(2, '0');
}

export function formatMac(bytes: ArrayLike<number>, offset = 0): string {
  let text = hex(bytes[offset]);
  for (let i = 1; i < 6; i++) text += `:${hex(bytes[offset + i])}`;
  return text;
}

/** Formats an address from the two numbers that the firmware's tables hold. */
export function formatSplitMac(macHi: number, macLo: number): string {
  return formatMac(splitMacBytes(macHi, macLo));
}

export function readIp(text: string): number | undefined {
  const parts = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/.exec(text.trim())?.slice(1);
  if (!parts || parts.some((part) => Number(part) > 255)) return undefined;
  if (parts.some((part) => /^0\d/.test(part))) {
    throw new InputError(`"${text}" is ambiguous: some programs read a leading zero as octal. Leave it out`);
  }
  return parts.reduce((ip, part) => (ip << 8) | Number(part), 0);
}

export function parseIp(text: string): number {
  const ip = readIp(text);
  if (ip === undefined) throw new InputError(`"${text}" is not an IPv4 address such as 192.168.1.1`);
  return ip;
}

/** An address that a station may have. */
export function parseUnicastIp(text: string): number {
  const ip = parseIp(text);
  if (!isUnicast(ip)) throw new InputError(`${formatIp(ip)} is not a unicast address`);
  return ip;
}

export function parseCidr(text: string): Cidr {
  const [address, prefix, ...rest] = text.split('/').map((part) => part.trim()) as [string, string?, ...string[]];
  const ip = parseIp(address);
  if (prefix === undefined) throw new InputError(`${address} needs the length of its prefix, as in ${address}/24`);
  if (rest.length > 0 || !/^\d{1,2}$/.test(prefix) || Number(prefix) > 32) {
    throw new InputError(`"${text}" needs a prefix length from 0 to 32 after the slash`);
  }
  return { ip, prefix: Number(prefix) };
}

export function formatIp(ip: number): string {
  return `${ip >>> 24}.${(ip >> 16) & 255}.${(ip >> 8) & 255}.${ip & 255}`;
}
