// The equation ∇·(∇p/ρ) = q as A p = b, with rows that are integrals over cells, and the iterations that solve it.
import { type Three, three } from './frames.js';
import { difference, dot, mean, sum } from './norms.js';
import { axes, moved, type Place, Staggered } from './staggered.js';

/** The value given on a side, or none for zero gradient. */
export type End = number | 'closed';
/** An axis without ends is periodic. */
export type Sides = Three<readonly [End, End] | undefined>;
type Numbers = ArrayLike<number>;

interface Face {
  readonly axis: number;
  /** −1 on the lower side of its cell, 1 on the upper. */
  readonly step: number;
  /** From the centre of its cell to the next, or to the side of the box. */
  readonly distance: number;
  /** The next cell; none on a side of the box. */
  readonly beyond?: number;
  /** What is given on that side. */
  readonly value: number;
  readonly conductance: number;
}

/** The density on a face is the mean over the distance that it spans. */
export function densityOnFace(
  grid: Staggered,
  density: Numbers,
  cell: number,
  face: Omit<Face, 'conductance'>,
): number {
  if (face.beyond === undefined) return density[cell];
  const [own, other] = [cell, face.beyond].map((each) => density[each] * grid.width(grid.places[each], face.axis));
  return (own + other) / (2 * face.distance);
}

export class PressureSystem {
  readonly grid: Staggered;
  readonly volumes: number[];
  /** The six of each cell. */
  readonly faces: Face[][];

  private constructor(
    private readonly widths: Three<Numbers>,
    private readonly sides: Sides,
    conductanceOf: (grid: Staggered, cell: number, face: Omit<Face, 'conductance'>) => number,
  ) {
    const grid = new Staggered(widths);
    const numbers = grid.field(grid.places.map((_, cell) => cell));
    const faceOf = (place: Place, cell: number, axis: number, step: number): Face => {
      const next = moved(place, axis, step);
      const end = next[axis] < 0 || next[axis] === grid.cells[axis] ? sides[axis]?.[(step + 1) / 2] : undefined;
      const beyond = end === undefined ? numbers(next) : undefined;
      const distance = (grid.width(place, axis) + (end === undefined ? grid.width(next, axis) : 0)) / 2;
      const face = { axis, step, distance, beyond, value: typeof end === 'number' ? end : 0, conductance: 0 };
      if (end !== 'closed' && beyond !== cell) face.conductance = conductanceOf(grid, cell, face);
      return face;
    };
    this.grid = grid;
    this.volumes = grid.places.map((place) => grid.volume(place));
    this.faces = grid.places.map((place, cell) =>
      [0, 1, 2, 3, 4, 5].map((side) => faceOf(place, cell, side >> 1, side % 2 ? 1 : -1)),
    );
  }

  static of(widths: Three<Numbers>, sides: Sides, density: Numbers): PressureSystem {
    return new PressureSystem(widths, sides, (grid, cell, face) => {
      const area = grid.volume(grid.places[cell]) / grid.width(grid.places[cell], face.axis);
      return area / (face.distance * densityOnFace(grid, density, cell, face));
    });
  }

  private overFaces(term: (face: Face, cell: number) => number): number[] {
    return this.faces.map((faces, cell) =>
      faces.reduce((total, face) => total + face.conductance * term(face, cell), 0),
    );
  }

  apply(field: Numbers): number[] {
    return this.overFaces(({ beyond }, cell) => field[cell] - (beyond === undefined ? 0 : field[beyond]));
  }

  /** b. With no value given on any side, the mean of the source is dropped. */
  rightSide(source: Numbers): number[] {
    const excess = this.sides.flat().some((end) => typeof end === 'number') ? 0 : mean(source, this.volumes);
    return this.overFaces(({ value }) => value).map(
      (given, cell) => given - this.volumes[cell] * (source[cell] - excess),
    );
  }

  /** A lone cell in a closed box has no diagonal, and gets zero. */
  overDiagonal(right: Numbers): number[] {
    return this.overFaces(() => 1).map((diagonal, cell) => (diagonal > 0 ? right[cell] / diagonal : 0));
  }

  /** The result of a V-cycle for any right side. */
  cycle(widest = 1.5 * this.thinnestPair()): (right: Numbers) => number[] {
    const runs = three((axis) => runsOf(this.widths[axis], widest));
    const coarsest = this.volumes.length === 1;
    if (!coarsest && runs.flat().every((run) => run.length === 1)) return this.cycle(2 * widest);
    const parents = this.grid.places.map((place) =>
      axes.reduceRight<number>(
        (cell, axis) => cell * runs[axis].length + runs[axis].findIndex((run) => run.includes(place[axis])),
        0,
      ),
    );
    const children: number[][] = [];
    for (const [cell, parent] of parents.entries()) children[parent] = [...(children[parent] ?? []), cell];
    const coarseCycle = coarsest ? undefined : this.merged(runs, children).cycle(2 * widest);
    // The inverse Chebyshev nodes of [1/3, 2].
    const weights = [1, 3].map((odd) => 1 / (7 / 6 + (5 / 6) * Math.cos((odd * Math.PI) / 4)));
    return (right) => {
      const residual = (field: Numbers): Numbers => difference(right, this.apply(field));
      const smooth = (start: number[]): number[] =>
        weights.reduce(
          (field, weight) => this.overDiagonal(residual(field)).map((change, cell) => field[cell] + weight * change),
          start,
        );
      const smoothed = smooth(parents.map(() => 0));
      const left = residual(smoothed);
      const correction = coarseCycle?.(children.map((cells) => sum(cells.map((cell) => left[cell]))));
      return smooth(smoothed.map((value, cell) => value + (correction?.[parents[cell]] ?? 0)));
    };
  }

  private thinnestPair(): number {
    return Math.min(...this.widths.flatMap((all) => Array.from(all, (own, at) => own + (all[at + 1] ?? Infinity))));
  }

  /** A coarse face conducts as its fine faces do together, over the longer distance. */
  private merged(runs: Three<number[][]>, children: number[][]): PressureSystem {
    const widths = three((axis) => runs[axis].map((run) => sum(run.map((index) => this.widths[axis][index]))));
    return new PressureSystem(widths, this.sides, (_, cell, { axis, step, distance }) =>
      sum(
        children[cell].map((child) => {
          const fine = this.faces[child][2 * axis + (step + 1) / 2];
          return children[cell].includes(fine.beyond ?? -1) ? 0 : (fine.conductance * fine.distance) / distance;
        }),
      ),
    );
  }

  /** The volume-weighted norm of the residual over that of the right side. */
  residual(right: Numbers, field: Numbers): number {
    const norm = (integrals: Numbers): number =>
      Math.sqrt(sum(this.volumes.map((volume, cell) => integrals[cell] ** 2 / volume)));
    return norm(difference(right, this.apply(field))) / norm(right);
  }

  /** The first iterates of conjugate gradients from zero: each is the best in one more direction. */
  iterates(right: Numbers, precondition: (residual: Numbers) => number[], count: number): number[][] {
    const [fields, directions]: number[][][] = [[this.volumes.map(() => 0)], []];
    for (let iteration = 0; iteration < count; iteration++) {
      const residual = difference(right, this.apply(fields[iteration]));
      const direction = directions.reduce((next, earlier) => {
        const image = this.apply(earlier);
        const share = dot(next, image) / dot(earlier, image);
        return next.map((value, cell) => value - share * earlier[cell]);
      }, precondition(residual));
      const distance = dot(direction, residual) / dot(direction, this.apply(direction));
      directions.push(direction);
      fields.push(fields[iteration].map((value, cell) => value + distance * direction[cell]));
    }
    return fields.slice(1);
  }
}

/** The cells of an axis that make each coarse cell: from the lower end, pairs wherever they are thin enough. */
function runsOf(widths: Numbers, widest: number): number[][] {
  const runs: number[][] = [];
  for (let index = 0; index < widths.length; index++)
    runs.push(widths[index] + widths[index + 1] <= widest ? [index, ++index] : [index]);
  return runs;
}
