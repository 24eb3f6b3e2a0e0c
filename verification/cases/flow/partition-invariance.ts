import {
  type Backend,
  createBackend,
  createRandom,
  createSuspension,
  partitionGrid,
  ranksOf,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { difference, largestMagnitude, mean } from '../../oracles/norms.js';
import { compareOverRanks } from './over-ranks.js';

const size = [0.028, 0.024, 0.02] as const;
const steps = 10;

/** Large enough for every kernel on the finest grid to be shared among the threads. */
async function simulate(backend: Backend, seed: number): Promise<Record<string, Float64Array>> {
  const random = createRandom(seed);
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [28, 24, 20], size },
      fluid: {
        model: 'gas',
        gasConstant: 287,
        heatCapacity: 1004.5,
        pressure: 1e5,
        viscosity: 1.8e-5,
        conductivity: 0.026,
      },
      initial: { scalar: 300, turbulence: { rmsVelocity: 0.3, peakWavenumber: 600, seed } },
      gravity: [0, 0, -9.81],
    },
    particles: Array.from({ length: 15000 }, () => ({
      position: [size[0] * random(), size[1] * random(), size[2] * random()],
      radius: 1e-5,
      density: 8900,
    })),
    coupling: 'two-way',
    heating: { heatCapacity: 450, temperature: 300, absorbed: 1e6 },
  });
  for (let taken = 0; taken < steps; taken++) await suspension.step(5e-4);
  const { flow, particles } = suspension;
  return {
    'velocity of the gas': (await flow.read('velocityX')).values,
    pressure: (await flow.read('pressure')).values,
    'temperature of the gas': (await flow.read('scalar')).values,
    'position of the particles': await particles.readColumn(particles.position.y),
    'velocity of the particles': await particles.readColumn(particles.velocity.z),
    'temperature of the particles': await suspension.readTemperatures(),
  };
}

export default defineCase({
  id: 'flow/partition-invariance',
  title: 'The same answer on any number of threads or ranks',
  purpose:
    'Ten steps of turbulent gas with heated, two-way coupled particles are taken with the work cut into one, two, three and four parts, each on a thread of its own. Every field must come out the same. With --mpi it is split over the ranks instead, as are a channel, a lattice, a bed of spheres and a fluidized bed, and each is compared with a run that is not split. The case also checks how a grid is cut into blocks.',
  equations: [String.raw`\delta = \max_{n = 2,\,3,\,4} \frac{\max |f_n - f_1|}{\max |f_1|}`],
  sources: [
    'Pouransari, Mortazavi and Mani (2015), Parallel variable-density particle-laden turbulence simulation, section 5.4',
    'Esmaily, Jofre, Mani and Iaccarino (2018), A scalable geometric multigrid solver for nonsymmetric elliptic systems with application to variable-density flows, section 3',
  ],
  parameters: { seed: parameter.count(1, 0, { description: 'Seed of the initial field and of the particles' }) },
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const backends = await Promise.all(
      [1, 2, 3, 4].map((threads) => createBackend({ backend: backend.name, threads })),
    );
    const grounds = {
      metric: 'δ, for the worst field',
      evidence: 'conservation',
      reason: 'Every sum has a fixed order, so not even round-off may differ.',
    } as const;
    if (ranksOf(backend)) await compareOverRanks(context, simulate);
    else if (backends[3].threads < 4) check.skip('threads', grounds, 'this back end runs on one thread only');
    else {
      const runs: Record<string, Float64Array>[] = [];
      for (const each of backends) runs.push(await simulate(each, params.seed));
      const [first, ...others] = runs;
      const rows = Object.entries(first).map(([name, field]) => ({
        name,
        deltas: others.map((run) => largestMagnitude(difference(run[name], field)) / largestMagnitude(field)),
      }));
      check.small('threads', largestMagnitude(rows.flatMap(({ deltas }) => deltas)), { ...grounds, tolerance: 0 });
      const gasTemperature = mean(first['temperature of the gas']);
      check.atLeast('control: the gas is heated', gasTemperature - 300, {
        limit: 0.01,
        metric: 'Mean rise of its temperature in K',
        evidence: 'conservation',
        reason: 'Runs in which nothing happened would agree too. The radiation is enough for about 1 K.',
      });
      values({ gasTemperature });
      plot.table(
        'Relative difference from one thread',
        ['Field', '2 threads', '3 threads', '4 threads'],
        rows.map(({ name, deltas }) => [name, ...deltas]),
      );
    }
    const slabs = partitionGrid([300, 200, 100], 30);
    const published = [
      [60, 60, 60, 60, 60],
      [67, 67, 66],
      [50, 50],
    ];
    check.small('blocks', slabs.filter((widths, axis) => `${widths}` !== `${published[axis]}`).length, {
      tolerance: 0,
      metric: 'Axes of 300 × 200 × 100 cells in 30 blocks whose slabs are not those of Esmaily et al.',
      evidence: 'exact',
      reason: 'They give 5 × 3 × 2 slabs, of 67, 67 and 66 cells along y.',
    });
  },
});
