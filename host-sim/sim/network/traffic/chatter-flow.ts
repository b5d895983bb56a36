import { Distributions, seedFor } from '../../../models/engine/seeds.js';
import type { TrafficSpec } from '../../../scenario/model.js';
import { SECOND } from '../../../util/units.js';
import { chatterFrame } from './chatter-messages.js';
import { stationsBehind, type Station } from './chatter-stations.js';
import { LiteralFlow, type AwaitedFrames } from './literal-flow.js';
import type { Sender } from './sender.js';

/** `chatter`: the broadcasts and multicasts of an office LAN, as Poisson arrivals. */
export class ChatterFlow extends LiteralFlow {
  private readonly stations: readonly Station[];
  /** The mean time between frames; Infinity at a rate of 0. */
  private readonly interval: number;
  private readonly arrivals: Distributions;
  private readonly contents: Distributions;

  constructor(item: TrafficSpec, sender: Sender, awaited: AwaitedFrames) {
    super(item, sender, awaited);
    const { spec } = this.world;
    const { name } = this.node.spec;
    this.stations = stationsBehind(spec, item, this.node.spec);
    this.interval = (item.senders.length * SECOND) / (item.settings.chatter ?? 0);
    this.arrivals = new Distributions(seedFor(spec.seed, 'chatter', name, item.index));
    this.contents = new Distributions(seedFor(spec.seed, 'chatter contents', name, item.index));
  }

  protected first(at: number): number {
    return at + this.pause();
  }

  protected next(): number {
    return this.dueAt + this.pause();
  }

  protected offer(): void {
    this.sendBytes(chatterFrame(this.stations, this.contents));
  }

  private pause(): number {
    return Math.round(this.arrivals.exponential(this.interval));
  }
}
