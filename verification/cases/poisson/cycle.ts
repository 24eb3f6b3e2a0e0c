import { defineCase } from '../../harness/case.js';
import { dot } from '../../oracles/norms.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import {
  alongEachAxis,
  bothSides,
  oneCycle,
  roughProblem,
  study,
  systemEquation,
  systemSymbols,
} from './small-problem.js';

export default defineCase({
  id: 'poisson/cycle',
  title: 'One multigrid cycle against its definition',
  purpose: `Multigrid is stopped after one iteration, on a small grid of odd and unequal cells that lies in turn along each axis. The result is compared with the cycle M written down plainly: its sweeps S, its coarse grids and the transfers P between them. A single line of cells must be solved exactly. ${systemSymbols}`,
  equations: [
    String.raw`${systemEquation}, \qquad p_1 = \frac{z\cdot b}{z\cdot A z}\,z, \quad z = M b`,
    String.raw`I - M A = S\,(I - P M_\text{coarse} P^\mathsf{T} A)\,S, \qquad S = \prod_\pm \left(I - \frac{12\,D^{-1} A}{14 \pm 5\sqrt2}\right), \qquad D = \operatorname{diag} A`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [problem, terms] = [roughProblem(params.seed), termsOf(context)];
    const cycles = [];
    for (const turned of alongEachAxis(problem)) cycles.push(await study(backend, turned, oneCycle));
    terms.atOnce(
      'one iteration with the cycle',
      cycles.flatMap(({ solution }) => [...solution]),
      cycles.flatMap(({ system, right }) => system.iterates(right, system.cycle(), 1)[0]),
    );
    const [{ system, solution, right }] = cycles;
    terms.atOnce('the step along it is the best', [dot(solution, system.apply(solution))], [dot(solution, right)]);

    const lower = [0.3, 'closed'] as const;
    const upper = ['closed', -0.2] as const;
    const lines = [[lower, upper, lower] as const, [upper, lower, [0, 0]] as const].flatMap((sides) =>
      alongEachAxis({ ...problem, cells: [9, 1, 1], stretching: [3, 1, 1], sides }),
    );
    terms.atOnce('a line is solved in one iteration', ...(await bothSides(backend, lines, oneCycle)));
    terms.show();
  },
});
