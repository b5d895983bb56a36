import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { VlanKey } from '../tables/cam-table.js';
import { Slot } from '../tables/frame-pool.js';
import { Eth } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import {
  completeTag,
  copyAddresses,
  copyRestWithTag,
  copyRestWithoutTag,
  hasSecondTag,
  hasTag,
  tagOfType,
  taggedVlan,
} from '../wire/vlan.js';
import { BridgePort } from './bridge.js';
import type { SwitchPort } from './switch-port.js';
import { Switch, type SwitchSettings } from './switch.js';

export interface VlanSettings extends SwitchSettings {
  readonly tagType: number;
  /** For each port: the VLAN of its untagged frames, or 0 for none; and those that it carries with a tag. */
  readonly vlans: readonly { readonly untagged: number; readonly tagged: readonly number[] }[];
}

/** An access or trunk port of 802.1Q. A frame keeps its form until it leaves by a port that wants the other one. */
export class VlanPort extends BridgePort {
  private readonly tag: number;
  private readonly untaggedKey: number;
  private readonly tagged: Uint16Array;
  /** The other form of the frame that is being relayed. All ports share it. */
  private readonly converted: Frame;

  constructor(attachment: Attachment, node: Switch, index: number, settings: VlanSettings) {
    super(attachment, node, index);
    this.tag = tagOfType(settings.tagType);
    this.untaggedKey = settings.vlans[index].untagged << VlanKey.Shift;
    this.tagged = new Uint16Array(settings.vlans[index].tagged);
    this.converted = index ? (node.ports[0] as VlanPort).converted : new Frame(attachment.context.capacity);
  }

  override fits(frame: Frame): boolean {
    return frame.size <= this.maxSize + (hasTag(frame, this.tag) ? Eth.TagSize : 0);
  }

  protected override classify(frame: Frame): void {
    const key = hasTag(frame, this.tag) ? this.keyOfTag(frame) : this.untaggedKey;
    if (key) this.accept(frame, key);
    else this.reject(Drop.Vlan);
  }

  /** 0 if the port does not take it. */
  private keyOfTag(frame: Frame): number {
    const id = taggedVlan(frame);
    return this.tagged.indexOf(id) < 0 ? this.keyOfUntaggedVlan(frame, id) : id << VlanKey.Shift;
  }

  /** A tag may name the port's own VLAN, or only a priority. */
  private keyOfUntaggedVlan(frame: Frame, id: number): number {
    const key = this.untaggedKey;
    if (!key || (id && id << VlanKey.Shift !== key)) return 0;
    // VLAN hopping: on a native VLAN the second tag would come to the front, and carry the frame into another VLAN.
    if (hasSecondTag(frame, this.tag)) return 0;
    completeTag(frame, key >> VlanKey.Shift);
    if (this.hasFcs) this.platform.writeFcs(frame);
    return key;
  }

  override carries(vlanKey: number): boolean {
    return (
      super.carries(vlanKey) && (vlanKey === this.untaggedKey || this.tagged.indexOf(vlanKey >> VlanKey.Shift) >= 0)
    );
  }

  override emit(frame: Frame, vlanKey: number): void {
    if (this.needsOtherForm(hasTag(frame, this.tag), vlanKey)) this.transmit(this.convert(frame, vlanKey));
    else this.sendOrEnqueue(frame);
  }

  /** Whether the frame has a tag and this port sends its VLAN without one, or the reverse. @inline */
  private needsOtherForm(isTagged: boolean, vlanKey: number): boolean {
    return isTagged === (vlanKey === this.untaggedKey);
  }

  /** The frame without its tag if it has one, or else with one. It still needs padding and an FCS. */
  private convert(frame: Frame, vlanKey: number): Frame {
    const copy = this.converted;
    copyAddresses(copy, frame);
    if (hasTag(frame, this.tag)) copyRestWithoutTag(this.platform, copy, frame);
    else copyRestWithTag(this.platform, copy, frame, this.tag, vlanKey >> VlanKey.Shift);
    return copy;
  }

  protected override flood(frame: Frame, vlanKey: number): void {
    const isTagged = hasTag(frame, this.tag);
    const other = this.convert(frame, vlanKey);
    if (other.size < Eth.MinSize) this.pad(other);
    if (this.hasFcs || this.mustAddFcs) this.platform.writeFcs(other);
    let stored: number = Slot.None;
    let otherStored: number = Slot.None;
    for (let i = 0; i < this.ports.length; i++) {
      const out = this.ports[i] as VlanPort;
      if (out === this || !out.carries(vlanKey)) continue;
      if (out.needsOtherForm(isTagged, vlanKey)) otherStored = out.share(other, otherStored);
      else stored = out.share(frame, stored);
    }
  }
}

/** A switch with VLANs, which learns for each of them apart. Spanning tree can govern it. */
export class VlanBridge extends Switch {
  constructor(runtime: Runtime, attachments: readonly Attachment[], settings: VlanSettings) {
    super(runtime, attachments, settings);
  }

  /** @allocates at start-up */
  protected override makePort(attachment: Attachment, index: number, settings: SwitchSettings): SwitchPort {
    return new VlanPort(attachment, this, index, settings as VlanSettings);
  }
}
