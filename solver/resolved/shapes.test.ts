import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGrid } from '../grid/grid.js';
import { nacaOutline, solidOf } from './shapes.js';
import { nearestSurface } from './shapes.kernel.js';
import { disk, plate, resolve, wall } from './testing.js';

const grid = createGrid({ cells: [8, 8, 1], size: [8, 8, 1] }, 0);
const real = (min, max) => fc.double({ min, max, noNaN: true });

test('a NACA 0012 has the area, centroid and polar moment of its polynomial', () => {
  const { volume, position, moment } = solidOf(
    { shape: 'polygon', vertices: nacaOutline(0.12, 1.0089304) },
    grid,
    true,
  );
  for (const ratio of [volume / 0.08222, position[0] / 0.420515, moment / 0.00461]) expect(ratio).toBeCloseTo(1, 2);
});

test('a turned rectangle has its exact distance, whichever way its vertices run', () => {
  fc.assert(
    fc.property(real(-4, 4), real(-4, 4), real(0, 7), fc.boolean(), (x, y, angle, reversed) => {
      const body = plate(4, 2);
      const { vertices, volume } = solidOf(
        { ...body, vertices: reversed ? body.vertices.toReversed() : body.vertices },
        grid,
        true,
      );
      const [xs, ys] = [0, 1].map((axis) => vertices.map((vertex) => vertex[axis]));
      const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
      const point = { x: cosine * x - sine * y, y: sine * x + cosine * y, z: 0 };
      const [wide, high] = [Math.abs(x) - 2, Math.abs(y) - 1];
      const exact = Math.hypot(Math.max(wide, 0), Math.max(high, 0)) + Math.min(0, Math.max(wide, high));
      expect(nearestSurface({ first: 0, end: 4, cosine, sine, xs, ys }, point).distance).toBeCloseTo(exact, 12);
      expect(volume).toBe(8);
    }),
    { seed: 1 },
  );
});

test.each([
  [[disk(8, 8, 0.5)], {}, /body 0: it is 1.0 cells thick/],
  [[disk(8, 8, 2), disk(8, 8, 2, { shape: 'sphere' })], {}, /body 1: a sphere needs three dimensions/],
  [[disk(8, 8, 2, { shape: 'disc' })], {}, /did you mean "disk"/],
  [[disk(8, 8, 2, { density: undefined })], {}, /needs a density/],
  [[disk(8, 8, 2, { motion: 'fixed', velocity: [1, 0, 0] })], {}, /make it driven/],
  [[disk(8, 8, 2, { motion: ['spinX'] })], {}, /only x, y and spinZ/],
  [[disk(8, 8, 2, { velocity: ['x', 0, 0] })], {}, /velocity along x/],
  [[disk(8, 8, 2, { velocity: [Number.NaN, 0, 0] })], {}, /not finite/],
  [[disk(8, 30, 2)], {}, /outside the grid along y/],
  [[disk(8, 8, 2), disk(9, 8, 2)], {}, /body 0 touches or overlaps/],
  [[disk(8, 3, 2)], { boundaries: { y: wall } }, /starts 1 m from .* shorten repulsion.range/],
  [
    [
      plate(6, 6, {
        vertices: [
          [0, 0],
          [6, 6],
          [6, 0],
          [0, 7],
        ],
      }),
    ],
    {},
    /edges 0 and 2 of the polygon cross/,
  ],
  [[disk(8, 8, 2)], { gravity: [0, 0, -1] }, /0 along z/],
  [[disk(8, 8, 2)], { implicitViscosity: true }, /cannot have the option "implicitViscosity"/],
  [[disk(8, 8, 2)], { gravty: [0, 1, 0] }, /unknown flow option/],
  [[disk(8, 8, 2)], { fluid: { model: 'mixture' } }, /constant fluid/],
])('bad input is refused with its cause: %#', async (bodies, flow, message) => {
  await expect(resolve([16, 16, 1], bodies, flow)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
