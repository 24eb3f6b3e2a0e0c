import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  type Axis,
  at,
  type Coefficient,
  cellAt,
  cellVolume,
  divergence,
  type Geometry,
  gradientInCell,
  gradientOnFace,
  onEdge,
  onFace,
  overGap,
  overWidth,
  type VectorField,
} from '../grid/operators.kernel.js';

interface Moment {
  readonly grid: Geometry;
  readonly density: Coefficient;
  readonly velocity: VectorField;
  /** The integral is of ρ Σ (linear u + quadratic u²) over the components. */
  readonly linear: { readonly x: Real; readonly y: Real; readonly z: Real };
  readonly quadratic: Real;
}

function momentOnFace(
  density: Coefficient,
  velocity: Reals,
  linear: Real,
  quadratic: Real,
  axis: Axis,
  index: Integer,
  cell: Integer,
): Real {
  return onFace(density, axis, index, cell) * velocity[cell] * (linear + quadratic * velocity[cell]);
}

function momentAlong(
  density: Coefficient,
  velocity: Reals,
  linear: Real,
  quadratic: Real,
  axis: Axis,
  index: Integer,
  cell: Integer,
): Real {
  return (
    0.5 *
    (momentOnFace(density, velocity, linear, quadratic, axis, index, cell) +
      momentOnFace(density, velocity, linear, quadratic, axis, index + 1, cell + axis.stride))
  );
}

/** Each cell holds half of the control volumes of its faces. */
export function integrateMoment(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, density, velocity, linear, quadratic }: Moment,
): Real {
  const cell = cellAt(grid, i, j, k);
  const alongX = momentAlong(density, velocity.x, linear.x, quadratic, grid.x, i, cell);
  const alongY = momentAlong(density, velocity.y, linear.y, quadratic, grid.y, j, cell);
  return (
    (alongX + alongY + momentAlong(density, velocity.z, linear.z, quadratic, grid.z, k, cell)) *
    cellVolume(grid, i, j, k)
  );
}

interface Strand {
  readonly axis: Axis;
  readonly index: Integer;
  readonly velocity: Reals;
}

/** The mean of μ times the squared shear over the four edges of a cell that are normal to two axes. */
function shearWork(viscosity: Coefficient, first: Strand, second: Strand, cell: Integer): Real {
  let total = 0;
  for (let corner = 0; corner < 4; corner++) {
    const edge = cell + (corner & 1) * first.axis.stride + (corner >> 1) * second.axis.stride;
    const shear =
      gradientOnFace(first.velocity, second.axis, second.index + (corner >> 1), edge) +
      gradientOnFace(second.velocity, first.axis, first.index + (corner & 1), edge);
    total += onEdge(viscosity, first.axis, second.axis, edge) * shear * shear;
  }
  return total / 4;
}

export function integrateDissipation(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, viscosity, velocity }: { grid: Geometry; viscosity: Coefficient; velocity: VectorField },
): Real {
  const cell = cellAt(grid, i, j, k);
  const x = { axis: grid.x, index: i, velocity: velocity.x };
  const y = { axis: grid.y, index: j, velocity: velocity.y };
  const z = { axis: grid.z, index: k, velocity: velocity.z };
  const stretch =
    gradientInCell(velocity.x, grid.x, i, cell) ** 2 +
    gradientInCell(velocity.y, grid.y, j, cell) ** 2 +
    gradientInCell(velocity.z, grid.z, k, cell) ** 2;
  const normal = at(viscosity, cell) * (2 * stretch - (2 / 3) * divergence(velocity, grid, i, j, k) ** 2);
  return (
    (normal + shearWork(viscosity, x, y, cell) + shearWork(viscosity, y, z, cell) + shearWork(viscosity, z, x, cell)) *
    cellVolume(grid, i, j, k)
  );
}

interface Pace {
  readonly grid: Geometry;
  readonly velocity: VectorField;
  readonly density: Coefficient;
  readonly viscosity: Coefficient;
  readonly diffusion: Coefficient;
  /** What each rate is multiplied by, the scheme's limit of stability included. */
  readonly weights: {
    readonly convection: Real;
    readonly viscosity: Real;
    readonly diffusion: Real;
    readonly gravity: Real;
  };
}

function overSpacing(axis: Axis, index: Integer): Real {
  return overGap(axis, index) > 0 ? overWidth(axis, index) : 0;
}

/** The largest speed on a face and on the four beside it, where a sliding wall shows. */
function speedAround(velocity: Reals, first: Axis, second: Axis, face: Integer): Real {
  return Math.max(
    Math.abs(velocity[face]),
    Math.max(Math.abs(velocity[face + first.stride]), Math.abs(velocity[face - first.stride])),
    Math.max(Math.abs(velocity[face + second.stride]), Math.abs(velocity[face - second.stride])),
  );
}

/** Both faces of the cell count alike, so that a mirrored flow takes the same steps. */
function speedThrough(velocity: Reals, own: Axis, first: Axis, second: Axis, cell: Integer): Real {
  return Math.max(speedAround(velocity, first, second, cell), speedAround(velocity, first, second, cell + own.stride));
}

function densityChange(density: Coefficient, axis: Axis, index: Integer, cell: Integer): Real {
  return Math.abs(at(density, cell + axis.stride) - at(density, cell - axis.stride)) * 0.5 * overSpacing(axis, index);
}

/** One over the longest stable step of a cell, from convection, diffusion and the buoyancy frequency. */
export function fastestRate(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, velocity, density, viscosity, diffusion, weights }: Pace,
): Real {
  const cell = cellAt(grid, i, j, k);
  const x = overSpacing(grid.x, i);
  const y = overSpacing(grid.y, j);
  const z = overSpacing(grid.z, k);
  const convection =
    speedThrough(velocity.x, grid.x, grid.y, grid.z, cell) * x +
    speedThrough(velocity.y, grid.y, grid.z, grid.x, cell) * y +
    speedThrough(velocity.z, grid.z, grid.x, grid.y, cell) * z;
  const diffusivity =
    Math.max(weights.viscosity * at(viscosity, cell), weights.diffusion * at(diffusion, cell)) / at(density, cell);
  const layering =
    (densityChange(density, grid.x, i, cell) +
      densityChange(density, grid.y, j, cell) +
      densityChange(density, grid.z, k, cell)) /
    at(density, cell);
  const oscillation = weights.convection * (convection + Math.sqrt(weights.gravity * layering));
  return Math.sqrt(oscillation ** 2 + (4 * diffusivity * (x * x + y * y + z * z)) ** 2);
}

export function findDivergence(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, velocity, result }: { grid: Geometry; velocity: VectorField; result: Reals },
): void {
  result[cellAt(grid, i, j, k)] = divergence(velocity, grid, i, j, k);
}

registerKernels(import.meta.url, { integrateMoment, integrateDissipation, fastestRate, findDivergence });
