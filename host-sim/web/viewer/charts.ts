import { max, min, pairs, range } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import { ChartFrame } from '../../sim/report/html/chart.js';
import { markup, pointList, type Markup, type Point } from '../../util/markup.js';
import { byId, show } from './dom.js';
import { exactRate, exactTime } from './format.js';
import type { Run } from './model.js';
import type { Player } from './player.js';

const STRIDES = [1, 2, 5, 10, 20, 50, 100, 200];
const MOST_INTERVALS = 200;
/** An interval that holds fewer shows single frames as spikes, and not a rate. */
const DELIVERIES_PER_INTERVAL = 16;
const FEWEST_INTERVALS = 5;

const frame = new ChartFrame(680, 260);

interface Interval {
  start: number;
  end: number;
  /** Null if it has none. */
  value: number | null;
}

export const chartsShell = markup`<section><div class="row"><h2>Over the whole run</h2>
  <select id="series" aria-label="Which traffic"></select><span id="interval" class="soft"></span></div>
  <div id="charts"></div></section>`;

export function mountCharts(run: Run, player: Player): void {
  const { series, duration } = run.data;
  const choice = byId<HTMLSelectElement>('series');
  const x = scaleLinear([0, duration || 1], frame.xRange);
  const moveCursor = (): void => {
    for (const cursor of byId('charts').querySelectorAll('.cursor')) {
      cursor.setAttribute('transform', `translate(${x(player.time)})`);
    }
  };
  const draw = (): void => {
    const samples = series.samples.map((sample, index) => ({
      time: Math.min(duration, index * series.step),
      totals: sample[choice.selectedIndex],
    }));
    const last = samples.length - 1;
    const wanted = Math.min(
      MOST_INTERVALS,
      Math.max(FEWEST_INTERVALS, samples[last].totals[1] / DELIVERIES_PER_INTERVAL),
    );
    const stride = STRIDES.find((candidate) => last / candidate <= wanted) ?? last;
    // A short last interval joins the one before it.
    const bounds = [...range(0, Math.max(last - stride / 2, Math.min(last, 1)), stride), last].map(
      (index) => samples[index],
    );
    const intervals = (valueOf: (gain: number[], length: number) => number | null): Interval[] =>
      pairs(bounds, (a, b) => {
        const gain = b.totals.map((total, index) => total - a.totals[index]);
        return { start: a.time, end: b.time, value: valueOf(gain, b.time - a.time) };
      });
    const throughput = intervals(([bytes], length) => (8e9 * bytes) / length);
    const delay = intervals(([, count, sum]) => (count > 0 ? sum / count : null));
    byId('interval').textContent = `in intervals of ${exactTime(stride * series.step)}`;
    show(
      byId('charts'),
      markup`${chart(run, x, 'Throughput delivered', throughput, exactRate)}
        ${chart(run, x, 'Mean delay (for a ping, there and back)', delay, exactTime)}`,
    );
    moveCursor();
  };
  show(choice, markup`${series.names.map((name) => markup`<option>${name}</option>`)}`);
  choice.hidden = series.names.length < 2;
  choice.onchange = draw;
  player.onChange(moveCursor);
  draw();
}

function chart(
  { data: { from, to, duration } }: Run,
  x: ReturnType<typeof scaleLinear<number>>,
  title: string,
  intervals: readonly Interval[],
  format: (value: number, like: number) => string,
): Markup {
  const highest = max(intervals, ({ value }) => value) || 1000;
  const y = scaleLinear([0, highest], frame.yRange).nice(4);
  const [bottom, top] = frame.yRange;
  const lines: Point[][] = [[]];
  for (const { start, end, value } of intervals) {
    if (value === null) lines.push([]);
    else lines[lines.length - 1].push([x(start), y(value)], [x(end), y(value)]);
  }
  const width = Math.max(2, x(to) - x(from));
  const part =
    (from > 0 || to < duration) &&
    markup`<rect class="part" x="${x(from)}" y="${top}" width="${width}" height="${bottom - top}"/>
      <text class="tick" x="${min([x(from) + 5, frame.xRange[1] - 110])}" y="${bottom - 8}">frames shown</text>`;
  const marks = lines
    .filter((line) => line.length > 0)
    .map((line) => markup`<polyline class="series" points="${pointList(line)}"/>`);
  return frame.draw(
    { title: 'time', ticks: x.ticks(5).map((tick) => ({ at: x(tick), label: exactTime(tick, duration) })) },
    { title, ticks: y.ticks(4).map((tick) => ({ at: y(tick), label: format(tick, highest) })) },
    [part, marks, markup`<path class="cursor" d="M0 ${top}V${bottom}"/>`],
  );
}
