import type { Backend } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { sum } from '../../oracles/norms.js';
import { densityOnFace, dot, PressureSystem } from '../../oracles/pressure-system.js';
import { seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';
import {
  alongEachAxis,
  bothSides,
  closed,
  type Problem,
  roughProblem,
  solve,
  study,
  systemEquation,
} from './small-problem.js';

const oneCycle = { method: 'multigrid', mostIterations: 1 } as const;

async function checkFirstIterations(backend: Backend, problem: Problem, terms: Terms): Promise<void> {
  const plain = await study(backend, problem, { method: 'conjugate-gradients', mostIterations: 1 });
  const [scaled] = plain.system.iterates(plain.right, (residual) => plain.system.overDiagonal(residual), 1);
  terms.atOnce('one iteration with the diagonal', plain.solution, scaled);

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
}

async function checkHarmonicSweep(backend: Backend, problem: Problem, terms: Terms): Promise<void> {
  const [applied, scaled]: number[][] = [[], []];
  for (const turned of alongEachAxis({ ...problem, stretching: [1, 4, 1], sides: [undefined, [0.3, 0], undefined] })) {
    const solver = { method: 'fixed-point-harmonic', mostIterations: 1 } as const;
    const { widths, system, density, solution, right } = await study(backend, turned, solver);
    const inverses = system.faces.map((faces, cell) =>
      sum(faces.map((face) => 1 / densityOnFace(system.grid, density, cell, face))),
    );
    applied.push(...PressureSystem.of(widths, turned.sides, Array(right.length).fill(1)).apply(solution));
    scaled.push(...right.map((value, cell) => (6 / inverses[cell]) * value));
  }
  terms.atOnce('one sweep with the harmonic density', applied, scaled);
}

/** A tolerance just above the third residual must end the solve there, and one just below it must not. */
async function checkStops(backend: Backend, name: string, problem: Problem, terms: Terms): Promise<void> {
  const { system, right, solution } = await study(backend, problem, { method: 'multigrid', mostIterations: 3 });
  const iterates = system.iterates(right, system.cycle(), 5);
  terms.atOnce(`three iterations, ${name}`, solution, iterates[2]);
  const residuals = iterates.map((field) => system.residual(right, field));
  const tolerances = [1 + 1e-6, 1 - 1e-6].map((factor) => factor * Math.min(0.09, residuals[2]));
  const stops = tolerances.map((tolerance) => residuals.findIndex((residual) => residual <= tolerance));
  const reports = [];
  for (const tolerance of tolerances)
    reports.push((await solve(backend, problem, { method: 'multigrid', tolerance, mostIterations: 5 })).convergence);
  terms.atOnce(
    `the iterations that a tolerance takes, ${name}`,
    reports.map((report) => report?.iterations ?? Number.NaN),
    stops.map((stop) => stop + 1),
  );
  terms.atOnce(
    `the reported residual, ${name}`,
    reports.map((report) => report?.residual ?? Number.NaN),
    stops.map((stop) => residuals[stop]),
  );
}

export default defineCase({
  id: 'poisson/iterations',
  title: 'Single iterations of the pressure solvers',
  purpose:
    'An iteration that is somewhat wrong still converges, only more slowly, so no converged solution shows it. Here each solver is stopped after one or three iterations, on small grids of odd and unequal cells, and its result is compared with the method written down plainly, the whole multigrid cycle included. Tolerances just above and below a known residual show where a solve stops.',
  equations: [
    String.raw`${systemEquation}, \qquad p_1 = \frac{z\cdot b}{z\cdot A z}\,z, \quad z = M b`,
    String.raw`I - M A = S\,(I - P M_\text{coarse} P^\mathsf{T} A)\,S, \qquad S = \prod_\pm \left(I - \frac{12\,D^{-1} A}{14 \pm 5\sqrt2}\right), \qquad D = \operatorname{diag} A`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [problem, terms] = [roughProblem(params.seed), termsOf(context)];
    await checkFirstIterations(backend, problem, terms);
    await checkStops(backend, 'with values on sides', problem, terms);
    // Most of this source is its mean, which a closed box must drop.
    const source: Problem['source'] = (x, y, z) => 100 + problem.source(x, y, z);
    await checkStops(backend, 'in a closed box', { ...problem, source, sides: [undefined, closed, undefined] }, terms);
    await checkHarmonicSweep(backend, problem, terms);
    terms.show();
  },
});
