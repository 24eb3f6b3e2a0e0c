import { byAxis, growing, numbers, type State } from '../checkpoint/state.js';
import type { ContactModel } from '../closures/contact-model.js';
import type { Bound, Triple } from '../compute/backend.js';
import {
  InputError,
  requireBetween,
  requireChoice,
  requireKeys,
  requireNonNegative,
  requirePositive,
  SolverError,
} from '../input.js';
import type { Particles } from '../particles/particles.js';
import type { Turning } from '../particles/schemes.js';
import { axes, tiny, type VectorField } from '../particles/vector.kernel.js';
import { uploadWalls } from '../particles/walls.js';
import { type Model, pairForce, shareForce, sumLoads, valueFrom, wallForce } from './forces.kernel.js';
import {
  type CohesionRange,
  type Constants,
  historyFreeFriction,
  noCohesion,
  noFriction,
  springFriction,
  vanDerWaals,
} from './laws.kernel.js';
import { ContactBook } from './list.js';
import { contactLaw, type laws, type MaterialOptions, materialKeys, tabulate } from './materials.js';
import { alike, bySpecies, inverseMassAmong, type Pairing, pairUp } from './materials.kernel.js';
import { type Contact, joinContacts, readContacts } from './reading.js';
import { type Possible, shortestCollision } from './step-limit.js';

const frictionLaws = { history: springFriction, 'history-free': historyFreeFriction };

export interface ContactOptions extends MaterialOptions {
  /** Default: `linear`. */
  readonly law?: keyof typeof laws | ContactModel;
  /** Default: `history`, a tangential spring. */
  readonly frictionLaw?: keyof typeof frictionLaws;
  /** Needed with a Hamaker constant: the gap below which the attraction grows no more, and that beyond which it is dropped. */
  readonly cohesion?: CohesionRange;
  /** The fewest sub-steps in the shortest collision. Default 50. */
  readonly stepsPerContact?: number;
  /** Of the neighbour list, in metres. By default it follows the speed of the particles. */
  readonly skin?: number;
}

function requireCohesion(cohesion?: CohesionRange): CohesionRange {
  if (!cohesion) throw new InputError('a Hamaker constant needs cohesion: { minimumGap, range }');
  requireKeys('option of the cohesion', cohesion, ['minimumGap', 'range']);
  requirePositive(
    'the range of cohesion beyond its minimumGap',
    cohesion.range - requirePositive('minimumGap', cohesion.minimumGap),
  );
  return cohesion;
}

/** Soft-sphere contacts among particles and with walls. */
export class Contacts {
  /** The sum of the contact forces on each particle. Those of a parcel share theirs evenly. */
  readonly force: VectorField;
  /** @internal Absent where nothing can change a spin. */
  readonly turning?: Turning;
  /** @internal */
  readonly book: ContactBook;
  /** @internal */
  readonly counters = { lead: 0, travel: 0, collisionTime: Number.POSITIVE_INFINITY, revision: -1 };
  private model: Bound<Model>;
  private readonly table: Constants[][];
  private readonly stepsPerContact: number;
  private readonly angularAcceleration: VectorField;
  private perContact: { force: VectorField; pairing: Bound<Pairing> };
  private readonly gauges: { force: number[]; impulse: number[] }[] = [];
  private possible: Possible[] = [];
  private smallestDiameter = 0;

  /** @internal */
  constructor(
    private readonly particles: Particles,
    options: ContactOptions,
  ) {
    const { backend, position, predictedVelocity, periods } = particles;
    const { law: given = 'linear', frictionLaw = 'history', stepsPerContact = 50, skin } = options;
    const { name, ...law } = contactLaw(given);
    const own = ['wall', 'pairs', 'law', 'frictionLaw', 'cohesion', 'stepsPerContact', 'skin'];
    requireKeys(`option of ${name} contacts`, options, [...materialKeys(law), ...own]);
    requireChoice('friction law', frictionLaw, Object.keys(frictionLaws));
    requireNonNegative('skin', skin ?? 0);
    this.stepsPerContact = requireBetween('stepsPerContact', stepsPerContact, 5, 1e9);
    this.table = tabulate(law, options);
    const all = this.table.flat();
    const [rough, cohesive] = [all.some(({ friction }) => friction > 0), all.some(({ hamaker }) => hamaker > 0)];
    const cohesion = cohesive ? requireCohesion(options.cohesion) : { minimumGap: 0, range: 0 };
    const column = (constant: keyof Constants) => backend.reals(all.map((constants) => constants[constant]));
    this.force = particles.attachVectors('contactForce');
    this.angularAcceleration = particles.attachVectors('angularAcceleration');
    if (rough)
      this.turning = {
        predictedSpin: particles.attachVectors('predictedSpin'),
        angularAcceleration: this.angularAcceleration,
      };
    this.model = {
      position,
      velocity: predictedVelocity,
      spin: this.turning?.predictedSpin ?? particles.spin,
      radius: particles.envelope.radius,
      periods,
      walls: uploadWalls(backend, particles.walls),
      pairConstants: all[0],
      wallConstants: all[this.table.length],
      materials: {
        lastSpecies: this.table.length - 1,
        stiffness: column('stiffness'),
        tangentialStiffness: column('tangentialStiffness'),
        damping: column('damping'),
        tangentialDamping: column('tangentialDamping'),
        friction: column('friction'),
        hamaker: column('hamaker'),
      },
      lookUp: this.table.length > 1 ? bySpecies : alike,
      normalLaw: law.respond,
      frictionLaw: rough ? frictionLaws[frictionLaw] : noFriction,
      cohesionLaw: cohesive ? vanDerWaals : noCohesion,
      cohesion,
    };
    this.book = new ContactBook(particles, this.model.walls, {
      reach: cohesion.range,
      skin: skin ?? (() => this.bestSkin()),
      sorts: true,
    });
    this.perContact = this.allocate(0);
  }

  /** @internal */
  get longestStep(): number {
    return this.counters.collisionTime / this.stepsPerContact;
  }

  /** For the choice of a `skin`: how often the list has been built, and the contacts now on it, touching or not. */
  get neighbours(): { readonly builds: number; readonly listed: number } {
    return { builds: this.book.search.counters.rebuilds, listed: this.book.counters.contacts };
  }

  /** Starts a gauge of the momentum that all walls together give the particles from now on. */
  async gaugeWalls(): Promise<{ readonly impulse: Triple }> {
    const gauge = { force: await this.forceOfWalls(), impulse: [0, 0, 0] as [number, number, number] };
    this.gauges.push(gauge);
    return gauge;
  }

  /** The contacts as of the end of the last `advance`; an interval of zero brings them up to date. */
  async read(): Promise<Contact[]> {
    const [own, { domain }] = [await this.readOwn(), this.particles];
    return domain ? joinContacts(domain.ranks, own) : own;
  }

  /** @internal Over ranks, each contact is read by that of its first particle. */
  async readOwn(): Promise<Contact[]> {
    const { particles, book } = this;
    if (particles.count === 0) return [];
    if (this.counters.revision !== particles.counters.revision) {
      throw new InputError('the particles have changed since the contacts were found; advance by zero first');
    }
    if (book.migration?.restored) throw new InputError('over ranks, the contacts are known a step after a restart');
    return readContacts(particles, book, this.perContact.force);
  }

  /** @internal Finds the forces of particles that were changed from outside. No time passes. */
  async restart(speed: number): Promise<void> {
    const { backend, spin } = this.particles;
    if (this.turning) for (const axis of axes) backend.copy(this.turning.predictedSpin[axis], spin[axis]);
    await this.update(0, speed);
  }

  /** @internal Finds the forces after a step in which no particle was faster than `speed`. */
  async update(step: number, speed: number): Promise<void> {
    const { particles, counters, book, force, angularAcceleration } = this;
    const { backend, weight, fixed, domain } = particles;
    if (particles.count === 0) return;
    const changed = counters.revision !== particles.counters.revision;
    if (changed) await this.measure();
    const { model } = this;
    const { radius, mass } = particles.envelope;
    if (!changed)
      domain?.updateGhosts([model.position, model.velocity, model.spin].flatMap(({ x, y, z }) => [x, y, z]));
    if (step > 0) counters.travel = step * speed;
    if (step * speed > this.smallestDiameter && this.possible.length > 0) {
      throw new SolverError(
        `the particles diverged, or their contacts are too soft: one moved ${step * speed} m in a step, more than a diameter`,
      );
    }
    const rebuilt = await book.refresh(changed ? undefined : step * speed);
    const [{ list }, count] = [book, particles.stored];
    const { pairs, contacts } = book.counters;
    if (changed || rebuilt) this.pairUp();
    const { pairing } = this.perContact;
    const loads = { force: this.perContact.force, twist: book.scratch };
    const springs = { stretch: list.stretch, lag: step - counters.lead, lead: step / 2 };
    const scene = { model, list, pairs, pairing, loads, springs, inverseStep: Math.min(1 / step, 1 / tiny) };
    const overlap = Math.max(
      await backend.maximum(pairForce, { count: pairs, cost: 8, gathers: true }, scene),
      contacts > pairs
        ? await backend.maximum(wallForce, { count: contacts - pairs, cost: 16, gathers: true }, scene)
        : 0,
    );
    backend.run(sumLoads, { count, cost: 8 }, { list, loads, radius, mass, fixed, force, angularAcceleration });
    if (weight) backend.run(shareForce, count, { force, weight });
    for (const gauge of this.gauges) {
      // By the trapezoidal rule, as the particles take their kicks.
      const now = await this.forceOfWalls();
      for (const [axis, before] of gauge.force.entries()) gauge.impulse[axis] += 0.5 * step * (before + now[axis]);
      gauge.force = now;
    }
    counters.lead = step / 2;
    // Where the stiffness depends on the impact, the limit moves in jumps, since uneven steps cost accuracy.
    const shortest = shortestCollision(model.normalLaw, this.possible, 2 * speed, particles.most(overlap));
    if (changed || shortest > 2 * counters.collisionTime) counters.collisionTime = shortest;
    else if (shortest < counters.collisionTime) counters.collisionTime = 0.9 * shortest;
  }

  /** @internal The particles must be restored first. */
  state(): State {
    const { particles, book } = this;
    return {
      list: book.state(),
      renew: async () => {
        if (particles.count > 0) await this.measure();
        if (!particles.domain) this.pairUp();
      },
      ...numbers(this.counters),
      gauges: Object.fromEntries(
        this.gauges.map(({ force, impulse }, index) => [index, { force: numbers(force), impulse: numbers(impulse) }]),
      ),
      force: particles.domain
        ? undefined
        : byAxis((axis) =>
            growing(
              particles.backend,
              () => this.perContact.force[axis],
              () => book.counters.contacts,
            ),
          ),
    };
  }

  /** Notes the reduced mass and the material of each listed contact. */
  private pairUp(): void {
    const { backend, fixed, species } = this.particles;
    const { mass } = this.particles.envelope;
    const { list, counters } = this.book;
    if (counters.contacts > this.perContact.pairing.material.length) this.perContact = this.allocate(list.first.length);
    const kinds = { mass, fixed, species, lastSpecies: this.table.length - 1 };
    backend.run(pairUp, { count: counters.contacts, cost: 4 }, { kinds, list, pairing: this.perContact.pairing });
  }

  private async forceOfWalls(): Promise<number[]> {
    const { pairs: first, contacts } = this.book.counters;
    const { force } = this.perContact;
    const { backend, domain } = this.particles;
    const own = await Promise.all(
      axes.map((axis) => backend.sum(valueFrom, contacts - first, { column: force[axis], first })),
    );
    return own.map((total) => domain?.ranks.sum(total) ?? total);
  }

  /** Balances the cost of rebuilds against that of listing pairs which do not touch. */
  private bestSkin(): number {
    return (
      this.smallestDiameter *
      Math.min(0.5, Math.max(0.005, Math.sqrt((5 * this.counters.travel) / this.smallestDiameter)))
    );
  }

  /** Renews what follows from the sizes and masses. */
  private async measure(): Promise<void> {
    const { particles, table } = this;
    const { backend, count, stored, fixed, species, walls } = particles;
    particles.renewEnvelope();
    const { radius, mass } = particles.envelope;
    // The first parcel may have been added just now.
    if (radius !== this.model.radius) this.model = { ...this.model, radius };
    const kinds = { mass, fixed, species, lastSpecies: table.length - 1 };
    const inverses: number[] = [];
    for (const wanted of table.keys())
      inverses.push(particles.most(await backend.maximum(inverseMassAmong, stored, { kinds, wanted })));
    const largest = particles.most(await particles.largest(radius));
    this.smallestDiameter = -2 * particles.most(await particles.largest(radius, -1));
    if (!(this.smallestDiameter > 0 && inverses.every(Number.isFinite)))
      throw new SolverError('a radius, a mass or a weight is no longer a positive number');
    const partners = [...inverses.map((inverse) => (count > 1 ? inverse : -1)), walls.length > 0 ? 0 : -1];
    this.possible = inverses.flatMap((own, row) =>
      partners.flatMap((other, column) => {
        const reduced = { mass: 1 / (own + other), radius: column < table.length ? largest / 2 : largest };
        return own > 0 && other >= 0 ? [{ constants: table[row][column], ...reduced }] : [];
      }),
    );
    this.counters.revision = particles.counters.revision;
  }

  private allocate(room: number): Contacts['perContact'] {
    const { backend } = this.particles;
    return {
      force: { x: backend.reals(room), y: backend.reals(room), z: backend.reals(room) },
      pairing: { reducedMass: backend.reals(room), material: backend.integers(room) },
    };
  }
}
