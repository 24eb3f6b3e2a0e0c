import { createFlow, flowBytesPerCell, resolvedBytesPerCell } from '../../../solver/index.js';
import { stirringStep, stirSpheres, vortexOn } from '../../../verification/cases/resolved/stirred-spheres.js';
import { parameter } from '../../../verification/harness/parameters.js';
import type { Peer } from '../../peers/peer.js';
import { defineBenchmark } from '../../workload.js';
import { stepping } from './stepping.js';

const variableDensity: Peer = { name: 'variable-density-step', remedy: '', builtIn: true, locate: () => 'built in' };

export default defineBenchmark({
  id: 'resolved/step',
  description: 'Free spheres 12 cells across in a Taylor-Green vortex; each step with its multigrid projection to 1e-8',
  unit: 'cell and step',
  parameters: {
    cells: parameter.count(128, 16, { description: 'cells along each axis', symbol: 'N' }),
    spheres: parameter.count(100, 1, { description: 'spheres in 128³ cells; other grids have as many for each cell' }),
    densityRatio: parameter.between(5, 1e-3, 1e6, { description: 'density of the spheres over that of the fluid' }),
  },
  peer: variableDensity,
  size: { parameter: 'cells', power: 3 },
  memory: ({ cells }) => cells ** 3 * (resolvedBytesPerCell + flowBytesPerCell.variable),
  async prepare({ cells, spheres, densityRatio }, backend) {
    const resolved = await stirSpheres(backend, {
      cells,
      spheres: Math.ceil(spheres * (cells / 128) ** 3),
      densityRatio,
    });
    const step = stirringStep(cells);
    return {
      ...(await stepping(resolved, step, 3)),
      async race() {
        const vortex = vortexOn(backend, cells);
        // Between equal densities a mixture cannot tell its fluids apart.
        const densities = [1, densityRatio === 1 ? 1 + 1e-6 : densityRatio] as const;
        const flow = await createFlow({
          ...vortex,
          fluid: { model: 'miscible', densities, viscosity: vortex.fluid.viscosity, diffusivity: 0, fluxes: 'bounded' },
          initial: { ...vortex.initial, scalar: (await resolved.readSolidFraction()).values },
        });
        const samples: number[] = [];
        while (samples.length < 3) {
          const own = Math.min(step, 0.7 * (await flow.stableStep()));
          const start = performance.now();
          await flow.step(own);
          samples.push((performance.now() - start) / 1000);
        }
        return {
          version: 'four stages, of two liquids with the same field of density',
          samples: samples.slice(1),
          agreement: 'its drops are not rigid, so there is no answer to compare',
        };
      },
    };
  },
});
