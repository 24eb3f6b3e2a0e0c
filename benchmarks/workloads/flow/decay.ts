import { createFlow, type Flow, flowBytesPerCell } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { difference, largestMagnitude } from '../../../verification/oracles/norms.js';
import { defineBenchmark } from '../../workload.js';
import { stages } from './vortex.js';

const viscosity = 0.01;
const { sin, cos, exp, PI } = Math;

export default defineBenchmark({
  id: 'flow/decay',
  description: 'A whole run, set-up included: the plane Taylor-Green vortex up to t = 1, against its exact solution',
  unit: 'cell and stage',
  parameters: { cells: parameter.count(128, 8, { description: 'cells along each axis', symbol: 'N' }) },
  size: { parameter: 'cells', power: 3 },
  memory: ({ cells }) => 8 * cells ** 2 * flowBytesPerCell.constant,
  async prepare({ cells }, backend) {
    const start = (): Promise<Flow> =>
      createFlow({
        backend,
        grid: { cells: [cells, cells, 1], size: [2 * PI, 2 * PI, 1] },
        fluid: { density: 1, viscosity },
        initial: { velocity: [(x, y) => sin(x) * cos(y), (x, y) => -cos(x) * sin(y), 0] },
      });
    let flow = await start();
    const steps = Math.ceil(Math.max(cells / 2, 1 / (0.7 * (await flow.stableStep()))));
    return {
      work: stages * steps * cells ** 2,
      async step() {
        flow = await start();
        await flow.advanceTo(1, { step: 1 / steps });
      },
      // Two velocities and the pressure, read and written.
      traffic: () => 3 * 16,
      async confirm() {
        const velocity = await flow.read('velocityX');
        const exact = velocity.map((x, y) => exp(-2 * viscosity) * sin(x) * cos(y));
        const error = largestMagnitude(difference(velocity.values, exact));
        // The stencil slows the decay by h²/12 of its rate.
        const expected = (2 * viscosity * ((2 * PI) / cells) ** 2) / 12;
        if (!(error < 1.5 * expected)) throw new Error(`the error is ${error}, where the stencil makes ${expected}`);
        return error;
      },
    };
  },
});
