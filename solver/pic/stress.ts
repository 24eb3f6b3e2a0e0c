import type { Field } from '../compute/backend.js';
import { type Mesh, type Vector, varying } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import { ConjugateGradients } from '../poisson/conjugate-gradients.js';
import { centreSource } from '../poisson/stencil.kernel.js';
import type { ParticleStressOptions } from './options.js';
import { findExcess, followLaw, type Law } from './stress.kernel.js';

/** The share of the packing limit that is kept free, for what the grid cannot foresee of the parcels' paths. */
const margin = 0.004;
const mostIterations = 100;

export function lawOf({ pressure, exponent, packingLimit }: Required<ParticleStressOptions>): Law {
  const ceiling = (1 - margin) * packingLimit;
  const stressAtCeiling = (pressure * ceiling ** exponent) / (packingLimit - ceiling);
  return { pressure, exponent, packingLimit, ceiling, stressAtCeiling };
}

/** Newton's method for the implicit stress. The caller fills the demand and the conductances. */
export class StressEquation {
  readonly demand: Field;
  readonly conductance: Vector;
  private readonly solver: ConjugateGradients;
  private readonly work: Record<'guess' | 'reached' | 'mass' | 'source', Field>;

  constructor(private readonly mesh: Mesh) {
    this.demand = mesh.field();
    this.work = { guess: mesh.field(), reached: mesh.field(), mass: mesh.field(), source: mesh.field() };
    const stopping = { tolerance: 0.02, mostIterations: 200 };
    this.solver = new ConjugateGradients(mesh, stopping, false, true, varying(this.work.mass));
    this.conductance = this.solver.multigrid.levels[0].stencil.conductance;
  }

  /** Starts from `stress`, whose ghosts beyond the sides stay zero. Returns whether there is any. */
  async solve(law: Law, fraction: Field, stress: Field): Promise<boolean> {
    const { mesh, solver, demand, conductance } = this;
    const { backend, geometry: grid, cells, ghosts } = mesh;
    const { guess, reached, mass, source } = this.work;
    const balance = { grid, conductance, fraction, demand, stress, reached };
    const costly = { cost: 20, ...cells };
    backend.copy(guess, stress);
    for (let iterations = 0; ; iterations++) {
      const effect = await backend.maximum(followLaw, costly, { balance, law, guess, mass });
      ghosts.wrap(stress);
      const excess = await backend.maximum(findExcess, cells, { balance, source });
      // A small residual that is smooth can still add up to the weight of a bed, until a linear solve has removed it.
      const tolerance = Math.min(0.1 * margin * law.packingLimit, (iterations > 0 ? 1e-2 : 1e-5) * effect);
      if (excess <= tolerance + 1e-14) return effect > 0;
      if (iterations === mostIterations || Number.isNaN(excess))
        throw new SolverError(
          `the particle stress did not converge: after ${iterations} iterations a solid fraction is off by ${excess.toPrecision(2)}`,
        );
      solver.multigrid.update();
      backend.fill(guess, 0);
      await solver.solve(source, Math.sqrt(await backend.sum(centreSource, cells, { grid, source, mean: 0 })), guess);
      mesh.combine(guess, 1, varying(guess), 1, varying(stress));
      ghosts.wrap(guess);
    }
  }
}
