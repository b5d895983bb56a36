import { LinkType } from './formats.js';
import type { HeaderReader } from './header-reader.js';

/** What Linux puts in place of the link's own header, as for `tcpdump -i any`. It has no destination address. */
export interface CookedDescription {
  /** `host`, `broadcast`, `multicast`, `other-host` or `outgoing`; another is given by its number. */
  packetType: string;
  /** The kind of interface, as ARP numbers them: 1 is Ethernet. */
  hardwareType: number;
  /** The sender's, of up to 8 bytes; null if the link has no addresses. */
  address: string | null;
  /** An Ethernet type, or below 0x0600 a number of Linux's own. */
  protocol: number;
  /** Only LINUX_SLL2 has it. */
  interfaceIndex?: number;
}

const PACKET_TYPES = ['host', 'broadcast', 'multicast', 'other-host', 'outgoing'];
/** Frame Relay, Wi-Fi with radiotap and netlink, whose `protocol` means something else or nothing. */
const FOREIGN_HARDWARE = [770, 803, 824];

/** The `protocol` of an 802.3 frame with LLC, whose length is not kept. */
export const COOKED_LLC = 4;

export const hasEthernetProtocol = ({ hardwareType }: CookedDescription): boolean =>
  !FOREIGN_HARDWARE.includes(hardwareType);

export function readCooked(reader: HeaderReader, linkType: number): CookedDescription | null {
  const second = linkType === LinkType.Cooked2 ? reader.take('cooked2') : null;
  const header = linkType === LinkType.Cooked ? reader.take('cooked') : second;
  if (!header) return null;
  const { packetType, hardwareType, address, addressSize, protocol } = header;
  return {
    packetType: PACKET_TYPES.at(packetType) ?? `type ${packetType}`,
    hardwareType,
    address: address.split(':', addressSize).join(':') || null,
    protocol,
    ...(second && { interfaceIndex: second.interfaceIndex }),
  };
}
