import type { Triple } from '../compute/backend.js';
import type { AxisIndex } from '../grid/grid.js';
import { isUniform, type Mesh, type Quantity, type Vector, vectorOf } from '../grid/mesh.js';
import { fastestRate, integrateDissipation, integrateMoment } from './measures.kernel.js';
import type { Medium } from './medium.js';
import type { Scheme } from './stages.js';

/** Integrals over the box. */
export interface Totals {
  readonly mass: number;
  readonly momentum: Triple;
  readonly kineticEnergy: number;
  /** The rate at which viscosity takes kinetic energy. */
  readonly dissipation: number;
}

interface State {
  readonly mesh: Mesh;
  readonly medium: Pick<Medium, 'density'>;
  readonly viscosity: Quantity;
  readonly velocity: { readonly current: Vector };
}

/** The momentum along an axis or, without one, the kinetic energy. */
function moment({ mesh, medium, velocity }: State, axis?: AxisIndex, density = medium.density): Promise<number> {
  const weights = { linear: vectorOf((other) => Number(other === axis)), quadratic: axis === undefined ? 0.5 : 0 };
  return mesh.backend.sum(integrateMoment, mesh.cells, {
    grid: mesh.geometry,
    density,
    velocity: velocity.current,
    ...weights,
  });
}

export async function measureMomentum(state: State, density = state.medium.density): Promise<Triple> {
  return [await moment(state, 0, density), await moment(state, 1, density), await moment(state, 2, density)];
}

export async function measureTotals(state: State): Promise<Totals> {
  const { mesh, medium, velocity } = state;
  return {
    mass: await mesh.integrate(medium.density),
    momentum: await measureMomentum(state),
    kineticEnergy: await moment(state),
    dissipation: await mesh.backend.sum(integrateDissipation, mesh.cells, {
      grid: mesh.geometry,
      viscosity: state.viscosity,
      velocity: velocity.current,
    }),
  };
}

/** The step at the edge of linear stability. */
export async function stabilityLimit(
  { mesh, medium, velocity, viscosity }: State & { readonly medium: Medium },
  scheme: Scheme,
  gravity: Triple,
  explicitViscosity: boolean,
): Promise<number> {
  const { diffusion, burden: density = medium.density } = medium;
  // Projection removes the compressive modes of a solenoidal flow, on which the stress acts 4/3 times as fast.
  const stiffest = isUniform(medium.expansion) && isUniform(viscosity) ? 1 : 4 / 3;
  const weights = {
    convection: medium.bounded ? 1 : 1 / scheme.oscillation,
    viscosity: explicitViscosity ? stiffest / scheme.decay : 0,
    diffusion: diffusion.scale / scheme.decay,
    gravity: Math.hypot(...gravity),
  };
  const values = {
    grid: mesh.geometry,
    velocity: velocity.current,
    density,
    viscosity,
    diffusion: diffusion.quantity,
    weights,
  };
  return 1 / (await mesh.backend.maximum(fastestRate, mesh.cells, values));
}
