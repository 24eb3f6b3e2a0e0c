import { Lattice, latticeMemory, randomArray, type Triple } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { largestMagnitude, sum } from '../../../verification/oracles/norms.js';
import { defineBenchmark } from '../../workload.js';
import { againstBound, bandwidthBound, stepsInSample } from './bound.js';

const stream: Triple = [0.01, 0.02, -0.015];
const push = 1e-6;

export default defineBenchmark({
  id: 'lattice/step-with-spheres',
  description: 'The steps of lattice/step, through a random array of spheres. Solid nodes count too',
  unit: 'node update',
  parameters: {
    nodes: parameter.count(128, 16, { description: 'nodes along each side', symbol: 'L' }),
    solidFraction: parameter.between(0.3, 0.01, 0.5, { description: 'solid fraction', symbol: String.raw`\phi` }),
    diameter: parameter.between(16, 6, 100, { description: 'of the spheres, roughly, in spacings', symbol: 'd' }),
  },
  float32: true,
  size: { parameter: 'nodes', power: 3 },
  peer: bandwidthBound,
  memory: ({ nodes, solidFraction, diameter }) =>
    latticeMemory([nodes, nodes, nodes], (6 * solidFraction * nodes ** 3) / diameter),

  async prepare({ nodes, solidFraction, diameter: wanted }, backend) {
    // Shaking a large array takes long, so a small one is repeated.
    const repeats = Math.max(1, Math.round(nodes / (4 * wanted)));
    const cell = nodes / repeats;
    const count = Math.ceil((6 * solidFraction * cell ** 3) / (Math.PI * wanted ** 3));
    const diameter = cell * Math.cbrt((6 * solidFraction) / (Math.PI * count));
    const { centres } = randomArray({ count, solidFraction, seed: 1 });
    const shifts = Array.from({ length: repeats }, (_, repeat) => repeat);
    const spheres = shifts
      .flatMap((i) => shifts.flatMap((j) => shifts.flatMap((k) => centres.map(([x, y, z]) => [x + i, y + j, z + k]))))
      .map(([x, y, z]) => ({ centre: [cell * x, cell * y, cell * z] as Triple, diameter }));
    const lattice = new Lattice(backend, {
      nodes: [nodes, nodes, nodes],
      relaxationTime: 0.8,
      force: [push, 0, 0],
      spheres,
    });
    const momentum = async (): Promise<number> => sum((await lattice.velocity())[0]);

    return {
      ...againstBound(nodes),
      steps: stepsInSample,
      step: () => lattice.advance(stepsInSample),
      async confirm() {
        // In float32 the gain is the difference of two sums up to 1,000 times as large, and the stream has 16 roundings.
        const single = backend.name === 'gpu';
        const before = await momentum();
        await lattice.advance();
        const drag = sum((await lattice.sphereForces()).map(([x]) => x)) / (push * lattice.fluidNodes);
        const gain = ((await momentum()) - before) / (push * lattice.fluidNodes);
        if (!(before > 0 && drag > 0 && Math.abs(gain + drag - 1) < (single ? 1e-3 : 1e-9)))
          throw new Error(`of the body force, the spheres took ${drag} and the fluid ${gain}`);
        // Only links with the right weights leave a stream alone that carries the spheres with it.
        lattice.force = [0, 0, 0];
        lattice.setVelocity(() => stream);
        await lattice.setSphereVelocities(spheres.map(() => stream));
        await lattice.advance(stepsInSample);
        const [along] = await lattice.velocity();
        const error = largestMagnitude(along.map((value) => (value === 0 ? 0 : value - stream[0])));
        if (!(error < (single ? 2e-8 : 1e-14))) throw new Error(`a uniform stream has changed by ${error}`);
      },
    };
  },
});
