import { Eth, EthField, EtherType, Mac, isToBroadcast, macHiAt, macLoAt, setSource, writeMac } from './ethernet.js';
import { Frame, fieldEquals, setLittleEndian16, swapBytes } from './frame.js';

/** Byte offsets of ARP for IPv4 over Ethernet, in an untagged frame. */
export const enum ArpField {
  HardwareType = 14,
  ProtocolType = 16,
  Operation = 20,
  SenderMac = 22,
  SenderIp = 28,
  TargetMac = 32,
  TargetIp = 38,
  End = 42,
}

export const enum ArpOperation {
  Request = 1,
  Reply = 2,
}

export const enum Arp {
  Ethernet = 1,
  /** Protocol type 0x0800 and the address lengths 6 and 4, as `frame.words` shows them. */
  SwappedIpv4AndLengths = 0x04060008,
  /** From the frame's source address to the sender's IP address. These bytes are the same in all of a port's replies. */
  TemplateSize = ArpField.TargetMac - EthField.Source,
}

export const isArpForIpv4OverEthernet = (frame: Frame): boolean =>
  fieldEquals(frame, ArpField.HardwareType, Arp.Ethernet) &&
  frame.words[ArpField.ProtocolType >> 2] === Arp.SwappedIpv4AndLengths;

export const isArpRequest = (frame: Frame): boolean => fieldEquals(frame, ArpField.Operation, ArpOperation.Request);
export const isArpReply = (frame: Frame): boolean => fieldEquals(frame, ArpField.Operation, ArpOperation.Reply);
export const arpSenderHi = (frame: Frame): number => macHiAt(frame, ArpField.SenderMac);
export const arpSenderLo = (frame: Frame): number => macLoAt(frame, ArpField.SenderMac);
export const arpSenderIp = (frame: Frame): number => frame.view.getInt32(ArpField.SenderIp);
export const arpTargetIp = (frame: Frame): number => frame.view.getInt32(ArpField.TargetIp);

/** The address that a packet's sender has, or that it probes for. Only a broadcast is a probe: RFC 5227. */
export const arpClaimedIp = (frame: Frame): number =>
  arpSenderIp(frame) || (isToBroadcast(frame) && isArpRequest(frame) ? arpTargetIp(frame) : 0);

/** Writes all but the IP addresses of a broadcast from this station. */
export const writeArpHeaders = (frame: Frame, operation: ArpOperation, hi: number, lo: number): void => {
  writeMac(frame, EthField.Destination, Mac.BroadcastHi, Mac.BroadcastLo);
  setSource(frame, hi, lo);
  setLittleEndian16(frame, EthField.Type, swapBytes(EtherType.Arp));
  setLittleEndian16(frame, ArpField.HardwareType, swapBytes(Arp.Ethernet));
  frame.words[ArpField.ProtocolType >> 2] = Arp.SwappedIpv4AndLengths;
  frame.view.setUint16(ArpField.Operation, operation);
  writeMac(frame, ArpField.SenderMac, hi, lo);
  frame.size = Eth.MinSize;
};

export const setArpIps = (frame: Frame, sender: number, target: number): void => {
  frame.view.setInt32(ArpField.SenderIp, sender);
  frame.view.setInt32(ArpField.TargetIp, target);
};

export const arpTemplateByte = (reply: Frame, index: number): number => reply.bytes[EthField.Source + index];

/** Makes the reply in the request's own buffer. `senderHi` is the request's. */
export const turnIntoArpReply = (frame: Frame, senderHi: number, template: Uint8Array): void => {
  frame.words[EthField.Destination >> 2] = frame.words[ArpField.TargetMac >> 2] = senderHi;
  frame.halves[(EthField.Destination + 4) >> 1] = frame.halves[(ArpField.TargetMac + 4) >> 1] = arpSenderLo(frame);
  frame.view.setInt32(ArpField.TargetIp, frame.words[ArpField.SenderIp >> 2], true);
  frame.bytes.set(template, EthField.Source);
};
