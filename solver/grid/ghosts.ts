// Every ghost cell is filled here.
import type { Box, Field } from '../compute/backend.js';
import type { Route } from '../compute/ranks/ranks.js';
import { between, fourfold } from '../compute/ranks/slabs.js';
import { numbersOf } from '../compute/ranks/split.js';
import { zero } from '../formula/formula.js';
import type { Prescribed } from '../formula/functions.kernel.js';
import { fillSide, wrapAround } from './fields.kernel.js';
import { type AxisIndex, axes } from './grid.js';
import { listSeams } from './listed-seams.js';
import type { Location, Mesh } from './mesh.js';

/** One of the six sides of a mesh. Offsets are from the index of a boundary face. */
export interface Side {
  readonly axis: AxisIndex;
  readonly upper: boolean;
  /** Its faces; and the same with the ghosts around its rim. Both are empty on a rank that does not reach it. */
  readonly faces: Box;
  readonly withRim: Box;
  readonly ghost: number;
  readonly inside: number;
  /** The offset of the next face inside. */
  readonly inward: number;
}

export class Ghosts {
  /** The sides that are not periodic. */
  readonly sides: Side[];
  private readonly seams: { box: Box; stride: number; period: number }[];
  private readonly wrapAtOnce?: (field: Field) => void;
  private readonly route?: Route;
  private bundleRoute?: Route;

  constructor(private readonly mesh: Mesh) {
    const { periodic, strides, grid, cells, slabs } = mesh;
    const layer = (box: Box, axis: AxisIndex, index: number): Box =>
      between(box, axis, index, index + Number(index === cells.first[axis] || index === cells.end[axis]));
    if (slabs && strides[slabs.axis] > 0)
      this.route = slabs.neighbours(periodic[slabs.axis], (index) => mesh.layerRegion(index));
    this.sides = axes
      .filter((axis) => !periodic[axis])
      .flatMap((axis) =>
        [false, true].map((upper) => ({
          axis,
          upper,
          faces: layer(mesh.cells, axis, upper ? grid.cells[axis] : 0),
          withRim: layer(mesh.everything, axis, upper ? grid.cells[axis] : 0),
          ghost: upper ? 0 : -strides[axis],
          inside: upper ? -strides[axis] : 0,
          inward: upper ? -strides[axis] : strides[axis],
        })),
      );
    this.seams = axes
      .filter((axis) => periodic[axis] && strides[axis] > 0 && axis !== slabs?.axis)
      .map((axis) => ({
        box: { cost: axis === 0 ? 4 : 1, ...layer(mesh.everything, axis, 0) },
        stride: strides[axis],
        period: strides[axis] * grid.cells[axis],
      }));
    if (mesh.backend.adapter && this.seams.length > 1) this.wrapAtOnce = listSeams(mesh, this.seams);
  }

  /** Fills the ghosts of the periodic axes, and those between ranks. Call it after the sides, whose ghosts it also carries over. */
  wrap(field: Field): void {
    const { backend, geometry } = this.mesh;
    if (this.wrapAtOnce) this.wrapAtOnce(field);
    else
      for (const { box, stride, period } of this.seams)
        backend.run(wrapAround, box, { grid: geometry, field, stride, period });
    this.exchange(field);
  }

  /** Fills the ghosts between ranks alone. */
  exchange(field: Field): void {
    if (this.route) this.mesh.slabs?.ranks.exchange(this.route, numbersOf(field));
  }

  /** Likewise for a bundle, which has four numbers to a cell. */
  exchangeBundle(bundle: Field): void {
    const { mesh } = this;
    const { slabs, periodic } = mesh;
    if (!slabs) return;
    this.bundleRoute ??= slabs.neighbours(periodic[slabs.axis], (index) => fourfold(mesh.layerRegion(index)));
    slabs.ranks.exchange(this.bundleRoute, numbersOf(bundle));
  }

  /** Gives a field a value on a side or, without one, zero gradient across it. */
  mirror(field: Field, location: Location, side: Side, given?: Prescribed, time = 0): void {
    this.fill(field, location, side, side.ghost, given ? -1 : 1, 2, given ?? zero, time);
  }

  /** Zero gradient on every side. */
  extend(field: Field): void {
    for (const side of this.sides) this.mirror(field, 'cell', side);
    this.wrap(field);
  }

  setFaces(field: Field, side: Side, given: Prescribed, time: number): void {
    this.fill(field, side.axis, side, 0, 0, 1, given, time);
  }

  setGhosts(field: Field, side: Side, given: Prescribed, time: number): void {
    this.fill(field, 'cell', side, side.ghost, 0, 1, given, time);
  }

  private fill(
    field: Field,
    location: Location,
    side: Side,
    target: number,
    sourceWeight: number,
    givenWeight: number,
    given: Prescribed,
    time: number,
  ): void {
    const { backend, geometry } = this.mesh;
    const places = this.mesh.places(location, side.axis);
    backend.run(fillSide, side.withRim, {
      grid: geometry,
      field,
      given,
      places,
      time,
      target,
      source: side.inside,
      sourceWeight,
      givenWeight,
    });
  }
}
