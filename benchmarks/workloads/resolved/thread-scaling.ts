import { createResolvedFlow, resolvedBytesPerCell } from '../../../solver/index.js';
import { closedPlane, plane } from '../../../verification/cases/resolved/shared.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { defineBenchmark } from '../../workload.js';
import { stepping } from './stepping.js';

export default defineBenchmark({
  id: 'resolved/thread-scaling',
  description:
    'One disk starts to fall in a tank of 2 × 8 cm (Blasco et al. 2009). For --scaling strong, with and without the disk',
  unit: 'cell and step',
  parameters: {
    cells: parameter.count(400, 16, { description: 'cells across the tank' }),
    disk: parameter.flag(true, { description: 'without it, a force stirs the liquid' }),
  },
  size: { parameter: 'cells', power: 2 },
  memory: ({ cells }) => 4 * cells ** 2 * resolvedBytesPerCell,
  async prepare({ cells, disk }, backend) {
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: plane(0.02, 0.08, 0.02 / cells),
        fluid: { density: 1000, viscosity: 0.0025 },
        boundaries: closedPlane,
        gravity: [0, -9.8, 0],
        force: [0, disk ? 0 : '1000 x', 0],
      },
      bodies: disk ? [{ shape: 'disk', position: [0.01, 0.07, 0], radius: 0.003125, density: 1500 }] : [],
    });
    return stepping(resolved, 1e-4, 50);
  },
});
