import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadCheckpoint, saveCheckpoint } from '../checkpoint/checkpoint.js';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree } from '../compute/testing.js';
import { cloud, suspend } from '../coupling/testing.js';
import { createFlow } from '../flow/create-flow.js';

const backend = await createBackend({ threads: 1 });
const cube = (cells, size = 1) => ({ cells: [cells, cells, cells], size: [size, size, size] });
const turbulence = { rmsVelocity: 1, peakWavenumber: 12, seed: 1 };
const flowOf = (options) =>
  createFlow({
    ...{ backend, grid: cube(8), fluid: { density: 2, viscosity: 0 }, initial: { turbulence } },
    ...{ dynamicSmagorinsky: true, ...options },
  });
const eddiesOf = async (flow) => (await flow.readEddyViscosity()).values;
const mixture = { model: 'mixture', densities: [1, 3], viscosity: 1e-3, diffusion: 0 };

test(
  'the back ends agree on every kernel',
  () => expectBackendsToAgree(import.meta.url, (both) => flowOf({ backend: both })),
  60_000,
);

test('the viscosity is that of the formulas, written out with whole tensors', async () => {
  const flow = await flowOf({ fluid: mixture, initial: { turbulence, scalar: 'sin(pi * x)^2' } });
  const read = async (name) => [...(await flow.read(name)).values];
  const [faces, density] = [
    await Promise.all(['velocityX', 'velocityY', 'velocityZ'].map(read)),
    await read('density'),
  ];
  const each = (value) => density.map((_, cell) => value(cell));
  const shift = (field, axis, by) =>
    each((cell) => field[cell + ((((cell >> (3 * axis)) + by) & 7) - ((cell >> (3 * axis)) & 7)) * 8 ** axis]);
  const mix = (combine, ...fields) => each((cell) => combine(...fields.map((field) => field[cell])));
  const filter = (field) =>
    [0, 1, 2].reduce(
      (f, axis) => mix((a, b, c) => (a + 2 * b + c) / 4, shift(f, axis, -1), f, shift(f, axis, 1)),
      field,
    );
  const favre = (field) => mix((a, b) => a / b, filter(mix((a, b) => a * b, field, density)), filter(density));
  const contract = (a, b) => each((cell) => a.reduce((total, part, index) => total + part[cell] * b[index][cell], 0));
  const u = faces.map((field, axis) => mix((a, b) => (a + b) / 2, field, shift(field, axis, 1)));
  const slope = (i, j) =>
    i === j
      ? mix((a, b) => 8 * (a - b), shift(faces[i], i, 1), faces[i])
      : mix((a, b) => 4 * (a - b), shift(u[i], j, 1), shift(u[i], j, -1));
  const trace = mix((a, b, c) => a + b + c, slope(0, 0), slope(1, 1), slope(2, 2));
  const pairs = [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => [i, j]));
  const strain = pairs.map(([i, j]) =>
    mix((a, b, c) => (a + b) / 2 - (i === j ? c / 3 : 0), slope(i, j), slope(j, i), trace),
  );
  const vigour = (tensor, mass) => mix((square, own) => own * Math.sqrt(2 * square), contract(tensor, tensor), mass);
  const [fine, coarse] = [vigour(strain, density), vigour(strain.map(favre), filter(density))];
  const model = strain.map((part) =>
    mix((a, b, c) => 2 * a - 8 * b * c, filter(mix((a, b) => a * b, fine, part)), coarse, favre(part)),
  );
  const leonard = pairs.map(([i, j]) =>
    mix(
      (mass, a, b, c) => mass * (a - b * c),
      filter(density),
      favre(mix((a, b) => a * b, u[i], u[j])),
      favre(u[i]),
      favre(u[j]),
    ),
  );
  const expected = mix(
    (own, a, b) => own * Math.max(0, Math.min(0.09 / 64, a / b)),
    fine,
    filter(contract(leonard, model)),
    filter(contract(model, model)),
  );
  expect(Math.max(...expected)).toBeGreaterThan(1e-3);
  expect([...(await eddiesOf(flow))]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});

test('it scales with the units, and does not notice a uniform stream', async () => {
  const plain = await eddiesOf(await flowOf({}));
  const decades = fc.integer({ min: -3, max: 3 }).map((exponent) => 10 ** exponent);
  await fc.assert(
    fc.asyncProperty(decades, decades, decades, async (size, speed, stream) => {
      const scaled = { ...turbulence, rmsVelocity: speed, peakWavenumber: 12 / size };
      const initial = { turbulence: scaled, velocity: [stream * speed, 0, -stream * speed] };
      const eddies = await eddiesOf(await flowOf({ grid: cube(8, size), initial }));
      expect([...eddies].map((value) => value / (size * speed))).toEqual(
        [...plain].map((value) => expect.closeTo(value, 10)),
      );
    }),
    { seed: 1, numRuns: 10 },
  );
});

test.each([0, 'y * (1 - y)'])('it vanishes in the laminar flow u = %s between walls', async (profile) => {
  const flow = await flowOf({
    grid: { ...cube(8), stretching: [1, 4, 1] },
    fluid: { density: 1, viscosity: 0.01 },
    boundaries: { y: { type: 'wall' } },
    initial: { velocity: [profile, 0, 0] },
  });
  await flow.advanceTo(0.1, { step: 0.05 });
  expect([...(await eddiesOf(flow))].every((value) => Math.abs(value) < 1e-15)).toBe(true);
});

test.each([false, true])(
  'with implicitViscosity %s, an inviscid flow loses the energy that the eddies dissipate',
  async (implicitViscosity) => {
    const flow = await flowOf({ grid: cube(16), implicitViscosity });
    await flow.advanceTo(0.15, { step: 0.015 });
    const { kineticEnergy, dissipation } = await flow.totals();
    await flow.step(1e-4);
    expect(dissipation).toBeGreaterThan(0.1 * kineticEnergy);
    expect((kineticEnergy - (await flow.totals()).kineticEnergy) / (1e-4 * dissipation)).toBeCloseTo(1, 2);
  },
);

test('a suspension with eddies restarts bit for bit, and its particles feel the viscosity of the molecules', async () => {
  const velocity = ['sin(2*pi*y) + cos(4*pi*z)', 'sin(2*pi*z) * sin(pi*y)', 'sin(2*pi*x + y)'];
  const options = {
    flow: { boundaries: { y: { type: 'wall' } }, initial: { velocity }, dynamicSmagorinsky: true },
    particles: cloud(20, { radius: 0.03, density: 3000 }),
    coupling: 'volumetric',
    forces: { drag: 'stokes', pressureGradient: false },
  };
  const [whole, restarted] = [await suspend(backend, options), await suspend(backend, options)];
  const path = join(mkdtempSync(join(tmpdir(), 'eddies-')), 'half.checkpoint');
  await whole.advanceTo(0.1);
  await saveCheckpoint(path, whole);
  await loadCheckpoint(path, restarted);
  for (const suspension of [whole, restarted]) await suspension.advanceTo(0.3);
  expect(await eddiesOf(restarted.flow)).toEqual(await eddiesOf(whole.flow));
  expect(Math.max(...(await eddiesOf(whole.flow)))).toBeGreaterThan(1);
  for (const force of await whole.readForces())
    expect(Math.hypot(...force)).toBeLessThan(6 * Math.PI * 1e-3 * 0.03 * 3);
  await expect(suspend(backend, { ...options, smagorinsky: 0.1 })).rejects.toThrow(/either/);
}, 60_000);
