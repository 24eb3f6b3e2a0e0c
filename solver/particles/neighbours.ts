import { array, byAxis, type Entry, numbers, type State } from '../checkpoint/state.js';
import { type Bound, epsilonOf, type Field } from '../compute/backend.js';
import type { Integers } from '../compute/kernel.js';
import { InputError, requireMemory, SolverError } from '../input.js';
import { requireSingleImage } from './box.js';
import {
  accumulate,
  assignBin,
  type BinAxis,
  type Bins,
  notedPartners,
  scanBins,
  sortByKey,
  surfaceTravel,
} from './neighbours.kernel.js';
import type { Particles } from './particles.js';
import { axes, type VectorField } from './vector.kernel.js';

export interface SearchOptions {
  /** The largest gap between two surfaces at which the pair matters. */
  readonly reach: number;
  /**
   * The further gap up to which pairs are listed, so that the list lasts for many steps. A function is asked at
   * each rebuild.
   */
  readonly skin: number | (() => number);
  /** Whether to sort the store by bin at each rebuild, for the cache's sake. At most one search of a store should. */
  readonly sorts: boolean;
  /** Called before each rebuild, with the furthest that listed centres can be apart. It may change the store. */
  readonly prepare?: (range: number) => void;
}

const binsPerParticle = 4;

/** The room to make for a list that grows. Room that is never written takes no memory, but an outgrown list does. */
export function withHeadroom(count: number): number {
  return 2 * count + 16;
}

/** Sorts the particles into the bins; the store stays as it is. */
export function fillBins({ backend, stored: count, position }: Particles, bins: Bound<Bins>): void {
  const { x, y, z, bin, members, start } = bins;
  backend.run(assignBin, { count, cost: 4 }, { position, bins });
  backend.run(sortByKey, 1, { key: bin, count, members, start, groups: x.count * y.count * z.count });
}

/** A list of the pairs of particles near each other, each pair once, found through bins. */
export class NeighbourSearch {
  /** The places of the two particles of each pair. The handles change when the list outgrows them. */
  first: Field<Integers>;
  second: Field<Integers>;
  readonly counters = { pairs: 0, rebuilds: 0, arrangement: -1, travel: 0, skin: 0 };
  readonly listedPosition: VectorField;
  readonly listedRadius: Field;
  private readonly notes: Field<Integers>;
  private readonly start: Field<Integers>;
  private readonly sorted: Pick<Bound<Bins>, 'bin' | 'members' | 'start'>;

  constructor(
    private readonly particles: Particles,
    readonly options: SearchOptions,
  ) {
    const { backend, capacity } = particles;
    this.first = backend.integers(0);
    this.second = backend.integers(0);
    this.notes = backend.integers((notedPartners + 1) * capacity);
    this.start = backend.integers(capacity + 1);
    this.listedPosition = { x: backend.reals(capacity), y: backend.reals(capacity), z: backend.reals(capacity) };
    this.listedRadius = backend.reals(capacity);
    this.sorted = {
      bin: backend.integers(capacity),
      members: backend.integers(capacity),
      start: backend.integers(binsPerParticle * capacity + 2),
    };
  }

  /**
   * Makes sure that every pair within reach is listed, and says whether that took a rebuild. Given a bound on the
   * `travel` of any surface since the last call, it need not look at the particles every time.
   */
  async refresh(travel = Number.POSITIVE_INFINITY): Promise<boolean> {
    const { particles, counters, listedPosition, listedRadius } = this;
    const { backend, stored: count, position, periods } = particles;
    const { radius } = particles.envelope;
    if (counters.arrangement === particles.counters.arrangement) {
      counters.travel += travel;
      if (counters.travel <= counters.skin / 2) return false;
      const drift = { position, radius, periods, listedPosition, listedRadius };
      counters.travel = Math.max(0, particles.most(await backend.maximum(surfaceTravel, count, drift)));
      if (counters.travel <= counters.skin / 2) return false;
    }
    await this.rebuild();
    return true;
  }

  /** What decides the next rebuild. Whoever uses the pairs stores them. */
  state(): State {
    const { particles, listedPosition, listedRadius } = this;
    const column = (field: Field): Entry => array(particles.backend, field, () => particles.count);
    return {
      ...numbers(this.counters),
      position: byAxis((axis) => column(listedPosition[axis])),
      radius: column(listedRadius),
    };
  }

  /** A copy of the list. */
  read(): Promise<Integers[]> {
    return Promise.all(
      [this.first, this.second].map((ends) => this.particles.backend.read(ends, 0, this.counters.pairs)),
    );
  }

  async rebuild(): Promise<void> {
    const { particles, counters, start, options } = this;
    const { backend, position, periods } = particles;
    const { radius } = particles.envelope;
    const range = 2 * Math.max(0, particles.most(await particles.largest(radius))) + options.reach;
    if (particles.count > 1) requireSingleImage(periods, range);
    counters.skin = typeof options.skin === 'number' ? options.skin : options.skin();
    options.prepare?.(range + counters.skin);
    const count = particles.stored;
    const bins = await this.layBins(range + counters.skin);
    fillBins(particles, bins);
    if (options.sorts) {
      particles.domain?.keepGhostsLast(bins.members);
      particles.rearrange(bins.members);
      fillBins(particles, bins);
    }
    const scan = (lists: boolean): void => {
      const { first, second, notes } = this;
      const margin = options.reach + counters.skin;
      backend.run(
        scanBins,
        { count, cost: 40 },
        { position, radius, periods, bins, margin, lists, start, first, second, notes },
      );
    };
    scan(false);
    const pairs = await backend.sum(accumulate, 1, { start, groups: count });
    // They are counted in the back end's reals.
    if (pairs >= 2 / epsilonOf(backend))
      throw new InputError(`${pairs} neighbouring pairs are more than float32 can count; use the native back end`);
    if (pairs > this.first.length) {
      requireMemory(`a list of ${pairs} neighbouring pairs`, 160 * pairs);
      this.first = backend.integers(withHeadroom(pairs));
      this.second = backend.integers(withHeadroom(pairs));
    }
    scan(true);
    for (const axis of axes) backend.copy(this.listedPosition[axis], position[axis]);
    backend.copy(this.listedRadius, radius);
    Object.assign(counters, {
      pairs,
      rebuilds: counters.rebuilds + 1,
      arrangement: particles.counters.arrangement,
      travel: 0,
    });
  }

  private async layBins(range: number): Promise<Bound<Bins>> {
    const { particles } = this;
    const { stored: count, position, periods } = particles;
    // A little wider than the range, so that round-off cannot put a pair two bins apart.
    const width = range * (1 + 1e-6);
    const spans: { lower: number; period: number; count: number }[] = [];
    for (const axis of axes) {
      const [lowest, highest] = [
        -(await particles.largest(position[axis], -1)),
        await particles.largest(position[axis]),
      ];
      if (count > 0 && !Number.isFinite(highest - lowest + range)) {
        throw new SolverError('the particles diverged: a position or a radius is not finite');
      }
      const period = periods.length[axis] / (particles.domain?.repeatsAlong(axis, width) ?? 1);
      const fitting = period > 0 ? Math.floor(period / width) : Math.floor((highest - lowest) / width) + 1;
      spans.push({
        lower: period > 0 ? periods.lower[axis] : lowest,
        period,
        count: count > 0 ? Math.max(1, fitting) : 1,
      });
    }
    while (spans[0].count * spans[1].count * spans[2].count > binsPerParticle * count + 1) {
      const longest = spans.reduce((most, span) => (span.count > most.count ? span : most));
      longest.count = Math.floor(0.8 * longest.count);
    }
    const [x, y, z] = spans.map(
      ({ lower, period, count }): BinAxis => ({ lower, perLength: period > 0 ? count / period : 1 / width, count }),
    );
    return { x, y, z, ...this.sorted };
  }
}
