import type { Triple } from '../compute/backend.js';
import { type Compiled, compileFormula } from '../formula/formula.js';
import { FinalError, InputError, requireChoice, requirePositive, requireTriple } from '../input.js';
import { Inertia } from './inertia.js';
import { type Body, type BodyState, freedoms, motions } from './options.js';
import type { Solid } from './shapes.js';

/** What is checked of a body's options. Degrees of freedom are numbered as in `freedoms`. */
export interface Nature {
  readonly solid: Solid;
  readonly density: number;
  readonly free: readonly number[];
  /** Those of the free ones that start as the fluid does. */
  readonly unstated: readonly number[];
  /** For each degree of freedom, its velocity as a function of time. */
  readonly given: readonly Compiled[];
}

/** A body's share of the arrays that hold all bodies: six numbers of each vector, and 36 of each matrix. */
export type Columns = Readonly<
  Record<'pose' | 'velocity' | 'acceleration' | 'load' | 'contact' | 'sums' | 'coupled' | 'covered', Float64Array>
>;

function freeOf(motion: Body['motion'] = 'free', planar: boolean): number[] {
  const possible = planar ? [0, 1, 5] : [0, 1, 2, 3, 4, 5];
  if (!Array.isArray(motion)) {
    const first = { free: 0, pinned: 3, fixed: 6, driven: 6 }[requireChoice('motion', motion as string, motions)];
    return possible.filter((freedom) => freedom >= first);
  }
  for (const name of motion)
    if (!possible.includes(freedoms.indexOf(requireChoice('degree of freedom', name, freedoms))))
      throw new InputError(`in two dimensions, only x, y and spinZ can be free, not ${name}`);
  return possible.filter((freedom) => motion.includes(freedoms[freedom]));
}

export async function natureOf(body: Body, solid: Solid, fluidDensity: number, planar: boolean): Promise<Nature> {
  const free = freeOf(body.motion, planar);
  if (free.length > 0 && body.density === undefined) throw new InputError('a body that is free needs a density');
  const still = [0, 0, 0] as const;
  const formulas = [
    ...requireTriple('the velocity', body.velocity ?? still),
    ...requireTriple('the spin', body.spin ?? still),
  ];
  if (body.motion === 'fixed' && formulas.some((formula) => formula !== 0))
    throw new InputError('a fixed body cannot have a velocity or a spin; make it driven');
  if (planar && formulas.slice(2, 5).some((formula) => formula !== 0))
    throw new InputError('in two dimensions, the velocity lies along x and y, and the spin along z');
  const given: Compiled[] = [];
  for (const [freedom, formula] of formulas.entries()) {
    const what = `the ${freedom < 3 ? 'velocity' : 'spin'} along ${'xyz'[freedom % 3]}`;
    given.push(typeof formula === 'number' ? () => formula : await compileFormula(what, formula, ['t']));
    if (!Number.isFinite(given[freedom](0))) throw new InputError(`${what} is not finite at the start`);
  }
  return {
    solid,
    density: requirePositive('the density', body.density ?? fluidDensity),
    free,
    unstated: free.filter((freedom) => !(freedom < 3 ? body.velocity : body.spin)),
    given,
  };
}

/** A body has too few faces inside it for its motion to be found. */
export class TooSmallError extends FinalError {}

/** For the guess of a light body. A pass removes between none and all of its error, so any factor below 2 converges. */
export function overRelaxation(lack: number): number {
  return 1 + 0.6 * lack;
}

const work = new Float64Array(6);

/**
 * The equations of motion of one body. The fluid that fills it is part of its mass, and a denser body has the rest
 * besides. A lighter one is short of mass, which a force in proportion to a guess of its acceleration makes up for.
 */
export class RigidBody {
  /** Of the faces that the viscous solve ties to it, and of those inside it. */
  private readonly coupled: Inertia;
  private readonly covered: Inertia;
  /** Its mass and its moments of inertia, at unit density. */
  readonly bulk: Float64Array;
  /** The share of the fluid's density that it lacks. */
  readonly lack: number;
  private readonly excess: Float64Array;
  private readonly weight: Float64Array;
  private readonly start = new Float64Array(6);
  private readonly guess = new Float64Array(6);
  /** The impulse of all but the fluid. */
  private readonly push = new Float64Array(6);
  private readonly impulse = new Float64Array(6);

  constructor(
    readonly nature: Nature,
    readonly columns: Columns,
    private readonly fluidDensity: number,
    private readonly gravity: Triple,
  ) {
    const { solid, density, given } = nature;
    this.coupled = new Inertia(columns.coupled);
    this.covered = new Inertia(columns.covered);
    this.bulk = Float64Array.from(freedoms, (_, freedom) => (freedom < 3 ? solid.volume : solid.moment));
    this.lack = nature.free.length > 0 ? Math.max(0, 1 - density / fluidDensity) : 0;
    this.excess = this.bulk.map((bulk) => Math.max(0, density - fluidDensity) * bulk);
    this.weight = this.bulk.map((bulk, freedom) => (density - fluidDensity) * bulk * (gravity[freedom] ?? 0));
    columns.pose.set([...solid.position, 0, 0, solid.angle]);
    columns.velocity.set(given.map((velocity) => velocity(0)));
  }

  /** Call when the matrices have changed. */
  factorise(index: number): void {
    const { free } = this.nature;
    if (!this.coupled.factorise(free, this.excess) || !this.covered.factorise(free, this.excess))
      throw new TooSmallError(`body ${index} covers too few cells`);
  }

  /** `time` is the end of the step. */
  begin(time: number): void {
    const { velocity, acceleration } = this.columns;
    const { free, given } = this.nature;
    for (let freedom = 0; freedom < 6; freedom++) {
      this.start[freedom] = velocity[freedom];
      this.guess[freedom] = acceleration[freedom];
      if (!free.includes(freedom)) velocity[freedom] = given[freedom](time);
    }
  }

  prepare(step: number): void {
    const { contact } = this.columns;
    for (const freedom of this.nature.free) {
      const lacking = this.lack && this.lack * this.covered.times(freedom, this.guess);
      this.push[freedom] = step * (this.weight[freedom] + contact[freedom] + lacking);
    }
  }

  /** The rigid projection within the viscous solve. `sums` holds the momentum of the faces that are tied to it. */
  follow(last: boolean): void {
    const { velocity, sums } = this.columns;
    const { coupled, start, push, excess } = this;
    const { free } = this.nature;
    for (const freedom of free) {
      const gained = excess[freedom] * (velocity[freedom] - start[freedom]);
      work[freedom] = sums[freedom] + push[freedom] - coupled.times(freedom, velocity) - gained;
    }
    coupled.solve(free, work);
    for (const freedom of free) velocity[freedom] += work[freedom];
    if (last)
      for (let freedom = 0; freedom < 6; freedom++)
        this.impulse[freedom] = sums[freedom] - coupled.times(freedom, velocity);
  }

  /** `sums` holds the impulse of the change in the pressure. */
  press(step: number): void {
    const { velocity, acceleration, load, sums } = this.columns;
    const { free } = this.nature;
    work.fill(0);
    for (const freedom of free) work[freedom] = sums[freedom];
    this.covered.solve(free, work);
    for (let freedom = 0; freedom < 6; freedom++) {
      velocity[freedom] += work[freedom];
      acceleration[freedom] = (velocity[freedom] - this.start[freedom]) / step;
      const taken = this.impulse[freedom] + sums[freedom] - this.covered.times(freedom, work);
      load[freedom] = taken / step + this.fluidDensity * this.bulk[freedom] * acceleration[freedom];
    }
  }

  /** Improves the guess of a light body. Gives its squared error, and what that should be small against. */
  reconsider(step: number): [error: number, scale: number] {
    const { velocity, acceleration } = this.columns;
    let [error, scale] = [0, 0];
    for (const freedom of this.nature.free) {
      const miss = acceleration[freedom] - this.guess[freedom];
      const driving = (this.gravity[freedom] ?? 0) ** 2 + (velocity[freedom] / (100 * step)) ** 2;
      error += this.bulk[freedom] * (this.lack * miss) ** 2;
      scale += this.bulk[freedom] * (acceleration[freedom] ** 2 + driving);
      this.guess[freedom] += overRelaxation(this.lack) * miss;
    }
    return [error, scale];
  }

  /** Takes the rigid motion nearest to that of the faces inside it, whose momentum `sums` holds. */
  fit(chosen: readonly number[]): void {
    const { velocity, sums, covered } = this.columns;
    const inertia = new Inertia(covered);
    if (!inertia.factorise(chosen)) throw new TooSmallError('a body covers too few cells');
    for (const freedom of chosen) work[freedom] = sums[freedom] - inertia.times(freedom, velocity);
    inertia.solve(chosen, work);
    for (const freedom of chosen) velocity[freedom] += work[freedom];
  }

  read(planar: boolean): BodyState {
    const { pose, velocity, load, contact } = this.columns;
    const { solid, density } = this.nature;
    const triple = (values: Float64Array, first: number): Triple => [
      values[first],
      values[first + 1],
      values[first + 2],
    ];
    return {
      position: triple(pose, 0),
      angle: planar ? pose[5] : 0,
      velocity: triple(velocity, 0),
      spin: triple(velocity, 3),
      force: triple(load, 0),
      torque: triple(load, 3),
      contactForce: triple(contact, 0),
      radius: solid.outer,
      volume: solid.volume,
      mass: density * solid.volume,
      momentOfInertia: density * solid.moment,
    };
  }
}
