import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { loadCheckpoint, saveCheckpoint } from '../checkpoint/checkpoint.js';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { runSetup } from '../setup/run.js';
import { disk, medley, native, outcome, plate, resolve, wall } from './testing.js';

const real = (min, max) => fc.double({ min, max, noNaN: true });
const ratio = real(-3, 6).map((power) => 10 ** power);
const property = (runs, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 1, numRuns: runs });

test('a stream that carries its bodies stays uniform, at any density and across periodic sides', () =>
  property(6, ratio, real(0, 12), async (density, place) => {
    const velocity = [0.3, -0.2, 0.1];
    const sphere = { shape: 'sphere', position: [place, 1, 11], radius: 3, density };
    const resolved = await resolve([12, 12, 12], [sphere], { initial: { velocity } });
    await resolved.advanceTo(10, { step: 1 });
    const [body] = await resolved.readBodies();
    for (const axis of [0, 1, 2]) expect(body.velocity[axis]).toBeCloseTo(velocity[axis], 9);
    expect(body.position[1]).toBeCloseTo(11, 8);
  }));

test('bodies and fluid keep their momentum, and only lose energy', () =>
  property(8, real(0, 6), real(0, 7), async (power, angle) => {
    const bodies = [
      disk(3, 9, 4, { density: 10 ** power, velocity: [0.2, 0.1, 0], spin: [0, 0, 0.02] }),
      plate(9, 4, { position: [20, 22, 0], angle, velocity: [0, -0.1, 0] }),
    ];
    const resolved = await resolve([32, 32, 1], bodies, {}, { viscousTolerance: 1e-12 });
    let before = await resolved.totals();
    for (let step = 0; step < 20; step++) {
      await resolved.step(1);
      const after = await resolved.totals();
      for (const axis of [0, 1])
        expect((after.momentum[axis] - before.momentum[axis]) / before.mass).toBeCloseTo(0, 10);
      expect(after.kineticEnergy).toBeLessThan(before.kineticEnergy);
      before = after;
    }
  }));

test('a plane wall between the grid lines gives the exact flow of Couette, at any step', () =>
  property(3, real(3.05, 3.95), real(-0.5, 1.5), async (floor, power) => {
    const x = { type: 'inflow', velocity: [`0.01 max(0, y - ${floor}) / ${12 - floor}`, 0, 0] };
    const flow = {
      fluid: { density: 1, viscosity: 1 },
      boundaries: { x, y: [wall, { ...wall, velocity: [0.01, 0, 0] }] },
    };
    const resolved = await resolve(
      [8, 12, 1],
      [plate(40, 20, { position: [4, floor - 10, 0], motion: 'fixed' })],
      flow,
    );
    await resolved.advanceTo(300 * 10 ** power, { step: 10 ** power });
    expect((await resolved.flow.read('velocityX')).at(4, 5.5)).toBeCloseTo((0.01 * (5.5 - floor)) / (12 - floor), 7);
  }));

test('pressures on open sides drive the flow of Poiseuille, at a stiff step', async () => {
  const boundaries = { x: wall, y: { type: 'open', pressure: '-1e-4 y' } };
  const resolved = await resolve([16, 8, 1], [], { boundaries, fluid: { density: 1, viscosity: 1 } });
  await resolved.advanceTo(1000, { step: 10 });
  expect((await resolved.flow.read('velocityY')).at(7.5, 0) / (1e-4 * 32)).toBeCloseTo(1, 5);
});

test('an array of cylinders has one drag, whether it is held or carried across the grid', async () => {
  const meanSlip = async (speed) => {
    const velocity = [speed, 0, 0];
    const flow = { fluid: { density: 1, viscosity: 1 }, force: [1e-4, 0, 0], initial: { velocity } };
    const resolved = await resolve([32, 32, 1], [disk(16, 16, 7, { motion: 'driven', velocity })], flow);
    await resolved.advanceTo(500, { step: 1 });
    let [slip, force] = [0, 0];
    const afterStep = async () => {
      slip += (await resolved.totals()).momentum[0] / 32 ** 2 - speed;
      force += (await resolved.readBodies())[0].force[0] / 40;
    };
    await resolved.advanceTo(540, { step: 1, afterStep });
    expect(force / (1e-4 * 32 ** 2)).toBeCloseTo(1, 2);
    return slip;
  };
  expect((await meanSlip(0.2)) / (await meanSlip(0))).toBeCloseTo(1, 1);
});

test('the terminal speed follows from the weight alone, for light and heavy bodies, with steps of its own choice', async () => {
  const speeds = [];
  for (const density of [1e-3, 0.5, 1.5, 20]) {
    const flow = {
      fluid: { density: 1, viscosity: 1 },
      boundaries: { x: wall },
      gravity: [0, 0.004 / (density - 1), 0],
    };
    const resolved = await resolve([32, 48, 1], [disk(16, 9, 5, { density })], flow);
    await resolved.advanceTo(1500);
    let travel = 0;
    await resolved.advanceTo(2000, {
      afterStep: async () => (travel += (await resolved.readBodies())[0].velocity[1] * resolved.flow.lastStep),
    });
    speeds.push(travel);
  }
  expect(Math.min(...speeds)).toBeGreaterThan(0);
  expect(Math.max(...speeds) / Math.min(...speeds)).toBeLessThan(1.02);
});

test.each([{ type: 'open' }, { type: 'outflow', speed: 0.01 }])('a stiff flow leaves through %o', async (outlet) => {
  const boundaries = { x: [{ type: 'inflow', velocity: [0.01, 0, 0] }, outlet], y: wall };
  const resolved = await resolve([48, 16, 1], [disk(12, 8, 3, { motion: 'fixed' })], {
    boundaries,
    fluid: { density: 1, viscosity: 1 },
  });
  await resolved.advanceTo(4000, { step: 20 });
  const field = await resolved.flow.read('velocityX');
  for (const x of [36, 48]) expect(field.at(x, 8) / 0.015).toBeCloseTo(1, 1);
});

test('a tilted plate and a light disk come to rest on the floor and under the lid', async () => {
  const bodies = [plate(12, 4, { position: [12, 10, 0], angle: 0.4, density: 3 }), disk(28, 12, 4, { density: 1e-3 })];
  const flow = { boundaries: { x: wall, y: wall }, gravity: [0, -0.01, 0], fluid: { density: 1, viscosity: 0.3 } };
  const resolved = await resolve([40, 24, 1], bodies, flow);
  await resolved.advanceTo(1500);
  const [sunk, risen] = await resolved.readBodies();
  expect(sunk.angle).toBeCloseTo(0, 3);
  expect(sunk.position[1]).toBeCloseTo(4, 0.5);
  expect(risen.position[1]).toBeCloseTo(18, 0.5);
  expect(sunk.contactForce[1] / (0.02 * 48)).toBeCloseTo(1, 2);
  expect(risen.contactForce[1] / (-0.01 * 0.999 * risen.volume)).toBeCloseTo(1, 2);
});

test.each([0, 1])(
  'heavy disks meet across a periodic side and keep their momentum, at a damping of %d',
  async (damping) => {
    const bodies = [
      disk(26, 8, 4, { density: 1e6, velocity: [0.2, 0, 0] }),
      disk(6, 8, 4, { density: 1e6, velocity: [0, 0, 0] }),
    ];
    const resolved = await resolve([32, 16, 1], bodies, {}, { repulsion: { damping } });
    await resolved.advanceTo(40, { step: 1 });
    const [one, other] = (await resolved.readBodies()).map(({ velocity }) => velocity[0] / 0.2);
    expect(one + other).toBeCloseTo(1, 4);
    if (damping === 0) expect(other - one).toBeCloseTo(1, 1);
    else expect(Math.abs(other - one)).toBeLessThan(0.2);
  },
);

test('a body that starts within the range of the repulsion leaves it alike after long steps and short ones', async () => {
  const speedAfter = async (step) => {
    const flow = { boundaries: { y: wall }, gravity: [0, -0.01, 0], pressureSolver: { method: 'direct' } };
    const resolved = await resolve([16, 20, 1], [disk(8, 4.85, 3, { density: 1e3, velocity: [0, -0.05, 0] })], flow);
    await resolved.advanceTo(3, { step });
    return (await resolved.readBodies())[0].velocity[1];
  };
  expect((await speedAfter(1)) / (await speedAfter(0.1))).toBeCloseTo(1, 0);
});

test('the passes of a light body settle, or say that they have not', async () => {
  const mismatchOf = async (body, flow) => {
    const resolved = await resolve([32, 32, 1], [disk(16, 16, 6, { density: 1e-3, ...body })], {
      boundaries: { y: wall },
      ...flow,
    });
    await resolved.advanceTo(2, { step: 1 });
    return resolved.effort.mismatch;
  };
  expect(await mismatchOf({}, { gravity: [0, -0.01, 0] })).toBeLessThan(0.02);
  const twisted = { fluid: { density: 1, viscosity: 0 }, force: ['1e-3 t * (y - 16)', 0, 0] };
  expect(await mismatchOf({ motion: 'pinned' }, twisted)).toBeGreaterThan(0.02);
});

test.each([
  [1e-3, 1],
  [1, 0],
])('at a viscosity of %d, a set-up has %d warnings that the spin of a light disk lags', async (viscosity, count) => {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-resolved-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const setup = {
    format: 1,
    grid: { cells: [32, 32, 1], size: [32, 32, 1] },
    fluid: { density: 1, viscosity },
    boundaries: { y: wall },
    force: ['1e-6 * t * (y - 16)', 0, 0],
    bodies: [disk(16, 16, 6, { density: 1e-3, motion: 'pinned' })],
    time: { end: 12, step: 1 },
  };
  writeFileSync(join(folder, 'spin.json'), JSON.stringify(setup));
  const { warnings } = await runSetup(join(folder, 'spin.json'), { out: join(folder, 'out'), backend: native });
  expect(warnings.filter((warning) => warning.includes('lag behind'))).toHaveLength(count);
});

test('a checkpoint of format 1 still goes on', async () => {
  const create = () => resolve([8, 8, 1], [disk(4, 4, 2, { density: 3 })], { gravity: [0, -0.01, 0] });
  const [stored, whole] = [await create(), await create()];
  await loadCheckpoint(new URL('fixtures/format-1.checkpoint', import.meta.url).pathname, stored);
  expect(stored.time).toBe(2);
  for (const resolved of [stored, whole]) await resolved.advanceTo(4, { step: 1 });
  const [[one], [other]] = [await stored.readBodies(), await whole.readBodies()];
  expect(one.velocity[1] / other.velocity[1]).toBeCloseTo(1, 4);
});

test('a sliver of a step does no harm', async () => {
  const fall = async (...steps) => {
    const resolved = await resolve([32, 32, 1], [disk(16, 20, 5, { density: 1.5 })], {
      boundaries: { y: wall },
      gravity: [0, -0.02, 0],
    });
    await resolved.advanceTo(20, { step: 1 });
    for (const step of steps) await resolved.step(step);
    return (await resolved.readBodies())[0].velocity[1];
  };
  expect((await fall(1e-12, 1, 1, 1)) / (await fall(1, 1, 1))).toBeCloseTo(1, 2);
});

test('a restart goes on bit for bit, and other bodies are refused', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-resolved-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [path, whole, second] = [join(folder, 'half'), await medley(native), await medley(native)];
  await whole.advanceTo(15);
  await saveCheckpoint(path, whole);
  await loadCheckpoint(path, second);
  expect(await second.integrateStress()).toEqual(await whole.integrateStress());
  for (const resolved of [whole, second]) await resolved.advanceTo(30);
  expect(await outcome(second)).toEqual(await outcome(whole));
  expect((await whole.readBodies()).some(({ contactForce }) => contactForce[1] > 0)).toBe(true);
  await expect(loadCheckpoint(path, await resolve([64, 34, 1], [], { boundaries: { y: wall } }))).rejects.toThrow(
    /another set-up/,
  );
  await expect(saveCheckpoint(path, whole.flow)).rejects.toThrow(/its resolved flow/);
});

test('the back ends agree', () =>
  expectBackendsToAgree(import.meta.url, async (backend) => {
    const resolved = await medley(backend);
    await resolved.advanceTo(1, { step: 0.5 });
    await resolved.integrateStress();
  }));

test('any number of threads gives the same bits', () =>
  expectSameBitsOnAnyThreads(async (backend) => {
    const resolved = await medley(backend, 4);
    await resolved.step(0.5);
    return outcome(resolved);
  }));
