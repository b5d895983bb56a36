import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import { Note } from '../core/observer.js';
import type { Runtime } from '../core/runtime.js';
import { PortState, type TreeLink, type TreeListener } from '../protocols/tree-port.js';
import { Eth, EthHalf, Mac } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { SwitchPort, VlanKey } from './switch-port.js';
import { Switch, type SwitchSettings } from './switch.js';

/** A switch's port with the states of 802.1D. Without spanning tree it always forwards. */
export class BridgePort extends SwitchPort implements TreeLink {
  state: PortState;
  readonly control: Frame;
  listener: TreeListener | null;
  private isControlWaiting: boolean;

  constructor(attachment: Attachment, node: Switch, index: number) {
    super(attachment, node, index);
    this.state = PortState.Forwarding;
    this.control = new Frame(Eth.MinSize);
    this.control.size = Eth.MinSize;
    this.listener = null;
    this.isControlWaiting = false;
  }

  override receive(frame: Frame): void {
    if (!this.isIntact(frame)) return;
    this.runtime.received++;
    if (this.observer) this.observer.received(this.number, frame);
    if (frame.words[0] === Mac.ReservedHead && this.tookBpdu(frame)) return;
    if (this.state < PortState.Learning) this.reject(Drop.Blocked);
    else this.classify(frame);
  }

  private tookBpdu(frame: Frame): boolean {
    if (!this.listener || frame.halves[EthHalf.DestinationTail]) return false;
    this.listener.receiveBpdu(frame, this.index);
    return true;
  }

  protected classify(frame: Frame): void {
    this.accept(frame, VlanKey.Default);
  }

  override relay(frame: Frame, vlanKey: number, now: number): void {
    const index = this.table.lookUp(frame.words[0], frame.halves[EthHalf.DestinationTail] | vlanKey, now);
    const out = this.ports[index < 0 ? this.index : index] as BridgePort;
    if (this.state !== PortState.Forwarding || out.state !== PortState.Forwarding) this.reject(Drop.Blocked);
    else if (out === this) this.relayOther(frame, vlanKey, index);
    else {
      this.runtime.forwarded++;
      if (this.observer) this.observer.note(Note.Forwarded, this.number, out.number, 0);
      out.emit(frame, vlanKey);
    }
  }

  emit(frame: Frame, _vlanKey: number): void {
    if (!this.clear || !this.port.send(frame)) this.enqueue(frame);
  }

  override carries(_vlanKey: number): boolean {
    return this.up && this.state === PortState.Forwarding;
  }

  setState(state: PortState): void {
    if (state < PortState.Learning) {
      this.table.forgetPort(this.index);
      this.discardQueue(Drop.Blocked);
    }
    this.state = state;
    this.runtime.note(Note.PortState, this.number, state, 0);
  }

  /** A full queue must not cost a BPDU, or a busy network would lose its tree. */
  sendControl(): void {
    if (this.hasFcs) this.platform.writeFcs(this.control);
    this.isControlWaiting = true;
    this.ready();
  }

  override ready(): void {
    if (this.isControlWaiting && (!this.up || this.port.send(this.control))) this.isControlWaiting = false;
    if (this.isControlWaiting) this.clear = false;
    else super.ready();
  }

  override linkChanged(up: boolean): void {
    super.linkChanged(up);
    if (this.listener) this.listener.portChanged(this.index);
  }
}

/** A switch that spanning tree can govern. */
export class Bridge extends Switch {
  constructor(runtime: Runtime, attachments: readonly Attachment[], settings: SwitchSettings) {
    super(runtime, attachments, settings);
  }

  /** @allocates at start-up */
  protected override makePort(attachment: Attachment, index: number): SwitchPort {
    return new BridgePort(attachment, this, index);
  }
}
