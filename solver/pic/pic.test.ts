import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadCheckpoint, saveCheckpoint } from '../checkpoint/checkpoint.js';
import { createModel } from '../closures/model.js';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { cloud, integral, suspend, water } from '../coupling/testing.js';
import { InputError } from '../input.js';
import { volumeOf } from '../particles/sphere.kernel.js';

const backend = await createBackend({ threads: 1 });
const air = { density: 1.2, viscosity: 1.8e-5 };
const wall = { type: 'wall' };
const grain = { radius: 1e-3, density: 2500 };
const particleStress = { pressure: 10, exponent: 2, packingLimit: 0.6 };

/** Parcels of two kinds at random places in the unit cube, which they fill to this fraction. */
function parcels(count, fraction, speed = 0) {
  return cloud(count, grain, speed).map((parcel, index) => {
    const own = index % 2 ? { radius: 3e-3, density: 1400 } : grain;
    return { ...parcel, ...own, weight: ((index % 2 ? 1.5 : 0.5) * fraction) / count / volumeOf(own.radius) };
  });
}

const dense = (options, on = backend) => suspend(on, { coupling: 'volumetric', particleStress, ...options });
const fullest = async (bed) => Math.max(...(await bed.readSolidFraction()).values);

/** Parcels enter at the side of a blown bed, and leave at its top. */
function blown(on, cells = [4, 3, 5], count = 400) {
  const boundaries = { x: wall, z: [{ type: 'inflow', velocity: [0, 0, 0.3] }, { type: 'open' }] };
  const injectors = [{ side: 'lower-x', solidFraction: 0.01, velocity: [1, 0, 0], parcelsPerCell: 20, ...grain }];
  return dense(
    {
      flow: { grid: { cells, size: [1, 1, 1] }, boundaries, gravity: [0, 0, -9.81] },
      particles: parcels(count, 0.52, 1),
      capacity: 2 * count,
      parcels: { injectors },
      forces: { drag: 'gidaspow' },
      smagorinsky: 0.1,
    },
    on,
  );
}

test(
  'the back ends agree on every kernel',
  () =>
    expectBackendsToAgree(import.meta.url, async (both) => {
      const bed = await blown(both);
      await bed.step(0.02);
      await bed.flow.stableStep();
    }),
  120_000,
);

test('any number of threads gives the same bits', () =>
  expectSameBitsOnAnyThreads(async (threaded) => {
    const bed = await blown(threaded, [10, 8, 10], 9000);
    await bed.advanceTo(0.02, { step: 0.01 });
    return JSON.stringify(await bed.particles.read());
  }));

test('a restart goes on bit for bit', async () => {
  const path = join(mkdtempSync(join(tmpdir(), 'pic-')), 'bed.checkpoint');
  const [whole, restarted] = [await blown(backend), await blown(backend)];
  await whole.advanceTo(0.1);
  await saveCheckpoint(path, whole);
  await loadCheckpoint(path, restarted);
  const outcome = async (bed) => {
    await bed.advanceTo(0.25);
    const fields = [await bed.readParticleStress(), await bed.flow.read('pressure'), await bed.flow.read('velocityX')];
    return [await bed.particles.read(), await bed.readForces(), await bed.readBalance(), fields];
  };
  expect(await outcome(restarted)).toEqual(await outcome(whole));
  const { initial, entered, left, held } = await whole.readBalance();
  expect(Math.min(entered.volume, left.volume)).toBeGreaterThan(0);
  expect(integral(await whole.readSolidFraction())).toBeCloseTo(initial.volume + entered.volume - left.volume, 13);
  expect(held.volume).toBeCloseTo(initial.volume + entered.volume - left.volume, 13);
});

// Saved after one step. Another machine rounds differently.
test('format 1 opens, and goes on', async () => {
  const path = join(mkdtempSync(join(tmpdir(), 'pic-')), 'bed.checkpoint');
  writeFileSync(path, gunzipSync(readFileSync(new URL('fixtures/blown-1.checkpoint.gz', import.meta.url))));
  const [fresh, restored] = [await blown(backend, [2, 1, 3], 30), await blown(backend, [2, 1, 3], 30)];
  await loadCheckpoint(path, restored);
  for (const bed of [fresh, restored]) await bed.advanceTo(0.04, { step: 0.02 });
  const [expected, found] = [await fresh.flow.read('velocityZ'), await restored.flow.read('velocityZ')];
  expect([...found.values]).toEqual([...expected.values].map((value) => expect.closeTo(value, 3)));
});

test('injected parcels drive out as much fluid', async () => {
  const disc = { centre: [0.5, 0.5, 0.3], normal: [0, 0, 1], diameter: 0.5 };
  const bed = await dense({
    flow: { boundaries: { z: [wall, { type: 'open' }] } },
    particles: [],
    capacity: 100,
    parcels: { injectors: [{ disc, volumeRate: 0.01, weight: 1.0001e-4 / volumeOf(grain.radius), ...grain }] },
  });
  await bed.advanceTo(0.3, { step: 0.1 });
  const top = (await bed.flow.read('velocityZ')).values.slice(-30);
  expect(top.reduce((sum, speed) => sum + speed) / 30).toBeCloseTo(0.010001, 8);
});

test('a drag law that is not finite is named as the cause', async () => {
  const drag = await createModel({ name: 'broken', formula: '1 + sqrt(0.3 - phi)', range: { phi: [0, 0.3] } });
  const bed = await dense({ particles: parcels(600, 0.4), forces: { drag } });
  await expect(bed.step(0.01)).rejects.toThrow(/drag on a parcel is not finite/);
});

test('a bed that is slammed onto a wall never passes the limit, and keeps its volume', async () => {
  const slams = fc.record({
    axis: fc.integer({ min: 0, max: 2 }),
    sign: fc.constantFrom(-1, 1),
    across: fc.constantFrom([1, 1], [3, 1], [3, 2], [4, 4]),
    walled: fc.boolean(),
    perCell: fc.constantFrom(2, 6, 20),
    pressure: fc.constantFrom(0, 1e-6, 1, 1e3),
    exponent: fc.constantFrom(1, 3),
    packingLimit: fc.constantFrom(0.5, 0.64),
    speed: fc.constantFrom(0, 1, 30),
    restitution: fc.constantFrom(0, 1),
    fluid: fc.constantFrom(air, water),
  });
  const slam = async ({ axis, sign, across, walled, perCell, speed, restitution, fluid, ...law }) => {
    const along = (own, others) => others.toSpliced(axis, 0, own);
    const names = walled ? ['x', 'y', 'z'] : ['xyz'[axis]];
    const bed = await dense({
      flow: {
        grid: { cells: along(10, across), size: [1, 1, 1] },
        boundaries: Object.fromEntries(names.map((name) => [name, wall])),
        gravity: along(9.81 * sign, [0, 0]),
        fluid,
      },
      particles: parcels(10 * perCell * across[0] * across[1], 0.3).map((parcel) => ({
        ...parcel,
        velocity: along(sign * speed, [0, 0]),
      })),
      parcels: { restitution },
      particleStress: law,
    });
    let largest = 0;
    const afterStep = async () => {
      largest = Math.max(largest, await fullest(bed));
      expect(largest).toBeLessThan(law.packingLimit);
      expect(integral(await bed.readSolidFraction())).toBeCloseTo(0.3, 13);
    };
    await bed.advanceTo(fluid === air ? 1 / (1 + speed) : 1.5, { afterStep });
    if (fluid === air && law.pressure <= 1) expect(largest).toBeGreaterThan(0.98 * law.packingLimit);
  };
  await fc.assert(fc.asyncProperty(slams, slam), {
    seed: 1,
    numRuns: Number(process.env.SLAMS ?? 12),
    endOnFailure: true,
  });
}, 600_000);

test.each([0, 50])('a stress of %d Pa leaves the momentum in a periodic box alone', async (pressure) => {
  const bed = await dense({
    flow: { grid: { cells: [5, 6, 7], size: [1, 1, 1], stretching: [1.3, 1.2, 1.4] }, fluid: air },
    // They leave part of the box empty, and rush together.
    particles: parcels(1000, 0.1, 1).map(({ position, velocity, ...parcel }) => ({
      ...parcel,
      position: position.map((place) => 0.6 * place),
      velocity: velocity.map((own, axis) => own + 1 - 2 * position[axis]),
    })),
    forces: { drag: false, pressureGradient: false },
    particleStress: { ...particleStress, pressure },
  });
  const total = async (measure) =>
    (await bed.particles.read()).reduce(
      (sum, { mass, weight, velocity }) => sum + mass * weight * measure(velocity),
      0,
    );
  const totals = () => Promise.all([(v) => v[0], (v) => v[1], (v) => v[2], (v) => Math.hypot(...v) ** 2].map(total));
  const before = await totals();
  await bed.advanceTo(0.3);
  const after = await totals();
  for (const axis of [0, 1, 2]) expect(after[axis] / before[axis]).toBeCloseTo(1, 12);
  expect(after[3]).toBeLessThan(0.9 * before[3]);
});

test.each([false, true])(
  'a pressure drives Brinkman flow through a fixed bed (implicit viscosity: %s)',
  async (implicitViscosity) => {
    const [cells, radius, viscosity] = [32, 0.1, 0.5];
    const bed = await dense({
      flow: {
        grid: { cells: [2, cells, 1], size: [1, 1, 1] },
        fluid: { density: 1, viscosity },
        boundaries: {
          x: [
            { type: 'open', pressure: 3 },
            { type: 'open', pressure: 1 },
          ],
          y: wall,
        },
        implicitViscosity,
      },
      particles: Array.from({ length: 2 * cells }, (_, index) => ({
        position: [0.25 + 0.5 * (index % 2), (Math.floor(index / 2) + 0.5) / cells, 0.5],
        ...{ radius, density: 1, fixed: true, weight: 0.2 / (2 * cells) / volumeOf(radius) },
      })),
      forces: { drag: 'stokes' },
    });
    await bed.advanceTo(0.2, { longestStep: 2e-3 });
    const resistance = (4.5 * viscosity * 0.2 * 0.8) / radius ** 2;
    const decay = Math.sqrt(resistance / viscosity);
    const velocity = await bed.flow.read('velocityX');
    for (const y of [0.1, 0.5]) {
      const exact = ((0.8 * 2) / resistance) * (1 - Math.cosh(decay * (y - 0.5)) / Math.cosh(decay / 2));
      expect(Math.abs(velocity.at(0.5, y) / exact - 1)).toBeLessThan(0.02);
    }
  },
);

test.each([0, 1])('a bed below its minimum fluidization comes to rest under a stress of %d Pa', async (pressure) => {
  const bed = await dense({
    flow: {
      grid: { cells: [4, 3, 12], size: [1, 1, 1] },
      fluid: air,
      boundaries: { x: wall, z: [{ type: 'inflow', velocity: [0, 0, 0.1] }, { type: 'open' }] },
      gravity: [0, 0, -9.81],
    },
    particles: cloud(2000, { radius: 2.5e-4, density: 2500, weight: 0.3 / 2000 / volumeOf(2.5e-4) }).map(
      ({ position: [x, y, z], ...parcel }) => ({ ...parcel, position: [x, y, 0.55 * z] }),
    ),
    forces: { drag: 'ergun' },
    particleStress: { ...particleStress, pressure },
  });
  await bed.advanceTo(3);
  const speeds = (await bed.particles.read()).map(({ velocity }) => Math.hypot(...velocity));
  // A free fall through one cell gives 1.3 m/s.
  expect(speeds.reduce((sum, speed) => sum + speed) / speeds.length).toBeLessThan(0.03);
});

test('a sediment in a viscous liquid stays calm in steps that need implicit viscosity', async () => {
  const radius = 7e-5;
  const bed = await dense({
    flow: {
      grid: { cells: [16, 1, 8], size: [0.05, 0.05, 0.133] },
      fluid: { density: 992, viscosity: 0.0667 },
      boundaries: { x: wall, z: wall },
      gravity: [-5.6, 0, -8],
      implicitViscosity: true,
    },
    particles: cloud(1500, { radius, density: 2420, weight: 1e-4 / 1500 / volumeOf(radius) }).map(
      ({ position: [x, , z], ...parcel }) => ({ ...parcel, position: [0.05 * x, 0.025, 0.07 * z] }),
    ),
    forces: { drag: 'patankar' },
    effectiveViscosity: true,
    particleStress: { pressure: 100, exponent: 3, packingLimit: 0.6 },
  });
  await bed.advanceTo(2);
  expect(Math.max(...(await bed.flow.read('velocityZ')).values.map(Math.abs))).toBeLessThan(0.2);
});

test('a step that is too long is taken in halves, or else fails with its cause and changes nothing', async () => {
  const make = () => dense({ flow: { fluid: air }, particles: parcels(300, 0.2, 4) });
  const [halved, short] = [await make(), await make()];
  const before = await halved.particles.read();
  await expect(halved.step(100)).rejects.toThrow(/step 1.*(crosses|stable).*halved 6 times/);
  expect(await halved.particles.read()).toEqual(before);
  await halved.step(0.1);
  await short.advanceTo(0.1, { step: 0.05 });
  expect(await halved.particles.read()).toEqual(await short.particles.read());
});

test('a start above the limit is spread out, also in a box that is nearly full', async () => {
  expect(await fullest(await dense({ particles: parcels(2400, 0.58) }))).toBeLessThan(0.6);
});

test('parcels that are added later count', async () => {
  const bed = await dense({ particles: parcels(300, 0.2), capacity: 600 });
  await bed.step(0.01);
  bed.particles.add(parcels(300, 0.3));
  await bed.step(0.01);
  expect(integral(await bed.readSolidFraction())).toBeCloseTo(0.5, 13);
  expect(await fullest(bed)).toBeLessThan(0.6);
});

test.each([
  [{ coupling: 'two-way' }, /needs volumetric/],
  [{ particleStress: { pressure: 1 } }, /packing limit/],
  [{ particleStress: { ...particleStress, pressure: -1 } }, /pressure of the particle stress/],
  [{ particleStress: { ...particleStress, exponent: 0.5 } }, /exponent/],
  [{ particleStress: { ...particleStress, limit: 1 } }, /limit/],
  [{ contacts: { stiffness: 1 } }, /does not go with the option "contacts"/],
  [{ forces: { addedMass: 0.5 } }, /does not go with the force "addedMass"/],
  [{ transfer: { kernel: 'overlap' } }, /overlap kernel/],
  [{ flow: { pressureSolver: { method: 'fixed-point' } } }, /fixed-point/],
  [{ particles: cloud(2, { ...grain, charge: 1 }) }, /charges need/],
  [{ particles: parcels(20, 0.3) }, /one parcel fills/],
  [{ particles: parcels(2000, 0.7) }, /fill 0.700 of the box/],
  [{ particles: parcels(200, 0.5).map((parcel) => ({ ...parcel, fixed: true })) }, /cannot be kept below/],
])('refuses %#', async (options, message) => {
  const error = await dense(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
