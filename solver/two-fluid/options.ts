import type { DragLaw, DragLawName } from '../closures/drag.js';
import type { Triple } from '../compute/backend.js';
import type { ConstantFluid, FlowOptions } from '../flow/options.js';
import type { Formula } from '../formula/formula.js';
import type { FieldValues } from '../grid/mesh.js';

export const radialDistributionNames = [
  'carnahan-starling',
  'ma-ahmadi',
  'song-stratt-mason',
  'tobochnik-chapin',
] as const;
export type RadialDistributionName = (typeof radialDistributionNames)[number];

/** Equal spheres, as a continuum. */
export interface SolidsOptions {
  readonly diameter: number;
  readonly density: number;
  /** Default 0.9. */
  readonly restitution?: number;
  /** The fit for the radial distribution at contact. Default: Ma and Ahmadi's. */
  readonly radialDistribution?: RadialDistributionName;
  /** The solid fraction at the start. */
  readonly fraction: FieldValues;
  /** The granular temperature at the start: a third of the mean squared fluctuation of velocity. Default 1e-4 m²/s². */
  readonly temperature?: FieldValues;
  /** At the start. Default: rest. */
  readonly velocity?: Triple<FieldValues>;
  /** Holds them still, as a porous medium. Their fraction may then be anything below 1. */
  readonly fixed?: boolean;
  /** Along the walls and inflows of the flow. Default: slip. */
  readonly walls?: 'slip' | 'no-slip';
  /** Lets them leave through the open sides, which otherwise hold them back like a screen. */
  readonly escape?: boolean;
  /** The fraction at which the pressure of lasting contacts diverges. Default 0.64. */
  readonly packingLimit?: number;
  /** The fraction at which that pressure sets in. Default: 0.02 below the limit. */
  readonly contactOnset?: number;
  /** The scale of that pressure. Default 1000 Pa. */
  readonly contactPressure?: number;
  /** Below this fraction, the viscosity and the conductivity vanish in proportion to it. Default 1e-3. */
  readonly diluteFraction?: number;
  /** Per volume of the mixture: formulas in x, y, z and t. */
  readonly force?: Triple<Formula>;
  /** A source of granular energy, per volume of the mixture and time. */
  readonly agitation?: Formula;
}

export const solidsOptionNames: readonly (keyof SolidsOptions)[] = [
  'diameter',
  'density',
  'restitution',
  'radialDistribution',
  'fraction',
  'temperature',
  'velocity',
  'fixed',
  'walls',
  'escape',
  'packingLimit',
  'contactOnset',
  'contactPressure',
  'diluteFraction',
  'force',
  'agitation',
];

/** How the solid fraction is corrected in each step, and what happens if that fails. */
export interface CorrectionSettings {
  /** For the residual of the solids' continuity in any cell, over the room left below the packing limit. Default 1e-6. */
  readonly tolerance?: number;
  /** Default 30. */
  readonly mostIterations?: number;
  /** A step that fails is taken again in twice as many parts, up to 2 to this power. Default 10. */
  readonly mostHalvings?: number;
}

export const carrierOptionNames = [
  'backend',
  'grid',
  'fluid',
  'boundaries',
  'initial',
  'gravity',
  'force',
  'implicitViscosity',
  'pressureSolver',
] as const satisfies readonly (keyof FlowOptions)[];

export interface TwoFluidOptions {
  /** Its sides are walls, slip, inflows or open. The velocity given on an inflow is superficial. */
  readonly flow: Pick<FlowOptions, (typeof carrierOptionNames)[number]> & { readonly fluid: ConstantFluid };
  readonly solids: SolidsOptions;
  /** Default: Gidaspow's. */
  readonly drag?: DragLawName | DragLaw | false;
  /** Acts on both phases beside the gradient of the computed pressure. It drives a periodic box. */
  readonly meanPressureGradient?: Triple;
  readonly correction?: CorrectionSettings;
}
