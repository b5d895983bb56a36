import type { Port, PortClient } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { PortContext, Runtime } from '../core/runtime.js';
import { Eth, EtherType, hasEtherType } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { copyAddresses, copyRestWithTag, removeTag, tagOfType, taggedVlan } from '../wire/vlan.js';
import type { IpNode } from './ip-node.js';
import { IpPort, type IpPortSettings } from './ip-port.js';

/** One VLAN of a trunk, as a port of its own whose frames have no tag. */
class VlanMember implements Port {
  readonly hasFcs: boolean;
  client!: PortClient;

  constructor(
    private readonly trunk: VlanTrunk,
    private readonly vlan: number,
  ) {
    this.hasFcs = false;
  }

  attach(client: PortClient): void {
    this.client = client;
  }

  send(frame: Frame): boolean {
    return this.trunk.sendIn(this.vlan, frame);
  }

  idle(): boolean {
    return this.trunk.idle();
  }
}

/** The top layer of a host's or router's port that uses 802.1Q tags. As a `Port` it is the first of its VLANs. */
export class VlanTrunk implements Port, PortClient {
  readonly hasFcs: boolean;
  readonly members: VlanMember[];
  private readonly vlans: Uint16Array;
  private readonly tagged: Frame;
  /** The member that was last told first of room, so that none is starved. */
  private turn: number;

  /** Among the `vlans`, 0 stands for the frames without a tag. */
  constructor(
    readonly context: PortContext,
    private readonly below: Port,
    vlans: readonly number[],
  ) {
    this.hasFcs = false;
    this.members = vlans.map((vlan) => new VlanMember(this, vlan));
    this.vlans = new Uint16Array(vlans);
    this.tagged = new Frame(context.capacity);
    this.turn = 0;
  }

  attach(client: PortClient): void {
    this.members[0].attach(client);
    this.below.attach(this);
  }

  send(frame: Frame): boolean {
    return this.sendIn(this.vlans[0], frame);
  }

  idle(): boolean {
    return this.below.idle();
  }

  sendIn(vlan: number, frame: Frame): boolean {
    const platform = this.context.runtime.platform;
    const out = vlan ? this.tagged : frame;
    if (vlan && frame.size + Eth.TagSize > this.context.capacity) {
      this.reject(Drop.Oversize);
      return true;
    }
    if (vlan) {
      copyAddresses(out, frame);
      copyRestWithTag(platform, out, frame, tagOfType(EtherType.Vlan), vlan);
    }
    if (this.below.hasFcs) platform.writeFcs(out);
    return this.below.send(out);
  }

  receive(frame: Frame): void {
    const platform = this.context.runtime.platform;
    if (frame.size < Eth.MinSize) return this.reject(Drop.Fragment);
    if (frame.size > this.context.capacity) return this.reject(Drop.Oversize);
    if (this.below.hasFcs && !platform.hasGoodFcs(frame)) return this.reject(Drop.BadFcs);
    const vlan = hasEtherType(frame, EtherType.Vlan) ? taggedVlan(frame) : 0;
    const index = this.vlans.indexOf(vlan);
    if (index < 0) return this.reject(Drop.Vlan);
    if (vlan) removeTag(platform, frame);
    if (frame.size < Eth.MinSize) {
      platform.fill(frame, frame.size - Eth.FcsSize, Eth.MinSize - frame.size, 0);
      frame.size = Eth.MinSize;
    }
    this.members[index].client.receive(frame);
  }

  ready(): void {
    const count = this.members.length;
    this.turn = (this.turn + 1) % count;
    for (let i = 0; i < count; i++) this.members[(this.turn + i) % count].client.ready();
  }

  linkChanged(up: boolean): void {
    for (let i = 0; i < this.members.length; i++) this.members[i].client.linkChanged(up);
  }

  private reject(reason: Drop): void {
    this.context.runtime.drop(reason, this.context.number);
  }
}

export interface SubinterfaceSettings extends IpPortSettings {
  /** The port that has the trunk, and which of that one's VLANs this is. Both count from 0. */
  readonly index: number;
  readonly member: number;
}

/** Gives a router one more port, behind its own, for each further VLAN of a trunk. */
export class Subinterfaces {
  constructor(_runtime: Runtime, node: IpNode, all: readonly SubinterfaceSettings[]) {
    all.forEach((settings) => {
      const trunk = node.ports[settings.index].port as VlanTrunk;
      const attachment = { context: trunk.context, port: trunk.members[settings.member] };
      node.ports.push(new IpPort(attachment, node.pool, node, settings));
    });
  }
}
