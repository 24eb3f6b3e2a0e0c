// The discrete operators of a periodic staggered grid, written down plainly from their definitions.
import { type Three, three } from './frames.js';

/** A cell; or the face, or the edge, at its lower end along one axis, or two. */
export type Place = Three;
export type Values = (place: Place) => number;

export const axes = [0, 1, 2] as const;

export function moved(place: Place, axis: number, by: number): Place {
  return three((other) => place[other] + (other === axis ? by : 0));
}

export function overAxes(term: (axis: number) => number): number {
  return term(0) + term(1) + term(2);
}

export class Staggered {
  /** In the order of a snapshot. */
  readonly places: Place[];
  readonly cells: Three;

  constructor(private readonly widths: Three<ArrayLike<number>>) {
    this.cells = three((axis) => widths[axis].length);
    const [width, depth, height] = this.cells;
    this.places = Array.from({ length: width * depth * height }, (_, index) => [
      index % width,
      Math.floor(index / width) % depth,
      Math.floor(index / (width * depth)),
    ]);
  }

  private wrapped(place: Place, axis: number): number {
    return (place[axis] + 2 * this.cells[axis]) % this.cells[axis];
  }

  field(values: ArrayLike<number>): Values {
    const [width, depth] = this.cells;
    return (place) =>
      values[this.wrapped(place, 0) + width * (this.wrapped(place, 1) + depth * this.wrapped(place, 2))];
  }

  /** The same values, worked out once. */
  stored(values: Values): Values {
    return this.field(this.places.map(values));
  }

  width(place: Place, axis: number): number {
    return this.widths[axis][this.wrapped(place, axis)];
  }

  /** Between the centres on either side of a face. */
  gap(place: Place, axis: number): number {
    return (this.width(place, axis) + this.width(moved(place, axis, -1), axis)) / 2;
  }

  /** The control volume of a cell, a face or an edge. */
  volume(place: Place, ...staggered: number[]): number {
    return axes.reduce<number>(
      (product, axis) => product * (staggered.includes(axis) ? this.gap(place, axis) : this.width(place, axis)),
      1,
    );
  }

  /** The three components, one after another. */
  onFaces(value: (face: Place, axis: number) => number): number[] {
    return axes.flatMap((axis) => this.places.map((face) => value(face, axis)));
  }

  sum(values: Values): number {
    return this.places.reduce((total, place) => total + values(place), 0);
  }

  /** The mean over the control volume of a face. */
  onFace(values: Values, place: Place, axis: number): number {
    const below = moved(place, axis, -1);
    return (
      (values(below) * this.width(below, axis) + values(place) * this.width(place, axis)) / (2 * this.gap(place, axis))
    );
  }

  /** From the two centres beside a face. */
  slopeOnFace(values: Values, place: Place, axis: number): number {
    return (values(place) - values(moved(place, axis, -1))) / this.gap(place, axis);
  }

  /** From the two faces of a cell. */
  slopeInCell(values: Values, place: Place, axis: number): number {
    return (values(moved(place, axis, 1)) - values(place)) / this.width(place, axis);
  }

  divergence(flux: (place: Place, axis: number) => number, place: Place): number {
    return overAxes((axis) => this.slopeInCell((face) => flux(face, axis), place, axis));
  }

  /** The eight centres around a point, with its trilinear weights. The box starts at the origin. */
  private corners(point: Three): { cell: Place; weight: number }[] {
    const pairs = three((axis) => {
      const cell = (index: number): Place => moved([0, 0, 0], axis, index);
      let [index, centre] = [-1, -this.width(cell(-1), axis) / 2];
      while (centre + this.gap(cell(index + 1), axis) <= point[axis]) centre += this.gap(cell(++index), axis);
      return { index, share: (point[axis] - centre) / this.gap(cell(index + 1), axis) };
    });
    return Array.from({ length: 8 }, (_, corner) => ({
      cell: three((axis) =>
        this.wrapped(
          three(() => pairs[axis].index + ((corner >> axis) & 1)),
          axis,
        ),
      ),
      weight: pairs.reduce((product, { share }, axis) => product * ((corner >> axis) & 1 ? share : 1 - share), 1),
    }));
  }

  interpolate(values: Values, point: Three): number {
    return this.corners(point).reduce((sum, { cell, weight }) => sum + weight * values(cell), 0);
  }

  /** Its transpose, per volume. */
  deposit<Item extends { readonly position: Three }>(items: readonly Item[], amount: (item: Item) => number): Values {
    const [width, depth] = this.cells;
    const totals = this.places.map(() => 0);
    for (const item of items)
      for (const { cell, weight } of this.corners(item.position))
        totals[cell[0] + width * (cell[1] + depth * cell[2])] += (weight * amount(item)) / this.volume(cell);
    return this.field(totals);
  }

  /** ∇·(coefficient ∇values). */
  diffusion(values: Values, coefficient: number, place: Place): number {
    return coefficient * this.divergence((face, axis) => this.slopeOnFace(values, face, axis), place);
  }
}

/**
 * The value that a flow carries from `place` less one to `place`, or back: from upwind, with van Leer's monotonized
 * central slope. The values lie in the cells or, if `staggered`, on the faces across this axis.
 */
export function limitedOnFace(
  grid: Staggered,
  values: Values,
  speed: number,
  place: Place,
  axis: number,
  staggered = false,
): number {
  const from = speed > 0 ? moved(place, axis, -1) : place;
  const [below, above] = [moved(from, axis, -1), moved(from, axis, 1)];
  const central = staggered
    ? (grid.gap(from, axis) * (grid.slopeInCell(values, below, axis) + grid.slopeInCell(values, from, axis))) / 4
    : (grid.width(from, axis) * (grid.slopeOnFace(values, from, axis) + grid.slopeOnFace(values, above, axis))) / 4;
  const changes = [values(from) - values(below), values(above) - values(from), central];
  const change = changes[0] * changes[1] > 0 ? Math.sign(central) * Math.min(...changes.map(Math.abs)) : 0;
  return values(from) + Math.sign(speed) * change;
}
