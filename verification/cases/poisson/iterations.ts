import {
  type Backend,
  createPoisson,
  createRandom,
  type GridOptions,
  type PoissonSettings,
  SolverError,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Field, type Frame, framesOf, waves } from '../../oracles/frames.js';
import { mean, sum } from '../../oracles/norms.js';
import { moved, overAxes, type Place, Staggered, type Values } from '../../oracles/staggered.js';
import { cellsBack, compareFrames, frameEquation, type Observed, seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';

/** The value given on a side, or none for zero gradient. */
type End = number | 'closed';
type Sides = Triple<readonly [End, End] | undefined>;

interface Problem {
  readonly grid: GridOptions;
  readonly sides: Sides;
  readonly source: Field;
  readonly density: Field | number;
}

const size = [1.3, 0.9, 0.6] as const;
const [asGiven] = framesOf(1);

/** With `mostIterations`, the solution as that many iterations leave it. */
async function solve(backend: Backend, problem: Problem, solver: PoissonSettings, frame: Frame = asGiven) {
  const { grid, sides, source, density } = problem;
  const side = (end: End) =>
    end === 'closed' ? ({ type: 'zero-gradient' } as const) : ({ type: 'value', value: end } as const);
  const [x, y, z] = frame
    .along(sides)
    .map((ends) => (ends ? frame.ends([side(ends[0]), side(ends[1])]) : ('periodic' as const)));
  const poisson = await createPoisson({
    backend,
    grid: {
      cells: frame.along(grid.cells),
      size: frame.along(size),
      stretching: frame.along(grid.stretching ?? [1, 1, 1]),
      origin: frame.corner(size),
    },
    boundaries: { x, y, z },
    density: typeof density === 'number' ? density : frame.field(density),
    solver,
  });
  await poisson.setSource(frame.field(source));
  const convergence = await poisson.solve().catch((error) => {
    if (!(error instanceof SolverError && solver.mostIterations)) throw error;
  });
  return { poisson, convergence, solution: await poisson.read() };
}

/** The equation A p = b, with rows that are integrals over cells, from its definition. */
async function study(backend: Backend, problem: Problem, solver: PoissonSettings) {
  const { poisson, convergence, solution } = await solve(backend, problem, solver);
  const grid = new Staggered(poisson.grid.widths);
  const { sides, density: given } = problem;
  const density = typeof given === 'number' ? () => given : grid.field(solution.map(given));
  const overFaces = (
    cell: Place,
    rho: Values,
    term: (conductance: number, other: Place, end?: number) => number,
  ): number =>
    overAxes((axis) =>
      sum(
        [0, 1].map((upper) => {
          const [face, other] = [moved(cell, axis, upper), moved(cell, axis, 2 * upper - 1)];
          const end = face[axis] === upper * grid.cells[axis] ? sides[axis]?.[upper] : undefined;
          if (end === 'closed' || (grid.cells[axis] === 1 && !sides[axis])) return 0;
          const resistance =
            end === undefined
              ? grid.gap(face, axis) * grid.onFace(rho, face, axis)
              : (grid.width(cell, axis) * rho(cell)) / 2;
          return term(grid.volume(cell) / grid.width(cell, axis) / resistance, other, end);
        }),
      ),
    );
  const apply = (values: ArrayLike<number>, rho = density): number[] => {
    const field = grid.field(values);
    return grid.places.map((cell) =>
      overFaces(
        cell,
        rho,
        (conductance, other, end) => conductance * (field(cell) - (end === undefined ? field(other) : 0)),
      ),
    );
  };
  const [volumes, source] = [solution.volumes(), solution.map(problem.source)];
  const excess = sides.flat().some((end) => typeof end === 'number') ? 0 : mean(source, volumes);
  const right = grid.places.map(
    (cell, index) =>
      overFaces(cell, density, (conductance, _, end = 0) => conductance * end) -
      volumes[index] * (source[index] - excess),
  );
  const diagonal = grid.places.map((cell) => overFaces(cell, density, (conductance) => conductance));
  return { grid, density, volumes, apply, right, diagonal, convergence, solution: solution.values };
}

const dot = (first: ArrayLike<number>, second: ArrayLike<number>): number =>
  sum(Array.from(first, (value, index) => value * second[index]));

const mixed: Sides = [undefined, [0.3, 'closed'], [-0.2, 0.1]];
const uneven = { cells: [7, 6, 5], size, stretching: [2, 4, 3] } as const;

async function checkIterations(backend: Backend, problem: Problem, next: () => Field, terms: Terms): Promise<void> {
  const plain = await study(backend, problem, { method: 'conjugate-gradients', mostIterations: 1 });
  const direction = plain.right.map((value, index) => value / plain.diagonal[index]);
  const distance = dot(direction, plain.right) / dot(direction, plain.apply(direction));
  terms.atOnce(
    'one iteration with the diagonal',
    plain.solution,
    direction.map((value) => distance * value),
  );

  // One iteration gives a multiple of the cycle's result. The multiples cancel from a product taken round three sources.
  const cycles: Awaited<ReturnType<typeof study>>[] = [];
  for (let count = 0; count < 3; count++)
    cycles.push(await study(backend, { ...problem, source: next() }, { method: 'multigrid', mostIterations: 1 }));
  const round = (turn: number): number =>
    cycles.reduce((product, { solution }, index) => product * dot(solution, cycles[(index + turn) % 3].right), 1);
  terms.atOnce('the cycle is symmetric', [round(1)], [round(2)]);
  terms.atOnce(
    'the step along it is the best',
    [dot(cycles[0].solution, cycles[0].apply(cycles[0].solution))],
    [dot(cycles[0].solution, cycles[0].right)],
  );

  const lines = [];
  for (const frame of framesOf(1)) {
    const grid = { size, cells: frame.along([9, 1, 1]), stretching: frame.along([3, 1, 1]) };
    const sides = frame.along<Sides[number]>([frame.ends<End>([0.3, 'closed']), [0, 0], [0, 0]]);
    lines.push(await study(backend, { ...problem, grid, sides }, { method: 'multigrid', mostIterations: 1 }));
  }
  terms.atOnce(
    'a line is solved in one iteration',
    lines.flatMap(({ apply, solution }) => apply(solution)),
    lines.flatMap(({ right }) => right),
  );

  const even = { ...problem, grid: { ...uneven, stretching: [1, 4, 1] } } as const;
  const sweep = await study(
    backend,
    { ...even, sides: [undefined, [0.3, 0], undefined] },
    { method: 'fixed-point-harmonic', mostIterations: 1 },
  );
  const { grid, density } = sweep;
  const inverses = (cell: Place): number =>
    overAxes((axis) =>
      sum(
        [cell, moved(cell, axis, 1)].map(
          (face) =>
            1 / (axis === 1 && face[1] % grid.cells[1] === 0 ? density(cell) : grid.onFace(density, face, axis)),
        ),
      ),
    );
  terms.atOnce(
    'one sweep with the harmonic density',
    sweep.apply(sweep.solution, () => 1),
    grid.places.map((cell, index) => (6 / inverses(cell)) * sweep.right[index]),
  );
}

/** Lengths with the factors 2, 3, 5 and 7, more lines than a batch holds, and each axis as the stretched one. */
async function checkDirect(backend: Backend, source: Field, terms: Terms): Promise<void> {
  const boxes: [cells: Triple, stretching: Triple, sides: Sides][] = [
    [
      [8, 5, 6],
      [1, 1, 1],
      [undefined, undefined, undefined],
    ],
    [
      [7, 4, 9],
      [1, 1, 1],
      [['closed', 'closed'], [0.2, -0.3], undefined],
    ],
    [
      [5, 35, 2],
      [3, 1, 1],
      [[0.3, 'closed'], undefined, ['closed', 'closed']],
    ],
    [
      [6, 3, 4],
      [2, 1, 1],
      [['closed', 'closed'], ['closed', 'closed'], undefined],
    ],
  ];
  const solves = [];
  for (const [cells, stretching, sides] of boxes) {
    for (const frame of framesOf(1)) {
      const grid = { size, cells: frame.along(cells), stretching: frame.along(stretching) };
      solves.push(
        await study(backend, { grid, sides: frame.along(sides), source, density: 1.7 }, { method: 'direct' }),
      );
    }
  }
  terms.atOnce(
    'the direct solver',
    solves.flatMap(({ apply, solution }) => apply(solution)),
    solves.flatMap(({ right }) => right),
  );
}

export default defineCase({
  id: 'poisson/iterations',
  title: 'Single iterations of the pressure solvers',
  purpose:
    'An iteration that is somewhat wrong still converges, only more slowly, so no converged solution shows it. Here each solver is stopped after one iteration, on small grids of odd and unequal cells, and its result is compared with what the method defines. The direct solver and the reported residual are checked against the equation, assembled plainly.',
  equations: [
    String.raw`(A p)_c = \sum_{\text{faces}} \frac{a_f\,(p_c - p_{c'})}{\rho_f\,d_f} = b_c, \qquad p_1 = \frac{z\cdot b}{z\cdot A z}\,z, \quad z = M b`,
    frameEquation,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const next = (): Field => {
      const [coarse, fine] = [waves(random, size), waves(random, [0.31, 0.23, 0.17])];
      return (x, y, z) => 30 * (0.3 + coarse(x, y, z) + fine(x, y, z));
    };
    const ripple = waves(random, size);
    const problem: Problem = {
      grid: uneven,
      sides: mixed,
      source: next(),
      density: (x, y, z) => Math.exp(2 * ripple(x, y, z)),
    };
    await checkIterations(backend, problem, next, terms);
    const cycle =
      (grid: GridOptions) =>
      async (frame: Frame): Promise<Observed> => {
        const { solution } = await solve(
          backend,
          { ...problem, grid },
          { method: 'multigrid', mostIterations: 1 },
          frame,
        );
        return { solution: cellsBack(frame, solution) };
      };
    const criterion = {
      tolerance: 1e-11,
      reason: 'Round-off. Cells are merged from the lower end, so only even ones in pairs can be mirrored.',
    };
    await compareFrames(context, framesOf(1, false), { 'a cycle on odd cells, turned': cycle(uneven) }, criterion);
    await compareFrames(
      context,
      framesOf(1),
      { 'a cycle on even cells, mirrored': cycle({ cells: [8, 8, 4], size }) },
      criterion,
    );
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
    await checkDirect(backend, problem.source, terms);
    const closed: Sides = [undefined, ['closed', 'closed'], undefined];
    for (const [name, sides] of Object.entries({ 'with values on sides': mixed, 'in a closed box': closed })) {
      const { apply, solution, right, volumes, convergence } = await study(
        backend,
        { ...problem, sides },
        { tolerance: 1e-3, mostIterations: 50 },
      );
      const norm = (integrals: number[]): number =>
        Math.sqrt(sum(integrals.map((value, index) => value ** 2 / volumes[index])));
      const residual = norm(apply(solution).map((value, index) => value - right[index])) / norm(right);
      terms.atOnce(`the reported residual, ${name}`, [convergence?.residual ?? Number.NaN], [residual]);
    }
    terms.show();
  },
});
