import { parameter } from '../../../verification/harness/parameters.js';
import { defineBenchmark } from '../../workload.js';
import { createEddy } from './eddy.js';

/** Small, so that parcels are split or merged in a good share of the cells in every step. */
const target = 8;

export default defineBenchmark({
  id: 'particle/number-control',
  description: 'Parcels in a given flow, reflected at its sides, and split or merged to keep 4 to 16 in each cell',
  unit: 'parcel-step',
  parameters: {
    count: parameter.count(262144, 500, {
      description: 'Number of parcels at the start, rounded to 8 a cell',
      symbol: 'N',
    }),
  },
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => 600 * count,
  async prepare({ count }, backend) {
    const cells = Math.round(Math.cbrt(count / target));
    const work = target * cells ** 3;
    const suspension = await createEddy(backend, cells, work, {
      capacity: Math.ceil(1.5 * work),
      parcels: { targetPerCell: target },
    });
    const { particles } = suspension;
    return {
      work,
      // Their number drifts, and they are sorted once in 16 steps.
      calls: 16,
      step: () => suspension.step(0.4 / Math.max(64, cells)),
      phases: () => suspension.phases,
      async confirm() {
        const { initial, held } = await suspension.readBalance();
        if (!(Math.abs(held.mass / initial.mass - 1) < 1e-12)) throw new Error('the mass of the parcels has changed');
        const { position } = particles;
        const [x, y, z] = await Promise.all(
          [position.x, position.y, position.z].map((column) => backend.read(column, 0, particles.count)),
        );
        const counts = new Int32Array(cells ** 3);
        const cellOf = (place: number): number => Math.min(cells - 1, Math.floor(place * cells));
        for (const index of x.keys())
          counts[cellOf(x[index]) + cells * (cellOf(y[index]) + cells * cellOf(z[index]))]++;
        const stray = counts.find((number) => number > 2 * target || (number > 0 && number < target / 2));
        if (stray) throw new Error(`a cell holds ${stray} parcels`);
      },
    };
  },
});
