import { ParticleStepper } from '../../../solver/index.js';
import { createGas, kineticEnergy } from '../../../verification/cases/contact/common.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { contactCorrelation } from '../../../verification/oracles/impacts.js';
import { defineBenchmark } from '../../workload.js';

const solidFraction = 0.3;
/** Enskog's, for a sphere of radius 1 at a granular temperature of 1. */
const frequency = (12 * solidFraction * contactCorrelation(solidFraction)) / Math.sqrt(Math.PI);

export default defineBenchmark({
  id: 'contact/hard-spheres',
  description: 'Event-driven collisions in a periodic gas of elastic spheres, at a solid fraction of 0.3',
  unit: 'collision',
  parameters: {
    count: parameter.count(4000, 500, { description: 'Number of spheres, rounded to fill a lattice', symbol: 'N' }),
  },
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => 2000 * count,
  async prepare({ count }, backend) {
    const { particles } = createGas(backend, { cells: Math.round(Math.cbrt(count / 4)), solidFraction, seed: 1 });
    const stepper = new ParticleStepper(particles, { hardSpheres: {} });
    const energy = kineticEnergy(await particles.read());
    const collisions = (): number => stepper.hardSpheres?.collisions ?? 0;
    // The lattice melts first.
    await stepper.advance(6 / frequency);
    const before = collisions();
    let calls = 0;
    return {
      work: particles.count,
      async step() {
        await stepper.advance(2 / frequency);
        calls++;
      },
      // The positions and velocities of two spheres, read and written.
      traffic: () => 12 * 16,
      async confirm() {
        const expected = calls * particles.count;
        // Five standard errors of the count, and 3 % for what is left of the lattice.
        if (!(Math.abs((collisions() - before) / expected - 1) < 0.03 + 5 / Math.sqrt(expected)))
          throw new Error(`there were ${collisions() - before} collisions, where kinetic theory gives ${expected}`);
        const drift = kineticEnergy(await particles.read()) / energy - 1;
        if (!(Math.abs(drift) < 1e-9)) throw new Error(`the energy changed by ${drift} of its value`);
      },
    };
  },
});
