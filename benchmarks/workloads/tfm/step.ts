import { createTwoFluid, twoFluidBytesPerCell } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { difference, largestMagnitude } from '../../../verification/oracles/norms.js';
import { defineBenchmark } from '../../workload.js';

const [spacing, step, gravity] = [5e-3, 1e-3, 9.81];
const [density, fluidDensity] = [2500, 1.2];

export default defineBenchmark({
  id: 'tfm/step',
  description:
    'Two-fluid model: glass beads with voids and packed lumps, stirred as they fall through air in a periodic cube',
  unit: 'cell and step',
  parameters: { cells: parameter.count(64, 8, { description: 'cells along each axis', symbol: 'N' }) },
  size: { parameter: 'cells', power: 3 },
  memory: ({ cells }) => cells ** 3 * twoFluidBytesPerCell,
  async prepare({ cells }, backend) {
    const side = cells * spacing;
    // Lumps are about 16 cells apart on any grid.
    const wave = (place: number): number => Math.sin((2 * Math.PI * Math.ceil(cells / 16) * place) / side);
    const model = await createTwoFluid({
      flow: {
        backend,
        grid: { cells: [cells, cells, cells], size: [side, side, side] },
        fluid: { density: fluidDensity, viscosity: 1.8e-5 },
        gravity: [0, 0, -gravity],
      },
      solids: {
        diameter: 5e-4,
        density,
        fraction: (x, y, z) => Math.max(0, Math.min(0.625, 0.35 + 0.2 * (wave(x) + wave(y) + wave(z)))),
        velocity: [(_x, y) => 0.1 * wave(y), (_x, _y, z) => 0.1 * wave(z), (x) => 0.1 * wave(x)],
      },
      drag: 'beetstra',
    });
    await model.step(step);
    const measure = async () => {
      const [solids, fluid] = [await model.totals(), await model.flow.totals()];
      const { values: fraction } = await model.read('solidFraction');
      return { time: model.time, volume: solids.volume, momentum: solids.momentum[2] + fluid.momentum[2], fraction };
    };
    const start = await measure();
    return {
      work: cells ** 3,
      calls: 8,
      step: () => model.step(step),
      phases: () => model.phases,
      async confirm() {
        const end = await measure();
        const impulse = -(density - fluidDensity) * gravity * start.volume * (end.time - start.time);
        const error = (end.momentum - start.momentum) / impulse - 1;
        if (!(Math.abs(end.volume / start.volume - 1) < 1e-11)) throw new Error('the volume of the solids has changed');
        if (!(largestMagnitude(difference(end.fraction, start.fraction)) > 1e-3))
          throw new Error('the solids do not move');
        if (!(Math.abs(error) < 0.01))
          throw new Error(`the gain of momentum is off by ${error} of the impulse of gravity`);
        return error;
      },
    };
  },
});
