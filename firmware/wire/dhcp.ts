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
  Cookie = 278,
  Options = 282,
}

export const enum Dhcp {
  /** BOOTP's least size, which some relays still ask for. */
  Size = 300,
  FrameSize = DhcpField.Operation + Size + Eth.FcsSize,
  CookieValue = 0x63825363,
  /** Hardware type 1 with six-byte addresses, after the operation. */
  OverEthernet = 0x0106,
  BroadcastFlag = 0x8000,
  ServerPort = 67,
  ClientPort = 68,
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
}

export const enum DhcpOption {
  Pad = 0,
  Mask = 1,
  Router = 3,
  RequestedIp = 50,
  Lease = 51,
  Type = 53,
  Server = 54,
  Wanted = 55,
  Renewal = 58,
  Rebinding = 59,
  End = 255,
}

/** The fields of one message, read from a frame or about to be written to one. An absent option is 0. */
export class DhcpMessage {
  type: number;
  transaction: number;
  flags: number;
  clientIp: number;
  yourIp: number;
  relayIp: number;
  clientHi: number;
  clientLo: number;
  /** The first four bytes of each option that we know, by its code. */
  readonly options: Int32Array;

  constructor(private readonly bulk: Bulk) {
    this.type = 0;
    this.transaction = 0;
    this.flags = 0;
    this.clientIp = 0;
    this.yourIp = 0;
    this.relayIp = 0;
    this.clientHi = 0;
    this.clientLo = 0;
    this.options = new Int32Array(DhcpOption.Rebinding + 1);
  }

  /** False unless the `length` bytes of UDP payload are a whole message of this operation. */
  read(frame: Frame, length: number, operation: BootOperation): boolean {
    const view = frame.view;
    const end = DhcpField.Operation + length;
    if (
      end < DhcpField.Options ||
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
    this.begin(0);
    return this.readOptions(frame, end) && this.type !== 0;
  }

  /** Starts a message that has no options yet. */
  begin(type: number): void {
    this.type = type;
    this.options.fill(0);
  }

  /** Writes `Dhcp.Size` bytes. */
  write(frame: Frame, operation: BootOperation): void {
    const view = frame.view;
    this.bulk.fill(frame, DhcpField.Operation, Dhcp.Size, 0);
    view.setInt32(DhcpField.Operation, (operation << 24) | (Dhcp.OverEthernet << 8));
    view.setInt32(DhcpField.Transaction, this.transaction);
    view.setUint16(DhcpField.Flags, this.flags);
    view.setInt32(DhcpField.ClientIp, this.clientIp);
    view.setInt32(DhcpField.YourIp, this.yourIp);
    writeMac(frame, DhcpField.ClientMac, this.clientHi, this.clientLo);
    view.setInt32(DhcpField.Cookie, Dhcp.CookieValue);
    view.setInt32(DhcpField.Options, (DhcpOption.Type << 24) | (1 << 16) | (this.type << 8));
    let at = this.writeOption(frame, DhcpField.Options + 3, DhcpOption.Server);
    at = this.writeOption(frame, at, DhcpOption.RequestedIp);
    at = this.writeOption(frame, at, DhcpOption.Wanted);
    at = this.writeOption(frame, at, DhcpOption.Lease);
    at = this.writeOption(frame, at, DhcpOption.Mask);
    frame.bytes[this.writeOption(frame, at, DhcpOption.Router)] = DhcpOption.End;
  }

  private writeOption(frame: Frame, at: number, code: DhcpOption): number {
    if (!this.options[code]) return at;
    frame.bytes[at] = code;
    frame.bytes[at + 1] = 4;
    frame.view.setInt32(at + 2, this.options[code]);
    return at + 6;
  }

  private readOptions(frame: Frame, end: number): boolean {
    const bytes = frame.bytes;
    let at: number = DhcpField.Options;
    while (at < end && bytes[at] !== DhcpOption.End) {
      const code = bytes[at++];
      if (code === DhcpOption.Pad) continue;
      if (at === end || at + 1 + bytes[at] > end) return false;
      const size = bytes[at++];
      if (code === DhcpOption.Type && size === 1) this.type = bytes[at];
      else if (code <= DhcpOption.Rebinding && size >= 4) this.options[code] = frame.view.getInt32(at);
      at += size;
    }
    return true;
  }
}
