import { Charges } from '../charges/charges.js';
import type { ChargeOptions } from '../charges/options.js';
import { numbers, type State } from '../checkpoint/state.js';
import type { Bound, Field, Triple } from '../compute/backend.js';
import { type ContactOptions, Contacts } from '../contact/contacts.js';
import { type HardSphereOptions, HardSpheres } from '../contact/hard-spheres.js';
import {
  InputError,
  requireChoice,
  requireKeys,
  requireNonNegative,
  requirePositive,
  requireVector,
  SolverError,
} from '../input.js';
import type { Particles } from './particles.js';
import { type Integrator, integrators, Scheme } from './schemes.js';
import { axes, magnitude, type VectorField, vectorOf } from './vector.kernel.js';
import {
  closeStep,
  closeTurn,
  immersed,
  inVacuum,
  openStep,
  openTurn,
  pushed,
  squaredLength,
  type Translation,
  tallied,
  untallied,
  untouched,
} from './verlet.kernel.js';

/**
 * A fluid around the particles, such that (mass + addedMass) dv/dt = mass g + contacts + force - drag v.
 * Its columns must be attached to the particles.
 */
export interface Surroundings {
  /** @internal Whether it knows of ranks. */
  readonly splits?: boolean;
  readonly force: VectorField;
  readonly drag: Field;
  readonly addedMass: Field;
  /** If given, every kick adds to it the impulse of `force - drag v - addedMass dv/dt`. The owner clears it. */
  readonly impulse?: VectorField;
  /** Fills the columns from `position` and `predictedVelocity`: when an interval starts, and after every drift. */
  update(time: number): void | Promise<void>;
  /** Asked before every sub-step, after an update. */
  longestStep(): Promise<number>;
}

export interface StepperOptions {
  /** The acceleration. Default: none. */
  readonly gravity?: Triple;
  /** Without them, particles pass through each other and through walls. */
  readonly contacts?: ContactOptions;
  /** Instantaneous collisions, in place of `contacts`. */
  readonly hardSpheres?: HardSphereOptions;
  readonly surroundings?: Surroundings;
  /** How Coulomb forces are summed. Particles that have a charge feel them also without it. */
  readonly charges?: ChargeOptions;
  /** Default: `verlet`, the only one that takes surroundings or hard spheres. */
  readonly integrator?: Integrator;
  /** A limit on the sub-step, beside those of the contacts, the charges and the surroundings. */
  readonly longestStep?: number;
}

/** Moves particles through time. */
export class ParticleStepper {
  readonly contacts?: Contacts;
  readonly hardSpheres?: HardSpheres;
  readonly charges?: Charges;
  /** @internal */
  readonly scheme?: Scheme;
  /** @internal `revision` is that of the particles when the contact forces were last found. */
  readonly counters = { time: 0, steps: 0, revision: -1 };
  private readonly surroundings?: Surroundings;
  private readonly limit: number;
  /** With charges: their force plus that of the contacts, and their limit on the sub-step. */
  private readonly electric?: { readonly force: VectorField; longestStep: number };
  private readonly translation: Bound<Translation> & { step: number; flight: number };

  constructor(
    readonly particles: Particles,
    options: StepperOptions = {},
  ) {
    requireKeys('option of the stepper', options, [
      'gravity',
      'contacts',
      'hardSpheres',
      'surroundings',
      'charges',
      'integrator',
      'longestStep',
    ]);
    const { gravity = [0, 0, 0], surroundings, integrator = 'verlet', longestStep } = options;
    if (requireChoice('integrator', integrator, integrators) !== 'verlet' && (surroundings || options.hardSpheres)) {
      throw new InputError(`surroundings and hard spheres need the verlet integrator, not ${integrator}`);
    }
    if (options.contacts && options.hardSpheres) throw new InputError('choose either contacts or hardSpheres');
    if (options.hardSpheres && gravity.some(Boolean) && !surroundings && longestStep === undefined) {
      throw new InputError('hard spheres under gravity need a longestStep, since they fly straight between kicks');
    }
    if (surroundings && !surroundings.splits) particles.refuseIfSplit('particles in surroundings of your own');
    if (options.contacts || options.hardSpheres) particles.renewEnvelope();
    if (options.hardSpheres) particles.refuseIfSplit('hard spheres');
    if (integrator !== 'verlet') particles.refuseIfSplit(`the ${integrator} integrator`);
    requireVector('gravity', gravity);
    this.limit = longestStep === undefined ? Number.POSITIVE_INFINITY : requirePositive('longestStep', longestStep);
    this.surroundings = surroundings;
    this.contacts = options.contacts && new Contacts(particles, options.contacts);
    this.hardSpheres = options.hardSpheres && new HardSpheres(particles, options.hardSpheres);
    if (options.charges || particles.charge) {
      this.charges = new Charges(particles, options.charges);
      this.electric = { force: particles.attachVectors('electricAndContactForce'), longestStep: this.limit };
    }
    const push = this.electric?.force ?? this.contacts?.force;
    if (integrator !== 'verlet')
      this.scheme = new Scheme(
        integrator,
        particles,
        vectorOf(gravity),
        push && { force: push, turning: this.contacts?.turning },
      );
    const { periods, position, velocity, predictedVelocity, mass, fixed } = particles;
    // A column that the closures never touch can be any column.
    const { force = velocity, drag = mass, addedMass = mass, impulse = velocity } = surroundings ?? {};
    this.translation = {
      step: 0,
      flight: 0,
      gravity: vectorOf(gravity),
      periods,
      position,
      velocity,
      predictedVelocity,
      mass,
      fixed,
      contactForce: push ?? velocity,
      push: push ? pushed : untouched,
      medium: { force, drag, addedMass, impulse },
      feel: surroundings ? immersed : inVacuum,
      tally: surroundings?.impulse ? tallied : untallied,
    };
  }

  get time(): number {
    return this.counters.time;
  }

  /** The sub-steps taken so far. */
  get steps(): number {
    return this.counters.steps;
  }

  /** @internal The limit on the sub-step, without that of the surroundings. */
  get ownLimit(): number {
    return Math.min(this.limit, this.contacts?.longestStep ?? this.limit, this.electric?.longestStep ?? this.limit);
  }

  /** @internal */
  state(): State {
    return {
      particles: this.particles.state(),
      stepper: { ...numbers(this.counters), ...(this.scheme && numbers(this.scheme.counters)) },
      contacts: this.contacts?.state(),
      charges: this.electric && numbers(this.electric, ['longestStep']),
      hardSpheres: this.hardSpheres && numbers(this.hardSpheres.counters),
    };
  }

  /** Covers the interval in equal sub-steps, and divides the rest anew whenever the limit on them changes. */
  async advance(interval: number): Promise<void> {
    const { counters } = this;
    const end = counters.time + requireNonNegative('the interval', interval);
    await this.start();
    // An interval that is only the round-off of the time is not worth a step.
    let [step, left] = [interval, interval > 4 * Number.EPSILON * end ? 1 : 0];
    while (left > 0) {
      // The allowance keeps round-off from adding a step to an interval that is a multiple of the limit.
      const needed = Math.max(1, Math.ceil(((step * left) / (await this.longestStep())) * (1 - 1e-12)));
      if (!Number.isSafeInteger(needed)) throw this.diverged('the limit on the step has collapsed');
      if (needed !== left) [step, left] = [(step * left) / needed, needed];
      left--;
      counters.time = end - left * step;
      await (this.scheme?.takeStep(step, this.findForces) ?? this.takeStep(step));
      counters.steps++;
    }
    counters.time = end;
    await this.largestSpeed();
  }

  /** Contact forces carry over from the last interval, so cutting a run into intervals does not change it. */
  private async start(): Promise<void> {
    const { particles, contacts, surroundings, counters } = this;
    const { backend } = particles;
    if (particles.charge && !this.charges)
      throw new InputError('charged particles were added later, so the option "charges" is needed, if only as {}');
    if (surroundings || counters.revision !== particles.counters.revision) {
      for (const axis of axes) backend.copy(particles.predictedVelocity[axis], particles.velocity[axis]);
    }
    await surroundings?.update(counters.time);
    if (counters.revision === particles.counters.revision) return;
    if (this.scheme) this.scheme.counters.lastStep = 0;
    await contacts?.restart(await this.largestSpeed());
    if (this.electric) await this.addCharges(await this.largestSpeed());
    counters.revision = particles.counters.revision;
  }

  private async longestStep(): Promise<number> {
    const limit = Math.min(this.ownLimit, (await this.surroundings?.longestStep()) ?? this.limit);
    if (limit > 0) return limit;
    throw this.diverged(`the limit on the step is ${limit}`);
  }

  private async takeStep(step: number): Promise<void> {
    const { particles, contacts, translation } = this;
    const { backend, stored: count, spin } = particles;
    const range = { count, cost: 4 };
    const rotation = contacts?.turning && { step, spin, ...contacts.turning };
    translation.step = step;
    translation.flight = this.hardSpheres ? 0 : step;
    const squaredSpeed = await backend.maximum(openStep, range, translation);
    if (rotation) backend.run(openTurn, range, rotation);
    await this.findForces(step, squaredSpeed);
    // Particles may have changed ranks meanwhile.
    range.count = particles.stored;
    backend.run(closeStep, range, translation);
    if (rotation) backend.run(closeTurn, range, rotation);
  }

  private readonly findForces = async (step: number, squaredSpeed: number): Promise<void> => {
    const speed = this.finiteSpeed(squaredSpeed);
    await this.hardSpheres?.fly(step);
    await this.surroundings?.update(this.time);
    await this.contacts?.update(step, speed);
    if (this.electric) await this.addCharges(speed);
  };

  /** After the contacts, which may re-sort the store. */
  private async addCharges(speed: number): Promise<void> {
    const { charges, electric, contacts, translation } = this;
    if (!charges || !electric) return;
    const motion = { speed, gravity: magnitude(translation.gravity), contactForce: contacts?.force };
    electric.longestStep = await charges.update(electric.force, motion);
  }

  private async largestSpeed(): Promise<number> {
    const { backend, stored: count, velocity } = this.particles;
    return this.finiteSpeed(await backend.maximum(squaredLength, count, { vectors: velocity }));
  }

  private finiteSpeed(ownSquare: number): number {
    const squaredSpeed = this.particles.most(ownSquare);
    if (squaredSpeed < Number.POSITIVE_INFINITY) return Math.sqrt(Math.max(0, squaredSpeed));
    throw this.diverged('a velocity is not finite');
  }

  private diverged(cause: string): SolverError {
    return new SolverError(`the particles diverged at t = ${this.time} s: ${cause}`);
  }
}
