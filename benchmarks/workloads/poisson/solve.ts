import { createPoisson, poissonBytesPerCell } from '../../../solver/index.js';
import { randomSource, recomputedResidual } from '../../../verification/cases/poisson/shared.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { difference, rootMeanSquare } from '../../../verification/oracles/norms.js';
import { hypre, runHypre } from '../../peers/hypre.js';
import { requireAgreement } from '../../peers/peer.js';
import { defineBenchmark } from '../../workload.js';

const tolerance = 1e-8;

export default defineBenchmark({
  id: 'poisson/solve',
  description:
    'Set-up and multigrid solve to 1e-8 in a cube with zero on its faces, around a dense sphere, with a random source',
  unit: 'cell',
  parameters: {
    cells: parameter.count(128, 8, { description: 'cells along each axis', symbol: 'N' }),
    densityRatio: parameter.between(1000, 1e-6, 1e6, {
      description: 'density of the sphere, whose radius is a quarter of the side',
    }),
  },
  peer: hypre,
  size: { parameter: 'cells', power: 3 },
  memory: ({ cells }) => cells ** 3 * poissonBytesPerCell,
  async prepare({ cells, densityRatio }, backend) {
    const sphere = (x: number, y: number, z: number): number =>
      (x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2 < 1 / 16 ? densityRatio : 1;
    const held = { type: 'value' } as const;
    const poisson = await createPoisson({
      backend,
      grid: { cells: [cells, cells, cells], size: [1, 1, 1] },
      boundaries: { x: held, y: held, z: held },
      density: sphere,
      solver: { tolerance },
    });
    const source = randomSource(poisson, 1);
    await poisson.setSource(source);
    const density = (await poisson.read()).map(sphere);
    let iterations = 0;
    return {
      work: poisson.grid.count,
      async step() {
        ({ iterations } = await poisson.solve());
      },
      // An iteration reads three conductances, and reads and writes the solution, the residual and the direction.
      traffic: () => iterations * (3 * 8 + 3 * 16),
      async confirm() {
        const residual = await recomputedResidual(
          poisson,
          { density, ends: Array(3).fill(['value', 'value']) },
          source,
        );
        if (!(residual <= tolerance)) throw new Error(`the residual is ${residual}`);
      },
      async race(trial) {
        const { version, seconds, solution } = runHypre(trial, { cells, tolerance, density, source });
        const { values } = await poisson.read();
        const apart = rootMeanSquare(difference(values, solution)) / rootMeanSquare(solution);
        return {
          version,
          samples: seconds,
          agreement: requireAgreement('the relative RMS difference of the solutions', apart, 1e-5),
        };
      },
    };
  },
});
