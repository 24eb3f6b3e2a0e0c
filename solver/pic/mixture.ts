import type { Bound, Field } from '../compute/backend.js';
import type { Flow } from '../flow/flow.js';
import { stabilityLimit } from '../flow/measures.js';
import { NoOutletError } from '../flow/projection.js';
import { findShortfall } from '../flow/projection.kernel.js';
import { iteratedMidpoint, rungeKutta, type Scheme, stagesOf } from '../flow/stages.js';
import { axes } from '../grid/grid.js';
import { component, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import type { ConjugateGradients } from '../poisson/conjugate-gradients.js';
import type { CrowdedMedium } from './crowded-medium.js';
import { correctFluid, findExchange, type Mixing, predictFlux, startFlux } from './mixture.kernel.js';

const oneStage: Scheme = { reaches: [1], weights: [1], oscillation: 0, decay: 2 };

/** The fluid's part of a step: convection and viscosity in stages, then one projection of the flux of both phases. */
export class Mixture {
  readonly flux: Vector;
  /** Of the pressure and the stress in the last step. With it in the stages, a steady flow is exact. */
  readonly push: Vector;
  /** The volume of the parcels that appeared in the last step, per volume and time. */
  readonly expansion: Field;
  private readonly scheme: Scheme;
  private readonly exchange: Vector;
  private readonly next: Vector;
  private readonly work: Record<'source' | 'onSides' | 'none', Field>;

  constructor(
    private readonly flow: Flow,
    private readonly medium: CrowdedMedium,
  ) {
    const { mesh, assembly } = flow;
    [this.flux, this.push, this.exchange, this.next] = [mesh.vector(), mesh.vector(), mesh.vector(), mesh.vector()];
    this.expansion = mesh.field();
    this.work = { source: mesh.field(), onSides: mesh.field(), none: mesh.field() };
    this.scheme = assembly.viscous ? iteratedMidpoint : rungeKutta;
    flow.exchange = vectorOf((axis) => varying(component(this.exchange, axis)));
  }

  longestStep(): Promise<number> {
    const { mesh, gravity, viscous } = this.flow.assembly;
    // A single column of cells has no internal waves.
    const isColumn = axes.filter((axis) => mesh.grid.cells[axis] > 1).length < 2;
    return stabilityLimit(this.flow, this.scheme, isColumn ? [0, 0, 0] : gravity, !viscous);
  }

  /** Drag, convection and viscosity. */
  async convect(mixings: Vector<Bound<Mixing>>, time: number, step: number, lastStep: number): Promise<void> {
    const { flow, medium } = this;
    const { mesh, velocity } = flow;
    const { boundaries, viscous } = flow.assembly;
    // The force of a very short step may be an impulse, and must not act for the whole of a long one.
    for (const field of step > 4 * lastStep ? Object.values(this.push) : [])
      mesh.combine(field, (4 * lastStep) / step, varying(field), 0, mesh.uniform(0));
    for (const axis of axes) {
      const mixing = component(mixings, axis);
      if (lastStep === 0) mesh.backend.run(startFlux, mesh.faces, mixing);
      mesh.backend.run(findExchange, mesh.cells, { mixing, exchange: component(this.exchange, axis) });
    }
    for (const stage of stagesOf(this.scheme, time, step)) {
      await flow.predictMomentum(await medium.advance(velocity.current, stage), stage);
      await viscous?.soften(velocity, medium, this.work.none, stage, flow.viscosity);
      boundaries.predict(velocity, stage);
      medium.admit(velocity.next);
      boundaries.fillGhosts(velocity.next, stage.nextTime);
      velocity.shift(stage);
    }
  }

  /** Finds the pressure, and the velocity that goes with it. */
  async project(mixings: Vector<Bound<Mixing>>, time: number, step: number): Promise<void> {
    const { flow, flux, next } = this;
    const { source, onSides } = this.work;
    const { mesh } = flow;
    const { backend, faces, ghosts } = mesh;
    const { boundaries, projection } = flow.assembly;
    const { equation, pressure } = projection;
    const { multigrid } = equation.iterative as ConjugateGradients;
    const setSides = (field: Field): void => {
      for (const [side, given] of boundaries.pressures) ghosts.mirror(field, 'cell', side, given, time + step / 2);
    };
    setSides(onSides);
    for (const axis of axes) {
      const conductance = component(multigrid.levels[0].stencil.conductance, axis);
      const values = { mixing: component(mixings, axis), pressure: onSides, next: component(next, axis), conductance };
      backend.run(predictFlux, faces, values);
    }
    const [whole] = stagesOf(oneStage, time, step);
    boundaries.predictOutlets({ start: flux, current: flux, next, sum: flow.velocity.sum }, whole, 'outflow');
    boundaries.setNormals(next, time + step);
    const total = await this.balance();
    if (equation.method === 'multigrid') multigrid.update();
    projection.convergence = await equation.solve(source, total, pressure);
    setSides(pressure);
    for (const axis of axes)
      backend.run(correctFluid, faces, { mixing: component(mixings, axis), pressure, next: component(next, axis) });
    boundaries.fillGhosts(flow.velocity.current, time + step);
  }

  /** Fills the source of the pressure equation, and returns its sum. */
  private async balance(): Promise<number> {
    const { mesh, assembly } = this.flow;
    const { boundaries, projection } = assembly;
    const velocity = this.next;
    const constraint = { grid: mesh.geometry, velocity, fraction: mesh.uniform(1), expansion: varying(this.expansion) };
    const values = { constraint, scale: 1, result: this.work.source };
    const total = await mesh.backend.sum(findShortfall, mesh.cells, values);
    if (!Number.isFinite(total)) throw new SolverError('the velocity is no longer finite');
    if (!projection.equation.singular) return total;
    if (boundaries.has('outflow')) {
      boundaries.release(velocity, total);
      return mesh.backend.sum(findShortfall, mesh.cells, values);
    }
    const traffic = boundaries.has('inflow', 'fed') ? await boundaries.traffic(velocity) : 0;
    if (traffic > 0 && Math.abs(total) > traffic / 2)
      throw new NoOutletError('the volume that enters cannot leave; add an open or outflow boundary');
    return total;
  }
}
