import { createRandom, createSuspension, type Sphere, type Suspension } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { mean } from '../../../verification/oracles/norms.js';
import { bisect } from '../../../verification/oracles/ode.js';
import { bedGradient } from '../../../verification/oracles/packed-bed.js';
import { defineBenchmark, ruleOut } from '../../workload.js';

const bed = { diameter: 2e-4, fluidDensity: 1.2, viscosity: 1.8e-5 };
const [density, gravity, solids] = [2600, 9.81, 0.5];
const spacing = bed.diameter * Math.cbrt(Math.PI / (3 * solids));
const excessWeight = solids * (density - bed.fluidDensity) * gravity;
const contacts = { stiffness: 2.4, restitution: 0.8, friction: 0.1, stepsPerContact: 15, skin: 0.06 * bed.diameter };
/** Ten sub-steps of a fifteenth of a collision. */
const flowStep = 0.999e-4;
const stepsPerCall = 2;

/** A body-centred lattice, which melts when shaken. */
function* spheres(side: number, radius: number, weight: number): Generator<Sphere> {
  const random = createRandom(1);
  const shake = (): number => 0.05 * (2 * random() - 1);
  for (let index = 0; index < 2 * side ** 3; index++) {
    const [x, y, z] = [1, side, side ** 2].map(
      (stride) => ((Math.floor(index / (2 * stride)) % side) + (index % 2) / 2) * spacing,
    );
    yield { position: [x, y, z], velocity: [shake(), shake(), shake()], radius, density, weight };
  }
}

/** Upward, per volume of each phase. */
async function meanVelocities({ particles, flow }: Suspension): Promise<{ ofParticles: number; ofGas: number }> {
  const { momentum, mass } = await flow.totals();
  return { ofParticles: mean(await particles.valuesOf(particles.velocity.z)), ofGas: momentum[2] / mass };
}

/** Whether the contacts are those that a search of all pairs finds. */
async function matchesAllPairs({ particles, stepper, flow }: Suspension): Promise<boolean> {
  const { position } = particles;
  const [x, y, z] = await Promise.all(
    [position.x, position.y, position.z].map((column) => particles.readColumn(column)),
  );
  const [size] = flow.grid.size;
  const squared = (offset: number): number => Math.min(Math.abs(offset), size - Math.abs(offset)) ** 2;
  // A contact that opened within the last sub-step still has a force.
  const touching = (await stepper.contacts?.read())?.filter(({ overlap }) => overlap > 0);
  const found = new Set(
    touching?.map(({ first, second = -1 }) => `${Math.min(first, second)} ${Math.max(first, second)}`),
  );
  for (let one = 0; one < x.length; one++) {
    for (let other = one + 1; other < x.length; other++) {
      const apart = squared(x[one] - x[other]) + squared(y[one] - y[other]) + squared(z[one] - z[other]);
      if (apart < bed.diameter ** 2 && !found.delete(`${one} ${other}`)) return false;
    }
  }
  return found.size === 0;
}

export default defineBenchmark({
  id: 'bed/step',
  description:
    'A periodic fluidized bed at a solid fraction of 0.5: frictional contacts, filtered volumetric coupling, ten sub-steps to a step of the gas',
  unit: 'particle-step',
  parameters: {
    count: parameter.count(100000, 500, { description: 'Number of spheres, rounded to fill a lattice', symbol: 'N' }),
    weight: parameter.between(1, 1, 64, { description: 'Above 1, each sphere is a parcel of so many finer particles' }),
  },
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => 1300 * count,
  async prepare({ count, weight }, backend) {
    const fine = { ...bed, diameter: bed.diameter / Math.cbrt(weight) };
    const side = Math.round(Math.cbrt(count / 2));
    const size = side * spacing;
    const cells = Math.round(size / (2 * bed.diameter));
    // Only the gas is pushed, so the drag alone carries the weight.
    const superficial = bisect(
      (speed) => (1 - solids) * bedGradient(fine, 'tenneti', solids, speed) - excessWeight,
      0,
      10,
    );
    const suspension = await createSuspension({
      flow: {
        backend,
        grid: { cells: [cells, cells, cells], size: [size, size, size] },
        fluid: { density: bed.fluidDensity, viscosity: bed.viscosity },
        initial: { velocity: [0, 0, superficial / (1 - solids)] },
        gravity: [0, 0, -gravity],
        force: [0, 0, excessWeight],
        pressureSolver: { tolerance: 1e-6 },
      },
      particles: spheres(side, fine.diameter / 2, weight),
      capacity: 2 * side ** 3,
      coupling: 'volumetric',
      forces: { drag: 'tenneti' },
      transfer: { kernel: 'filter', width: 3.5 * bed.diameter },
      contacts,
    });
    const { particles, stepper, flow } = suspension;
    // The first sub-steps have no contacts yet.
    for (let taken = 0; taken < 10; taken++) await suspension.step(flowStep);
    const before = await meanVelocities(suspension);
    return {
      work: particles.count * 10 * stepsPerCall,
      calls: 4,
      // Position, velocity and spin, read and written; radius and mass, read.
      traffic: () => 9 * 16 + 2 * 8,
      async step() {
        for (let taken = 0; taken < stepsPerCall; taken++) await suspension.step(flowStep);
      },
      phases: () => suspension.phases,
      async confirm() {
        const after = await meanVelocities(suspension);
        const slip = ((1 - solids) * (after.ofGas - after.ofParticles)) / superficial;
        // After some 20 ms the bed breaks up into waves and bubbles, which change its slip.
        ruleOut({
          'the number of sub-steps is wrong': stepper.steps === 10 * flow.steps,
          'solid volume was lost': Math.abs(mean((await suspension.readSolidFraction()).values) / solids - 1) < 1e-10,
          'the gas does not carry the bed':
            Math.abs(after.ofParticles - before.ofParticles) < 0.01 * gravity * flow.time,
          'the slip is not that of the drag law': Math.abs(slip - 1) < (flow.time < 0.01 ? 0.02 : 0.5),
          'the contacts are not those of all pairs': particles.count > 2e4 || (await matchesAllPairs(suspension)),
          'friction spun no sphere': (await particles.valuesOf(particles.spin.x)).some((spin) => spin !== 0),
        });
      },
    };
  },
});
