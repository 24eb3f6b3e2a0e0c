import { type BenchmarkResult, type Interval, median, type Series } from '../verification/harness/results.js';
import { causeNotice, type Entry, engine, grouped, resultSection, runLink } from './entries.js';
import { type Sketch, sketchPlot } from './figure.js';
import type { Gallery } from './gallery.js';
import { type Content, facts, html, list, titled } from './html.js';
import { counted, duration, memory, number, setting, timeUnit } from './numbers.js';
import { ratioBars } from './ratio-bar.js';
import { scalingSketches, scalingTables } from './scaling.js';
import { describeBandwidth, describeTransfers } from './wording.js';

function isTimed({ work, samples }: BenchmarkResult): boolean {
  return work > 0 && samples.length > 0;
}

/** Interpolates between the samples, at each of these shares from 0 to 1. */
function quantiles(samples: readonly number[], shares: readonly number[]): number[] {
  const sorted = Float64Array.from(samples).sort();
  return shares.map((share) => {
    const place = share * (sorted.length - 1);
    const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return below + (place % 1) * (above - below);
  });
}

function spread(samples: readonly number[]): Content {
  if (samples.length === 1) return html`1 sample of ${duration(samples[0])}, so the spread is unknown`;
  const [least, lower, middle, upper, most] = quantiles(samples, [0, 0.25, 0.5, 0.75, 1]);
  return html`${counted(samples.length, 'sample')} from ${duration(least)} to ${duration(most)};
    interquartile range ${number((100 * (upper - lower)) / middle, 2)}&nbsp;% of the median`;
}

function timing({ work, unit, samples }: BenchmarkResult): [string, Content][] {
  const time = median(samples) / work;
  return [
    ['Median time', html`<b>${duration(time)}</b> per ${unit}`],
    ['Throughput', html`${number(1 / time, 3)} × ${unit} per second`],
    ['Work in a sample', html`${number(work)} × ${unit}`],
    ['Spread', spread(samples)],
  ];
}

function comparison({ peer, work, unit }: BenchmarkResult): [string, Content][] {
  if (!peer) return [];
  const { name, version, speedup, samples, agreement } = peer;
  const outcome = speedup === 1 ? 'as fast' : speedup > 1 ? 'faster' : 'slower';
  const timed = work > 0 && samples.length > 0;
  return [
    ['Peer', `${name} ${version}`],
    ['Ratio', html`<b>${number(speedup, 3)}</b>, the peer's median time over Plumbline's: Plumbline is ${outcome}`],
    ["Peer's time", timed && html`${duration(median(samples) / work)} per ${unit}; ${spread(samples)}`],
    ['Agreement', agreement],
  ];
}

function measurement({ result, owner }: Entry<BenchmarkResult>, gallery: Gallery): Content {
  const { params, phases = {}, bytes, error, notes, command } = result;
  const joined = (items: Content[]): Content =>
    items.length > 0 && items.map((item, index) => [index > 0 && ', ', item]);
  const shares = Object.entries(phases).map(([name, share]) => html`${name} ${number(100 * share, 3)}&nbsp;%`);
  const settings = Object.entries(params).map(([name, value]) => html`<code>${name}</code> = ${setting(value)}`);
  return html`${causeNotice(result)}
    ${facts([
      ...(isTimed(result) ? timing(result) : []),
      ['Peak memory', bytes !== undefined && memory(bytes)],
      ['Bandwidth', describeBandwidth(result) || undefined],
      ['Host and GPU', describeTransfers(result) || undefined],
      ['Error of the answer', error !== undefined && number(error, 4)],
      ['Phases', joined(shares)],
      ...comparison(result),
      ['Parameters', joined(settings)],
      ['To repeat', html`<code class="command">${command}</code>`],
    ])}
    ${titled('Notes', notes, list(notes))}
    ${scalingTables(result, ['scaling', ...owner], gallery)}${gallery.show(['scaling', ...owner], scalingSketches(result))}`;
}

/** The sorted samples of each measurement: the height is its speed, and the slope its spread. */
export function sampleChart(group: readonly { result: BenchmarkResult; name: string }[]): Sketch[] {
  const timed = group.filter(({ result }) => isTimed(result) && result.status === 'pass');
  if (timed.length === 0) return [];
  const first = timed[0].result;
  const { name, size } = timeUnit(median(first.samples) / first.work);
  const series = timed.flatMap(({ result, name: run }) => {
    const curve = (label: string, samples: readonly number[]): Series => {
      const count = Math.min(samples.length, 41);
      const shares = Array.from({ length: count }, (_, index) => (count === 1 ? 0.5 : index / (count - 1)));
      return {
        label: [label, run].filter(Boolean).join(', '),
        style: 'linePoints',
        x: shares.map((share) => 100 * share),
        y: quantiles(samples, shares).map((seconds) => seconds / result.work / size),
      };
    };
    const { peer } = result;
    return [curve(engine(result), result.samples), ...(peer ? [curve(peer.name, peer.samples)] : [])];
  });
  const axes = {
    x: { label: 'Percentile of the samples', unit: '%' },
    y: { label: `Time per ${first.unit}`, unit: name },
  };
  return [sketchPlot({ title: `Time per ${first.unit}`, ...axes, series }, [0])];
}

function peerRatios(entries: readonly Entry<BenchmarkResult>[], gallery: Gallery): Content {
  const raced = entries.flatMap(({ result, ...entry }) => (result.peer ? { ...entry, result, peer: result.peer } : []));
  const stem = (value: number): Interval => ({ value, lower: 1, upper: value });
  const bar = ratioBars(raced.map(({ peer }) => stem(peer.speedup)));
  const rows = raced.map(({ result, anchor, run, peer }) => [
    html`<a href="#${anchor}">${result.id}</a> (${engine(result)})${runLink(run)}`,
    `${peer.name} ${peer.version}`,
    number(peer.speedup, 3),
    bar(stem(peer.speedup), peer.speedup < 1 ? 'known' : 'pass'),
  ]);
  const columns = ['Workload', 'Peer', 'Times as fast', html`<span aria-hidden="true">Slower | faster</span>`];
  return gallery.table([], { title: 'Speed against peers', columns, rows, numeric: [2] });
}

export function benchmarksSection(entries: readonly Entry<BenchmarkResult>[], gallery: Gallery): Content {
  const peers = peerRatios(entries, gallery);
  const articles = grouped(entries, ({ id, description, unit }) => [id, description, unit]).map((group) => {
    const { id, description } = group[0].result;
    const chart = sampleChart(group.map(({ result, run }) => ({ result, name: run.name })));
    return html`<article>
      <h3>${id}</h3><p>${description}</p>
      ${group.map((entry) => resultSection(entry, 'Benchmarks', measurement(entry, gallery)))}${gallery.show(['benchmark', id], chart)}
    </article>`;
  });
  return articles.length > 0 && html`<section id="benchmarks"><h2>Benchmarks</h2>${peers}${articles}</section>`;
}
