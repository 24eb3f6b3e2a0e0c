// What the report shows of drag laws beside the data.
import { type Backend, type DragLaw, evaluateDrag } from '../../solver/index.js';
import type { CaseContext } from '../harness/case.js';
import type { Curve } from '../harness/figures.js';
import { describeRange } from '../models/drag-states.js';
import { mean, rootMeanSquare } from '../oracles/norms.js';
import type { DragData, DragPoint } from './data-sets.js';
import type { Run } from './random-arrays.js';
import { type Comparison, rank } from './ranking.js';
import type { Refinement } from './resolution.js';

type Plot = CaseContext<unknown>['plot'];

export const percent = (fraction: number): number => Number((100 * fraction).toFixed(1));
const distinct = (values: readonly number[]): number[] => [...new Set(values)].sort((first, second) => first - second);

/** The row of the `featured` law stands out. */
export function showRanking(
  plot: Plot,
  comparisons: readonly Comparison[],
  sets: readonly DragData[],
  featured?: DragLaw,
): void {
  const standings = rank(
    comparisons,
    sets.flatMap((set) => set.points),
  );
  const bySet = sets.map((set) => rank(comparisons, set.points));
  const rows = standings.map(({ law, misses, error, rank: place }) => {
    const inRange = misses.flatMap((miss) => (miss.inRange ? miss.error : []));
    return [
      place,
      law.title,
      percent(error),
      percent(mean(misses.map((miss) => miss.error))),
      ...bySet.flatMap((set) =>
        set.filter((own) => own.law === law).map((own) => `${percent(own.error).toFixed(1)} (${own.rank})`),
      ),
      inRange.length,
      inRange.length > 0 ? percent(rootMeanSquare(inRange)) : '',
      describeRange(law),
    ];
  });
  const columns = [
    ...['rank', 'law', 'rms error', 'mean error'],
    ...sets.map((set) => `rms error on ${set.title} (rank)`),
    ...['points in its range', 'rms error on those', 'its range'],
  ];
  const row = standings.findIndex(({ law }) => law === featured);
  const title = `Ranking on all ${standings[0].misses.length} points, in a law's range or not. Errors are in %`;
  plot.table(title, columns, rows, row < 0 ? undefined : [[row, 1]]);
}

/** Cells that reach halfway to their neighbours. */
function facesAround(centres: readonly number[]): number[] {
  const inner = centres.slice(1).map((centre, index) => (centre + centres[index]) / 2);
  return [2 * centres[0] - inner[0], ...inner, 2 * centres[centres.length - 1] - inner[inner.length - 1]];
}

/** Over the points of one data set. All maps share a scale. */
export function showErrorMap(plot: Plot, { law, misses }: Comparison, { title, points }: DragData): void {
  const [fractions, speeds] = [
    distinct(points.map((point) => point.nominalFraction)),
    distinct(points.map((point) => point.reynolds)),
  ];
  if (fractions.length < 2 || speeds.length < 2) return;
  const own = misses.filter((miss) => points.includes(miss.point));
  const errors = speeds.flatMap((reynolds) =>
    fractions.map((fraction) => {
      const miss = own.find(({ point }) => point.nominalFraction === fraction && point.reynolds === reynolds);
      return 100 * (miss?.error ?? Number.NaN);
    }),
  );
  const axes: Parameters<Plot['picture']>[1] = {
    x: { label: 'solid fraction', unit: '', faces: facesAround(fractions) },
    y: { label: '1 + Re', unit: '', logarithmic: true, faces: facesAround(speeds.map(Math.log1p)).map(Math.exp) },
    quantity: { label: 'error of the law', unit: '%', range: [-40, 40] },
  };
  plot.picture(`Error of ${law.title} against ${title}, at Re ${speeds.join(', ')}`, axes, errors);
}

/** The data against the laws: in Stokes flow along the solid fraction, then along Re at each solid fraction. */
export async function showCurves(
  plot: Plot,
  backend: Backend,
  laws: readonly DragLaw[],
  sets: readonly DragData[],
): Promise<void> {
  async function show(
    title: string,
    variable: 'solidFraction' | 'reynolds',
    chosen: (point: DragPoint) => boolean,
  ): Promise<void> {
    const parts = sets
      .map((set) => ({ ...set, points: set.points.filter(chosen) }))
      .filter(({ points }) => points.length > 0);
    const all = parts.flatMap((set) => set.points);
    const places = distinct(all.map((point) => point[variable]));
    if (places.length < 2) return;
    const x = Array.from(
      { length: 101 },
      (_, step) => places[0] + ((places[places.length - 1] - places[0]) * step) / 100,
    );
    const states = x.map((value) => ({ ...all[0], [variable]: value }));
    const curves = parts.map(
      ({ title: label, points }): Curve => ({
        label,
        style: 'points',
        x: points.map((point) => point[variable]),
        y: points.map((point) => point.factor),
        error: points.map((point) => 2 * point.standardError),
      }),
    );
    // With more laws than colours, each colour serves a full and a dashed line.
    const sharing = laws.length > 5 ? 2 : 1;
    for (const [index, law] of laws.entries()) {
      const style = index % sharing === 0 ? 'line' : 'dashed';
      curves.push({
        label: law.title,
        style,
        colour: sets.length + Math.floor(index / sharing),
        x,
        y: await evaluateDrag(backend, law, states),
      });
    }
    const axes = {
      x: { label: variable === 'reynolds' ? 'Re' : 'solid fraction', unit: '' },
      y: { label: 'drag F', unit: '', logarithmic: variable !== 'reynolds' },
    };
    plot.curves(`${title}. The bars are two standard errors`, axes, curves);
  }

  await show('Stokes flow', 'solidFraction', (point) => point.reynolds === 0);
  for (const fraction of distinct(sets.flatMap((set) => set.points.map((point) => point.nominalFraction))))
    await show(`Solid fraction ${fraction}`, 'reynolds', (point) => point.nominalFraction === fraction);
}

/** Errors that two standard errors leave above the `band` stand out. */
export function showErrors(
  plot: Plot,
  comparisons: readonly Comparison[],
  { title, points }: DragData,
  band: number,
): void {
  const leading = ['φ', 'Re', 'F', 'standard error'];
  const marked: [number, number][] = [];
  const own = comparisons.map(({ misses }) => misses.filter((miss) => points.includes(miss.point)));
  const rows = points.map((point, row) => [
    point.nominalFraction,
    point.reynolds,
    Number(point.factor.toPrecision(4)),
    Number(point.standardError.toPrecision(2)),
    ...own.map((misses, column) => {
      const { inRange, error, excess } = misses[row];
      if (inRange && excess > band) marked.push([row, leading.length + column]);
      return inRange ? percent(error) : `(${percent(error)})`;
    }),
  ]);
  plot.table(
    `Error against ${title} (%). Marked: beyond ${percent(band)} % plus two standard errors. In brackets: out of the law's range`,
    [...leading, ...comparisons.map(({ law }) => law.title)],
    rows,
    marked,
  );
}

export function showPackings(plot: Plot, runs: readonly Run[]): void {
  plot.table(
    'Packings',
    ['solid fraction', 'Re', 'seed', 'nodes along the box', 'diameter', 'relaxation time', 'K', 'F', 'steps'],
    runs.map((run) => [
      run.solidFraction,
      run.nominalReynolds,
      run.seed,
      run.nodes,
      run.diameter,
      run.relaxationTime,
      run.dragCoefficient,
      run.dragFactor,
      run.steps,
    ]),
  );
}

export function showResolution(plot: Plot, study: readonly Refinement[]): void {
  plot.table(
    'Discretisation error of our own simulation: one packing on the lattice of the data, and on finer ones',
    ['φ', 'Re', 'diameters in spacings', 'F on each', 'error of the first, by extrapolation in 1/d² (%)'],
    study.map(({ solidFraction, reynolds, diameters, factors, error }) => [
      solidFraction,
      reynolds,
      diameters.map((diameter) => diameter.toFixed(0)).join(', '),
      factors.map((factor) => factor.toPrecision(4)).join(', '),
      percent(error),
    ]),
  );
}

/** On these axes Ergun's law is one curve for every solid fraction. */
export function showOnErgunAxes(plot: Plot, sets: readonly DragData[]): void {
  const friction = ({ solidFraction, reynolds }: DragPoint, factor: number): number =>
    (18 * (1 - solidFraction) ** 2 * factor) / reynolds;
  const curves = sets.map(({ title, points: all }): Curve => {
    const points = all.filter((point) => point.reynolds > 0);
    return {
      label: title,
      style: 'points',
      x: points.map((point) => point.reynolds / point.solidFraction),
      y: points.map((point) => friction(point, point.factor)),
      error: points.map((point) => friction(point, 2 * point.standardError)),
    };
  });
  const x = Array.from({ length: 47 }, (_, step) => 5 * 10 ** (step / 22));
  plot.curves(
    "The data on Ergun's axes",
    {
      x: { label: 'Re / φ', unit: '', logarithmic: true },
      y: { label: '18 (1 − φ)² F / Re', unit: '', logarithmic: true },
    },
    [...curves, { label: 'Ergun', style: 'line', x, y: x.map((value) => 150 / value + 1.75) }],
  );
}
