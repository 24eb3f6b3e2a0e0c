import { defineCase } from '../../harness/case.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import {
  alongEachAxis,
  bothSides,
  closed,
  type Problem,
  roughProblem,
  systemEquation,
  systemSymbols,
} from './small-problem.js';

const boxes: Record<string, Pick<Problem, 'cells' | 'sides'> & Partial<Problem>> = {
  'a periodic box': { cells: [8, 5, 6], sides: [undefined, undefined, undefined] },
  'each kind of side': { cells: [7, 4, 9], sides: [closed, [0.2, -0.3], undefined] },
  'many lines': { cells: [5, 35, 2], stretching: [3, 1, 1], sides: [[0.3, 'closed'], undefined, closed] },
  'a closed box': { cells: [6, 3, 16], stretching: [2, 1, 1], sides: [closed, closed, undefined] },
};

export default defineCase({
  id: 'poisson/direct',
  title: 'The direct pressure solver against its equation',
  purpose: `The solution for a rough source is put back into the equation, assembled plainly. The boxes have each kind of side, lengths with the factors 2, 3, 4, 5 and 7, and more lines than are transformed at once. Each lies in turn along all three axes. ${systemSymbols}`,
  equations: [systemEquation],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const terms = termsOf(context);
    const even: Problem = { ...roughProblem(context.params.seed), stretching: [1, 1, 1], density: 1.7 };
    for (const [name, box] of Object.entries(boxes))
      terms.atOnce(
        name,
        ...(await bothSides(context.backend, alongEachAxis({ ...even, ...box }), { method: 'direct' })),
      );
    terms.show();
  },
});
