import { join } from 'node:path';
import { flowBytesPerCell, loadCheckpoint, saveCheckpoint } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { difference, largestMagnitude } from '../../../verification/oracles/norms.js';
import { inScratchFolder } from '../../peers/peer.js';
import { defineBenchmark } from '../../workload.js';
import { reynolds, startVortex, stepFor } from '../flow/vortex.js';

export default defineBenchmark({
  id: 'checkpoint/round-trip',
  description: "Saves a flow in the system's temporary folder, and loads it into another",
  unit: 'cell',
  parameters: { cells: parameter.count(64, 16, { description: 'cells along each axis', symbol: 'N' }) },
  size: { parameter: 'cells', power: 3 },
  memory: ({ cells }) => 2 * cells ** 3 * flowBytesPerCell.constant,
  async prepare({ cells }, backend) {
    const fluid = { density: 1, viscosity: 1 / reynolds };
    const [saved, loaded] = [await startVortex(backend, cells, fluid), await startVortex(backend, cells, fluid)];
    await saved.step(stepFor(cells));
    return {
      work: cells ** 3,
      step: () =>
        inScratchFolder(async (folder) => {
          await saveCheckpoint(join(folder, 'flow'), saved);
          await loadCheckpoint(join(folder, 'flow'), loaded);
        }),
      // Three velocities and the pressure, each copied out and in again.
      traffic: () => 4 * 32,
      async confirm() {
        const [first, second] = [await saved.read('velocityZ'), await loaded.read('velocityZ')];
        if (!(largestMagnitude(first.values) > 0 && largestMagnitude(difference(first.values, second.values)) === 0))
          throw new Error('the flow that was loaded is not the one that was saved');
      },
    };
  },
});
