import type { Triple } from '../compute/backend.js';
import {
  InputError,
  requireCount,
  requireFinite,
  requireKeys,
  requireMemory,
  requirePositive,
  requireTriple,
} from '../input.js';
import { type Focus, focusFaces } from './focus.js';

export type AxisIndex = 0 | 1 | 2;
export const axes = [0, 1, 2] as const;
export const axisNames = ['x', 'y', 'z'] as const;

export function eachAxis<Item>(make: (axis: AxisIndex) => Item): Triple<Item> {
  return [make(0), make(1), make(2)];
}

export interface GridOptions {
  /** A periodic axis with one cell drops out: that is how a 1-D or 2-D problem is set. */
  readonly cells: Triple;
  readonly size: Triple;
  /** The lowest corner. Default: zero. */
  readonly origin?: Triple;
  /** Crowds the cells towards both ends of an axis: the α of Esmaily 2018, Eq. 18. Default: 1, uniform. */
  readonly stretching?: Triple;
  /** Crowds them into a block instead. */
  readonly focus?: Focus;
}

/** A rectilinear grid. */
export class Grid {
  readonly cells: Triple;
  readonly size: Triple;
  readonly centres: Triple<Float64Array>;
  readonly widths: Triple<Float64Array>;

  /** @internal */
  constructor(readonly faces: Triple<Float64Array>) {
    this.cells = eachAxis((axis) => faces[axis].length - 1);
    this.size = eachAxis((axis) => faces[axis][this.cells[axis]] - faces[axis][0]);
    this.centres = eachAxis((axis) => faces[axis].slice(1).map((upper, index) => (upper + faces[axis][index]) / 2));
    this.widths = eachAxis((axis) => faces[axis].slice(1).map((upper, index) => upper - faces[axis][index]));
  }

  get count(): number {
    return this.cells[0] * this.cells[1] * this.cells[2];
  }

  /** @internal Whether the cells along an axis have one width, but for round-off. */
  isEven(axis: AxisIndex): boolean {
    return this.widths[axis].every((width, _, [first]) => Math.abs(width - first) < 1e-9 * first);
  }

  get volume(): number {
    return this.size[0] * this.size[1] * this.size[2];
  }
}

/** Checks the options, and that `bytesPerCell` fit in memory, before anything is allocated. */
export function createGrid(options: GridOptions, bytesPerCell: number): Grid {
  requireKeys('grid option', options, ['cells', 'size', 'origin', 'stretching', 'focus']);
  const { cells, size, origin = [0, 0, 0], stretching = [1, 1, 1], focus } = options;
  if (focus && options.stretching) throw new InputError('a grid has either stretching or a focus, not both');
  for (const [name, values] of Object.entries({ cells, size, origin, stretching })) requireTriple(name, values);
  for (const axis of axes) {
    requireCount(`the number of cells along ${axisNames[axis]}`, cells[axis]);
    requirePositive(`the size along ${axisNames[axis]}`, size[axis]);
    requireFinite(`the origin along ${axisNames[axis]}`, origin[axis]);
    if (!(requireFinite('stretching', stretching[axis]) >= 1))
      throw new InputError(`stretching must be at least 1, not ${stretching[axis]}`);
  }
  requireMemory(`a grid of ${cells.join(' x ')} cells`, bytesPerCell * cells[0] * cells[1] * cells[2]);
  const grid = new Grid(
    eachAxis(
      (axis) =>
        (focus && focusFaces(focus, axis, cells[axis], origin[axis], size[axis])) ??
        spaceFaces(cells[axis], stretching[axis]).map((share) => origin[axis] + share * size[axis]),
    ),
  );
  if (grid.widths.some((widths) => widths.some((width) => !(width > 0)))) {
    throw new InputError('some cells are too thin to tell their faces apart; reduce the stretching or move the origin');
  }
  return grid;
}

function spaceFaces(cells: number, stretching: number): Float64Array {
  const steepness = Math.log(stretching) / 2;
  return Float64Array.from({ length: cells + 1 }, (_, face) =>
    steepness === 0 ? face / cells : (1 + Math.tanh(steepness * ((2 * face) / cells - 1)) / Math.tanh(steepness)) / 2,
  );
}
