import { Eth, EthField, EtherType, hasEtherType } from './ethernet.js';
import { Frame, setLittleEndian16, swapBytes } from './frame.js';

export const enum Call {
  None,
  Answer,
  /** Everyone answers. */
  Roll,
  /** Everyone answers, and notes the backoff that this takes, to tell in later answers. */
  Cue,
}

/** Byte offsets in a broadcast of 64 bytes, which docs/wire-uart.md lays out. */
export const enum CallField {
  Call = 14,
  Ip = 16,
  /** Tells apart two boards that were given one address. */
  Board = 20,
  /** Little-endian, each the slots drawn plus 1. A 0 ends them. */
  Draws = 24,
  DrawsEnd = 56,
}

export const isCallFrame = (frame: Frame): boolean => hasEtherType(frame, EtherType.SecondExperiment);
export const callOf = (frame: Frame): Call => frame.bytes[CallField.Call];
export const callerIp = (frame: Frame): number => frame.view.getInt32(CallField.Ip);
export const callerBoard = (frame: Frame): number => frame.words[CallField.Board >> 2];

/** @allocates a view */
export const drawLogOf = (frame: Frame): Uint16Array =>
  frame.halves.subarray(CallField.Draws >> 1, CallField.DrawsEnd >> 1);

/** Writes what is the same in all of a board's calls and answers. */
export const writeCallHeader = (frame: Frame, mac: readonly number[], board: number): void => {
  frame.size = Eth.MinSize;
  frame.bytes.fill(0xff, EthField.Destination, EthField.Source).set(mac, EthField.Source);
  setLittleEndian16(frame, EthField.Type, swapBytes(EtherType.SecondExperiment));
  frame.words[CallField.Board >> 2] = board;
};

export const setCall = (frame: Frame, call: Call, ip: number): void => {
  frame.bytes[CallField.Call] = call;
  frame.view.setInt32(CallField.Ip, ip);
};
