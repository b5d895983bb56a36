import { basename } from 'node:path';
import { groups, max, pairs, range, sort } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import { markup, markupTable, pointList, type Markup, type Point } from '../../util/markup.js';
import { ChartFrame, colourOf } from '../report/html/chart.js';
import { page } from '../report/html/page.js';
import { describeEstimate, describeValues, labelOf, rounded } from './labels.js';
import type { SweepPlan } from './plan.js';
import { summaryCells } from './text.js';
import { theoryFor } from './theory.js';
import type { SweepPoint } from './types.js';
import { xAxisFor, type XAxis } from './x-axis.js';

const STYLE = `
body { max-width: 1100px; margin: auto; }
section { margin-top: 12px; }
.mean, .theory { fill: none; stroke: currentColor; stroke-width: 2; }
.theory { stroke-dasharray: 7 5; }
.interval { fill: none; stroke: currentColor; stroke-width: 1.5; }
.legend li:first-child { min-width: 42%; }
.marker { fill: currentColor; stroke: white; }
.marker.open { fill: white; stroke: currentColor; stroke-width: 2; }
`;

/** Circle, square, triangle, diamond and a triangle on its tip, each around the origin. */
const SHAPES = [
  'm-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0',
  'm-5.5-5.5h11v11h-11z',
  'm0-8l7 13h-14z',
  'm0-8l7 8l-7 8l-7-8z',
  'm0 8l7-13h-14z',
];

const CURVE_STEPS = 12;

const frame = new ChartFrame(1000, 470);

function marker(series: number, [x, y]: Point, tip = ''): Markup {
  const open = Math.floor(series / SHAPES.length) % 2 === 1 && ' open';
  const shape = `M${x.toFixed(1)} ${y.toFixed(1)}${SHAPES[series % SHAPES.length]}`;
  return markup`<path class="marker${open}" d="${shape}"><title>${tip}</title></path>`;
}

/** One plot for each metric, drawn here so that the page needs no script. */
export function sweepPage(plan: SweepPlan, summary: readonly SweepPoint[]): string {
  const title = `Sweep of ${basename(plan.file)}`;
  const intro = summary.some(({ runs }) => runs > 1)
    ? 'Marks are means over the seeds, and bars their 95 % confidence intervals.'
    : 'With two or more seeds for each value, bars show confidence intervals.';
  const body = markup`<h1>${title}</h1><p class="soft">${plan.jobs.length} runs. ${intro}</p>
    ${summary.length > 0 && plan.metrics.map((metric) => plot(plan, summary, metric))}
    ${summary.length > 0 && markup`<section class="scroll">${markupTable(...summaryCells(summary))}</section>`}`;
  return page({ title, style: STYLE, body });
}

/** The points that differ only in their value on the x-axis. */
interface Series {
  readonly name: string;
  readonly points: readonly SweepPoint[];
  /** One curve for each range in which a formula holds. A point is x in pixels, and the metric's value. */
  readonly theories: readonly { name: string; curve: Point[] }[];
}

function plot(plan: SweepPlan, summary: readonly SweepPoint[], metric: string): Markup {
  const x = xAxisFor(summary, frame.xRange);
  const others = plan.paths.filter((path) => path !== x.path);
  const nameOf = ({ values }: SweepPoint): string =>
    others.map((path) => labelOf(values[path]).replace(/^\{(.*)\}$/, '$1')).join(' · ');
  const series = groups(summary, nameOf).map(([name, unsorted]): Series => {
    const points = sort(unsorted, x.place);
    return { name, points, theories: theoriesOf(plan, points, metric, x) };
  });
  const heights = [
    ...summary.map(({ metrics }) => (metrics[metric].mean ?? 0) + (metrics[metric].margin ?? 0)),
    ...series.flatMap(({ theories }) => theories.flatMap(({ curve }) => curve.map(([, value]) => value))),
  ];
  const y = scaleLinear([0, max(heights) || 1], frame.yRange)
    .nice()
    .clamp(true);
  const ticks = y.ticks(8).map((tick) => ({ at: y(tick), label: rounded(tick) }));
  const marks = series.map((one, index) => drawSeries(one, index, metric, x, y));
  return markup`<section>${frame.draw(x, { title: metric, ticks }, marks)}
    <p><b>${others.join(' · ')}</b></p>${series.map(legendOf)}</section>`;
}

function theoriesOf(plan: SweepPlan, points: readonly SweepPoint[], metric: string, x: XAxis): Series['theories'] {
  return groups(points, ({ metrics }) => metrics[metric].theory?.name).flatMap(([name, alike]) => {
    if (name === undefined) return [];
    const { path = '' } = x;
    const atLoad = /\.load$/i.test(path) && x.isContinuous && theoryFor(plan.load(alike[0]), metric)?.atLoad;
    if (!atLoad) {
      return { name, curve: alike.map((point): Point => [x.place(point), point.metrics[metric].theory?.value ?? 0]) };
    }
    const loads = pairs(alike.map(({ values }) => Number(values[path]))).flatMap(([low, high]) =>
      range(CURVE_STEPS + 1).map((step) => low + ((high - low) * step) / CURVE_STEPS),
    );
    return { name, curve: loads.map((load): Point => [x.place({ values: { [path]: load } }), atLoad(load)]) };
  });
}

function drawSeries(
  { points, theories }: Series,
  index: number,
  metric: string,
  x: XAxis,
  y: (value: number) => number,
): Markup {
  const measured = points.flatMap((point) => {
    const found = point.metrics[metric];
    if (found.mean === null) return [];
    const at: Point = [x.place(point), y(found.mean)];
    const ends = found.margin !== null && [y(found.mean - found.margin), y(found.mean + found.margin)];
    const bar = ends && markup`<path class="interval" d="M${at[0] - 7} ${ends[0]}h14h-7V${ends[1]}h-7h14"/>`;
    const tip = `${describeValues(point.values)}: ${describeEstimate(found)}`;
    return [{ at, mark: [marker(index, at, tip), bar] }];
  });
  const curves = theories.map(({ curve }) => {
    const line = curve.map(([across, value]): Point => [across, y(value)]);
    const dashes = line.map(([across, down]) => `M${across - 24} ${down}h48`);
    return markup`<path class="theory" d="${x.isContinuous && line.length > 1 ? `M${pointList(line)}` : dashes}"/>`;
  });
  // With a theory curve the marks are not joined, since a second line would hide how close they are to it.
  const joins = x.isContinuous && theories.length === 0;
  const line = joins && markup`<polyline class="mean" points="${pointList(measured.map(({ at }) => at))}"/>`;
  return markup`<g class="series" color="${colourOf(index)}">${curves}${line}${measured.map(({ mark }) => mark)}</g>`;
}

function legendOf({ name, theories }: Series, index: number): Markup {
  const entry = (sample: Markup, text: string): Markup =>
    markup`<li><svg width="32" height="20" color="${colourOf(index)}">${sample}</svg>${text}</li>`;
  const dashes = markup`<path class="theory" d="M0 10h32"/>`;
  return markup`<ul class="legend">${entry(marker(index, [16, 10]), name || 'simulated')}
    ${theories.map((theory) => entry(dashes, `theory: ${theory.name}`))}</ul>`;
}
