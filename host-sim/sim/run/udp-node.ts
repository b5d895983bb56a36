import type { Socket } from 'node:dgram';
import type { Port, PortClient } from '../../../firmware/core/contracts.js';
import { DROP_NAMES, Drop } from '../../../firmware/core/drops.js';
import { TraceEvent } from '../../../firmware/core/observer.js';
import type { Runtime } from '../../../firmware/core/runtime.js';
import { Crc } from '../../../firmware/wire/crc32.js';
import { Eth, EthField } from '../../../firmware/wire/ethernet.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { bulk } from '../../models/engine/bulk.js';
import { CableEnd } from '../../models/media/cable.js';
import type { NodeSpec } from '../../scenario/model.js';
import { formatEndpoint } from '../../util/endpoint.js';
import { hardwareMac } from '../network/hardware-mac.js';
import type { OutsideNode } from '../network/outside.js';
import type { World } from '../network/world.js';
import type { UdpReport } from '../report/types.js';
import type { Address } from './udp-socket.js';

/** Frames that may wait for the simulated link. */
const QUEUE = 256;

/** The network card of a real program: one frame for each datagram, with padding and FCS on the simulated side only. */
export class UdpNode implements PortClient, OutsideNode {
  private port: Port | null = null;
  /** The counters of CSMA/CD; null on a full-duplex cable. */
  private access: Runtime | null = null;
  private up = true;
  private received = 0;
  private readonly drops = new Array<number>(Drop.Count).fill(0);
  private readonly waiting: Uint8Array[] = [];
  private readonly frame: Frame;
  /** Without a stated peer, frames go to whoever sent the last one. */
  private readonly learnsPeer: boolean;
  private readonly listen: string;

  constructor(
    private readonly world: World,
    readonly spec: NodeSpec<'udp'>,
    readonly socket: Socket,
    private peer: Address | null,
  ) {
    this.frame = new Frame(world.capacity);
    this.learnsPeer = peer === null;
    this.listen = formatEndpoint(socket.address());
  }

  plugIn(): void {
    const { world, spec } = this;
    const [end] = spec.ports;
    if (!end.link) return;
    const below = world.mediumOf(end.link).connect(end);
    const { port, runtime } = hardwareMac({ world, spec, boots: 1, onPowerOff: () => undefined }, end, below);
    this.port = port;
    this.access = runtime;
    port.attach(this);
  }

  fromProgram(datagram: Uint8Array, sender: Address): void {
    if (datagram.length < EthField.Payload) return this.drop(Drop.Malformed);
    if (this.learnsPeer) this.peer = sender;
    if (datagram.length + Eth.FcsSize > this.world.capacity) return this.drop(Drop.Oversize);
    if (!this.up) return this.drop(Drop.LinkDown);
    if (this.waiting.length === QUEUE) return this.drop(Drop.QueueFull);
    if (this.waiting.push(datagram) === 1) this.ready();
  }

  ready(): void {
    while (this.waiting.length > 0 && this.port?.send(this.framed(this.waiting[0]))) this.waiting.shift();
  }

  receive(frame: Frame): void {
    if (frame.size < Eth.MinSize) return this.drop(Drop.Fragment);
    if (bulk.crc32(frame, 0, frame.size) !== Crc.Residue) return this.drop(Drop.BadFcs);
    const { world, peer } = this;
    this.received++;
    world.watcher?.received(world.engine.now, this.spec.ports[0], frame);
    if (!peer) return this.drop(Drop.NoListener);
    this.socket.send(frame.bytes.slice(0, frame.size - Eth.FcsSize), peer.port, peer.address, (error) => {
      if (!error) return;
      this.drop(Drop.SendFailed);
      world.warnings.add(`${this.spec.name} could not send to its peer: ${(error as NodeJS.ErrnoException).code}`);
    });
  }

  linkChanged(up: boolean): void {
    this.up = up;
    while (!up && this.waiting.pop()) this.drop(Drop.LinkDown);
    this.ready();
  }

  report(): UdpReport {
    const { access, port, peer } = this;
    const drops = DROP_NAMES.split(' ').map((name, i): [string, number] => [
      name,
      this.drops[i] + (access?.drops[i] ?? 0),
    ]);
    return {
      listen: this.listen,
      peer: peer && formatEndpoint(peer),
      sent: port instanceof CableEnd ? port.sent : (access?.sent ?? 0),
      received: this.received,
      collisions: access?.collisions ?? 0,
      drops: Object.fromEntries(drops),
    };
  }

  private framed(datagram: Uint8Array): Frame {
    const { frame } = this;
    const end = Math.max(datagram.length, Eth.MinSize - Eth.FcsSize);
    frame.bytes.fill(0, datagram.length, end).set(datagram);
    frame.view.setInt32(end, bulk.crc32(frame, 0, end), true);
    frame.size = end + Eth.FcsSize;
    return frame;
  }

  private drop(reason: Drop): void {
    const { world } = this;
    this.drops[reason]++;
    world.watcher?.traced(world.engine.now, this.spec, 1, TraceEvent.Drop, reason, 0);
  }
}
