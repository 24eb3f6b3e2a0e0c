// The staggered layout and its operators. A face shares the index of the cell above it. Each field has one layer of
// ghost cells, which mirror the cells inside, and the upper boundary face lives in that layer.
import { type Integer, type Real, type Reals, registerClosures } from '../compute/kernel.js';

export interface Layout {
  readonly origin: Integer;
  readonly strideY: Integer;
  readonly strideZ: Integer;
}

/** Its arrays start at the lower ghost cell. An axis that has dropped out has stride 0, so its differences vanish. */
export interface Axis {
  readonly stride: Integer;
  readonly widths: Reals;
  readonly inverseWidths: Reals;
  /** One over the distance between the centres on either side of a face. */
  readonly inverseGaps: Reals;
  /** The part of a face's control volume that lies in the cell below it. */
  readonly lowerShares: Reals;
}

export interface Geometry extends Layout {
  readonly x: Axis;
  readonly y: Axis;
  readonly z: Axis;
}

export interface VectorField {
  readonly x: Reals;
  readonly y: Reals;
  readonly z: Reals;
}

/** A quantity that is either a field or one number. Kernels are specialised for each, so a number costs nothing. */
export interface Coefficient {
  readonly value: Real;
  readonly values: Reals;
  readonly pick: (value: Real, values: Reals, cell: Integer) => Real;
}

export function pickValue(value: Real, _values: Reals, _cell: Integer): Real {
  return value;
}

export function pickElement(_value: Real, values: Reals, cell: Integer): Real {
  return values[cell];
}

export function at(coefficient: Coefficient, cell: Integer): Real {
  return coefficient.pick(coefficient.value, coefficient.values, cell);
}

export function cellAt(layout: Layout, i: Integer, j: Integer, k: Integer): Integer {
  return layout.origin + i + j * layout.strideY + k * layout.strideZ;
}

export function width(axis: Axis, index: Integer): Real {
  return axis.widths[index + 1];
}

export function overWidth(axis: Axis, index: Integer): Real {
  return axis.inverseWidths[index + 1];
}

export function overGap(axis: Axis, index: Integer): Real {
  return axis.inverseGaps[index + 1];
}

export function cellVolume(grid: Geometry, i: Integer, j: Integer, k: Integer): Real {
  return width(grid.x, i) * width(grid.y, j) * width(grid.z, k);
}

export function overVolume(grid: Geometry, i: Integer, j: Integer, k: Integer): Real {
  return overWidth(grid.x, i) * overWidth(grid.y, j) * overWidth(grid.z, k);
}

/** The mean over a face's control volume. Weighing by volume is what conserves kinetic energy on a stretched grid. */
export function blend(axis: Axis, index: Integer, below: Real, above: Real): Real {
  return above + axis.lowerShares[index + 1] * (below - above);
}

export function onFace(coefficient: Coefficient, axis: Axis, index: Integer, cell: Integer): Real {
  return blend(axis, index, at(coefficient, cell - axis.stride), at(coefficient, cell));
}

/** The mean of the four cells around the edge at the lower end of a cell along two axes. */
export function onEdge(coefficient: Coefficient, first: Axis, second: Axis, cell: Integer): Real {
  const beside = cell - second.stride;
  return (
    0.25 *
    (at(coefficient, cell) +
      at(coefficient, cell - first.stride) +
      (at(coefficient, beside) + at(coefficient, beside - first.stride)))
  );
}

export function gradientOnFace(field: Reals, axis: Axis, index: Integer, cell: Integer): Real {
  return (field[cell] - field[cell - axis.stride]) * overGap(axis, index);
}

export function gradientInCell(field: Reals, axis: Axis, index: Integer, cell: Integer): Real {
  return (field[cell + axis.stride] - field[cell]) * overWidth(axis, index);
}

export function divergence(field: VectorField, grid: Geometry, i: Integer, j: Integer, k: Integer): Real {
  const cell = cellAt(grid, i, j, k);
  return (
    gradientInCell(field.x, grid.x, i, cell) +
    gradientInCell(field.y, grid.y, j, cell) +
    gradientInCell(field.z, grid.z, k, cell)
  );
}

registerClosures(import.meta.url, { pickValue, pickElement });
