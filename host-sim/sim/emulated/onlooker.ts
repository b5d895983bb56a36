import type { Plan } from '../../../firmware/core/assemble.js';
import { RxFilter } from '../../../firmware/core/runtime.js';
import type { IpNodeSettings } from '../../../firmware/nodes/ip-node.js';
import { Crc } from '../../../firmware/wire/crc32.js';
import { BootOperation, Dhcp, DhcpField, DhcpMessage, DhcpType } from '../../../firmware/wire/dhcp.js';
import { Eth, EthField, EtherType, hasEtherType, isTo } from '../../../firmware/wire/ethernet.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { IpField, IpProtocol } from '../../../firmware/wire/ipv4.js';
import { UdpField } from '../../../firmware/wire/udp.js';
import { copyAddresses, copyRestWithoutTag, taggedVlan } from '../../../firmware/wire/vlan.js';
import { bulk } from '../../models/engine/bulk.js';
import { hasVlans, interfacesOf, type NodeSpec, type PortSpec } from '../../scenario/model.js';
import { BROADCAST } from '../../util/addresses.js';

/** Tells from the frames that reach an emulated board what a run must know meanwhile, since it cannot look inside. */
export class Onlooker {
  private leased = 0;
  private readonly message = new DhcpMessage(bulk);

  constructor(
    private readonly node: NodeSpec,
    private readonly plan: Plan,
  ) {}

  reset(): void {
    this.leased = 0;
  }

  ipOf(index: number): number {
    return interfacesOf(this.node)[index].ip || this.leased;
  }

  /** Whether the frame is sound, within the MTU, and for this port. */
  takes(port: PortSpec, frame: Frame): boolean {
    const { plan } = this;
    const type = frame.view.getUint16(EthField.Type);
    const isTagged = type === EtherType.Vlan || type === EtherType.ProviderVlan;
    if (frame.size > plan.capacity - (isTagged ? 0 : Eth.TagSize) || bulk.crc32(frame, 0, frame.size) !== Crc.Residue)
      return false;
    const vlan = type === EtherType.Vlan && hasVlans(port) ? taggedVlan(frame) : 0;
    if (![port, ...port.subinterfaces].some((each) => each.vlan === vlan)) return false;
    const { groupMacs = [] } = (plan.node.settings as Partial<IpNodeSettings>).ports?.[0] ?? {};
    const isToGroup = groupMacs.some((hi, at) => at % 2 === 0 && isTo(frame, hi, groupMacs[at + 1]));
    const isOurs = isToGroup || [port.mac, BROADCAST].some((mac) => isAt(frame, EthField.Destination, mac));
    if (isOurs) this.lookForLease(port, vlan ? withoutTag(frame) : frame);
    return isOurs || plan.ports[0].rxFilter === RxFilter.Everything;
  }

  private lookForLease(port: PortSpec, frame: Frame): void {
    const { message } = this;
    if (!hasEtherType(frame, EtherType.Ipv4)) return;
    if (frame.size < DhcpField.Options || frame.bytes[IpField.Protocol] !== IpProtocol.Udp) return;
    if (
      frame.view.getUint16(UdpField.DestinationPort) !== Dhcp.ClientPort ||
      !isAt(frame, DhcpField.ClientMac, port.mac)
    )
      return;
    const isSound = message.read(frame, frame.size - Eth.FcsSize - DhcpField.Operation, BootOperation.Reply);
    if (isSound && message.messageType() === DhcpType.Ack) this.leased = message.yourIp;
  }
}

const isAt = ({ bytes }: Frame, offset: number, mac: readonly number[]): boolean =>
  mac.every((byte, index) => byte === bytes[offset + index]);

function withoutTag(frame: Frame): Frame {
  const copy = new Frame(frame.size);
  copyAddresses(copy, frame);
  copyRestWithoutTag(bulk, copy, frame);
  return copy;
}
