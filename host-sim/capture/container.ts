import { InputError } from '../util/errors.js';
import { LinkType } from './formats.js';
import type { Input } from './input.js';

/** A frame as a capture file holds it. */
export interface CaptureRecord {
  /** The time in two parts, as a double cannot hold a date to the nanosecond. */
  readonly seconds: number;
  readonly nanoseconds: number;
  /** Bytes that the frame had. */
  readonly length: number;
  /** Those that the capture kept. They are lent until the next frame is read. */
  readonly bytes: Uint8Array;
  /** Whether the file says that the frame ends in an FCS; null if it does not say. */
  readonly hasFcs: boolean | null;
}

/** The file is a capture, but it ends or stops making sense part of the way through. */
export class BrokenCapture extends InputError {}

/** Far above any real frame, even one that segmentation offload made; a length beyond it is damage. */
export const LARGEST_RECORD = 1 << 24;

const COOKED_ADVICE = '; capture on one interface instead of "any"';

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

/** What the pcap and pcapng readers share: numbers in the file's byte order, and the words for what goes wrong. */
export abstract class Container {
  /** Whole frames so far. */
  frames = 0;
  protected littleEndian = true;

  constructor(protected readonly input: Input) {}

  /** Null at the end of the file. */
  abstract next(): CaptureRecord | null;

  protected half(offset: number): number {
    const { buffer, start } = this.input;
    return this.littleEndian ? buffer.readUInt16LE(start + offset) : buffer.readUInt16BE(start + offset);
  }

  protected word(offset: number): number {
    const { buffer, start } = this.input;
    return this.littleEndian ? buffer.readUInt32LE(start + offset) : buffer.readUInt32BE(start + offset);
  }

  protected slice(offset: number, count: number): Uint8Array {
    const { buffer, start } = this.input;
    return new Uint8Array(buffer.buffer, start + offset, count);
  }

  protected atEnd(): boolean {
    if (this.input.fill(1)) return false;
    if (this.input.damage !== null) throw this.truncated('the next frame');
    return true;
  }

  protected need(count: number, what: string): void {
    if (!this.input.fill(count)) throw this.truncated(what);
  }

  protected truncated(what: string): BrokenCapture {
    const { damage, position, available } = this.input;
    const place = this.place(position + available);
    if (damage === null) return this.broken(`truncated ${place}, inside ${what}`);
    const verdict = damage.includes('end of file') ? 'truncated' : 'damaged';
    return this.broken(`the gzip stream is ${verdict} (${damage}) ${place}`);
  }

  protected damaged(cause: string): BrokenCapture {
    return this.broken(`damaged ${this.place(this.input.position)}: ${cause}`);
  }

  protected requireEthernet(linkType: number, subject: string): void {
    if (linkType === LinkType.Ethernet) return;
    const name = LINK_NAMES[linkType] ?? 'unknown';
    const reason = `${subject} has link type ${linkType} (${name}), and only Ethernet can be read`;
    throw new InputError(reason + (name.includes('cooked') ? COOKED_ADVICE : ''), { file: this.input.name });
  }

  private place(position: number): string {
    return `at byte ${position}${this.input.compressed ? ' of the unzipped data' : ''}`;
  }

  private broken(reason: string): BrokenCapture {
    const count = `${this.frames} whole frame${this.frames === 1 ? '' : 's'}`;
    return new BrokenCapture(`${reason}, after ${count}`, { file: this.input.name });
  }
}
