import { mean, range, sum } from 'd3-array';
import type { Point } from '../../util/markup.js';

export type Edge = readonly [a: number, b: number, length: number];

const ROUNDS = 60;

/**
 * Places a graph so that the distance between any two vertices is near that of the shortest path between them, by
 * moving one pair at a time in ever smaller steps. It lies lengthwise, with vertex 0 on the left.
 */
export function placeByStress(count: number, edges: readonly Edge[], apart: (a: number, b: number) => number): Point[] {
  const paths = shortestPaths(count, edges);
  const terms = range(count).flatMap((a) =>
    range(a).map((b) => ({
      a,
      b,
      wanted: paths[a][b] < Infinity ? paths[a][b] : apart(a, b),
      isLoose: paths[a][b] === Infinity,
    })),
  );
  const xs = range(count).map((index) => 100 * Math.cos(index));
  const ys = range(count).map((index) => 100 * Math.sin(index));
  let seed = 1;
  for (let round = 0; round < ROUNDS; round++) {
    const reach = 4000 * 0.93 ** round;
    for (let left = terms.length; left > 0; left--) {
      // The order is shuffled, yet the same each time.
      const pick = (seed = (seed * 48271) % 2147483647) % left;
      [terms[pick], terms[left - 1]] = [terms[left - 1], terms[pick]];
      const { a, b, wanted, isLoose } = terms[left - 1];
      const [across, down] = [xs[a] - xs[b], ys[a] - ys[b]];
      const distance = Math.hypot(across, down) || 1;
      const pull = isLoose && distance > wanted ? 0.02 : 1;
      const share = (pull * Math.min(1, (reach / wanted) ** 2) * (distance - wanted)) / distance / 2;
      xs[a] -= share * across;
      ys[a] -= share * down;
      xs[b] += share * across;
      ys[b] += share * down;
    }
  }
  return lengthwise(xs, ys);
}

function shortestPaths(count: number, edges: readonly Edge[]): number[][] {
  const paths = range(count).map((a) => range(count).map((b) => (a === b ? 0 : Infinity)));
  for (const [a, b, length] of edges) if (a !== b) paths[a][b] = paths[b][a] = length;
  for (let via = 0; via < count; via++) {
    for (const row of paths) for (let b = 0; b < count; b++) row[b] = Math.min(row[b], row[via] + paths[via][b]);
  }
  return paths;
}

function lengthwise(xs: readonly number[], ys: readonly number[]): Point[] {
  const [middleX = 0, middleY = 0] = [mean(xs), mean(ys)];
  const centred = xs.map((x, index): Point => [x - middleX, ys[index] - middleY]);
  const angle =
    Math.atan2(
      sum(centred, ([x, y]) => 2 * x * y),
      sum(centred, ([x, y]) => x * x - y * y),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = centred.map(([x, y]): Point => [x * cos + y * sin, y * cos - x * sin]);
  const [firstX, firstY] = turned.at(0) ?? [0, 0];
  return turned.map(([x, y]) => [firstX > 0 ? -x : x, firstY > 0 ? -y : y]);
}
