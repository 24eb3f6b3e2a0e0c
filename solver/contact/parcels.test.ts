import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { suspend } from '../coupling/testing.js';
import { createBackend, loadCheckpoint, ParticleStepper, Particles, saveCheckpoint } from '../index.js';
import { crowd } from '../particles/testing.js';

const backend = await createBackend({ backend: 'js' });
const contacts = { law: 'hertz-mindlin', youngsModulus: 1e4, poissonRatio: 0.3, restitution: 0.7, friction: 0.4 };
const motion = (spheres) => spheres.flatMap(({ position, velocity, spin }) => [...position, ...velocity, ...spin]);
const farthest = (values, others) => Math.max(...values.map((value, index) => Math.abs(value - others[index])));

/** The same sphere, ground into so many particles. */
function grind({ identity, radius, mass, ...rest }, weight = 1 + 13.5 * (identity % 4)) {
  return { ...rest, radius: radius / Math.cbrt(weight), mass: mass / weight, weight };
}

test.each([
  ['soft', { contacts }, 1],
  ['soft, by another integrator', { contacts, integrator: 'beeman' }, 1],
  ['hard', { hardSpheres: { restitution: 0.8, friction: 0.2 }, longestStep: 0.01 }, 0.9],
])('%s parcels move as the spheres of their volume do', async (_, options, scale) => {
  const { box } = crowd(backend, 3);
  const spheres = (await crowd(backend, 3).read()).map((sphere) => ({ ...sphere, radius: scale * sphere.radius }));
  const ends = [];
  for (const given of [spheres.map((sphere) => grind(sphere, 1)), spheres.map((sphere) => grind(sphere))]) {
    const stepper = new ParticleStepper(new Particles(backend, given, { box }), { gravity: [1, 2, -3], ...options });
    await stepper.advance(0.15);
    const touching = (await stepper.contacts?.read())?.flatMap(({ overlap, force }) => [overlap, ...force]) ?? [];
    ends.push([...motion(await stepper.particles.read()), ...touching]);
  }
  expect(farthest(motion(spheres).slice(3, 6), ends[0].slice(3, 6))).toBeGreaterThan(0.1);
  expect(ends[1]).toHaveLength(ends[0].length);
  expect(farthest(...ends)).toBeLessThan(1e-8);
});

test('a parcel may join single particles later, and its weight may change', async () => {
  const grain = { radius: 0.1, mass: 1 };
  const box = { z: { walls: [0, Number.POSITIVE_INFINITY] } };
  const particles = new Particles(backend, [{ ...grain, position: [5, 0, 0.1] }], { box, capacity: 2 });
  const options = { gravity: [0, 0, -10], contacts: { stiffness: 1e4, restitution: 0.1, stepsPerContact: 10 } };
  const stepper = new ParticleStepper(particles, options);
  await stepper.advance(0.01);
  particles.add([{ ...grain, position: [0, 0, 0.3], weight: 27 }]);
  for (const [weight, height] of [
    [27, 0.3 - 0.027],
    [8, 0.2 - 0.008],
  ]) {
    await particles.writeColumn(particles.weight, [1, weight]);
    await stepper.advance(2);
    expect(farthest([...(await particles.readColumn(particles.position.z))], [0.099, height])).toBeLessThan(1e-9);
    expect((await particles.readColumn(stepper.contacts.force.z))[1]).toBeCloseTo(10, 6);
  }
});

const bed = async (spheres, transfer) =>
  suspend(backend, {
    flow: { grid: { cells: [3, 2, 3], size: [3, 3, 3] }, boundaries: { z: { type: 'wall' } }, gravity: [0, 0, -9] },
    ...{ particles: spheres, coupling: 'volumetric', contacts, transfer },
  });
const heavy = (await crowd(backend, 3).read()).map((sphere) => ({ ...sphere, mass: 2000 * sphere.mass }));

test('the overlap kernel takes a colliding parcel for one sphere', async () => {
  const fields = [];
  for (const spheres of [heavy.map((sphere) => grind(sphere, 1)), heavy.map((sphere) => grind(sphere))])
    fields.push([...(await (await bed(spheres, { kernel: 'overlap' })).readSolidFraction()).values]);
  expect(farthest(...fields)).toBeLessThan(1e-12);
});

test('a bed of parcels goes on from a checkpoint bit for bit', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const spheres = heavy.map((sphere) => grind(sphere));
  const [whole, restarted] = [await bed(spheres), await bed(spheres)];
  await whole.advanceTo(0.1);
  await saveCheckpoint(join(folder, 'bed'), whole);
  await loadCheckpoint(join(folder, 'bed'), restarted);
  for (const suspension of [whole, restarted]) await suspension.advanceTo(0.2);
  expect((await whole.stepper.contacts.read()).length).toBeGreaterThan(10);
  expect(await restarted.particles.read()).toEqual(await whole.particles.read());
});
