// A rectilinear grid with sides, as lists of its cells and faces, and the trilinear weights of a point in it.
import { type Three, three } from './frames.js';

export interface Cell {
  readonly id: number;
  readonly widths: Three;
  readonly volume: number;
  /** Its faces along each axis. */
  readonly lower: Face[];
  readonly upper: Face[];
}

export interface Face {
  readonly id: number;
  readonly axis: number;
  readonly centre: Three;
  /** The way out of the box, or 0 inside it. */
  readonly outward: number;
  /** On a side, both are the cell inside. */
  readonly below: Cell;
  readonly above: Cell;
  /** Between their centres; on a side, to the mirror image. */
  readonly gap: number;
  readonly area: number;
}

/** One of the four rows of cells around a point, along an axis: the point lies between the centres beside the face. */
export interface Row {
  readonly face: Face;
  readonly weight: number;
  /** Of the cell above the face. */
  readonly share: number;
}

/** The rows of each axis. */
export type Site = Three<Row[]>;

export function sum<Item>(items: readonly Item[], term: (item: Item) => number): number {
  return items.reduce((total, item) => total + term(item), 0);
}

/** A field is a list, by the `id` of its cells or faces. */
export class CellBox {
  readonly cells: Cell[];
  readonly faces: Face[] = [];
  private readonly counts: Three;

  constructor(
    readonly planes: Three<ArrayLike<number>>,
    readonly periodic: Three<boolean>,
  ) {
    this.counts = three((axis) => planes[axis].length - 1);
    const [width, depth, height] = this.counts;
    const places = Array.from(
      { length: width * depth * height },
      (_, id): Three => [id % width, Math.floor(id / width) % depth, Math.floor(id / (width * depth))],
    );
    this.cells = places.map((place, id) => {
      const widths = three((axis) => this.width(axis, place[axis]));
      return { id, widths, volume: widths[0] * widths[1] * widths[2], lower: [], upper: [] };
    });
    for (const axis of [0, 1, 2])
      for (const place of places) {
        this.addFace(axis, place, 0);
        if (!periodic[axis] && place[axis] === this.counts[axis] - 1) this.addFace(axis, place, 1);
      }
  }

  private addFace(axis: number, place: Three, end: number): void {
    const index = place[axis] + end;
    const [below, above] = [index - 1, index].map((at) => this.cellAt(place.with(axis, at)));
    const outward = this.periodic[axis] || (index > 0 && end === 0) ? 0 : 2 * end - 1;
    const face = {
      ...{ id: this.faces.length, axis, outward, below, above },
      centre: three((other) => (other === axis ? this.planes[axis][index] : this.middle(other, place[other]))),
      gap: (below.widths[axis] + above.widths[axis]) / 2,
      area: above.volume / above.widths[axis],
    };
    this.faces.push(face);
    if (outward >= 0) below.upper[axis] = face;
    if (outward <= 0) above.lower[axis] = face;
  }

  private middle(axis: number, index: number): number {
    return (this.planes[axis][index] + this.planes[axis][index + 1]) / 2;
  }

  /** The index that stands for one across a seam, or beyond a side. */
  private folded(axis: number, index: number): number {
    const count = this.counts[axis];
    return this.periodic[axis] ? (index + count) % count : Math.max(0, Math.min(count - 1, index));
  }

  private cellAt(place: readonly number[]): Cell {
    const row = this.folded(1, place[1]) + this.counts[1] * this.folded(2, place[2]);
    return this.cells[this.folded(0, place[0]) + this.counts[0] * row];
  }

  private width(axis: number, index: number): number {
    return this.planes[axis][this.folded(axis, index) + 1] - this.planes[axis][this.folded(axis, index)];
  }

  ends(axis: number): [number, number] {
    return [this.planes[axis][0], this.planes[axis][this.counts[axis]]];
  }

  wrapped(place: number, axis: number): number {
    const [lower, upper] = this.ends(axis);
    return this.periodic[axis] ? place - (upper - lower) * Math.floor((place - lower) / (upper - lower)) : place;
  }

  locate(point: Three): Site {
    const spans = three((axis) => {
      let index = 0;
      while (index < this.counts[axis] && this.middle(axis, index) <= point[axis]) index++;
      const [below, above] = [this.width(axis, index - 1), this.width(axis, index)];
      return { index, share: (2 * (point[axis] - this.planes[axis][index]) + below) / (below + above) };
    });
    return three((axis) =>
      [0, 1, 2, 3].map((row) => {
        const { index, share } = spans[axis];
        const place = [spans[0].index, spans[1].index, spans[2].index];
        let weight = 1;
        for (let turn = 1; turn <= 2; turn++) {
          const other = (axis + turn) % 3;
          if (row & turn) place[other]--;
          weight *= row & turn ? 1 - spans[other].share : spans[other].share;
        }
        const face = this.cellAt(place)[index === this.counts[axis] && !this.periodic[axis] ? 'upper' : 'lower'][axis];
        return { face, weight, share };
      }),
    );
  }

  /** With zero gradient at the sides. */
  interpolate(field: readonly number[], [rows]: Site): number {
    return sum(
      rows,
      ({ face: { below, above }, weight, share }) => weight * ((1 - share) * field[below.id] + share * field[above.id]),
    );
  }

  /** Its transpose, per volume. */
  deposit<Item extends { readonly site: Site }>(items: readonly Item[], amount: (item: Item) => number): number[] {
    const field = this.cells.map(() => 0);
    for (const item of items)
      for (const { face, weight, share } of item.site[0]) {
        field[face.below.id] += (amount(item) * weight * (1 - share)) / face.below.volume;
        field[face.above.id] += (amount(item) * weight * share) / face.above.volume;
      }
    return field;
  }

  /** Adds amounts up on the faces of their rows, but not on the sides. */
  collect<Item extends { readonly site: Site }>(
    items: readonly Item[],
    amount: (item: Item, axis: number) => number,
  ): number[] {
    const field = this.faces.map(() => 0);
    for (const item of items)
      for (const rows of item.site)
        for (const { face, weight } of rows) if (face.outward === 0) field[face.id] += weight * amount(item, face.axis);
    return field;
  }

  /** Moves a point by a field on the faces of its rows, but not through a side. */
  displaced(point: Three, site: Site, field: readonly number[]): Three {
    return three((axis) => {
      const place = point[axis] + sum(site[axis], ({ face, weight }) => weight * field[face.id]);
      const [lower, upper] = this.ends(axis);
      return this.periodic[axis] ? this.wrapped(place, axis) : Math.max(lower, Math.min(upper, place));
    });
  }

  /** Over the control volume of a face, of values in the cells below and above it. */
  blend({ axis, below, gap }: Face, ofBelow: number, ofAbove: number): number {
    return ofAbove + (below.widths[axis] / (2 * gap)) * (ofBelow - ofAbove);
  }

  onFace(field: readonly number[], face: Face): number {
    return this.blend(face, field[face.below.id], field[face.above.id]);
  }

  /** `beyond` is the value in the mirror image of a cell at a side. */
  slope(field: readonly number[], { below, above, outward, gap }: Face, beyond = field[below.id]): number {
    return ((outward > 0 ? beyond : field[above.id]) - (outward < 0 ? beyond : field[below.id])) / gap;
  }

  divergence(flux: (face: Face) => number): number[] {
    return this.cells.map(({ lower, upper, widths }) =>
      sum([0, 1, 2], (axis) => (flux(upper[axis]) - flux(lower[axis])) / widths[axis]),
    );
  }

  /**
   * Gauss-Seidel sweeps for the least potential ψ ≥ 0 down which each cell loses at least its `surplus`.
   * Beyond a side it is zero.
   */
  relax(conductance: (face: Face) => number, surplus: (cell: Cell) => number, sweeps: number): number[] {
    const potential = this.cells.map(() => 0);
    const rows = this.cells.map((cell) => {
      const faces = [...cell.lower, ...cell.upper];
      const links = faces.flatMap((face) =>
        face.outward ? [] : { other: (face.below === cell ? face.above : face.below).id, weight: conductance(face) },
      );
      return { id: cell.id, links, own: sum(faces, conductance), source: surplus(cell) };
    });
    for (let sweep = 0; sweep < sweeps; sweep++)
      for (const { id, links, own, source } of rows) {
        const total = source + sum(links, ({ other, weight }) => weight * potential[other]);
        potential[id] = total > 0 ? total / own : 0;
      }
    return potential;
  }
}
