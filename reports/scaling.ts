import { type BenchmarkResult, median, type ScalingStudy, type Series } from '../verification/harness/results.js';
import { type Sketch, sketchPlot } from './figure.js';
import type { Gallery } from './gallery.js';
import { type Content, html } from './html.js';
import { duration, number } from './numbers.js';
import { describeStudy, studyTitles } from './wording.js';

function workersOf(points: ScalingStudy['points']): string {
  return points[0]?.ranks === undefined ? 'Threads' : 'Ranks';
}

function sketchStudy({ kind, points, exponent, target }: ScalingStudy, unit: string): Sketch {
  const title = studyTitles[kind];
  const times = points.map(({ samples }) => median(samples));
  const shares = points.map(({ samples }, index) => (Math.max(...samples) - Math.min(...samples)) / 2 / times[index]);
  const measured = (x: number[], y: number[]): Series => {
    const error = y.map((value, index) => value * shares[index]);
    return { label: 'measured, with half the range of the samples', style: 'linePoints', x, y, error };
  };
  if (kind === 'strong' || kind === 'weak') {
    const x = points.map(({ threads, ranks }) => ranks ?? threads);
    const ideal = x.map((threads) => (kind === 'strong' ? threads : 100));
    const y = points.map(({ efficiency = 0 }, index) => efficiency * ideal[index]);
    const up = kind === 'strong' ? { label: 'Speed-up', unit: '' } : { label: 'Efficiency', unit: '%' };
    const series: Series[] = [measured(x, y), { label: 'ideal', style: 'dashed', x, y: ideal }];
    const sketch = sketchPlot({ title, x: { label: workersOf(points), unit: '' }, y: up, series }, [0]);
    const ticks = x.map((value) => ({ value, label: `${value}` }));
    return { ...sketch, drawing: { ...sketch.drawing, x: { ...sketch.drawing.x, ticks } } };
  }
  const x = points.map(({ work, error = 0 }) => (kind === 'size' ? work : error));
  const series = [measured(x, times)];
  const centre = (values: number[]): number =>
    Math.exp(values.reduce((sum, item) => sum + Math.log(item), 0) / values.length);
  if (kind === 'size')
    series.push({ label: 'ideal: power 1', style: 'dashed', x, y: x.map((work) => (times[0] * work) / x[0]) });
  if (exponent) {
    const y = x.map((value) => centre(times) * (value / centre(x)) ** exponent.value);
    series.push({ label: `fit: power ${exponent.value.toFixed(2)}`, style: 'line', x, y });
  }
  if (target?.seconds) series.push({ label: 'target', style: 'points', x: [target.error], y: [target.seconds] });
  const across = { label: kind === 'size' ? 'Work' : 'Error', unit: kind === 'size' ? unit : '', logarithmic: true };
  return sketchPlot({ title, x: across, y: { label: 'Time', unit: 's', logarithmic: true }, series });
}

export function scalingSketches({ scaling = [], unit }: BenchmarkResult): Sketch[] {
  return scaling.map((study) => sketchStudy(study, unit));
}

export function scalingTables(
  { scaling = [], unit }: BenchmarkResult,
  owner: readonly string[],
  gallery: Gallery,
): Content {
  return scaling.map((study) => {
    const { kind, parameter, points } = study;
    const last = { size: [], strong: ['Efficiency'], weak: ['Efficiency'], error: ['Error'] }[kind];
    const columns = [parameter || 'Size', workersOf(points), 'Time', `Per ${unit}`, ...last];
    const rows = points.map(({ size, threads, ranks, samples, work, efficiency = 0, error = null }) => [
      number(size),
      ranks ?? threads,
      duration(median(samples)),
      duration(median(samples) / work),
      ...last.map(() => (kind === 'error' ? number(error, 3) : html`${number(100 * efficiency, 3)}&nbsp;%`)),
    ]);
    const shown = gallery.table(owner, { title: studyTitles[kind], columns, rows, numeric: [...columns.keys()] });
    return html`${shown}<p class="aside">${studyTitles[kind]}: ${describeStudy(study)}</p>`;
  });
}
