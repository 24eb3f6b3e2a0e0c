import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBackend } from '../compute/create-backend.js';
import { cloud, integral, suspend, totalMomentum, water } from '../coupling/testing.js';
import { latticeSites } from '../particles/packing.js';
import { grain, grainVolume } from './testing.js';

const backend = await createBackend({ threads: 1 });
const fourPoint = { kernel: 'four-point' };
const walls = { x: { type: 'wall' }, z: { type: 'wall' } };

test.each([{}, { transfer: fourPoint }, { estimator: 'improved' }])(
  '%j finds an even cloud and its drag, up to sides and seams',
  async (options) => {
    const sites = latticeSites({ cells: [8, 8, 8], spacing: 1 / 8 });
    const suspension = await suspend(backend, {
      flow: { grid: { cells: [4, 2, 1], size: [1, 1, 1] }, boundaries: walls },
      particles: sites.map((position) => ({ ...grain, position, velocity: [0, 0.1, 0], weight: 3 })),
      forces: { drag: 'stokes' },
    });
    await suspension.step(1e-9);
    const { solidFraction, force } = await suspension.estimate(options);
    for (const value of solidFraction.values) expect(value / (1536 * grainVolume)).toBeCloseTo(1, 8);
    for (const value of force[1].values)
      expect(value / (1536 * 6 * Math.PI * water.viscosity * grain.radius * 0.1)).toBeCloseTo(-1, 8);
  },
);

test('the improved estimator is the mean over the parcels near a centre, and 0 where there are none', async () => {
  const at = (x, weight) => ({ ...grain, position: [x, 0.5, 0.5], weight });
  const suspension = await suspend(backend, {
    flow: { grid: { cells: [5, 1, 1], size: [5, 1, 1] } },
    particles: [at(1.25, 2), at(1.75, 1), at(2, 5)],
  });
  const { values } = (await suspension.estimate({ estimator: 'improved' })).solidFraction;
  const expected = [2, (0.75 * 2 + 1.25 * 6) / 2, 6, 0, 0];
  expect([...values].map((value) => value / grainVolume)).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  await expect(suspension.estimate({ estimator: 'improved', transfer: fourPoint })).rejects.toThrow(/trilinear/);
});

test.each(['one-way', 'two-way'])(
  '%s: the estimated force, with gravity, is what accelerates the parcels',
  async (coupling) => {
    const suspension = await suspend(backend, {
      flow: { gravity: [0, 0, -1] },
      particles: cloud(30, { ...grain, weight: 4 }, 0.1),
      forces: { addedMass: 0.5 },
      coupling,
    });
    const momentum = async () =>
      (await suspension.particles.read()).reduce(
        (total, { weight, mass, velocity }) => total + weight * mass * velocity[2],
        0,
      );
    const before = await momentum();
    await suspension.step(1e-6);
    const weight = 120 * grainVolume * grain.density;
    const force = integral((await suspension.estimate()).force[2]);
    expect((force - weight) / (((await momentum()) - before) / 1e-6)).toBeCloseTo(1, 4);
  },
);

test('the four-point kernel deposits the whole volume at seams, sides and corners of any grid', async () => {
  const three = (item) => fc.tuple(item, item, item);
  const side = fc.constantFrom('periodic', { type: 'wall' });
  const place = fc.oneof(fc.constantFrom(0, 1, 0.5), fc.double({ min: 0, max: 1, noNaN: true }));
  const holds = async (cells, stretching, [x, y, z], position) => {
    const flow = { grid: { cells, size: [1, 1, 1], stretching }, boundaries: { x, y, z } };
    const suspension = await suspend(backend, {
      flow,
      particles: [{ ...grain, position, weight: 5 }],
      transfer: fourPoint,
    });
    expect(integral((await suspension.estimate()).solidFraction) / grainVolume).toBeCloseTo(5, 11);
  };
  const [cells, stretching] = [three(fc.constantFrom(1, 2, 3, 7)), three(fc.constantFrom(1, 4))];
  await fc.assert(fc.asyncProperty(cells, stretching, three(side), three(place), holds), { seed: 1, numRuns: 60 });
});

async function interpolationError(flow, velocity, exact) {
  const particles = cloud(300, grain);
  const suspension = await suspend(backend, {
    flow,
    particles,
    prescribed: { velocity },
    tracers: true,
    transfer: fourPoint,
  });
  await suspension.step(0.01);
  const errors = (await suspension.particles.read()).flatMap(({ position, velocity: found }) =>
    exact(...position).map((value, axis) => Math.abs(value - found[axis])),
  );
  return Math.max(...errors);
}

test('one-way, the four-point kernel is exact for cubics up to the sides of a stretched grid', async () => {
  const velocity = ['x * (1 - x) * (x + y^3) * (1 + t)', 'y * (1 - y) * z^3', 'z^2 * (1 - z) * x^2'];
  const inflow = { type: 'inflow', velocity };
  const grid = { cells: [6, 5, 4], size: [1, 1, 1], stretching: [3, 1, 5] };
  const exact = (x, y, z) => [x * (1 - x) * (x + y ** 3) * 1.01, y * (1 - y) * z ** 3, z ** 2 * (1 - z) * x ** 2];
  expect(
    await interpolationError({ grid, boundaries: { x: inflow, y: inflow, z: inflow } }, velocity, exact),
  ).toBeLessThan(1e-13);
});

test('and of fourth order across seams', async () => {
  const wave = (place) => Math.sin(2 * Math.PI * place);
  const errorOn = (cells) =>
    interpolationError(
      { grid: { cells: [cells, cells, 1], size: [1, 1, 1] } },
      ['sin(2*pi*x)', 'sin(2*pi*(x+y))', 0],
      (x, y) => [wave(x), wave(x + y), 0],
    );
  expect(Math.log2((await errorOn(16)) / (await errorOn(32)))).toBeCloseTo(4, 0.5);
});

test('two-way, the four-point kernel keeps the momentum', async () => {
  const particles = cloud(50, { radius: 0.01, mass: 1 }, 0.1);
  const suspension = await suspend(backend, {
    particles,
    coupling: 'two-way',
    implicitDrag: false,
    transfer: fourPoint,
  });
  const initial = await totalMomentum(suspension);
  await suspension.advanceTo(2);
  expect((await suspension.flow.totals()).momentum[0]).toBeGreaterThan(1e-4);
  expect(await totalMomentum(suspension)).toEqual(initial.map((value) => expect.closeTo(value, 12)));
});
