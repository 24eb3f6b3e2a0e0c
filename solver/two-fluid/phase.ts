import type { Field, Triple } from '../compute/backend.js';
import { findChanges } from '../flow/advection.js';
import type { Boundaries } from '../flow/boundaries.js';
import { fastestRate } from '../flow/measures.kernel.js';
import { predictVelocity } from '../flow/momentum.kernel.js';
import type { Stage } from '../flow/stages.js';
import { ImplicitViscosity, ownAxis } from '../flow/viscous.js';
import type { Evaluated } from '../grid/evaluated.js';
import { axes } from '../grid/grid.js';
import { component, type Mesh, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { changeTolerance, normOf } from './cell-system.js';
import { convect, drawIn, integrateImpulse } from './phase.kernel.js';

/** The limits of Euler's method: the Courant number up to which limited fluxes stay bounded, and that of decay. */
const euler = { oscillation: 0.5, decay: 2 };

function wholeStep(time: number, step: number): Stage {
  const weights = { reach: step, fromSum: 0, keep: 0, weight: 0 };
  return { startTime: time, time, nextTime: time + step, interval: step, first: true, last: true, ...weights };
}

/** For each face of each axis: 0 on a side, else 1. */
export function innerFaces({ backend, grid, periodic }: Mesh): Vector {
  return vectorOf((axis) =>
    backend.reals(Array.from(grid.faces[axis], (_, face) => Number(periodic[axis] || face % grid.cells[axis] > 0))),
  );
}

interface Makings {
  readonly boundaries: Boundaries;
  readonly velocity: Vector;
  /** Of the material. */
  readonly density: number;
  /** Per volume of the mixture, like the force. Its owner keeps both up to date, with their ghosts. */
  readonly bulkDensity: Field;
  readonly viscosity: Field;
  readonly force: Triple<Evaluated>;
  readonly implicitViscosity: boolean;
  readonly canRunOut: boolean;
}

/** The momentum of the fluid or of the solids, but for gravity, the pressures and the drag. */
export class Phase {
  /** Of volume, in the last step. */
  readonly flux: Vector;
  readonly predicted: Vector;
  private readonly changes: Vector;
  private readonly convection: Vector;
  private readonly sum: Vector;
  private readonly inner: Vector;
  private readonly viscous?: ImplicitViscosity;

  constructor(
    private readonly mesh: Mesh,
    readonly own: Makings,
  ) {
    [this.flux, this.predicted, this.changes, this.convection, this.sum] = [0, 1, 2, 3, 4].map(() => mesh.vector());
    this.inner = innerFaces(mesh);
    if (own.implicitViscosity) this.viscous = new ImplicitViscosity(mesh, own.boundaries, changeTolerance);
  }

  /** Fills `predicted`, with its periodic ghosts and its open sides. */
  async predict(time: number, step: number): Promise<void> {
    const { mesh, predicted: next, sum } = this;
    const { boundaries, velocity } = this.own;
    const stage = wholeStep(time, step);
    await this.convect(step);
    this.accelerate(stage);
    if (this.viscous) await this.soften(this.viscous, step);
    boundaries.predictOutlets({ start: velocity, current: velocity, next, sum }, stage, 'open');
    for (const { axis, upper, faces } of boundaries.sidesOf('open')) {
      const widths = mesh.grid.widths[axis];
      const reach = upper ? -step / widths[widths.length - 1] : step / widths[0];
      const [current, predicted] = [component(velocity, axis), component(next, axis)];
      mesh.backend.run(drawIn, faces, { grid: mesh.geometry, reach, velocity: current, predicted });
    }
    for (const axis of axes) mesh.ghosts.wrap(component(next, axis));
  }

  /** One over the longest stable step. */
  fastestRate(): Promise<number> {
    const { backend, cells, geometry: grid } = this.mesh;
    const { velocity } = this.own;
    const [density, viscosity] = [varying(this.own.bulkDensity), varying(this.own.viscosity)];
    const viscous = this.viscous ? 0 : 4 / 3 / euler.decay;
    const weights = { convection: 1 / euler.oscillation, viscosity: viscous, diffusion: 0, gravity: 0 };
    return backend.maximum(fastestRate, cells, { grid, velocity, density, viscosity, diffusion: viscosity, weights });
  }

  private async convect(step: number): Promise<void> {
    const { mesh, changes, flux } = this;
    const { density, bulkDensity, canRunOut } = this.own;
    for (const axis of axes) {
      const velocity = component(this.own.velocity, axis);
      const force = component(this.convection, axis);
      // Along an axis that has dropped out there is seldom any motion.
      if (mesh.dropsOut(axis) && (await normOf(mesh, velocity)) === 0) {
        mesh.backend.fill(force, 0);
        continue;
      }
      findChanges(mesh, velocity, changes);
      mesh.backend.run(convect, mesh.cells, {
        grid: mesh.geometry,
        own: ownAxis(mesh, axis),
        velocity,
        changes,
        flux,
        density,
        bulkDensity,
        step: canRunOut ? step : 0,
        force,
      });
    }
  }

  /** The flow's own momentum kernel, for the stress and the forces. Before an implicit solve it gives their impulse. */
  private accelerate(stage: Stage): void {
    const { mesh, predicted: next, sum, viscous } = this;
    const { velocity, bulkDensity, viscosity, force } = this.own;
    const [density, none] = [varying(bulkDensity), mesh.uniform(0)];
    mesh.backend.run(
      predictVelocity,
      { cost: 2, ...mesh.cells },
      {
        grid: mesh.geometry,
        stage,
        matter: { density, viscosity: varying(viscosity), massSource: none, massFlux: { scale: 0, field: velocity } },
        startDensity: viscous ? none : density,
        nextDensity: viscous ? mesh.uniform(1) : density,
        velocity: { start: velocity, current: velocity, next, sum },
        drive: vectorOf((axis) => ({
          force: force[axis].at(stage.nextTime),
          exchange: varying(component(this.convection, axis)),
          gravity: 0,
          meanVelocity: 0,
        })),
        referenceDensity: 0,
        linearForcing: 0,
      },
    );
  }

  private async soften(viscous: ImplicitViscosity, step: number): Promise<void> {
    const { mesh } = this;
    const { velocity, bulkDensity, viscosity } = this.own;
    for (const axis of axes) {
      const [impulse, inner] = [component(this.predicted, axis), component(this.inner, axis)];
      const values = { grid: mesh.geometry, own: ownAxis(mesh, axis), inner, impulse, source: viscous.source };
      mesh.backend.run(integrateImpulse, mesh.cells, values);
      // The stress can be up to twice ∇·μ∇v, and the implicit part must not be the smaller.
      const changed = await viscous.solve(axis, varying(bulkDensity), varying(viscosity), 2 * step);
      mesh.combine(
        impulse,
        1,
        varying(component(velocity, axis)),
        1,
        changed ? varying(viscous.change) : mesh.uniform(0),
      );
    }
  }
}
