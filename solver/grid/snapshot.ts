import type { Triple } from '../compute/backend.js';
import { eachAxis } from './grid.js';

/** A copy of a field, with the places of its values. */
export class Snapshot {
  /** @internal */
  constructor(
    /** x runs fastest, then y. */
    readonly values: Float64Array,
    readonly coordinates: Triple<Float64Array>,
    /** The extent of each point's control volume along each axis. */
    readonly extents: Triple<Float64Array>,
  ) {}

  /** A function's values at the same points. */
  map(field: (x: number, y: number, z: number) => number): Float64Array {
    return tabulate(this.coordinates, field);
  }

  volumes(): Float64Array {
    return tabulate(this.extents, (x, y, z) => x * y * z);
  }

  /** Trilinear interpolation; beyond the outermost points, linear extrapolation. */
  at(x: number, y = 0, z = 0): number {
    const [alongX, alongY, alongZ] = eachAxis((axis) => linearWeights(this.coordinates[axis], [x, y, z][axis]));
    let total = 0;
    for (const [k, weightZ] of alongZ) {
      for (const [j, weightY] of alongY) {
        for (const [i, weightX] of alongX) total += weightX * weightY * weightZ * this.point(i, j, k);
      }
    }
    return total;
  }

  /** @internal */
  protected point(i: number, j: number, k: number): number {
    return this.values[i + this.coordinates[0].length * (j + this.coordinates[1].length * k)];
  }
}

export function tabulate(
  [xs, ys, zs]: Triple<Float64Array>,
  field: (x: number, y: number, z: number) => number,
): Float64Array {
  const values = new Float64Array(xs.length * ys.length * zs.length);
  let index = 0;
  for (const z of zs) for (const y of ys) for (const x of xs) values[index++] = field(x, y, z);
  return values;
}

function linearWeights(points: Float64Array, place: number): [index: number, weight: number][] {
  if (points.length === 1) return [[0, 1]];
  const below = Math.min(
    points.length - 2,
    Math.max(
      0,
      points.findLastIndex((point) => point <= place),
    ),
  );
  const share = (place - points[below]) / (points[below + 1] - points[below]);
  return [
    [below, 1 - share],
    [below + 1, share],
  ];
}
