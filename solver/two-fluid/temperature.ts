import type { Bound, Field } from '../compute/backend.js';
import { Advection } from '../flow/advection.js';
import type { Evaluated } from '../grid/evaluated.js';
import { axes } from '../grid/grid.js';
import { type Mesh, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import { assemble } from '../poisson/conductance.kernel.js';
import type { CellSystem } from './cell-system.js';
import type { Closures } from './closures.kernel.js';
import type { Phase } from './phase.js';
import { balanceEnergy, changeTemperature, temperatureAt } from './temperature.kernel.js';

interface Makings {
  readonly solids: Phase;
  readonly fraction: Field;
  readonly nextFraction: Field;
  readonly temperature: Field;
  readonly closures: Bound<Closures>;
  readonly resistance: Field;
  readonly agitation: Evaluated;
  readonly system: CellSystem;
}

/** Steps the granular temperature, with implicit conduction. None passes through a side. */
export class GranularEnergy {
  private readonly advection: Advection;
  private readonly flux: Vector;
  private readonly reach: Vector;

  constructor(
    private readonly mesh: Mesh,
    private readonly own: Makings,
  ) {
    this.advection = new Advection(mesh, true);
    this.flux = mesh.vector();
    this.reach = vectorOf((axis) => {
      const closed = (face: number): boolean =>
        mesh.periodic[axis] ? mesh.dropsOut(axis) : face % mesh.grid.cells[axis] === 0;
      return mesh.backend.reals(mesh.gaps(axis).map((gap, face) => (closed(face) ? 0 : 1 / gap)));
    });
  }

  /** The solids have their new velocity and flux; the closures are still those of the start. */
  async advance(step: number, endTime: number): Promise<void> {
    const { mesh, flux, reach } = this;
    const { backend, geometry: grid, cells, faces } = mesh;
    const { solids, fraction, nextFraction, temperature, closures, resistance, system } = this.own;
    const [one, zero] = [mesh.uniform(1), mesh.uniform(0)];
    const mobility = { fraction: varying(closures.conductivity), meanFraction: mesh.uniform(step), density: one };
    this.advection.carry(solids.flux, temperature, flux);
    backend.run(assemble, faces, {
      grid,
      mobility,
      factor: vectorOf(() => one),
      reach,
      conductance: system.conductance,
    });
    backend.run(balanceEnergy, cells, {
      grid,
      step,
      density: solids.own.density,
      fraction,
      nextFraction,
      temperature,
      flux,
      velocity: solids.own.velocity,
      closures,
      resistance,
      agitation: this.own.agitation.at(endTime),
      one,
      zero,
      system,
    });
    await system.solve().catch((error: Error) => {
      throw error instanceof SolverError ? new SolverError(`for the granular temperature, ${error.message}`) : error;
    });
    await this.change(system.change);
  }

  /** One over the longest stable step where the solids are sparse, and sound passes through them explicitly. */
  async soundRate(): Promise<number> {
    const { mesh } = this;
    const hottest = await mesh.backend.maximum(temperatureAt, mesh.cells, {
      grid: mesh.geometry,
      temperature: this.own.temperature,
    });
    const spacings = axes.filter((axis) => !mesh.dropsOut(axis)).map((axis) => 1 / Math.min(...mesh.grid.widths[axis]));
    return Math.sqrt(2 * hottest) * Math.hypot(...spacings);
  }

  async change(change: Field): Promise<void> {
    const { backend, geometry: grid, cells, ghosts } = this.mesh;
    const { temperature } = this.own;
    if (!Number.isFinite(await backend.maximum(changeTemperature, cells, { grid, temperature, change })))
      throw new SolverError('the granular temperature is no longer finite');
    ghosts.extend(temperature);
  }
}
