import { createResolvedFlow } from '../../../solver/index.js';
import { closedPlane, plane } from '../../../verification/cases/resolved/shared.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { defineBenchmark } from '../../workload.js';
import { stepping } from './stepping.js';

const [width, height] = [384, 576];

export default defineBenchmark({
  id: 'resolved/particle-count-cost',
  description:
    'Disks 5 cells across start to settle on 384 × 576 cells. The phase "bodies" has all work that grows with their number',
  unit: 'cell and step',
  parameters: { count: parameter.between(3600, 1, 4000, { description: 'number of disks' }) },
  async prepare({ count }, backend) {
    const columns = Math.ceil(Math.sqrt((count * width) / height));
    const rows = Math.ceil(count / columns);
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: plane(width, height, 1),
        fluid: { density: 1, viscosity: 0.1 },
        boundaries: closedPlane,
        gravity: [0, -0.01, 0],
      },
      bodies: Array.from({ length: count }, (_, disk) => ({
        shape: 'disk',
        position: [
          1 + ((width - 2) * ((disk % columns) + 0.5)) / columns,
          1 + ((height - 2) * (Math.floor(disk / columns) + 0.5)) / rows,
          0,
        ],
        radius: 2.5,
        density: 1.1,
      })),
    });
    return stepping(resolved, 1, 20);
  },
});
