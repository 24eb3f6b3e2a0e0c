// Values of a field at other places than its own.
import type { Triple } from '../compute/backend.js';
import { eachAxis } from '../grid/grid.js';
import type { Snapshot } from '../grid/snapshot.js';
import type { Domain } from './kind.js';

type Faces = Domain['faces'];

/** A value for each cell. One that lives on faces gives the mean of its two. */
export function inCells(faces: Faces, { values, coordinates }: Snapshot): Float64Array {
  const axis = coordinates.findIndex((places, along) => places[0] === faces[along][0]);
  if (axis < 0) return values;
  const stride = coordinates.slice(0, axis).reduce((product, { length }) => product * length, 1);
  const [points, cells] = [coordinates[axis].length, faces[axis].length - 1];
  const centred = new Float64Array((values.length / points) * cells);
  for (let start = 0, next = 0; start < values.length; start += stride * points) {
    for (let cell = 0; cell < cells; cell++) {
      const [lower, upper] = [start + stride * cell, start + stride * ((cell + 1) % points)];
      for (let offset = 0; offset < stride; offset++)
        centred[next++] = (values[lower + offset] + values[upper + offset]) / 2;
    }
  }
  return centred;
}

export function magnitudes(components: readonly ArrayLike<number>[]): Float64Array {
  const [x, y, z] = components;
  return Float64Array.from(x, (value, index) => Math.hypot(value, y[index], z[index]));
}

/** The index of the largest finite value, or -1. */
export function indexOfLargest(values: Float64Array): number {
  return values.reduce((best, value, index) => (Number.isFinite(value) && !(value <= values[best]) ? index : best), -1);
}

/** The largest finite value among the cells, and the centre of its cell. */
export function extremeOf(faces: Faces, values: Float64Array): { value: number; place: Triple } | undefined {
  const index = indexOfLargest(values);
  if (index < 0) return undefined;
  const [wide, deep] = faces.map(({ length }) => length - 1);
  const cell = [index % wide, Math.floor(index / wide) % deep, Math.floor(index / (wide * deep))];
  return {
    value: values[index],
    place: eachAxis((axis) => (faces[axis][cell[axis]] + faces[axis][cell[axis] + 1]) / 2),
  };
}

/** Linear interpolation, also across a periodic seam. */
export function valueAt({ faces, periodic }: Domain, field: Snapshot, point: Triple): number {
  const [alongX, alongY, alongZ] = eachAxis((axis) => {
    const [place, places] = [point[axis], field.coordinates[axis]];
    const [first, last] = [places[0], places[places.length - 1]];
    if (!periodic[axis] || (place >= first && place <= last)) return [{ place, weight: 1 }];
    const period = (faces[axis].at(-1) as number) - faces[axis][0];
    const share = ((place < first ? place + period : place) - last) / (first + period - last);
    return [
      { place: last, weight: 1 - share },
      { place: first, weight: share },
    ];
  });
  let total = 0;
  for (const x of alongX)
    for (const y of alongY)
      for (const z of alongZ) total += x.weight * y.weight * z.weight * field.at(x.place, y.place, z.place);
  return total;
}
