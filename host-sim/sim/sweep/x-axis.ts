import { extent, greatest, range } from 'd3-array';
import { scaleLinear, scaleLog, scalePoint } from 'd3-scale';
import { InputError } from '../../util/errors.js';
import { formatRate, formatTime, parseLength, parseRate, parseSpan } from '../../util/units.js';
import type { Axis } from '../report/html/chart.js';
import { labelOf, rounded } from './labels.js';
import type { SweepPoint } from './types.js';

/** Values that span this factor or more go on a logarithmic axis. */
const LOGARITHMIC_SPAN = 100;
const MOST_NAMED_TICKS = 12;

interface Quantity {
  read(value: string | number): number;
  format(amount: number): string;
}

const spanIn = (inBits: boolean) => (value: string | number) => {
  const span = parseSpan(value);
  return span.inBits === inBits || span.amount === 0 ? span.amount : NaN;
};

const QUANTITIES: readonly Quantity[] = [
  { read: Number, format: rounded },
  { read: spanIn(false), format: formatTime },
  { read: spanIn(true), format: (bits) => `${rounded(bits)} bit` },
  { read: parseLength, format: (metres) => `${rounded(metres)} m` },
  { read: parseRate, format: formatRate },
];

function quantityOf(values: readonly unknown[]): Quantity | undefined {
  return QUANTITIES.find(({ read }) => {
    try {
      return values.every(
        (value) => (typeof value === 'number' || typeof value === 'string') && Number.isFinite(read(value)),
      );
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  });
}

export interface XAxis extends Axis {
  /** The varied path that is on the x-axis; absent if none is varied. */
  readonly path: string | undefined;
  /** Whether there is anything between two values, so that a line may join them. */
  readonly isContinuous: boolean;
  place(point: Pick<SweepPoint, 'values'>): number;
}

/** Picks the path for the x-axis: a numeric one if there is any, and of those the one with the most values. */
export function xAxisFor(points: readonly SweepPoint[], [left, right]: readonly [number, number]): XAxis {
  const candidates = Object.keys(points[0].values).map((path) => {
    const values = [...new Map(points.map((point) => [labelOf(point.values[path]), point.values[path]])).values()];
    return { path, values, quantity: values.length > 1 ? quantityOf(values) : undefined };
  });
  const best = greatest(candidates, ({ values, quantity }) => values.length + (quantity ? points.length : 0));
  if (!best) return { path: undefined, title: '', ticks: [], isContinuous: false, place: () => (left + right) / 2 };
  const { path, values, quantity } = best;
  if (!quantity) {
    const labels = values.map(labelOf);
    const scale = scalePoint(labels, [left, right]).padding(0.5);
    const at = (label: string): number => scale(label) ?? left;
    const named = range(0, labels.length, Math.ceil(labels.length / MOST_NAMED_TICKS)).map((index) => labels[index]);
    const ticks = named.map((label) => ({ at: at(label), label }));
    return { path, title: path, ticks, isContinuous: false, place: (point) => at(labelOf(point.values[path])) };
  }
  const amountOf = (point: Pick<SweepPoint, 'values'>): number => quantity.read(point.values[path] as string | number);
  const [least, most] = extent(points, amountOf) as [number, number];
  const isLogarithmic = least > 0 && most / least >= LOGARITHMIC_SPAN;
  const scale = isLogarithmic
    ? scaleLog([least, most], [left + 12, right])
    : scaleLinear([least < most / 4 ? Math.min(0, least) : least, most], [left + 12, right]);
  const isRound = (tick: number): boolean => (most / least > 1e4 ? /^1e/ : /^[125]e/).test(tick.toExponential(0));
  const ticks = (isLogarithmic ? scale.ticks().filter(isRound) : scale.ticks(8))
    .filter((tick) => Number.isInteger(tick) || !values.every(Number.isInteger))
    .map((tick) => ({ at: scale(tick), label: quantity.format(tick) }));
  const title = isLogarithmic ? `${path} (logarithmic)` : path;
  return { path, title, ticks, isContinuous: true, place: (point) => scale(amountOf(point)) };
}
