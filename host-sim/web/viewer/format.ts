type Unit = readonly [factor: number, name: string];

const TIME_UNITS: readonly Unit[] = [
  [1e9, 's'],
  [1e6, 'ms'],
  [1e3, 'µs'],
  [1, 'ns'],
];
const RATE_UNITS: readonly Unit[] = [
  [1e9, 'Gb/s'],
  [1e6, 'Mb/s'],
  [1e3, 'kb/s'],
  [1, 'b/s'],
];

function inUnits(units: readonly Unit[], value: number, like: number): string {
  const [factor, name] = units.find(([step]) => like >= step) ?? units[units.length - 1];
  return value === 0 ? '0' : `${Number((value / factor).toFixed(9))} ${name}`;
}

/** To the nanosecond, in the unit that suits `like`. */
export function exactTime(time: number, like = time): string {
  return inUnits(TIME_UNITS, Math.round(time), like);
}

/** Reads `150.3 us` and the like; without a unit, seconds. */
export function readTime(text: string): number | undefined {
  const [, amount = '', unit = ''] = /^\s*([\d.]+)\s*([nuµμm]?)s?\s*$/i.exec(text) ?? [];
  const [factor = NaN] = TIME_UNITS.find(([, name]) => name === `${unit.toLowerCase().replace(/[uμ]/, 'µ')}s`) ?? [];
  return amount && Number(amount) >= 0 ? Math.round(Number(amount) * factor) : undefined;
}

/** The style that gives a list of times one width. */
export function timeColumn(times: readonly number[]): string {
  return `--time-width: ${Math.max(1, ...times.map((time) => exactTime(time).length)) + 0.5}ch`;
}

export function roughTime(time: number): string {
  return exactTime(Number(time.toPrecision(4)));
}

export function exactRate(rate: number, like = rate): string {
  return inUnits(RATE_UNITS, rate, like);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** `A, B and C`, or `A, B, C and 7 more`. */
export function listOf(names: readonly string[], most = 4): string {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}

/** For a picture, where a long name would cover its neighbours. */
export function shortened(name: string, most = 16): string {
  const letters = [...name];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : name;
}
