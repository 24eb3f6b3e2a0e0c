import { flowBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { manufacture } from '../../oracles/manufactured.js';
import { oscillatingDensity3d, standardMixing } from '../../oracles/manufactured-solutions.js';
import { densityAxis, literature, showPlane } from '../flow/shared.js';
import { manufacturedParts } from './manufactured-judging.js';
import {
  lowMachEquations,
  mixingParameters,
  type Plan,
  requireUnlikeDensities,
  studyManufactured,
} from './manufactured-study.js';

const standard = { ...standardMixing.oscillatingDensity3d, endTime: 0.3, cells: 64 };

async function planOf(params: typeof standard): Promise<Plan> {
  return {
    exact: await manufacture(oscillatingDensity3d(params)),
    levels: 3,
    setUp: (cells) => ({
      grid: { cells: [cells, cells, cells], size: [2, 1, 2 / 3] },
      steps: Math.ceil(4 * cells * params.endTime),
    }),
    orders: { density: 1.8, scalar: 1.8, velocityX: 1.8, velocityY: 1.8, velocityZ: 1.8, pressure: 1.8 },
    trials: [{ params: standard, errors: {} }],
  };
}

export default defineCase({
  id: 'lowmach/mms-oscillating-3d',
  title: 'Manufactured oscillating density in three dimensions',
  purpose:
    'Each axis has its own length, wavenumber and drift, so a swapped index or a wrong cell width cannot hide. Z is the mixture fraction, and the sources Q make the solution exact. The fields are an extension, made here, of the plane ones of Shunn et al.',
  equations: [
    ...lowMachEquations,
    String.raw`S = \prod_i \sin K_i(x_i-U_it), \qquad \mathbf{K} = (\pi, 2\pi, 3\pi), \qquad \mathbf{U} = (0.5, 0.3, -0.4)`,
    String.raw`\rho = \frac{\rho_0+\rho_1}{2} - \frac{\rho_0-\rho_1}{2}S\cos 2\pi t, \qquad \mathbf{u}-\mathbf{U} = \frac{\pi(\rho_0-\rho_1)\sin 2\pi t}{|\mathbf{K}|^2\rho}\nabla S, \qquad p = \tfrac12\rho(u_1-U_1)(u_2-U_2)`,
  ],
  sources: [literature.manufactured],
  parameters: {
    ...mixingParameters(standard),
    endTime: parameter.positive(standard.endTime, { description: 'end time', symbol: 't', unit: 's' }),
    cells: parameter.count(standard.cells, 16, {
      description: 'cells along each axis of the finest grid',
      symbol: 'N',
    }),
  },
  variants: [{ tier: 'standard' }],
  validate: requireUnlikeDensities,
  memory: ({ cells }) => cells ** 3 * flowBytesPerCell.variable,
  ...manufacturedParts(planOf),
  async run(context) {
    const { params, plot } = context;
    const { flow } = await studyManufactured(context, await planOf(params));
    showPlane(plot, 'Density at the end time, lowest plane', await flow.read('density'), densityAxis);
  },
});
