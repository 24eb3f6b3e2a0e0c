import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBackend, latticeSites, Particles } from '../index.js';
import { clusteringIndex, radialDistribution } from './clustering.js';
import { boxOf, sprinkle } from './testing.js';

const backend = await createBackend({ threads: 1 });

test('the pairs in each shell are those of a search through all, whatever the sizes and the species', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(1e6), fc.integer({ min: 4, max: 80 }), async (seed, count) => {
      const [size, edges] = [
        [1, 2, 1.5],
        [0.1, 0.25, 0.5],
      ];
      const spheres = sprinkle(size, count, seed).map((own, index) => ({
        ...own,
        radius: 0.01 * (1 + index),
        species: index % 2,
      }));
      const chosen = spheres.filter(({ species }) => species === 1);
      const apart = chosen.flatMap((first, index) =>
        chosen.slice(0, index).map((second) => {
          const offsets = size.map((_, axis) => Math.abs(first.position[axis] - second.position[axis]));
          return Math.hypot(...offsets.map((offset, axis) => Math.min(offset, size[axis] - offset)));
        }),
      );
      const { pairs } = await radialDistribution(new Particles(backend, spheres, { box: boxOf(size) }), {
        edges,
        species: 1,
      });
      expect(pairs).toEqual(
        [0, 1].map((shell) => apart.filter((r) => r >= edges[shell] && r < edges[shell + 1]).length),
      );
    }),
    { seed: 1, numRuns: 20 },
  ));

test('walls do not lower g', async () => {
  const box = { ...boxOf([1, 1, 1]), y: { walls: [0, 1] }, z: { walls: [0, 1] } };
  const { values } = await radialDistribution(new Particles(backend, sprinkle([1, 1, 1], 1500, 1), { box }), {
    edges: [0.2, 0.3],
  });
  expect(values[0]).toBeCloseTo(1, 1);
});

test('D has its closed forms on a lattice and in a single heap', async () => {
  const spheres = latticeSites({ cells: [4, 4, 4], spacing: 0.25, lower: [-1, -1, -1] }).map((position) => ({
    position,
    radius: 0.1,
    mass: 1,
  }));
  const indexIn = (side) =>
    clusteringIndex(new Particles(backend, spheres, { box: boxOf([side, side, side], -1) }), { cells: [2, 2, 2] });
  expect(await indexIn(1)).toBeCloseTo(-1 / Math.sqrt(8), 14);
  expect(await indexIn(2)).toBeCloseTo(Math.sqrt(7) - 1 / Math.sqrt(8), 14);
});

test('what has no answer is refused', async () => {
  const spheres = sprinkle([1, 1, 1], 5, 1);
  const [boxed, open] = [boxOf([1, 1, 1]), {}].map((box) => new Particles(backend, spheres, { box }));
  await expect(clusteringIndex(open, { cells: [2, 2, 2] })).rejects.toThrow(/needs a box/);
  await expect(clusteringIndex(boxed, { cells: [1, 1, 1] })).rejects.toThrow(/at least 2/);
  await expect(clusteringIndex(boxed, { cells: [2, 2, 2], species: 3 })).rejects.toThrow(/there are 0/);
  await expect(radialDistribution(boxed, { edges: [0.2, 0.1] })).rejects.toThrow(/rising order/);
  await expect(radialDistribution(boxed, { edges: [0, 0.6] })).rejects.toThrow(/half the box/);
});
