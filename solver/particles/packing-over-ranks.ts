// Random places for more spheres than one rank should hold. Each draw follows from the seed, the sphere and the round
// alone, so the places are the same on any number of ranks.
import type { Backend, Triple } from '../compute/backend.js';
import type { Ranks } from '../compute/ranks/ranks.js';
import { numbersOf } from '../compute/ranks/split.js';
import { createRandom } from '../random.js';
import type { Domain } from './domain.js';
import { type Lazy, lazy } from './lazy.js';
import { NeighbourSearch } from './neighbours.js';
import { batches, type InsertionOptions, mostAttempts, noRoom, siteDrawer } from './packing.js';
import { Particles } from './particles.js';
import type { Sphere } from './sphere.js';
import { axes } from './vector.kernel.js';

interface Insertion extends Omit<InsertionOptions, 'radii' | 'among'> {
  readonly radii: Lazy<number>;
  readonly among: Lazy<Pick<Sphere, 'position' | 'radius'>>;
}

/** The places that every rank is told of at once. */
const told = 4096;

/** As `randomSites`, on a split back end. Every rank must go through the result at the same time. */
export async function randomSitesOverRanks(backend: Backend, options: Insertion): Promise<Lazy<Triple>> {
  const { radii, among, box, seed = 1 } = options;
  const [draw, random] = [siteDrawer(options), createRandom(seed)];
  let [salt, smallest, largest] = [2 ** 32 * random(), Number.POSITIVE_INFINITY, 0];
  function* spheres(): Generator<Sphere> {
    for (const { position, radius } of among) yield { position, radius, mass: 1 };
    let identity = among.length;
    for (const radius of radii) {
      [smallest, largest] = [Math.min(smallest, radius), Math.max(largest, radius)];
      yield { position: draw(radius, createRandom(identity++ ^ salt)), radius, mass: 1 };
    }
  }
  const particles = new Particles(backend, spheres(), { box, capacity: among.length + radii.length });
  const domain = particles.domain as Domain;
  const search = new NeighbourSearch(particles, {
    reach: 0,
    skin: 0,
    sorts: false,
    prepare: (range) => domain.surround(range),
  });
  const [identity, radius] = [numbersOf(particles.identity), numbersOf(particles.radius)];
  const position = axes.map((axis) => numbersOf(particles.position[axis]));
  /** The round in which a sphere took its place; 0 until its batch begins. */
  const since = numbersOf(particles.attachIntegers('since'));
  const batchOf = (place: number): number =>
    Math.min(batches - 1, Math.floor((batches * (largest - radius[place])) / (largest - smallest)) || 0);
  let round = 1;
  const yields = (own: number, other: number): boolean =>
    own < particles.stored &&
    since[own] === round &&
    since[other] > 0 &&
    (since[other] < round || identity[other] < identity[own]);
  for (let batch = 0; batch < (largest > smallest ? batches : 1); batch++) {
    round++;
    for (let place = 0; place < particles.stored; place++) {
      if (identity[place] < among.length) since[place] = 1;
      else if (batchOf(place) === batch) since[place] = round;
    }
    for (let attempt = 0; ; attempt++) {
      await search.rebuild();
      domain.hideGhosts();
      const [first, second] = await search.read();
      const clashing = new Set<number>();
      for (const [pair, one] of first.entries()) {
        if (yields(one, second[pair])) clashing.add(one);
        if (yields(second[pair], one)) clashing.add(second[pair]);
      }
      const left = domain.ranks.sum(clashing.size);
      if (left === 0) break;
      if (attempt === mostAttempts) {
        const placed = since.subarray(0, particles.stored).filter(Boolean).length;
        throw noRoom(domain.ranks.sum(placed) - among.length - left, radii.length);
      }
      [round, salt] = [round + 1, 2 ** 32 * random()];
      for (const place of clashing) {
        for (const [axis, value] of draw(radius[place], createRandom(identity[place] ^ salt)).entries())
          position[axis][place] = value;
        since[place] = round;
      }
    }
  }
  const places = [...identity.subarray(0, particles.stored).keys()].filter((place) => identity[place] >= among.length);
  places.sort((one, other) => identity[one] - identity[other]);
  const rows = places.flatMap((place) => [identity[place] - among.length, ...position.map((values) => values[place])]);
  return inTurn(domain.ranks, Float64Array.from(rows), radii.length);
}

/** From each rank's rows of a number and a place, in the order of the numbers. */
function inTurn(ranks: Ranks, rows: Float64Array, count: number): Lazy<Triple> {
  return lazy(count, function* () {
    for (let [first, end] = [0, 0]; first < count; first += told) {
      const start = end;
      while (end < rows.length && rows[end] < first + told) end += 4;
      const all = ranks.join(rows.subarray(start, end));
      const sites = new Array<Triple>(all.length / 4);
      for (let at = 0; at < all.length; at += 4) sites[all[at] - first] = [all[at + 1], all[at + 2], all[at + 3]];
      yield* sites;
    }
  });
}
