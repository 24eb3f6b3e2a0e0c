import type { Bound, Field, Triple } from '../compute/backend.js';
import { between } from '../compute/ranks/slabs.js';
import { findChanges } from '../flow/advection.js';
import type { Boundaries } from '../flow/boundaries.js';
import { fastestRate } from '../flow/measures.kernel.js';
import { predictVelocity } from '../flow/momentum.kernel.js';
import type { Stage } from '../flow/stages.js';
import { reachSide } from '../flow/transport.kernel.js';
import { ImplicitViscosity, ownAxis } from '../flow/viscous.js';
import type { Evaluated } from '../grid/evaluated.js';
import type { Side } from '../grid/ghosts.js';
import { type AxisIndex, axes, axisNames, eachAxis } from '../grid/grid.js';
import { component, type Mesh, type Vector, varying, vectorOf } from '../grid/mesh.js';
import type { Geometry } from '../grid/operators.kernel.js';
import { changeTolerance, normOf } from './cell-system.js';
import { convect, drawIn, integrateImpulse } from './phase.kernel.js';

/** The limits of Euler's method: the Courant number up to which limited fluxes stay bounded, and that of decay. */
const euler = { oscillation: 0.5, decay: 2 };

function wholeStep(time: number, step: number): Stage {
  const weights = { reach: step, fromSum: 0, keep: 0, weight: 0 };
  return { startTime: time, time, nextTime: time + step, interval: step, first: true, last: true, ...weights };
}

/** For each face of each axis: 0 on a side, but for those given, and else 1. */
export function innerFaces({ backend, grid, periodic }: Mesh, but: readonly Side[] = []): Vector {
  return vectorOf((axis) => {
    const marks = Array.from(grid.faces[axis], (_, face) => Number(periodic[axis] || face % grid.cells[axis] > 0));
    for (const side of but) if (side.axis === axis) marks[side.faces.first[axis]] = 1;
    return backend.reals(marks);
  });
}

/** The grid whose cells are the volumes of the faces across an axis, as far as the limiter looks at it. */
function staggered(mesh: Mesh, axis: AxisIndex): Bound<Geometry> {
  const { backend, geometry } = mesh;
  const widths = backend.reals([0, ...mesh.gaps(axis)]);
  const inverseGaps = backend.reals([0, ...mesh.paddedWidths(axis).map((width) => 1 / width)]);
  return { ...geometry, [axisNames[axis]]: { ...component(geometry, axis), widths, inverseGaps } };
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
  private readonly grids: Triple<Bound<Geometry>>;
  private readonly viscous?: ImplicitViscosity;

  constructor(
    private readonly mesh: Mesh,
    readonly own: Makings,
  ) {
    [this.flux, this.predicted, this.changes, this.convection, this.sum] = [0, 1, 2, 3, 4].map(() => mesh.vector());
    this.inner = innerFaces(mesh);
    this.grids = eachAxis((axis) => staggered(mesh, axis));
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
      this.limit(axis);
      mesh.backend.run(convect, mesh.cells, {
        grid: mesh.geometry,
        own: ownAxis(mesh, axis),
        velocity,
        changes,
        flux,
        density,
        bulkDensity,
        step,
        scarce: Number(canRunOut),
        force,
      });
    }
  }

  private limit(axis: AxisIndex): void {
    const { mesh } = this;
    const field = component(this.own.velocity, axis);
    findChanges(mesh, field, this.changes, this.grids[axis]);
    if (mesh.periodic[axis]) return;
    // The face on the lower side has none beyond it, and so takes half the way to the next, as that on the upper does.
    const [stride, changes] = [mesh.strides[axis], component(this.changes, axis)];
    const values = { grid: mesh.geometry, field, changes, ghost: -stride, stride };
    mesh.backend.run(reachSide, between(mesh.cells, axis, 1, 2), values);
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
