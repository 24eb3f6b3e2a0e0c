import { expect, test } from 'vitest';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { createBackend, ParticleStepper, Particles, SolverError } from '../index.js';
import { crowd } from './testing.js';

const backend = await createBackend({ threads: 1 });
const contacts = { stiffness: 1e4, restitution: 0.8, friction: 0.3 };

/** Drag of 3 v² + v along x, a force cos t, and an added mass of 1. */
function fluid(particles, longestStep) {
  const { backend } = particles;
  const surroundings = {
    force: particles.attachVectors('force'),
    impulse: particles.attachVectors('impulse'),
    drag: particles.attachReals('drag'),
    addedMass: particles.attachReals('addedMass'),
    times: [],
    async update(time) {
      this.times.push(time);
      backend.fill(this.force.x, Math.cos(time));
      backend.fill(this.addedMass, 1);
      backend.write(
        this.drag,
        (await backend.read(particles.predictedVelocity.x)).map((speed) => 1 + 3 * Math.abs(speed)),
      );
    },
    longestStep: async () => longestStep(surroundings.times.at(-1)),
  };
  return surroundings;
}

async function immerse(longestStep, sphere = { velocity: [1, 0, 0] }) {
  const particles = new Particles(backend, [{ position: [0, 0, 0], radius: 1, mass: 2, ...sphere }]);
  const surroundings = fluid(particles, longestStep);
  await new ParticleStepper(particles, { gravity: [0.5, 0, 0], surroundings }).advance(1);
  const [state] = await particles.read();
  return { ...state, times: surroundings.times, impulse: (await particles.readColumn(surroundings.impulse.x))[0] };
}

test('motion under nonlinear drag converges at second order to the solution of its equation', async () => {
  let exact = 1;
  const slope = (time, speed) => (1 + Math.cos(time) - speed - 3 * speed ** 2) / 3;
  for (let count = 0; count < 1e5; count++)
    exact += 1e-5 * slope((count + 0.5) * 1e-5, exact + 0.5e-5 * slope(count * 1e-5, exact));
  const [coarse, fine] = await Promise.all(
    [0.01, 0.005].map(async (step) => (await immerse(() => step)).velocity[0] - exact),
  );
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});

test('the impulse of the surroundings closes the momentum balance', async () => {
  const { velocity, impulse } = await immerse(() => 0.1);
  expect(impulse + 2 * 0.5).toBeCloseTo(2 * (velocity[0] - 1), 14);
});

test('a fixed particle feels the force and stays', async () => {
  const { position, impulse } = await immerse(() => 0.01, { fixed: true });
  expect(position).toEqual([0, 0, 0]);
  expect(impulse).toBeCloseTo(Math.sin(1), 4);
});

test('sub-steps are equal, and are divided anew when the limit changes', async () => {
  expect((await immerse((time) => (time < 0.5 ? 0.3 : 0.13))).times).toEqual([0, 0.25, 0.5, 0.625, 0.75, 0.875, 1]);
  expect((await immerse(() => 0.1)).times).toHaveLength(11);
});

test('an interval of one rounding error changes nothing, and a tiny one next to nothing', async () => {
  const outcomes = [];
  for (const sliver of [0, 2e-18, 1e-15]) {
    const stepper = new ParticleStepper(crowd(backend, 3), { contacts });
    for (const interval of [0.01, sliver, 0.01]) await stepper.advance(interval);
    outcomes.push((await stepper.particles.read()).flatMap(({ position }) => position));
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  for (const [index, place] of outcomes[0].entries()) expect(outcomes[2][index]).toBeCloseTo(place, 3);
});

test('a diverging run throws', async () => {
  await expect(immerse(() => Number.NaN)).rejects.toThrow(SolverError);
  const particles = crowd(backend, 3);
  await expect(new ParticleStepper(particles, { contacts, gravity: [1e9, 0, 0] }).advance(1)).rejects.toThrow(
    SolverError,
  );
  await particles.writeColumn(particles.velocity.y, new Float64Array(27).fill(Number.NaN));
  await expect(new ParticleStepper(particles).advance(1)).rejects.toThrow(SolverError);
});

test('an empty store can be advanced', async () => {
  const stepper = new ParticleStepper(new Particles(backend, []), { contacts });
  await stepper.advance(1);
  expect(stepper.time).toBe(1);
});

test('the back ends agree', () =>
  expectBackendsToAgree(import.meta.url, async (backend) => {
    const particles = crowd(backend, 3, (index) => ({ weight: 1 + index / 300 }));
    await new ParticleStepper(particles, {
      contacts: { ...contacts, skin: 0.002 },
      surroundings: fluid(particles, () => 1),
    }).advance(0.002);
    await new ParticleStepper(particles, { contacts, integrator: 'beeman' }).advance(0.001);
  }));

test('any number of threads gives the same bits', () =>
  expectSameBitsOnAnyThreads(async (backend) => {
    const particles = crowd(backend, 16);
    await new ParticleStepper(particles, { contacts: { ...contacts, skin: 0.01 } }).advance(0.005);
    return particles.read();
  }));
