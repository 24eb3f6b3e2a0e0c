import { InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { fittedSlope } from '../../oracles/convergence.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import { mean } from '../../oracles/norms.js';
import { settlingSpeeds } from '../../oracles/sedimentation.js';
import {
  columnParameters,
  createColumn,
  densityOf,
  diameterOf,
  fluidParameters,
  layer,
  patankarPaper,
  profileAxes,
} from './column.js';

const [packingLimit, depth] = [0.6, 0.2];
const { axis, cells, parcelsPerCell } = columnParameters('z', 40, 30, 10, 0);

const parameters = {
  ...fluidParameters({ fluidDensity: 998, viscosity: 1e-3, gravity: 9.81 }),
  particleDensity: densityOf(2500),
  diameter: diameterOf(2e-4),
  solidFraction: parameter.between(0.35, 0.28, 0.5, {
    description: 'Solid fraction of the uniform bed that the inflow carries',
    symbol: String.raw`\phi`,
  }),
  outlet: parameter.choice('open', ['open', 'outflow'], { description: 'The boundary at the top' }),
  ...{ axis, cells, parcelsPerCell },
};

function speedAt(params: ValuesOf<typeof parameters>, fraction: number): number {
  const factor = (solids: number, reynolds: number): number => publishedDrag('wen-yu', solids, reynolds);
  return settlingSpeeds({ ...params, factor }, [
    { diameter: params.diameter, density: params.particleDensity, fraction },
  ])[0];
}

export default defineCase({
  id: 'pic/fluidization',
  title: 'A liquid lifts a packed bed',
  purpose:
    "Liquid flows up through a packed bed, first too slowly to lift it, and then fast enough to expand it evenly. While the bed is packed, the stress bears what the fluid does not. This tests the inflow, the outlets and the steps that the solver chooses by itself, which here are far longer than the response time. Here x is the height, U the superficial velocity, p the pressure beyond the hydrostatic one, τ the stress, and F Wen and Yu's drag over Stokes's. The set-up is not the paper's.",
  equations: [
    String.raw`-\frac{dp}{dx} = \frac{18\,\mu\,\phi\,U F(\phi, \mathrm{Re})}{(1 - \phi)\,d^2}, \qquad -\frac{dp}{dx} - \frac{d\tau}{dx} = \phi\,(\rho_p - \rho_f)\,g`,
  ],
  sources: [`${patankarPaper}, Eqs. 1-15`],
  parameters,
  variants: [
    { name: 'open top', tier: 'quick' },
    { name: 'outflow', tier: 'quick', params: { outlet: 'outflow', axis: 'x', solidFraction: 0.45 } },
  ],
  validate(params) {
    const pull = (1 - params.fluidDensity / params.particleDensity) * params.gravity;
    if (!(speedAt(params, params.solidFraction) ** 2 < 1e-4 * pull))
      throw new InputError('the particles must sink, and be so fine that their bed expands evenly');
  },
  async run({ params, backend, check, plot, values, note }) {
    const { diameter, particleDensity: density, fluidDensity, viscosity, gravity, solidFraction } = params;
    const weight = (density - fluidDensity) * gravity;

    /** The means over the inner cells of the bed. */
    async function blow(inflow: number, start: number, settled: number, duration: number, scale: number) {
      const physics = {
        forces: { drag: 'wen-yu' },
        particleStress: { pressure: scale, exponent: 3, packingLimit },
      } as const;
      const count = Math.round((params.parcelsPerCell * params.cells * depth) / start);
      const parcels = layer([{ diameter, density, fraction: start }], 0, depth / start, count);
      const column = await createColumn(backend, { ...params, inflow }, parcels, undefined, physics);
      await column.advanceTo(duration);
      const { bed, centres, watch } = column;
      const inner = (all: Float64Array): number[] => [
        ...all.slice(2, Math.floor((params.cells * depth) / settled) - 3),
      ];
      const [fractions, pressure] = [await column.fractions(), (await bed.flow.read('pressure')).values];
      const fall = (field: Float64Array): number => -fittedSlope(inner(centres), inner(field));
      const ofStress = fall((await bed.readParticleStress()).values);
      return { centres, fractions, watch, fraction: mean(inner(fractions)), ofPressure: fall(pressure), ofStress };
    }

    const slow = speedAt(params, packingLimit) / 2;
    const packed = await blow(slow, 0.59, packingLimit, 0.03 / slow, 0);
    const reynolds = (fluidDensity * slow * diameter) / viscosity;
    const resistance = (18 * viscosity * publishedDrag('wen-yu', packed.fraction, reynolds)) / diameter ** 2;
    const grounds = {
      relative: 0.01,
      evidence: 'exact',
      reason: 'The inner cells are uniform but for ripples.',
    } as const;
    check.near('packed: fall of pressure', packed.ofPressure, {
      expected: (resistance * packed.fraction * slow) / (1 - packed.fraction),
      metric: 'In Pa/m, fitted over the inner cells, at half the speed that lifts the bed',
      ...grounds,
    });
    check.near('packed: weight', packed.ofPressure + packed.ofStress, {
      expected: weight * packed.fraction,
      metric: 'Fall of the pressure and the stress together, in Pa/m',
      ...grounds,
    });
    packed.watch.judge(check);

    const fast = speedAt(params, solidFraction);
    const lifted = await blow(fast, 0.55, solidFraction, 1.2 / fast, 0.01 * weight);
    values({ packedFraction: packed.fraction, liftedFraction: lifted.fraction, liftedGradient: lifted.ofPressure });
    check.near('lifted: solid fraction', lifted.fraction, {
      expected: solidFraction,
      metric: 'Mean over the inner cells',
      ...grounds,
    });
    check.near('lifted: weight', lifted.ofPressure + lifted.ofStress, {
      expected: weight * solidFraction,
      metric: 'Fall of the pressure and the stress together, in Pa/m',
      ...grounds,
    });
    const top = depth / solidFraction;
    plot.curves('The bed', profileAxes, [
      { label: 'packed', style: 'linePoints', x: packed.centres, y: packed.fractions },
      { label: 'lifted', style: 'linePoints', x: lifted.centres, y: lifted.fractions },
      { label: 'uniform bed', style: 'line', x: [0, top, top, 1], y: [solidFraction, solidFraction, 0, 0] },
    ]);
    note(
      'The ripples under the surface of the lifted bed are numerical. A weak stress, whose scale is the weight of 1 cm of solids, keeps them from filling it. The inner cells leave out the lowest two and the top three.',
    );
  },
});
