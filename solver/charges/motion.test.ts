import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { advance, observe } from '../checkpoint/testing.js';
import {
  createBackend,
  createSuspension,
  loadCheckpoint,
  ParticleStepper,
  Particles,
  saveCheckpoint,
} from '../index.js';
import { chargedSimulations, permittivity } from './testing.js';

const backend = await createBackend({ threads: 1 });
const folder = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
const path = join(folder, 'run.checkpoint');
afterAll(() => rmSync(folder, { recursive: true }));

const pair = (gap, second, extra = {}) => [
  { position: [0, 0, 0], radius: 0.05, mass: 1, charge: 1, fixed: true },
  { position: [gap, 0, 0], radius: 0.05, mass: 1, charge: second, ...extra },
];
const stepperOf = (spheres, { charges, ...options } = {}) =>
  new ParticleStepper(new Particles(backend, spheres), { charges: { permittivity, ...charges }, ...options });

test.each(['verlet', 'beeman', 'midpoint'])(
  '%s closes an elliptic orbit at second order, in steps of its own',
  async (integrator) => {
    const errors = [];
    for (const stepsPerEncounter of [20, 40]) {
      const stepper = stepperOf(pair(1.5, -1, { velocity: [0, Math.sqrt(1 / 3), 0] }), {
        integrator,
        charges: { stepsPerEncounter },
      });
      await stepper.advance(2 * Math.PI);
      const [x, y] = (await stepper.particles.read())[1].position;
      errors.push(Math.hypot(x - 1.5, y));
    }
    expect(errors[1]).toBeLessThan(0.01);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
  },
);

test('a charge that falls on a weaker one is turned back where its energy says', async () => {
  const stepper = stepperOf(pair(10, 4), { gravity: [-1, 0, 0] });
  let lowest = 10;
  for (let look = 0; look < 600; look++) {
    await stepper.advance(0.01);
    lowest = Math.min(lowest, (await stepper.particles.read())[1].position[0]);
  }
  expect(lowest).toBeCloseTo(0.4, 2);
  const atOnce = stepperOf(pair(10, 4), { gravity: [-1, 0, 0] });
  await atOnce.advance(6);
  expect((await atOnce.particles.read())[1].position[0]).toBeCloseTo(
    (await stepper.particles.read())[1].position[0],
    1,
  );
});

test('opposite charges come to rest where the spring bears their pull', async () => {
  const stepper = stepperOf(pair(0.11, -1), { contacts: { stiffness: 1e5, restitution: 0.1, stepsPerContact: 15 } });
  await stepper.advance(0.5);
  const [gap] = (await stepper.particles.read())[1].position;
  expect(1e5 * (0.1 - gap) * gap ** 2).toBeCloseTo(1, 6);
});

test('without contacts they pass through each other, and keep their energy', async () => {
  const stepper = stepperOf(pair(1, -1), { charges: { stepsPerEncounter: 40 } });
  await stepper.advance(2);
  const { position, velocity } = (await stepper.particles.read())[1];
  expect(position[0]).toBeLessThan(-0.5);
  expect(velocity[0] ** 2 / 2 + (await stepper.charges.readEnergy())).toBeCloseTo(-1, 1);
});

const stillFluid = { backend, grid: { cells: [4, 4, 4], size: [1, 1, 1] }, fluid: { density: 1, viscosity: 2 } };

test('in a fluid, a charge drifts with the field against Stokes drag', async () => {
  const suspension = await createSuspension({
    flow: stillFluid,
    particles: [{ position: [0.5, 0.5, 0.5], radius: 0.01, mass: 1e-3, charge: 1e-9 }],
    coupling: 'one-way',
    forces: { drag: 'stokes' },
    charges: { externalField: [0, 3e7, 0] },
  });
  await suspension.advanceTo(0.1);
  expect((await suspension.particles.read())[0].velocity[1]).toBeCloseTo(0.03 / (6 * Math.PI * 2 * 0.01), 9);
});

test('a charge is never silently ignored', async () => {
  const [sphere] = pair(1, 1);
  expect(new ParticleStepper(new Particles(backend, [sphere])).charges.settings.method).toBe('direct');
  const late = new ParticleStepper(new Particles(backend, [], { capacity: 1 }));
  late.particles.add([sphere]);
  await expect(late.advance(1)).rejects.toThrow(/option "charges" is needed/);
  const options = { flow: stillFluid, particles: [sphere], coupling: 'one-way' };
  await expect(createSuspension({ ...options, tracers: true })).rejects.toThrow(/cannot carry a charge/);
  await expect(createSuspension({ ...options, particles: [{ ...sphere, weight: 2 }] })).rejects.toThrow(
    /charges need single/,
  );
});

test.each(Object.entries(chargedSimulations))(
  '%s: a split run equals a whole one, whatever is read between',
  async (_name, create) => {
    const [whole, first, second] = [await create(backend), await create(backend), await create(backend)];
    await advance(first, 3);
    await saveCheckpoint(path, first);
    await loadCheckpoint(path, second);
    await (second.stepper ?? second).charges.readEnergy();
    await advance(second, 3);
    await advance(whole, 6);
    expect(await observe(second)).toEqual(await observe(whole));
  },
);

// Saved after three steps. Another machine rounds differently, and other settings err differently.
test('format 1 opens, and goes on', async () => {
  writeFileSync(path, gunzipSync(readFileSync(new URL('./fixtures/dry-1.checkpoint.gz', import.meta.url))));
  const [fresh, restored] = [await chargedSimulations.dry(backend), await chargedSimulations.dry(backend)];
  await loadCheckpoint(path, restored);
  await advance(restored, 1);
  await advance(fresh, 4);
  expect(await observe(restored)).toEqual((await observe(fresh)).map((value) => expect.closeTo(value, 3)));
});
