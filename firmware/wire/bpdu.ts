import { EthField, Mac, isTo, setEtherType, setSource } from './ethernet.js';
import { Frame, swapBytes } from './frame.js';

/** Byte offsets of an 802.1D bridge protocol data unit. Times are in 256ths of a second. */
export const enum BpduField {
  Llc = 14,
  Protocol = 17,
  Version = 19,
  Type = 20,
  Flags = 21,
  Root = 22,
  Cost = 30,
  Bridge = 34,
  Port = 42,
  MessageAge = 44,
  MaxAge = 46,
  Hello = 48,
  ForwardDelay = 50,
}

export const enum Bpdu {
  /** What the 802.3 length field says: the LLC header and the BPDU. */
  ConfigurationLength = 38,
  NoticeLength = 7,
  /** Both service access points, the control byte, and the protocol's first byte. */
  LlcAndProtocol = 0x42420300,
  /** Nanoseconds in a unit of time. */
  Tick = 3906250,
}

export const enum BpduType {
  Configuration = 0,
  Notice = 0x80,
}

export const enum BpduFlag {
  TopologyChange = 1,
  Acknowledgement = 0x80,
}

/** The places in a priority vector, in the order that they are compared. A bridge's id takes two. Lower is better. */
export const enum Vector {
  Root = 0,
  Cost = 2,
  Bridge = 3,
  Port = 5,
  Size = 6,
}

// A bridge's id is its priority and its MAC address, in two places.

export const bridgeIdHi = (priority: number, macHi: number): number => (priority << 16) | swapBytes(macHi & 0xffff);
export const bridgeIdLo = (macHi: number, macLo: number): number => (swapBytes(macHi >>> 16) << 16) | swapBytes(macLo);

/** 01:80:C2:00:00:00. */
export const isToBridges = (frame: Frame): boolean => isTo(frame, Mac.ReservedHi, 0);

export const hasBpduHeader = (frame: Frame): boolean =>
  frame.view.getInt32(BpduField.Llc) === Bpdu.LlcAndProtocol && !frame.bytes[BpduField.Protocol + 1];

export const bpduType = (frame: Frame): BpduType => frame.bytes[BpduField.Type];
export const bpduFlags = (frame: Frame): number => frame.bytes[BpduField.Flags];

// These give nanoseconds.

export const bpduMessageAge = (frame: Frame): number => frame.view.getUint16(BpduField.MessageAge) * Bpdu.Tick;
export const bpduMaxAge = (frame: Frame): number => frame.view.getUint16(BpduField.MaxAge) * Bpdu.Tick;
export const bpduHello = (frame: Frame): number => frame.view.getUint16(BpduField.Hello) * Bpdu.Tick;
export const bpduForwardDelay = (frame: Frame): number => frame.view.getUint16(BpduField.ForwardDelay) * Bpdu.Tick;

export const toTicks = (time: number): number => Math.ceil(time / Bpdu.Tick);

/** Clears the frame, and writes what both types of BPDU start with. */
export const writeBpduHeader = (frame: Frame, macHi: number, macLo: number, type: BpduType, length: number): void => {
  frame.words.fill(0);
  frame.words[EthField.Destination >> 2] = Mac.ReservedHi;
  setSource(frame, macHi, macLo);
  setEtherType(frame, length);
  frame.view.setInt32(BpduField.Llc, Bpdu.LlcAndProtocol);
  frame.bytes[BpduField.Type] = type;
};

export const setBpduFlags = (frame: Frame, flags: number): void => {
  frame.bytes[BpduField.Flags] = flags;
};

/** The age is in ticks, and the others in nanoseconds. */
export const setBpduTimes = (frame: Frame, age: number, maxAge: number, hello: number, forwardDelay: number): void => {
  frame.view.setUint16(BpduField.MessageAge, age);
  frame.view.setUint16(BpduField.MaxAge, toTicks(maxAge));
  frame.view.setUint16(BpduField.Hello, toTicks(hello));
  frame.view.setUint16(BpduField.ForwardDelay, toTicks(forwardDelay));
};

export function readVector(frame: Frame, vector: Uint32Array): void {
  for (let i = 0; i < Vector.Port; i++) vector[i] = frame.view.getInt32(BpduField.Root + 4 * i);
  vector[Vector.Port] = frame.view.getUint16(BpduField.Port);
}

export function writeVector(frame: Frame, vector: Uint32Array): void {
  for (let i = 0; i < Vector.Port; i++) frame.view.setInt32(BpduField.Root + 4 * i, vector[i] | 0);
  frame.view.setUint16(BpduField.Port, vector[Vector.Port]);
}
