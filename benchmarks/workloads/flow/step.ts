import { type Flow, flowBytesPerCell } from '../../../solver/index.js';
import { difference, largestMagnitude } from '../../../verification/oracles/norms.js';
import { cans, cansStages, runCans } from '../../peers/cans.js';
import { requireAgreement } from '../../peers/peer.js';
import { defineBenchmark } from '../../workload.js';
import { cellsParameter, reynolds, stages, startVortex, stepFor, stepping } from './vortex.js';

/** At first only the pressure drives w, at the rate (cos 2x + cos 2y) sin 2z / 8: convection and projection are both in it. */
async function confirmFirstStep(flow: Flow): Promise<void> {
  await flow.step(1e-3);
  const [x, y, z] = [0.3, 0.2, 0.7];
  const error =
    (await flow.read('velocityZ')).at(x, y, z) /
      ((flow.time * (Math.cos(2 * x) + Math.cos(2 * y)) * Math.sin(2 * z)) / 8) -
    1;
  if (!(Math.abs(error) < 2 * flow.grid.widths[0][0] ** 2))
    throw new Error(`after the first step w is off by ${error} of its value`);
}

export default defineBenchmark({
  id: 'flow/step',
  description: 'Taylor-Green vortex at constant density in a periodic cube; each stage with its projection',
  unit: 'cell and stage',
  parameters: { cells: cellsParameter },
  peer: cans,
  size: { parameter: 'cells', power: 3 },
  memory: ({ cells }) => cells ** 3 * flowBytesPerCell.constant,
  async prepare({ cells }, backend) {
    const start = (): Promise<Flow> => startVortex(backend, cells, { density: 1, viscosity: 1 / reynolds });
    const step = stepFor(cells);
    const flow = await start();
    await confirmFirstStep(flow);
    return {
      ...(await stepping(flow, step, 4)),
      async race(trial) {
        const steps = 10;
        const { version, seconds, velocity } = runCans(trial, { cells, reynolds, step, steps });
        const twin = await start();
        await twin.advanceTo(steps * step, { step });
        const { values } = await twin.read('velocityX');
        const onUpperFaces = values.map((_, face) => values[face + (face % cells === cells - 1 ? 1 - cells : 1)]);
        return {
          version,
          samples: seconds.map((time) => (time * stages) / cansStages),
          // The stencils are the same, so only the third-order error of its time scheme remains.
          agreement: requireAgreement(
            `the largest difference of u after ${steps} steps`,
            largestMagnitude(difference(velocity, onUpperFaces)),
            1e-7,
          ),
        };
      },
    };
  },
});
