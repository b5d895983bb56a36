import { deviation, mean } from 'd3-array';
import type { Estimate } from './types.js';

const CONFIDENCE = 0.95;

/** The chance that Student's t lies within ±√freedom·tan(angle): a finite series for whole degrees of freedom. */
function chanceWithin(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = freedom % 2, term = isOdd ? cosine : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** How many standard errors a 95 % confidence interval reaches to each side. */
export function studentT(freedom: number): number {
  let angle = 0;
  for (let step = Math.PI / 4; step > 1e-12; step /= 2) {
    if (chanceWithin(angle + step, freedom) < CONFIDENCE) angle += step;
  }
  return Math.sqrt(freedom) * Math.tan(angle);
}

export function estimate(samples: readonly number[]): Estimate {
  const count = samples.length;
  const spread = deviation(samples);
  const margin = spread === undefined ? null : (studentT(count - 1) * spread) / Math.sqrt(count);
  return { count, mean: mean(samples) ?? null, margin };
}
