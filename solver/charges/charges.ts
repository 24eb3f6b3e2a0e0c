import { epsilonOf, type Field, type Triple } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import { eachAxis } from '../grid/grid.js';
import { InputError, SolverError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import { axes, type VectorField, vectorOf } from '../particles/vector.kernel.js';
import { pushed, untouched } from '../particles/verlet.kernel.js';
import { absoluteValue, addElectricForce, chargePerMass, directBatch, sumDirect } from './charges.kernel.js';
import { pairField, pairPotential } from './laws.kernel.js';
import { type ChargeMethod, type ChargeOptions, checkCharges, vacuumPermittivity } from './options.js';
import { PeriodicSum } from './periodic.js';
import { type Quantity, screenedPotential } from './screening.js';
import { type ChargeSettings, tune } from './tuning.js';

/** What a stepper has besides the charges. */
export interface Motion {
  /** Of the fastest particle. */
  readonly speed: number;
  /** Its magnitude. */
  readonly gravity: number;
  readonly contactForce?: VectorField;
}

interface Plan {
  readonly count: number;
  readonly settings: ChargeSettings;
  readonly sum?: PeriodicSum;
}

/** The electric field of charged particles. Whatever is read is that of their present places, in the order of addition. */
export class Charges {
  /** Seconds spent so far in each phase. */
  readonly phases = { sorting: 0, longRange: 0, shortRange: 0 };
  private readonly method: ChargeMethod;
  private readonly charge: Field;
  private readonly constant: number;
  private readonly externalField: Triple;
  private readonly size: Triple;
  /** Of the last evaluation, place by place, without Coulomb's constant. */
  private readonly result: VectorField;
  private plan: Plan;

  constructor(
    private readonly particles: Particles,
    private readonly options: ChargeOptions = {},
  ) {
    const { backend, capacity, periods } = particles;
    particles.refuseIfSplit('charges');
    particles.refuseWeights('charges');
    if (epsilonOf(backend) > Number.EPSILON)
      throw new InputError('charges need float64, which the gpu back end does not have');
    this.method = checkCharges(options, periods);
    this.constant = 1 / (4 * Math.PI * (options.permittivity ?? vacuumPermittivity));
    this.externalField = options.externalField ?? [0, 0, 0];
    this.size = eachAxis((axis) => periods.length[axes[axis]]);
    this.result = { x: backend.reals(capacity), y: backend.reals(capacity), z: backend.reals(capacity) };
    this.plan = this.currentPlan();
    particles.charge ??= particles.attachReals('charge');
    this.charge = particles.charge;
  }

  /** The method and its parameters, for the present number of particles. */
  get settings(): ChargeSettings {
    return this.currentPlan().settings;
  }

  /** At each particle, of all other charges and the external field, in V/m. */
  async readFields(): Promise<Triple[]> {
    const { particles, result, constant, externalField } = this;
    await this.evaluate('field');
    const parts = await Promise.all(axes.map((axis) => particles.readColumn(result[axis])));
    return Array.from(parts[0], (_, index) => eachAxis((axis) => externalField[axis] + constant * parts[axis][index]));
  }

  async readForces(): Promise<Triple[]> {
    const [fields, charges] = [await this.readFields(), await this.particles.readColumn(this.charge)];
    return fields.map((field, index) => eachAxis((axis) => charges[index] * field[axis]));
  }

  /** At each particle, of all other charges, in volts. In a periodic sum its mean over the box is zero. */
  async readPotentials(): Promise<Float64Array> {
    const { particles, size } = this;
    if (this.method === 'particle-mesh')
      throw new InputError(
        'the method "particle-mesh" gives no potential, since it cannot tell a charge from its neighbours',
      );
    await this.evaluate('potential');
    const { splitting, cutOff = 0 } = this.settings;
    const net = (await particles.readColumn(this.charge)).reduce((sum, charge) => sum + charge, 0);
    const background = splitting ? (net * screenedPotential(splitting, cutOff)) / (size[0] * size[1] * size[2]) : 0;
    return (await particles.readColumn(this.result.x)).map((potential) => this.constant * (potential - background));
  }

  /** Of the charges among each other, in joules. */
  async readEnergy(): Promise<number> {
    const [potentials, charges] = [await this.readPotentials(), await this.particles.readColumn(this.charge)];
    return potentials.reduce((sum, potential, index) => sum + 0.5 * charges[index] * potential, 0);
  }

  /** @internal Sets `force` to the electric force plus that of the contacts, and gives the longest sub-step. */
  async update(force: VectorField, { speed, gravity, contactForce }: Motion): Promise<number> {
    const { particles, charge, constant, externalField } = this;
    const { backend, stored: count, mass, fixed } = particles;
    const { largest, core } = await this.evaluate('field');
    const squaredField = await backend.maximum(addElectricForce, count, {
      ...{ charge, field: this.result, constant, externalField: vectorOf(externalField), force },
      ...{ contactForce: contactForce ?? force, push: contactForce ? pushed : untouched },
    });
    if (count < 2 || largest === 0) return Number.POSITIVE_INFINITY;
    if (!Number.isFinite(squaredField))
      throw new SolverError('the particles diverged: an electric field is not finite');
    // The strongest field tells how close two charges are, unless fields cancel; the mean spacing bounds that.
    const { cells } = this.settings;
    const finest =
      cells && this.method === 'particle-mesh' ? Math.min(...eachAxis((axis) => this.size[axis] / cells[axis])) : core;
    const closest = Math.max(finest, Math.min(await this.spacing(), Math.sqrt(largest / Math.sqrt(squaredField))));
    const response = await backend.maximum(chargePerMass, count, { charge, mass, fixed });
    const acceleration = gravity + response * ((constant * largest) / closest ** 2 + Math.hypot(...externalField));
    return 1 / ((this.options.stepsPerEncounter ?? 10) * (speed / closest + Math.sqrt(acceleration / closest)));
  }

  private async evaluate(quantity: Quantity): Promise<{ largest: number; core: number }> {
    const { particles, charge, result } = this;
    const { backend, stored: count, position, periods, radius } = particles;
    if (count === 0) return { largest: 0, core: 0 };
    const largest = await backend.maximum(absoluteValue, count, { column: charge });
    // The bins are indexed by place, which must therefore be a number.
    const furthest = await Promise.all(
      axes.map((axis) => backend.maximum(absoluteValue, count, { column: position[axis] })),
    );
    if (![largest, ...furthest].every(Number.isFinite))
      throw new SolverError('the particles diverged: a position or a charge is not finite');
    const core = -(await particles.largest(radius, -1));
    const { sum } = this.currentPlan();
    if (sum) sum.evaluate(quantity, charge, core, result);
    else {
      const range = { count: Math.ceil(count / directBatch), cost: directBatch * count };
      const law = quantity === 'field' ? pairField : pairPotential;
      backend.run(sumDirect, range, { count, position, periods, charge, core, law, result });
    }
    return { largest, core };
  }

  private async spacing(): Promise<number> {
    const { particles, size } = this;
    if (this.method !== 'direct') return Math.cbrt((size[0] * size[1] * size[2]) / particles.count);
    const extentOf = async (column: Field): Promise<number> =>
      (await particles.largest(column)) + (await particles.largest(column, -1));
    const extents = await Promise.all(axes.map((axis) => extentOf(particles.position[axis])));
    return Math.max(...extents) / Math.cbrt(particles.count);
  }

  /** It follows from the count alone, so that a restart finds the same; and from its first four bits, so that it lasts. */
  private currentPlan(): Plan {
    const { particles, method } = this;
    const unit = 2 ** Math.max(0, Math.floor(Math.log2(particles.count)) - 3);
    const count = Math.max(1, unit * Math.floor(particles.count / unit));
    if (this.plan?.count === count) return this.plan;
    const settings = tune(method, this.options, this.size, count);
    this.plan = {
      count,
      settings,
      sum: method === 'direct' ? undefined : new PeriodicSum(particles, settings, count, new Stopwatch(this.phases)),
    };
    return this.plan;
  }
}
