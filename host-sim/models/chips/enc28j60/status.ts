import { Eth, EthField, EtherType } from '../../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { isBroadcast, isGroup, typeOf } from '../frames.js';

export const MAC_CONTROL = 0x8808;
const PAUSE_OPCODE = 1;

/** The low 16 bits of a status. The transmit vector has the same from bit 16 up, apart from those noted. */
const enum Status {
  CrcError = 1 << 4,
  LengthMismatch = 1 << 5,
  TypeField = 1 << 6,
  Good = 1 << 7,
  Multicast = 1 << 8,
  Broadcast = 1 << 9,
  /** Received frames only. */
  Control = 1 << 11,
  Pause = 1 << 12,
  UnknownOpcode = 1 << 13,
  Vlan = 1 << 14,
}

/** Why a frame was not sent, in bits 31:16 of the transmit vector. */
export const enum Abort {
  None = 0,
  TooManyCollisions = 1 << 12,
  LateCollision = 1 << 13,
  TooLong = 1 << 14,
}

export const TRANSMIT_STATUS_SIZE = 7;

function describe(frame: Frame, goodFcs: boolean, checkLength: boolean): number {
  const type = typeOf(frame);
  let status = goodFcs ? 0 : Status.CrcError;
  if (type > Eth.MaxLength) status |= Status.TypeField;
  else if (checkLength && Math.max(type + Eth.Overhead, Eth.MinSize) !== frame.size) status |= Status.LengthMismatch;
  if (isGroup(frame)) status |= Status.Multicast;
  if (isBroadcast(frame)) status |= Status.Broadcast;
  return status;
}

function isPause(frame: Frame): boolean {
  return typeOf(frame) === MAC_CONTROL && frame.view.getUint16(EthField.Payload) === PAUSE_OPCODE;
}

export function receiveStatus(frame: Frame, goodFcs: boolean, checkLength: boolean): number {
  let status = describe(frame, goodFcs, checkLength) | (goodFcs ? Status.Good : 0);
  if (typeOf(frame) === MAC_CONTROL) status |= Status.Control | (isPause(frame) ? Status.Pause : Status.UnknownOpcode);
  if (typeOf(frame) === EtherType.Vlan) status |= Status.Vlan;
  return status;
}

export interface TransmitOutcome {
  readonly goodFcs: boolean;
  readonly checkLength: boolean;
  readonly collisions: number;
  readonly abort: Abort;
}

export function transmitStatus(frame: Frame, outcome: TransmitOutcome): number[] {
  const { abort } = outcome;
  const flags =
    describe(frame, outcome.goodFcs, outcome.checkLength) | Math.min(outcome.collisions, 15) | (abort || Status.Good);
  const onWire = abort ? 0 : frame.size;
  const type = typeOf(frame);
  const kind = (type === MAC_CONTROL ? 1 : 0) | (isPause(frame) ? 2 : 0) | (type === EtherType.Vlan ? 8 : 0);
  return [frame.size & 0xff, frame.size >> 8, flags & 0xff, flags >> 8, onWire & 0xff, onWire >> 8, kind];
}
