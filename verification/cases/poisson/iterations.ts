import type { Backend } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { sum } from '../../oracles/norms.js';
import { densityOnFace, PressureSystem } from '../../oracles/pressure-system.js';
import { seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';
import {
  alongEachAxis,
  closed,
  type Problem,
  roughProblem,
  solve,
  study,
  systemEquation,
  systemSymbols,
} from './small-problem.js';

async function checkDiagonal(backend: Backend, problem: Problem, terms: Terms): Promise<void> {
  const plain = await study(backend, problem, { method: 'conjugate-gradients', mostIterations: 1 });
  const [scaled] = plain.system.iterates(plain.right, (residual) => plain.system.overDiagonal(residual), 1);
  terms.atOnce('one iteration with the diagonal', plain.solution, scaled);
}

async function checkHarmonicSweep(backend: Backend, problem: Problem, terms: Terms): Promise<void> {
  const [applied, scaled]: number[][] = [[], []];
  const even: Problem = { ...problem, stretching: [1, 4, 1], sides: [undefined, [0.3, 0], undefined] };
  const shut: Problem = { ...even, sides: [undefined, closed, undefined] };
  for (const turned of [...alongEachAxis(even), shut]) {
    const solver = { method: 'fixed-point-harmonic', mostIterations: 1 } as const;
    const { widths, system, density, solution, right } = await study(backend, turned, solver);
    const inverses = system.faces.map((faces, cell) =>
      sum(faces.map((face) => 1 / densityOnFace(system.grid, density, cell, face))),
    );
    applied.push(...PressureSystem.of(widths, turned.sides, Array(right.length).fill(1)).apply(solution));
    const integrals = right.map((value, cell) => (6 / inverses[cell]) * value);
    const excess = turned === shut ? sum(integrals) / sum(system.volumes) : 0;
    scaled.push(...integrals.map((value, cell) => value - excess * system.volumes[cell]));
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
  purpose: `An iteration that is somewhat wrong still converges, only more slowly, so no converged solution shows it. Here each solver is stopped after one or three iterations, on small grids of odd and unequal cells, and its result is compared with the method written down plainly. Tolerances just above and below a known residual show where a solve stops. ${systemSymbols}`,
  equations: [systemEquation],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [problem, terms] = [roughProblem(params.seed), termsOf(context)];
    await checkDiagonal(backend, problem, terms);
    await checkStops(backend, 'with values on sides', problem, terms);
    // Most of this source is its mean, which a closed box must drop.
    const source: Problem['source'] = (x, y, z) => 100 + problem.source(x, y, z);
    await checkStops(backend, 'in a closed box', { ...problem, source, sides: [undefined, closed, undefined] }, terms);
    await checkHarmonicSweep(backend, problem, terms);
    terms.show();
  },
});
