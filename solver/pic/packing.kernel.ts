// Moves parcels without changing their velocities.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { fold, type Line, type Lines, storeQuad } from '../coupling/bundle.kernel.js';
import type { Weights } from '../coupling/weights.kernel.js';
import {
  cellAt,
  cellVolume,
  type Geometry,
  gradientOnFace,
  overGap,
  type VectorField,
  width,
} from '../grid/operators.kernel.js';
import { type Periods, wrap } from '../particles/box.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import { load, store, type Vector, type Vectors } from '../particles/vector.kernel.js';
import { type Direction, faceAt, fromCells, reachAt } from './faces.kernel.js';

/** The sides of the grid; infinitely far along a periodic axis. */
export interface Bounds {
  readonly lower: Vector;
  readonly upper: Vector;
}

function isWithin({ lower, upper }: Bounds, { x, y, z }: Vector): boolean {
  return x >= lower.x && x <= upper.x && y >= lower.y && y <= upper.y && z >= lower.z && z <= upper.z;
}

/** A parcel that has left takes no room. */
export function packPresent(
  index: Integer,
  { bounds, position, radius, items }: { bounds: Bounds; position: Vectors; radius: Reals; items: Reals },
): void {
  const volume = isWithin(bounds, load(position, index)) ? volumeOf(radius[index]) : 0;
  storeQuad(items, index, { x: volume, y: 0, z: 0, extra: 0 });
}

export function parcelVolume(index: Integer, { radius, weight }: { radius: Reals; weight: Reals }): Real {
  return weight[index] * volumeOf(radius[index]);
}

interface Overfilling {
  readonly grid: Geometry;
  readonly fraction: Reals;
  readonly ceiling: Real;
  readonly excess: Real;
  readonly demand: Reals;
}

/** Few parcels follow a displacement of the grid only in part, so it overstates what must go. Returns the volume so added. */
export function overstate(i: Integer, j: Integer, k: Integer, values: Overfilling): Real {
  const cell = cellAt(values.grid, i, j, k);
  const fraction = values.fraction[cell];
  const added = values.excess * Math.max(0, fraction - values.ceiling);
  values.demand[cell] = fraction + added;
  return added * cellVolume(values.grid, i, j, k);
}

/** `moved` is the volume of the parcels that a displacement of each face moves. */
export function conductParcels(
  i: Integer,
  j: Integer,
  k: Integer,
  {
    direction,
    fraction,
    conductance,
    moved,
  }: { direction: Direction; fraction: Reals; conductance: Reals; moved: Reals },
): void {
  const { axis, inner } = direction;
  const face = faceAt(direction, i, j, k);
  const volume = moved[face.above] * overGap(axis, face.index) ** 2;
  const least = 0.1 * fromCells(direction, face, fraction) * reachAt(direction, i, j, k);
  conductance[face.cell] = inner[face.index] * Math.max(least, volume);
}

/** Down the potential, by at most half a cell. On a side it is that of the next face, if that leads inward. */
export function findDisplacement(
  i: Integer,
  j: Integer,
  k: Integer,
  { direction, potential, displacement }: { direction: Direction; potential: Reals; displacement: Reals },
): void {
  const { axis, inner } = direction;
  const { index, cell } = faceAt(direction, i, j, k);
  const inward = inner[index] > 0 ? 0 : index === 0 ? 1 : -1;
  const fall = -inner[index + inward] * gradientOnFace(potential, axis, index + inward, cell + inward * axis.stride);
  const furthest = 0.5 * Math.min(width(axis, index - 1), width(axis, index));
  displacement[cell] = inward * fall < 0 ? 0 : Math.max(-furthest, Math.min(furthest, fall));
}

/** The two cells that a parcel lies between, the face between them, and the share of the upper cell. */
interface Span {
  readonly lower: Integer;
  readonly upper: Integer;
  readonly face: Integer;
  readonly share: Real;
}

function spanOf({ first, entries }: Weights, line: Line, index: Integer): Span {
  return {
    lower: fold(line, first[index]) * line.stride,
    upper: fold(line, first[index] + 1) * line.stride,
    face: (first[index] + 1) * line.stride,
    share: entries[index],
  };
}

function alongRow(field: Reals, face: Integer, { lower, upper, share }: Span): Real {
  return field[face + lower] + share * (field[face + upper] - field[face + lower]);
}

/** Constant along its own axis, as the slope of the deposit is. So it changes the solid fraction by its divergence. */
function onFaces(field: Reals, face: Integer, first: Span, second: Span): Real {
  const lower = alongRow(field, face + second.lower, first);
  return lower + second.share * (alongRow(field, face + second.upper, first) - lower);
}

export interface Places {
  readonly origin: Integer;
  readonly lines: Lines;
  readonly tables: { readonly x: Weights; readonly y: Weights; readonly z: Weights };
}

/** The transpose of `onFaces`. A parcel between a side and the first centre changes no cell by moving along that axis. */
function addToFaces(field: Reals, origin: Integer, own: Span, first: Span, second: Span, amount: Real): void {
  const face = origin + own.upper;
  const moving = own.lower === own.upper ? 0 : amount;
  field[face + first.lower + second.lower] += moving * (1 - first.share) * (1 - second.share);
  field[face + first.upper + second.lower] += moving * first.share * (1 - second.share);
  field[face + first.lower + second.upper] += moving * (1 - first.share) * second.share;
  field[face + first.upper + second.upper] += moving * first.share * second.share;
}

interface Counting extends Places {
  readonly count: Integer;
  readonly radius: Reals;
  readonly weight: Reals;
  readonly fixed: Integers;
  readonly moved: VectorField;
}

/** One task. */
export function countMoved(_task: Integer, values: Counting): void {
  const { origin, lines, tables, moved } = values;
  for (let index = 0; index < values.count; index++) {
    const x = spanOf(tables.x, lines.x, index);
    const y = spanOf(tables.y, lines.y, index);
    const z = spanOf(tables.z, lines.z, index);
    const volume = (1 - values.fixed[index]) * values.weight[index] * volumeOf(values.radius[index]);
    addToFaces(moved.x, origin, x, y, z, volume);
    addToFaces(moved.y, origin, y, x, z, volume);
    addToFaces(moved.z, origin, z, x, y, volume);
  }
}

interface Shifting extends Places {
  readonly displacement: VectorField;
  readonly bounds: Bounds;
  readonly periods: Periods;
  readonly position: Vectors;
  readonly fixed: Integers;
}

/** No parcel is shifted through a side. */
export function shift(index: Integer, values: Shifting): void {
  const { origin, lines, tables, displacement, bounds, position } = values;
  const { lower, upper } = bounds;
  const x = spanOf(tables.x, lines.x, index);
  const y = spanOf(tables.y, lines.y, index);
  const z = spanOf(tables.z, lines.z, index);
  const place = load(position, index);
  const moved = {
    x: Math.max(lower.x, Math.min(upper.x, place.x + onFaces(displacement.x, origin + x.face, y, z))),
    y: Math.max(lower.y, Math.min(upper.y, place.y + onFaces(displacement.y, origin + y.face, x, z))),
    z: Math.max(lower.z, Math.min(upper.z, place.z + onFaces(displacement.z, origin + z.face, x, y))),
  };
  store(position, index, values.fixed[index] === 0 && isWithin(bounds, place) ? wrap(moved, values.periods) : place);
}

registerKernels(import.meta.url, {
  packPresent,
  parcelVolume,
  overstate,
  countMoved,
  conductParcels,
  findDisplacement,
  shift,
});
