import { numbers, type State } from '../checkpoint/state.js';
import type { Bound } from '../compute/backend.js';
import type { SuspensionOptions } from '../coupling/options.js';
import { topSpeed } from '../coupling/top-speed.js';
import type { Transfer } from '../coupling/transfer.js';
import type { Flow, FlowPart } from '../flow/flow.js';
import { InputError, requireBetween, requireChoice, requireCount, requireKeys } from '../input.js';
import type { Particles } from '../particles/particles.js';
import { createRandom } from '../random.js';
import { NumberControl } from './control.js';
import { Injection } from './injection.js';
import { type Amount, type Balance, type Estimator, estimators, type ParcelOptions, thinnings } from './options.js';
import { endsOf } from './sides.js';
import { type Ends, meetEnds } from './sides.kernel.js';
import { nothing, Turnover } from './turnover.js';

type Choices = Pick<SuspensionOptions, 'contacts' | 'hardSpheres' | 'box' | 'capacity'> & {
  readonly parcels?: ParcelOptions;
};

interface Setting {
  readonly flow: Flow;
  readonly particles: Particles;
  readonly transfer: Transfer;
  /** The width of the thinnest cell. */
  readonly finest: number;
}

/** Lets parcels in and out, turns them back at walls and controls their number, once in each step of the flow. */
export class Parcels implements FlowPart {
  readonly estimator: Estimator;
  private readonly turnover: Turnover;
  private readonly ends: Bound<Ends>[];
  private readonly restitution: number;
  private readonly control?: NumberControl;
  private readonly books = { initial: { ...nothing }, entered: { ...nothing }, left: { ...nothing } };
  /** Each step has a stream of random numbers of its own, so this is all that a checkpoint needs of them. */
  private readonly counters: { stream: number };

  private constructor(
    private readonly setting: Setting,
    private readonly injections: readonly Injection[],
    {
      sides,
      restitution = 1,
      targetPerCell,
      thinning = 'unbiased',
      estimator = 'conventional',
      seed = 1,
    }: ParcelOptions,
  ) {
    const { flow, particles, transfer } = setting;
    this.estimator = requireChoice('estimator', estimator, estimators);
    this.turnover = new Turnover(particles);
    this.ends = endsOf(flow, particles, sides);
    this.restitution = requireBetween('the restitution of parcels', restitution, 0, 1);
    requireChoice('thinning', thinning, thinnings);
    if (targetPerCell !== undefined) this.control = new NumberControl(this.turnover, transfer, targetPerCell, thinning);
    this.counters = { stream: 2 ** 32 * createRandom(requireCount('the seed', seed, 0))() };
  }

  /** Checks the options that bear on parcels, and gives the flow its part if there is to be one. */
  static async create(setting: Setting, options: Choices): Promise<Parcels | undefined> {
    const { flow, particles } = setting;
    if (!options.parcels) return undefined;
    if (options.contacts || options.hardSpheres)
      throw new InputError(
        'the option "parcels" places them regardless of overlap, so it takes no collisions; parcels that collide need only a weight',
      );
    const keys = ['injectors', 'sides', 'restitution', 'targetPerCell', 'thinning', 'estimator', 'seed'];
    requireKeys('option of the parcels', options.parcels, keys);
    const { injectors = [], targetPerCell } = options.parcels;
    particles.refuseIfSplit('parcels that enter, leave or are reflected');
    if (options.box) throw new InputError('parcels meet the sides of the grid, and take no box of their own');
    if (!Array.isArray(injectors)) throw new InputError('the injectors must be a list');
    if ((injectors.length > 0 || targetPerCell !== undefined) && options.capacity === undefined)
      throw new InputError('injectors and number control need a capacity: the most parcels that there will ever be');
    const injections = await Promise.all(injectors.map((injector) => Injection.create(flow.mesh, injector)));
    const parcels = new Parcels(setting, injections, options.parcels);
    Object.assign(parcels.books.initial, await parcels.turnover.measure('kept'));
    flow.parts.push(parcels);
    return parcels;
  }

  state(): State {
    return {
      ...numbers(this.counters),
      ...Object.fromEntries(Object.entries(this.books).map(([name, amount]) => [name, numbers(amount)])),
      injectors: Object.fromEntries(this.injections.map((injection, index) => [index, injection.state()])),
    };
  }

  async balance(): Promise<Balance> {
    return { ...structuredClone(this.books), held: await this.turnover.measure('kept') };
  }

  /** The parcels have just been moved through the step that ends at this time. */
  async renew(end: number, step: number): Promise<void> {
    const { turnover, restitution } = this;
    const { particles, weight } = turnover;
    const random = createRandom(this.counters.stream++);
    for (const injection of this.injections) this.inject(injection, end, step, random);
    let gone = 0;
    for (const ends of this.ends)
      gone += await particles.backend.sum(
        meetEnds,
        { count: particles.stored, cost: 2 },
        { ends, restitution, weight },
      );
    if (gone > 0) this.book('left', await turnover.measure('marked'));
    await this.control?.apply(random);
    await turnover.dropMarked();
  }

  /** No parcel is to pass a whole cell between two looks at it. */
  async longestStep(): Promise<number> {
    const { flow, particles, finest } = this.setting;
    const [{ stored }, own] = [particles, await topSpeed(particles)];
    const entering = this.injections.map((injection) => injection.topSpeed(flow.time));
    // Until there are parcels to tell by, those released at rest are taken to fall freely.
    const falling = stored === 0 && entering.length > 0 ? Math.sqrt(Math.hypot(...flow.assembly.gravity) * finest) : 0;
    return finest / Math.max(own, falling, ...entering) || Number.POSITIVE_INFINITY;
  }

  private inject(injection: Injection, end: number, step: number, random: () => number): void {
    const batches = injection.collect(end, step);
    this.turnover.requireRoom(
      batches.reduce((total, { count }) => total + count, 0),
      `at t = ${end.toPrecision(6)} an injector`,
    );
    this.turnover.admit(batches.flatMap((batch) => injection.release(batch, end, step, random)));
    const count = batches.reduce((total, batch) => total + batch.count * batch.weight, 0);
    this.book('entered', { count, mass: count * injection.sphere.mass, volume: count * injection.volume });
  }

  private book(name: 'entered' | 'left', amount: Amount): void {
    for (const part of ['count', 'mass', 'volume'] as const) this.books[name][part] += amount[part];
  }
}
