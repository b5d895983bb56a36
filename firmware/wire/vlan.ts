import type { Bulk } from '../core/contracts.js';
import { Eth, EthField } from './ethernet.js';
import { Frame, littleEndian16, swapBytes } from './frame.js';

/** Byte offsets in a frame with an 802.1Q tag. */
const enum TagField {
  Type = EthField.Type,
  /** The priority and the VLAN's id. */
  Control = 14,
  /** Where the frame goes on behind the tag. */
  End = 16,
}

/** A tag's type in the form that the accessors here take as `tag`. */
export const tagOfType = (type: number): number => swapBytes(type);

export const hasTag = (frame: Frame, tag: number): boolean => littleEndian16(frame, TagField.Type) === tag;
export const hasSecondTag = (frame: Frame, tag: number): boolean => littleEndian16(frame, TagField.End) === tag;

/** 0 if the tag has only a priority. */
export const taggedVlan = (frame: Frame): number => frame.view.getUint16(TagField.Control) & Eth.VlanMask;

/** For a tag that names this VLAN already, or none. */
export const completeTag = (frame: Frame, vlan: number): void =>
  frame.view.setUint16(TagField.Control, frame.view.getUint16(TagField.Control) | vlan);

// A frame is converted by `copyAddresses` and one of the other two. The copy still needs padding and an FCS.

export const copyAddresses = (to: Frame, from: Frame): void => {
  to.words[0] = from.words[0];
  to.words[1] = from.words[1];
  to.words[2] = from.words[2];
};

export const copyRestWithoutTag = (bulk: Bulk, to: Frame, from: Frame): void => {
  to.size = from.size - Eth.TagSize;
  bulk.copy(to, TagField.Type, from, TagField.End, to.size - TagField.End);
};

export const copyRestWithTag = (bulk: Bulk, to: Frame, from: Frame, tag: number, vlan: number): void => {
  to.size = from.size + Eth.TagSize;
  to.words[TagField.Type >> 2] = tag | (swapBytes(vlan) << 16);
  bulk.copy(to, TagField.End, from, TagField.Type, from.size - TagField.End);
};

/** The frame may then be too short to send. */
export const removeTag = (bulk: Bulk, frame: Frame): void => copyRestWithoutTag(bulk, frame, frame);
