// The viscous equation of one component, (1 − Δt ν ∇²) u = source, as though there were no bodies.
import {
  type Integer,
  type Integers,
  type Real,
  type Reals,
  registerClosures,
  registerKernels,
} from '../compute/kernel.js';
import { type Axis, cellAt, gradientOnFace, type Layout } from '../grid/operators.kernel.js';

/** The points of a field along one axis. */
export interface Line {
  /** The weights of the two neighbours in the second derivative, and the length of the control volume. */
  readonly lower: Reals;
  readonly upper: Reals;
  readonly lengths: Reals;
  /** The places of the points and of their periodic images, and the point that each stands for. */
  readonly places: Reals;
  readonly indices: Integers;
  /** For each body, the range of those places that it can reach. */
  readonly from: Integers;
  readonly to: Integers;
}

export interface Stencil {
  readonly grid: Layout;
  readonly x: Line;
  readonly y: Line;
  readonly z: Line;
  /** The axis of the component, and its number. */
  readonly axis: Axis;
  readonly own: Integer;
}

export interface Operand {
  readonly stencil: Stencil;
  readonly field: Reals;
  readonly source: Reals;
  readonly pressure: Reals;
  /** The factors of the Laplacian and of the pressure gradient. */
  readonly diffusion: Real;
  readonly push: Real;
}

export function centreWeight({ x, y, z }: Stencil, i: Integer, j: Integer, k: Integer): Real {
  return x.lower[i] + x.upper[i] + (y.lower[j] + y.upper[j] + (z.lower[k] + z.upper[k]));
}

function across(line: Line, index: Integer, field: Reals, cell: Integer, stride: Integer): Real {
  return line.lower[index] * field[cell - stride] + line.upper[index] * field[cell + stride];
}

export function around({ grid, x, y, z }: Stencil, field: Reals, i: Integer, j: Integer, k: Integer): Real {
  const cell = cellAt(grid, i, j, k);
  return (
    across(x, i, field, cell, 1) + across(y, j, field, cell, grid.strideY) + across(z, k, field, cell, grid.strideZ)
  );
}

export function valueOnFace({ stencil, field }: Operand, i: Integer, j: Integer, k: Integer): Real {
  return field[cellAt(stencil.grid, i, j, k)];
}

export function pushOnFace({ stencil, pressure, push }: Operand, i: Integer, j: Integer, k: Integer): Real {
  const { grid, axis, own } = stencil;
  return -push * gradientOnFace(pressure, axis, own === 0 ? i : own === 1 ? j : k, cellAt(grid, i, j, k));
}

/** The divergence of the stress. */
export function stressOnFace(operand: Operand, i: Integer, j: Integer, k: Integer): Real {
  const { stencil, field } = operand;
  const laplacian = around(stencil, field, i, j, k) - centreWeight(stencil, i, j, k) * valueOnFace(operand, i, j, k);
  return operand.diffusion * laplacian + pushOnFace(operand, i, j, k);
}

/** What Jacobi's iteration makes of a face. */
export function relaxedOnFace(
  { stencil, field, source, diffusion }: Operand,
  i: Integer,
  j: Integer,
  k: Integer,
): Real {
  const gathered = source[cellAt(stencil.grid, i, j, k)] + diffusion * around(stencil, field, i, j, k);
  return gathered / (1 + diffusion * centreWeight(stencil, i, j, k));
}

/** One step of Chebyshev's recurrence. `result` holds the iterate before the present one. */
export function sweepFaces(
  i: Integer,
  j: Integer,
  k: Integer,
  { operand, result, weight }: { operand: Operand; result: Reals; weight: Real },
): void {
  const cell = cellAt(operand.stencil.grid, i, j, k);
  result[cell] += weight * (relaxedOnFace(operand, i, j, k) - result[cell]);
}

interface OpenSide {
  readonly operand: Operand;
  readonly result: Reals;
  readonly weight: Real;
  /** The offset of the next face inside, and its weight. */
  readonly inward: Integer;
  readonly inner: Real;
}

/** The same on the faces of an open side, which have half a cell, and no viscous stress from beyond. */
export function sweepSide(
  i: Integer,
  j: Integer,
  k: Integer,
  { operand, result, weight, inward, inner }: OpenSide,
): void {
  const { stencil, field, source, diffusion } = operand;
  const { grid, x, y, z, own } = stencil;
  const cell = cellAt(grid, i, j, k);
  const gathered =
    inner * field[cell + inward] +
    (own === 0 ? 0 : across(x, i, field, cell, 1)) +
    (own === 1 ? 0 : across(y, j, field, cell, grid.strideY)) +
    (own === 2 ? 0 : across(z, k, field, cell, grid.strideZ));
  const centre =
    inner +
    (own === 0 ? 0 : x.lower[i] + x.upper[i]) +
    (own === 1 ? 0 : y.lower[j] + y.upper[j]) +
    (own === 2 ? 0 : z.lower[k] + z.upper[k]);
  result[cell] += weight * ((source[cell] + diffusion * gathered) / (1 + diffusion * centre) - result[cell]);
}

interface Opening {
  readonly operand: Operand;
  /** The velocity after the explicit terms. */
  readonly carried: Reals;
  /** The first guess goes from `earlier` through the operand's field, and on by this share. */
  readonly earlier: Reals;
  readonly beyond: Real;
  readonly first: Reals;
  readonly second: Reals;
}

/** Sets the source, and the first guess in both iterates. */
export function startSweeps(
  i: Integer,
  j: Integer,
  k: Integer,
  { operand, carried, earlier, beyond, first, second }: Opening,
): void {
  const cell = cellAt(operand.stencil.grid, i, j, k);
  const guess = operand.field[cell] + beyond * (operand.field[cell] - earlier[cell]);
  operand.source[cell] = carried[cell] + pushOnFace(operand, i, j, k);
  first[cell] = guess;
  second[cell] = guess;
}

registerClosures(import.meta.url, { valueOnFace, pushOnFace, stressOnFace, relaxedOnFace });
registerKernels(import.meta.url, { sweepFaces, sweepSide, startSweeps });
