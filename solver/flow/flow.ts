import { byAxis, numbers, type State } from '../checkpoint/state.js';
import type { Triple } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import type { Eddies } from '../eddies/eddies.js';
import type { Evaluated } from '../grid/evaluated.js';
import { type AxisIndex, eachAxis, type Grid } from '../grid/grid.js';
import { component, type Mesh, type Quantity, type Vector, varying, vectorOf } from '../grid/mesh.js';
import type { Snapshot } from '../grid/snapshot.js';
import {
  FinalError,
  InputError,
  requireChoice,
  requireFinite,
  requireKeys,
  requirePositive,
  SolverError,
} from '../input.js';
import type { Convergence } from '../poisson/conjugate-gradients.js';
import type { PoissonMethod } from '../poisson/pressure-equation.js';
import type { Boundaries } from './boundaries.js';
import { measureMomentum, measureTotals, stabilityLimit, type Totals } from './measures.js';
import { findDivergence } from './measures.kernel.js';
import type { Medium, Passage } from './medium.js';
import { predictVelocity } from './momentum.kernel.js';
import type { Projection } from './projection.js';
import { iteratedMidpoint, rungeKutta, type Scheme, type Stage, Staged, stagesOf } from './stages.js';
import type { ImplicitViscosity } from './viscous.js';

const fieldNames = ['velocityX', 'velocityY', 'velocityZ', 'pressure', 'density', 'scalar', 'divergence'] as const;
export type FieldName = (typeof fieldNames)[number];

export interface Stepping {
  /** The longest step. Without it, each step is `safety` times the limit of stability. */
  readonly step?: number;
  /** A cap on the steps that follow the limit of stability. */
  readonly longestStep?: number;
  /** Default 0.7. */
  readonly safety?: number;
  readonly afterStep?: () => unknown;
}

/** Something that moves along with the flow, such as particles. */
export interface FlowPart {
  beforeStep?(step: number): Promise<void>;
  /** Called in each stage, once the next density and scalar are known. */
  duringStage?(stage: Stage): Promise<void>;
  /** The flow's clock has moved on already. */
  afterStep?(step: number): Promise<void>;
  /** Takes the place of the stages, and its `longestStep` that of their limit. */
  replaceStages?(step: number): Promise<void>;
  /** A further limit of stability. */
  longestStep?(): Promise<number>;
}

export interface Assembly {
  readonly mesh: Mesh;
  readonly boundaries: Boundaries;
  readonly medium: Medium;
  readonly projection: Projection;
  readonly viscous?: ImplicitViscosity;
  readonly eddies?: Eddies;
  readonly force: Triple<Evaluated>;
  readonly gravity: Triple;
  readonly referenceDensity: number;
  readonly linearForcing: number;
}

/** A low-Mach flow of variable density on a staggered grid. Make one with `createFlow`. */
export class Flow {
  readonly grid: Grid;
  /** @internal */
  readonly assembly: Assembly;
  /** @internal */
  readonly mesh: Mesh;
  /** @internal */
  readonly medium: Medium;
  /** @internal */
  readonly velocity: Staged<Vector>;
  /** @internal */
  readonly parts: FlowPart[] = [];
  /** @internal A force per volume that a part fills. */
  exchange: Vector<Quantity>;
  /** @internal Sets the velocity and the pressure, in place of the equations. */
  impose?: (velocity: Vector, time: number, pressureTime: number) => void;
  /** @internal A cap on the steps that follow the limit of stability, which a part may set. */
  accurateStep = Number.POSITIVE_INFINITY;
  private readonly scheme: Scheme;
  private readonly clock = { time: 0, steps: 0, lastStep: 0, pace: 0 };
  private readonly watch = new Stopwatch({ transport: 0, momentum: 0, pressure: 0 });

  /** @internal */
  constructor(assembly: Assembly) {
    this.assembly = assembly;
    ({ mesh: this.mesh, medium: this.medium } = assembly);
    this.grid = this.mesh.grid;
    this.velocity = new Staged(() => this.mesh.vector());
    this.exchange = vectorOf(() => this.mesh.uniform(0));
    this.scheme = assembly.viscous ? iteratedMidpoint : rungeKutta;
  }

  get time(): number {
    return this.clock.time;
  }

  get steps(): number {
    return this.clock.steps;
  }

  get lastStep(): number {
    return this.clock.lastStep;
  }

  /** The pressure is the mean over the last step, and so belongs to its middle. */
  get pressureTime(): number {
    return this.time - this.lastStep / 2;
  }

  /** @internal That of the stress. */
  get viscosity(): Quantity {
    return this.assembly.eddies?.total ?? this.medium.viscosity;
  }

  /** Of a gas. */
  get thermodynamicPressure(): number | undefined {
    return this.medium.thermodynamicPressure;
  }

  /** The method in use, and how its last solve went. */
  get pressureSolve(): Convergence & { readonly method: PoissonMethod } {
    const { equation, convergence } = this.assembly.projection;
    return { method: equation.method, ...convergence };
  }

  /** Seconds spent so far in each phase of the stages. */
  get phases(): Record<string, number> {
    return { ...this.watch.spent };
  }

  /** Takes one step. Throws a SolverError if the flow diverges or a solve does not converge. */
  async step(step: number): Promise<void> {
    const { clock } = this;
    // The usual step, which a very short one does not disturb.
    clock.pace = Math.max(requirePositive('the step', step), clock.pace - step ** 2 / (clock.pace || step));
    const { time, steps } = clock;
    try {
      for (const donor of this.assembly.boundaries.donors) await donor.advanceTo(clock.time + step, { step });
      for (const part of this.parts) await part.beforeStep?.(step);
      const leader = this.parts.find((part) => part.replaceStages);
      if (leader) await leader.replaceStages?.(step);
      else if (this.impose) {
        this.impose(this.velocity.next, time + step, time + step / 2);
        this.velocity.shift({ first: true, last: true });
      } else for (const stage of stagesOf(this.scheme, time, step)) await this.advanceStage(stage);
      Object.assign(clock, { time: time + step, steps: steps + 1, lastStep: step });
      for (const part of this.parts) await part.afterStep?.(step);
      this.assembly.eddies?.renew(this.velocity.current);
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      const advice = error instanceof FinalError ? '' : '; a shorter step or a finer grid may help';
      throw new SolverError(
        `the flow failed in step ${steps + 1}, at t = ${time.toPrecision(6)}: ${error.message}${advice}`,
      );
    }
  }

  /** Lands exactly on `time`, in steps of even length, so that none is a sliver. */
  async advanceTo(time: number, stepping: Stepping = {}): Promise<void> {
    requireKeys('stepping option', stepping, ['step', 'longestStep', 'safety', 'afterStep']);
    const { clock } = this;
    const { step, longestStep = Number.MAX_VALUE, safety = 0.7, afterStep } = stepping;
    if (step !== undefined) requirePositive('the step', step);
    requirePositive('the longest step', longestStep);
    requirePositive('the safety factor', safety);
    const sliver = (): number => 1e-9 * clock.pace + 4 * Number.EPSILON * Math.abs(time);
    if (requireFinite('the time', time) < clock.time - sliver())
      throw new InputError(`cannot go back from t = ${clock.time} to ${time}`);
    while (time - clock.time > sliver()) {
      const remaining = time - clock.time;
      // The limit cannot foresee a force or an inflow that sets in, so steps start short and at most double.
      const longest =
        step ??
        Math.min(longestStep, this.accurateStep, safety * (await this.stableStep()), 2 * clock.pace || remaining / 64);
      if (!(longest > sliver()))
        throw new SolverError(`the flow diverged: at t = ${clock.time.toPrecision(6)} its stable step is ${longest}`);
      await this.step(remaining / Math.max(1, Math.ceil(remaining / longest - 1e-6)));
      await afterStep?.();
    }
    clock.time = time;
  }

  /** The longest step that is stable in the present state. */
  async stableStep(): Promise<number> {
    const { gravity, viscous, boundaries } = this.assembly;
    let limit = this.parts.some((part) => part.replaceStages)
      ? 1 / boundaries.outflowRate
      : Math.min(
          await stabilityLimit(this, this.scheme, gravity, !viscous),
          this.scheme.decay / boundaries.outflowRate,
        );
    for (const donor of boundaries.donors) limit = Math.min(limit, await donor.stableStep());
    for (const part of this.parts) limit = Math.min(limit, (await part.longestStep?.()) ?? limit);
    return limit;
  }

  /** @internal */
  state(): State {
    const { mesh, velocity, assembly } = this;
    return {
      grid: mesh.state(),
      clock: numbers(this.clock),
      velocity: byAxis((axis) => mesh.store(velocity.current[axis])),
      previousVelocity: byAxis((axis) => mesh.store(velocity.previous[axis])),
      pressure: mesh.store(assembly.projection.pressure),
      fluid: this.medium.state(),
      eddies: () => assembly.eddies?.renew(velocity.current),
      donors: Object.fromEntries([...assembly.boundaries.donors].map((donor, index) => [index, donor.state()])),
    };
  }

  totals(): Promise<Totals> {
    return measureTotals(this);
  }

  async read(name: FieldName): Promise<Snapshot> {
    const { mesh, medium } = this;
    const velocity = this.velocity.current;
    const axis = fieldNames.indexOf(requireChoice('field', name, fieldNames)) as AxisIndex;
    if (axis < 3) return mesh.read(varying(component(velocity, axis)), axis);
    if (name === 'pressure') return mesh.read(varying(this.assembly.projection.pressure), 'cell');
    if (name === 'divergence') {
      const result = mesh.field();
      mesh.backend.run(findDivergence, mesh.cells, { grid: mesh.geometry, velocity, result });
      return mesh.read(varying(result), 'cell');
    }
    const quantity = name === 'density' ? medium.density : medium.scalar;
    if (!quantity) throw new InputError('a constant fluid has no scalar');
    return mesh.read(quantity, 'cell');
  }

  /** Of the dynamic Smagorinsky model, for the next step. */
  readEddyViscosity(): Promise<Snapshot> {
    return this.mesh.read(this.assembly.eddies?.viscosity ?? this.mesh.uniform(0), 'cell');
  }

  /** One stage of the low-Mach equations (Pouransari 2015, Eqs. A1-A13). */
  private async advanceStage(stage: Stage): Promise<void> {
    const { medium, velocity, watch } = this;
    const { boundaries, projection, viscous } = this.assembly;
    watch.start();
    const passage = await medium.advance(velocity.current, stage);
    watch.lap('transport');
    await this.predictMomentum(passage, stage);
    watch.lap('momentum');
    for (const part of this.parts) await part.duringStage?.(stage);
    await medium.shift(stage, this.clock.pace);
    watch.lap('transport');
    await viscous?.soften(velocity, medium, projection.pressure, stage, this.viscosity);
    boundaries.predict(velocity, stage);
    watch.lap('momentum');
    await projection.project(velocity.next, stage.interval, stage.startTime + stage.interval / 2);
    boundaries.fillGhosts(velocity.next, stage.nextTime);
    velocity.shift(stage);
    watch.lap('pressure');
  }

  /** @internal */
  async predictMomentum(passage: Passage, stage: Stage, next = this.velocity.next): Promise<void> {
    const { mesh, exchange } = this;
    const velocity = { ...this.velocity, next };
    const { force, gravity, referenceDensity, linearForcing, eddies } = this.assembly;
    let mean: Triple = [0, 0, 0];
    if (linearForcing !== 0) {
      const [momentum, mass] = [
        await measureMomentum(this, passage.matter.density),
        await mesh.integrate(passage.matter.density),
      ];
      mean = eachAxis((axis) => momentum[axis] / mass);
    }
    const drive = vectorOf((axis) => ({
      force: force[axis].at(stage.time),
      exchange: component(exchange, axis),
      gravity: gravity[axis],
      meanVelocity: mean[axis],
    }));
    mesh.backend.run(
      predictVelocity,
      { cost: 2, ...mesh.cells },
      {
        grid: mesh.geometry,
        stage,
        ...(eddies?.thicken(passage) ?? passage),
        velocity,
        drive,
        referenceDensity,
        linearForcing,
      },
    );
  }
}
