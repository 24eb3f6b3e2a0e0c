// The shapes of resolved bodies, by the distance to their surfaces.
import { type Three, three } from './frames.js';
import { dot, sum } from './norms.js';

export type Point = readonly [number, number];

/** Round, and hollow if it has a thickness; or a polygon, turned about its centroid, which is then moved to `position`. */
export interface Figure {
  readonly position: Three;
  readonly radius?: number;
  readonly thickness?: number;
  readonly vertices?: readonly Point[];
  readonly angle?: number;
}

/** Of the parts along x and y. */
export const cross = (first: readonly number[], second: readonly number[]): number =>
  first[0] * second[1] - first[1] * second[0];
const less = (first: readonly number[], second: Point): Point => [first[0] - second[0], first[1] - second[1]];
const edgesOf = (vertices: readonly Point[]): Point[][] =>
  vertices.map((vertex, index) => [vertex, vertices[(index + 1) % vertices.length]]);

/** From the centroid, along the axes of the grid. None, if it is round. */
export function cornersOf({ vertices = [], angle = 0 }: Omit<Figure, 'position'>): Point[] {
  const edges = edgesOf(vertices);
  const area = sum(edges.map(([from, to]) => cross(from, to))) / 2;
  const [x0, y0] = [0, 1].map(
    (axis) => sum(edges.map(([from, to]) => (from[axis] + to[axis]) * cross(from, to))) / (6 * area),
  );
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return vertices.map(([x, y]) => [cosine * (x - x0) - sine * (y - y0), sine * (x - x0) + cosine * (y - y0)]);
}

/** From the nearest image of the centroid. A period of 0 stands for none. */
export function offsetFrom({ position }: Figure, point: Three, periods: Three): Three {
  return three((axis) => {
    const offset = point[axis] - position[axis];
    return offset - (periods[axis] && periods[axis] * Math.round(offset / periods[axis]));
  });
}

/** For an offset from the centroid: the distance, which is negative inside, and the outward normal. */
export function surfaceOf(figure: Omit<Figure, 'position'>): (offset: Three) => { distance: number; normal: Three } {
  const { radius, thickness } = figure;
  if (radius !== undefined)
    return (offset) => {
      const length = Math.hypot(...offset);
      const [outside, inside] = [length - radius - (thickness ?? 0), thickness ? radius - length : -Infinity];
      const normal = three((axis) => (Math.sign(outside - inside) * offset[axis]) / length);
      return { distance: Math.max(outside, inside), normal };
    };
  const edges = edgesOf(cornersOf(figure));
  return (offset) => {
    const arms = edges.map(([from, to]) => [less(offset, from), less(offset, to)]);
    const away = arms
      .map(([first, second]) => {
        const edge = less(first, second);
        const share = Math.max(0, Math.min(1, dot(first, edge) / dot(edge, edge)));
        return less(first, [share * edge[0], share * edge[1]]);
      })
      .reduce((nearest, other) => (dot(other, other) < dot(nearest, nearest) ? other : nearest));
    // A point is inside if the outline winds round it.
    const winding = sum(arms.map(([first, second]) => Math.atan2(cross(first, second), dot(first, second))));
    const distance = (Math.abs(winding) > Math.PI ? -1 : 1) * Math.hypot(...away);
    return { distance, normal: [away[0] / distance, away[1] / distance, 0] };
  };
}

/** The share of each cell that the figures cover, x running fastest: a ramp as wide as the cell's longest side. */
export function coverOf(
  figures: readonly Figure[],
  { centres, widths }: Record<'centres' | 'widths', Three<Float64Array>>,
  periods: Three,
): number[] {
  const [surfaces, shares] = [figures.map(surfaceOf), [] as number[]];
  for (const [k, z] of centres[2].entries())
    for (const [j, y] of centres[1].entries())
      for (const [i, x] of centres[0].entries()) {
        const width = Math.max(widths[0][i], widths[1][j], widths[2].length > 1 ? widths[2][k] : 0);
        const distances = figures.map(
          (figure, body) => surfaces[body](offsetFrom(figure, [x, y, z], periods)).distance,
        );
        shares.push(Math.min(1, sum(distances.map((distance) => Math.max(0, 0.5 - distance / width)))));
      }
  return shares;
}
