import type { Bulk } from '../core/contracts.js';
import { Checksum, checksumOf } from './checksum.js';
import { Frame, setLittleEndian16 } from './frame.js';
import { RouterAlert } from './ipv4.js';

/** Byte offsets of an IGMP message behind an IPv4 header without options. */
const enum IgmpField {
  Type = 34,
  MaxResponse = 35,
  Checksum = 36,
  Group = 38,
}

export const enum IgmpSize {
  /** Of versions 1 and 2. A query of version 3 is longer, and begins the same. */
  Message = 8,
}

export const enum IgmpType {
  Query = 0x11,
  Version1Report = 0x12,
  Report = 0x16,
}

export const enum Group {
  /** 224.0.0.1, of which every member of any group is a member. */
  AllHosts = 0xe0000001 | 0,
  /** 224.0.0.251. */
  MulticastDns = 0xe00000fb | 0,
}

export const igmpType = (frame: Frame): IgmpType => frame.bytes[IgmpField.Type];
/** Tenths of a second. */
export const igmpMaxResponse = (frame: Frame): number => frame.bytes[IgmpField.MaxResponse];
/** 0 in a query for all groups. */
export const igmpGroup = (frame: Frame): number => frame.view.getInt32(IgmpField.Group);

export const hasGoodIgmpChecksum = (bulk: Bulk, frame: Frame, length: number): boolean =>
  !(bulk.sum(frame, IgmpField.Type, length) % Checksum.Modulus);

/** It leaves room for the router alert. */
export const writeIgmpReport = (bulk: Bulk, frame: Frame, type: IgmpType, group: number): void => {
  frame.view.setInt32(IgmpField.Type + RouterAlert.Size, type << 24);
  frame.view.setInt32(IgmpField.Group + RouterAlert.Size, group);
  setLittleEndian16(
    frame,
    IgmpField.Checksum + RouterAlert.Size,
    checksumOf(bulk.sum(frame, IgmpField.Type + RouterAlert.Size, IgmpSize.Message)),
  );
};
