// The exact volume that a sphere shares with each cell (Wu 2009, Eqs. 24-26, for a rectilinear grid).
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { at, type Coefficient } from '../grid/operators.kernel.js';
import { dot, type Vector } from '../particles/vector.kernel.js';
import { fold, type Line, loadQuad } from './bundle.kernel.js';
import { owns, type Slabs } from './transfer.kernel.js';
import { cellOf, inside, type Ruler } from './weights.kernel.js';

/** The part of the unit sphere beyond three planes, and the areas in which they cut it. */
interface Corner {
  readonly volume: Real;
  readonly areas: Vector;
}

/** The face of a corner that lies in the plane at `a`, and that plane's term of the volume. */
function faceOf(a: Real, b: Real, c: Real): { area: Real; term: Real } {
  const alongB = Math.sqrt(Math.max(0, 1 - a * a - c * c));
  const alongC = Math.sqrt(Math.max(0, 1 - a * a - b * b));
  const angle = Math.atan2(alongB * alongC - b * c, b * alongB + c * alongC);
  const area = 0.5 * ((1 - a * a) * angle - b * alongC - c * alongB) + b * c;
  const solidAngle = Math.atan2(a * b, alongC) + a * angle;
  return { area, term: solidAngle + a * area };
}

/** For planes at a, b, c ≥ 0. The volume is a third of the spherical face less each flat face times its distance. */
function outerCorner(a: Real, b: Real, c: Real): Corner {
  if (a * a + b * b + c * c >= 1) return { volume: 0, areas: { x: 0, y: 0, z: 0 } };
  const x = faceOf(a, b, c);
  const y = faceOf(b, c, a);
  const z = faceOf(c, a, b);
  return { volume: (Math.PI / 2 - x.term - y.term - z.term) / 3, areas: { x: x.area, y: y.area, z: z.area } };
}

export interface Extent {
  readonly ruler: Ruler;
  readonly line: Line;
  readonly position: Reals;
  readonly velocity: Reals;
}

/** A particle along one axis, with the cells it touches, counted on through a periodic seam. */
interface Cover {
  readonly place: Real;
  readonly speed: Real;
  readonly first: Integer;
  readonly home: Integer;
  readonly last: Integer;
}

function faceAt({ cells, length, faces }: Ruler, face: Integer): Real {
  return face < 0 ? faces[face + cells] - length : face > cells ? faces[face - cells] + length : faces[face];
}

/** What sticks out through a side stays in the outermost cell. */
function coverOf({ ruler, position, velocity }: Extent, index: Integer, radius: Real): Cover {
  const place = inside(ruler, position[index]);
  const home = cellOf(ruler, place);
  const beyond = ruler.periodic && ruler.cells > 1 ? ruler.cells : 0;
  let first = home;
  let last = home;
  while (first > -beyond && faceAt(ruler, first) > place - radius) first--;
  while (last < ruler.cells - 1 + beyond && faceAt(ruler, last + 1) < place + radius) last++;
  return { place, speed: velocity[index], first, home, last };
}

/**
 * A slab of the sphere is a signed sum of parts that lie beyond a plane, seen from the centre: two halves and a cap
 * for each cut. Part 0 is both halves; part n is the cap beyond face `first + n`, which moves from one cell to the next.
 */
interface Part {
  readonly distance: Real;
  /** The rate of that distance. */
  readonly rate: Real;
  readonly copies: Real;
  readonly gainer: Integer;
  readonly loser: Integer;
  readonly ends: Integer;
}

function partOf({ ruler }: Extent, { place, speed, first, home }: Cover, part: Integer): Part {
  if (part === 0) return { distance: 0, rate: 0, copies: 2, gainer: home, loser: home, ends: 1 };
  const face = first + part;
  const offset = faceAt(ruler, face) - place;
  if (face > home) return { distance: offset, rate: -speed, copies: 1, gainer: face, loser: face - 1, ends: 2 };
  return { distance: -offset, rate: speed, copies: 1, gainer: face - 1, loser: face, ends: 2 };
}

interface Overlap {
  readonly origin: Integer;
  readonly inner: Extent;
  readonly middle: Extent;
  readonly outer: Extent;
  readonly slabs: Slabs;
  readonly radius: Reals;
  /** The volume of each particle and its rate of growth. */
  readonly items: Reals;
  readonly multiplicity: Coefficient;
  readonly cells: Reals;
}

function cellAtEnd({ line }: Extent, part: Part, end: Integer): Integer {
  return fold(line, end === 0 ? part.gainer : part.loser);
}

function shareOut(task: Integer, values: Overlap, x: Part, y: Part, z: Part, volume: Real, rate: Real): void {
  const { inner, middle, outer, cells } = values;
  for (let endZ = 0; endZ < z.ends; endZ++) {
    const k = cellAtEnd(outer, z, endZ);
    if (!owns(values.slabs, task, outer.line, k)) continue;
    for (let endY = 0; endY < y.ends; endY++) {
      for (let endX = 0; endX < x.ends; endX++) {
        const i = cellAtEnd(inner, x, endX);
        const j = cellAtEnd(middle, y, endY);
        const cell = values.origin + i * inner.line.stride + j * middle.line.stride + k * outer.line.stride;
        const size = inner.ruler.widths[i + 1] * middle.ruler.widths[j + 1] * outer.ruler.widths[k + 1];
        const factor = ((1 - 2 * ((endX + endY + endZ) & 1)) * x.copies * y.copies * z.copies) / size;
        cells[4 * cell] += factor * volume;
        cells[4 * cell + 1] += factor * rate;
      }
    }
  }
}

/** Adds the solid fraction and its rate of change. */
export function scatterOverlaps(task: Integer, values: Overlap): void {
  const { inner, middle, outer } = values;
  for (let index = 0; index < values.slabs.count; index++) {
    const radius = values.radius[index];
    const amounts = loadQuad(values.items, index);
    const weight = at(values.multiplicity, index);
    const swelling = amounts.y / (3 * amounts.x);
    const alongX = coverOf(inner, index, radius);
    const alongY = coverOf(middle, index, radius);
    const alongZ = coverOf(outer, index, radius);
    for (let k = 0; k <= alongZ.last - alongZ.first; k++) {
      for (let j = 0; j <= alongY.last - alongY.first; j++) {
        for (let i = 0; i <= alongX.last - alongX.first; i++) {
          const x = partOf(inner, alongX, i);
          const y = partOf(middle, alongY, j);
          const z = partOf(outer, alongZ, k);
          const { volume, areas } = outerCorner(x.distance / radius, y.distance / radius, z.distance / radius);
          const retreat = dot(areas, {
            x: x.rate - swelling * x.distance,
            y: y.rate - swelling * y.distance,
            z: z.rate - swelling * z.distance,
          });
          const rate = radius * radius * (3 * swelling * radius * volume - retreat);
          shareOut(task, values, x, y, z, weight * (radius ** 3 * volume), weight * rate);
        }
      }
    }
  }
}

registerKernels(import.meta.url, { scatterOverlaps });
