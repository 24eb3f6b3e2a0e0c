// How unevenly particles are spread (Yao 2018, Eqs. 44-45).
import type { Triple } from '../compute/backend.js';
import { unsplit } from '../compute/ranks/split.js';
import { eachAxis } from '../grid/grid.js';
import { InputError, requireCount, requireKeys, requireMemory, requireNonNegative, requireTriple } from '../input.js';
import { separation } from '../particles/box.kernel.js';
import { NeighbourSearch } from '../particles/neighbours.js';
import { Particles } from '../particles/particles.js';
import { axes, load, magnitude } from '../particles/vector.kernel.js';

interface Selection {
  /** Only particles of this species count. Default: all. */
  readonly species?: number;
}

export interface RadialDistribution {
  /** g(r) in each shell: 1 for particles at random places. */
  readonly values: number[];
  /** The pairs found in each shell. */
  readonly pairs: number[];
}

interface Sample {
  readonly lower: Triple;
  readonly size: Triple;
  readonly places: Triple[];
}

async function sampleOf(particles: Particles, { species }: Selection, what: string): Promise<Sample> {
  const { box, position } = particles;
  const spans = axes.map((axis) => box[axis]?.periodic ?? box[axis]?.walls ?? [0, Number.POSITIVE_INFINITY]);
  const [lower, size] = [eachAxis((axis) => spans[axis][0]), eachAxis((axis) => spans[axis][1] - spans[axis][0])];
  if (!size.every(Number.isFinite) || box.planes?.length || box.cylinders?.length)
    throw new InputError(`${what} needs a box that is periodic or has two walls along each axis, and no other walls`);
  if (particles.weight) throw new InputError(`${what} needs single particles, not weighted parcels`);
  if (species !== undefined) requireCount('species', species, 0);
  const [x, y, z, kinds] = await Promise.all(
    [position.x, position.y, position.z, particles.species].map((column) => particles.valuesOf(column)),
  );
  const places: Triple[] = [];
  for (let index = 0; index < x.length; index++) {
    const own = [x[index], y[index], z[index]];
    // A particle beyond a wall counts as on it.
    if (kinds[index] === (species ?? kinds[index]))
      places.push(eachAxis((axis) => Math.max(spans[axis][0], Math.min(spans[axis][1], own[axis]))));
  }
  if (places.length < 2) throw new InputError(`${what} needs at least two particles, and there are ${places.length}`);
  return { lower, size, places };
}

/** D = (σ − √μ)/μ, for the mean μ and the deviation σ of the numbers of particles in equal cells of the box. */
export async function clusteringIndex(
  particles: Particles,
  options: Selection & { readonly cells: Triple },
): Promise<number> {
  requireKeys('option of the clustering index', options, ['cells', 'species']);
  const cells = requireTriple('the cells of the clustering index', options.cells, requireCount);
  const total = requireCount('the number of cells of the clustering index', cells[0] * cells[1] * cells[2], 2);
  requireMemory(`a clustering index on ${total} cells`, 4 * total);
  const { lower, size, places } = await sampleOf(particles, options, 'the clustering index');
  const counts = new Int32Array(total);
  let squares = 0;
  for (const place of places) {
    const [i, j, k] = eachAxis((axis) =>
      Math.min(cells[axis] - 1, Math.floor(((place[axis] - lower[axis]) / size[axis]) * cells[axis])),
    );
    squares += 2 * counts[i + cells[0] * (j + cells[1] * k)]++ + 1;
  }
  const mean = places.length / total;
  return (Math.sqrt(Math.max(0, squares / total - mean ** 2)) - Math.sqrt(mean)) / mean;
}

/** The pairs in each shell between rising `edges`, over the number that particles at random places would have. */
export async function radialDistribution(
  particles: Particles,
  options: Selection & { readonly edges: readonly number[] },
): Promise<RadialDistribution> {
  requireKeys('option of the radial distribution', options, ['edges', 'species']);
  const { edges } = options;
  if (!(edges?.length > 1) || edges.some((edge, index) => requireNonNegative('an edge', edge) <= edges[index - 1]))
    throw new InputError('the radial distribution needs two or more edges, in rising order');
  const { size, places } = await sampleOf(particles, options, 'the radial distribution');
  const range = edges[edges.length - 1];
  if (2 * range > Math.min(...size))
    throw new InputError(
      `the radial distribution can reach half the box, ${Math.min(...size) / 2} m, but not ${range} m`,
    );
  // The search goes by the gaps between surfaces, so it gets points.
  const points = places.map((position) => ({ position, radius: Number.MIN_VALUE, mass: 1 }));
  const copy = new Particles(unsplit(particles.backend), points, { box: particles.box });
  const search = new NeighbourSearch(copy, { reach: range, skin: 0, sorts: true });
  await search.rebuild();
  const [[first, second], position] = [await search.read(), await copy.readVectors(copy.position)];
  const walled = [0, 1, 2].filter((axis) => copy.periods.length[axes[axis]] === 0);
  const [pairs, weights] = [edges.slice(1).fill(0), edges.slice(1).fill(0)];
  for (let pair = 0; pair < first.length; pair++) {
    const offset = separation(load(position, first[pair]), load(position, second[pair]), copy.periods);
    const distance = magnitude(offset);
    const shell = edges.findIndex((edge) => distance < edge) - 1;
    if (shell < 0) continue;
    pairs[shell]++;
    // Between walls, a pair has the less room the longer it is.
    weights[shell] += walled.reduce((weight, axis) => weight / (1 - Math.abs(offset[axes[axis]]) / size[axis]), 1);
  }
  const perVolume = (places.length * (places.length - 1)) / (2 * size[0] * size[1] * size[2]);
  const values = weights.map(
    (weight, shell) => weight / (perVolume * (4 / 3) * Math.PI * (edges[shell + 1] ** 3 - edges[shell] ** 3)),
  );
  return { values, pairs };
}
