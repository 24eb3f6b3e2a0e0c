import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { loadCheckpoint, saveCheckpoint } from '../checkpoint/checkpoint.js';
import { createModel } from '../closures/model.js';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { InputError } from '../input.js';
import { createRandom } from '../random.js';
import { createTwoFluid } from './create-two-fluid.js';
import { Filtering } from './filtering.js';

const native = await createBackend({ threads: 1 });
const air = { density: 1.2, viscosity: 1.8e-5 };
const glass = { diameter: 5e-4, density: 2500 };

/** A bed with a ragged surface, on unequal cells. */
function bed({ backend = native, cells = [4, 3, 8], inflow = 0.5, flow = {}, solids = {}, ...more } = {}) {
  const random = createRandom(1);
  return createTwoFluid({
    flow: {
      backend,
      grid: { cells, size: [6e-3 * cells[0], 7e-3 * cells[1], 5e-3 * cells[2]], stretching: [1.5, 1, 1] },
      fluid: air,
      boundaries: { x: { type: 'wall' }, z: [{ type: 'inflow', velocity: [0, 0, inflow] }, { type: 'open' }] },
      gravity: [0, 0, -9.81],
      ...flow,
    },
    solids: { ...glass, fraction: (_x, _y, z) => (z < 0.02 * (1 + random()) ? 0.55 + 0.08 * random() : 0), ...solids },
    ...more,
  });
}

async function outcome(model) {
  const names = ['solidFraction', 'granularTemperature', 'solidVelocityX', 'dragZ', 'solidPressure'];
  const fields = [...names.map((name) => model.read(name)), model.flow.read('pressure'), model.flow.read('velocityY')];
  return [model.time, ...(await Promise.all(fields)).map(({ values }) => values)];
}

test('any start keeps its volume and stays within bounds', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({
        seed: fc.nat(),
        inflow: fc.constantFrom(0, 0.1, 2),
        restitution: fc.constantFrom(0, 0.9, 1),
        escape: fc.boolean(),
        walls: fc.constantFrom('slip', 'no-slip'),
        radialDistribution: fc.constantFrom('carnahan-starling', 'ma-ahmadi', 'song-stratt-mason', 'tobochnik-chapin'),
        fluid: fc.constantFrom(air, { density: 1000, viscosity: 1e-3 }),
      }),
      async ({ seed, inflow, fluid, ...solids }) => {
        const random = createRandom(seed);
        const fraction = () => Math.max(0, Math.min(0.635, 1.2 * random() - 0.3));
        const model = await bed({
          inflow: inflow / Math.sqrt(fluid.density),
          flow: { fluid },
          solids: { ...solids, fraction },
        });
        const { volume } = await model.totals();
        await model.advanceTo(0.03, {
          async afterStep() {
            const { values } = await model.read('solidFraction');
            expect(values.every((value) => value >= 0 && value < 0.64)).toBe(true);
          },
        });
        const end = await model.totals();
        expect((end.volume + end.escaped) / volume).toBeCloseTo(1, 13);
      },
    ),
    { seed: 1, numRuns: 8 },
  ));

test('a step that cannot converge is retried smaller', async () => {
  const [strict, usual] = [await bed({ inflow: 0, correction: { mostIterations: 2 } }), await bed({ inflow: 0 })];
  for (const model of [strict, usual]) await model.advanceTo(0.01, { step: 2e-3 });
  expect([strict.retries > 0, usual.retries]).toEqual([true, 0]);
  expect((await strict.totals()).momentum[2] / (await usual.totals()).momentum[2]).toBeCloseTo(1, 0);
});

test.each([
  [
    { correction: { mostIterations: 1, tolerance: 1e-13, mostHalvings: 2 } },
    /step 1,.* solid fraction did not converge.* 4 parts$/,
  ],
  [{ solids: { agitation: '1 / (t - t)' } }, /granular temperature/],
  [{ solids: { force: ['1 / (t - t)', 0, 0] } }, /no longer finite/],
  [{ drag: await createModel({ name: 'own', convention: 'drag', formula: 'sqrt(0.5 - phi)' }) }, /drag law gave/],
])('a step that still fails names its cause, and changes nothing: %#', async (options, cause) => {
  const model = await bed(options);
  const before = await outcome(model);
  await expect(model.step(5e-4)).rejects.toThrow(cause);
  expect(await outcome(model)).toEqual(before);
});

test('a step beyond the limit of stability is cut, or refused', async () => {
  const [long, short] = [await bed(), await bed()];
  const limit = await long.flow.stableStep();
  await expect(long.step(2000 * limit)).rejects.toThrow(/times the limit of stability/);
  await long.step(20 * limit);
  await short.advanceTo(20 * limit);
  expect((await long.totals()).kineticEnergy / (await short.totals()).kineticEnergy).toBeCloseTo(1, 1);
  expect(long.retries).toBe(0);
});

test('a sliver of a step does no harm', async () => {
  const rise = async (...steps) => {
    const model = await bed();
    for (const step of [5e-4, 5e-4, ...steps]) await model.step(step);
    return (await model.totals()).momentum[2];
  };
  expect((await rise(1e-13, 5e-4)) / (await rise(5e-4))).toBeCloseTo(1, 3);
});

test('a restart goes on bit for bit', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-two-fluid-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [path, whole, second] = [join(folder, 'half'), await bed(), await bed()];
  await whole.advanceTo(0.01);
  await saveCheckpoint(path, whole);
  await loadCheckpoint(path, second);
  expect(await outcome(second)).toEqual(await outcome(whole));
  for (const model of [whole, second]) await model.advanceTo(0.02);
  expect(await outcome(second)).toEqual(await outcome(whole));
});

test('a checkpoint of format 1 still goes on', async () => {
  const create = () => bed({ cells: [2, 1, 6], solids: { fraction: (x, _y, z) => (z < 0.02 ? 0.5 + x : 0) } });
  const [stored, whole] = [await create(), await create()];
  await loadCheckpoint(new URL('fixtures/format-1.checkpoint', import.meta.url).pathname, stored);
  expect(stored.time).toBe(2e-3);
  for (const model of [stored, whole]) await model.advanceTo(4e-3, { step: 5e-4 });
  expect((await stored.totals()).momentum[2] / (await whole.totals()).momentum[2]).toBeCloseTo(1, 4);
});

test.each([
  [{ solids: { fraction: 0.64 } }, /fraction must be below 0.64/],
  [{ solids: { fraction: -0.1 } }, /zero or positive/],
  [{ solids: { temperature: -1 } }, /granular temperature must be/],
  [{ solids: { packingLimit: 0.65 } }, /where the ma-ahmadi fit diverges/],
  [{ solids: { contactOnset: 0.64 } }, /below the packing limit/],
  [{ solids: { restitution: 1.1 } }, /between 0 and 1/],
  [{ solids: { radius: 1 } }, /unknown option of the solids/],
  [{ solids: { fixed: true, velocity: [0, 0, 1] } }, /fixed take no velocity/],
  [{ drag: 'egrun' }, /did you mean "ergun"/],
  [{ drag: {} }, /not a law/],
  [{ flow: { fluid: { density: 1, viscosity: 0 } } }, /viscosity above zero/],
  [{ flow: { fluid: { model: 'gas' } } }, /constant fluid/],
  [{ flow: { boundaries: { z: { type: 'outflow', speed: 1 } } } }, /no outflow boundary/],
  [{ flow: { boundaries: { z: [{ type: 'inflow', velocity: [0, 0, 1] }, { type: 'wall' }] } } }, /cannot leave/],
  [{ flow: { pressureSolver: { method: 'fixed-point' } } }, /needs the multigrid/],
])('%j is refused', async (options, message) => {
  const error = await bed(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([0, 1, 2])('filtering strata across axis %i gives their means', async (across) => {
  const along = (across + 1) % 3;
  const stratum =
    (dense, thin) =>
    (...place) =>
      place[across] < 0.5 ? dense : thin;
  const moving = (speed) => [0, 1, 2].map((axis) => (axis === along ? speed : 0));
  const model = await createTwoFluid({
    flow: {
      backend: native,
      grid: { cells: [4, 4, 4], size: [1, 1, 1] },
      fluid: air,
      boundaries: { ['xyz'[3 - along - across]]: { type: 'slip' } },
      initial: { velocity: moving(stratum(1, 2)) },
    },
    solids: { ...glass, fraction: stratum(0.305, 0.105), temperature: 0, velocity: moving(stratum(-1, 1)) },
    drag: 'stokes',
  });
  const filtering = new Filtering(model, { widths: [1, 4], axis: 'xyz'[along] });
  await filtering.sample();
  const near = (value) => expect.closeTo(value, 6);
  const beta = (fraction) => (18 * air.viscosity * fraction * (1 - fraction)) / glass.diameter ** 2;
  const slip = (0.695 + 2 * 0.895) / 1.59 + 0.2 / 0.41;
  const stress = (glass.density * (0.205 - 0.1 ** 2 / 0.205)) / 3;
  expect(filtering.results()).toMatchObject([
    { width: 1, bin: 10, boxes: 32, slip: near(1), dragCoefficient: near(beta(0.105)), solidPressure: near(0) },
    { width: 1, bin: 30, boxes: 32, slip: near(2), dragCoefficient: near(beta(0.305)), solidPressure: near(0) },
    { width: 4, boxes: 16, slip: near(slip), drag: near(beta(0.305) + beta(0.105) / 2), solidPressure: near(stress) },
  ]);
  expect(() => new Filtering(model, { widths: [5] })).toThrow(/between 1 and 4/);
});

test('the back ends agree', () =>
  expectBackendsToAgree(import.meta.url, async (backend) => {
    const model = await bed({ backend, cells: [3, 2, 6], solids: { walls: 'no-slip' } });
    for (let count = 0; count < 2; count++) await model.step(5e-4);
    await model.read('dragX');
  }));

test('any number of threads gives the same bits', () =>
  expectSameBitsOnAnyThreads(async (backend) => {
    const model = await bed({ backend, cells: [32, 32, 13] });
    await model.step(5e-4);
    return (await outcome(model)).map((values) =>
      values.buffer ? Buffer.from(values.buffer).toString('base64') : values,
    );
  }));
