import type { Backend, Field } from '../compute/backend.js';
import { ranksOf } from '../compute/ranks/split.js';
import { type Formula, prescribe } from '../formula/formula.js';
import type { Prescribed } from '../formula/functions.kernel.js';
import type { Side } from '../grid/ghosts.js';
import { createGrid, type Grid, type GridOptions } from '../grid/grid.js';
import { type FieldValues, Mesh, type Quantity, varying } from '../grid/mesh.js';
import { type PerSide, periodicAxes, sideName, valueOn } from '../grid/sides.js';
import type { Snapshot } from '../grid/snapshot.js';
import { InputError, requireChoice, requireKeys } from '../input.js';
import { integrateSource } from './conductance.kernel.js';
import type { Convergence } from './conjugate-gradients.js';
import { type PoissonMethod, type PoissonSettings, PressureEquation } from './pressure-equation.js';
import { sourceAt } from './transfer.kernel.js';

export type PoissonBoundary = { readonly type: 'value'; readonly value?: Formula } | { readonly type: 'zero-gradient' };

export interface PoissonOptions {
  readonly backend: Backend;
  readonly grid: GridOptions;
  /** An axis left out is periodic. */
  readonly boundaries?: PerSide<PoissonBoundary>;
  /** ρ. Default 1. */
  readonly density?: FieldValues;
  readonly solver?: PoissonSettings;
}

/** An upper estimate, for a stretched grid with all its coarse levels. */
export const poissonBytesPerCell = 350;

/** The flow solver's pressure equation, ∇·(∇p/ρ) = q, on its own. */
export class Poisson {
  readonly grid: Grid;
  private readonly given: Field;
  private readonly source: Field;
  private readonly solution: Field;

  /** @internal */
  constructor(
    private readonly mesh: Mesh,
    private readonly equation: PressureEquation,
    private readonly density: Quantity,
  ) {
    this.grid = mesh.grid;
    [this.given, this.source, this.solution] = [mesh.field(), mesh.field(), mesh.field()];
  }

  /** The method in use. */
  get method(): PoissonMethod {
    return this.equation.method;
  }

  setSource(source: FieldValues): Promise<void> {
    return this.mesh.assign('the source', this.given, 'cell', source);
  }

  /** Sets the equation up and solves it, starting from zero. Unless it converges, it throws a SolverError and keeps the last iterate. */
  async solve(): Promise<Convergence> {
    const { mesh, equation, density, given, source, solution } = this;
    equation.setMobility({ density, fraction: mesh.uniform(1), meanFraction: mesh.uniform(1) });
    mesh.backend.fill(solution, 0);
    return equation.solve(
      source,
      await mesh.backend.sum(integrateSource, mesh.cells, { grid: mesh.geometry, given, source }),
      solution,
      0,
    );
  }

  read(): Promise<Snapshot> {
    return this.mesh.read(varying(this.solution), 'cell');
  }

  /** A field as each coarse multigrid level holds it: restricted that far, and prolonged back. */
  async coarseViews(values: FieldValues): Promise<Snapshot[]> {
    const multigrid = this.equation.iterative?.multigrid;
    const levels = multigrid?.levels ?? [];
    const { backend, geometry: grid, cells } = this.mesh;
    const roundTrip = async (depth: number, field: FieldValues): Promise<Snapshot> => {
      await this.mesh.assign('the field', levels[0].scratch, 'cell', field);
      await backend.sum(integrateSource, cells, { grid, given: levels[0].scratch, source: levels[0].source });
      const steps = levels
        .slice(1, depth + 1)
        .map(({ mesh, source }, index) => ({ mesh, level: index + 1, fine: levels[index].source, coarse: source }));
      for (const { level, fine, coarse } of steps) multigrid?.restrict(level, sourceAt, fine, coarse);
      const coarsest = steps[steps.length - 1];
      const integrals = await coarsest.mesh.read(varying(coarsest.coarse), 'cell');
      await coarsest.mesh.assign(
        'the field',
        coarsest.coarse,
        'cell',
        integrals.volumes().map((volume, cell) => -integrals.values[cell] / volume),
      );
      for (const step of steps.toReversed()) {
        backend.fill(step.fine, 0);
        multigrid?.prolong(step.level, step.coarse, step.fine);
      }
      return this.mesh.read(varying(levels[0].source), 'cell');
    };
    const views: Snapshot[] = [];
    for (let depth = 1; depth < levels.length; depth++) views.push(await roundTrip(depth, values));
    return views;
  }
}

export async function createPoisson(options: PoissonOptions): Promise<Poisson> {
  requireKeys('option', options, ['backend', 'grid', 'boundaries', 'density', 'solver']);
  const { backend, boundaries = {}, density = 1, solver = {} } = options;
  if (solver.method === 'constant-coefficient')
    throw new InputError('the constant-coefficient method is a projection, and needs a flow');
  const mesh = new Mesh(
    backend,
    createGrid(options.grid, poissonBytesPerCell / (ranksOf(backend)?.size ?? 1)),
    periodicAxes(boundaries),
  );
  const values = new Map<Side, Prescribed>();
  for (const side of mesh.ghosts.sides) {
    const boundary = valueOn(boundaries, side);
    requireChoice('boundary type', boundary.type, ['value', 'zero-gradient']);
    requireKeys(
      `option of a ${boundary.type} boundary`,
      boundary,
      boundary.type === 'value' ? ['type', 'value'] : ['type'],
    );
    if (boundary.type === 'value')
      values.set(side, await prescribe(`the value on ${sideName(side)}`, boundary.value ?? 0));
  }
  const quantity = typeof density === 'number' ? mesh.uniform(density) : varying(mesh.field());
  if (typeof density !== 'number') {
    await mesh.assign('the density', quantity.values, 'cell', density);
    mesh.ghosts.extend(quantity.values);
  }
  if (!((await mesh.minimum(quantity)) > 0)) throw new InputError('the density must be positive everywhere');
  return new Poisson(mesh, new PressureEquation(mesh, values, typeof density === 'number', solver), quantity);
}
