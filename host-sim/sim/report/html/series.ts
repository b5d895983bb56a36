import type { Flow } from '../../network/traffic/flow.js';
import type { World } from '../../network/world.js';
import type { SeriesData, Totals } from './data.js';

const MOST_SAMPLES = 1000;
/** With more traffic items than this, only their sum is kept. */
const MOST_ITEMS = 12;

/** What the traffic has delivered, over a run of any length: whenever the samples fill up, their step grows tenfold. */
export class Series {
  private step = 1000;
  private samples: Totals[][] = [];
  private readonly groups: [name: string, flows: readonly Flow[]][];

  constructor({ traffic: { flows } }: World) {
    const items = flows.length > 1 && flows.length <= MOST_ITEMS ? flows : [];
    this.groups = items.map((item) => {
      const senders = item.length > 1 ? `${item.length} senders` : item[0].node.spec.name;
      return [`traffic.${item[0].item.index}: ${item[0].item.kind} from ${senders}`, item];
    });
    this.groups.unshift(['all traffic', flows.flat()]);
  }

  /** Call it before anything is delivered at `now`. */
  advance(now: number): void {
    if (this.samples.length * this.step > now) return;
    const sample = this.sample();
    while (this.samples.length * this.step <= now) {
      if (this.samples.push(sample) <= MOST_SAMPLES) continue;
      this.samples = this.samples.filter((_, index) => index % 10 === 0);
      this.step *= 10;
    }
  }

  finish(duration: number): SeriesData {
    this.advance(duration);
    const samples = [...this.samples.slice(0, Math.ceil(duration / this.step)), this.sample()];
    return { step: this.step, names: this.groups.map(([name]) => name), samples };
  }

  private sample(): Totals[] {
    return this.groups.map(([, flows]) => {
      const totals: Totals = [0, 0, 0];
      for (const { deliveredBytes, delays } of flows) {
        totals[0] += deliveredBytes;
        totals[1] += delays.count;
        totals[2] += delays.count && Math.round(delays.mean() * delays.count);
      }
      return totals;
    });
  }
}
