// Mean fields from parcels (Garg 2009, section 4).
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { loadQuad, quad, scaleQuad, storeQuad } from '../coupling/bundle.kernel.js';
import type { Placement } from '../coupling/weights.kernel.js';
import { at, type Coefficient, cellAt, type Layout } from '../grid/operators.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import { addScaled, load, scale, type Vector, type Vectors } from '../particles/vector.kernel.js';

interface Feeling {
  readonly gravity: Vector;
  readonly velocity: Vectors;
  readonly radius: Reals;
  readonly mass: Reals;
  readonly fixed: Integers;
  readonly force: Vectors;
  readonly drag: Reals;
  readonly addedMass: Reals;
  readonly items: Reals;
}

/** The force of the fluid on a particle, from the terms of its last sub-step; and its volume. */
export function packForce(index: Integer, values: Feeling): void {
  const mass = values.mass[index];
  const addedMass = (1 - values.fixed[index]) * values.addedMass[index];
  const steady = addScaled(load(values.force, index), -values.drag[index], load(values.velocity, index));
  const force = scale(mass / (mass + addedMass), addScaled(steady, -addedMass, values.gravity));
  storeQuad(values.items, index, quad(force, volumeOf(values.radius[index])));
}

/** Likewise, as the mean over the last step. */
export function packImpulse(
  index: Integer,
  { impulse, step, radius, items }: { impulse: Vectors; step: Real; radius: Reals; items: Reals },
): void {
  storeQuad(items, index, quad(scale(1 / step, load(impulse, index)), volumeOf(radius[index])));
}

/** An element is the box between eight centres of cells, or what lies between them and a side. */
export interface Elements {
  readonly x: Placement;
  readonly y: Placement;
  readonly z: Placement;
  /** The real particles per volume of each. */
  readonly density: Reals;
}

function elementAlong({ ruler, table }: Placement, index: Integer): Integer {
  return ruler.periodic ? (table.first[index] + 1) % ruler.cells : table.first[index] + 1;
}

function elementOf({ x, y, z }: Elements, index: Integer): Integer {
  return (
    elementAlong(x, index) +
    (x.ruler.cells + 1) * (elementAlong(y, index) + (y.ruler.cells + 1) * elementAlong(z, index))
  );
}

function widthAlong({ ruler, table }: Placement, index: Integer): Real {
  const first = table.first[index];
  const isCut = !ruler.periodic && (first < 0 || first === ruler.cells - 1);
  return (isCut ? 0.25 : 0.5) * (ruler.widths[first + 1] + ruler.widths[first + 2]);
}

/** Serial. */
export function countElements(
  _index: Integer,
  { elements, count, multiplicity }: { elements: Elements; count: Integer; multiplicity: Coefficient },
): void {
  const { x, y, z, density } = elements;
  for (let index = 0; index < count; index++) {
    const volume = widthAlong(x, index) * widthAlong(y, index) * widthAlong(z, index);
    density[elementOf(elements, index)] += at(multiplicity, index) / volume;
  }
}

/** Eq. 31, per volume. */
export function scaleByElement(index: Integer, { elements, items }: { elements: Elements; items: Reals }): void {
  storeQuad(items, index, scaleQuad(elements.density[elementOf(elements, index)], loadQuad(items, index)));
}

interface Unpacking {
  readonly grid: Layout;
  readonly cells: Reals;
  /** Of the four in a bundle. */
  readonly part: Integer;
  /** A bundle of divisors. */
  readonly parcels: Coefficient;
  readonly field: Reals;
}

/** A cell that no parcel reaches gets 0. */
export function unpackMean(i: Integer, j: Integer, k: Integer, { grid, cells, part, parcels, field }: Unpacking): void {
  const cell = cellAt(grid, i, j, k);
  const divisor = at(parcels, 4 * cell);
  field[cell] = divisor > 0 ? cells[4 * cell + part] / divisor : 0;
}

registerKernels(import.meta.url, { packForce, packImpulse, countElements, scaleByElement, unpackMean });
