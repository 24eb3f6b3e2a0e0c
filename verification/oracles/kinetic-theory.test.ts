import { expect, test } from 'vitest';
import { kineticTheory, usualEnds } from './kinetic-theory.js';
import { evaluator } from './manufactured.js';
import { manufactureTwoFluid } from './manufactured-two-fluid.js';

const solids = { diameter: 1, particleDensity: 1, restitution: 1, radialDistribution: 'ma-ahmadi' };

test.each([
  ['carnahan-starling', 12],
  ['ma-ahmadi', 12.171],
  ['song-stratt-mason', 12.811],
  ['tobochnik-chapin', 12.605],
])('%s has its excess compressibility at half packing', async (radialDistribution, excess) => {
  expect(2 * (await kineticTheory({ ...solids, radialDistribution }))(0.5, 1).solidPressure - 1).toBeCloseTo(excess, 3);
});

test('both manufactured phases keep their volume', async () => {
  const state = { fluidDensity: 1, viscosity: 1, meanFraction: 0.3, amplitude: 0.1, temperature: 1 };
  const still = { gravity: [0, 0, 0], meanPressureGradient: [0, 0, 0] };
  const { continuity } = await manufactureTwoFluid({ ...solids, ...usualEnds, ...state, ...still });
  for (const residual of continuity) expect(evaluator(residual, 0.4)(0.3, 1.7, 4)).toBeCloseTo(0, 14);
});
