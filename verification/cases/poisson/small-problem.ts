// What the cases share that solve a rough problem on a few uneven cells.
import {
  type Backend,
  createPoisson,
  createRandom,
  type PoissonSettings,
  SolverError,
  type Triple,
} from '../../../solver/index.js';
import { type Field, type Frame, framesOf, waves } from '../../oracles/frames.js';
import { type End, PressureSystem, type Sides } from '../../oracles/pressure-system.js';

export interface Problem {
  readonly cells: Triple;
  readonly stretching: Triple;
  readonly sides: Sides;
  readonly source: Field;
  readonly density: Field | number;
}

export const systemEquation = String.raw`(A p)_c = \sum_{\text{faces}} \frac{a_f\,(p_c - p_{c'})}{\rho_f\,d_f} = b_c`;
export const systemSymbols =
  'Face f has the area a and the density ρ, and joins the cells c and c′, whose centres are d apart; b is the right side.';
export const oneCycle = { method: 'multigrid', mostIterations: 1 } as const;
export const closed = ['closed', 'closed'] as const;

const size = [1.3, 0.9, 0.6] as const;
const [asGiven] = framesOf(1);

/** Odd and unequal cells, each kind of side, and a density that varies by a factor of up to 50. */
export function roughProblem(seed: number): Problem {
  const random = createRandom(seed);
  const [ripple, coarse, fine] = [waves(random, size), waves(random, size), waves(random, [0.31, 0.23, 0.17])];
  return {
    cells: [7, 6, 5],
    stretching: [2, 4, 3],
    sides: [undefined, [0.3, 'closed'], [-0.2, 0.1]],
    source: (x, y, z) => 30 * (0.3 + coarse(x, y, z) + fine(x, y, z)),
    density: (x, y, z) => Math.exp(2 * ripple(x, y, z)),
  };
}

/** The same cells and sides along other axes, in the same fields. */
export function alongEachAxis(problem: Problem): Problem[] {
  return framesOf(1).map((frame) => ({
    ...problem,
    cells: frame.along(problem.cells),
    stretching: frame.along(problem.stretching),
    sides: frame.along(problem.sides),
  }));
}

/** With `mostIterations`, the solution as that many iterations leave it, and no `convergence` if they were too few. */
export async function solve(backend: Backend, problem: Problem, solver: PoissonSettings, frame: Frame = asGiven) {
  const { cells, stretching, sides, source, density } = problem;
  const side = (end: End) =>
    end === 'closed' ? ({ type: 'zero-gradient' } as const) : ({ type: 'value', value: end } as const);
  const [x, y, z] = frame
    .along(sides)
    .map((ends) => (ends ? frame.ends([side(ends[0]), side(ends[1])]) : ('periodic' as const)));
  const poisson = await createPoisson({
    backend,
    grid: {
      cells: frame.along(cells),
      size: frame.along(size),
      stretching: frame.along(stretching),
      origin: frame.corner(size),
    },
    boundaries: { x, y, z },
    density: typeof density === 'number' ? density : frame.field(density),
    solver,
  });
  await poisson.setSource(frame.field(source));
  const convergence = await poisson.solve().catch((error) => {
    if (!(error instanceof SolverError && solver.mostIterations && /did not converge/.test(error.message))) throw error;
  });
  return { widths: poisson.grid.widths, convergence, solution: await poisson.read() };
}

/** A solve, with its equation assembled from the definition. */
export async function study(backend: Backend, problem: Problem, solver: PoissonSettings) {
  const { widths, solution } = await solve(backend, problem, solver);
  const { density: given } = problem;
  const density = solution.map(typeof given === 'number' ? () => given : given);
  const system = PressureSystem.of(widths, problem.sides, density);
  return { widths, density, system, right: system.rightSide(solution.map(problem.source)), solution: solution.values };
}

/** Both sides of the equations, one problem after another. */
export async function bothSides(
  backend: Backend,
  problems: readonly Problem[],
  solver: PoissonSettings,
): Promise<[applied: number[], right: number[]]> {
  const sides: [number[], number[]] = [[], []];
  for (const problem of problems) {
    const { system, solution, right } = await study(backend, problem, solver);
    sides[0].push(...system.apply(solution));
    sides[1].push(...right);
  }
  return sides;
}
