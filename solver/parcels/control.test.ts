import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBackend } from '../compute/create-backend.js';
import { cloud, suspend } from '../coupling/testing.js';
import { createRandom } from '../random.js';
import { grain } from './testing.js';

const backend = await createBackend({ threads: 1 });
const forces = { drag: false, pressureGradient: false };
const oneCell = { grid: { cells: [1, 1, 1], size: [1, 1, 1] } };

/** In a step too short for any to move. */
async function controlled(particles, parcels, flow) {
  const suspension = await suspend(backend, { flow, particles, parcels, forces, capacity: 5000 });
  await suspension.step(1e-30);
  return { grid: suspension.flow.grid, spheres: await suspension.particles.read() };
}

function census({ faces }, spheres) {
  const groups = new Map();
  for (const { position, species, weight, mass } of spheres.filter(({ fixed }) => !fixed)) {
    const key = `${position.map((place, axis) => faces[axis].findLastIndex((face) => face <= place))} ${species}`;
    const [count, total] = groups.get(key) ?? [0, 0];
    groups.set(key, [count + 1, total + weight * mass]);
  }
  return groups;
}

test('each cell keeps the mass of each species, in as few changes as bring its parcels within the limits', async () => {
  const holds = async (count, targetPerCell, stretching, thinning, seed) => {
    const random = createRandom(seed);
    const particles = Array.from({ length: count }, (_, index) => ({
      ...{ position: [random() ** 3, random(), random() ** 2], radius: 0.001, mass: 1 + Math.floor(3 * random()) },
      ...{ weight: 1 + Math.floor(3 * random()), species: 2 * (index % 2), fixed: index % 10 === 9 },
    }));
    const grid = { cells: [4, 3, 2], size: [1, 1, 1], stretching: [stretching, 1, 1] };
    const after = await controlled(
      particles,
      { targetPerCell, thinning },
      { grid, boundaries: { x: { type: 'wall' } } },
    );
    const [before, found] = [particles, after.spheres].map((spheres) => census(after.grid, spheres));
    expect(found.size).toBe(before.size);
    for (const [key, [number, mass]] of before) {
      const wanted = Math.max(Math.ceil(targetPerCell / 2), Math.min(2 * targetPerCell, number));
      expect(found.get(key)).toEqual([wanted, expect.closeTo(mass, 10)]);
    }
    const ofFixed = (spheres) => spheres.filter(({ fixed }) => fixed).map(({ position, weight }) => [position, weight]);
    expect(ofFixed(after.spheres)).toEqual(ofFixed(particles));
  };
  const [counts, targets] = [fc.integer({ min: 0, max: 2000 }), fc.integer({ min: 1, max: 25 })];
  await fc.assert(
    fc.asyncProperty(counts, targets, fc.constantFrom(1, 5), fc.constantFrom('unbiased', 'lightest'), fc.nat(), holds),
    { seed: 1, numRuns: 40 },
  );
});

test.each([
  [[5, 1, 4, 2, 6, 3], 2, [3.75, 4.75, 5.75, 6.75]],
  [[5, 1, 4, 2, 6, 3], 1, [10, 11]],
  [[8, 3], 10, [2, 2, 2, 2, 3]],
])('by the rule of the paper, the weights %j at a target of %i become %j', async (weights, targetPerCell, expected) => {
  const particles = weights.map((weight) => ({ ...grain, position: [0.5, 0.5, 0.5], weight }));
  const { spheres } = await controlled(particles, { targetPerCell, thinning: 'lightest' }, oneCell);
  expect(spheres.map(({ weight }) => weight).sort((one, other) => one - other)).toEqual(
    expected.map((weight) => expect.closeTo(weight, 13)),
  );
});

test('among equal parcels, those that go are drawn evenly, whatever their order', async () => {
  const { spheres } = await controlled(cloud(1500, grain), { targetPerCell: 500, thinning: 'lightest' }, oneCell);
  // The standard deviation is 8.6.
  expect(Math.abs(spheres.filter(({ identity }) => identity < 750).length - 500)).toBeLessThan(30);
});

test('unbiased thinning leaves the expected weight of every parcel as it was', async () => {
  const [weights, cells] = [[1, 2, 30, 3, 4, 8, 2], 700];
  const particles = Array.from({ length: cells }, (_, cell) =>
    weights.map((weight, rank) => ({ ...grain, position: [cell + 0.5, 0.5, 0.5], spin: [rank, 0, 0], weight })),
  );
  const { spheres } = await controlled(
    particles.flat(),
    { targetPerCell: 2 },
    { grid: { cells: [cells, 1, 1], size: [cells, 1, 1] } },
  );
  expect(new Set(spheres.map(({ weight }) => weight.toFixed(9)))).toEqual(
    new Set([6, 8, 30].map((weight) => weight.toFixed(9))),
  );
  for (const [rank, weight] of weights.entries()) {
    const total = spheres.reduce((sum, sphere) => sum + (sphere.spin[0] === rank ? sphere.weight : 0), 0);
    expect(Math.abs(total / cells - weight)).toBeLessThan(
      weight > 6 ? 1e-12 : 3.5 * Math.sqrt((weight * (6 - weight)) / cells),
    );
  }
});

test('copies fill their cell, and take every column of their parent', async () => {
  const particles = [{ ...grain, position: [0.1, 0.1, 0.1], velocity: [1, 2, 3], species: 1 }];
  const parcels = { targetPerCell: 2000 };
  const suspension = await suspend(backend, { flow: oneCell, particles, parcels, forces, capacity: 2000 });
  const column = suspension.particles.attachReals('own');
  await suspension.particles.writeColumn(column, [7]);
  await suspension.step(1e-30);
  const spheres = await suspension.particles.read();
  expect(new Set(await suspension.particles.readColumn(column))).toEqual(new Set([7]));
  expect(new Set(spheres.map(({ velocity, species }) => `${velocity} ${species}`))).toEqual(new Set(['1,2,3 1']));
  expect(spheres.map(({ identity }) => identity)).toEqual([...spheres.keys()]);
  for (const axis of [0, 1, 2])
    expect(Math.abs(spheres.filter(({ position }) => position[axis] < 0.5).length - 500)).toBeLessThan(55);
});

test('number control does not count as a change of volume in a closed box', async () => {
  const options = { particles: cloud(200, grain, 0.1), parcels: { targetPerCell: 6 }, capacity: 2000 };
  const suspension = await suspend(backend, { ...options, coupling: 'volumetric' });
  await suspension.advanceTo(0.5, { step: 0.1 });
  expect(suspension.particles.count).toBeGreaterThan(300);
  expect((await suspension.readBalance()).held.count).toBeCloseTo(200, 10);
});
