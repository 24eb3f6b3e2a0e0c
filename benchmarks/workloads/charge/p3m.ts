import { Charges, createRandom, ParticleStepper, Particles, type Triple } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { ewaldSum, forceError } from '../../../verification/oracles/ewald.js';
import { lammps } from '../../peers/lammps.js';
import { requireAgreement } from '../../peers/peer.js';
import { racePppm } from '../../peers/pppm.js';
import { defineBenchmark } from '../../workload.js';

/** With this, unit charges at the mean spacing of 1 feel a force of 1. */
const permittivity = 1 / (4 * Math.PI);
const accuracy = 1e-4;
/** So many forces are checked against the reference sum. */
const checked = 40;

export default defineBenchmark({
  id: 'charge/p3m',
  description:
    'Coulomb forces on random charges in a periodic cube, to an RMS error of 1e-4, the search for pairs included',
  unit: 'charge',
  parameters: { count: parameter.count(100000, 1000, { description: 'Number of charges', symbol: 'N' }) },
  peer: lammps,
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => 1900 * count,
  async prepare({ count }, backend) {
    const [side, random] = [Math.cbrt(count), createRandom(1)];
    const spheres = Array.from({ length: count }, (_, index) => ({
      position: [side * random(), side * random(), side * random()] as Triple,
      radius: 1e-6,
      mass: 1,
      charge: index % 2 === 0 ? 1 : -1,
    }));
    const axis = { periodic: [0, side] } as const;
    const particles = new Particles(backend, spheres, { box: { x: axis, y: axis, z: axis } });
    const stepper = new ParticleStepper(particles, { charges: { permittivity, accuracy } });
    const charges = stepper.charges as Charges;
    return {
      work: count,
      phases: () => charges.phases,
      // Place and charge, read; force, written.
      traffic: () => 7 * 8,
      step() {
        particles.markChanged();
        return stepper.advance(0);
      },
      async confirm() {
        const exact = ewaldSum(spheres, [side, side, side], [...Array(checked).keys()], 3.4).map(({ force }) => force);
        const error = forceError(await charges.readForces(), exact);
        if (!(error < 1.5 * accuracy)) throw new Error(`the forces are off by ${error}`);
        return error;
      },
      async race(trial) {
        // The reference sum is too slow for all forces. Were these wrong, the peer's error would show it.
        const exact = await new Charges(particles, { permittivity, accuracy: accuracy / 30 }).readForces();
        const ours = forceError(await charges.readForces(), exact);
        const { version, seconds, error, cells, gradient, cutOff } = racePppm(trial, spheres, side, ours, (forces) =>
          forceError(forces, exact),
        );
        const errors = `the RMS errors of the forces are ${ours.toExponential(2)} and, for the peer, ${error.toExponential(2)}`;
        const agreement = requireAgreement(`${errors}; their relative difference`, Math.abs(error / ours - 1), 0.1);
        const setting = `its fastest setting has order 7, ${cells}³ cells, diff ${gradient} and a cut-off of ${cutOff.toFixed(2)} spacings`;
        return { version, samples: seconds, agreement: `${agreement}; ${setting}` };
      },
    };
  },
});
