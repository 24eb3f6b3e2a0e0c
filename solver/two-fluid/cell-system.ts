import type { Field } from '../compute/backend.js';
import { type Mesh, type Vector, varying } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import { ConjugateGradients } from '../poisson/conjugate-gradients.js';
import { centreSource } from '../poisson/stencil.kernel.js';

/** The implicit solves are for the change in a step, which a scheme of first order knows far less well than this. */
export const changeTolerance = 1e-4;

/** That by which the solvers measure a source. */
export async function normOf({ backend, cells, geometry: grid }: Mesh, source: Field): Promise<number> {
  return Math.sqrt(await backend.sum(centreSource, cells, { grid, source, mean: 0 }));
}

/** (mass − ∇·conductance ∇) change = source, in integrals over cells, on the pressure's multigrid solver. */
export class CellSystem {
  readonly mass: Field;
  readonly source: Field;
  readonly change: Field;
  readonly conductance: Vector;
  private readonly solver: ConjugateGradients;

  constructor(private readonly mesh: Mesh) {
    [this.mass, this.source, this.change] = [mesh.field(), mesh.field(), mesh.field()];
    const stopping = { tolerance: changeTolerance, mostIterations: 100 };
    this.solver = new ConjugateGradients(mesh, stopping, false, true, varying(this.mass));
    this.conductance = this.solver.multigrid.levels[0].stencil.conductance;
  }

  async solve(): Promise<void> {
    const { mesh, source, change, solver } = this;
    const norm = await normOf(mesh, source);
    mesh.backend.fill(change, 0);
    if (norm === 0) return;
    if (!Number.isFinite(norm)) throw new SolverError('the source is not finite');
    solver.multigrid.update();
    await solver.solve(source, norm, change);
  }
}
