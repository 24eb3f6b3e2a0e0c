import type { State } from '../checkpoint/state.js';
import type { Bound } from '../compute/backend.js';
import type { Mesh, Quantity, Vector } from '../grid/mesh.js';
import { requireKeys, requireNonNegative, requirePositive } from '../input.js';
import type { Mobility } from '../poisson/conductance.kernel.js';
import type { Matter } from './momentum.kernel.js';
import type { ConstantFluid } from './options.js';
import type { Stage } from './stages.js';

/** What momentum needs of the fluid over one stage. */
export interface Passage {
  readonly matter: Bound<Matter>;
  readonly startDensity: Quantity;
  readonly nextDensity: Quantity;
}

/** The fluid as the flow solver sees it: how its density changes, and what that asks of the velocity. */
export interface Medium extends Bound<Mobility> {
  /** ∇·(fraction × velocity) must equal this. */
  readonly expansion: Quantity;
  readonly viscosity: Quantity;
  /** `scale` times `quantity` over the density is the scalar's diffusivity. */
  readonly diffusion: { readonly quantity: Quantity; readonly scale: number };
  /** What the stress had to accelerate in the last step, if that was more than the density. */
  readonly burden?: Quantity;
  /** On the faces: multiplies the mobility that follows from the cells. Its owner then corrects the velocity itself. */
  readonly faceMobility?: Vector<Quantity>;
  readonly scalar?: Quantity;
  /** Whether its fluxes are limited, which holds them within bounds only up to a Courant number of 1. */
  readonly bounded?: boolean;
  readonly thermodynamicPressure?: number;
  /** For a gas: learns the mean rate of expansion that a closed box does not let it have. */
  confine?(excess: number): void;
  /** Turns the velocities given on the inflows, which are per whole area, into the fluid's own. */
  admit?(velocity: Vector): void;
  /** For a checkpoint. */
  state(): State;
  /** Works out the next density, and leaves the current state in place. */
  advance(velocity: Vector, stage: Stage): Promise<Passage>;
  /** Makes the next state the current one. `pace` is the usual length of a step. */
  shift(stage: Stage, pace: number): Promise<void>;
}

export class UniformMedium implements Medium {
  readonly density: Quantity;
  readonly viscosity: Quantity;
  readonly fraction: Quantity;
  readonly meanFraction: Quantity;
  readonly expansion: Quantity;
  readonly diffusion: Medium['diffusion'];

  constructor(mesh: Mesh, fluid: ConstantFluid) {
    requireKeys('property of a constant fluid', fluid, ['model', 'density', 'viscosity']);
    this.density = mesh.uniform(requirePositive('the density', fluid.density));
    this.viscosity = mesh.uniform(requireNonNegative('the viscosity', fluid.viscosity));
    this.fraction = mesh.uniform(1);
    this.meanFraction = this.fraction;
    this.expansion = mesh.uniform(0);
    this.diffusion = { quantity: this.expansion, scale: 0 };
  }

  async advance(velocity: Vector): Promise<Passage> {
    const { density, viscosity, expansion: massSource } = this;
    return {
      matter: { density, viscosity, massSource, massFlux: { scale: density.value, field: velocity } },
      startDensity: density,
      nextDensity: density,
    };
  }

  async shift(): Promise<void> {}

  state(): State {
    return {};
  }
}
