import type { State } from '../checkpoint/state.js';
import { type Bound, precisionOf } from '../compute/backend.js';
import { compileFormula } from '../formula/formula.js';
import { type Mesh, varying } from '../grid/mesh.js';
import { InputError, requireBetween, requireChoice, requireCount, requirePositive } from '../input.js';
import { byClampedFormula, byTable, type Law } from './laws.kernel.js';
import type { StateEquation } from './options.js';
import { type Stage, Staged } from './stages.js';
import { averageDensity, followState, perMass, type Quadrature } from './state.kernel.js';
import { conserve } from './transport.kernel.js';
import { createLaw, type Ingredients, TransportedMedium } from './transported-medium.js';

/** The adaptive rule takes a point for each such change of Z (Shunn and Ham, section 3.3). */
const finestChange = 0.005;
/** The share of its distance from f that the density makes up in a step. Much more overshoots at sharp fronts. */
const recoveryPerStep = 0.5;
/** The change of Z over which f is differenced. It must span many roundings of Z. */
const probes = { float64: 1e-6, float32: 1e-3 };

export async function stateLaw(mesh: Mesh, density: StateEquation['density']): Promise<Bound<Law>> {
  if (typeof density !== 'object' || 'isNode' in density)
    return createLaw(mesh, byClampedFormula, { formula: await compileFormula('the density', density, ['Z']) });
  if ('kind' in density) {
    if (density.kind !== 'state' || !density.densityAt)
      throw new InputError('the density is not an equation of state from loadModel or createModel');
    return createLaw(mesh, byClampedFormula, { formula: density.densityAt });
  }
  if (!(density.length >= 2)) throw new InputError('a table of densities needs at least two values');
  for (const value of density) requirePositive('each density of the table', value);
  return createLaw(mesh, byTable, { table: mesh.backend.reals(density), intervals: density.length - 1 });
}

/** Nodes and weights on [0, 1], by Newton's method on Legendre's polynomial. */
function gaussLegendre(count: number): [node: number, weight: number][] {
  return Array.from({ length: count }, (_, index) => {
    let root = Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let [lower, value] = [1, root];
      for (let degree = 2; degree <= count; degree++)
        [lower, value] = [value, ((2 * degree - 1) * root * value - (degree - 1) * lower) / degree];
      slope = (count * (root * value - lower)) / (root * root - 1);
      root -= value / slope;
    }
    return [(1 + root) / 2, 1 / ((1 - root * root) * slope * slope)];
  });
}

function createQuadrature({ backend }: Mesh, { evaluation = 'node', points = 8 }: StateEquation): Bound<Quadrature> {
  requireChoice('evaluation', evaluation, ['node', 'quadrature', 'adaptive']);
  requireBetween('points', requireCount('points', points), 1, 64);
  const rules = Array.from({ length: points }, (_, index) => gaussLegendre(index + 1)).flat();
  return {
    nodes: backend.reals(rules.map(([node]) => node)),
    weights: backend.reals(rules.map(([, weight]) => weight)),
    points: evaluation === 'node' ? 0 : points,
    fewest: evaluation === 'adaptive' ? 1 : points,
    resolution: 1 / finestChange,
  };
}

/**
 * Transports both ρ and ρZ, since Z cannot be recovered from ρ. The constraint ρ∇·u = −Df/Dt keeps them on the
 * equation of state, with no inner iteration that could fail to converge.
 */
export class StateMedium extends TransportedMedium {
  readonly expansion = varying(this.mesh.field());
  readonly diffusion = { quantity: this.ingredients.conduction.quantity, scale: 1 };
  private readonly amount = new Staged(() => this.mesh.field());
  private readonly flux = this.mesh.vector();
  private readonly source = varying(this.mesh.field());
  private readonly averaging: Bound<Parameters<typeof averageDensity>[3]>['averaging'];

  constructor(
    ingredients: Ingredients,
    fluid: StateEquation,
    protected readonly densityLaw: Bound<Law>,
  ) {
    super(ingredients);
    const { mesh, scalar } = this;
    this.averaging = {
      grid: mesh.geometry,
      law: densityLaw,
      quadrature: createQuadrature(mesh, fluid),
      scalar: scalar.values,
      rate: mesh.field(),
      lead: 0,
    };
  }

  override state(): State {
    return {
      ...super.state(),
      amount: this.mesh.store(this.amount.current),
      supply: this.mesh.store(this.source.values),
    };
  }

  protected override async startDensity(): Promise<void> {
    const { mesh, averaging, mass, amount } = this;
    mesh.backend.run(averageDensity, mesh.cells, { averaging, density: mass.current, amount: amount.current });
  }

  protected advanceScalar(stage: Stage): void {
    const { mesh, amount, flux, source, scalar } = this;
    const { backend, cells, geometry: grid } = mesh;
    this.advection.carry(this.massFlux, scalar.values, flux);
    backend.run(conserve, cells, { grid, stage, flux, source, quantity: amount });
    backend.run(perMass, cells, { grid, amount: amount.next, density: this.mass.next, result: scalar.values });
    amount.shift(stage);
  }

  protected async respond(time: number, pace: number): Promise<void> {
    const { mesh, source, averaging } = this;
    const { backend, cells, geometry: grid } = mesh;
    const density = this.mass.current;
    this.supply(source.values, 1, time);
    const fastest = await backend.maximum(perMass, cells, {
      grid,
      amount: source.values,
      density,
      result: averaging.rate,
    });
    mesh.ghosts.extend(averaging.rate);
    const values = {
      averaging: { ...averaging, lead: fastest > 0 ? probes[precisionOf(backend)] / fastest : 0 },
      density,
      recovery: recoveryPerStep / pace,
    };
    backend.run(followState, { cost: 8, ...cells }, { expansion: this.expansion.values, ...values });
  }
}
