// The share of a particle that goes to a cell is a product of one weight along each axis.
import {
  type Integer,
  type Integers,
  type Real,
  type Reals,
  registerClosures,
  registerKernels,
} from '../compute/kernel.js';
import { type Axis, overGap, overWidth } from '../grid/operators.kernel.js';
import type { Vectors } from '../particles/vector.kernel.js';

/**
 * Each particle reaches `span` cells in a row, from cell `first` on. The Gaussian and the cubic store a weight and
 * a slope for each; the short kernels store one number, from which theirs follow.
 */
export interface Weights {
  readonly span: Integer;
  readonly first: Integers;
  readonly entries: Reals;
}

/** A weight, and its derivative by the place of the particle. */
export interface Weight {
  readonly value: Real;
  readonly slope: Real;
}

export interface Ruler {
  readonly cells: Integer;
  readonly periodic: boolean;
  readonly lower: Real;
  readonly length: Real;
  readonly faces: Reals;
  /** From the lower ghost on. */
  readonly widths: Reals;
  /** Of the Gaussian. */
  readonly deviation: Real;
}

export interface Placement {
  readonly ruler: Ruler;
  readonly table: Weights;
}

/** On a uniform axis. Round-off may give the neighbour of a face, where the weights are continuous. */
export function evenCellOf({ cells, lower, length }: Ruler, place: Real): Integer {
  return Math.max(0, Math.min(cells - 1, Math.floor((place - lower) * (cells / length))));
}

export function cellOf(ruler: Ruler, place: Real): Integer {
  const { cells, faces } = ruler;
  let cell = evenCellOf(ruler, place);
  while (cell > 0 && place < faces[cell]) cell--;
  while (cell < cells - 1 && place >= faces[cell + 1]) cell++;
  return cell;
}

/** Linear between the two nearest centres. */
export function placeLinear({ ruler, table }: Placement, index: Integer, place: Real, cell: Integer): void {
  const first = cell - (2 * place < ruler.faces[cell] + ruler.faces[cell + 1] ? 1 : 0);
  const width = ruler.widths[first + 1];
  table.first[index] = first;
  table.entries[index] = (2 * (place - ruler.faces[first + 1]) + width) / (width + ruler.widths[first + 2]);
}

export function linearWeight({ first, entries }: Weights, axis: Axis, index: Integer, point: Integer): Weight {
  const slope = overGap(axis, first[index] + 1);
  return point === 0 ? { value: 1 - entries[index], slope: -slope } : { value: entries[index], slope };
}

export function placeSpline({ ruler, table }: Placement, index: Integer, place: Real, cell: Integer): void {
  table.first[index] = cell - 1;
  table.entries[index] = (place - ruler.faces[cell]) / ruler.widths[cell + 1];
}

/** The quadratic B-spline, whose centroid is the particle and whose variance is a quarter cell squared anywhere. */
export function splineWeight({ first, entries }: Weights, axis: Axis, index: Integer, point: Integer): Weight {
  const slope = overWidth(axis, first[index] + 1);
  const above = entries[index];
  const below = 1 - above;
  if (point === 0) return { value: 0.5 * below * below, slope: -below * slope };
  if (point === 1) return { value: 0.5 + above * below, slope: (below - above) * slope };
  return { value: 0.5 * above * above, slope: above * slope };
}

/** A Gaussian and its repetitions, at an offset from its centre; the slope is by the place of that centre. */
function repeatedBell(offset: Real, period: Real, deviation: Real): Weight {
  let value = 0;
  let slope = 0;
  const reach = 9 * deviation;
  for (let image = Math.ceil((offset - reach) / period); image * period < offset + reach; image++) {
    const distance = (offset - image * period) / deviation;
    const height = Math.exp(-0.5 * distance * distance);
    value += height;
    slope += (height * distance) / deviation;
  }
  return { value, slope };
}

function bellWithImages({ periodic, lower, length, deviation }: Ruler, centre: Real, place: Real): Weight {
  if (periodic) return repeatedBell(centre - place, length, deviation);
  const direct = repeatedBell(centre - place, 2 * length, deviation);
  const mirrored = repeatedBell(centre + place - 2 * lower, 2 * length, deviation);
  return { value: direct.value + mirrored.value, slope: direct.slope - mirrored.slope };
}

/** Sampled at the centres, mirrored at the sides, and normalised so that the weights add up to 1 (Shams 2011, Eq. 31). */
export function placeGaussian({ ruler, table }: Placement, index: Integer, place: Real, cell: Integer): void {
  const { span, entries } = table;
  const centred = cell - (span >> 1);
  const first = ruler.periodic ? centred : Math.max(0, Math.min(ruler.cells - span, centred));
  let total = 0;
  let totalSlope = 0;
  for (let point = 0; point < span; point++) {
    const other = (first + point + ruler.cells) % ruler.cells;
    const width = ruler.widths[other + 1];
    const bell: Weight =
      ruler.cells > 1 ? bellWithImages(ruler, ruler.faces[other] + 0.5 * width, place) : { value: 1, slope: 0 };
    entries[2 * (span * index + point)] = width * bell.value;
    entries[2 * (span * index + point) + 1] = width * bell.slope;
    total += width * bell.value;
    totalSlope += width * bell.slope;
  }
  table.first[index] = first;
  for (let entry = span * index; entry < span * (index + 1); entry++) {
    entries[2 * entry] /= total;
    entries[2 * entry + 1] = (entries[2 * entry + 1] - entries[2 * entry] * totalSlope) / total;
  }
}

/** The cell that stands for one across a seam, or for its mirror image beyond a side. */
function imageOf({ cells, periodic }: Ruler, cell: Integer): Integer {
  if (periodic) return (cell + cells) % cells;
  return cell < 0 ? -1 - cell : cell >= cells ? 2 * cells - 1 - cell : cell;
}

/** Up to two cells outside. */
function centreOf(ruler: Ruler, cell: Integer): Real {
  const { cells, periodic, lower, length, faces } = ruler;
  const image = imageOf(ruler, cell);
  const centre = 0.5 * (faces[image] + faces[image + 1]);
  if (cell < 0) return periodic ? centre - length : 2 * lower - centre;
  if (cell >= cells) return periodic ? centre + length : 2 * (lower + length) - centre;
  return centre;
}

/**
 * Lagrange's cubic through the four nearest centres. Next to a side they are mirrored, or else all taken from inside.
 * The slopes stay zero: only volumetric coupling needs them, and it refuses negative weights.
 */
function placeLagrange(
  { ruler, table }: Placement,
  index: Integer,
  place: Real,
  cell: Integer,
  mirrors: boolean,
): void {
  const { span, entries } = table;
  const centred = cell - (place < centreOf(ruler, cell) ? 2 : 1);
  const wraps = ruler.periodic && span > 1;
  const first = wraps ? centred : Math.max(0, Math.min(ruler.cells - span, centred));
  const start = mirrors && span > 1 ? centred : first;
  const count = mirrors && span > 1 ? 4 : span;
  table.first[index] = first;
  for (let entry = 2 * span * index; entry < 2 * span * (index + 1); entry++) entries[entry] = 0;
  for (let node = start; node < start + count; node++) {
    let value = 1;
    let divisor = 1;
    for (let other = start; other < start + count; other++) {
      if (other === node) continue;
      const centre = centreOf(ruler, other);
      value *= place - centre;
      divisor *= centreOf(ruler, node) - centre;
    }
    entries[2 * (span * index + (wraps ? node : imageOf(ruler, node)) - first)] += value / divisor;
  }
}

/** Deposits an even cloud evenly up to a side. */
export function placeMirroredCubic(placement: Placement, index: Integer, place: Real, cell: Integer): void {
  placeLagrange(placement, index, place, cell, true);
}

/** Interpolates to fourth order up to a side. */
export function placeInnerCubic(placement: Placement, index: Integer, place: Real, cell: Integer): void {
  placeLagrange(placement, index, place, cell, false);
}

export function storedWeight({ span, entries }: Weights, _axis: Axis, index: Integer, point: Integer): Weight {
  return { value: entries[2 * (span * index + point)], slope: entries[2 * (span * index + point) + 1] };
}

interface Location {
  readonly x: Placement;
  readonly y: Placement;
  readonly z: Placement;
  readonly place: (placement: Placement, index: Integer, place: Real, cell: Integer) => void;
  readonly find: (ruler: Ruler, place: Real) => Integer;
  readonly position: Vectors;
  readonly velocity: Vectors;
  /** The weights are those of this long ago. */
  readonly lag: Real;
}

/** A particle beyond a side counts as on it. */
export function inside({ periodic, lower, length }: Ruler, place: Real): Real {
  const wrapped = place - (periodic ? length : 0) * Math.floor((place - lower) * (1 / length));
  return Math.max(lower, Math.min(lower + length, wrapped));
}

function placeAlong(values: Location, placement: Placement, index: Integer, position: Reals, velocity: Reals): void {
  const place = inside(placement.ruler, position[index] - values.lag * velocity[index]);
  values.place(placement, index, place, values.find(placement.ruler, place));
}

export function locate(index: Integer, values: Location): void {
  const { position, velocity } = values;
  placeAlong(values, values.x, index, position.x, velocity.x);
  placeAlong(values, values.y, index, position.y, velocity.y);
  placeAlong(values, values.z, index, position.z, velocity.z);
}

registerClosures(import.meta.url, {
  evenCellOf,
  cellOf,
  placeLinear,
  linearWeight,
  placeSpline,
  splineWeight,
  placeGaussian,
  placeMirroredCubic,
  placeInnerCubic,
  storedWeight,
});
registerKernels(import.meta.url, { locate });
