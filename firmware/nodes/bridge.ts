import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import type { Runtime } from '../core/runtime.js';
import { PortState, type TreeLink, type TreeListener } from '../protocols/tree-port.js';
import { VlanKey } from '../tables/cam-table.js';
import { isToBridges } from '../wire/bpdu.js';
import { Eth } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { SwitchPort } from './switch-port.js';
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
    this.countReceived(frame);
    if (isToBridges(frame) && this.listener) return this.listener.receiveBpdu(frame, this.index);
    if (this.state < PortState.Learning) return this.reject(Drop.Blocked);
    this.classify(frame);
  }

  protected classify(frame: Frame): void {
    this.accept(frame, VlanKey.Default);
  }

  override relay(frame: Frame, vlanKey: number, now: number): void {
    const index = this.portFor(frame, vlanKey, now);
    const out = this.ports[index < 0 ? this.index : index] as BridgePort;
    if (this.state !== PortState.Forwarding || out.state !== PortState.Forwarding) return this.reject(Drop.Blocked);
    if (out === this) return this.floodOrFilter(frame, vlanKey, index);
    this.countForwarded(out);
    out.emit(frame, vlanKey);
  }

  emit(frame: Frame, _vlanKey: number): void {
    this.sendOrEnqueue(frame);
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
    this.runtime.trace(TraceEvent.PortState, this.number, state, 0);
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
