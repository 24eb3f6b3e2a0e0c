// Packs what the particles need of the fluid into bundles at the centres of the cells.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  type Axis,
  at,
  type Coefficient,
  cellAt,
  type Geometry,
  gradientInCell,
  gradientOnFace,
  type Layout,
  type VectorField,
} from '../grid/operators.kernel.js';
import { add, addScaled, scale, subtract, type Vector } from '../particles/vector.kernel.js';
import { fold, type Line, type Lines, quad, storeQuad } from './bundle.kernel.js';

interface Packing {
  readonly grid: Geometry;
  readonly lines: Lines;
  readonly cells: Reals;
}

/** The mean of two faces; in a ghost, the value that makes it linear up to the side. */
export function centredAlong(field: Reals, line: Line, index: Integer, cell: Integer): Real {
  const shift = fold(line, index) - index;
  const lower = cell + shift * line.stride;
  return field[lower] + (0.5 + (shift > 0 ? -1 : shift < 0 ? 1 : 0)) * (field[lower + line.stride] - field[lower]);
}

function centred({ grid, lines }: Packing, field: VectorField, i: Integer, j: Integer, k: Integer): Vector {
  const cell = cellAt(grid, i, j, k);
  return {
    x: centredAlong(field.x, lines.x, i, cell),
    y: centredAlong(field.y, lines.y, j, cell),
    z: centredAlong(field.z, lines.z, k, cell),
  };
}

export function packVelocity(
  i: Integer,
  j: Integer,
  k: Integer,
  { packing, velocity, solids }: { packing: Packing; velocity: VectorField; solids: Coefficient },
): void {
  const cell = cellAt(packing.grid, i, j, k);
  storeQuad(packing.cells, cell, quad(centred(packing, velocity, i, j, k), at(solids, cell)));
}

/** The two ends of a step. */
interface History {
  readonly packing: Packing;
  readonly earlier: VectorField;
  readonly later: VectorField;
  readonly inverseStep: Real;
}

function changeOf({ packing, earlier, later }: History, i: Integer, j: Integer, k: Integer): Vector {
  return subtract(centred(packing, later, i, j, k), centred(packing, earlier, i, j, k));
}

export function packChange(i: Integer, j: Integer, k: Integer, values: History): void {
  storeQuad(values.packing.cells, cellAt(values.packing.grid, i, j, k), quad(changeOf(values, i, j, k), 0));
}

/** The derivative at the centre of a cell, across the axis of a component. */
function shear(field: Reals, own: Axis, cross: Axis, index: Integer, cell: Integer): Real {
  const lower = gradientOnFace(field, cross, index, cell) + gradientOnFace(field, cross, index, cell + own.stride);
  const above = cell + cross.stride;
  const upper =
    gradientOnFace(field, cross, index + 1, above) + gradientOnFace(field, cross, index + 1, above + own.stride);
  return 0.25 * (lower + upper);
}

/** The derivatives of the velocity by x, y and z. */
interface Gradient {
  readonly byX: Vector;
  readonly byY: Vector;
  readonly byZ: Vector;
}

function gradientOf(grid: Geometry, { x, y, z }: VectorField, i: Integer, j: Integer, k: Integer): Gradient {
  const cell = cellAt(grid, i, j, k);
  return {
    byX: {
      x: gradientInCell(x, grid.x, i, cell),
      y: shear(y, grid.y, grid.x, i, cell),
      z: shear(z, grid.z, grid.x, i, cell),
    },
    byY: {
      x: shear(x, grid.x, grid.y, j, cell),
      y: gradientInCell(y, grid.y, j, cell),
      z: shear(z, grid.z, grid.y, j, cell),
    },
    byZ: {
      x: shear(x, grid.x, grid.z, k, cell),
      y: shear(y, grid.y, grid.z, k, cell),
      z: gradientInCell(z, grid.z, k, cell),
    },
  };
}

function convection(packing: Packing, field: VectorField, i: Integer, j: Integer, k: Integer): Vector {
  const { byX, byY, byZ } = gradientOf(packing.grid, field, i, j, k);
  const velocity = centred(packing, field, i, j, k);
  return addScaled(addScaled(scale(velocity.x, byX), velocity.y, byY), velocity.z, byZ);
}

/** Du/Dt in the middle of the step. */
export function packAcceleration(i: Integer, j: Integer, k: Integer, values: History): void {
  const { packing, earlier, later, inverseStep } = values;
  const carried = scale(0.5, add(convection(packing, earlier, i, j, k), convection(packing, later, i, j, k)));
  const acceleration = addScaled(carried, inverseStep, changeOf(values, i, j, k));
  storeQuad(packing.cells, cellAt(packing.grid, i, j, k), quad(acceleration, 0));
}

function curl({ byX, byY, byZ }: Gradient): Vector {
  return { x: byY.z - byZ.y, y: byZ.x - byX.z, z: byX.y - byY.x };
}

export function packVorticity(i: Integer, j: Integer, k: Integer, { packing, earlier, later }: History): void {
  const { grid, cells } = packing;
  const twice = add(curl(gradientOf(grid, earlier, i, j, k)), curl(gradientOf(grid, later, i, j, k)));
  storeQuad(cells, cellAt(grid, i, j, k), quad(scale(0.5, twice), 0));
}

/** One-sided next to a side, where the ghost's zero gradient is not that of the pressure in a bed. */
function slopeAlong(field: Reals, axis: Axis, line: Line, index: Integer, cell: Integer): Real {
  const below = gradientOnFace(field, axis, index, cell);
  const above = gradientOnFace(field, axis, index + 1, cell + axis.stride);
  const share = line.period > 0 ? 0.5 : index === 0 ? 1 : index === line.highest ? 0 : 0.5;
  return below + share * (above - below);
}

export function packGradient(
  i: Integer,
  j: Integer,
  k: Integer,
  { packing, field }: { packing: Packing; field: Reals },
): void {
  const { grid, lines, cells } = packing;
  const cell = cellAt(grid, i, j, k);
  storeQuad(cells, cell, {
    x: slopeAlong(field, grid.x, lines.x, i, cell),
    y: slopeAlong(field, grid.y, lines.y, j, cell),
    z: slopeAlong(field, grid.z, lines.z, k, cell),
    extra: 0,
  });
}

export function packPair(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, cells, first, second }: { grid: Layout; cells: Reals; first: Coefficient; second: Coefficient },
): void {
  const cell = cellAt(grid, i, j, k);
  storeQuad(cells, cell, { x: at(first, cell), y: at(second, cell), z: 0, extra: 0 });
}

registerKernels(import.meta.url, { packVelocity, packChange, packAcceleration, packVorticity, packGradient, packPair });
