import type { Bulk } from '../core/contracts.js';
import { Eth, macHi, macLo, writeMac } from './ethernet.js';
import type { Frame } from './frame.js';

/** Byte offsets of a DHCP message behind IPv4 and UDP headers. */
export const enum DhcpField {
  Operation = 42,
  Transaction = 46,
  Flags = 52,
  ClientIp = 54,
  YourIp = 58,
  RelayIp = 66,
  ClientMac = 70,
  ServerName = 86,
  File = 150,
  Cookie = 278,
  Options = 282,
}

export const enum Dhcp {
  /** BOOTP's least size, which some relays still ask for. */
  Size = 300,
  /** What every station must take. None of ours can be longer. */
  LongestMessage = 548,
  FrameSize = DhcpField.Operation + Size + Eth.FcsSize,
  CookieValue = 0x63825363,
  /** Hardware type 1 with six-byte addresses, after the operation. */
  OverEthernet = 0x0106,
  BroadcastFlag = 0x8000,
  ServerPort = 67,
  ClientPort = 68,
  /** Bytes of a split option that are read. It is all that one piece can hold. */
  LongestOption = 255,
}

export const enum BootOperation {
  Request = 1,
  Reply = 2,
}

export const enum DhcpType {
  Discover = 1,
  Offer,
  Request,
  Decline,
  Ack,
  Nak,
  Release,
  Inform,
}

export const enum DhcpOption {
  Pad = 0,
  Mask = 1,
  Router = 3,
  NameServers = 6,
  Hostname = 12,
  RequestedIp = 50,
  Lease = 51,
  Overload = 52,
  Type = 53,
  Server = 54,
  Wanted = 55,
  Renewal = 58,
  Rebinding = 59,
  ClientId = 61,
  ClasslessRoutes = 121,
  End = 255,
}

/** The bits of the overload option: which fields hold more options. */
const enum Overload {
  File = 1,
  ServerName = 2,
}

/** The fields of one message, read from a frame or about to be written to one. */
export class DhcpMessage {
  transaction: number;
  flags: number;
  clientIp: number;
  yourIp: number;
  relayIp: number;
  clientHi: number;
  clientLo: number;
  /** As read, by code up to the client identifier's: an option's first four bytes as a number, or 0 without it. */
  readonly options: Int32Array;
  /** How many of those four bytes have been seen. */
  private readonly counts: Uint8Array;
  /** The end of the message that was read, or of what has been written. */
  private end: number;

  constructor(private readonly bulk: Bulk) {
    this.transaction = this.flags = this.clientIp = this.yourIp = this.relayIp = 0;
    this.clientHi = this.clientLo = this.end = 0;
    this.options = new Int32Array(DhcpOption.ClientId + 1);
    this.counts = new Uint8Array(DhcpOption.ClientId + 1);
  }

  /** @inline */
  messageType(): DhcpType {
    return this.options[DhcpOption.Type];
  }

  /** @inline */
  hasOption(code: DhcpOption): boolean {
    return this.counts[code] > 0;
  }

  /** False unless the `length` bytes of UDP payload are a whole message of this operation. */
  read(frame: Frame, length: number, operation: BootOperation): boolean {
    const view = frame.view;
    if (
      length < DhcpField.Options - DhcpField.Operation ||
      view.getInt32(DhcpField.Operation) >> 8 !== ((operation << 16) | Dhcp.OverEthernet) ||
      view.getInt32(DhcpField.Cookie) !== Dhcp.CookieValue ||
      frame.bytes[DhcpField.ClientMac] & Eth.GroupBit
    ) {
      return false;
    }
    this.transaction = view.getInt32(DhcpField.Transaction);
    this.flags = view.getUint16(DhcpField.Flags);
    this.clientIp = view.getInt32(DhcpField.ClientIp);
    this.yourIp = view.getInt32(DhcpField.YourIp);
    this.relayIp = view.getInt32(DhcpField.RelayIp);
    this.clientHi = macHi(frame.bytes, DhcpField.ClientMac);
    this.clientLo = macLo(frame.bytes, DhcpField.ClientMac);
    this.end = DhcpField.Operation + length;
    this.options.fill(0);
    this.counts.fill(0);
    return this.walk(frame, DhcpOption.Pad, frame) >= 0 && this.counts[DhcpOption.Type] === 1;
  }

  /** Joins the pieces of an option of the message that was read, at the start of another frame. Gives their length. */
  gather(frame: Frame, code: DhcpOption, to: Frame): number {
    return this.walk(frame, code, to) & Dhcp.LongestOption;
  }

  /**
   * Goes through the options, and then through the fields that the overload option has lent to them: RFC 2131. An option
   * that comes twice is one in pieces: RFC 3396. Gathers the one that is `wanted`, or else notes all. -1 if one is cut off.
   */
  private walk(frame: Frame, wanted: DhcpOption, to: Frame): number {
    const bytes = frame.bytes;
    let length = 0;
    for (let field = 0; field <= Overload.ServerName; field++) {
      if (field && !(this.options[DhcpOption.Overload] & field)) continue;
      let at: number = !field ? DhcpField.Options : field === Overload.File ? DhcpField.File : DhcpField.ServerName;
      const end = !field ? this.end : field === Overload.File ? DhcpField.Cookie : DhcpField.File;
      while (at < end && bytes[at] !== DhcpOption.End) {
        const code = bytes[at++];
        if (code === DhcpOption.Pad) continue;
        if (at === end || at + bytes[at] >= end) return -1;
        const size = bytes[at++];
        if (!wanted && code <= DhcpOption.ClientId) this.note(frame, code, at, size);
        if (code === wanted) length = this.append(to, length, frame, at, size);
        at += size;
      }
    }
    return length;
  }

  private note(frame: Frame, code: number, at: number, size: number): void {
    const count = Math.min(size, 4 - this.counts[code]);
    if (count === 4) this.options[code] = frame.view.getInt32(at);
    else for (let i = 0; i < count; i++) this.options[code] = (this.options[code] << 8) | frame.bytes[at + i];
    this.counts[code] += count;
  }

  private append(to: Frame, length: number, frame: Frame, at: number, size: number): number {
    const count = Math.min(size, Dhcp.LongestOption - length);
    if (count) this.bulk.copy(to, length, frame, at, count);
    return length + count;
  }

  /** Writes the fields and the first option. More may follow, and then `finish`. */
  begin(frame: Frame, operation: BootOperation, type: DhcpType): void {
    const view = frame.view;
    this.bulk.fill(frame, DhcpField.Operation, Dhcp.Size, 0);
    view.setInt32(DhcpField.Operation, (operation << 24) | (Dhcp.OverEthernet << 8));
    view.setInt32(DhcpField.Transaction, this.transaction);
    view.setUint16(DhcpField.Flags, this.flags);
    view.setInt32(DhcpField.ClientIp, this.clientIp);
    view.setInt32(DhcpField.YourIp, this.yourIp);
    writeMac(frame, DhcpField.ClientMac, this.clientHi, this.clientLo);
    view.setInt32(DhcpField.Cookie, Dhcp.CookieValue);
    view.setInt32(DhcpField.Options, (DhcpOption.Type << 24) | (1 << 16) | (type << 8));
    this.end = DhcpField.Options + 3;
  }

  /** An option of four bytes, unless they are all 0. */
  addNumber(frame: Frame, code: DhcpOption, value: number): void {
    if (!value) return;
    frame.view.setInt32(this.addOption(frame, code, 4), value);
  }

  /** An option from a byte with its length and then its data, unless that length is 0. */
  addBytes(frame: Frame, code: DhcpOption, bytes: Uint8Array): void {
    if (!bytes[0]) return;
    const at = this.addOption(frame, code, bytes[0]);
    for (let i = 0; i < bytes[0]; i++) frame.bytes[at + i] = bytes[1 + i];
  }

  /** An option whose data stands at the start of another frame. */
  addGathered(frame: Frame, code: DhcpOption, from: Frame, size: number): void {
    if (size) this.bulk.copy(frame, this.addOption(frame, code, size), from, 0, size);
  }

  /** Gives the place for its data. */
  private addOption(frame: Frame, code: DhcpOption, size: number): number {
    const at = this.end;
    frame.bytes[at] = code;
    frame.bytes[at + 1] = size;
    this.end = at + 2 + size;
    return at + 2;
  }

  /** Gives the message's length. */
  finish(frame: Frame): number {
    frame.bytes[this.end] = DhcpOption.End;
    // Espruino's `min` gives a float, which as a frame's size would take a block of memory.
    return Math.min(Math.max(Dhcp.Size, this.end + 1 - DhcpField.Operation), Dhcp.LongestMessage) | 0;
  }
}

// These read an option that `gather` has put at a frame's start.

export const gatheredAddress = (option: Frame, index: number): number => option.view.getInt32(4 * index);

// A classless route is its prefix length, the bytes of its network that this covers, and its router: RFC 3442.

export const routePrefix = (option: Frame, at: number): number => option.bytes[at];
export const routeEnd = (option: Frame, at: number): number => at + 5 + ((option.bytes[at] + 7) >> 3);
/** The bits past the prefix mean nothing. */
export const routeNetwork = (option: Frame, at: number): number => option.view.getInt32(at + 1);
export const routeRouter = (option: Frame, end: number): number => option.view.getInt32(end - 4);
