import { type ChangePoint, median, type Series, type Trend } from '../../verification/harness/results.js';
import { type Sketch, sketchPlot } from '../figure.js';
import { frame } from '../frame.js';
import type { Gallery } from '../gallery.js';
import { type Content, html } from '../html.js';
import { counted, timeUnit } from '../numbers.js';
import { describeChange, describeRevision, describeSettings, timeText } from '../wording.js';

/** More than this cannot be told apart. */
const mostPoints = 200;
const mostRows = 100;
const runAxis = { label: 'Run, in the order of the commits', unit: '' };

/** Neighbouring runs that are drawn as one point. No group spans a change point. */
function groupsOf({ points, changes }: Trend): number[][] {
  const stride = Math.ceil(points.length / mostPoints);
  const starts = new Set(changes.length <= mostPoints ? changes.map(({ index }) => index) : []);
  const groups: number[][] = [];
  for (const index of points.keys()) {
    if (index % stride === 0 || starts.has(index)) groups.push([]);
    groups[groups.length - 1].push(index);
  }
  return groups;
}

/** Upright lines across the whole chart, between the two runs of each change. */
function withMarks(sketch: Sketch, changes: readonly ChangePoint[]): Sketch {
  const { drawing } = sketch;
  const marks = (['code', 'machine'] as const).flatMap((cause, order) => {
    const places = changes.filter((change) => change.cause === cause).slice(-mostPoints);
    const x = places.flatMap(({ index }) => [index + 0.5, index + 0.5, null]);
    const y = places.flatMap(() => [drawing.y.min, drawing.y.max, null]);
    const label = cause === 'code' ? 'change point' : 'change of the machine';
    return places.length > 0 ? { label, style: 'dashed' as const, colour: 1 + order, x, y } : [];
  });
  const ticks = drawing.x.ticks.filter(({ value }) => Number.isInteger(value));
  return { ...sketch, drawing: { ...drawing, x: { ...drawing.x, ticks }, traces: [...drawing.traces, ...marks] } };
}

function sketches(trend: Trend): Sketch[] {
  const { points, changes, unit } = trend;
  const groups = groupsOf(trend);
  const typical = (pick: (index: number) => number): number[] => groups.map((group) => median(group.map(pick)));
  const x = typical((index) => index + 1);
  const { name, size } = timeUnit(median(points.map(({ time }) => time.value)));
  const times: Series = {
    label: 'time, with its 95 % interval',
    style: 'points',
    x,
    y: typical((index) => points[index].time.value / size),
    error: typical(
      (index) => Math.min(points[index].time.value, (points[index].time.upper - points[index].time.lower) / 2) / size,
    ),
  };
  const errors: Series = {
    label: 'error',
    style: 'linePoints',
    x,
    y: typical((index) => points[index].error ?? Number.NaN),
  };
  const plots = [
    { quantity: 'time', title: `Time per ${unit}`, y: { label: `Time per ${unit}`, unit: name }, series: [times] },
    { quantity: 'error', title: 'Error of the answer', y: { label: 'Error', unit: '' }, series: [errors] },
  ];
  const thinned = `Each point is the median of up to ${Math.ceil(points.length / mostPoints)} runs.`;
  // An error that never changed needs no chart.
  return plots
    .map((plot) => ({ plot, marked: changes.filter(({ quantity }) => quantity === plot.quantity) }))
    .filter(({ plot, marked }) => plot.quantity === 'time' || marked.length > 0)
    .map(({ plot, marked }) => withMarks(sketchPlot({ ...plot, x: runAxis }), marked))
    .map((sketch) => (groups.length < points.length ? { ...sketch, remark: `${thinned} ${sketch.remark}` } : sketch));
}

function article(trend: Trend, gallery: Gallery): Content {
  const { id, machine, points, changes, unit } = trend;
  const latest = points[points.length - 1];
  const rows = changes
    .toReversed()
    .slice(0, mostRows)
    .map((change) => {
      const worse = change.ratio === null || change.ratio > 1;
      const word = { time: worse ? 'slower' : 'faster', error: worse ? 'worse' : 'better' }[change.quantity];
      const tone = change.cause === 'machine' ? 'partial' : worse ? 'fail' : 'pass';
      const badge = html`<span class="badge ${tone}">${word}</span>`;
      return [badge, change.index + 1, points[change.index].date.slice(0, 10), describeChange(trend, change)];
    });
  const columns = ['Change', 'Run', 'Measured', 'What and where'];
  return html`<article>
    <h3>${id}</h3>
    <p class="aside">${describeSettings(trend)} · ${machine} · ${counted(points.length, 'run')} ·
      latest: ${timeText(latest.time.value)} per ${unit} at <code>${describeRevision(latest)}</code></p>
    ${gallery.show(['history', id], sketches(trend))}
    ${gallery.table(['history', id], { title: 'Change points', columns, rows, numeric: [1] }) || html`<p>No change point.</p>`}
    ${changes.length > mostRows && html`<p class="aside">The latest ${mostRows} of ${changes.length}.</p>`}
  </article>`;
}

export function historySection(trends: readonly Trend[], warnings: readonly string[], gallery: Gallery): Content {
  return html`<section id="history"><h2>History</h2>
    ${warnings.map((warning) => html`<p class="notice known"><b>Warning:</b> ${warning}</p>`)}
    ${trends.map((trend) => article(trend, gallery))}
  </section>`;
}

export function historyPage(trends: readonly Trend[], warnings: readonly string[], gallery: Gallery): string {
  const changes = trends.flatMap((trend) => trend.changes).length;
  const subtitle = `${counted(trends.length, 'trend')} · ${counted(changes, 'change point')}`;
  const sections = { History: historySection(trends, warnings, gallery) };
  return frame({ title: 'Plumbline history', heading: 'Benchmark history', subtitle, sections }, gallery);
}
