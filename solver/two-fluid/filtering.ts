// Box averages of a resolved run, binned by their solid fraction (van der Hoef 2006, Section V.B).
import { type AxisIndex, axes, axisNames } from '../grid/grid.js';
import type { Snapshot } from '../grid/snapshot.js';
import { InputError, requireBetween, requireChoice, requireCount, requireKeys } from '../input.js';
import type { TwoFluid } from './two-fluid.js';

export interface FilterOptions {
  /** Of the boxes, in cells along each axis that has more than one. */
  readonly widths: readonly number[];
  /** Along which the slip and the drag are taken. Default: z. */
  readonly axis?: 'x' | 'y' | 'z';
  /** In solid fraction. Default 0.01. */
  readonly binWidth?: number;
}

/** Means over all the boxes of one width whose solid fraction fell into one bin. */
export interface FilteredBin {
  readonly width: number;
  /** It runs from this many times `binWidth`. */
  readonly bin: number;
  readonly boxes: number;
  readonly solidFraction: number;
  /** The fluid's velocity less the solids', each weighted by its own volume. */
  readonly slip: number;
  /** On the solids, per volume. */
  readonly drag: number;
  /** β: the drag over the slip. */
  readonly dragCoefficient: number;
  /** That of the closures, plus the normal stress of the solids' motion within the box, averaged over the axes. */
  readonly solidPressure: number;
}

type Sums = Record<'boxes' | 'solidFraction' | 'slip' | 'drag' | 'solidPressure', number>;

/** A box with less than this has no velocity of its solids to speak of. */
const empty = 1e-9;
const letters = ['X', 'Y', 'Z'] as const;

/** Gathers filtered closures from the states of a run. */
export class Filtering {
  private readonly widths: number[];
  private readonly axis: AxisIndex;
  private readonly binWidth: number;
  private readonly spanned: AxisIndex[];
  private readonly sums: Map<number, Sums>[];

  constructor(
    private readonly model: TwoFluid,
    options: FilterOptions,
  ) {
    requireKeys('option of a filter', options, ['widths', 'axis', 'binWidth']);
    const { grid } = model.flow;
    if (!axes.every((axis) => grid.isEven(axis))) throw new InputError('filtering needs a grid that is not stretched');
    if (!options.widths?.length) throw new InputError('filtering needs a list of widths');
    this.spanned = axes.filter((axis) => grid.cells[axis] > 1);
    const widest = Math.min(grid.count, ...this.spanned.map((axis) => grid.cells[axis]));
    const name = 'the width of a filter, in cells,';
    this.widths = Array.from(options.widths, (width) => requireBetween(name, requireCount(name, width), 1, widest));
    this.axis = axisNames.indexOf(requireChoice('axis', options.axis ?? 'z', axisNames)) as AxisIndex;
    this.binWidth = requireBetween('binWidth', options.binWidth ?? 0.01, 1e-6, 1);
    this.sums = this.widths.map(() => new Map());
  }

  /** Adds a box for each cell of the present state. Boxes wrap around periodic axes, and cross no side. */
  async sample(): Promise<void> {
    const { model, axis, spanned } = this;
    const { values: fraction } = await model.read('solidFraction');
    const velocity = await Promise.all(
      axes.map(async (along) => this.centred(await model.read(`solidVelocity${letters[along]}`), along)),
    );
    const fluid = this.centred(await model.flow.read(`velocity${letters[axis]}`), axis);
    const weighted = (values: Float64Array): Float64Array => values.map((value, cell) => value * fraction[cell]);
    const fields = [
      fraction,
      fluid.map((value, cell) => value * (1 - fraction[cell])),
      (await model.read(`drag${letters[axis]}`)).values,
      (await model.read('solidPressure')).values,
      weighted(fraction.map((_, cell) => spanned.reduce<number>((sum, along) => sum + velocity[along][cell] ** 2, 0))),
      ...velocity.map(weighted),
    ];
    const density = model.scheme.parts.grains.density / Math.max(1, spanned.length);
    for (const [index, width] of this.widths.entries()) {
      const [solids, fluidFlux, drag, pressure, squares, ...flux] = fields.map((field) => this.boxed(field, width));
      for (const [box, solid] of solids.entries()) {
        if (!(solid > empty)) continue;
        const resolved = spanned.reduce<number>((sum, along) => sum + flux[along][box] ** 2, 0) / solid;
        const sums = this.sumsOf(index, Math.floor(solid / this.binWidth));
        sums.boxes++;
        sums.solidFraction += solid;
        sums.slip += fluidFlux[box] / (1 - solid) - flux[axis][box] / solid;
        sums.drag += drag[box];
        sums.solidPressure += pressure[box] + density * (squares[box] - resolved);
      }
    }
  }

  /** By width, and then by solid fraction. */
  results(): FilteredBin[] {
    return this.widths.flatMap((width, index) =>
      [...this.sums[index]]
        .sort(([one], [other]) => one - other)
        .map(([bin, { boxes, solidFraction, slip, drag, solidPressure }]) => ({
          width,
          bin,
          boxes,
          solidFraction: solidFraction / boxes,
          slip: slip / boxes,
          drag: drag / boxes,
          dragCoefficient: drag / slip,
          solidPressure: solidPressure / boxes,
        })),
    );
  }

  private sumsOf(index: number, bin: number): Sums {
    const sums = this.sums[index].get(bin) ?? { boxes: 0, solidFraction: 0, slip: 0, drag: 0, solidPressure: 0 };
    this.sums[index].set(bin, sums);
    return sums;
  }

  /** From the faces across an axis to the cells. */
  private centred({ values, coordinates }: Snapshot, axis: AxisIndex): Float64Array {
    const { cells, count } = this.model.flow.grid;
    const [stride, faces] = [[1, cells[0], cells[0] * cells[1]][axis], coordinates[axis].length];
    return new Float64Array(count).map((_, cell) => {
      const line = Math.floor(cell / stride);
      const [index, first] = [line % cells[axis], (cell % stride) + Math.floor(line / cells[axis]) * stride * faces];
      return (values[first + index * stride] + values[first + ((index + 1) % faces) * stride]) / 2;
    });
  }

  /** The mean over the box that starts in each cell; NaN if it would cross a side. */
  private boxed(field: Float64Array, width: number): Float64Array {
    const { grid, periodic } = this.model.flow.mesh;
    const { cells } = grid;
    return this.spanned.reduce((values, axis) => {
      const [stride, count] = [[1, cells[0], cells[0] * cells[1]][axis], cells[axis]];
      return values.map((_, cell) => {
        const index = Math.floor(cell / stride) % count;
        if (!periodic[axis] && index + width > count) return Number.NaN;
        let total = 0;
        for (let offset = 0; offset < width; offset++)
          total += values[cell + (((index + offset) % count) - index) * stride];
        return total / width;
      });
    }, field);
  }
}
