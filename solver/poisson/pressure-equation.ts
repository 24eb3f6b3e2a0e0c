import { type Bound, epsilonOf, type Field } from '../compute/backend.js';
import { zero } from '../formula/formula.js';
import type { Prescribed } from '../formula/functions.kernel.js';
import type { Side } from '../grid/ghosts.js';
import { eachAxis } from '../grid/grid.js';
import { component, isUniform, type Mesh, type Quantity, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { InputError, requireBetween, requireChoice, requireCount, requireKeys, SolverError } from '../input.js';
import { absorbSide, assemble, type Mobility, scaleByLocalDensity } from './conductance.kernel.js';
import { ConjugateGradients, type Convergence, notConverged, type Stopping } from './conjugate-gradients.js';
import { DirectSolver } from './direct.js';
import { addUp, centreSource, findResidual } from './stencil.kernel.js';

export const poissonMethods = [
  'auto',
  'multigrid',
  'direct',
  'conjugate-gradients',
  'fixed-point',
  'fixed-point-harmonic',
  'constant-coefficient',
] as const;
export type PoissonMethod = (typeof poissonMethods)[number];

/** The constant-coefficient projection sweeps again rather than leave a larger residual than this. */
const roughest = 0.01;

export interface PoissonSettings {
  /** `auto`, the default, is `direct` where that applies and `multigrid` elsewhere. */
  readonly method?: PoissonMethod;
  /** For the norm of the residual over that of the source, so it means the same in any units. Default 1e-8. */
  readonly tolerance?: number;
  /** Default 500. Needing more is an error. */
  readonly mostIterations?: number;
}

/** ∇·(κ∇p) = q on a mesh, with a given value on some sides and zero gradient on the others. */
export class PressureEquation {
  readonly method: Exclude<PoissonMethod, 'auto'>;
  /** With no value given anywhere, the mean of q is dropped and the solution has zero mean. */
  readonly singular: boolean;
  readonly iterative?: ConjugateGradients;
  private readonly direct?: DirectSolver;
  private readonly stopping: Stopping;
  private readonly reach: Vector;
  private mobility?: Bound<Mobility>;
  private factor: Vector<Quantity>;

  constructor(
    private readonly mesh: Mesh,
    private readonly values: ReadonlyMap<Side, Prescribed>,
    constant: boolean,
    settings: PoissonSettings,
  ) {
    requireKeys('pressure-solver setting', settings, ['method', 'tolerance', 'mostIterations']);
    const { method = 'auto', tolerance = 1e-8, mostIterations = 500 } = settings;
    this.stopping = {
      tolerance: requireBetween('tolerance', tolerance, 1e-15, 0.1),
      mostIterations: requireCount('mostIterations', mostIterations),
    };
    this.singular = values.size === 0;
    this.factor = vectorOf(() => mesh.uniform(1));
    const given = eachAxis((axis) =>
      mesh.ghosts.sides.filter((side) => side.axis === axis).map((side) => values.has(side)),
    );
    this.reach = vectorOf((axis) => {
      const reach = mesh.gaps(axis).map((gap) => (mesh.dropsOut(axis) ? 0 : 1 / gap));
      for (const [end, isGiven] of given[axis].entries()) reach[end * mesh.grid.cells[axis]] *= isGiven ? 2 : 0;
      return mesh.backend.reals(reach);
    });
    const ends = eachAxis((axis) => {
      const [lower, upper] = given[axis];
      if (mesh.periodic[axis]) return 'periodic';
      return lower !== upper ? undefined : lower ? 'value' : 'gradient';
    });
    const separable = DirectSolver.applies(mesh, ends);
    const automatic = constant && separable ? 'direct' : 'multigrid';
    this.method =
      method === 'auto'
        ? automatic
        : requireChoice('pressure solver', method, poissonMethods.slice(1) as (typeof this.method)[]);
    if (this.method === 'direct' && !constant)
      throw new InputError('the direct pressure solver needs a constant density');
    if (this.method !== 'multigrid' && this.method !== 'conjugate-gradients') {
      if (!separable)
        throw new InputError(
          `the ${method} pressure solver allows one axis that is stretched or has unlike ends, and it must not be periodic`,
        );
      this.direct = new DirectSolver(mesh, ends, this.reach);
    }
    if (this.method !== 'direct')
      this.iterative = new ConjugateGradients(mesh, this.stopping, this.singular, this.method === 'multigrid');
  }

  /** Its fields need their ghosts. A `factor` on the faces multiplies it from now on, in multigrid and conjugate gradients. */
  setMobility(mobility: Bound<Mobility>, factor = this.factor): void {
    const { mesh, reach, iterative } = this;
    [this.mobility, this.factor] = [mobility, factor];
    if (!iterative) return;
    const { conductance } = iterative.multigrid.levels[0].stencil;
    mesh.backend.run(assemble, mesh.faces, { grid: mesh.geometry, mobility, factor, reach, conductance });
    if (this.method === 'multigrid') iterative.multigrid.update();
  }

  /**
   * `source` holds minus the integral of q over each cell, and is overwritten; `total` is its sum. `solution` holds
   * the first guess, and ends with its ghosts filled. The sides take their values at `time`, or zero without one.
   */
  async solve(source: Field, total: number, solution: Field, time?: number): Promise<Convergence> {
    const { mesh, values } = this;
    const { backend, ghosts, geometry: grid } = mesh;
    const mobility = this.mobility as Bound<Mobility>;
    if (!Number.isFinite(total)) throw new SolverError('the source of the pressure equation is not finite');
    for (const [side, given] of time === undefined ? [] : values) {
      ghosts.setGhosts(solution, side, given, time as number);
      const along = {
        axis: component(grid, side.axis),
        index: side.faces.first[side.axis],
        reach: component(this.reach, side.axis),
        factor: component(this.factor, side.axis),
      };
      if (
        !Number.isFinite(
          await backend.sum(absorbSide, side.faces, { grid, mobility, ...along, side, solution, source }),
        )
      ) {
        throw new SolverError('the pressure given on a boundary is not finite');
      }
    }
    let convergence: Convergence = { iterations: 0, applications: 0, residual: 0 };
    if (this.iterative) convergence = await this.iterate(this.iterative, source, total, solution, time !== undefined);
    else
      await this.solveDirectly(
        source,
        total,
        (mobility.fraction.value * mobility.meanFraction.value) / mobility.density.value,
        solution,
      );
    // A transform along every axis has dropped the mean already.
    if (this.singular && (this.iterative || this.direct?.lineAxis !== undefined)) {
      const mean = (await mesh.integrate(varying(solution))) / mesh.grid.volume;
      mesh.combine(solution, 1, varying(solution), -1, mesh.uniform(mean));
    }
    for (const side of ghosts.sides)
      ghosts.mirror(solution, 'cell', side, time === undefined && values.has(side) ? zero : values.get(side), time);
    ghosts.wrap(solution);
    return convergence;
  }

  private centre(source: Field, total: number): Promise<number> {
    const { backend, cells, geometry, grid } = this.mesh;
    return backend.sum(centreSource, cells, { grid: geometry, source, mean: this.singular ? total / grid.volume : 0 });
  }

  private async solveDirectly(source: Field, total: number, coefficient: number, solution: Field): Promise<void> {
    const direct = this.direct as DirectSolver;
    if (this.singular && direct.lineAxis !== undefined) await this.centre(source, total);
    direct.solve(source, coefficient, solution);
  }

  private async iterate(
    iterative: ConjugateGradients,
    source: Field,
    total: number,
    solution: Field,
    stepping: boolean,
  ): Promise<Convergence> {
    const { backend, ghosts, cells, geometry: grid } = this.mesh;
    let squared = await this.centre(source, total);
    // Where the mean was nearly all of the source, what remains has a mean of round-off, which must go too.
    if (this.singular && total ** 2 > squared * this.mesh.grid.volume)
      squared = await this.centre(source, await backend.sum(addUp, cells, { grid, field: source }));
    if (!Number.isFinite(squared)) throw new SolverError('the source of the pressure equation is not finite');
    // An even source leaves only the round-off of its mean, which the iteration cannot reduce.
    const noise = this.singular ? (4 * epsilonOf(backend) * total) ** 2 / this.mesh.grid.volume : 0;
    if (squared <= noise) {
      backend.fill(solution, 0);
      return { iterations: 0, applications: 0, residual: 0 };
    }
    for (const side of ghosts.sides) ghosts.setGhosts(solution, side, zero, 0);
    return this.direct
      ? this.fixPoint(iterative, source, Math.sqrt(squared), solution, stepping)
      : iterative.solve(source, Math.sqrt(squared), solution);
  }

  /**
   * Bartholomew 2019, Eq. 19: each sweep corrects by a direct solve, as if the density were uniform. A single sweep
   * with the local density is Eq. 15, in which u·∇ρ is estimated with the last pressure.
   */
  private async fixPoint(
    { multigrid }: ConjugateGradients,
    source: Field,
    norm: number,
    solution: Field,
    stepping: boolean,
  ): Promise<Convergence> {
    const { mesh, stopping } = this;
    const { backend, cells, geometry: grid } = mesh;
    const { density } = this.mobility as Bound<Mobility>;
    const { stencil, source: residual, solution: correction } = multigrid.levels[0];
    const local = this.method !== 'fixed-point' && !isUniform(density);
    const coefficient = local ? 1 : 1 / (await mesh.minimum(density));
    for (let iterations = 0; ; iterations++) {
      mesh.ghosts.wrap(solution);
      const squared = await backend.sum(findResidual, cells, {
        grid,
        stencil,
        source,
        field: solution,
        result: residual,
      });
      const outcome = { iterations, applications: iterations + 1, residual: Math.sqrt(squared) / norm };
      if (outcome.residual <= stopping.tolerance) return outcome;
      if (this.method === 'constant-coefficient' && stepping && iterations > 0 && outcome.residual < roughest)
        return outcome;
      if (iterations >= stopping.mostIterations || !Number.isFinite(squared)) throw notConverged(outcome, stopping);
      const total = local ? await backend.sum(scaleByLocalDensity, cells, { grid, density, residual }) : 0;
      await this.solveDirectly(residual, total, coefficient, correction);
      mesh.combine(solution, 1, varying(solution), 1, varying(correction));
    }
  }
}
