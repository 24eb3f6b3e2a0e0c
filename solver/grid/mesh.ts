import { byAxis, Entry, type State, setting } from '../checkpoint/state.js';
import type { Backend, Bound, Box, Field, Triple } from '../compute/backend.js';
import type { Region } from '../compute/ranks/ranks.js';
import { between, cutGrid, type Placing, packed, pointsIn, regionOf, type Slabs } from '../compute/ranks/slabs.js';
import { type Formula, prescribe } from '../formula/formula.js';
import { InputError } from '../input.js';
import { combine, integrate, negated, type Places } from './fields.kernel.js';
import { Ghosts } from './ghosts.js';
import { type AxisIndex, eachAxis, type Grid } from './grid.js';
import { type Axis, type Coefficient, type Geometry, pickElement, pickValue } from './operators.kernel.js';
import { Snapshot, tabulate } from './snapshot.js';

/** Where a field lives: on the faces normal to an axis, or in the cells. */
export type Location = AxisIndex | 'cell';
export type Quantity = Bound<Coefficient>;

export interface Vector<Item = Field> {
  readonly x: Item;
  readonly y: Item;
  readonly z: Item;
}

/** A formula in x, y and z; a function of them; or a value for each point, x running fastest. */
export type FieldValues = Formula | ((x: number, y: number, z: number) => number) | ArrayLike<number>;

export function vectorOf<Item>(make: (axis: AxisIndex) => Item): Vector<Item> {
  return { x: make(0), y: make(1), z: make(2) };
}

export function component<Item>(vector: Vector<Item>, axis: AxisIndex): Item {
  if (axis === 0) return vector.x;
  return axis === 1 ? vector.y : vector.z;
}

export function varying(values: Field): Quantity {
  return { value: 0, values, pick: pickElement };
}

export function isUniform(quantity: Quantity): boolean {
  return quantity.pick === pickValue;
}

/** Numbers in a cache line. Rows start on one. */
const alignment = 8;

/**
 * A grid on a back end: the layout of its fields, and their way in and out. Split over ranks, its boxes and fields
 * cover this rank's slab, and indices stay those of the whole grid.
 */
export class Mesh {
  readonly geometry: Bound<Geometry>;
  readonly strides: Triple;
  readonly ghosts: Ghosts;
  /** The cells without ghosts; the same with every face; and with every ghost. */
  readonly cells: Box;
  readonly faces: Box;
  readonly everything: Box;
  /** Of a field, with its ghosts and padding. */
  readonly length: number;
  /** Every cell and ghost of the whole grid. */
  private readonly whole: Box;
  private readonly centrePlaces: Triple<Field>;
  private readonly facePlaces: Triple<Field>;

  constructor(
    readonly backend: Backend,
    readonly grid: Grid,
    readonly periodic: Triple<boolean>,
    readonly slabs: Slabs | undefined = cutGrid(backend, grid.cells),
  ) {
    const { cells, faces, centres } = grid;
    // Along x there are always ghosts, so that kernels can rely on a stride of 1.
    const layers = eachAxis((axis) => (axis > 0 && this.dropsOut(axis) ? 0 : 1));
    const row = alignment * Math.ceil((cells[0] + 2) / alignment);
    const all: Box = { first: [0, 0, 0], end: cells };
    this.cells = slabs?.share(all) ?? all;
    const { first, end } = this.cells;
    const stored = eachAxis((axis) => (layers[axis] === 0 ? 1 : end[axis] - first[axis] + 2));
    const plane = row * stored[1];
    this.strides = [1, layers[1] * row, layers[2] * plane];
    this.length = alignment + plane * stored[2];
    const [, strideY, strideZ] = this.strides;
    this.geometry = {
      origin: alignment + (1 - first[1]) * strideY + (1 - first[2]) * strideZ,
      strideY,
      strideZ,
      ...vectorOf((axis) => this.describe(axis)),
    };
    this.faces = { first, end: eachAxis((axis) => end[axis] + layers[axis]) };
    this.everything = { first: eachAxis((axis) => first[axis] - layers[axis]), end: this.faces.end };
    this.whole = { first: eachAxis((axis) => -layers[axis]), end: eachAxis((axis) => cells[axis] + layers[axis]) };
    this.centrePlaces = eachAxis((axis) => backend.reals([faces[axis][0], ...centres[axis], faces[axis][cells[axis]]]));
    this.facePlaces = eachAxis((axis) => backend.reals([faces[axis][0], ...faces[axis]]));
    this.ghosts = new Ghosts(this);
  }

  dropsOut(axis: AxisIndex): boolean {
    return this.periodic[axis] && this.grid.cells[axis] === 1;
  }

  /** This rank's part of a box of the whole grid. */
  share(box: Box): Box {
    return this.slabs?.share(box) ?? box;
  }

  /** One layer of a slab, with its ghosts, as rows. */
  layerRegion(index: number, placing: Placing = this.geometry): Region {
    const { axis } = this.slabs as Slabs;
    const { offset, run, rows, sheets } = regionOf(placing, between(this.everything, axis, index, index + 1));
    if (axis === 1) return { offset, run, rows: sheets };
    // With its padding, a plane is one run.
    const [count, stride] = rows ?? [1, 0];
    return { offset, run: run + (count - 1) * stride };
  }

  /** Cell widths, from the lower ghost to the upper one. */
  paddedWidths(axis: AxisIndex): number[] {
    const widths = this.grid.widths[axis];
    const [first, last] = [widths[0], widths[widths.length - 1]];
    return this.periodic[axis] ? [last, ...widths, first] : [first, ...widths, last];
  }

  /** The distance between the centres on either side of each face. */
  gaps(axis: AxisIndex): number[] {
    const widths = this.paddedWidths(axis);
    return widths.slice(1).map((width, face) => (width + widths[face]) / 2);
  }

  private describe(axis: AxisIndex): Bound<Axis> {
    const { backend } = this;
    const widths = this.paddedWidths(axis);
    const gaps = this.gaps(axis);
    const counts = this.dropsOut(axis) ? 0 : 1;
    return {
      stride: this.strides[axis],
      widths: backend.reals(widths),
      inverseWidths: backend.reals(widths.map((width) => 1 / width)),
      inverseGaps: backend.reals([0, ...gaps.map((gap) => counts / gap)]),
      lowerShares: backend.reals([0.5, ...gaps.map((gap, face) => widths[face] / (2 * gap))]),
    };
  }

  field(): Field {
    return this.backend.reals(this.length);
  }

  vector(): Vector {
    return vectorOf(() => this.field());
  }

  uniform(value: number): Quantity {
    return { value, values: this.facePlaces[0], pick: pickValue };
  }

  /** The coordinates of a field's points; for points on a side, `normal` is that side's axis. */
  places(location: Location, normal: Location = location): Bound<Places> {
    return vectorOf((axis) => (axis === location || axis === normal ? this.facePlaces : this.centrePlaces)[axis]);
  }

  integrate(quantity: Quantity): Promise<number> {
    return this.backend.sum(integrate, this.cells, { grid: this.geometry, quantity });
  }

  async minimum(quantity: Quantity): Promise<number> {
    return -(await this.backend.maximum(negated, this.cells, { grid: this.geometry, quantity }));
  }

  /** Sets a field, ghosts included, to a weighted sum. */
  combine(field: Field, firstWeight: number, first: Quantity, secondWeight: number, second: Quantity): void {
    this.backend.run(combine, this.everything, {
      grid: this.geometry,
      field,
      first,
      firstWeight,
      second,
      secondWeight,
    });
  }

  /** The distinct points of a field: both boundary faces count, unless they are the same periodic one. */
  points(location: Location): Box {
    return {
      first: [0, 0, 0],
      end: eachAxis((axis) => this.grid.cells[axis] + (axis === location && !this.periodic[axis] ? 1 : 0)),
    };
  }

  private coordinates(location: Location, { first, end } = this.points(location)): Triple<Float64Array> {
    const { faces, centres } = this.grid;
    return eachAxis((axis) => (axis === location ? faces : centres)[axis].slice(first[axis], end[axis]));
  }

  /** Visits each row of a box in a field, and in an array that holds `held` without padding. */
  private eachRow(box: Box, held: Box, visit: (padded: number, packed: number, length: number) => void): void {
    const [{ first, end }, own, other] = [box, this.geometry, packed(held)];
    for (let k = first[2]; k < end[2]; k++) {
      for (let j = first[1]; j < end[1]; j++) {
        const padded = own.origin + first[0] + j * own.strideY + k * own.strideZ;
        visit(padded, other.origin + first[0] + j * other.strideY + k * other.strideZ, end[0] - first[0]);
      }
    }
  }

  private unpack(field: Field, box: Box, values: Float64Array, held: Box): void {
    this.eachRow(box, held, (padded, packed, length) =>
      this.backend.write(field, values.subarray(packed, packed + length), padded),
    );
  }

  private async pack(field: Field, own: Box): Promise<Float64Array> {
    const all = await this.backend.read(field);
    const values = new Float64Array(pointsIn(own));
    this.eachRow(own, own, (padded, packed, length) => values.set(all.subarray(padded, padded + length), packed));
    return values;
  }

  /** For a checkpoint: a field with its ghosts, the same on any number of ranks. */
  store(field: Field): Entry {
    const { whole, everything } = this;
    const length = pointsIn(whole);
    return new Entry(
      [length, length],
      () => this.pack(field, this.share(whole)),
      (values) => this.unpack(field, everything, values, everything),
      this.slabs?.sharing(whole, everything),
    );
  }

  /** Likewise; a uniform quantity is an option, and not state. */
  storeQuantity(quantity: Quantity): Entry | undefined {
    return isUniform(quantity) ? undefined : this.store(quantity.values);
  }

  state(): State {
    const [x, y, z] = this.grid.faces;
    return { faces: byAxis((axis) => setting({ x, y, z }[axis])), periodic: setting(this.periodic.map(Number)) };
  }

  /** Sets a field's points, and leaves its ghosts. */
  async assign(what: string, field: Field, location: Location, given: FieldValues, time = 0): Promise<void> {
    const points = this.points(location);
    const own = this.share(points);
    const coordinates = this.coordinates(location, own);
    let [values, held]: [Float64Array, Box] = [new Float64Array(0), own];
    if (typeof given === 'function') values = tabulate(coordinates, given);
    else if (typeof given === 'object' && given && 'length' in given)
      [values, held] = [given instanceof Float64Array ? given : Float64Array.from(given), points];
    else {
      const { scale, shape } = await prescribe(what, given);
      values = tabulate(coordinates, (x, y, z) => scale * shape(x, y, z, time));
    }
    const count = pointsIn(held);
    if (values.length !== count) throw new InputError(`${what} needs ${count} values, not ${values.length}`);
    const broken = Number(!values.every(Number.isFinite));
    if (this.slabs?.ranks.maximum(broken) ?? broken) throw new InputError(`${what} is not a finite number everywhere`);
    this.unpack(field, own, values, held);
  }

  /** Sets a field in this rank's cells, from a value for each. */
  assignOwn(field: Field, values: Float64Array): void {
    this.unpack(field, this.cells, values, this.cells);
  }

  async read(quantity: Quantity, location: Location): Promise<Snapshot> {
    const coordinates = this.coordinates(location);
    const points = this.points(location);
    const own = isUniform(quantity)
      ? new Float64Array(pointsIn(this.share(points))).fill(quantity.value)
      : await this.pack(quantity.values, this.share(points));
    const values = this.slabs?.gather(points, own) ?? own;
    const extents = eachAxis((axis) => {
      if (axis !== location) return this.grid.widths[axis].slice();
      const onBoundary = (face: number): boolean => !this.periodic[axis] && face % this.grid.cells[axis] === 0;
      const gaps = this.gaps(axis);
      return coordinates[axis].map((_, face) => gaps[face] / (onBoundary(face) ? 2 : 1));
    });
    return new Snapshot(values, coordinates, extents);
  }
}
