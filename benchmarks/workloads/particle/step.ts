import { createBackend, type Suspension } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { publishedDrag } from '../../../verification/oracles/drag-laws.js';
import { largestMagnitude } from '../../../verification/oracles/norms.js';
import { integrate } from '../../../verification/oracles/ode.js';
import { requireAgreement } from '../../peers/peer.js';
import { defineBenchmark } from '../../workload.js';
import { air, createEddy, dust, dustCloud, eddyAt } from './eddy.js';

const responseTime = (2 * dust.density * dust.radius ** 2) / (9 * air.viscosity);
/** So many particles are followed by the oracle. */
const watched = 300;

function motion(_time: number, [x, y, _z, ...velocity]: readonly number[]): number[] {
  const slip = eddyAt(x, y).map((value, axis) => value - velocity[axis]);
  const reynolds = (2 * dust.radius * air.density * Math.hypot(...slip)) / air.viscosity;
  return [...velocity, ...slip.map((value) => (value * publishedDrag('schiller-naumann', 0, reynolds)) / responseTime)];
}

/** The largest error of a velocity, among the first particles that start clear of the sides. */
async function errorOf({ particles, time }: Suspension, step: number): Promise<number> {
  const { backend, identity, velocity: columns } = particles;
  const identities = await backend.read(identity);
  const found = await Promise.all([columns.x, columns.y, columns.z].map((column) => backend.read(column)));
  const errors = [...dustCloud(watched)].flatMap(({ position, velocity }, index) => {
    if (Math.max(Math.abs(position[0] - 0.5), Math.abs(position[1] - 0.5)) > 0.35) return [];
    const place = identities.indexOf(index);
    const exact = integrate(motion, [...position, ...velocity], 0, time, step / 4);
    return found.map((values, axis) => values[place] - exact[3 + axis]);
  });
  return largestMagnitude(errors);
}

export default defineBenchmark({
  id: 'particle/step',
  description:
    'Point particles in a given flow: interpolation, Schiller-Naumann drag, motion and sorting, against the js back end',
  unit: 'particle-step',
  parameters: {
    count: parameter.count(1_000_000, 500, {
      description: 'Number of particles; a million have 128³ cells',
      symbol: 'N',
    }),
  },
  size: { parameter: 'count', power: 1 },
  peer: { name: 'js-backend', remedy: 'It is part of Plumbline', builtIn: true, locate: () => 'here' },
  memory: ({ count }) => 1500 * count,
  async prepare({ count }, backend) {
    const cells = Math.round(1.28 * Math.cbrt(count));
    const step = 0.4 / Math.max(128, cells);
    // The mean of two faces and the interpolation each miss the parabola by up to the square of a cell.
    const allowed = 2.5 / cells ** 2 + 20 * step ** 2;
    const suspension = await createEddy(backend, cells, count);
    return {
      work: count,
      // The particles are sorted once in so many steps.
      calls: 16,
      step: () => suspension.step(step),
      phases: () => suspension.phases,
      // Position and velocity, read and written; radius and mass, read; and the velocity in each cell.
      traffic: () => 6 * 16 + 2 * 8 + (3 * 8 * cells ** 3) / count,
      async confirm() {
        const error = await errorOf(suspension, step);
        if (!(error <= allowed)) throw new Error(`a velocity is off by ${error}, where ${allowed} is allowed`);
        return error;
      },
      // It is timed just after its first sort, when it is at its fastest.
      async race() {
        const rival = await createEddy(await createBackend({ backend: 'js' }), cells, count);
        await rival.step(step);
        const samples: number[] = [];
        while (samples.length < 3) {
          const start = performance.now();
          await rival.step(step);
          samples.push((performance.now() - start) / 1000);
        }
        const agreement = requireAgreement('its largest error of a velocity', await errorOf(rival, step), allowed);
        return { version: `Node ${process.versions.node}`, samples, agreement };
      },
    };
  },
});
