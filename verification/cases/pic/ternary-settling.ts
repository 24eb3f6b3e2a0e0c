import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { andrewsFactor } from '../../oracles/sedimentation.js';
import {
  andrewsLaw,
  andrewsPaper,
  columnParameters,
  densityOf,
  diameterOf,
  fluidParameters,
  fractionOf,
} from './column.js';
import { type Batch, requireZones, settleInZones, zoneEquations, zoneModel } from './zones.js';

const parameters = {
  ...fluidParameters({ fluidDensity: 800, viscosity: 1.9e-3, gravity: 9.81 }),
  particleDensity: densityOf(2930),
  largeDiameter: diameterOf(420e-6, 'the large particles'),
  middleDiameter: diameterOf(220e-6, 'the middle particles'),
  smallDiameter: diameterOf(110e-6, 'the small particles'),
  largeFraction: fractionOf(0.1, 0.3, 'the large particles'),
  middleFraction: fractionOf(0.09, 0.3, 'the middle particles'),
  smallFraction: fractionOf(0.06, 0.3, 'the small particles'),
  exponent: parameter.between(3, 2, 3.5, { description: 'Exponent of the voidage in the drag', symbol: 'n' }),
  ...columnParameters('y', 100, 50, 3, 300),
};

function batchOf(params: ValuesOf<typeof parameters>): Batch {
  return {
    liquid: { ...params, factor: andrewsFactor(params.exponent, 1) },
    species: (['large', 'middle', 'small'] as const).map((name) => ({
      name,
      diameter: params[`${name}Diameter`],
      density: params.particleDensity,
      fraction: params[`${name}Fraction`],
    })),
    shape: params,
    span: [0, 1],
    particleStress: { pressure: 0, packingLimit: 0.7 },
  };
}

const mixtures = { A: [0.1, 0.09, 0.06], B: [0.2, 0.09, 0.06], C: [0.2, 0.09, 0.12], D: [0.2, 0.17, 0.12] };

export default defineCase({
  id: 'pic/ternary-settling',
  title: 'Three sizes settle in kerosene',
  purpose: `A uniform mixture of three sizes of glass separates into zones, each with a sharp top. The fronts test the hindered drag of each size at a finite Reynolds number, the backflow that the sizes share, and the pressure on parcels in a liquid. The measurements of Davies are published only as a figure, so the reference is the zone model with the same drag law. ${zoneModel} As in the paper, each grade has its smallest diameter.`,
  equations: [
    ...zoneEquations,
    String.raw`\varepsilon F = \varepsilon^{-n} + \tfrac16\,(\mathrm{Re}/\varepsilon)^{2/3}\,\varepsilon^{-1.78}`,
  ],
  sources: [`${andrewsPaper}, Section 10`],
  parameters,
  variants: [
    { name: 'A, long steps', tier: 'quick' },
    ...Object.entries(mixtures).map(([name, [largeFraction, middleFraction, smallFraction]]) => ({
      name,
      tier: 'standard' as const,
      params: { largeFraction, middleFraction, smallFraction, steps: 5000 },
    })),
  ],
  validate: (params) => requireZones(batchOf(params)),
  async run(context) {
    await settleInZones(context, batchOf(context.params), await andrewsLaw(context.params.exponent, 1), 0.05);
  },
});
