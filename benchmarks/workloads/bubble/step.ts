import { createRandom, createSuspension, type Sphere } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { balancingGas, radiusPath } from '../../../verification/oracles/bubble-dynamics.js';
import { defineBenchmark } from '../../workload.js';

const liquid = { fluidDensity: 1000, viscosity: 1e-3, surfaceTension: 0.072, vapourPressure: 2340 };
const [size, cells, restPressure, frequency] = [0.1, 16, 1e5, 5e4];
const radii = Array.from({ length: 16 }, (_, index) => 2e-5 * 2 ** (index / 16));
const pressureAt = (time: number): number => restPressure * (1 + 0.1 * Math.sin(frequency * time));
/** A fifth of the period of the smallest bubble's ringing, and less than a sub-step of its motion may be. */
const step = 1.25e-6;

function* bubbles(count: number): Generator<Sphere> {
  const random = createRandom(1);
  for (let index = 0; index < count; index++)
    yield {
      position: [size * random(), size * random(), size * random()],
      radius: radii[index % radii.length],
      density: 1.2,
    };
}

export default defineBenchmark({
  id: 'bubble/step',
  description:
    'Rising bubbles in a sound field: interpolation, all forces but the history, and the Rayleigh-Plesset equation',
  unit: 'bubble-step',
  parameters: {
    count: parameter.count(65536, 16, { description: 'Number of bubbles', symbol: 'N' }),
    history: parameter.flag(false, { description: 'Whether the history force acts too' }),
  },
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => 1600 * count,
  async prepare({ count, history }, backend) {
    const { fluidDensity: density, viscosity, surfaceTension, vapourPressure } = liquid;
    const suspension = await createSuspension({
      flow: {
        backend,
        grid: { cells: [cells, cells, cells], size: [size, size, size] },
        fluid: { density, viscosity },
        gravity: [0, 0, -9.81],
      },
      particles: bubbles(count),
      capacity: count,
      coupling: 'one-way',
      forces: { addedMass: 0.5, lift: 0.5, history },
      rayleighPlesset: {
        ambientPressure: `${restPressure} * (1 + 0.1 * sin(${frequency} * t))`,
        surfaceTension,
        vapourPressure,
      },
    });
    return {
      work: count,
      step: () => suspension.step(step),
      phases: () => suspension.phases,
      async confirm() {
        const { particles, time } = suspension;
        const [states, rises] = [await suspension.readBubbles(), await particles.readColumn(particles.velocity.z)];
        for (const [index, radius] of radii.entries()) {
          const gasPressure = balancingGas(liquid, radius, restPressure);
          const path = radiusPath({ ...liquid, radius, gasPressure, polytropicExponent: 1.4 }, pressureAt, step);
          path.advanceTo(time);
          const error = (states[index].radius - path.state[0]) / radius;
          if (!(Math.abs(error) < 1e-5))
            throw new Error(`the radius of bubble ${index} is off by ${error} of its first`);
          // Against Stokes's transient at a fixed size. The sound changes the volume by a tenth, and history only slows.
          const response = (density * radius ** 2) / (9 * viscosity);
          const share = rises[index] / (-2 * 9.81 * response * Math.expm1(-time / response));
          if (!(share > (history ? 0 : 0.8) && share < 1.2))
            throw new Error(`bubble ${index} rises at ${share} of the speed that it should have`);
        }
      },
    };
  },
});
