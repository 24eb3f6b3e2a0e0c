import { flowBytesPerCell, type StateEquation } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { type Manufactured, manufacture } from '../../oracles/manufactured.js';
import { type Mixing, mixingLayer, standardMixing } from '../../oracles/manufactured-solutions.js';
import { difference, rootMeanSquare } from '../../oracles/norms.js';
import { type Context, literature, number } from '../flow/shared.js';
import { manufacturedParts } from './manufactured-judging.js';
import {
  lowMachEquations,
  march,
  measureError,
  mixingParameters,
  type Plan,
  requireUnlikeDensities,
  type Setup,
  showDensityProfile,
  startManufactured,
  studyManufactured,
} from './manufactured-study.js';

const standard = { ...standardMixing.mixingLayer, endTime: 1, cells: 256 };
const tableSizes = [21, 101, 1001];

async function planOf(params: typeof standard): Promise<Plan> {
  const exact = await manufacture(mixingLayer(params));
  return {
    exact,
    levels: 3,
    setUp: (cells) => ({
      grid: { cells: [cells, 1, 1], size: [2, 1, 1] },
      boundaries: { x: [{ type: 'slip' }, { type: 'inflow', velocity: exact.velocity, scalar: exact.scalar }] },
      steps: Math.ceil(6.25 * cells * params.endTime),
    }),
    orders: { density: 1.8, scalar: 1.8, velocityX: 1.6 },
    trials: [{ params: { ...standard, state: 'mixture' }, errors: { density: 1.3e-4, velocityX: 1.4e-4 } }],
  };
}

export default defineCase({
  id: 'lowmach/mms-mixing-1d',
  title: 'Manufactured mixing layer in one dimension',
  purpose:
    'A heavy layer spreads into a light fluid at a density ratio of 20. It tests the constraint on the divergence, a plane of symmetry and a boundary with given velocity and density, and shows the error floor of a tabulated equation of state. Z is the mixture fraction, and the sources Q make the solution exact. The fields follow Shunn et al., with constants of this project, so the errors are not those of that paper.',
  equations: [
    ...lowMachEquations,
    String.raw`\rho = \rho_1 + \frac{(\rho_0-\rho_1)\,e^{-k_1t}}{\cosh wx}, \qquad \rho u = (\rho_0-\rho_1)\,e^{-k_1t}\left(\frac{k_2x}{\cosh wx} + \frac{k_1-k_2}{w}\arctan\sinh wx\right), \qquad w = w_0e^{-k_2t}`,
  ],
  sources: [literature.manufactured, literature.state],
  parameters: {
    ...mixingParameters(standard),
    decayRate: parameter.positive(standard.decayRate, {
      description: 'decay rate of the peak',
      symbol: 'k_1',
      unit: '1/s',
    }),
    spreadingRate: parameter.nonNegative(standard.spreadingRate, {
      description: 'growth rate of the width',
      symbol: 'k_2',
      unit: '1/s',
    }),
    steepness: parameter.positive(standard.steepness, {
      description: 'one over the initial width',
      symbol: 'w_0',
      unit: '1/m',
    }),
    endTime: parameter.positive(standard.endTime, { description: 'end time', symbol: 't', unit: 's' }),
    cells: parameter.count(standard.cells, 16, { description: 'cells of the finest grid', symbol: 'N' }),
    state: parameter.choice('mixture', ['mixture', 'formula', 'tables'], {
      description: 'the equation of state: built in, a formula, or tables of it',
    }),
  },
  variants: [
    { name: 'mixture', tier: 'quick' },
    { name: 'formula', tier: 'quick', params: { state: 'formula' } },
    { name: 'tables', tier: 'quick', params: { state: 'tables' } },
  ],
  validate: requireUnlikeDensities,
  memory: ({ cells }) => 4 * cells * flowBytesPerCell.variable,
  ...manufacturedParts(planOf),
  async run(context) {
    const { params } = context;
    const plan = await planOf(params);
    const { exact } = plan;
    const setUp = (cells: number, density: StateEquation['density']): Setup => ({
      ...plan.setUp(cells),
      fluid: {
        model: 'state',
        density,
        viscosity: params.viscosity,
        diffusion: params.diffusion,
        source: exact.scalarSource,
      },
    });
    // A table changes the expansion, so the end must be open: the exact velocity there would not let it out.
    const boundaries = { x: [{ type: 'slip' }, { type: 'open', scalar: exact.scalar }] } as const;
    if (params.state === 'tables')
      return compareTables(context, exact, (density) => ({ ...setUp(params.cells, density), boundaries }));
    const { flow } = await studyManufactured(
      context,
      params.state === 'formula' ? { ...plan, setUp: (cells) => setUp(cells, formulaOf(params)) } : plan,
    );
    await showDensityProfile(context, flow, exact);
  },
});

function formulaOf({ heavyDensity, lightDensity }: Mixing): string {
  return `1 / (Z / ${lightDensity} + (1 - Z) / ${heavyDensity})`;
}

async function compareTables(
  context: Context & { params: Mixing & { endTime: number } },
  exact: Manufactured,
  setUp: (density: StateEquation['density']) => Setup,
): Promise<void> {
  const { params, backend, check, plot, values } = context;
  const solve = async (density: StateEquation['density']): Promise<{ error: number; densities: Float64Array }> => {
    const flow = await startManufactured(backend, exact, params, setUp(density));
    await march(flow, params.endTime, setUp(density).steps);
    return { error: await measureError(flow, exact, 'density'), densities: (await flow.read('density')).values };
  };
  const analytic = await solve(formulaOf(params));
  const rows = [];
  for (const size of tableSizes) {
    const scalars = Array.from({ length: size }, (_, row) => row / (size - 1));
    const { error, densities } = await solve(
      scalars.map((scalar) => 1 / (scalar / params.lightDensity + (1 - scalar) / params.heavyDensity)),
    );
    rows.push({ size, error, floor: rootMeanSquare(difference(densities, analytic.densities)) });
    values({ [`densityErrorWith${size}Points`]: error });
  }
  const study = { sizes: tableSizes.map((size) => 1 / (size - 1)), errors: rows.map(({ floor }) => floor) };
  check.order('order of the floor in the spacing of the table', study, {
    expected: 2,
    atLeast: 1.5,
    metric: 'from the RMS distance to the run with the formula, for the two finest tables',
    evidence: 'conservation',
    reason:
      'linear interpolation is of second order; the error at a point also depends on where it falls between two rows',
  });
  plot.convergence(
    'Error that a table adds',
    { x: number('spacing of the table in Z'), y: { label: 'RMS distance in density', unit: 'kg/m³' } },
    2,
    { 'distance to the run with the formula': study },
  );
  plot.table(
    'Error floor of a tabulated equation of state',
    ['points in the table', 'RMS error of the density (kg/m³)', 'RMS distance to the run with the formula (kg/m³)'],
    [...rows.map(({ size, error, floor }) => [size, error, floor]), ['formula', analytic.error, 0]],
  );
}
