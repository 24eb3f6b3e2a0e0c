import { Entry, numbers, type State } from '../checkpoint/state.js';
import type { Field } from '../compute/backend.js';
import type { Integers, Reals } from '../compute/kernel.js';
import { inTurn, type Parcel, type Ranks, Route } from '../compute/ranks/ranks.js';
import { Slabs } from '../compute/ranks/slabs.js';
import { numbersOf } from '../compute/ranks/split.js';
import { Cuts } from './cuts.js';
import type { Particles } from './particles.js';
import { axes } from './vector.kernel.js';

/** Space is cut anew once a rank has so many times its share. */
const tolerableLoad = 1.2;

/** How the ghosts are kept in step with their owners, for as long as no particle changes its place. */
interface Halo {
  /** The places that go to each rank in turn. */
  readonly sources: Int32Array;
  /** How many go to each rank, and come from it. */
  readonly counts: Record<'outgoing' | 'incoming', number[]>;
  transport?: { readonly route: Route; readonly sent: Float64Array; readonly received: Float64Array };
}

/**
 * One rank's part of a store. Ghosts, which are copies of other ranks' nearby particles, lie beyond the `stored`
 * places, where only the contacts look.
 */
export class Domain {
  /** On all ranks. */
  total = 0;
  ghosts = 0;
  /** The axis to cut across, if a flow prescribes it. */
  axis?: Cuts['axis'];
  /** Is given the places that are about to go to each rank. */
  beforeLeaving?: (leaving: readonly number[][]) => void;
  private cuts?: Cuts;
  private halo?: Halo;
  /** The revision of the particles for which the ghosts were last found. */
  private surrounded = -1;

  constructor(
    private readonly particles: Particles,
    readonly ranks: Ranks,
    /** Of all ranks together. */
    readonly capacity: number,
  ) {}

  /** The places a rank keeps: for its share, for ghosts, and for the drift between two cuts. */
  static room(capacity: number, ranks: Ranks): number {
    return Math.min(capacity, 2 * Math.ceil(capacity / ranks.size) + 8192);
  }

  /** A column's values for the particles of all ranks, in the same order for every column. */
  gather(column: Field<Reals | Integers>): Float64Array {
    return this.ranks.join(this.own(column));
  }

  /** For a checkpoint, before the columns. Each rank restores a run of the particles, without ghosts. */
  state(): State {
    const { counters } = this.particles;
    return {
      ...numbers(this, ['total']),
      ...numbers(counters, ['added', 'revision']),
      share: () => {
        const { first, end } = Slabs.even(this.ranks, 0, this.total);
        counters.count = end - first;
        counters.arrangement++;
        [this.cuts, this.halo, this.ghosts, this.surrounded] = [undefined, undefined, 0, -1];
      },
    };
  }

  store(column: Field<Reals | Integers>): Entry {
    return new Entry(
      [0, this.capacity],
      () => this.own(column),
      (values) => numbersOf(column).set(values),
      {
        funnel: (own) => this.ranks.funnel(own),
        pick: (stored) => {
          const { first, end } = Slabs.even(this.ranks, 0, this.total);
          return stored.read(first, end);
        },
      },
    );
  }

  /** Only this rank knows, so it must not be an error from which a caller would try to go on. */
  requireRoom(count: number): void {
    const { capacity } = this.particles;
    if (count > capacity)
      throw new Error(
        `${count} particles and ghosts crowd one rank, which has room for ${capacity}; raise the capacity, or take fewer ranks`,
      );
  }

  /** Hands each particle to the rank of its slab, unless the contacts have done so and will do it again. */
  regroup(): void {
    if (this.surrounded !== this.particles.counters.revision) this.handOver();
  }

  /**
   * Hands each particle to the rank of its slab, and renews the ghosts within `range` of this one. They count as
   * `stored` until `hideGhosts`, so that a search finds them.
   */
  surround(range: number): void {
    const { particles, ranks } = this;
    const cuts = this.handOver();
    const [along, own] = [numbersOf(particles.position[cuts.axis]), particles.stored];
    const outgoing = this.perRank();
    let place = 0;
    const note = (rank: number): unknown => outgoing[rank].push(place);
    for (; place < own; place++) cuts.eachNear(along[place], ranks.rank, range, note);
    const incoming = this.append(this.send(outgoing));
    const counts = { incoming, outgoing: outgoing.map(({ length }) => length) };
    this.halo = { sources: Int32Array.from(outgoing.flat()), counts };
    this.ghosts = particles.stored - own;
    this.surrounded = particles.counters.revision;
  }

  /** Amends the order into which the store is about to be sorted, so that the ghosts stay where they are. */
  keepGhostsLast(order: Field<Integers>): void {
    const [places, end, { sources }] = [numbersOf(order), this.particles.stored, this.halo as Halo];
    const own = end - this.ghosts;
    const newPlace = new Int32Array(own);
    for (let index = 0, next = 0; index < end; index++) {
      if (places[index] >= own) continue;
      newPlace[places[index]] = next;
      places[next++] = places[index];
    }
    for (let place = own; place < end; place++) places[place] = place;
    for (let index = 0; index < sources.length; index++) sources[index] = newPlace[sources[index]];
  }

  /** How often this slab, with its ghosts, fits into a periodic axis. Bins that repeat so often stay as fine on many ranks as on few. */
  repeatsAlong(axis: Cuts['axis'], range: number): number {
    const { cuts, ranks, particles } = this;
    if (axis !== cuts?.axis) return 1;
    return Math.max(1, Math.floor(particles.periods.length[axis] / (cuts.thickness(ranks.rank) + 2 * range)));
  }

  hideGhosts(): void {
    this.particles.counters.count -= this.ghosts;
  }

  /** Gives the ghosts, if there are any, their owners' values. The columns must be as many at every call. */
  updateGhosts(columns: readonly Field[]): void {
    const { halo, ghosts } = this;
    if (!halo) return;
    const [{ sources, counts }, width, first] = [halo, columns.length, this.particles.stored];
    const parcels = (lengths: number[]): Parcel[] => inTurn(lengths.map((length) => width * length));
    halo.transport ??= {
      route: new Route(parcels(counts.incoming), parcels(counts.outgoing)),
      sent: new Float64Array(width * sources.length),
      received: new Float64Array(width * ghosts),
    };
    const { route, sent, received } = halo.transport;
    for (let column = 0; column < width; column++) {
      const values = numbersOf(columns[column]);
      for (let index = 0; index < sources.length; index++) sent[width * index + column] = values[sources[index]];
    }
    this.ranks.exchange(route, sent, received);
    for (let column = 0; column < width; column++) {
      const values = numbersOf(columns[column]);
      for (let index = 0; index < ghosts; index++) values[first + index] = received[width * index + column];
    }
  }

  private own(column: Field<Reals | Integers>): Float64Array {
    return new Float64Array(numbersOf(column).subarray(0, this.particles.stored));
  }

  private perRank(): number[][] {
    return Array.from({ length: this.ranks.size }, () => []);
  }

  /** It drops the ghosts. */
  private handOver(): Cuts {
    const { particles, ranks } = this;
    const cuts = this.balance();
    const [along, leaving] = [numbersOf(particles.position[cuts.axis]), this.perRank()];
    const gaps: number[] = [];
    for (let place = 0, end = particles.stored; place < end; place++) {
      const owner = cuts.ownerOf(along[place]);
      if (owner === ranks.rank) continue;
      leaving[owner].push(place);
      gaps.push(place);
    }
    this.beforeLeaving?.(leaving);
    const arriving = this.send(leaving);
    // From the top down, so that the last particle is never one that has left.
    for (const values of particles.allColumns().map(numbersOf))
      for (let index = gaps.length - 1, last = particles.stored - 1; index >= 0; index--)
        values[gaps[index]] = values[last--];
    particles.counters.count -= gaps.length;
    particles.counters.arrangement++;
    this.append(arriving);
    [this.halo, this.ghosts] = [undefined, 0];
    return cuts;
  }

  private balance(): Cuts {
    const { particles, ranks } = this;
    const { stored, position, periods } = particles;
    if (this.cuts && ranks.maximum(stored) <= (tolerableLoad * this.total) / ranks.size + 1) return this.cuts;
    const choices = (this.axis ? [this.axis] : axes).map((axis) => ({
      axis,
      places: numbersOf(position[axis]).subarray(0, stored),
    }));
    this.cuts = new Cuts(ranks, choices, periods);
    return this.cuts;
  }

  /** Sends every column of these places to each rank, and returns what each has sent. */
  private send(places: readonly number[][]): Float64Array[] {
    const columns = this.particles.allColumns().map(numbersOf);
    const parcels = places.map((list) => {
      const parcel = new Float64Array(list.length * columns.length);
      for (const [column, values] of columns.entries())
        for (let index = 0; index < list.length; index++) parcel[column * list.length + index] = values[list[index]];
      return parcel;
    });
    return this.ranks.deal(parcels);
  }

  /** Returns the number of particles in each parcel. */
  private append(parcels: readonly Float64Array[]): number[] {
    const { counters } = this.particles;
    const columns = this.particles.allColumns().map(numbersOf);
    return parcels.map((parcel) => {
      const count = parcel.length / columns.length;
      this.requireRoom(counters.count + count);
      for (const [column, values] of columns.entries())
        values.set(parcel.subarray(column * count, (column + 1) * count), counters.count);
      counters.count += count;
      return count;
    });
  }
}
