import type { Backend, Triple } from '../compute/backend.js';
import { unsplit } from '../compute/ranks/split.js';
import {
  InputError,
  requireChoice,
  requireCount,
  requireKeys,
  requireMemory,
  requireNonNegative,
  requirePositive,
  requireVector,
} from '../input.js';
import { createRandom } from '../random.js';
import { type ParticleBox, periodsOf } from './box.js';
import { wrap } from './box.kernel.js';
import { counting, type Lazy } from './lazy.js';
import { NeighbourSearch } from './neighbours.js';
import { Particles } from './particles.js';
import type { Sphere } from './sphere.js';
import { axes, vectorOf } from './vector.kernel.js';
import { wallsOf } from './walls.js';
import { approachWall } from './walls.kernel.js';

// biome-ignore format: one site a group
const bases = {
  cubic: [[0.5, 0.5, 0.5]],
  'body-centred': [[0.25, 0.25, 0.25], [0.75, 0.75, 0.75]],
  'face-centred': [[0.25, 0.25, 0.25], [0.75, 0.75, 0.25], [0.75, 0.25, 0.75], [0.25, 0.75, 0.75]],
};

export interface LatticeOptions {
  /** Default: cubic. */
  readonly kind?: keyof typeof bases;
  readonly cells: Triple;
  /** The side of a cubic cell. */
  readonly spacing: number;
  /** The lowest corner. Default: the origin. */
  readonly lower?: Triple;
}

/** The sites of a lattice, centred in its block of cells; x runs fastest and z slowest. */
export function latticeSites(options: LatticeOptions): Triple[] {
  const sites = lazyLatticeSites(options);
  requireMemory('the lattice', 100 * sites.length);
  return [...sites];
}

export function lazyLatticeSites(options: LatticeOptions): Lazy<Triple> {
  requireKeys('option of a lattice', options, ['kind', 'cells', 'spacing', 'lower']);
  const { kind = 'cubic', cells, spacing, lower = [0, 0, 0] } = options;
  const basis = bases[requireChoice('lattice', kind, Object.keys(bases) as (keyof typeof bases)[])];
  const [wide, deep, high] = requireVector('cells', cells).map((count) => requireCount('cells', count));
  requirePositive('spacing', spacing);
  requireVector('lower', lower);
  return counting(wide * deep * high * basis.length, () => (site): Triple => {
    const cell = Math.floor(site / basis.length);
    const indices = [cell % wide, Math.floor(cell / wide) % deep, Math.floor(cell / (wide * deep))];
    const [x, y, z] = indices.map((index, axis) => lower[axis] + (index + basis[site % basis.length][axis]) * spacing);
    return [x, y, z];
  });
}

export interface LogNormalOptions {
  readonly count: number;
  /** The mean and the standard deviation, before the tails are cut off. */
  readonly mean: number;
  readonly deviation: number;
  readonly smallest?: number;
  readonly largest?: number;
  readonly seed?: number;
}

/** Sizes with a log-normal distribution (Capecelatro 2013, Eq 80). */
export function logNormalSizes(options: LogNormalOptions): number[] {
  return [...lazyLogNormalSizes(options)];
}

export function lazyLogNormalSizes(options: LogNormalOptions): Lazy<number> {
  requireKeys('option of a size distribution', options, ['count', 'mean', 'deviation', 'smallest', 'largest', 'seed']);
  const { count, mean, deviation, smallest = 0, largest = Number.POSITIVE_INFINITY, seed = 1 } = options;
  const variance = Math.log1p((requireNonNegative('deviation', deviation) / requirePositive('mean', mean)) ** 2);
  const draw = (random: () => number): number => {
    for (let attempt = 0; attempt < 1e4; attempt++) {
      const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
      const size = mean * Math.exp(Math.sqrt(variance) * normal - variance / 2);
      if (size >= smallest && size <= largest) return size;
    }
    throw new InputError(`next to none of the distribution lies between ${smallest} and ${largest}`);
  };
  return counting(requireCount('count', count, 0), () => draw.bind(undefined, createRandom(seed)));
}

export interface InsertionOptions {
  readonly radii: readonly number[];
  /** The corners of the block in which the centres fall. */
  readonly lower: Triple;
  readonly upper: Triple;
  /** Its walls are kept clear of, and its periodic faces are seen through. */
  readonly box?: ParticleBox;
  /** Spheres that are there already. */
  readonly among?: readonly Pick<Sphere, 'position' | 'radius'>[];
  readonly seed?: number;
}

export const mostAttempts = 2000;
/** Large spheres go in first, since small ones would leave them no room. */
export const batches = 8;

export function noRoom(placed: number, wanted: number): InputError {
  return new InputError(`there is room for only about ${placed} of ${wanted} spheres; use a lattice or a larger block`);
}

/** Checks the block, and returns what draws a centre in it that is clear of the walls. */
export function siteDrawer({
  lower,
  upper,
  box = {},
}: Pick<InsertionOptions, 'lower' | 'upper' | 'box'>): (radius: number, random: () => number) => Triple {
  requireVector('lower', lower);
  for (const [axis, place] of requireVector('upper', upper).entries())
    requireNonNegative('upper minus lower', place - lower[axis]);
  const [periods, walls] = [periodsOf(box), wallsOf(box)];
  return (radius, random) => {
    for (let attempt = 0; attempt < mostAttempts; attempt++) {
      const centre = wrap(vectorOf(lower.map((place, axis) => place + random() * (upper[axis] - place))), periods);
      if (walls.every((wall) => approachWall(centre, wall).distance >= radius)) return [centre.x, centre.y, centre.z];
    }
    throw new InputError(`a sphere of radius ${radius} does not fit between the walls, within the block given`);
  };
}

/** Random centres for spheres of these radii, such that nothing overlaps. Fills up to about 30 % of the volume. */
export async function randomSites(backend: Backend, options: InsertionOptions): Promise<Triple[]> {
  requireKeys('option of an insertion', options, ['radii', 'lower', 'upper', 'box', 'among', 'seed']);
  const { radii, box, among = [], seed = 1 } = options;
  const drawSite = siteDrawer(options);
  const present = among.map(({ position, radius }) => ({ position, radius, mass: 1 }));
  const particles = new Particles(unsplit(backend), present, { box, capacity: among.length + radii.length });
  const search = new NeighbourSearch(particles, { reach: 0, skin: 0, sorts: false });
  const random = createRandom(seed);
  const order = [...radii.keys()].sort((first, second) => radii[second] - radii[first]);
  const sites = new Array<Triple>(radii.length);
  const draw = (index: number): Triple => {
    sites[index] = drawSite(radii[index], random);
    return sites[index];
  };
  for (let batch = 0; batch < batches; batch++) {
    const members = order.slice(...[batch, batch + 1].map((part) => Math.ceil((part * radii.length) / batches)));
    let pending = new Set(members.map((_, rank) => particles.count + rank));
    for (const index of members) draw(index);
    particles.add(members.map((index) => ({ position: sites[index], radius: radii[index], mass: 1 })));
    for (let attempt = 0; pending.size > 0; attempt++) {
      if (attempt === mostAttempts) throw noRoom(particles.count - among.length - pending.size, radii.length);
      await search.rebuild();
      const [first, second] = await search.read();
      const clashing = new Set<number>();
      for (const [pair, one] of first.entries()) {
        const loser = Math.max(pending.has(one) ? one : -1, pending.has(second[pair]) ? second[pair] : -1);
        if (loser >= 0) clashing.add(loser);
      }
      pending = clashing;
      for (const place of pending) {
        const centre = draw(order[place - among.length]);
        for (const [index, axis] of axes.entries()) backend.write(particles.position[axis], [centre[index]], place);
      }
    }
  }
  return sites;
}
