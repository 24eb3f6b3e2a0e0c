import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { createBackend, InputError, ParticleStepper, Particles } from '../index.js';
import { integrators } from '../particles/schemes.js';
import { crowd } from '../particles/testing.js';
import { orderLinks, selectPairs } from './migration.kernel.js';

// The reference back end needs no compilation for each mix of options.
const backend = await createBackend({ backend: 'js' });
const linear = { stiffness: 1e4 };
const hertz = { law: 'hertz-mindlin', youngsModulus: 1e6, poissonRatio: 0.3 };
const cohesive = { hamaker: 1e-3, cohesion: { minimumGap: 0.01, range: 0.1 } };
const rich = { ...hertz, ...cohesive, restitution: 0.7, friction: 0.4, pairs: [{ species: [0, 1], friction: 0.1 }] };
const floor = { z: { walls: [0, Number.POSITIVE_INFINITY] } };

async function run(spheres, box, options, duration) {
  const stepper = new ParticleStepper(new Particles(backend, spheres, { box }), options);
  await stepper.advance(duration);
  return { stepper, after: await stepper.particles.read() };
}

/** The restitution of a sphere that falls on a partner, or on the floor if there is none. */
async function rebound(options, partner, own = {}) {
  const spheres = [{ position: [0, 0, 0.5013], velocity: [0, 0, -0.3], radius: 0.5, mass: 1, ...own }];
  if (partner) spheres.push({ position: [0, 0, -0.3], radius: 0.3, mass: 1, ...partner });
  const { after } = await run(spheres, partner ? {} : floor, options, 0.2);
  return (after[0].velocity[2] - (after[1]?.velocity[2] ?? 0)) / 0.3;
}

test('every law gives the restitution asked for at its default step, for any mass ratio and at walls', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(['contacts', linear], ['contacts', hertz], ['hardSpheres', {}]),
      fc.double({ min: 0.1, max: 1, noNaN: true }),
      fc.constantFrom(undefined, { fixed: true }, { mass: 0.02 }, { mass: 1 }, { mass: 1000 }),
      async ([kind, law], restitution, partner) => {
        expect(Math.abs((await rebound({ [kind]: { ...law, restitution } }, partner)) - restitution)).toBeLessThan(
          5e-3,
        );
      },
    ),
    { seed: 1, numRuns: 120 },
  ));

test('each pair of species, and each species at the walls, has its own properties', async () => {
  const pairs = [
    { species: [2, 0], restitution: 0.3 },
    { species: [1, 1], restitution: 0.4, stiffness: 1e6 },
    { species: [1, 'wall'], restitution: 0.5 },
  ];
  const contacts = { ...linear, restitution: 0.9, wall: { restitution: 0.7 }, pairs };
  for (const [own, other, expected] of [
    [0, 2, 0.3],
    [2, 0, 0.3],
    [1, 1, 0.4],
    [0, 1, 0.9],
    [7, 0, 0.9],
    [1, -1, 0.5],
    [0, -1, 0.7],
    [7, -1, 0.7],
  ]) {
    expect(await rebound({ contacts }, other < 0 ? undefined : { species: other }, { species: own })).toBeCloseTo(
      expected,
      2,
    );
  }
});

test('all mixes of options stay finite at vanishing overlap, at rest, and with centres that coincide', async () => {
  const spheres = [0, 1, 2 - 1e-16, 3 - 1e-15, 5, 5].map((x, index) => ({
    position: [x, 0, 0.5],
    velocity: [0, index === 2 ? 1 : 0, 0],
    radius: 0.5,
    mass: 1,
    species: index % 2,
    fixed: index < 2,
  }));
  const choices = [
    [linear, hertz],
    [0, 0.5, 1].map((restitution) => ({ restitution })),
    [{}, { friction: 0.5 }, { friction: 0.5, frictionLaw: 'history-free' }],
    [{}, cohesive],
    [{}, { pairs: [{ species: [0, 1], tangentialDamping: 0 }] }],
  ];
  const mixes = choices.reduce(
    (all, choice) => all.flatMap((mix) => choice.map((option) => ({ ...mix, ...option }))),
    [{}],
  );
  for (const contacts of mixes) {
    for (const integrator of integrators) {
      const { after } = await run(spheres, floor, { contacts, integrator }, 1e-3);
      expect(
        after.flatMap(({ position, velocity, spin }) => [...position, ...velocity, ...spin]).every(Number.isFinite),
      ).toBe(true);
    }
  }
});

test('a sticking contact keeps its force through re-sorting, wrapping round and the removal of others', async () => {
  // Two spheres squeezed between walls travel along them, with a third that overtakes them in the order.
  const history = async (x, skin, disturb) => {
    const spheres = [
      { position: [2, 3, 0.9], velocity: [-30, 0, 0], radius: 0.1, mass: 1 },
      { position: [2, 0, 0.49], velocity: [0.01, 0, 0], radius: 0.5, mass: 1 },
      { position: [2, 0, 1.47], spin: [0.02, 0, 0], radius: 0.5, mass: 1 },
    ];
    const contacts = { ...linear, friction: 1, skin };
    const { stepper } = await run(spheres, { x, z: { walls: [0, 1.96] } }, { contacts }, 0.01);
    if (disturb) stepper.particles.rearrange(backend.integers([2, 1, 0]));
    await stepper.advance(0.01);
    await stepper.particles.remove(disturb ? [0] : []);
    await stepper.advance(0.01);
    return (await stepper.particles.read()).slice(-2).flatMap(({ velocity, spin }) => [...velocity, ...spin]);
  };
  const calm = await history(undefined, 10, false);
  const disturbed = await history({ periodic: [-1, 2.00001] }, 0, true);
  for (const [index, value] of calm.entries()) expect(disturbed[index]).toBeCloseTo(value, 12);
});

test('the motion of a crowd does not depend on how often its list is rebuilt', async () => {
  const outcomes = [];
  for (const skin of [0.002, 0.9]) {
    const stepper = new ParticleStepper(crowd(backend, 4), { contacts: { ...linear, friction: 0.5, skin } });
    await stepper.advance(0.3);
    outcomes.push((await stepper.particles.read()).flatMap(({ spin }) => spin));
  }
  for (const [index, value] of outcomes[0].entries()) expect(outcomes[1][index]).toBeCloseTo(value, 6);
});

test('a run cut into intervals equals a whole one, bit for bit', async () => {
  const outcomes = [];
  for (const parts of [1, 4]) {
    const stepper = new ParticleStepper(crowd(backend, 3), {
      contacts: { ...linear, restitution: 0.7, friction: 0.5 },
      longestStep: 2 ** -12,
    });
    for (let part = 0; part < parts; part++) await stepper.advance(2 ** -4 / parts);
    outcomes.push(await stepper.particles.read());
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
});

test('rough cohesive spheres of unequal size conserve linear and angular momentum', async () => {
  const spheres = (await crowd(backend, 3).read()).map(({ identity, ...sphere }) => ({
    ...sphere,
    species: identity % 2,
  }));
  const momenta = (all) =>
    [0, 1].map((angular) =>
      all.reduce(
        (total, { mass, radius, position: [x, y], velocity: [u, v], spin }) =>
          total + mass * (angular ? x * v - y * u + 0.4 * radius ** 2 * spin[2] : u),
        0,
      ),
    );
  const { after } = await run(spheres, {}, { contacts: rich }, 0.05);
  for (const [index, value] of momenta(spheres).entries()) expect(momenta(after)[index]).toBeCloseTo(value, 10);
});

test('a sticking Hertz contact has the tangential stiffness of Mindlin, 8 G a / (2 - ν) against a rigid wall', async () => {
  const spheres = [{ position: [0, 0, 0.49], velocity: [1e-3, 0, 0], radius: 0.5, mass: 1e12 }];
  const contacts = { ...hertz, friction: 1, wall: { youngsModulus: [1e6, Number.POSITIVE_INFINITY] } };
  const [{ force }] = await (await run(spheres, floor, { contacts, longestStep: 1e-5 }, 0.01)).stepper.contacts.read();
  expect(-force[0] / 1e-5 / ((8 * (1e6 / 2.6) * Math.sqrt(0.5 * 0.01)) / 1.7)).toBeCloseTo(1, 2);
});

test('a sphere rolls down a tilted plane at five sevenths of the acceleration', async () => {
  const box = { planes: [{ point: [0, 0, 0], normal: [3, 0, 4] }] };
  const contacts = { stiffness: 1e6, restitution: 0.3, friction: 1 };
  const { after, stepper } = await run(
    [{ position: [0.3, 0, 0.4], radius: 0.5, mass: 1 }],
    box,
    { contacts, gravity: [0, 0, -10] },
    0.2,
  );
  expect(Math.hypot(...after[0].velocity)).toBeCloseTo((5 / 7) * 6 * 0.2, 3);
  const [{ wall, force, normal }] = await stepper.contacts.read();
  expect([wall, -(force[0] * normal[0] + force[2] * normal[2])]).toEqual([0, expect.closeTo(8, 4)]);
});

test.each([{ contacts: { stiffness: 1e7 } }, { hardSpheres: {} }])(
  'a sphere in a cylinder runs round a square with %j',
  async (options) => {
    const box = { cylinders: [{ point: [1, 0, 0], axis: [0, 0, 2], radius: Math.SQRT2 + 0.5 }] };
    const { after } = await run([{ position: [2, 0, 0], velocity: [0, 4, 1], radius: 0.5, mass: 1 }], box, options, 1);
    expect(after[0].position).toEqual([0, 0, 1].map((place) => expect.closeTo(place, 1)));
    expect(after[0].velocity).toEqual([0, -4, 1].map((speed) => expect.closeTo(speed, 1)));
  },
);

test('spheres that grow between steps push each other apart', async () => {
  const { stepper } = await run(
    [0, 1].map((x) => ({ position: [x, 0, 0], radius: 0.1, mass: 1 })),
    {},
    { contacts: linear },
    0.01,
  );
  await stepper.particles.writeColumn(stepper.particles.radius, [0.505, 0.505]);
  await expect(stepper.contacts.read()).rejects.toThrow(InputError);
  await stepper.advance(0.1);
  expect((await stepper.particles.read())[1].velocity[0]).toBeCloseTo(0.01 * Math.sqrt(1e4 / 2), 2);
});

test.each([
  [{}, /stiffness/],
  [{ ...linear, restitution: 1.1 }, /restitution/],
  [{ ...linear, law: 'hertz' }, /did you mean "hertz-mindlin"/],
  [{ ...hertz, stiffness: 1 }, /"stiffness"/],
  [{ ...linear, hamaker: 1 }, /cohesion/],
  [{ ...linear, wall: { fricton: 1 } }, /did you mean "friction"/],
  [{ ...linear, pairs: [{ species: [0, 1] }, { species: [1, 0] }] }, /twice/],
])('%j is refused', (contacts, message) => {
  const create = () => new ParticleStepper(crowd(backend, 3), { contacts });
  expect(create).toThrow(InputError);
  expect(create).toThrow(message);
});

const twoSpecies = (index) => ({ species: index % 2 });
const parcels = (index) => ({ ...twoSpecies(index), radius: 0.25, weight: 8 + (index % 3) / 10 });

test('the back ends agree', () =>
  expectBackendsToAgree(import.meta.url, async (backend) => {
    for (const [contacts, kinds] of [
      [rich, twoSpecies],
      [{ ...linear, friction: 0.3, frictionLaw: 'history-free' }, parcels],
    ]) {
      const stepper = new ParticleStepper(crowd(backend, 3, kinds), { contacts: { ...contacts, skin: 0.002 } });
      await stepper.contacts.gaugeWalls();
      await stepper.advance(0.001);
      // These are otherwise launched only over ranks.
      const [{ list, counters }, { identity, count }] = [stepper.contacts.book, stepper.particles];
      backend.run(orderLinks, count, { list, identity, keys: backend.integers(list.links.length) });
      await backend.sum(selectPairs, 1, { ...list, count: counters.pairs, identity, firstGhost: 9 });
    }
  }));

test('any number of threads gives the same bits', () =>
  expectSameBitsOnAnyThreads(async (backend) => {
    const stepper = new ParticleStepper(crowd(backend, 16, twoSpecies), { contacts: { ...rich, skin: 0.004 } });
    await stepper.advance(0.001);
    return stepper.particles.read();
  }));

test('a gauge of the walls accounts for all momentum that gravity does not, from when it is started', async () => {
  const spheres = [0.49, 1.45].map((z) => ({ position: [0.1 * z, 0, z], velocity: [1, -2, -1], radius: 0.5, mass: 2 }));
  const options = { gravity: [0, 0, -10], contacts: { ...linear, restitution: 0.7, friction: 0.3 } };
  const { stepper, after: before } = await run(spheres, floor, options, 0.01);
  const gauge = await stepper.contacts.gaugeWalls();
  await stepper.advance(0.2);
  const after = await stepper.particles.read();
  for (const axis of [0, 1, 2]) {
    const gain = after.reduce(
      (sum, { velocity }, index) => sum + 2 * (velocity[axis] - before[index].velocity[axis]),
      0,
    );
    expect(Math.abs(gauge.impulse[axis])).toBeGreaterThan(0.1);
    expect(gauge.impulse[axis]).toBeCloseTo(gain - 4 * options.gravity[axis] * 0.2, 11);
  }
});
