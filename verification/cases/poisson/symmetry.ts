import { defineCase } from '../../harness/case.js';
import { type Frame, framesOf } from '../../oracles/frames.js';
import { dot } from '../../oracles/norms.js';
import { cellsBack, compareFrames, frameEquation, type Observed, seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import { oneCycle, type Problem, roughProblem, solve, study } from './small-problem.js';

export default defineCase({
  id: 'poisson/symmetry',
  title: 'Symmetries of the pressure solvers',
  purpose:
    'Conjugate gradients need a multigrid cycle M that is a symmetric matrix. Neither that cycle nor the iteration at which a solve stops may change when the problem is turned, mirrored and moved. The symmetry is tested with three right sides b, in a product from which the step lengths cancel.',
  equations: [
    String.raw`(b_1\cdot M b_2)(b_2\cdot M b_3)(b_3\cdot M b_1) = (b_2\cdot M b_1)(b_3\cdot M b_2)(b_1\cdot M b_3)`,
    frameEquation,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const problem = roughProblem(params.seed);

    // One iteration gives a multiple of the cycle's result. The multiples cancel from a product taken round three sources.
    const cycles: Awaited<ReturnType<typeof study>>[] = [];
    for (const other of [1, 2, 3])
      cycles.push(await study(backend, { ...problem, source: roughProblem(params.seed + other).source }, oneCycle));
    const round = (turn: number): number =>
      cycles.reduce((product, { solution }, index) => product * dot(solution, cycles[(index + turn) % 3].right), 1);
    termsOf(context).atOnce('the cycle is symmetric', [round(1)], [round(2)]);

    const cycle =
      (changes: Partial<Problem>) =>
      async (frame: Frame): Promise<Observed> => ({
        solution: cellsBack(frame, (await solve(backend, { ...problem, ...changes }, oneCycle, frame)).solution),
      });
    const criterion = {
      tolerance: 1e-11,
      reason: 'Round-off. Cells are merged from the lower end, so only even ones in pairs can be mirrored.',
    };
    await compareFrames(context, framesOf(1, false), { 'a cycle on odd cells, turned': cycle({}) }, criterion);
    const even = cycle({ cells: [8, 8, 4], stretching: [1, 1, 1] });
    await compareFrames(context, framesOf(1), { 'a cycle on even cells, mirrored': even }, criterion);

    const stops = async (frame: Frame): Promise<Observed> => {
      const applications: number[] = [];
      for (let digits = 1; digits < 4; digits += 0.1) {
        const solver = { method: 'conjugate-gradients', tolerance: 10 ** -digits, mostIterations: 40 } as const;
        applications.push((await solve(backend, problem, solver, frame)).convergence?.applications ?? 0);
      }
      return { applications };
    };
    await compareFrames(
      context,
      framesOf(1),
      { 'when the iteration stops': stops },
      { tolerance: 0, reason: 'These are counts, at 30 tolerances.' },
    );
  },
});
