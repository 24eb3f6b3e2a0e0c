import type { Bound } from '../compute/backend.js';
import type { AxisIndex } from '../grid/grid.js';
import type { Mesh } from '../grid/mesh.js';
import type { RigidBody } from './body.js';
import { extentOf } from './shapes.js';
import type { Line } from './stencil.kernel.js';

/** The first index whose value is not below a place. */
export function firstFrom(sorted: ArrayLike<number>, place: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < place) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The faces or the centres along one axis, and the window that each body has on them. */
export class Points {
  readonly line: Bound<Line>;
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** The largest weight of a point in its own second derivative. */
  readonly stiffest: number;
  /** The first and the last of them are only ever neighbours. */
  private readonly places: number[];

  constructor(
    private readonly mesh: Mesh,
    private readonly axis: AxisIndex,
    onFaces: boolean,
    count: number,
  ) {
    const { backend, grid } = mesh;
    const [widths, gaps, cells] = [mesh.paddedWidths(axis), mesh.gaps(axis), grid.cells[axis]];
    const own = Array.from((onFaces ? grid.faces : grid.centres)[axis].subarray(0, cells));
    const [lengths, links] = onFaces ? [gaps, widths] : [widths.slice(1), gaps];
    const [lower, upper] = [0, 1].map((side) =>
      own.map((_, index) => (mesh.dropsOut(axis) ? 0 : 1 / (lengths[index] * links[index + side]))),
    );
    let indices = [...own.keys()];
    if (mesh.dropsOut(axis))
      [this.places, indices] = [
        [own[0], own[0], own[0]],
        [0, 0, 0],
      ];
    else if (mesh.periodic[axis]) {
      this.places = [-1, 0, 1].flatMap((image) => own.map((place) => place + image * grid.size[axis]));
      indices = [...indices, ...indices, ...indices];
    } else {
      this.places = [...(onFaces ? [] : [own[0] - links[0]]), ...own, own[cells - 1] + links[cells]];
      indices = [...(onFaces ? [] : [0]), ...indices, 0];
    }
    this.stiffest = lower.reduce((most, weight, index) => Math.max(most, weight + upper[index]), 0);
    [this.from, this.to] = [new Int32Array(count), new Int32Array(count)];
    this.line = {
      lower: backend.reals(lower),
      upper: backend.reals(upper),
      lengths: backend.reals(lengths),
      places: backend.reals(this.places),
      indices: backend.integers(indices),
      from: backend.integers(count),
      to: backend.integers(count),
    };
  }

  /** A window has the points within the body's extent, and one more on either side. */
  locate(bodies: readonly RigidBody[]): void {
    const { mesh, axis, places, from, to } = this;
    if (mesh.dropsOut(axis)) {
      from.fill(1);
      to.fill(2);
    } else {
      for (let body = 0; body < bodies.length; body++) {
        const { pose } = bodies[body].columns;
        const [below, above] = extentOf(bodies[body].nature.solid, pose[5], axis);
        from[body] = Math.max(1, firstFrom(places, pose[axis] + below) - 1);
        to[body] = Math.max(from[body], Math.min(places.length - 1, firstFrom(places, pose[axis] + above) + 1));
      }
    }
    mesh.backend.write(this.line.from, from);
    mesh.backend.write(this.line.to, to);
  }
}
