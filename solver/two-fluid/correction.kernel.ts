// The continuity of the solids, implicit in their pressure (after van der Hoef 2006, Eqs. 93-96).
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  type Axis,
  cellAt,
  cellVolume,
  divergence,
  type Geometry,
  gradientOnFace,
  overGap,
  overWidth,
  type VectorField,
} from '../grid/operators.kernel.js';
import { contactPressure, contactStiffness, type Packing } from './closures.kernel.js';
import type { Response } from './mixture.kernel.js';

interface Carrying {
  readonly grid: Geometry;
  readonly step: Real;
  readonly responses: { readonly x: Response; readonly y: Response; readonly z: Response };
  /** At the start of the step, with its limited changes towards the faces. */
  readonly fraction: Reals;
  readonly changes: VectorField;
  /** For each face along each axis: 0 on a side, else 1. */
  readonly inner: VectorField;
  /** How much the pressure of the solids has risen since then. */
  readonly rise: Reals;
  readonly velocity: VectorField;
  readonly flux: VectorField;
  readonly conductance: VectorField;
}

function carryAlong(
  { step, fraction, rise }: Carrying,
  { total, drift, share, yielding }: Response,
  changes: Reals,
  inner: Reals,
  axis: Axis,
  index: Integer,
  cell: Integer,
): { velocity: Real; flux: Real; conductivity: Real } {
  const below = cell - axis.stride;
  const velocity = drift[cell] + share[cell] * total[cell] - yielding[cell] * gradientOnFace(rise, axis, index, cell);
  // Choices are made by factors, so that the kernel is vectorised. There are no solids beyond a side.
  const fromBelow = (velocity > 0 ? 1 : 0) * Math.max(inner[index], index > 0 ? 1 : 0);
  const fromAbove = (velocity > 0 ? 0 : 1) * Math.max(inner[index], index > 0 ? 0 : 1);
  const upwind = fromBelow * fraction[below] + fromAbove * fraction[cell];
  const change = fromBelow * changes[below] - fromAbove * changes[cell];
  // What passes in the middle of the step starts this share of the way back to the centre.
  const courant = Math.min(1, Math.abs(velocity) * step * overGap(axis, index));
  const slope = Math.max(0, upwind + (1 - 2 * courant) * change);
  return {
    velocity,
    flux: (upwind + (1 - courant) * change) * velocity,
    conductivity: step * slope * yielding[cell] * overGap(axis, index) * overWidth(axis, index),
  };
}

/** The velocity and the upwind flux of the solids, and how that flux answers a further rise of their pressure. */
export function carrySolids(i: Integer, j: Integer, k: Integer, values: Carrying): void {
  const { grid, responses, changes, inner, velocity, flux, conductance } = values;
  const cell = cellAt(grid, i, j, k);
  const volume = cellVolume(grid, i, j, k);
  const x = carryAlong(values, responses.x, changes.x, inner.x, grid.x, i, cell);
  const y = carryAlong(values, responses.y, changes.y, inner.y, grid.y, j, cell);
  const z = carryAlong(values, responses.z, changes.z, inner.z, grid.z, k, cell);
  velocity.x[cell] = x.velocity;
  velocity.y[cell] = y.velocity;
  velocity.z[cell] = z.velocity;
  flux.x[cell] = x.flux;
  flux.y[cell] = y.flux;
  flux.z[cell] = z.flux;
  conductance.x[cell] = volume * x.conductivity;
  conductance.y[cell] = volume * y.conductivity;
  conductance.z[cell] = volume * z.conductivity;
}

interface Iteration {
  readonly grid: Geometry;
  readonly step: Real;
  readonly packing: Packing;
  readonly stiffness: Reals;
  readonly flux: VectorField;
  readonly fraction: Reals;
  /** The fraction that the pressure stands for, and the one that the fluxes leave. They are made to agree. */
  readonly guess: Reals;
  readonly next: Reals;
  readonly rise: Reals;
  readonly system: { readonly mass: Reals; readonly source: Reals; readonly change: Reals };
}

/** Returns the residual over the room that is left. While that is below 1, so is the fraction below the limit. */
export function balanceSolids(i: Integer, j: Integer, k: Integer, values: Iteration): Real {
  const { grid, step, packing, system } = values;
  const cell = cellAt(grid, i, j, k);
  const volume = cellVolume(grid, i, j, k);
  const guess = values.guess[cell];
  const next = values.fraction[cell] - step * divergence(values.flux, grid, i, j, k);
  // Once no cell is overdrawn, only the round-off of an empty one can be negative.
  values.next[cell] = Math.max(0, next);
  system.source[cell] = volume * (next - guess);
  system.mass[cell] = volume / (values.stiffness[cell] + contactStiffness(packing, guess));
  return Math.abs(next - guess) / (packing.limit - guess);
}

/** Newton's step. Among lasting contacts it is taken in 1 / (limit − φ), in which their pressure is nearly linear. */
export function improveGuess(i: Integer, j: Integer, k: Integer, values: Iteration): void {
  const { grid, packing, system } = values;
  const cell = cellAt(grid, i, j, k);
  const start = values.fraction[cell];
  const linear = values.guess[cell] + (system.change[cell] * system.mass[cell]) / cellVolume(grid, i, j, k);
  const base = Math.max(values.guess[cell], packing.onset);
  const excess = Math.max(0, linear - base);
  const guess = Math.min(linear, base) + excess / (1 + excess / (packing.limit - base));
  values.guess[cell] = guess;
  values.rise[cell] =
    values.stiffness[cell] * (guess - start) + (contactPressure(packing, guess) - contactPressure(packing, start));
}

function leavingAlong(flux: Reals, axis: Axis, index: Integer, cell: Integer): Real {
  const leaving = Math.max(0, flux[cell + axis.stride]) - Math.min(0, flux[cell]);
  return Math.sign(overGap(axis, index)) * leaving * overWidth(axis, index);
}

/** What leaves a cell in the step, over what it held. */
export function shareLeaving(i: Integer, j: Integer, k: Integer, { grid, step, flux, fraction }: Iteration): Real {
  const cell = cellAt(grid, i, j, k);
  const leaving =
    leavingAlong(flux.x, grid.x, i, cell) +
    leavingAlong(flux.y, grid.y, j, cell) +
    leavingAlong(flux.z, grid.z, k, cell);
  return (step * leaving) / (fraction[cell] + 1e-30);
}

registerKernels(import.meta.url, { carrySolids, balanceSolids, improveGuess, shareLeaving });
