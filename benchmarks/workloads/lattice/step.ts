import { Lattice, latticeMemory, type Triple } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { defineBenchmark } from '../../workload.js';
import { againstBound, bandwidthBound, stepsInSample } from './bound.js';

const amplitude = 1e-3;

export default defineBenchmark({
  id: 'lattice/step',
  description: 'D3Q19 two-relaxation-time steps with the full equilibrium, in a periodic cube',
  unit: 'node update',
  parameters: { nodes: parameter.count(128, 16, { description: 'nodes along each side', symbol: 'L' }) },
  size: { parameter: 'nodes', power: 3 },
  peer: bandwidthBound,
  memory: ({ nodes }) => latticeMemory([nodes, nodes, nodes]),

  async prepare({ nodes }, backend) {
    const lattice = new Lattice(backend, { nodes: [nodes, nodes, nodes], relaxationTime: 0.8 });
    // A shear wave along the diagonal of the box uses every direction and crosses every seam.
    const wavenumber = (2 * Math.PI) / nodes;
    const decayRate = 3 * lattice.viscosity * wavenumber ** 2;
    const wave = (x: number, y: number, z: number): Triple => {
      const value = amplitude * Math.sin(wavenumber * (x + y + z));
      return [value, value / 2, -1.5 * value];
    };

    const requireDecay = async (steps: number): Promise<void> => {
      const velocity = await lattice.velocity();
      const left = Math.exp(-decayRate * steps);
      let error = 0;
      for (let node = 0; node < nodes ** 3; node++) {
        const exact = wave(
          (node % nodes) + 0.5,
          (Math.floor(node / nodes) % nodes) + 0.5,
          Math.floor(node / nodes ** 2) + 0.5,
        );
        for (let axis = 0; axis < 3; axis++)
          error = Math.max(error, Math.abs(velocity[axis][node] - left * exact[axis]));
      }
      // Starting from equilibrium costs about half a step's decay, so this still notices a few missing steps.
      const allowed = 1.5 * amplitude * decayRate;
      if (!(error <= allowed))
        throw new Error(`after ${steps} steps the shear wave is off by ${error}, above ${allowed}`);
    };

    lattice.setVelocity(wave);
    return {
      ...againstBound(nodes),
      step: () => lattice.advance(stepsInSample),
      async confirm() {
        await requireDecay(lattice.steps);
        if (decayRate * lattice.steps < 1) return;
        // On a small lattice too little is left of the wave to show anything.
        const steps = Math.ceil(0.5 / decayRate);
        lattice.setVelocity(wave);
        await lattice.advance(steps);
        await requireDecay(steps);
      },
    };
  },
});
