import { createFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { short } from '../../models/drag-states.js';
import { evenly, shapeOf } from '../../oracles/curve-shape.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { showListing } from './listing.js';

const scalars = evenly(0, 1, 10_001);
const cells = 200;

export default defineCase({
  id: 'model/state-shape',
  title: 'The shape of an equation of state',
  purpose:
    'The density must be positive and without jumps over the mixture fraction Z, from one pure fluid to the other, since the flow expands by its slope. It need not be monotone.',
  equations: [String.raw`\rho = f(Z) > 0, \qquad 0 \le Z \le 1`],
  sources: [],
  model: 'state',
  parameters: {},
  async run({ model, backend, check, plot, values }) {
    showListing({ model, plot });
    const { lowest, jump } = shapeOf(model.densityAt, scalars);
    const densities = scalars.map((scalar) => model.densityAt(scalar));
    check.atLeast('positive', lowest.size, {
      ...{ limit: Number.MIN_VALUE, evidence: 'conservation', diagnosis: `at Z = ${short(lowest.at)}` },
      metric: `lowest density in kg/m³, of ${scalars.length} from Z = 0 to 1`,
      reason: 'the solver divides by the density',
    });
    check.atMost('no jumps', jump.size, {
      ...{ limit: 0.005, evidence: 'conservation', diagnosis: `at Z = ${short(jump.at)}` },
      metric: 'largest relative step of the density that bisection cannot resolve',
      reason: 'a jump is an infinite expansion; 0.5 % allows for branches with rounded constants',
    });
    const axes = { x: { label: 'Z', unit: '' }, y: { label: 'Density', unit: 'kg/m³' } };
    plot.curves('Equation of state', axes, [{ label: model.name, style: 'line', x: scalars, y: densities }]);
    if (!(lowest.size > 0)) return;
    values({ densityRatio: largestMagnitude(densities) / lowest.size });

    const flow = await createFlow({
      backend,
      grid: { cells: [cells, 1, 1], size: [1, 1, 1] },
      boundaries: { x: { type: 'slip' } },
      fluid: { model: 'state', density: model, viscosity: 0, diffusion: 0 },
      initial: { scalar: (x) => x },
    });
    const [density, scalar] = [await flow.read('density'), await flow.read('scalar')];
    const errors = density.values.map((value, cell) => value / model.densityAt(scalar.values[cell]) - 1);
    check.small('density in the solver', largestMagnitude(errors), {
      tolerance: 1e-9,
      metric: `largest relative difference from the law as written, in ${cells} cells`,
      evidence: 'exact',
      reason: 'round-off',
    });
  },
});
