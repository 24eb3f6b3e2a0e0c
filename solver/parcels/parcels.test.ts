import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadCheckpoint, saveCheckpoint } from '../checkpoint/checkpoint.js';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { air, cloud, integral, suspend, transfers } from '../coupling/testing.js';
import { InputError } from '../input.js';
import { duct, grain, grainVolume, injectors } from './testing.js';

const backend = await createBackend({ threads: 1 });
const busy = { parcels: { injectors, targetPerCell: 4 } };

test(
  'the back ends agree on every kernel',
  () =>
    expectBackendsToAgree(import.meta.url, async (both) => {
      for (const coupling of ['one-way', 'two-way']) {
        const particles = cloud(300, { ...grain, weight: 2 }, 1);
        const grid = { cells: [3, 2, 3], size: [1, 1, 1] };
        const transfer = { kernel: coupling === 'one-way' ? 'four-point' : 'trilinear' };
        const suspension = await duct(
          both,
          { ...busy, coupling, particles, transfer, implicitDrag: false, capacity: 600 },
          { grid },
        );
        await suspension.advanceTo(0.4, { step: 0.2 });
        await suspension.estimate({ estimator: 'improved' });
      }
    }),
  120_000,
);

test('any number of threads gives the same bits', () =>
  expectSameBitsOnAnyThreads(async (threaded) => {
    const options = { ...busy, particles: cloud(9000, grain, 1), capacity: 40_000 };
    const suspension = await duct(threaded, options, { grid: { cells: [16, 16, 16], size: [1, 1, 1] } });
    await suspension.advanceTo(0.1, { step: 0.05 });
    return JSON.stringify([await suspension.particles.read(), await suspension.readBalance()]);
  }));

test.each([
  ...transfers.map((transfer) => ({ coupling: 'volumetric', transfer })),
  { coupling: 'two-way', heats: true },
])(
  '%j: a parcel acts as so many particles in one place',
  async ({ heats, ...options }) => {
    const heated = heats && {
      flow: { fluid: { ...air, conductivity: 0.026 }, initial: { scalar: 300 } },
      heating: { heatCapacity: 500, temperature: 350, absorbed: 1e3 },
    };
    const spheres = cloud(6, { radius: 0.02, density: 2000 }, 0.1);
    const outcome = async (particles) => {
      const suspension = await suspend(backend, { ...options, ...heated, particles });
      await suspension.advanceTo(0.2, { step: 0.05 });
      const fields = [await suspension.readSolidFraction(), await suspension.flow.read('velocityX')];
      return [...fields, ...(heats ? [await suspension.flow.read('scalar')] : [])].map(({ values }) => values);
    };
    const parcels = await outcome(spheres.map((sphere, index) => ({ ...sphere, weight: index + 1 })));
    const singles = await outcome(spheres.flatMap((sphere, index) => new Array(index + 1).fill(sphere)));
    for (const [field, values] of singles.entries()) {
      const range = Math.max(...values) - Math.min(...values);
      expect(Math.max(...values.map((value, point) => Math.abs(value - parcels[field][point])))).toBeLessThan(
        1e-6 * range,
      );
    }
  },
  60_000,
);

test.each(['one-way', 'two-way', 'volumetric'])('%s: what came in has left or is held', async (coupling) => {
  const suspension = await duct(backend, {
    ...busy,
    coupling,
    particles: cloud(50, { ...grain, weight: 7 }, 0.5),
    forces: { drag: 'stokes' },
  });
  await suspension.advanceTo(3);
  const { initial, entered, left, held } = await suspension.readBalance();
  expect(initial.count).toBe(350);
  expect(left.count).toBeGreaterThan(0.1 * entered.count);
  for (const part of ['count', 'mass', 'volume'])
    expect((left[part] + held[part]) / (initial[part] + entered[part])).toBeCloseTo(1, 12);
  expect(entered.volume / (0.0015 * 0.5 * 3 + 4.5e-3)).toBeCloseTo(1, 1);
  const spheres = await suspension.particles.read();
  expect(new Set(spheres.map(({ identity }) => identity)).size).toBe(spheres.length);
  expect(spheres.every(({ position }) => position.every((place) => place >= 0 && place <= 1))).toBe(true);
  expect(spheres.reduce((total, { weight }) => total + weight * grainVolume, 0) / held.volume).toBeCloseTo(1, 12);
  if (coupling === 'one-way') return;
  expect(integral(await suspension.readSolidFraction()) / held.volume).toBeCloseTo(1, 12);
  if (coupling === 'volumetric') expect((await suspension.flow.totals()).mass).toBeCloseTo(1000 * (1 - held.volume), 8);
});

test('an injector carries its remainder, however the time is cut into steps', async () => {
  const holds = async (steps, weight, onSide) => {
    const where = onSide ? { side: 'lower-z' } : { disc: injectors[1].disc };
    const injector = { ...grain, ...where, volumeRate: `${100 * grainVolume} * (1 + 2 * t)`, weight };
    const suspension = await duct(backend, { parcels: { injectors: [injector] } });
    for (const step of steps) {
      await suspension.step(step);
      const { time } = suspension;
      const { entered } = await suspension.readBalance();
      expect(entered.count).toBeCloseTo(weight * suspension.particles.count, 8);
      // The phases of a side's 30 patches are spread evenly enough for their remainders to nearly cancel.
      expect(Math.abs(entered.count - 100 * (time + time ** 2))).toBeLessThan((onSide ? 2 : 0.5001) * weight);
    }
  };
  const steps = fc.array(fc.double({ min: 1e-4, max: 0.1, noNaN: true }), { minLength: 1, maxLength: 12 });
  await fc.assert(fc.asyncProperty(steps, fc.constantFrom(0.3, 1, 17), fc.boolean(), holds), { seed: 1, numRuns: 20 });
});

test('a tilted disc is covered evenly', async () => {
  const disc = { centre: [0.5, 0.5, 0.5], normal: [1, 2, 2], diameter: 0.6 };
  const suspension = await duct(backend, {
    parcels: { injectors: [{ ...grain, disc, volumeRate: 4e4 * grainVolume }] },
  });
  await suspension.step(0.1);
  const offsets = (await suspension.particles.read()).map(({ position }) => position.map((place) => place - 0.5));
  expect(offsets.length).toBe(4000);
  expect(Math.max(...offsets.map(([x, y, z]) => Math.abs(x + 2 * y + 2 * z)))).toBeLessThan(1e-14);
  expect(Math.max(...offsets.map((offset) => Math.hypot(...offset)))).toBeCloseTo(0.3, 3);
  expect(offsets.filter((offset) => Math.hypot(...offset) < 0.15).length / 4000).toBeCloseTo(0.25, 1.6);
  expect(offsets.filter(([x]) => x > 0).length / 4000).toBeCloseTo(0.5, 1.3);
});

test.each([1, 0.5, 0])('a wall turns a parcel back with the restitution %f', async (restitution) => {
  const particles = [0.1, 0.9].map((x) => ({
    ...grain,
    position: [x, 0.5, 0.5],
    velocity: [Math.sign(x - 0.5), 0.2, 0],
  }));
  const suspension = await duct(backend, {
    particles,
    forces: { drag: false, pressureGradient: false },
    parcels: { restitution },
  });
  await suspension.advanceTo(0.3, { step: 0.07 });
  const [lower, upper] = await suspension.particles.read();
  const near = (values) => values.map((value) => expect.closeTo(value, 13));
  expect([...lower.position, ...lower.velocity]).toEqual(near([0.2 * restitution, 0.56, 0.5, restitution, 0.2, 0]));
  expect([upper.position[0], upper.velocity[0]]).toEqual(near([1 - 0.2 * restitution, -restitution]));
});

test.each(['one-way', 'volumetric'])('%s: a restart goes on bit for bit', async (coupling) => {
  const path = join(mkdtempSync(join(tmpdir(), 'plumbline-')), 'parcels.checkpoint');
  const [whole, restarted] = [await duct(backend, { ...busy, coupling }), await duct(backend, { ...busy, coupling })];
  await whole.advanceTo(1.7);
  await saveCheckpoint(path, whole);
  await loadCheckpoint(path, restarted);
  const outcome = async (suspension) => {
    await suspension.advanceTo(3);
    const { values } = await suspension.flow.read('velocityZ');
    return JSON.stringify([await suspension.particles.read(), await suspension.readBalance(), values]);
  };
  await whole.estimate({ estimator: 'improved' });
  expect(await outcome(restarted)).toBe(await outcome(whole));
});

const [stream, jet] = injectors;
const injecting = (injector) => ({ parcels: { injectors: [injector] } });

test.each([
  [{ particles: cloud(1, { ...grain, weight: 0 }) }, /weight must be a positive/],
  [{ parcels: {}, contacts: { stiffness: 1 } }, /takes no collisions/],
  [{ parcels: { target: 3 } }, /did you mean "targetPerCell"/],
  [{ parcels: { targetPerCell: 0 } }, /targetPerCell must be/],
  [{ parcels: { targetPerCell: 5 }, capacity: undefined }, /need a capacity/],
  [{ parcels: { sides: { y: 'remove' } } }, /y axis is periodic/],
  [{ parcels: { sides: { x: ['remove', 'reflects'] } } }, /did you mean "reflect"/],
  [{ parcels: { restitution: 2 } }, /between 0 and 1/],
  [{ parcels: {}, box: { x: { walls: [0, 0.5] } } }, /no box/],
  [injecting({ ...stream, side: 'lower-y' }), /no side to inject through/],
  [injecting({ ...stream, side: 'upper-z' }), /points out of the grid/],
  [injecting({ ...stream, solidFraction: 'x - 0.5' }), /at least 0 and below 1/],
  [injecting({ ...stream, weight: 2 }), /either a weight or parcelsPerCell/],
  [injecting({ ...stream, velocity: undefined }), /needs a side and a velocity/],
  [injecting({ ...stream, volumeRate: 1 }), /either a solidFraction or a volumeRate/],
  [injecting({ ...jet, side: 'lower-z' }), /either a side or a disc/],
  [injecting({ ...jet, volumeRate: -1 }), /zero or positive/],
  [injecting({ ...jet, velocity: [0, 0, '1 / z'] }), /not finite/],
  [injecting({ ...jet, disc: { ...jet.disc, diameter: 1.1 } }), /beyond the grid along x/],
  [{ transfer: { kernel: 'four-point' }, coupling: 'two-way' }, /negative weights/],
])('%j is refused', async (options, message) => {
  const error = await duct(backend, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  [injecting(stream), /an injector needs room for \d+ parcels, and the capacity is 20/],
  [{ parcels: { targetPerCell: 10 }, particles: cloud(10, grain) }, /number control needs room/],
])('a full store is an error that names the capacity', async (options, message) => {
  await expect((await duct(backend, { ...options, capacity: 20 })).step(0.5)).rejects.toThrow(message);
});
