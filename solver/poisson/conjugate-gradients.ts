import { type Field, precisionOf } from '../compute/backend.js';
import { type Mesh, type Quantity, varying } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import { Multigrid } from './multigrid.js';
import { addUp, applyStencil, centreSource, descend, findResidual, measureRoundOff } from './stencil.kernel.js';

export interface Stopping {
  /** For the norm of the residual over that of the source. */
  readonly tolerance: number;
  readonly mostIterations: number;
}

export interface Convergence {
  readonly iterations: number;
  /** Of the operator on the finest grid; a smoothing sweep counts as one. */
  readonly applications: number;
  /** Relative to the source, recomputed from the solution; 0 after a direct solve, which does not measure it. */
  readonly residual: number;
}

export function notConverged({ iterations, residual }: Convergence, { tolerance }: Stopping): SolverError {
  return new SolverError(
    `the linear solver did not converge: residual ${residual.toExponential(1)} after ${iterations} iterations, for a tolerance of ${tolerance}`,
  );
}

/**
 * The least relative residual that can be told from round-off, the most that one descent can gain, and the least norm
 * of a source that is solved for without scaling. A descent that is asked for more stalls on the mean that round-off
 * gives the residual of a singular system, and then diverges.
 */
const limits = {
  float64: { floor: 0, gain: 1e-14, faintest: 0 },
  float32: { floor: 1e-6, gain: 1e-4, faintest: 1e-6 },
};

/** Conjugate gradients, preconditioned with a multigrid cycle. */
export class ConjugateGradients {
  readonly multigrid: Multigrid;
  private readonly direction: Field;

  constructor(
    private readonly mesh: Mesh,
    private readonly stopping: Stopping,
    private readonly singular: boolean,
    private readonly preconditioned = true,
    mass?: Quantity,
  ) {
    this.multigrid = new Multigrid(mesh, mass);
    this.direction = mesh.field();
  }

  /** Starts from `solution`, whose ghosts beyond the sides must be zero. `sourceNorm` must be positive. */
  async solve(source: Field, sourceNorm: number, solution: Field): Promise<Convergence> {
    const { mesh } = this;
    if (sourceNorm > limits[precisionOf(mesh.backend)].faintest) return this.iterate(source, sourceNorm, solution);
    // The squares of the residual would become zero, and pass for convergence. A power of two changes no digit.
    const factor = 2 ** -Math.round(Math.log2(sourceNorm));
    const scale = (by: number): void => {
      for (const field of [source, solution]) mesh.combine(field, by, varying(field), 0, mesh.uniform(0));
    };
    // A guess from a stronger source could overflow.
    mesh.backend.fill(solution, 0);
    scale(factor);
    const convergence = await this.iterate(source, factor * sourceNorm, solution);
    scale(1 / factor);
    return convergence;
  }

  private async iterate(source: Field, sourceNorm: number, solution: Field): Promise<Convergence> {
    const { mesh, stopping } = this;
    const { backend, cells, geometry: grid } = mesh;
    const { stencil, source: residual } = this.multigrid.levels[0];
    const system = { grid, stencil, source, field: solution, result: residual };
    const single = precisionOf(backend) === 'float32';
    const { floor, gain } = limits[precisionOf(backend)];
    const target = Math.max(stopping.tolerance, floor) * sourceNorm;
    let iterations = 0;
    // The recurrence drifts from the true residual, so that is measured again after each descent.
    for (let restarts = 1; ; restarts++) {
      mesh.ghosts.wrap(solution);
      let norm = Math.sqrt(await backend.sum(findResidual, cells, system));
      const applications = restarts + iterations * (1 + (this.preconditioned ? Multigrid.applications : 0));
      const outcome = { iterations, applications, residual: norm / sourceNorm };
      if (norm <= target) return outcome;
      if (
        iterations > 0 &&
        norm <= Math.sqrt(await backend.sum(measureRoundOff, cells, system)) &&
        outcome.residual < 1e-3
      )
        return outcome;
      if (iterations >= stopping.mostIterations || Number.isNaN(norm)) throw notConverged(outcome, stopping);
      if (restarts === 1 && norm > sourceNorm) {
        backend.fill(solution, 0);
        backend.copy(residual, source);
        norm = sourceNorm;
      } else if (this.singular && (restarts > 1 || single)) {
        // No descent can remove the mean that round-off leaves, which in float32 may exceed the target from the start.
        const mean = (await backend.sum(addUp, cells, { grid, field: residual })) / mesh.grid.volume;
        await backend.sum(centreSource, cells, { grid, source: residual, mean });
      }
      iterations += await this.descend(solution, Math.max(target, gain * norm), stopping.mostIterations - iterations);
    }
  }

  private async descend(solution: Field, target: number, allowed: number): Promise<number> {
    const { mesh, direction, multigrid } = this;
    const { backend, cells, geometry: grid } = mesh;
    const { stencil, source: residual, solution: smoothed, scratch: image } = multigrid.levels[0];
    let previous = Number.POSITIVE_INFINITY;
    let norm: number;
    let count = 0;
    do {
      const product = this.preconditioned ? await multigrid.cycle() : await multigrid.sweep();
      mesh.combine(direction, 1, varying(smoothed), product / previous, varying(direction));
      mesh.ghosts.wrap(direction);
      const distance = product / (await backend.sum(applyStencil, cells, { stencil, field: direction, result: image }));
      norm = Math.sqrt(await backend.sum(descend, cells, { grid, distance, direction, image, solution, residual }));
      previous = product;
    } while (++count < allowed && norm > target);
    return count;
  }
}
