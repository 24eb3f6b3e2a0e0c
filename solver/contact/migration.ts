import { Entry, type StoredArray } from '../checkpoint/state.js';
import type { Bound, Field } from '../compute/backend.js';
import type { Integers } from '../compute/kernel.js';
import { pieceLength } from '../compute/ranks/ranks.js';
import { numbersOf } from '../compute/ranks/split.js';
import type { Domain } from '../particles/domain.js';
import type { NeighbourSearch } from '../particles/neighbours.js';
import type { Particles } from '../particles/particles.js';
import { axes } from '../particles/vector.kernel.js';
import type { ContactList } from './list.kernel.js';
import { orderLinks, partnerAt, selectPairs } from './migration.kernel.js';

/** A spring travels as the identity of its particle, that of the partner or the wall's code, and its stretch. */
const springLength = 5;

function eachSpring(lists: readonly Float64Array[], visit: (spring: Float64Array) => void): void {
  for (const list of lists)
    for (let at = 0; at < list.length; at += springLength) visit(list.subarray(at, at + springLength));
}

/**
 * Keeps a list of contacts right across ranks. Both ranks work out a contact that joins them, each with its own copy of
 * the spring. Pairs and sums are ordered by identity, so neither the copies nor the runs on other numbers of ranks drift apart.
 */
export class Migration {
  /** Whether a checkpoint was loaded since the list was made. */
  restored = false;
  /** The identity at each place of the present list, and the first place of a ghost. */
  private listed = new Int32Array(0);
  private firstGhost = 0;
  /** The places in that list of those that have left since, counted from 1, by identity. */
  private readonly departed = new Map<number, number>();
  /** The springs that the next list cannot inherit from the present one. */
  private pending: Float64Array[] = [];

  constructor(
    private readonly particles: Particles,
    private readonly domain: Domain,
    private readonly oldPlace: Field<Integers>,
    private readonly list: () => Bound<ContactList>,
  ) {
    domain.beforeLeaving = (leaving) => this.sendSprings(leaving);
  }

  /** Before a new list is made: moves the particles, and renews the ghosts. */
  move(range: number): void {
    const { particles, domain, listed, departed: former } = this;
    const [identity, oldPlace] = [particles.identity, this.oldPlace].map(numbersOf);
    domain.surround(range);
    // A ghost keeps its place in the old list, and so its springs with those that stay.
    for (let place = this.firstGhost; place < listed.length; place++) former.set(listed[place], place + 1);
    for (let end = particles.stored, place = end - domain.ghosts; place < end; place++)
      oldPlace[place] = former.get(identity[place]) ?? 0;
    former.clear();
  }

  /** Leaves in a search the pairs that this rank has to work out, and returns their number. */
  selectPairs({ first, second, counters }: NeighbourSearch): Promise<number> {
    const { backend, identity, stored: firstGhost } = this.particles;
    return backend.sum(selectPairs, 1, { first, second, count: counters.pairs, identity, firstGhost });
  }

  /** Once the new list is linked: orders each particle's contacts, and gives the newcomers their springs. */
  settle(list: Bound<ContactList>, keys: Field<Integers>): void {
    const { backend, identity, stored } = this.particles;
    const listed = numbersOf(identity).slice(0, stored + this.domain.ghosts);
    const { pending } = this;
    [this.listed, this.firstGhost, this.pending, this.restored] = [listed, stored, [], false];
    backend.run(orderLinks, { count: stored, cost: 16 }, { list, identity, keys });
    const placeOf = new Map<number, number>();
    eachSpring(pending, ([own]) => placeOf.set(own, -1));
    if (placeOf.size === 0) return;
    for (let place = 0; place < stored; place++) if (placeOf.has(listed[place])) placeOf.set(listed[place], place);
    const [links, linkStart, partners] = [list.links, list.linkStart, keys].map(numbersOf);
    const stretch = axes.map((axis) => numbersOf(list.stretch[axis]));
    eachSpring(pending, (spring) => {
      const place = placeOf.get(spring[0]) as number;
      // It may have been removed meanwhile.
      if (place < 0) return;
      for (let link = linkStart[place]; link < linkStart[place + 1]; link++)
        if (partners[link] === spring[1])
          for (let axis = 0; axis < 3; axis++) stretch[axis][links[link] >> 1] = spring[2 + axis];
    });
  }

  /** For a checkpoint, after the particles: every spring, once for each of its ends. */
  store(): Entry {
    const { particles, domain } = this;
    const read = (): Float64Array => {
      const springs = this.springsOf(numbersOf(particles.identity).subarray(0, particles.stored).keys());
      eachSpring(this.pending, (spring) => springs.push(...spring));
      return Float64Array.from(springs);
    };
    const write = (springs: Float64Array): void => {
      [this.listed, this.firstGhost, this.pending, this.restored] = [new Int32Array(0), 0, [springs], true];
      this.departed.clear();
      numbersOf(this.oldPlace).fill(0);
    };
    const pick = async (stored: StoredArray): Promise<Float64Array> => {
      const own = new Set(numbersOf(particles.identity).subarray(0, particles.stored));
      const springs: number[] = [];
      const stride = pieceLength - (pieceLength % springLength);
      for (let first = 0; first < stored.length; first += stride) {
        const piece = await stored.read(first, Math.min(stored.length, first + stride));
        eachSpring([piece], (spring) => own.has(spring[0]) && springs.push(...spring));
      }
      return Float64Array.from(springs);
    };
    return new Entry([0, Number.POSITIVE_INFINITY], read, write, { funnel: (own) => domain.ranks.funnel(own), pick });
  }

  private sendSprings(leaving: readonly number[][]): void {
    const { ranks } = this.domain;
    const [identity, oldPlace] = [this.particles.identity, this.oldPlace].map(numbersOf);
    const lists = leaving.map((places) => this.springsOf(places));
    const destination = new Map<number, number>();
    for (const [rank, places] of leaving.entries()) {
      for (const place of places) {
        destination.set(identity[place], rank);
        if (oldPlace[place] > 0) this.departed.set(identity[place], oldPlace[place]);
        oldPlace[place] = 0;
      }
    }
    eachSpring(this.pending, (spring) => lists[destination.get(spring[0]) ?? ranks.rank].push(...spring));
    this.pending = ranks.deal(lists.map((springs) => Float64Array.from(springs)));
  }

  /** Those in the present list, of the particles that are now in these places. */
  private springsOf(places: Iterable<number>): number[] {
    const list = this.list();
    const [first, second, links, linkStart] = [list.first, list.second, list.links, list.linkStart].map(numbersOf);
    const [x, y, z] = axes.map((axis) => numbersOf(list.stretch[axis]));
    const [identity, oldPlace] = [this.particles.identity, this.oldPlace].map(numbersOf);
    const springs: number[] = [];
    for (const place of places) {
      if (oldPlace[place] === 0) continue;
      for (let link = linkStart[oldPlace[place] - 1]; link < linkStart[oldPlace[place]]; link++) {
        const contact = links[link] >> 1;
        if (x[contact] || y[contact] || z[contact])
          springs.push(
            identity[place],
            partnerAt(links[link], first, second, this.listed),
            x[contact],
            y[contact],
            z[contact],
          );
      }
    }
    return springs;
  }
}
