import type { Field } from '../compute/backend.js';
import { isUniform, type Mesh, type Vector } from '../grid/mesh.js';
import { FinalError, SolverError } from '../input.js';
import type { Convergence } from '../poisson/conjugate-gradients.js';
import { type PoissonSettings, PressureEquation } from '../poisson/pressure-equation.js';
import type { Boundaries } from './boundaries.js';
import type { Medium } from './medium.js';
import { absoluteExpansion, correctVelocity, findShortfall } from './projection.kernel.js';

/** Volume has nowhere to go. */
export class NoOutletError extends FinalError {}

/** Makes a velocity meet the medium's constraint on its divergence (Pouransari 2015, Eqs. A10-A12). */
export class Projection {
  readonly pressure: Field;
  readonly equation: PressureEquation;
  convergence: Convergence = { iterations: 0, applications: 0, residual: 0 };
  private readonly source: Field;
  private readonly constant: boolean;

  constructor(
    private readonly mesh: Mesh,
    private readonly boundaries: Boundaries,
    private readonly medium: Medium,
    settings: PoissonSettings,
  ) {
    this.constant = isUniform(medium.density) && isUniform(medium.fraction) && !medium.faceMobility;
    this.equation = new PressureEquation(mesh, boundaries.pressures, this.constant, settings);
    this.equation.setMobility(medium, medium.faceMobility);
    this.pressure = mesh.field();
    this.source = mesh.field();
  }

  /** The pressure acts for `interval`, and takes its boundary values at `time`, or zero without one. */
  async project(velocity: Vector, interval: number, time?: number): Promise<void> {
    const { mesh, medium: mobility, pressure } = this;
    await this.findPressure(velocity, interval, time);
    mesh.backend.run(correctVelocity, mesh.faces, { grid: mesh.geometry, velocity, mobility, pressure, interval });
  }

  /** The first half of `project`, which leaves the velocity uncorrected. */
  async findPressure(velocity: Vector, interval: number, time?: number): Promise<void> {
    const { mesh, medium, equation, pressure, source, boundaries } = this;
    const { backend, geometry: grid, cells } = mesh;
    const constraint = { grid, velocity, fraction: medium.fraction, expansion: medium.expansion };
    const shortfall = (): Promise<number> =>
      backend.sum(findShortfall, cells, { constraint, scale: 1 / interval, result: source });
    medium.admit?.(velocity);
    for (const field of [velocity.x, velocity.y, velocity.z]) mesh.ghosts.wrap(field);
    let total = await shortfall();
    if (!Number.isFinite(total)) throw new SolverError('the velocity is no longer finite');
    if (equation.singular && boundaries.has('outflow')) {
      boundaries.release(velocity, total * interval);
      total = await shortfall();
    } else if (equation.singular && medium.confine) medium.confine((total * interval) / mesh.grid.volume);
    else if (equation.singular && boundaries.has('inflow', 'fed')) {
      // The imbalance that the solve drops should be a truncation error, not most of the flow.
      const scale = (await boundaries.traffic(velocity)) + (await backend.sum(absoluteExpansion, cells, constraint));
      if (Math.abs(total * interval) > scale / 2)
        throw new NoOutletError('the volume that enters or is displaced cannot leave; add an open or outflow boundary');
    }
    if (!this.constant) equation.setMobility(medium);
    this.convergence = await equation.solve(source, total, pressure, time);
  }
}
