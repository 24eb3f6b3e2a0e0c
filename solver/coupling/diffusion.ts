import type { Bound, Field } from '../compute/backend.js';
import { axes } from '../grid/grid.js';
import { component, type Mesh, type Vector, vectorOf } from '../grid/mesh.js';
import { InputError } from '../input.js';
import type { Line } from './bundle.kernel.js';
import { type Spreading, spread } from './diffusion.kernel.js';

const mostPasses = 1e5;

/** Widens a deposit to the cell means of a Gaussian (Capecelatro 2013, Eqs. 53-54), with no flux through the sides. */
export class Diffusion {
  private readonly sweeps: { passes: number; spreading: Bound<Spreading> }[];

  constructor(
    private readonly mesh: Mesh,
    /** Between ranks, they end in a ghost. */
    lines: Vector<Line>,
    widthAtHalfHeight: number,
    private readonly spare: Field,
  ) {
    const variance = widthAtHalfHeight ** 2 / (8 * Math.LN2);
    this.sweeps = axes.map((axis) => {
      const widths = mesh.grid.widths[axis];
      const closed = (face: number): boolean =>
        face % widths.length === 0 && (!mesh.periodic[axis] || widths.length === 1);
      // The spline has given a variance of h²/4 already, and the mean over a cell asks for h²/12 more.
      const conductances = mesh
        .gaps(axis)
        .map((gap, face) => (closed(face) ? 0 : Math.max(0, variance - gap ** 2 / 6) / (2 * gap)));
      // Passes of (1/6, 2/3, 1/6) or less stay positive, and have the kurtosis of a Gaussian.
      const passes = Math.ceil(
        3 * Math.max(...widths.map((width, cell) => (conductances[cell] + conductances[cell + 1]) / width)),
      );
      if (passes > mostPasses) throw new InputError('the filter is too wide for the thinnest cells of this grid');
      const shares = (side: number): Field =>
        mesh.backend.reals(widths.map((width, cell) => conductances[cell + side] / (width * Math.max(1, passes))));
      const along = vectorOf((other) => Number(other === axis));
      return { passes, spreading: { line: component(lines, axis), along, fromBelow: shares(0), fromAbove: shares(1) } };
    });
  }

  apply(bundle: Field): void {
    const { backend, geometry: grid, cells, slabs, ghosts } = this.mesh;
    let [source, target] = [bundle, this.spare];
    for (const [axis, { passes, spreading }] of this.sweeps.entries()) {
      for (let pass = 0; pass < passes; pass++) {
        if (axis === slabs?.axis) ghosts.exchangeBundle(source);
        backend.run(spread, cells, { grid, spreading, source, target });
        [source, target] = [target, source];
      }
    }
    if (source !== bundle) backend.copy(bundle, source);
    ghosts.exchangeBundle(bundle);
  }
}
