import { LinkType } from './formats.js';

const LINK_NAMES: Readonly<Record<number, string>> = {
  0: 'NULL, BSD loopback',
  6: 'IEEE802_5, Token Ring',
  8: 'SLIP',
  9: 'PPP',
  10: 'FDDI',
  12: 'RAW, IP without a link layer',
  50: 'PPP_HDLC',
  51: 'PPP_ETHER',
  101: 'RAW, IP without a link layer',
  104: 'C_HDLC, Cisco HDLC',
  105: 'IEEE802_11, Wi-Fi',
  107: 'FRELAY, Frame Relay',
  108: 'LOOP, OpenBSD loopback',
  113: 'LINUX_SLL, Linux cooked capture',
  117: 'PFLOG',
  119: 'IEEE802_11_PRISM, Wi-Fi',
  127: 'IEEE802_11_RADIOTAP, Wi-Fi',
  187: 'BLUETOOTH_HCI_H4',
  189: 'USB_LINUX',
  192: 'PPI',
  195: 'IEEE802_15_4_WITHFCS',
  197: 'ERF',
  201: 'BLUETOOTH_HCI_H4_WITH_PHDR',
  220: 'USB_LINUX_MMAPPED',
  227: 'CAN_SOCKETCAN',
  228: 'IPV4, without a link layer',
  229: 'IPV6, without a link layer',
  230: 'IEEE802_15_4_NOFCS',
  239: 'NFLOG',
  249: 'USBPCAP',
  251: 'BLUETOOTH_LE_LL',
  253: 'NETLINK',
  274: 'ETHERNET_MPACKET, with preambles',
  276: 'LINUX_SLL2, Linux cooked capture',
};

/** A damaged file can have thousands of link types, and the note is one line. */
const MOST_NAMED = 4;

const nameOf = (linkType: number): string => LINK_NAMES[linkType] ?? 'unknown';
const titleOf = (linkType: number): string => `link type ${linkType} (${nameOf(linkType)})`;
const isCooked = (linkType: number): boolean => linkType === LinkType.Cooked || linkType === LinkType.Cooked2;

/** Says which link types are read, and counts the packets of the others. Only whole Ethernet frames can be replayed. */
export class LinkFilter {
  private readonly counts = new Map<number, number>();

  constructor(private readonly purpose: 'decode' | 'replay') {}

  takes(linkType: number): boolean {
    return linkType === LinkType.Ethernet || (this.purpose === 'decode' && isCooked(linkType));
  }

  passOver(linkType: number): void {
    this.counts.set(linkType, (this.counts.get(linkType) ?? 0) + 1);
  }

  get passedOver(): { linkType: number; name: string; count: number }[] {
    return Array.from(this.counts, ([linkType, count]) => ({ linkType, name: nameOf(linkType), count }));
  }

  /** One line on all that was passed over; null if nothing was. */
  get note(): string | null {
    const { passedOver } = this;
    if (passedOver.length === 0) return null;
    const total = passedOver.reduce((sum, { count }) => sum + count, 0);
    const kinds = passedOver.slice(0, MOST_NAMED).map(({ linkType, count }) => `${count} of ${titleOf(linkType)}`);
    if (passedOver.length > MOST_NAMED) kinds.push('and others');
    return `passed over ${total} packet${total === 1 ? '' : 's'}: ${kinds.join(', ')}; ${this.rule([...this.counts.keys()])}`;
  }

  /** Why a capture with nothing but this link type is of no use. */
  refusal(linkType: number): string {
    return `the capture has ${titleOf(linkType)}, and ${this.rule([linkType])}`;
  }

  private rule(refused: readonly number[]): string {
    if (this.purpose === 'decode') return 'only Ethernet and Linux cooked captures can be read';
    const advice = ': a cooked packet has no destination address, so capture on one interface instead of "any"';
    return `only Ethernet can be replayed${refused.some(isCooked) ? advice : ''}`;
  }
}
