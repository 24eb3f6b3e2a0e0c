// The system A x = b, where (A x) of a cell is the sum over its faces of conductance times (x - x beyond), plus
// `mass` times x. Rows are integrals over cells, which makes A symmetric on any grid (Esmaily 2018 scales them
// instead). Ghosts beyond a side hold zero, and a side without flux has no conductance.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  at,
  type Coefficient,
  cellAt,
  cellVolume,
  type Geometry,
  type Layout,
  overVolume,
  type VectorField,
} from '../grid/operators.kernel.js';

export interface Stencil {
  readonly grid: Layout;
  readonly conductance: VectorField;
  readonly mass: Coefficient;
}

function outflow(conductance: Reals, field: Reals, cell: Integer, stride: Integer): Real {
  return (
    conductance[cell] * (field[cell] - field[cell - stride]) +
    conductance[cell + stride] * (field[cell] - field[cell + stride])
  );
}

export function applied({ grid, conductance, mass }: Stencil, field: Reals, cell: Integer): Real {
  const { x, y, z } = conductance;
  return (
    outflow(x, field, cell, 1) +
    outflow(y, field, cell, grid.strideY) +
    outflow(z, field, cell, grid.strideZ) +
    at(mass, cell) * field[cell]
  );
}

function diagonal({ grid, conductance, mass }: Stencil, cell: Integer): Real {
  const { x, y, z } = conductance;
  return x[cell] + x[cell + 1] + y[cell] + y[cell + grid.strideY] + z[cell] + z[cell + grid.strideZ] + at(mass, cell);
}

/** Zero for a lone cell without neighbours, the coarsest level of a singular system. */
function overDiagonal(stencil: Stencil, cell: Integer): Real {
  const value = diagonal(stencil, cell);
  return value > 0 ? 1 / value : 0;
}

interface System {
  readonly stencil: Stencil;
  readonly source: Reals;
  readonly result: Reals;
}

interface Sweep extends System {
  readonly field: Reals;
  readonly weight: Real;
}

/** A weighted Jacobi sweep. Returns the product that conjugate gradients need next. */
export function relax(i: Integer, j: Integer, k: Integer, { stencil, source, field, result, weight }: Sweep): Real {
  const cell = cellAt(stencil.grid, i, j, k);
  const value = field[cell] + weight * overDiagonal(stencil, cell) * (source[cell] - applied(stencil, field, cell));
  result[cell] = value;
  return value * source[cell];
}

/** Returns the same product. */
export function divideByDiagonal(i: Integer, j: Integer, k: Integer, { stencil, source, result }: System): Real {
  const cell = cellAt(stencil.grid, i, j, k);
  const value = overDiagonal(stencil, cell) * source[cell];
  result[cell] = value;
  return value * source[cell];
}

export function invertDiagonal(
  i: Integer,
  j: Integer,
  k: Integer,
  { stencil, inverse }: { stencil: Stencil; inverse: Reals },
): void {
  const cell = cellAt(stencil.grid, i, j, k);
  inverse[cell] = overDiagonal(stencil, cell);
}

interface Opening extends System {
  /** One over the diagonal. */
  readonly inverse: Reals;
  readonly firstWeight: Real;
  readonly secondWeight: Real;
}

function inflow({ source, inverse }: Opening, conductance: Reals, cell: Integer, stride: Integer): Real {
  return (
    conductance[cell] * inverse[cell - stride] * source[cell - stride] +
    conductance[cell + stride] * inverse[cell + stride] * source[cell + stride]
  );
}

/** Two sweeps from zero in one pass, since the first needs no neighbours. */
export function relaxTwiceFromZero(i: Integer, j: Integer, k: Integer, values: Opening): void {
  const { stencil, source, inverse, result, firstWeight, secondWeight } = values;
  const { grid, conductance } = stencil;
  const cell = cellAt(grid, i, j, k);
  const around =
    inflow(values, conductance.x, cell, 1) +
    inflow(values, conductance.y, cell, grid.strideY) +
    inflow(values, conductance.z, cell, grid.strideZ);
  result[cell] =
    inverse[cell] *
    ((firstWeight + secondWeight) * source[cell] + firstWeight * secondWeight * (around - source[cell]));
}

/** A mesh that is a single line of cells, and not periodic along it. */
interface Line extends System {
  readonly scratch: Reals;
  readonly count: Integer;
  readonly stride: Integer;
  readonly along: Reals;
  /** 0 for the axis of the line, and 1 for the others. */
  readonly across: { readonly x: Real; readonly y: Real; readonly z: Real };
}

/** Thomas's algorithm, in the form of `solveLines`, as one task. Returns the same product. */
export function solveLine(_task: Integer, line: Line): Real {
  const { stencil, source, result, scratch, count, stride, along, across } = line;
  const { x, y, z } = stencil.conductance;
  const { origin, strideY, strideZ } = stencil.grid;
  let share = 1;
  let value = 0;
  for (let index = 0; index < count; index++) {
    const cell = origin + index * stride;
    const sideways =
      across.x * (x[cell] + x[cell + 1]) +
      across.y * (y[cell] + y[cell + strideY]) +
      across.z * (z[cell] + z[cell + strideZ]);
    const excess = sideways + at(stencil.mass, cell) + along[cell] * share;
    const pivot = excess + along[cell + stride];
    const inverse = pivot > 0 ? 1 / pivot : 0;
    share = excess * inverse;
    value = (source[cell] + along[cell] * value) * inverse;
    scratch[cell] = along[cell + stride] * inverse;
    result[cell] = value;
  }
  let product = 0;
  value = 0;
  for (let index = count - 1; index >= 0; index--) {
    const cell = origin + index * stride;
    value = result[cell] + scratch[cell] * value;
    result[cell] = value;
    product += value * source[cell];
  }
  return product;
}

interface Residual extends System {
  readonly grid: Geometry;
  readonly field: Reals;
}

/** Of the squared norm, which so does not depend on the grid. In float32, a small cell's integral cannot be squared first. */
function partOfNorm(grid: Geometry, i: Integer, j: Integer, k: Integer, integral: Real): Real {
  return integral * (integral * overVolume(grid, i, j, k));
}

/** Returns the cell's part of the squared norm. */
export function findResidual(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, stencil, source, field, result }: Residual,
): Real {
  const cell = cellAt(stencil.grid, i, j, k);
  const residual = source[cell] - applied(stencil, field, cell);
  result[cell] = residual;
  return partOfNorm(grid, i, j, k, residual);
}

/** The squared norm of the residual that rounding the solution alone would leave. */
export function measureRoundOff(i: Integer, j: Integer, k: Integer, { grid, stencil, field }: Residual): Real {
  const cell = cellAt(stencil.grid, i, j, k);
  return partOfNorm(grid, i, j, k, Number.EPSILON * diagonal(stencil, cell) * field[cell]);
}

export function applyStencil(
  i: Integer,
  j: Integer,
  k: Integer,
  { stencil, field, result }: { stencil: Stencil; field: Reals; result: Reals },
): Real {
  const cell = cellAt(stencil.grid, i, j, k);
  const value = applied(stencil, field, cell);
  result[cell] = value;
  return value * field[cell];
}

interface Descent {
  readonly grid: Geometry;
  readonly distance: Real;
  readonly direction: Reals;
  readonly image: Reals;
  readonly solution: Reals;
  readonly residual: Reals;
}

export function descend(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, distance, direction, image, solution, residual }: Descent,
): Real {
  const cell = cellAt(grid, i, j, k);
  const left = residual[cell] - distance * image[cell];
  solution[cell] += distance * direction[cell];
  residual[cell] = left;
  return partOfNorm(grid, i, j, k, left);
}

/** Takes `mean` per volume from a source, and returns the cell's part of the squared norm. */
export function centreSource(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, source, mean }: { grid: Geometry; source: Reals; mean: Real },
): Real {
  const cell = cellAt(grid, i, j, k);
  const value = source[cell] - mean * cellVolume(grid, i, j, k);
  source[cell] = value;
  return partOfNorm(grid, i, j, k, value);
}

export function addUp(i: Integer, j: Integer, k: Integer, { grid, field }: { grid: Layout; field: Reals }): Real {
  return field[cellAt(grid, i, j, k)];
}

registerKernels(import.meta.url, {
  relax,
  divideByDiagonal,
  invertDiagonal,
  relaxTwiceFromZero,
  solveLine,
  findResidual,
  measureRoundOff,
  applyStencil,
  descend,
  centreSource,
  addUp,
});
