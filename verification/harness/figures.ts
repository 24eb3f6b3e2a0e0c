import { basename } from 'node:path';
import { readText } from '../../solver/files/text.js';
import type { Study } from '../oracles/convergence.js';
import { finiteOrNull } from './checks.js';
import type { Axis, ParticleSnapshot, Picture, Plot, Series, Table } from './results.js';

export interface Curve extends Pick<Series, 'label' | 'style' | 'colour'> {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly error?: ArrayLike<number>;
}

type Edges = Axis & { readonly faces: ArrayLike<number> };

export type Disc = readonly [x: number, y: number, radius: number, value: number];

const mostDiscs = 6000;
/** More points than this cannot be told apart, and would only swell the report. */
const mostPoints = 1000;

function rounded(values: ArrayLike<number>, digits: number): (number | null)[] {
  return Array.from(values, (value) => finiteOrNull(Number(value.toPrecision(digits))));
}

/** Of each run of points, the first that is not finite, else the lowest and the highest: no fault or spike is lost. */
function worthShowing(values: ArrayLike<number>): number[] {
  const indices = Array.from(values, (_, index) => index);
  const stride = Math.ceil((2 * indices.length) / mostPoints);
  if (stride <= 2) return indices;
  const kept = new Set([0, indices.length - 1]);
  for (let first = 0; first < indices.length; first += stride) {
    const run = indices.slice(first, first + stride).sort((one, other) => values[one] - values[other]);
    kept.add(run.find((index) => !Number.isFinite(values[index])) ?? run[0]).add(run[run.length - 1]);
  }
  return indices.filter((index) => kept.has(index));
}

/** Enough to resolve the range of the values, however far from zero it lies. */
function digitsFor(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
  return highest > lowest
    ? Math.min(17, 4 + Math.ceil(Math.log10(Math.max(-lowest, highest) / (highest - lowest))))
    : 10;
}

/** Whose data a file holds, from the comments at its head. */
export function creditOf(path: string): string {
  const lines = readText(path).matchAll(
    /^#\s*(?:(?:publication|source|credit)\s*[:=]\s*(.+)|((?:taken from|licen[cs]e)\b.+))/gim,
  );
  return Array.from(lines, ([, origin, terms]) => (origin ?? terms).trim()).join('; ') || basename(path);
}

/** Records what the page of a case shows beside its checks. */
export class Figures {
  readonly plots: Plot[] = [];
  readonly pictures: Picture[] = [];
  readonly snapshots: ParticleSnapshot[] = [];
  readonly tables: Table[] = [];
  readonly #credits = new Set<string>();

  /** Every figure and table from here on may show these data, and so carries their credit. */
  credit(text: string): void {
    this.#credits.add(text);
  }

  #credited(title: string): { title: string; credits?: string[] } {
    return { title, ...(this.#credits.size > 0 && { credits: [...this.#credits] }) };
  }

  curves(title: string, axes: { x: Axis; y: Axis }, curves: readonly Curve[]): void {
    const series = curves.map(({ x, y, error, ...rest }) => {
      const shown = worthShowing(y);
      const thinned = (values: ArrayLike<number>): (number | null)[] =>
        rounded(
          shown.map((index) => values[index]),
          10,
        );
      return { ...rest, x: thinned(x), y: thinned(y), ...(error && { error: thinned(error) }) };
    });
    this.plots.push({ ...this.#credited(title), ...axes, series });
  }

  /** Errors against size on logarithmic axes, above a line of the expected slope. */
  convergence(title: string, axes: { x: Axis; y: Axis }, order: number, studies: Record<string, Study>): void {
    const all = Object.values(studies);
    const { sizes } = all[0];
    const finest = all.map(({ errors }) => errors[errors.length - 1]).filter((error) => error > 0);
    const slope = sizes.map((size) => 0.5 * Math.min(...finest) * (size / sizes[sizes.length - 1]) ** order);
    this.curves(title, { x: { ...axes.x, logarithmic: true }, y: { ...axes.y, logarithmic: true } }, [
      ...Object.entries(studies).map(
        ([label, study]): Curve => ({ label, style: 'linePoints', x: study.sizes, y: study.errors }),
      ),
      { label: `slope ${order}`, style: 'dashed', x: sizes, y: slope },
    ]);
  }

  /** A colour map of cell values, x running fastest. */
  picture(
    title: string,
    { x, y, quantity }: { x: Edges; y: Edges; quantity: Picture['quantity'] },
    values: ArrayLike<number>,
  ): void {
    const edges = (axis: Edges): Picture['x'] => ({ ...axis, faces: Array.from(axis.faces) });
    this.pictures.push({
      ...this.#credited(title),
      x: edges(x),
      y: edges(y),
      quantity,
      values: rounded(values, digitsFor(values)),
    });
  }

  /** Particles as discs, coloured by a quantity. Of too many, an even share is kept. */
  snapshot(title: string, axes: Pick<ParticleSnapshot, 'x' | 'y' | 'quantity'>, all: readonly Disc[]): void {
    const count = Math.min(all.length, mostDiscs);
    const kept = Array.from({ length: count }, (_, index) => all[Math.floor((index * all.length) / count)]);
    const [x, y, radius, value] = [0, 1, 2, 3].map((part) => {
      const column = kept.map((disc) => disc[part]);
      return rounded(column, part === 2 ? 4 : digitsFor(column));
    });
    const discs = kept.map((_, at): ParticleSnapshot['discs'][number] => [x[at], y[at], radius[at], value[at]]);
    this.snapshots.push({ ...this.#credited(title), ...axes, discs, omitted: all.length - count });
  }

  table(title: string, columns: string[], rows: (string | number)[][], marked?: Table['marked']): void {
    const cells = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? finiteOrNull(cell) : cell)));
    this.tables.push({ ...this.#credited(title), columns, rows: cells, ...(marked && { marked }) });
  }
}
