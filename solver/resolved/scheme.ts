import { byAxis, numbers, type State } from '../checkpoint/state.js';
import type { Field } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import type { Flow, FlowPart } from '../flow/flow.js';
import { stabilityLimit } from '../flow/measures.js';
import { findDivergence } from '../flow/measures.kernel.js';
import type { Medium } from '../flow/medium.js';
import { correctVelocity } from '../flow/projection.kernel.js';
import { type Stage, stagesOf } from '../flow/stages.js';
import { zero } from '../formula/formula.js';
import { isUniform, type Vector, varying } from '../grid/mesh.js';
import type { Bodies } from './bodies.js';
import { overRelaxation } from './body.js';
import { Cover } from './cover.js';
import { raiseDensity, smoothInside } from './paint.kernel.js';
import type { Repulsion, Surroundings } from './repulsion.js';
import { pushOnFace, stressOnFace, valueOnFace } from './stencil.kernel.js';
import { ViscousSolve } from './viscous.js';

const euler = { reaches: [1], weights: [0], oscillation: 1, decay: 2 };
/** Passes through a step: the fewest and the most, with a pressure to start from and without. */
const passes = { usual: [1, 8], afresh: [4, 30] };
/** For the acceleration of light bodies. */
const passTolerance = 0.02;

/**
 * The step of a flow with rigid bodies: explicit convection, one implicit solve for the viscous stress and the
 * bodies' velocities together, and a projection. The solve sees the surfaces and the last pressure, and so a steady
 * state does not depend on the step.
 */
export class ResolvedScheme implements FlowPart {
  readonly cover: Cover;
  readonly scratch: Field;
  readonly watch = new Stopwatch({ bodies: 0, convection: 0, viscosity: 0, pressure: 0 });
  /** Of the last step. */
  effort = { passes: 0, sweeps: 0, pressureIterations: 0, mismatch: 0, lag: 0 };
  /** 1 if the last step tells nothing of the next. */
  private readonly memory = { afresh: 1 };
  private readonly viscous: ViscousSolve;

  constructor(
    private readonly flow: Flow,
    private readonly bodies: Bodies,
    private readonly repulsion: Repulsion,
    private readonly surroundings: Surroundings,
    /** The fluid as the projection sees it. */
    private readonly pressed: Medium,
    tolerance: number,
  ) {
    const { mesh } = flow;
    this.scratch = mesh.field();
    this.cover = new Cover(mesh, bodies, surroundings.density, this.scratch);
    this.viscous = new ViscousSolve(flow, bodies, this.cover, surroundings, tolerance, this.watch);
  }

  async replaceStages(step: number): Promise<void> {
    const { flow, bodies, cover } = this;
    const { time, lastStep, mesh, velocity } = flow;
    this.watch.start();
    // The pressure of a much shorter step is mostly what the step before left undone, over that short time.
    const afresh = this.memory.afresh === 1 || step > 5 * lastStep;
    const beyond = afresh ? 0 : Math.min(2, step / lastStep);
    const [stage] = stagesOf(euler, time, step);
    if (afresh) {
      mesh.backend.fill(flow.assembly.projection.pressure, 0);
      bodies.columns.acceleration.fill(0);
    }
    await this.repulsion.move(time, step);
    const moved = this.place();
    await cover.weigh(step * this.surroundings.kinematicViscosity);
    for (const body of bodies.all) body.begin(time + step);
    this.watch.lap('bodies');
    await this.convect(stage, beyond);
    this.effort = { passes: 0, sweeps: 0, pressureIterations: 0, mismatch: 0, lag: 0 };
    let missed = Number.POSITIVE_INFINITY;
    const [fewest, most] = afresh ? passes.afresh : passes.usual;
    do {
      for (const body of bodies.all) body.prepare(step);
      const [guess, onwards] = this.effort.passes++ === 0 ? [velocity.current, beyond] : [velocity.next, 0];
      this.effort.sweeps += await this.viscous.solve(stage, guess, onwards);
      await this.project(stage);
      missed = this.reconsider(step, missed);
    } while (this.effort.passes < (this.effort.mismatch <= passTolerance ? fewest : most));
    if (moved) this.smoothPressure();
    velocity.shift(stage);
    this.memory.afresh = 0;
    this.watch.lap('bodies');
  }

  /** Adams-Bashforth needs viscosity to be stable, and a body must not gain a fifth of a cell in a step. */
  async longestStep(): Promise<number> {
    const { flow, bodies } = this;
    const { density, kinematicViscosity, gravity, spacing } = this.surroundings;
    const crossing = await stabilityLimit(flow, euler, [0, 0, 0], false);
    const damped = kinematicViscosity && Math.cbrt((4 * kinematicViscosity * crossing) / spacing ** 2);
    let limit = crossing * Math.min(0.8, Math.max(0.3, damped));
    for (const { nature } of bodies.all) {
      if (!nature.free.some((freedom) => freedom < 3)) continue;
      const ratio = nature.density / density;
      const falling = (Math.hypot(...gravity) * Math.abs(ratio - 1)) / (ratio + 0.5);
      const response = ((ratio + 0.5) * nature.solid.outer ** 2) / kinematicViscosity;
      const squared = (0.2 * spacing) / falling;
      if (falling > 0) limit = Math.min(limit, Math.max(Math.sqrt(squared), squared / response));
    }
    return limit;
  }

  /** Makes the velocity rigid in the bodies, which first take from it the chosen degrees of freedom. */
  async restart(chosen: 'free' | 'unstated'): Promise<void> {
    const { bodies, cover, flow } = this;
    this.place();
    await cover.weigh(0);
    const operands = this.viscous.operands(flow.velocity.current);
    bodies.columns.sums.set(await cover.gather(valueOnFace, operands, 'covered'));
    for (const body of bodies.all) body.fit(body.nature[chosen]);
    this.memory.afresh = 1;
  }

  /** Gives the sum of the squared changes. */
  async makeRigid(velocity: Vector, time: number): Promise<number> {
    await this.cover.gather(valueOnFace, this.viscous.operands(velocity), 'covered');
    const change = await this.cover.scatter(velocity, 'covered');
    this.flow.assembly.boundaries.fillGhosts(velocity, time, this.cover.axes);
    return change;
  }

  /** The divergence of the stress over each body's ties, which adds up to the stress on a hull in the fluid. */
  integrateStress(): Promise<Float64Array> {
    const { flow } = this;
    return this.cover.gather(
      stressOnFace,
      this.viscous.operands(flow.velocity.current, flow.medium.viscosity.value, 1),
    );
  }

  state(): State {
    const { mesh, velocity } = this.flow;
    return {
      ...numbers(this.memory),
      convection: byAxis((axis) => mesh.store(velocity.sum[axis])),
      place: () => this.place(),
    };
  }

  /** Says whether any body has moved. */
  private place(): boolean {
    const [{ mesh }, { density }] = [this.flow, this.pressed];
    const moved = this.cover.place();
    if (moved && !isUniform(density)) {
      mesh.backend.fill(density.values, this.surroundings.density);
      this.cover.paint(density.values, raiseDensity);
      mesh.ghosts.extend(density.values);
    }
    return moved;
  }

  /** The pressure deep in a body exerts no force, but it is the first guess for the cells that the body uncovers. */
  private smoothPressure(): void {
    const { pressure } = this.flow.assembly.projection;
    for (let sweep = 0; sweep < 2; sweep++) {
      this.cover.paint(pressure, smoothInside);
      this.flow.mesh.ghosts.wrap(pressure);
    }
  }

  /** Adams-Bashforth, with the last rate kept as the running sum of a stage. */
  private async convect(stage: Stage, beyond: number): Promise<void> {
    const { flow } = this;
    const passage = await flow.medium.advance(flow.velocity.current, stage);
    const lag = (stage.interval * beyond) / 2;
    await flow.predictMomentum(
      { ...passage, matter: { ...passage.matter, viscosity: flow.mesh.uniform(0) } },
      { ...stage, reach: stage.interval + lag, fromSum: -lag, keep: 0, weight: 1 },
      this.viscous.carried,
    );
    flow.assembly.boundaries.predictOutlets({ ...flow.velocity, next: this.viscous.carried }, stage, 'open');
    this.watch.lap('convection');
  }

  private async project(stage: Stage): Promise<void> {
    const { flow, bodies, cover, scratch } = this;
    const { mesh, velocity } = flow;
    const { backend, ghosts, geometry: grid } = mesh;
    const { boundaries, projection } = flow.assembly;
    const [{ interval, nextTime }, { pressure }, { next }] = [stage, projection, velocity];
    const pushing = this.viscous.operands(next, 0, interval / this.surroundings.density);
    const before = await cover.gather(pushOnFace, pushing, 'covered');
    this.watch.lap('bodies');
    backend.run(findDivergence, mesh.cells, { grid, velocity: next, result: scratch });
    // The projection finds the whole pressure, so the last one is taken back.
    backend.run(correctVelocity, mesh.faces, {
      grid,
      velocity: next,
      mobility: this.pressed,
      pressure,
      interval: -interval,
    });
    boundaries.predictOutlets(velocity, { ...stage, reach: interval, fromSum: 0 }, 'outflow');
    await projection.project(next, interval, nextTime);
    this.effort.pressureIterations += projection.convergence.iterations;
    this.watch.lap('pressure');
    const after = await cover.gather(pushOnFace, pushing, 'covered');
    bodies.columns.sums.set(after.map((impulse, entry) => impulse - before[entry]));
    for (const body of bodies.all) body.press(interval);
    await this.makeRigid(next, nextTime);
    this.watch.lap('bodies');
    // The rotational form (Timmermans et al. 1996): without it the pressure would lag where viscosity is stiff.
    const open = boundaries.pressures;
    for (const side of ghosts.sides) ghosts.mirror(scratch, 'cell', side, open.has(side) ? zero : undefined);
    ghosts.wrap(scratch);
    // With an open side, only half of it is sure to be stable.
    const share = open.size > 0 ? 0.5 : 1;
    mesh.combine(pressure, 1, varying(pressure), -share * flow.medium.viscosity.value, varying(scratch));
    this.watch.lap('pressure');
  }

  /** Gives the size of what this pass missed; `before` is that of the pass before. */
  private reconsider(step: number, before: number): number {
    let [error, scale] = [0, 0];
    for (const body of this.bodies.all) {
      if (body.lack === 0) continue;
      const [ownError, ownScale] = body.reconsider(step);
      error += ownError;
      scale += ownScale;
    }
    const missed = Math.sqrt(error);
    this.effort.mismatch = error && Math.sqrt(error / scale);
    // Where a pass gains little, as for spin in a thin fluid, what is still to come far exceeds the last change.
    const toCome = error && this.effort.mismatch * (overRelaxation(1) / Math.max(1e-3, 1 - missed / before) - 1);
    this.effort.lag = toCome / (1 + toCome);
    return missed;
  }
}
