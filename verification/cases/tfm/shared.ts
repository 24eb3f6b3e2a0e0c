// What the cases of the two-fluid model have in common.
import { InputError, radialDistributionNames, type SolidsOptions } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import type { Granulate } from '../../oracles/kinetic-theory.js';
import { fluidParameters } from '../model/beds.js';

export const vanDerHoef =
  'van der Hoef, Ye, van Sint Annaland, Andrews, Sundaresan and Kuipers (2006), Multiscale modeling of gas-fluidized beds';

export const gravity = 9.81;

export const twoFluidEquations = [
  String.raw`\partial_t\phi + \nabla\cdot\phi\mathbf{v} = 0, \qquad \nabla\cdot(\varepsilon\mathbf{u} + \phi\mathbf{v}) = 0, \qquad \varepsilon = 1 - \phi`,
  String.raw`\rho\,\varepsilon\frac{D\mathbf{u}}{Dt} = -\varepsilon\nabla p + \nabla\cdot\varepsilon\mu\mathsf{S}(\mathbf{u}) - \beta(\mathbf{u} - \mathbf{v}), \qquad \mathsf{S}(\mathbf{u}) = \nabla\mathbf{u} + \nabla\mathbf{u}^\mathsf{T} - \tfrac23(\nabla\cdot\mathbf{u})\mathsf{I}`,
  String.raw`\rho_p\phi\frac{D\mathbf{v}}{Dt} = -\phi\nabla p - \nabla p_s + \nabla\cdot\mu_s\mathsf{S}(\mathbf{v}) + \beta(\mathbf{u} - \mathbf{v}) + \phi(\rho_p - \rho)\mathbf{g}`,
  String.raw`\tfrac32\rho_p\phi\frac{D\theta}{Dt} = -p_k\nabla\cdot\mathbf{v} + \mu_s\mathsf{S}(\mathbf{v}):\nabla\mathbf{v} + \nabla\cdot\kappa_s\nabla\theta - 3\beta\theta - \gamma`,
];

export const twoFluidSymbols =
  "The fluid has the velocity u and the pressure p, less its own weight. The solids have the fraction φ, velocity v and granular temperature θ; their pressure pₛ is the kinetic one, pₖ, plus that of lasting contacts. β is the drag coefficient, and μₛ, κₛ and γ are the solids' viscosity, conductivity and dissipation.";

export const wallNote =
  'The paper leaves these open: the solids have no bulk viscosity and no frictional shear, slip freely along the walls, and pass no granular energy to them.';

type Defaults = Omit<Granulate, 'radialDistribution'> & Pick<Required<SolidsOptions>, 'radialDistribution'>;

export const glassBeads: Defaults = {
  diameter: 1e-3,
  particleDensity: 2500,
  restitution: 0.9,
  radialDistribution: 'carnahan-starling',
};
export const catalyst: Defaults = {
  diameter: 75e-6,
  particleDensity: 1500,
  restitution: 0.97,
  radialDistribution: 'ma-ahmadi',
};

export function solidsParameters(defaults: Defaults, mostElastic = 1) {
  return {
    diameter: parameter.positive(defaults.diameter, { description: 'Diameter', symbol: 'd', unit: 'm' }),
    particleDensity: parameter.positive(defaults.particleDensity, {
      description: 'Density of the particles',
      symbol: String.raw`\rho_p`,
      unit: 'kg/m³',
    }),
    restitution: parameter.between(defaults.restitution, 0, mostElastic, { description: 'Restitution', symbol: 'e' }),
    radialDistribution: parameter.choice(defaults.radialDistribution, radialDistributionNames, {
      description: 'Fit for the radial distribution at contact',
    }),
  };
}

export const airParameters = fluidParameters(1.2, 1.8e-5);

export const fractionParameter = (value: number, lowest: number, highest: number) =>
  parameter.between(value, lowest, highest, { description: 'Solid fraction', symbol: String.raw`\phi` });

export const temperatureParameter = (value: number) =>
  parameter.between(value, 1e-8, 1e4, {
    description: 'Granular temperature',
    symbol: String.raw`\theta`,
    unit: 'm²/s²',
  });

export function solidsOf({ diameter, particleDensity, restitution, radialDistribution }: Defaults) {
  return { diameter, density: particleDensity, restitution, radialDistribution };
}

export function fluidOf(params: { fluidDensity: number; viscosity: number }) {
  return { density: params.fluidDensity, viscosity: params.viscosity };
}

/** Of a unit volume of the solids, less their buoyancy. */
export function weightOf(params: { particleDensity: number; fluidDensity: number }): number {
  return (params.particleDensity - params.fluidDensity) * gravity;
}

export function requireWeight(params: { particleDensity: number; fluidDensity: number }): void {
  if (!(weightOf(params) > 0)) throw new InputError('particleDensity must exceed fluidDensity');
}

export function checkVolume({ check }: CaseContext<unknown>, drift: number): void {
  check.small('volume of the solids', drift, {
    tolerance: 1e-12,
    metric: 'Largest relative change from the start to the end of a run, counting any that have left',
    evidence: 'conservation',
    reason: 'The fraction changes only by fluxes between cells, so round-off alone remains.',
  });
}

export function checkBounds({ check }: CaseContext<unknown>, lowest: number, highest: number, limit: number): void {
  const grounds = { metric: 'In any cell, after any step', evidence: 'conservation' } as const;
  check.atLeast('lowest solid fraction', lowest, { limit: 0, reason: 'No cell may be overdrawn.', ...grounds });
  check.atMost('highest solid fraction', highest, { limit, reason: 'The packing limit.', ...grounds });
}

/** The lowest and the highest value seen so far. */
export class Range {
  lowest = Number.POSITIVE_INFINITY;
  highest = Number.NEGATIVE_INFINITY;

  add(values: Iterable<number>): void {
    for (const value of values) {
      this.lowest = Math.min(this.lowest, value);
      this.highest = Math.max(this.highest, value);
    }
  }
}
