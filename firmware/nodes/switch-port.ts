import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import { Note } from '../core/observer.js';
import type { CamTable } from '../tables/cam-table.js';
import { Slot } from '../tables/frame-pool.js';
import { Eth, EthHalf, Mac } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import type { DelayLine } from './delay-line.js';
import { NodePort } from './node-port.js';
import type { Switch } from './switch.js';

/** A VLAN as the CAM table's keys hold it: in the upper half. */
export const enum VlanKey {
  Shift = 16,
  Default = 1 << Shift,
}

/** A port of a learning switch. Each frame is checked whole, then forwarded, flooded or filtered. */
export class SwitchPort extends NodePort {
  readonly table: CamTable;
  /** Its place in `ports`. */
  readonly index: number;
  protected readonly ports: readonly SwitchPort[];
  /** Frames come without an FCS here, and another port needs one. */
  protected readonly mustSeal: boolean;
  delayLine: DelayLine | null;

  constructor(attachment: Attachment, node: Switch, index: number) {
    super(attachment, node.pool, node.queueLimit);
    this.table = node.table;
    this.index = index;
    this.ports = node.ports;
    this.mustSeal = node.needsFcs && !this.hasFcs;
    this.delayLine = null;
  }

  receive(frame: Frame): void {
    if (!this.isIntact(frame)) return;
    this.runtime.received++;
    if (this.observer) this.observer.received(this.number, frame);
    this.accept(frame, VlanKey.Default);
  }

  protected accept(frame: Frame, vlanKey: number): void {
    const halves = frame.halves;
    const head = halves[EthHalf.Source] | (halves[EthHalf.SourceMiddle] << 16);
    const now = this.platform.now();
    if (head & Eth.GroupBit) {
      this.reject(Drop.BadSource);
      return;
    }
    this.table.learn(head, halves[EthHalf.SourceTail] | vlanKey, this.index, now);
    if (this.mustSeal) this.platform.writeFcs(frame);
    if (this.delayLine) this.delayLine.hold(frame, this, vlanKey, now);
    else this.relay(frame, vlanKey, now);
  }

  relay(frame: Frame, vlanKey: number, now: number): void {
    // A group address is never learned, so it needs no test of its own here.
    const index = this.table.lookUp(frame.words[0], frame.halves[EthHalf.DestinationTail] | vlanKey, now);
    if (index < 0 || index === this.index) return this.relayOther(frame, vlanKey, index);
    const out = this.ports[index];
    this.runtime.forwarded++;
    if (this.observer) this.observer.note(Note.Forwarded, this.number, out.number, 0);
    if (!out.clear || !out.port.send(frame)) out.enqueue(frame);
  }

  /** Deals with a frame that has no other port of its own to go to. */
  protected relayOther(frame: Frame, vlanKey: number, index: number): void {
    const head = frame.words[0];
    const tail = frame.halves[EthHalf.DestinationTail];
    if (index >= 0) {
      this.runtime.filtered++;
      this.runtime.note(Note.Filtered, this.number, 0, 0);
    } else if (head === Mac.ReservedHead && !(tail & Mac.ReservedTailMask)) this.reject(Drop.Reserved);
    else if (head !== this.macHead || tail !== this.macTail) {
      this.runtime.flooded++;
      this.runtime.note(Note.Flooded, this.number, head & Eth.GroupBit, 0);
      this.flood(frame, vlanKey);
    }
  }

  /** Whether a flooded frame of this VLAN leaves by this port. */
  carries(_vlanKey: number): boolean {
    return this.up;
  }

  protected flood(frame: Frame, vlanKey: number): void {
    const ports = this.ports;
    let stored: number = Slot.None;
    for (let i = 0; i < ports.length; i++) {
      const out = ports[i];
      if (out !== this && out.carries(vlanKey)) stored = out.share(frame, stored);
    }
  }

  /** Sends or queues a frame that other ports get too, as `enqueueShared` does. */
  share(frame: Frame, stored: number): number {
    return this.clear && this.port.send(frame) ? stored : this.enqueueShared(frame, stored);
  }

  override linkChanged(up: boolean): void {
    if (!up) this.table.forgetPort(this.index);
    super.linkChanged(up);
  }
}
