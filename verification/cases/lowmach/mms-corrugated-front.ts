import { flowBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { manufacture } from '../../oracles/manufactured.js';
import { corrugatedFront, standardMixing } from '../../oracles/manufactured-solutions.js';
import { densityAxis, literature, showPlane } from '../flow/shared.js';
import { manufacturedParts } from './manufactured-judging.js';
import {
  lowMachEquations,
  mixingParameters,
  type Plan,
  requireUnlikeDensities,
  showDensityProfile,
  studyManufactured,
} from './manufactured-study.js';

const gentle = { ...standardMixing.corrugatedFront, steepness: 5, endTime: 0.5, cells: 192, aspect: 2 };
const steep = { ...gentle, steepness: 20, endTime: 0.25, cells: 600, aspect: 1 };

async function planOf(params: typeof gentle): Promise<Plan> {
  const exact = await manufacture(corrugatedFront(params));
  const order = params.steepness > gentle.steepness ? 1.7 : 1.8;
  return {
    exact,
    levels: 3,
    setUp: (cells) => ({
      grid: { cells: [cells, Math.round((cells * params.aspect) / 6), 1], size: [3, 0.5, 1], origin: [-1, 0, 0] },
      boundaries: { x: { type: 'inflow', velocity: exact.velocity, scalar: exact.scalar } },
      steps: Math.ceil(cells * params.endTime * (params.aspect - 1 / 3) - 1e-9),
    }),
    orders: { density: order, scalar: order, velocityX: order, velocityY: order },
    trials: [
      { params: gentle, errors: { density: 0.0097, velocityX: 1.1e-3 } },
      { params: steep, errors: { density: 0.038, velocityX: 3.1e-3 } },
    ],
  };
}

export default defineCase({
  id: 'lowmach/mms-corrugated-front',
  title: 'Manufactured corrugated front',
  purpose:
    'A wavy front between fluids with a density ratio of 20 travels and thickens. It tests steep gradients, and boundaries through which fluid enters and leaves. Z is the mixture fraction, and the sources Q make the solution exact. The fields follow Shunn et al., with constants of this project, so the errors are not those of that paper.',
  equations: [
    ...lowMachEquations,
    String.raw`X = t - x + 0.2\cos 4\pi(t/2-y), \qquad B = b\,e^{-3t/2}, \qquad H = \tfrac12(1-\tanh BX), \qquad \rho = \rho_1 + (\rho_0-\rho_1)H`,
    String.raw`\rho u = (\rho_0-\rho_1)\left[\left(1-\tfrac32X\right)H - \frac{3\ln(1+e^{-2BX})}{4B}\right], \qquad v = \tfrac12, \qquad p = 0`,
  ],
  sources: [literature.manufactured],
  parameters: {
    ...mixingParameters(gentle),
    steepness: parameter.between(gentle.steepness, 0.1, 60, {
      description: 'one over the initial thickness',
      symbol: 'b',
      unit: '1/m',
    }),
    endTime: parameter.positive(gentle.endTime, { description: 'end time', symbol: 't', unit: 's' }),
    cells: parameter.count(gentle.cells, 48, { description: 'cells along x of the finest grid', symbol: 'N' }),
    aspect: parameter.between(gentle.aspect, 1, 8, { description: 'length of a cell over its height' }),
  },
  variants: [
    { name: 'gentle', tier: 'quick' },
    { name: 'steep', tier: 'standard', params: steep },
    { name: 'long', tier: 'extended', params: { ...steep, endTime: 1, cells: 1200 } },
  ],
  validate: requireUnlikeDensities,
  memory: ({ cells, aspect }) => ((4 * cells) ** 2 * aspect * flowBytesPerCell.variable) / 6,
  ...manufacturedParts(planOf),
  async run(context) {
    const { params, plot } = context;
    const plan = await planOf(params);
    const { flow } = await studyManufactured(context, plan);
    await showDensityProfile(context, flow, plan.exact);
    showPlane(plot, 'Density at the end time', await flow.read('density'), densityAxis);
  },
});
