import { extent, groups, range } from 'd3-array';
import type { Point } from '../../util/markup.js';

// Where the nodes that have one link stand, seen from the switch, hub, bus or radio that they hang on.

export const CABLE = 135;
/** What one node needs for itself and its name. */
export const ROOM = 76;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** One ring for a few, and a sunflower's spiral for many. */
export function inRings(count: number): Point[] {
  return range(count).map((index) => {
    const isRing = count <= 24;
    const angle = isRing ? Math.PI * (1 + (2 * index + (count > 2 ? 1 : 0)) / count) : index * GOLDEN_ANGLE;
    const radius = isRing ? Math.max(CABLE, (count * ROOM) / 6) : 0.55 * ROOM * Math.sqrt(index + 4);
    return [1.15 * radius * Math.cos(angle), 0.9 * radius * Math.sin(angle)];
  });
}

/** Above the bar for a few, and by turns above and below it for more. */
export function alongBar(count: number): Point[] {
  if (count <= 5) return range(count).map((index) => [(index - (count - 1) / 2) * CABLE, -ROOM]);
  const rows = count <= 32 ? 2 : 2 * Math.ceil(Math.sqrt(count / 8));
  const width = (Math.floor((count - 1) / rows) + (count % rows === 1 ? 0 : 0.5)) * ROOM * 1.2;
  return range(count).map((index) => {
    const side = index % 2;
    const depth = Math.floor((index % rows) / 2) + 1;
    return [(Math.floor(index / rows) + side / 2) * ROOM * 1.2 - width / 2, (2 * side - 1) * depth * ROOM];
  });
}

/** As the scenario places them, unless two share a spot. `scale` is pixels for each metre. */
export function asPositioned(
  positions: readonly (readonly number[])[],
): { offsets: Point[]; scale: number } | undefined {
  const points = positions.map(([x = 0, y = 0]): Point => [x, -y]);
  if (points.length < 2 || groups(points, String).length < points.length) return undefined;
  const [[left = 0, right = 0], [top = 0, bottom = 0]] = [0, 1].map((axis) => extent(points, (point) => point[axis]));
  const isLine = left === right || top === bottom;
  const size = isLine ? CABLE * (points.length - 1) : 1.4 * CABLE * Math.sqrt(points.length);
  const scale = size / Math.max(right - left, bottom - top);
  return {
    offsets: points.map(([x, y]) => [(x - (left + right) / 2) * scale, (y - (top + bottom) / 2) * scale]),
    scale,
  };
}
