import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree } from '../compute/testing.js';
import { cloud, suspend, totalMomentum } from '../coupling/testing.js';
import { historyModes } from './history.js';

const backend = await createBackend({ threads: 1 });
const forces = { drag: 'stokes', addedMass: 0.5, history: true };
const [radius, viscousTime] = [1e-3, 1];
const sphere = { position: [0.5, 0.5, 0.5], radius };
const grid = { cells: [2, 2, 2], size: [1, 1, 1] };

/** The inverse of a Laplace transform, on Talbot's contour; `transform` takes and gives [real, imaginary]. */
function invert(transform, time, points = 24) {
  const reach = (0.4 * points) / time;
  let total = 0.5 * Math.exp(reach * time) * transform([reach, 0])[0];
  for (let point = 1; point < points; point++) {
    const angle = (Math.PI * point) / points;
    const cot = 1 / Math.tan(angle);
    const [x, y] = [reach * angle * cot, reach * angle];
    const [real] = times(times(transform([x, y]), [Math.cos(y * time), Math.sin(y * time)]), [
      1,
      angle + (angle * cot - 1) * cot,
    ]);
    total += Math.exp(x * time) * real;
  }
  return (reach * total) / points;
}
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (top, [c, d]) => times(top, [c / (c * c + d * d), -d / (c * c + d * d)]);
const root = ([a, b]) => [Math.cos, Math.sin].map((part) => Math.hypot(a, b) ** 0.5 * part(Math.atan2(b, a) / 2));
/** The resistance to a slip, over that of Stokes, of a sphere with this response time. */
const impedance = (response, s) => [response * s[0] + root(s)[0] + 1, response * s[1] + root(s)[1]];
const responseOf = (density) => (2 * (density + 500) * viscousTime) / 9000;

test(
  'the back ends agree on every kernel',
  () =>
    expectBackendsToAgree(import.meta.url, async (both) => {
      const particles = cloud(3, { radius, density: 2000 }, 0.01);
      await (await suspend(both, { flow: { grid }, particles, forces })).step(0.01);
    }),
  60_000,
);

test('the modes add up to the kernel of Basset over ten decades', () =>
  fc.assert(
    fc.property(fc.double({ min: -4, max: 6, noNaN: true }), (exponent) => {
      const time = 10 ** exponent;
      const sum = historyModes.reduce((total, { rate, weight }) => total + weight * Math.exp(-rate * time), 0);
      expect(Math.abs(sum * Math.sqrt(Math.PI * time) - 1)).toBeLessThan(2e-4);
    }),
    { seed: 1 },
  ));

test.each([1, 2500])(
  'a sphere of density %f starts from rest as its Laplace transform says, to second order',
  async (density) => {
    const terminal = (2 * (density - 1000) * 10 * radius ** 2) / 9e-3 / 1e4;
    const exact = terminal * invert((s) => over([1, 0], times(s, impedance(responseOf(density), s))), 0.2);
    const error = async (steps) => {
      const suspension = await suspend(backend, {
        flow: { grid, gravity: [0, 0, 1e-3] },
        particles: [{ ...sphere, density }],
        forces,
      });
      await suspension.advanceTo(0.2, { step: 0.2 / steps });
      return Math.abs((await suspension.particles.read())[0].velocity[2] / exact - 1);
    };
    const [coarse, fine] = [await error(10), await error(20)];
    expect(fine).toBeLessThan(1e-3);
    expect(coarse / fine).toBeGreaterThan(3.2);
    expect(await error(400)).toBeLessThan(3e-5);
  },
);

test('a sphere that is thrown in keeps the memory of that, also within long steps', async () => {
  const particles = [{ ...sphere, density: 2500, velocity: [1e-4, 0, 0] }];
  const suspension = await suspend(backend, { flow: { grid }, particles, forces, stepsPerResponse: 100 });
  await suspension.advanceTo(4, { step: 2 });
  const exact = 1e-4 * invert((s) => over([responseOf(2500), 0], impedance(responseOf(2500), s)), 4);
  expect((await suspension.particles.read())[0].velocity[0] / exact).toBeCloseTo(1, 1);
});

test('a fixed sphere in a stream that sets in feels 1 + R/√(πνt) times the drag of Stokes', async () => {
  const suspension = await suspend(backend, {
    flow: { grid: { cells: [2, 2, 2], size: [1e3, 1e3, 1e3] }, initial: { velocity: [1e-4, 0, 0] } },
    particles: [{ ...sphere, density: 1, fixed: true }],
    coupling: 'two-way',
    forces,
  });
  await suspension.advanceTo(1, { step: 0.05 });
  const mean = 1 + (2 * (1 - Math.sqrt(0.95))) / (0.05 * Math.sqrt(Math.PI));
  expect((await suspension.readForces())[0][0] / (6 * Math.PI * 1e-10 * mean)).toBeCloseTo(1, 3);
});

test(
  'the fluid gets the momentum that the history takes, however light the particles',
  () =>
    fc.assert(
      fc.asyncProperty(
        fc.double({ min: 1, max: 4, noNaN: true }),
        fc.constantFrom(0, 0.5),
        async (exponent, addedMass) => {
          const particles = cloud(8, { radius: 0.02, density: 10 ** exponent }, 1e-4);
          const suspension = await suspend(backend, {
            particles,
            coupling: 'two-way',
            forces: { ...forces, addedMass },
          });
          const initial = await totalMomentum(suspension);
          await suspension.advanceTo(8, { step: 2 });
          for (const [axis, value] of (await totalMomentum(suspension)).entries())
            expect(value / initial[axis]).toBeCloseTo(1, 8);
          for (const { velocity } of await suspension.particles.read())
            expect(Math.hypot(...velocity)).toBeLessThan(1.3e-4);
        },
      ),
      { seed: 1, numRuns: 8 },
    ),
  60_000,
);
