import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { createBackend, InputError, ParticleStepper, Particles, SolverError } from '../index.js';
import { Charges } from './charges.js';
import { boxOf, permittivity, sprinkle } from './testing.js';

const backend = await createBackend({ threads: 1 });
const chargesOf = (spheres, box, options = {}, on = backend) =>
  new Charges(new Particles(on, spheres, { box }), { permittivity, ...options });
const distance = (first, second) =>
  Math.hypot(...first.flat().map((value, index) => value - second.flat()[index])) / Math.sqrt(first.length);

const side = fc.double({ min: 0.5, max: 3, noNaN: true });
const clouds = fc.record({
  size: fc.tuple(side, side, side),
  count: fc.integer({ min: 1, max: 60 }),
  seed: fc.nat(1e6),
});
const converged = { method: 'ewald', accuracy: 1e-13 };
const holds = (property, numRuns = 12) => fc.assert(property, { seed: 1, numRuns });

test('in any box and with any net charge, neither the splitting nor the origin changes the field or the potential', () =>
  holds(
    fc.asyncProperty(clouds, fc.double({ min: 1, max: 6, noNaN: true }), async ({ size, count, seed }, splitting) => {
      const spheres = sprinkle(size, count, seed);
      const first = chargesOf(spheres, boxOf(size), converged);
      const second = chargesOf(spheres, boxOf(size, -7.3), { ...converged, splitting });
      expect(distance(await first.readFields(), await second.readFields())).toBeLessThan(1e-9);
      expect(distance([...(await first.readPotentials())], [...(await second.readPotentials())])).toBeLessThan(1e-10);
    }),
  ));

test('P3M meets the accuracy asked for, whichever settings are given, and keeps momentum', () => {
  const given = [
    {},
    { cutOff: 1.7 },
    { splitting: 2 },
    { degree: 3 },
    { cells: [13, 9, 10] },
    { cutOff: 0.6, degree: 5 },
  ];
  return holds(
    fc.asyncProperty(
      clouds,
      fc.constantFrom(...given),
      fc.constantFrom(1e-2, 1e-4),
      async (cloud, options, accuracy) => {
        const [{ size }, count] = [cloud, cloud.count + 40];
        const spheres = sprinkle(size, count, cloud.seed);
        const [exact, mesh] = [converged, { ...options, accuracy }].map((own) => chargesOf(spheres, boxOf(size), own));
        const [forces, spacing] = [await mesh.readForces(), Math.cbrt((size[0] * size[1] * size[2]) / count)];
        expect(distance(forces, await exact.readForces())).toBeLessThan((2 * accuracy) / spacing ** 2);
        expect(Math.abs((await mesh.readEnergy()) - (await exact.readEnergy()))).toBeLessThan(
          (count * accuracy) / spacing,
        );
        for (const axis of [0, 1, 2]) expect(forces.reduce((sum, force) => sum + force[axis], 0)).toBeCloseTo(0, 9);
      },
    ),
    24,
  );
});

test('the force is minus the gradient of the energy, also within the core', async () => {
  const spheres = sprinkle([1, 1, 1], 5, 2).map((sphere) => ({ ...sphere, radius: 0.1 }));
  spheres[1].position = spheres[0].position.map((place) => place + 0.03);
  for (const [box, options] of [
    [{}, {}],
    [boxOf([1, 1, 1]), converged],
  ]) {
    const energy = (shift) => {
      const [x, y, z] = spheres[0].position;
      return chargesOf(spheres.with(0, { ...spheres[0], position: [x, y + shift, z] }), box, options).readEnergy();
    };
    const slope = ((await energy(1e-5)) - (await energy(-1e-5))) / 2e-5;
    expect((await chargesOf(spheres, box, options).readForces())[0][1]).toBeCloseTo(-slope, 5);
  }
});

test('a small cloud in a large box feels what it would alone', async () => {
  const spheres = sprinkle([1, 1, 1], 300, 3);
  const alone = await chargesOf(spheres, {}).readForces();
  expect(
    distance(await chargesOf(spheres, boxOf([300, 300, 300], -0.5), { accuracy: 1e-6 }).readForces(), alone),
  ).toBeLessThan(1e-4);
});

test('the direct sum takes the nearest image, and adds the external field', async () => {
  const spheres = [0.05, 0.95].map((x) => ({ position: [x, 0, 0], radius: 0.01, mass: 1, charge: 2 }));
  const charges = chargesOf(spheres, { x: { periodic: [0, 1] } }, { method: 'direct', externalField: [0, 3, 0] });
  expect((await charges.readForces())[0]).toEqual([expect.closeTo(400, 9), 6, 0]);
});

test('charges on the faces of the box, or on top of each other, feel finite forces', async () => {
  const places = [
    [0, 0, 0],
    [0, 0, 0],
    [1 - 1e-16, 0.5, -1e-17],
    [1, 1, 0.5],
    [0.3, -1e-300, 1 - 1e-16],
  ];
  const spheres = places.map((position, index) => ({ position, radius: 1e-3, mass: 1, charge: index - 1.5 }));
  const moved = spheres.map((sphere) => ({ ...sphere, position: sphere.position.map((place) => place + 0.37) }));
  const exact = await chargesOf(moved, boxOf([1, 1, 1]), converged).readForces();
  for (const options of [converged, { accuracy: 1e-6 }])
    expect(distance(await chargesOf(spheres, boxOf([1, 1, 1]), options).readForces(), exact)).toBeLessThan(1e-4);
});

test('the sum follows particles that are added and removed', async () => {
  const [spheres, box] = [sprinkle([1, 1, 1], 200, 4), boxOf([1, 1, 1])];
  const particles = new Particles(backend, [], { box, capacity: 200 });
  const charges = new Charges(particles, { permittivity });
  expect([await charges.readForces(), await charges.readEnergy()]).toEqual([[], 0]);
  particles.add(spheres);
  expect(await charges.readForces()).toEqual(await chargesOf(spheres, box).readForces());
  await particles.remove(Array.from({ length: 150 }, (_, index) => index));
  expect(await charges.readForces()).toEqual(await chargesOf(spheres.slice(150), box).readForces());
});

test.each([
  [{ method: 'p3n' }, /did you mean "p3m"/],
  [{ cutoff: 1 }, /did you mean "cutOff"/],
  [{ method: 'ewald', cells: [8, 8, 8] }, /has no option "cells"/],
  [{ degree: 7 }, /degree must be between 0 and 6/],
  [{ cells: [8, 8, 3] }, /at least 4/],
  [{ cutOff: 0 }, /cutOff must be a positive/],
  [{ cutOff: 500 }, /million images/],
  [{ accuracy: 1e-9, cutOff: 0.3, cells: [8, 8, 8] }, /cannot meet an accuracy/],
  [{ accuracy: 1e-12, degree: 0 }, /cannot meet|million images|memory/],
  [{ method: 'ewald', splitting: 1e4 }, /memory/],
  [{ cells: [4096, 4096, 4096] }, /memory/],
  [{ permittivity: Number.NaN }, /permittivity/],
  [{ method: 'p3m' }, /needs three periodic axes, and x is not/, {}],
  [{}, /only some axes/, { z: { periodic: [0, 1] } }],
])('%j is refused', (options, message, box = boxOf([1, 1, 1])) => {
  const attempt = () => chargesOf(sprinkle([1, 1, 1], 10, 1), box, options);
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

test('a place or a charge that is not finite is an error', async () => {
  for (const columnOf of [({ position }) => position.y, ({ charge }) => charge]) {
    const particles = new Particles(backend, sprinkle([1, 1, 1], 2, 1), { box: boxOf([1, 1, 1]) });
    await particles.writeColumn(columnOf(particles), [0.5, Number.NaN]);
    await expect(new Charges(particles).readForces()).rejects.toThrow(SolverError);
  }
});

const methods = [
  { method: 'direct' },
  { method: 'ewald', accuracy: 1e-2 },
  { method: 'particle-mesh' },
  { accuracy: 1e-2 },
];

test('the back ends agree', () =>
  expectBackendsToAgree(import.meta.url, async (backend) => {
    for (const options of methods) {
      const particles = new Particles(backend, sprinkle([1, 1, 1], 12, 5), { box: boxOf([1, 1, 1]) });
      const stepper = new ParticleStepper(particles, { charges: { permittivity, ...options } });
      await stepper.advance(0);
      if (options.accuracy) await stepper.charges.readEnergy();
    }
  }));

test('any number of threads gives the same bits', () =>
  expectSameBitsOnAnyThreads(async (backend) => {
    const spheres = sprinkle([1, 2, 3], 1500, 6);
    const forces = [];
    for (const options of methods)
      forces.push((await chargesOf(spheres, boxOf([1, 2, 3]), options, backend).readForces()).join());
    return forces;
  }));
