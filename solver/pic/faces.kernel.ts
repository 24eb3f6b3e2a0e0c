// The faces normal to one axis, and what may cross them.
import type { Integer, Real, Reals } from '../compute/kernel.js';
import { fold, type Line } from '../coupling/bundle.kernel.js';
import { type Axis, blend, cellAt, cellVolume, type Geometry, overGap, overWidth } from '../grid/operators.kernel.js';

export interface Direction {
  readonly grid: Geometry;
  readonly axis: Axis;
  readonly line: Line;
  /** 0, 1 or 2. */
  readonly part: Integer;
  /** For each face along the axis: 1 unless it is a side. */
  readonly inner: Reals;
  /** 1 on a side where the pressure is given. */
  readonly open: Reals;
  /** On a side through which parcels leave, the sign of the way out. */
  readonly exit: Reals;
}

export interface Face {
  readonly index: Integer;
  readonly cell: Integer;
  /** The cells on either side. Beyond a side lies the one inside. */
  readonly below: Integer;
  readonly above: Integer;
}

export function faceAlong({ line }: Direction, index: Integer, cell: Integer): Face {
  const below = cell + (fold(line, index - 1) - index) * line.stride;
  return { index, cell, below, above: cell + (fold(line, index) - index) * line.stride };
}

export function faceAt(direction: Direction, i: Integer, j: Integer, k: Integer): Face {
  const { grid, part } = direction;
  return faceAlong(direction, part === 0 ? i : part === 1 ? j : k, cellAt(grid, i, j, k));
}

/** Its area over the distance between the centres beside it. */
export function reachAt(direction: Direction, i: Integer, j: Integer, k: Integer): Real {
  const { grid, axis } = direction;
  const { index } = faceAt(direction, i, j, k);
  return cellVolume(grid, i, j, k) * overWidth(axis, index) * overGap(axis, index);
}

/** A face takes half of what is in the cells beside it: the transpose of the mean that the parcels see. */
export function fromBundle({ axis }: Direction, { index, below, above }: Face, bundle: Reals, part: Integer): Real {
  return blend(axis, index, bundle[4 * below + part], bundle[4 * above + part]);
}

export function fromCells({ axis }: Direction, { index, below, above }: Face, field: Reals): Real {
  return blend(axis, index, field[below], field[above]);
}

/** 1 if parcels can cross the face. */
export function passes({ inner, exit }: Direction, index: Integer): Real {
  return inner[index] + Math.abs(exit[index]);
}
