import type { StateModel } from '../closures/state-model.js';
import type { Backend, Triple } from '../compute/backend.js';
import type { Formula } from '../formula/formula.js';
import type { GridOptions } from '../grid/grid.js';
import type { FieldValues } from '../grid/mesh.js';
import type { PerSide } from '../grid/sides.js';
import type { PoissonSettings } from '../poisson/pressure-equation.js';
import type { Flow } from './flow.js';
import type { Turbulence } from './spectrum.js';

type VelocityCondition =
  /** No slip. It may slide, but its normal velocity is zero. */
  | { readonly type: 'wall'; readonly velocity?: Triple<Formula> }
  /** Free slip, which is also a plane of symmetry. */
  | { readonly type: 'slip' }
  /** A given velocity, of either sign. */
  | { readonly type: 'inflow'; readonly velocity: Triple<Formula> }
  /** The velocity on the lowest plane of a flow that is periodic along this axis, and that steps along with this one. */
  | { readonly type: 'fed'; readonly from: Flow }
  /** A given pressure (default 0), and zero gradient of the velocity. */
  | { readonly type: 'open'; readonly pressure?: Formula }
  /** The velocity is carried out at `speed`, and adjusted to let out what comes in. */
  | { readonly type: 'outflow'; readonly speed: number };

/** Values are formulas in x, y, z and t. Where no `scalar` is given, the scalar has zero gradient. */
export type Boundary = VelocityCondition & { readonly scalar?: Formula };

export interface ConstantFluid {
  readonly model?: 'constant';
  readonly density: number;
  readonly viscosity: number;
}

/** Properties may be formulas in the scalar, which is called Z, or T in a gas. */
interface Transported {
  readonly viscosity: Formula;
  /** The source of the scalar's equation, per volume: a formula in x, y, z and t. */
  readonly source?: Formula;
  /** `central`, the default, conserves energy; `bounded` limits the fluxes, so that fronts do not overshoot. */
  readonly fluxes?: 'central' | 'bounded';
}

/** Two fluids whose volumes add: 1/ρ = (1 − Z)/ρ₀ + Z/ρ₁. */
export interface Mixture extends Transported {
  readonly model: 'mixture';
  readonly densities: readonly [number, number];
  /** Γ, the density times the diffusivity. */
  readonly diffusion: Formula;
}

/** An ideal gas: P = ρRT. In a closed box P changes with the heat added; with an outlet it is fixed. */
export interface Gas extends Transported {
  readonly model: 'gas';
  readonly gasConstant: number;
  /** At constant pressure. */
  readonly heatCapacity: number;
  readonly pressure: number;
  readonly conductivity: Formula;
}

/** Two liquids with ∇·u = 0 and ρ = (1 − Z)ρ₀ + Zρ₁ (Bartholomew 2019, Eqs. 31-33). */
export interface Miscible extends Transported {
  readonly model: 'miscible';
  readonly densities: readonly [number, number];
  readonly diffusivity: Formula;
}

/** Any ρ = f(Z) on 0 ≤ Z ≤ 1, monotone or not (Shunn and Ham). */
export interface StateEquation extends Transported {
  readonly model: 'state';
  /** A formula in Z, a table at equal steps of Z that is interpolated linearly, or a user's model. */
  readonly density: Formula | readonly number[] | StateModel;
  /** Γ, the density times the diffusivity. */
  readonly diffusion: Formula;
  /** f at the centre of a cell (the default), or its mean over the cell by a fixed or an adaptive rule. */
  readonly evaluation?: 'node' | 'quadrature' | 'adaptive';
  /** Gauss points in each half cell, along each axis; for the adaptive rule, the most. Default 8. */
  readonly points?: number;
}

export type VariableFluid = Mixture | Gas | Miscible | StateEquation;
export type Fluid = ConstantFluid | VariableFluid;

export interface FlowOptions {
  readonly backend: Backend;
  readonly grid: GridOptions;
  readonly fluid: Fluid;
  /** An axis left out is periodic. */
  readonly boundaries?: PerSide<Boundary>;
  /** The velocity (default: rest) is projected. A fluid of variable density needs its scalar. */
  readonly initial?: {
    readonly velocity?: Triple<FieldValues>;
    readonly scalar?: FieldValues;
    /** A random velocity, which is added to the other. */
    readonly turbulence?: Turbulence;
  };
  /** Acts on the density less `referenceDensity`, so the pressure leaves out that density's weight. */
  readonly gravity?: Triple;
  /** Default: the initial mean. */
  readonly referenceDensity?: number;
  /** Per volume: formulas in x, y, z and t. */
  readonly force?: Triple<Formula>;
  /** A in the force Aρ(u − ū), which keeps turbulence going. */
  readonly linearForcing?: number;
  /** Lifts the viscous limit on the step, at the price of second order in time. */
  readonly implicitViscosity?: boolean;
  /** Adds the eddy viscosity of a large-eddy simulation, whose constant follows from the flow. */
  readonly dynamicSmagorinsky?: boolean;
  readonly pressureSolver?: PoissonSettings;
}
