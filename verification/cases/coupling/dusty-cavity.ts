// The runs of coupling/garg-cavity.
import {
  type Backend,
  createRandom,
  createSuspension,
  type ParcelOptions,
  type Particles,
  type Snapshot,
  type Sphere,
  type Suspension,
} from '../../../solver/index.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import { dustOf, linearDrag } from './garg.js';

export type Cavity = Record<'reynolds' | 'stokes' | 'parcelsPerCell' | 'endTime', number>;

export const [realCount, solidFraction] = [5300, 0.005];
const diameter = Math.cbrt((6 * solidFraction) / (Math.PI * realCount));

export const modes = ['real particles', 'fixed weights', 'number control', "the paper's thinning"] as const;
export type Mode = (typeof modes)[number];

function controlOf({ parcelsPerCell: targetPerCell }: Cavity, mode: Mode): ParcelOptions {
  if (mode === 'number control') return { targetPerCell };
  return mode === "the paper's thinning" ? { targetPerCell, thinning: 'lightest' } : {};
}

/** At rest: the real particles anywhere, or so many parcels in each cell. */
function* seedOf(cavity: Cavity, cells: number, mode: Mode, seed: number): Generator<Sphere> {
  const random = createRandom(seed);
  const [count, bins] = mode === 'real particles' ? [realCount, 1] : [cavity.parcelsPerCell * cells ** 2, cells];
  const { radius, density } = dustOf(cavity.stokes, 1 / cavity.reynolds, diameter);
  for (let index = 0; index < count; index++) {
    const [x, y] = [index, Math.floor(index / bins)].map((bin) => ((bin % bins) + random()) / bins);
    yield { position: [x, y, 0.5], radius, density, weight: realCount / count };
  }
}

function createCavity(
  backend: Backend,
  cavity: Cavity,
  cells: number,
  lid: number,
  particles: Iterable<Sphere>,
  parcels: ParcelOptions,
): Promise<Suspension> {
  const seeded = cavity.parcelsPerCell * cells ** 2;
  return createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, 1], size: [1, 1, 1] },
      fluid: { density: 1, viscosity: 1 / cavity.reynolds },
      boundaries: { x: { type: 'wall' }, y: [{ type: 'wall' }, { type: 'wall', velocity: [lid, 0, 0] }] },
      // The step is the time in which the lid passes a cell.
      implicitViscosity: cells > cavity.reynolds / 4,
    },
    ...{ particles, capacity: Math.max(realCount, (parcels.targetPerCell ? 2.5 : 1) * 2 * Math.ceil(seeded / 2)) },
    ...{ coupling: 'one-way', forces: linearDrag, parcels },
  });
}

/** The parcels and the real particles in each of so many bins along a side. */
async function census({ backend, count, position, weight }: Particles, bins: number) {
  const [x, y] = [await backend.read(position.x, 0, count), await backend.read(position.y, 0, count)];
  const own = weight && (await backend.read(weight, 0, count));
  const [parcels, weights] = [new Float64Array(bins ** 2), new Float64Array(bins ** 2)];
  const binOf = (place: number): number => Math.min(bins - 1, Math.floor(place * bins));
  for (let index = 0; index < count; index++) {
    const bin = binOf(x[index]) + bins * binOf(y[index]);
    parcels[bin]++;
    weights[bin] += own?.[index] ?? 1;
  }
  return { parcels, weights };
}

export interface Outcome {
  /** In each cell, at the end. */
  readonly parcels: Float64Array;
  /** In a cell that has any, at ten times. */
  readonly fewest: number;
  readonly most: number;
  /** Of all real particles. */
  readonly quadrants: Float64Array;
  readonly lost: number;
  readonly solidFraction: Snapshot;
  readonly force: readonly Snapshot[];
}

export async function runCavity(
  backend: Backend,
  cavity: Cavity,
  cells: number,
  mode: Mode,
  seed: number,
): Promise<{ outcome: Outcome; particles: Particles }> {
  const suspension = await createCavity(backend, cavity, cells, 1, seedOf(cavity, cells, mode, 2 * seed), {
    ...controlOf(cavity, mode),
    seed: 2 * seed + 1,
  });
  const { particles } = suspension;
  let [parcels, fewest, most] = [new Float64Array(0), Number.POSITIVE_INFINITY, 0];
  for (let part = 1; part <= 10; part++) {
    await suspension.advanceTo((part * cavity.endTime) / 10, { step: 1 / cells });
    ({ parcels } = await census(particles, cells));
    fewest = parcels.reduce((least, count) => (count > 0 ? Math.min(least, count) : least), fewest);
    most = Math.max(most, largestMagnitude(parcels));
  }
  const quadrants = (await census(particles, 2)).weights.map((weight) => weight / realCount);
  const estimate = await suspension.estimate({ estimator: 'improved' });
  return { outcome: { parcels, fewest, most, quadrants, lost: 1 - sum(quadrants), ...estimate }, particles };
}

/** Holds a clustered cloud still while number control acts on it once. Gives the largest relative change of a cell's weight. */
export async function controlAtRest(backend: Backend, cavity: Cavity, cells: number, mode: Mode, cloud: Particles) {
  const spheres = (await cloud.read()).map(({ position, radius, mass, weight }) => ({
    position,
    radius,
    mass,
    weight,
  }));
  const suspension = await createCavity(backend, cavity, cells, 0, spheres, controlOf(cavity, mode));
  const before = await census(suspension.particles, cells);
  await suspension.step(1 / cells);
  const after = await census(suspension.particles, cells);
  return {
    change: largestMagnitude(
      after.weights.map((weight, cell) => (weight - before.weights[cell]) / (before.weights[cell] || 1)),
    ),
    cellsChanged: after.parcels.filter((count, cell) => count !== before.parcels[cell]).length,
  };
}
