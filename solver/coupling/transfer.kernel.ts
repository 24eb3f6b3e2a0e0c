// Interpolation from the cells to the particles, and its transpose.
import { prefetch } from '../compute/hints.kernel.js';
import { type Integer, type Real, type Reals, registerClosures, registerKernels } from '../compute/kernel.js';
import { type Axis, at, type Coefficient, overWidth } from '../grid/operators.kernel.js';
import { addScaledQuad, fold, type Line, loadQuad, type Quad, scaleQuad, storeQuad } from './bundle.kernel.js';
import type { Weight, Weights } from './weights.kernel.js';

export interface Reach {
  readonly line: Line;
  readonly table: Weights;
  readonly axis: Axis;
  /** The particles' velocity along this axis. */
  readonly velocity: Reals;
}

/** The three axes, in any order. */
export interface Stencil {
  readonly origin: Integer;
  readonly inner: Reach;
  readonly middle: Reach;
  readonly outer: Reach;
  /** Makes the span a constant where it is one, so that the loops unroll. */
  readonly spanOf: (table: Weights) => Integer;
  readonly weigh: (table: Weights, axis: Axis, index: Integer, point: Integer) => Weight;
}

export function twoCells(_table: Weights): Integer {
  return 2;
}

export function threeCells(_table: Weights): Integer {
  return 3;
}

export function anyCells(table: Weights): Integer {
  return table.span;
}

interface Point {
  readonly cell: Integer;
  readonly offset: Integer;
  readonly weight: Real;
  /** The weight over the width of the cell, and the rate at which that changes as the particle moves. */
  readonly density: Real;
  readonly rate: Real;
}

function pointOf({ weigh }: Stencil, { line, table, axis, velocity }: Reach, index: Integer, point: Integer): Point {
  const cell = fold(line, table.first[index] + point);
  const { value, slope } = weigh(table, axis, index, point);
  return {
    cell,
    offset: cell * line.stride,
    weight: value,
    density: value * overWidth(axis, cell),
    rate: slope * velocity[index] * overWidth(axis, cell),
  };
}

/** A particle's first three points along an axis, worked out once and kept in registers. */
interface Run {
  readonly reach: Reach;
  readonly index: Integer;
  readonly first: Point;
  readonly second: Point;
  readonly third: Point;
}

function runOf(stencil: Stencil, reach: Reach, index: Integer): Run {
  const last = stencil.spanOf(reach.table) - 1;
  return {
    reach,
    index,
    first: pointOf(stencil, reach, index, 0),
    second: pointOf(stencil, reach, index, Math.min(1, last)),
    third: pointOf(stencil, reach, index, Math.min(2, last)),
  };
}

function weighRow(stencil: Stencil, run: Run, cells: Reals, row: Integer): Quad {
  const span = stencil.spanOf(run.reach.table);
  let total = scaleQuad(run.first.weight, loadQuad(cells, row + run.first.offset));
  if (span > 1) total = addScaledQuad(total, run.second.weight, loadQuad(cells, row + run.second.offset));
  if (span > 2) total = addScaledQuad(total, run.third.weight, loadQuad(cells, row + run.third.offset));
  for (let i = 3; i < span; i++) {
    const point = pointOf(stencil, run.reach, run.index, i);
    total = addScaledQuad(total, point.weight, loadQuad(cells, row + point.offset));
  }
  return total;
}

function pointIn(stencil: Stencil, run: Run, point: Integer): Point {
  if (point > 2) return pointOf(stencil, run.reach, run.index, point);
  return point === 0 ? run.first : point === 1 ? run.second : run.third;
}

/** A task takes this many particles in turn. Across particles, vector instructions would have to gather. */
export const batch = 16;

/** With more cells than this in a plane, those that the next particles need have left the cache. */
const cachedPlane = 4096;

/** Asks for the first two cells of a particle along each axis. Across a seam it asks for the wrong ones, to no harm. */
function fetchAhead({ origin, inner, middle, outer }: Stencil, cells: Reals, index: Integer): void {
  const corner =
    origin +
    inner.table.first[index] +
    middle.table.first[index] * middle.line.stride +
    outer.table.first[index] * outer.line.stride;
  for (let k = 0; k < 2; k++) {
    for (let j = 0; j < 2; j++) {
      const cell = corner + j * middle.line.stride + k * outer.line.stride;
      prefetch(cells, 4 * cell);
      prefetch(cells, 4 * cell + 4);
    }
  }
}

export function gather(
  task: Integer,
  { stencil, count, cells, items }: { stencil: Stencil; count: Integer; cells: Reals; items: Reals },
): void {
  const { origin, inner, middle, outer, spanOf } = stencil;
  const isLarge = Math.max(middle.line.stride, outer.line.stride) > cachedPlane;
  for (let index = batch * task; index < Math.min(count, batch * (task + 1)); index++) {
    if (isLarge) fetchAhead(stencil, cells, Math.min(count - 1, index + batch));
    const points = runOf(stencil, inner, index);
    const rows = runOf(stencil, middle, index);
    let total: Quad = { x: 0, y: 0, z: 0, extra: 0 };
    for (let k = 0; k < spanOf(outer.table); k++) {
      const plane = pointOf(stencil, outer, index, k);
      for (let j = 0; j < spanOf(middle.table); j++) {
        const row = pointIn(stencil, rows, j);
        const alongRow = weighRow(stencil, points, cells, origin + plane.offset + row.offset);
        total = addScaledQuad(total, plane.weight * row.weight, alongRow);
      }
    }
    storeQuad(items, index, total);
  }
}

/** A particle's amounts times the density, and times its rate, of the axes taken so far. */
export interface Share {
  readonly amounts: Quad;
  readonly rate: Real;
}

export function addAmounts(cells: Reals, cell: Integer, { amounts }: Share): void {
  storeQuad(cells, cell, addScaledQuad(loadQuad(cells, cell), 1, amounts));
}

/** The amounts are a volume and its rate of growth; the cell gets a volume fraction and its rate of change. */
export function addVolume(cells: Reals, cell: Integer, { amounts, rate }: Share): void {
  cells[4 * cell] += amounts.x;
  cells[4 * cell + 1] += rate;
}

function narrow({ amounts, rate }: Share, point: Point): Share {
  return { amounts: scaleQuad(point.density, amounts), rate: point.density * rate + point.rate * amounts.x };
}

/** Tasks share out the planes across the outer axis. Each cell gets its parts in the order of the particles. */
export interface Slabs {
  readonly tasks: Integer;
  readonly count: Integer;
}

export function owns({ tasks }: Slabs, task: Integer, { highest }: Line, plane: Integer): boolean {
  return plane * tasks >= task * (highest + 1) && plane * tasks < (task + 1) * (highest + 1);
}

interface Scattering {
  readonly stencil: Stencil;
  readonly slabs: Slabs;
  readonly cells: Reals;
  readonly items: Reals;
  /** How many particles each stands for. */
  readonly multiplicity: Coefficient;
  readonly add: (cells: Reals, cell: Integer, share: Share) => void;
}

/** The transpose of `gather`, per volume. */
export function scatter(task: Integer, { stencil, slabs, cells, items, multiplicity, add }: Scattering): void {
  const { origin, inner, middle, outer, spanOf } = stencil;
  for (let index = 0; index < slabs.count; index++) {
    const amounts = scaleQuad(at(multiplicity, index), loadQuad(items, index));
    const points = runOf(stencil, inner, index);
    const rows = runOf(stencil, middle, index);
    for (let k = 0; k < spanOf(outer.table); k++) {
      const plane = pointOf(stencil, outer, index, k);
      if (!owns(slabs, task, outer.line, plane.cell)) continue;
      const ofPlane = narrow({ amounts, rate: amounts.y }, plane);
      for (let j = 0; j < spanOf(middle.table); j++) {
        const row = pointIn(stencil, rows, j);
        const ofRow = narrow(ofPlane, row);
        for (let i = 0; i < spanOf(inner.table); i++) {
          const point = pointIn(stencil, points, i);
          add(cells, origin + plane.offset + row.offset + point.offset, narrow(ofRow, point));
        }
      }
    }
  }
}

registerClosures(import.meta.url, { twoCells, threeCells, anyCells, addAmounts, addVolume });
registerKernels(import.meta.url, { gather, scatter });
