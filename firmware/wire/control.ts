import { Eth } from './ethernet.js';
import type { Frame } from './frame.js';

/** What stations say to each other about the medium. Each is an Ethernet frame of 64 bytes, of type 0x88B6. */
export const enum Control {
  Ack = 1,
  Rts,
  Cts,
  Token,
  Poll,
  /** A polled station has no more to send. */
  Done,
  Beacon,
}

/** Indexes into a control frame's `halves`. */
export const enum ControlHalf {
  Kind = 8,
  /** The sender's seat. */
  From,
  /** The seat that is called; in an RTS, the bridge that may answer for the addressee. */
  To,
  /** The size of the data frame that an RTS or CTS announces. */
  Size,
}

/** Indexes into its `words`. */
export const enum ControlWord {
  Mark = 3,
  /** Of the frame that an ACK is for. */
  Sequence = 6,
  Fcs = 15,
}

export const enum ControlValue {
  /** The type, and the letters MA, since other experiments may use that type too. */
  Mark = 0x414db688,
  /** 03:00:00:00:88:B6, the group of all stations. */
  GroupHead = 3,
  GroupTail = 0xb688,
}

/**
 * Where acknowledgements are in use, this follows every data frame's FCS, so that the whole is an Ethernet frame too.
 * The sender is not the frame's source if a switch relays it. Offsets from the start of the trailer; little-endian.
 */
export const enum Trailer {
  Sender = 0,
  SenderTail = 4,
  /** The bridge that answers if the addressee is not on this medium, counted from 1. */
  Bridge = 6,
  Sequence = 8,
  Fcs = 12,
  Size = 16,
}

/** It says nothing of the FCS. */
export function isControl(frame: Frame): boolean {
  return frame.words[ControlWord.Mark] === ControlValue.Mark && frame.size === Eth.MinSize;
}

/** A MAC address as one number. It needs 48 bits, so no bit operator may touch it. */
export function addressKey(head: number, tail: number): number {
  return head * 0x10000 + tail;
}
