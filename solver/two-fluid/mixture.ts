import type { Bound, Field, Triple } from '../compute/backend.js';
import { findChanges } from '../flow/advection.js';
import type { Assembly } from '../flow/flow.js';
import { ownAxis } from '../flow/viscous.js';
import { type AxisIndex, axes } from '../grid/grid.js';
import { component, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import { type Friction, resist } from './closures.kernel.js';
import { couple, findDrag, followSolids, press, type Response, spreadResistance } from './mixture.kernel.js';
import { innerFaces, type Phase } from './phase.js';

interface Makings {
  readonly fluid: Phase;
  readonly solids: Phase;
  readonly fraction: Field;
  readonly solidPressure: Field;
  readonly friction: Bound<Friction>;
  /** What the flow's projection sees. */
  readonly mobility: Vector;
  readonly fixed: boolean;
  readonly meanPressureGradient: Triple;
}

/** The two phases together: the drag between them, and the pressure that keeps their volume. */
export class Mixture {
  /** The flux of volume of both. */
  readonly total: Vector;
  /** β/(φε²), in the cells. */
  readonly resistance: Field;
  readonly responses: Vector<Bound<Response>>;
  /** One over the time in which solids that start from rest may fall an eighth of a cell. */
  readonly fallRate: number;
  private readonly free: Vector;
  private readonly changes: Vector;
  private readonly onFaces: Vector;

  constructor(
    private readonly assembly: Assembly,
    private readonly own: Makings,
  ) {
    const { mesh } = assembly;
    [this.total, this.changes, this.onFaces] = [mesh.vector(), mesh.vector(), mesh.vector()];
    this.resistance = mesh.field();
    this.responses = vectorOf((axis) => ({
      total: component(this.total, axis),
      mobility: component(own.mobility, axis),
      drift: mesh.field(),
      share: mesh.field(),
      yielding: mesh.field(),
    }));
    const { gravity } = assembly;
    const falls = axes.map((axis) => {
      const pull = Math.abs(gravity[axis]) + Math.abs(own.meanPressureGradient[axis]) / own.solids.own.density;
      return mesh.dropsOut(axis) ? 0 : pull / Math.min(...mesh.grid.widths[axis]);
    });
    this.fallRate = 2 * Math.sqrt(falls[0] + falls[1] + falls[2]);
    this.free = innerFaces(mesh, own.solids.own.boundaries.sidesOf('open'));
    if (own.fixed) for (const axis of axes) mesh.backend.fill(component(this.free, axis), 0);
  }

  /** Renews the drag coefficient from the present state. */
  resist(): void {
    const { total, resistance } = this;
    const { mesh } = this.assembly;
    const { backend, geometry: grid, cells, faces, ghosts } = mesh;
    const { friction, fraction, solids, fixed } = this.own;
    const { velocity } = solids.own;
    backend.run(resist, { cost: 10, ...cells }, { grid, friction, fraction, total, velocity, resistance });
    ghosts.extend(resistance);
    findChanges(mesh, resistance, this.changes);
    for (const axis of axes) {
      backend.run(spreadResistance, faces, {
        grid,
        own: ownAxis(mesh, axis),
        fixed,
        fraction,
        resistance,
        changes: component(this.changes, axis),
        total: component(total, axis),
        velocity: component(velocity, axis),
        result: component(this.onFaces, axis),
      });
    }
  }

  /**
   * From the predicted velocities to the flux of volume at the end of a step. Without a `time` it is the impulse that
   * starts a flow, in which no force acts, and neither may the drag nor the solids' pressure have been set.
   */
  async project(step: number, time?: number): Promise<void> {
    const { total, resistance } = this;
    const { mesh, boundaries, projection, gravity } = this.assembly;
    const { backend, geometry: grid, faces } = mesh;
    const { fluid, solids, fraction, solidPressure, mobility, meanPressureGradient } = this.own;
    const forcing = Number(time !== undefined);
    for (const axis of axes) {
      const driven = ({ own: { density }, predicted }: Phase) => ({
        density,
        predicted: component(predicted, axis),
        force: forcing * ((density - fluid.own.density) * gravity[axis] - meanPressureGradient[axis]),
      });
      backend.run(couple, faces, {
        grid,
        own: ownAxis(mesh, axis),
        step,
        fluid: driven(fluid),
        solids: driven(solids),
        free: component(this.free, axis),
        fraction,
        resistance: component(this.onFaces, axis),
        solidPressure,
        response: component(this.responses, axis),
      });
    }
    boundaries.setNormals(total, time ?? 0);
    await projection.findPressure(total, 1, time).catch(async (error: unknown) => {
      if (!((await mesh.minimum(varying(resistance))) >= 0))
        throw new SolverError('the drag law gave a value that is negative or not a number');
      throw error;
    });
    backend.run(press, faces, { grid, pressure: projection.pressure, mobility, total });
    for (const axis of axes) mesh.ghosts.wrap(component(total, axis));
  }

  /** Once the solids have their velocity and flux, and before their fraction changes. */
  moveFluid(time: number): void {
    const { mesh } = this.assembly;
    const { fraction } = this.own;
    const [fluid, solids] = [this.own.fluid, this.own.solids].map(({ own, flux }) => {
      return { velocity: own.velocity, flux, boundaries: own.boundaries };
    });
    mesh.backend.run(followSolids, mesh.faces, { grid: mesh.geometry, fraction, total: this.total, solids, fluid });
    for (const { velocity, flux, boundaries } of [fluid, solids]) {
      boundaries.fillGhosts(velocity, time);
      for (const axis of axes) mesh.ghosts.wrap(component(flux, axis));
    }
  }

  findDrag(axis: AxisIndex, result: Field): void {
    const { mesh } = this.assembly;
    mesh.backend.run(findDrag, mesh.cells, {
      grid: mesh.geometry,
      own: ownAxis(mesh, axis),
      fraction: this.own.fraction,
      resistance: component(this.onFaces, axis),
      total: component(this.total, axis),
      velocity: component(this.own.solids.own.velocity, axis),
      result,
    });
  }
}
