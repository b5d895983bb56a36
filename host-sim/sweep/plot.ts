import { basename } from 'node:path';
import { groups, max, sort } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import { ChartFrame, colourOf } from '../report/html/chart.js';
import { markup, markupTable, pointList, type Markup, type Point } from '../report/html/markup.js';
import { page } from '../report/html/page.js';
import { describeEstimate, describeValues, rounded } from './labels.js';
import type { SweepPlan } from './plan.js';
import { summaryCells } from './text.js';
import type { SweepPoint } from './types.js';
import { xAxisFor, type XAxis } from './x-axis.js';

const STYLE = `
body { max-width: 1100px; margin: auto; }
section { margin-top: 12px; }
.mean, .theory { fill: none; stroke: currentColor; stroke-width: 2; }
.theory { stroke-dasharray: 7 5; }
.interval { stroke: currentColor; stroke-width: 1.5; }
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

const frame = new ChartFrame(1000, 520);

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
    ${summary.length > 0 && plan.metrics.map((metric) => plot(summary, metric))}
    ${summary.length > 0 && markup`<section class="scroll">${markupTable(...summaryCells(summary))}</section>`}`;
  return page({ title, style: STYLE, body });
}

function plot(summary: readonly SweepPoint[], metric: string): Markup {
  const x = xAxisFor(summary, frame.xRange);
  const highest = max(summary, ({ metrics: { [metric]: found } }) =>
    Math.max((found.mean ?? 0) + (found.margin ?? 0), found.theory?.value ?? 0),
  );
  const y = scaleLinear([0, highest || 1], frame.yRange)
    .nice()
    .clamp(true);
  const others = ({ values }: SweepPoint): string =>
    describeValues(Object.fromEntries(Object.entries(values).filter(([path]) => path !== x.path)));
  const series = groups(summary, others).map(([name, points], index) =>
    drawSeries(index, name, sort(points, x.place), metric, x, y),
  );
  const ticks = y.ticks(8).map((tick) => ({ at: y(tick), label: rounded(tick) }));
  const marks = series.map(({ marks }) => marks);
  return markup`<section>${frame.draw(x, { title: metric, ticks }, marks)}
    <ul class="legend">${series.map(({ legend }) => legend)}</ul></section>`;
}

function drawSeries(
  index: number,
  name: string,
  points: readonly SweepPoint[],
  metric: string,
  x: XAxis,
  y: (value: number) => number,
): { marks: Markup; legend: Markup } {
  const measured = points.flatMap((point) => {
    const found = point.metrics[metric];
    if (found.mean === null) return [];
    const at: Point = [x.place(point), y(found.mean)];
    const ends = found.margin !== null && [y(found.mean - found.margin), y(found.mean + found.margin)];
    const bar = ends && markup`<path class="interval" d="M${at[0] - 5} ${ends[0]}h10h-5V${ends[1]}h-5h10"/>`;
    const tip = `${describeValues(point.values)}: ${describeEstimate(found)}`;
    return [{ at, mark: [bar, marker(index, at, tip)] }];
  });
  const line = x.isContinuous && markup`<polyline class="mean" points="${pointList(measured.map(({ at }) => at))}"/>`;
  const colour = colourOf(index);
  return {
    marks: markup`<g class="series" color="${colour}">${line}${measured.map(({ mark }) => mark)}</g>`,
    legend: markup`<li><svg width="20" height="20" color="${colour}">${marker(index, [10, 10])}</svg>${name || 'simulated'}</li>`,
  };
}
