import { createRandom, createSuspension, type Sphere, suspensionBytes } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { largestMagnitude, mean } from '../../../verification/oracles/norms.js';
import { defineBenchmark } from '../../workload.js';

const [width, layers, perCell, solidFraction, packingLimit] = [0.01, 16, 12, 0.55, 0.6];
const [radius, density, inflow, step, steps] = [2.5e-4, 2500, 0.5, 2e-3, 3];
const volume = (4 / 3) * Math.PI * radius ** 3;
const weight = (solidFraction * width ** 3) / perCell / volume;

/** At random places in each cell. They rush together in some places and apart in others, as in a bed that bubbles. */
function* parcels(side: number): Generator<Sphere> {
  const random = createRandom(1);
  const wave = (2 * Math.PI * Math.ceil(side / 8)) / (side * width);
  for (let index = 0; index < perCell * layers * side ** 2; index++) {
    const cell = Math.floor(index / perCell);
    const [x, y, z] = [cell % side, Math.floor(cell / side) % side, Math.floor(cell / side ** 2)].map(
      (place) => (place + random()) * width,
    );
    yield {
      position: [x, y, z],
      velocity: [0.1 * Math.sin(wave * x), 0.1 * Math.sin(wave * y), 0],
      radius,
      density,
      weight,
    };
  }
}

export default defineBenchmark({
  id: 'pic/step',
  description:
    'MP-PIC: a bed of glass in air at twice its minimum fluidization, with 12 parcels to a cell and as many empty cells above. It grows in width',
  unit: 'parcel-step',
  parameters: {
    count: parameter.count(100000, 700, { description: 'Number of parcels, rounded to fill the cells', symbol: 'N' }),
  },
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => (1000 + (2 * suspensionBytes.perCell) / perCell) * count,
  async prepare({ count }, backend) {
    const side = Math.round(Math.sqrt(count / (perCell * layers)));
    const bed = await createSuspension({
      flow: {
        backend,
        grid: { cells: [side, side, 2 * layers], size: [side * width, side * width, 2 * layers * width] },
        fluid: { density: 1.2, viscosity: 1.8e-5 },
        boundaries: { z: [{ type: 'inflow', velocity: [0, 0, inflow] }, { type: 'open' }] },
        gravity: [0, 0, -9.81],
        pressureSolver: { tolerance: 1e-4 },
      },
      particles: parcels(side),
      capacity: perCell * layers * side ** 2,
      coupling: 'volumetric',
      forces: { drag: 'gidaspow' },
      particleStress: { pressure: 10, exponent: 3, packingLimit },
    });
    return {
      work: steps * bed.particles.count,
      calls: 4,
      steps,
      async step() {
        for (let taken = 0; taken < steps; taken++) await bed.step(step);
      },
      phases: () => bed.phases,
      async confirm() {
        const [solids, pressure] = [(await bed.readSolidFraction()).values, (await bed.flow.read('pressure')).values];
        if (!(largestMagnitude(solids) < packingLimit && Math.abs(2 * mean(solids) - solidFraction) < 1e-12))
          throw new Error('a cell has reached the packing limit, or the volume of solids has changed');
        const layer = (index: number): number => mean(pressure.subarray(index * side ** 2, (index + 1) * side ** 2));
        const force = mean((await bed.readForces()).map(([, , up]) => up));
        const lift = (force * weight * perCell * layers) / width ** 2;
        const error = (1.5 * layer(0) - 0.5 * layer(1)) / lift - 1;
        if (!(Math.abs(error) < 0.02 && force > 0.5 * density * volume * 9.81))
          throw new Error(`the gas does not lift the bed, or its pressure is off that force by ${error}`);
      },
    };
  },
});
