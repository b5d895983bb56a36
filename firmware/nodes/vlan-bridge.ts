import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { Slot } from '../tables/frame-pool.js';
import { Eth, EthHalf } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { BridgePort } from './bridge.js';
import { VlanKey, type SwitchPort } from './switch-port.js';
import { Switch, type SwitchSettings } from './switch.js';

export interface VlanSettings extends SwitchSettings {
  readonly tagType: number;
  /** For each port: the VLAN of its untagged frames, or 0 for none; and those that it carries with a tag. */
  readonly vlans: readonly { readonly untagged: number; readonly tagged: readonly number[] }[];
}

const enum Tag {
  Id = 14,
  /** Where the frame goes on behind it. */
  End = 16,
}

/** An access or trunk port of 802.1Q. A frame keeps its form until it leaves by a port that wants the other one. */
export class VlanPort extends BridgePort {
  /** As `frame.halves` shows it. */
  private readonly tagType: number;
  private readonly untaggedKey: number;
  private readonly tagged: Uint16Array;
  /** The other form of the frame that is being relayed. All ports share it. */
  private readonly converted: Frame;

  constructor(attachment: Attachment, node: Switch, index: number, settings: VlanSettings) {
    super(attachment, node, index);
    this.tagType = (settings.tagType >> 8) | ((settings.tagType & 0xff) << 8);
    this.untaggedKey = settings.vlans[index].untagged << VlanKey.Shift;
    this.tagged = new Uint16Array(settings.vlans[index].tagged);
    this.converted = index ? (node.ports[0] as VlanPort).converted : new Frame(attachment.context.capacity);
  }

  override fits(frame: Frame): boolean {
    return frame.size <= this.maxSize + (frame.halves[EthHalf.Type] === this.tagType ? Eth.TagSize : 0);
  }

  protected override classify(frame: Frame): void {
    const key = frame.halves[EthHalf.Type] === this.tagType ? this.keyOfTag(frame) : this.untaggedKey;
    if (key) this.accept(frame, key);
    else this.reject(Drop.Vlan);
  }

  /** 0 if the port does not take it. */
  private keyOfTag(frame: Frame): number {
    const id = frame.view.getUint16(Tag.Id) & Eth.VlanMask;
    return this.tagged.indexOf(id) < 0 ? this.keyOfUntaggedVlan(frame, id) : id << VlanKey.Shift;
  }

  /** A tag may name the port's own VLAN, or only a priority. */
  private keyOfUntaggedVlan(frame: Frame, id: number): number {
    const key = this.untaggedKey;
    // Behind this tag a second one would come to the front on a native VLAN, and carry the frame into another.
    if (!key || (id && id << VlanKey.Shift !== key) || frame.halves[Tag.End >> 1] === this.tagType) return 0;
    frame.view.setUint16(Tag.Id, frame.view.getUint16(Tag.Id) | (key >> VlanKey.Shift));
    if (this.hasFcs) this.platform.writeFcs(frame);
    return key;
  }

  override carries(vlanKey: number): boolean {
    return (
      super.carries(vlanKey) && (vlanKey === this.untaggedKey || this.tagged.indexOf(vlanKey >> VlanKey.Shift) >= 0)
    );
  }

  override emit(frame: Frame, vlanKey: number): void {
    if ((frame.halves[EthHalf.Type] === this.tagType) === (vlanKey === this.untaggedKey)) {
      this.transmit(this.convert(frame, vlanKey));
    } else if (!this.clear || !this.port.send(frame)) this.enqueue(frame);
  }

  /** The frame without its tag if it has one, or else with one. It still needs padding and an FCS. */
  private convert(frame: Frame, vlanKey: number): Frame {
    const copy = this.converted;
    const from = frame.words;
    const to = copy.words;
    to[0] = from[0];
    to[1] = from[1];
    to[2] = from[2];
    if (frame.halves[EthHalf.Type] === this.tagType) {
      copy.size = frame.size - Eth.TagSize;
      this.platform.copy(copy, Eth.Type, frame, Tag.End, copy.size - Tag.End);
    } else {
      copy.size = frame.size + Eth.TagSize;
      to[3] = this.tagType | (vlanKey << 8) | ((vlanKey >> 8) & 0xff0000);
      this.platform.copy(copy, Tag.End, frame, Eth.Type, frame.size - Tag.End);
    }
    return copy;
  }

  protected override flood(frame: Frame, vlanKey: number): void {
    const isTagged = frame.halves[EthHalf.Type] === this.tagType;
    const other = this.convert(frame, vlanKey);
    if (other.size < Eth.MinSize) this.pad(other);
    if (this.hasFcs || this.mustSeal) this.platform.writeFcs(other);
    let stored: number = Slot.None;
    let otherStored: number = Slot.None;
    for (let i = 0; i < this.ports.length; i++) {
      const out = this.ports[i] as VlanPort;
      if (out === this || !out.carries(vlanKey)) continue;
      if (isTagged === (vlanKey === out.untaggedKey)) otherStored = out.share(other, otherStored);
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
