import type { Bound, Field } from '../compute/backend.js';
import type { Transfer } from '../coupling/transfer.js';
import type { Flow } from '../flow/flow.js';
import { axes } from '../grid/grid.js';
import { component, type Vector, vectorOf } from '../grid/mesh.js';
import type { Ends } from '../parcels/sides.kernel.js';
import type { Direction } from './faces.kernel.js';

/** `ends` are those of the axes that are not periodic. */
export function directionsOf(
  { mesh, assembly }: Flow,
  transfer: Transfer,
  ends: readonly Bound<Ends>[],
): Vector<Bound<Direction>> {
  const bounded = axes.filter((axis) => !mesh.periodic[axis]);
  return vectorOf((axis) => {
    const own = ends[bounded.indexOf(axis)];
    const onFaces = (inside: number, lower: number, upper: number): Field => {
      const between = Array(mesh.grid.cells[axis] - 1).fill(inside);
      return mesh.backend.reals(own ? [lower, ...between, upper] : [inside, ...between, inside]);
    };
    const isOpen = (upper: boolean): number =>
      Number(assembly.boundaries.sidesOf('open').some((side) => side.axis === axis && side.upper === upper));
    return {
      grid: mesh.geometry,
      axis: component(mesh.geometry, axis),
      line: component(transfer.lines, axis),
      part: axis,
      inner: onFaces(1, 0, 0),
      open: onFaces(0, isOpen(false), isOpen(true)),
      exit: onFaces(0, own?.lowerReflects ? 0 : -1, own?.upperReflects ? 0 : 1),
    };
  });
}
