import type { Bound, Field } from '../compute/backend.js';
import { findChanges } from '../flow/advection.js';
import type { Mesh, Vector } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import type { CellSystem } from './cell-system.js';
import type { Packing } from './closures.kernel.js';
import { balanceSolids, carrySolids, improveGuess, shareLeaving } from './correction.kernel.js';
import type { Response } from './mixture.kernel.js';
import type { CorrectionSettings } from './options.js';
import { innerFaces } from './phase.js';

interface Makings {
  readonly fraction: Field;
  readonly velocity: Vector;
  readonly flux: Vector;
  readonly responses: Vector<Bound<Response>>;
  readonly stiffness: Field;
  readonly packing: Packing;
  readonly system: CellSystem;
  readonly settings: Required<CorrectionSettings>;
}

/**
 * Finds the solid fraction at the end of a step together with the pressure that goes with it. The flux of volume of
 * the mixture is kept, so the fluid makes way, and the projection need not be repeated.
 */
export class FractionCorrection {
  readonly next: Field;
  private readonly guess: Field;
  private readonly rise: Field;
  private readonly changes: Vector;
  private readonly inner: Vector;

  constructor(
    private readonly mesh: Mesh,
    private readonly own: Makings,
  ) {
    [this.next, this.guess, this.rise] = [mesh.field(), mesh.field(), mesh.field()];
    [this.changes, this.inner] = [mesh.vector(), innerFaces(mesh)];
  }

  /** Sets the velocity and the flux of the solids, as they are without a correction. */
  begin(step: number): void {
    const { mesh } = this;
    findChanges(mesh, this.own.fraction, this.changes);
    mesh.backend.copy(this.guess, this.own.fraction);
    mesh.backend.fill(this.rise, 0);
    this.carry(step);
  }

  /** Corrects them, and fills `next`. */
  async converge(step: number): Promise<void> {
    const { guess, next, rise } = this;
    const { backend, geometry: grid, cells, ghosts } = this.mesh;
    const { packing, stiffness, flux, fraction, system, settings } = this.own;
    const values = { grid, step, packing, stiffness, flux, fraction, guess, next, rise, system };
    for (let iterations = 0; ; iterations++) {
      const residual = await backend.maximum(balanceSolids, cells, values);
      // Even a small residual is corrected once, or a packed bed would ring at the level of the tolerance.
      if (iterations > 0 && residual <= settings.tolerance) break;
      if (!Number.isFinite(residual)) throw new SolverError('the flux of the solids is no longer finite');
      if (iterations === settings.mostIterations)
        throw new SolverError(
          `the correction of the solid fraction did not converge: residual ${residual.toExponential(1)} after ${iterations} iterations, for a tolerance of ${settings.tolerance}`,
        );
      await system.solve();
      backend.run(improveGuess, cells, values);
      ghosts.wrap(rise);
      this.carry(step);
    }
    const leaving = await backend.maximum(shareLeaving, cells, values);
    if (!(leaving <= 1))
      throw new SolverError(`a cell would lose ${leaving.toPrecision(3)} times the solids that it holds`);
  }

  private carry(step: number): void {
    const { mesh, changes, inner, rise } = this;
    const { responses, fraction, velocity, flux } = this.own;
    const { conductance } = this.own.system;
    const values = {
      grid: mesh.geometry,
      step,
      responses,
      fraction,
      changes,
      inner,
      rise,
      velocity,
      flux,
      conductance,
    };
    mesh.backend.run(carrySolids, mesh.faces, values);
  }
}
