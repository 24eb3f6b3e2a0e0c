import type { Bound, Field } from '../compute/backend.js';
import { pointsIn } from '../compute/ranks/slabs.js';
import { type AxisIndex, axes } from '../grid/grid.js';
import { component, isUniform, type Mesh, type Quantity, varying, vectorOf } from '../grid/mesh.js';
import { type Coarsening, coarsen } from './coarsen.js';
import {
  divideByDiagonal,
  invertDiagonal,
  relax,
  relaxTwiceFromZero,
  type Stencil,
  solveLine,
} from './stencil.kernel.js';
import { coarsenConductance, prolong, residualAt, restrict, sourceAt } from './transfer.kernel.js';

/** All but the finest have a transfer from the next finer one. */
interface Level extends Partial<Coarsening> {
  readonly mesh: Mesh;
  readonly stencil: Bound<Stencil>;
  readonly source: Field;
  readonly solution: Field;
  readonly scratch: Field;
  /** One over the diagonal. */
  readonly inverse: Field;
}

// Two Jacobi sweeps whose weights are the inverse Chebyshev nodes of [lowest, 2], the upper part of the spectrum.
// Unlike Gauss-Seidel they need no ordering, so they vectorise and do not depend on how the grid is split.
const lowest = 1 / 3;
const [firstWeight, secondWeight] = [1, -1].map((sign) => 2 / (2 + lowest + (sign * (2 - lowest)) / Math.SQRT2));

function lineAxisOf({ grid, periodic }: Mesh): AxisIndex | undefined {
  return axes.find((axis) => !periodic[axis] && grid.cells[axis] === grid.count);
}

/** A V-cycle that is symmetric and positive definite, and so can precondition conjugate gradients. */
export class Multigrid {
  /** Sweeps and residuals on the finest level in one cycle. */
  static readonly applications = 5;
  readonly levels: Level[];
  private readonly lineAxis?: AxisIndex;

  constructor(finest: Mesh, mass: Quantity = finest.uniform(0)) {
    // A line is solved exactly, and so needs no levels below it.
    this.lineAxis = lineAxisOf(finest);
    this.levels = [{ mesh: finest }, ...(this.lineAxis === undefined ? coarsen(finest) : [])].map((level) => {
      const { mesh } = level;
      const stencil = {
        grid: mesh.geometry,
        conductance: mesh.vector(),
        mass: mesh === finest || isUniform(mass) ? mass : varying(mesh.field()),
      };
      return {
        stencil,
        source: mesh.field(),
        solution: mesh.field(),
        scratch: mesh.field(),
        inverse: mesh.field(),
        ...level,
      };
    });
  }

  /** Call after changing the finest level's stencil. */
  update(): void {
    for (const [index, { mesh, transfer, stencil, inverse }] of this.levels.entries()) {
      if (transfer) {
        const { stencil: fine, mesh: finer } = this.levels[index - 1];
        for (const axis of axes) finer.ghosts.exchange(component(fine.conductance, axis));
        const values = { transfer, fine: fine.conductance, coarse: stencil.conductance };
        if (pointsIn(mesh.cells) > 0) mesh.backend.run(coarsenConductance, mesh.faces, values);
        if (!isUniform(stencil.mass)) this.restrict(index, sourceAt, fine.mass.values, stencil.mass.values);
      }
      mesh.backend.run(invertDiagonal, mesh.cells, { stencil, inverse });
      mesh.ghosts.wrap(inverse);
    }
  }

  /** To the level `index`, from the one above. */
  restrict(index: number, valueAt: typeof sourceAt, source: Field, coarse: Field): void {
    const { stencil, solution: field, scratch } = this.levels[index - 1];
    const { mesh, rows, ownTransfer, straddle } = this.levels[index] as Coarsening;
    mesh.backend.run(restrict, rows, {
      transfer: ownTransfer,
      operand: { stencil, source, field },
      valueAt,
      count: mesh.grid.cells[0],
      scratch,
      coarse,
    });
    straddle?.collect(coarse);
  }

  /** Adds a field of the level `index` to one of the level above. */
  prolong(index: number, coarse: Field, fine: Field): void {
    const { mesh, transfer, straddle } = this.levels[index] as Coarsening;
    straddle?.spread(coarse);
    mesh.backend.run(prolong, this.levels[index - 1].mesh.cells, { transfer, fine, coarse });
  }

  /** From the finest `source` to the finest `solution`. Returns their product. */
  cycle(): Promise<number> {
    const { lineAxis } = this;
    const { mesh, stencil, source, solution, scratch } = this.levels[0];
    if (lineAxis === undefined) return mesh.backend.sum(relax, mesh.cells, this.upToLastSweep(0));
    return mesh.backend.sum(solveLine, 1, {
      stencil,
      source,
      result: solution,
      scratch,
      count: mesh.grid.count,
      stride: mesh.strides[lineAxis],
      along: component(stencil.conductance, lineAxis),
      across: vectorOf((axis) => Number(axis !== lineAxis)),
    });
  }

  /** Likewise, but only divides by the diagonal. */
  sweep(): Promise<number> {
    const { mesh, stencil, source, solution } = this.levels[0];
    return mesh.backend.sum(divideByDiagonal, mesh.cells, { stencil, source, result: solution });
  }

  /** Runs a level's part of the cycle, and returns the values for its last sweep, which only the finest level sums. */
  private upToLastSweep(index: number): Bound<Parameters<typeof relax>[3]> {
    const { mesh, stencil, source, solution, scratch, inverse } = this.levels[index];
    const { backend, ghosts, cells } = mesh;
    const forth = { stencil, source, field: solution, result: scratch, weight: firstWeight };
    const back = { stencil, source, field: scratch, result: solution, weight: secondWeight };
    ghosts.wrap(source);
    backend.run(relaxTwiceFromZero, cells, { stencil, source, inverse, result: solution, firstWeight, secondWeight });
    const coarse = this.levels[index + 1];
    if (coarse) {
      ghosts.wrap(solution);
      this.restrict(index + 1, residualAt, source, coarse.source);
      backend.run(relax, coarse.mesh.cells, this.upToLastSweep(index + 1));
      this.prolong(index + 1, coarse.solution, solution);
    }
    ghosts.wrap(solution);
    backend.run(relax, cells, forth);
    ghosts.wrap(scratch);
    return back;
  }
}
