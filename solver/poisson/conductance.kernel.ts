import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  type Axis,
  at,
  type Coefficient,
  cellAt,
  cellVolume,
  type Geometry,
  onFace,
  overWidth,
  type VectorField,
} from '../grid/operators.kernel.js';

/** The coefficient of the equation is fraction × meanFraction / density; both fractions are 1 in a clear fluid. */
export interface Mobility {
  readonly density: Coefficient;
  readonly fraction: Coefficient;
  readonly meanFraction: Coefficient;
}

/** The velocity that a unit pressure gradient gives a face in unit time. It uses the density that momentum uses. */
export function mobilityOnFace({ density, meanFraction }: Mobility, axis: Axis, index: Integer, cell: Integer): Real {
  return onFace(meanFraction, axis, index, cell) / onFace(density, axis, index, cell);
}

function conductanceOf(
  mobility: Mobility,
  factor: Coefficient,
  volume: Real,
  axis: Axis,
  index: Integer,
  cell: Integer,
  reach: Reals,
): Real {
  return (
    onFace(mobility.fraction, axis, index, cell) *
    mobilityOnFace(mobility, axis, index, cell) *
    volume *
    overWidth(axis, index) *
    reach[index] *
    at(factor, cell)
  );
}

interface Assembly {
  readonly grid: Geometry;
  readonly mobility: Mobility;
  /** On the faces. It multiplies the coefficient. */
  readonly factor: { readonly x: Coefficient; readonly y: Coefficient; readonly z: Coefficient };
  /** For each face of an axis, one over the distance to the value beyond it; zero where nothing flows. */
  readonly reach: VectorField;
  readonly conductance: VectorField;
}

export function assemble(i: Integer, j: Integer, k: Integer, values: Assembly): void {
  const { grid, mobility, factor, reach, conductance } = values;
  const cell = cellAt(grid, i, j, k);
  const volume = cellVolume(grid, i, j, k);
  conductance.x[cell] = conductanceOf(mobility, factor.x, volume, grid.x, i, cell, reach.x);
  conductance.y[cell] = conductanceOf(mobility, factor.y, volume, grid.y, j, cell, reach.y);
  conductance.z[cell] = conductanceOf(mobility, factor.z, volume, grid.z, k, cell, reach.z);
}

interface SideValue {
  readonly grid: Geometry;
  readonly mobility: Mobility;
  readonly factor: Coefficient;
  readonly axis: Axis;
  readonly index: Integer;
  readonly reach: Reals;
  readonly side: { readonly ghost: Integer; readonly inside: Integer };
  readonly solution: Reals;
  readonly source: Reals;
}

/** Moves the value held in a ghost to the right-hand side, and returns what that adds. */
export function absorbSide(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, mobility, factor, axis, index, reach, side, solution, source }: SideValue,
): Real {
  const face = cellAt(grid, i, j, k);
  const inflow =
    conductanceOf(mobility, factor, cellVolume(grid, i, j, k), axis, index, face, reach) * solution[face + side.ghost];
  source[face + side.inside] += inflow;
  return inflow;
}

export function integrateSource(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, given, source }: { grid: Geometry; given: Reals; source: Reals },
): Real {
  const cell = cellAt(grid, i, j, k);
  source[cell] = -given[cell] * cellVolume(grid, i, j, k);
  return source[cell];
}

/** Scales a residual by the harmonic mean of the densities on a cell's faces (Bartholomew 2019, Eq. 19). */
export function scaleByLocalDensity(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, density, residual }: { grid: Geometry; density: Coefficient; residual: Reals },
): Real {
  const cell = cellAt(grid, i, j, k);
  const inverses =
    inversesAlong(density, grid.x, i, cell) +
    inversesAlong(density, grid.y, j, cell) +
    inversesAlong(density, grid.z, k, cell);
  residual[cell] *= 6 / inverses;
  return residual[cell];
}

function inversesAlong(density: Coefficient, axis: Axis, index: Integer, cell: Integer): Real {
  return 1 / onFace(density, axis, index, cell) + 1 / onFace(density, axis, index + 1, cell + axis.stride);
}

registerKernels(import.meta.url, { assemble, absorbSide, integrateSource, scaleByLocalDensity });
