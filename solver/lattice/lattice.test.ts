import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { InputError, SolverError } from '../input.js';
import { measureArrayDrag } from './array-drag.js';
import { collide } from './collide.kernel.js';
import { runAtSpeed } from './driven-flow.js';
import { Lattice } from './lattice.js';
import { randomArray } from './random-array.js';
import { runToSteadyState } from './steady-state.js';
import { alongX, alongY, alongZ } from './stencil.kernel.js';

const backend = await createBackend({ threads: 1 });
const total = (values) => values.reduce((sum, value) => sum + value, 0);

async function stir(anyBackend, size) {
  const lattice = new Lattice(anyBackend, {
    nodes: [size + 1, size, size + 2],
    relaxationTime: 0.7,
    force: [1e-4, 2e-5, -3e-5],
    walls: { y: { upper: [0.02, 0, 0.01] } },
    spheres: [{ centre: [0.3, size / 2, 1.1], diameter: 0.6 * size }],
  });
  await lattice.setSphereVelocities([[0.01, -0.02, 0.015]]);
  await lattice.advance(5);
  return [await lattice.survey(), await lattice.sphereForces(), (await lattice.velocity()).map(total)];
}

test('the back ends agree', () => expectBackendsToAgree(import.meta.url, (both) => stir(both, 7)));

test('the thread count changes nothing', () => expectSameBitsOnAnyThreads((threaded) => stir(threaded, 40)));

test('a collision keeps the mass, and adds the force to the momentum', () => {
  const small = fc.double({ min: -0.02, max: 0.02, noNaN: true });
  const rate = fc.double({ min: 0.1, max: 1.9, noNaN: true });
  const nineteen = fc.array(small, { minLength: 19, maxLength: 19 });
  const property = fc.property(nineteen, small, rate, rate, (before, x, evenRate, oddRate) => {
    const populations = Float64Array.from(before);
    const force = { x, y: 2 * x, z: -x };
    collide(0, { fluid: { populations, slots: before.map((_, slot) => slot), force, inertia: 1 }, evenRate, oddRate });
    expect(total(populations)).toBeCloseTo(total(before), 14);
    for (const [name, along] of Object.entries({ x: alongX, y: alongY, z: alongZ })) {
      const momentum = (values) => total(along.map((step, direction) => step * values[direction]));
      expect(-momentum(populations)).toBeCloseTo(momentum(before) + force[name], 14);
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([false, true])('a stream carries a shear wave along unless stokes (%s), at second order', async (stokes) => {
  const errors = [];
  for (const size of [32, 64]) {
    const [wavenumber, stream, steps] = [(2 * Math.PI) / size, 1 / size, size ** 2 / 4];
    const lattice = new Lattice(backend, { nodes: [1, size, 2], relaxationTime: 0.8, stokes });
    lattice.setVelocity((_, y) => [1e-3 * Math.sin(wavenumber * y), stream, 0]);
    await lattice.advance(steps);
    const [velocity] = await lattice.velocity();
    const exact = (y) =>
      Math.exp(-0.1 * wavenumber ** 2 * steps) * Math.sin(wavenumber * (y - (stokes ? 0 : stream * steps)));
    errors.push(Math.max(...velocity.map((value, node) => Math.abs(1e3 * value - exact(node + 0.5)))));
  }
  expect(errors[1]).toBeLessThan(1e-3);
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1);
});

test('a sphere feels the same wherever the seams cut it, along any axis of an uneven box', async () => {
  const forceOn = async (turns, shift) => {
    const turn = (triple) => triple.map((_, axis) => triple[(axis + turns) % 3]);
    const lattice = new Lattice(backend, {
      nodes: turn([7, 9, 8]),
      relaxationTime: 0.9,
      force: turn([1e-4, 3e-5, 0]),
      spheres: [{ centre: turn([3.3, 4.6, 4.1].map((place, axis) => place + shift[axis])), diameter: 5.2 }],
    });
    await lattice.advance(21);
    const [force] = await lattice.sphereForces();
    return force.map((_, axis) => force[(axis + 3 - turns) % 3]);
  };
  const expected = await forceOn(0, [0, 0, 0]);
  const whole = fc.integer({ min: -12, max: 12 });
  const property = fc.asyncProperty(fc.nat(2), fc.tuple(whole, whole, whole), async (turns, shift) => {
    for (const [axis, force] of (await forceOn(turns, shift)).entries()) expect(force).toBeCloseTo(expected[axis], 14);
  });
  await fc.assert(property, { seed: 2, numRuns: 30 });
});

test('in every step, the fluid gains the body force less the forces on the spheres', async () => {
  const { centres } = randomArray({ count: 12, solidFraction: 0.5, seed: 1 });
  const spheres = centres.map((centre) => ({ centre: centre.map((place) => 14 * place), diameter: 6.02 }));
  const lattice = new Lattice(backend, { nodes: [14, 14, 14], relaxationTime: 0.8, force: [1e-4, 0, 5e-5], spheres });
  await lattice.advance(6);
  for (let step = 0; step < 2; step++) {
    const before = (await lattice.velocity()).map(total);
    await lattice.advance();
    const forces = await lattice.sphereForces();
    for (const [axis, after] of (await lattice.velocity()).map(total).entries()) {
      const drag = total(forces.map((force) => force[axis]));
      expect(after - before[axis]).toBeCloseTo(lattice.fluidNodes * lattice.force[axis] - drag, 13);
    }
  }
});

test('the forces on touching spheres stay steady while mass leaks', async () => {
  const spheres = [4.2, 9.1].map((x, index) => ({ centre: [x, 5.2 + index, 4.9], diameter: 5.5 - index / 2 }));
  const lattice = new Lattice(backend, {
    nodes: [14, 10, 10],
    relaxationTime: 1,
    stokes: true,
    force: [1e-5, 0, 0],
    spheres,
  });
  const early = await runToSteadyState(lattice, { tolerance: 1e-9 });
  await lattice.advance(4000);
  const late = await runToSteadyState(lattice, { tolerance: 1e-9 });
  expect(late.sphereForces[0][0] / early.sphereForces[0][0]).toBeCloseTo(1, 7);
});

test('letting the force follow the drag gives the drag of a constant force', async () => {
  const solidFraction = (Math.PI / 6) * (5 / 12) ** 3;
  const followed = await measureArrayDrag(
    backend,
    { centres: [[0.5, 0.5, 0.5]], solidFraction },
    { nodes: 12, relaxationTime: 0.8 },
  );
  const spheres = [{ centre: [6, 6, 6], diameter: 5 }];
  const lattice = new Lattice(backend, {
    nodes: [12, 12, 12],
    relaxationTime: 0.8,
    stokes: true,
    force: [1, 0, 0],
    spheres,
  });
  const { superficialVelocity } = await runToSteadyState(lattice);
  expect(12 ** 3 / (3 * Math.PI * 0.1 * 5 * superficialVelocity[0]) / followed.dragCoefficient).toBeCloseTo(1, 4);
  expect(followed.steps).toBeLessThan(lattice.steps / 2);
});

test('steps that chase each other give the bits of single steps', async () => {
  const sizes = fc.tuple(
    fc.integer({ min: 20, max: 60 }),
    fc.integer({ min: 20, max: 60 }),
    fc.integer({ min: 1, max: 14 }),
  );
  const property = fc.asyncProperty(
    sizes,
    fc.boolean(),
    fc.integer({ min: 2, max: 30 }),
    async (nodes, walled, steps) => {
      const spheres = [{ centre: [1.2, 2.3, 0.4], diameter: 9 }];
      const options = {
        nodes,
        relaxationTime: 0.7,
        force: [1e-4, 2e-5, 3e-5],
        spheres,
        walls: walled ? { z: {} } : {},
      };
      const [chased, single] = [new Lattice(backend, options), new Lattice(backend, options)];
      await chased.advance(steps);
      for (let step = 0; step < steps; step++) await single.advance().then(() => single.survey());
      const bits = async (lattice) =>
        Buffer.concat((await lattice.velocity()).map((values) => Buffer.from(values.slice().buffer)));
      expect((await bits(chased)).equals(await bits(single))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 25 });
});

test('a cylinder feels the same along any axis, in a box of any thickness', async () => {
  const forceOn = async (turns, thickness) => {
    const turn = (triple) => triple.map((_, axis) => triple[(axis + 3 - turns) % 3]);
    const spheres = [{ centre: turn([0, 1.3, 4.4]), diameter: 5.7, cylinderAlong: 'xyz'[turns] }];
    const lattice = new Lattice(backend, {
      nodes: turn([thickness, 9, 8]),
      relaxationTime: 0.7,
      force: turn([2e-4, 1e-3, 0]),
      spheres,
    });
    await lattice.advance(31);
    const [force] = await lattice.sphereForces();
    return force.map((_, axis) => force[(axis + turns) % 3] / thickness);
  };
  const expected = await forceOn(0, 3);
  for (const turns of [0, 1, 2])
    for (const thickness of [1, 2])
      for (const [axis, force] of (await forceOn(turns, thickness)).entries())
        expect(force).toBeCloseTo(expected[axis], 14);
});

test('with BGK and plain bounce-back the drag depends on the viscosity, as in an independent implementation', async () => {
  const array = { centres: [[0.5, 0.5, 0.5]], solidFraction: 0.216 };
  const dragAt = async (relaxationTime) =>
    (await measureArrayDrag(backend, array, { nodes: 16, relaxationTime, collision: 'bgk', bounceBack: 'plain' }))
      .dragCoefficient;
  expect(await dragAt(0.7)).toBeCloseTo(8.74, 2);
  expect(await dragAt(1.5)).toBeCloseTo(6.57, 2);
});

test('steering the force gives the drag of a constant force, at any speed of the same Reynolds number', async () => {
  const create = (relaxationTime, force) =>
    new Lattice(backend, {
      nodes: [14, 12, 12],
      relaxationTime,
      force: [force, 0, 0],
      spheres: [{ centre: [6, 6.3, 6], diameter: 8 }],
    });
  const [speed] = (await runToSteadyState(create(0.56, 2e-4), { tolerance: 1e-7 })).superficialVelocity;
  expect((8 * speed) / 0.02).toBeGreaterThan(10);
  const steered = await runAtSpeed(create(0.53, 0), { speed: speed / 2, window: 300, tolerance: 1e-5 });
  expect((4 * steered.drag) / 2e-4).toBeCloseTo(1, 3);
  await expect(runAtSpeed(create(0.53, 0), { speed, window: 50, mostWindows: 6 })).rejects.toThrow('has not settled');
});

test('an array that is too coarse for its Reynolds number says what it needs', async () => {
  const array = randomArray({ count: 8, solidFraction: 0.4, seed: 1 });
  await expect(measureArrayDrag(backend, array, { nodes: 14, reynolds: 400 })).rejects.toThrow(
    'should be 112 spacings across',
  );
});

test('a closed box with a moving lid becomes steady, with no net flow', async () => {
  const walls = { x: {}, y: { upper: [0.05, 0, 0] }, z: {} };
  const lattice = new Lattice(backend, { nodes: [8, 7, 6], relaxationTime: 0.8, walls });
  const { superficialVelocity } = await runToSteadyState(lattice, { tolerance: 1e-9 });
  expect((await lattice.survey()).speed).toBeGreaterThan(0.005);
  expect(Math.hypot(...superficialVelocity)).toBeLessThan(1e-10);
});

test('a flow that diverges, or never settles, is an error', async () => {
  const spheres = [{ centre: [4, 4, 4], diameter: 4 }];
  const wild = new Lattice(backend, { nodes: [8, 8, 8], relaxationTime: 0.5001, force: [0.02, 0.01, 0], spheres });
  await expect(runToSteadyState(wild)).rejects.toThrow(/diverged by step/);
  const free = new Lattice(backend, { nodes: [1, 1, 1], relaxationTime: 1, stokes: true, force: [1e-9, 0, 0] });
  await expect(runToSteadyState(free)).rejects.toThrow(SolverError);
});

test.each([
  [{ nodes: [4, 0, 4] }, 'nodes must be a whole number'],
  [{ nodes: [4, 4] }, 'nodes must be three numbers'],
  [{ nodes: [1e4, 1e4, 1e4] }, 'GiB of memory'],
  [{ relaxationTime: 0.5 }, 'relaxationTime must be above 0.5'],
  [{ force: [0, Number.NaN, 0] }, 'force must be a finite number'],
  [{ collision: 'bkg' }, 'did you mean "bgk"'],
  [{ bounceBack: 'plane' }, 'did you mean "plain"'],
  [{ wall: {} }, 'did you mean "walls"'],
  [{ walls: { y: { upper: [0, 0.1, 0] } } }, 'must lie in its plane'],
  [{ spheres: [{ centre: [2, 2, 2], diameter: -1 }] }, 'diameter of sphere 0 must be a positive'],
  [{ spheres: [{ centre: [2, 2, 2], diameter: 1 }] }, 'covers no node'],
  [{ spheres: [{ centre: [2, 2, 2], diameter: 9 }] }, 'no fluid node'],
])('refuses %j', (change, message) => {
  const create = () => new Lattice(backend, { nodes: [4, 4, 4], relaxationTime: 1, ...change });
  expect(create).toThrow(InputError);
  expect(create).toThrow(message);
});
