import { flowBytesPerCell } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { defineBenchmark } from '../../workload.js';
import { cellsParameter, reynolds, startVortex, stepFor, stepping } from './vortex.js';

export default defineBenchmark({
  id: 'flow/variable-density-step',
  description: 'Taylor-Green vortex in a mixture of two fluids; each stage with its multigrid projection to 1e-8',
  unit: 'cell and stage',
  parameters: {
    cells: cellsParameter,
    densityRatio: parameter.between(5, 1.01, 20, { description: 'heavy over light' }),
  },
  float32: true,
  size: { parameter: 'cells', power: 3 },
  memory: ({ cells }) => cells ** 3 * flowBytesPerCell.variable,
  async prepare({ cells, densityRatio }, backend) {
    // A small grid takes many more steps, and needs more diffusion to stay resolved that long.
    const viscosity = Math.max(1, (128 / cells) ** 2) / reynolds;
    const fluid = { model: 'mixture', densities: [densityRatio, 1], viscosity, diffusion: viscosity } as const;
    const scalar = (x: number, y: number, z: number): number => (1 + Math.sin(x) * Math.sin(y) * Math.sin(z)) / 2;
    return stepping(await startVortex(backend, cells, fluid, scalar), stepFor(cells), 6, backend.name === 'gpu');
  },
});
