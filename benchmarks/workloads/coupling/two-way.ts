import { createRandom, createSuspension, type Sphere } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { mean } from '../../../verification/oracles/norms.js';
import { defineBenchmark } from '../../workload.js';

const [diameter, density, viscosity, spacing, speed, loading] = [1e-5, 2500, 1.8e-5, 2e-4, 0.01, 0.1];
const mass = (density * Math.PI * diameter ** 3) / 6;
const responseTime = (density * diameter ** 2) / (18 * viscosity);
/** Short, so that the slip outlasts a long measurement. */
const step = responseTime / 1000;

/** One sphere at a random place in each cube of a lattice. */
function* spheres(side: number): Generator<Sphere> {
  const random = createRandom(1);
  for (let index = 0; index < side ** 3; index++) {
    const [x, y, z] = [1, side, side ** 2].map((stride) => ((Math.floor(index / stride) % side) + random()) * spacing);
    yield { position: [x, y, z], velocity: [speed, 0, 0], radius: diameter / 2, density };
  }
}

export default defineBenchmark({
  id: 'coupling/two-way',
  description: 'Point particles that drag a gas along: interpolation, drag and two-way transfer, eight to a cell',
  unit: 'particle-step',
  parameters: {
    count: parameter.count(262144, 500, { description: 'Number of particles, rounded to fill a lattice', symbol: 'N' }),
  },
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => 600 * count,
  async prepare({ count }, backend) {
    const cells = Math.round(Math.cbrt(count) / 2);
    const size = 2 * cells * spacing;
    const suspension = await createSuspension({
      flow: {
        backend,
        grid: { cells: [cells, cells, cells], size: [size, size, size] },
        fluid: { density: mass / spacing ** 3 / loading, viscosity },
      },
      particles: spheres(2 * cells),
      capacity: 8 * cells ** 3,
      coupling: 'two-way',
      forces: { drag: 'stokes' },
    });
    const { particles, flow } = suspension;
    let calls = 0;
    return {
      work: particles.count,
      async step() {
        await suspension.step(step);
        calls++;
      },
      phases: () => suspension.phases,
      // Position and velocity, read and written; radius and mass, read.
      traffic: () => 6 * 16 + 2 * 8,
      async confirm() {
        const totals = await flow.totals();
        const [own, gas] = [mean(await backend.read(particles.velocity.x)), totals.momentum[0] / totals.mass];
        const gained = (loading * own + gas) / (loading * speed) - 1;
        if (!(Math.abs(gained) < 1e-9)) throw new Error(`the momentum changed by ${gained} of its value`);
        const lost = -speed * Math.expm1((-(1 + loading) * calls * step) / responseTime);
        const error = (speed - (own - gas)) / lost - 1;
        if (!(Math.abs(error) < 0.01)) throw new Error(`the loss of slip is off by ${error} of the exact one`);
      },
    };
  },
});
