import { counted } from '../reports/numbers.js';
import * as wording from '../reports/wording.js';
import {
  type BenchmarkResult,
  type CaseResult,
  type Comparison,
  median,
  type Results,
  revisionUnderTest,
  statuses,
  type Trend,
} from '../verification/harness/results.js';

function counter(done: number, total: number): string {
  return `[${String(done).padStart(String(total).length)}/${total}]`;
}

function withDetails(line: string, details: (string | undefined)[]): string {
  return [line, ...details.flatMap((detail) => (detail ? `          ${detail}` : []))].join('\n');
}

export function opening({ cases, benchmarks }: Results): string {
  const [action, runs, noun] = cases.length > 0 ? ['Verifying', cases, 'run'] : ['Timing', benchmarks, 'workload'];
  return `${action} ${counted(runs.length, noun)} on the ${runs[0].backend} back end`;
}

export function caseLine(result: CaseResult, { cases }: Results): string {
  const { status, seconds, checks, cause } = result;
  const name = wording.nameOf(result);
  const done = counter(cases.filter((item) => item.status !== 'skipped' || item.seconds > 0).length, cases.length);
  const details = checks.filter((check) => check.status !== 'pass').map(wording.describeCheck);
  return withDetails(`${done} ${status.padEnd(5)} ${name.padEnd(56)} ${seconds.toFixed(1).padStart(6)} s`, [
    cause,
    ...details,
  ]);
}

export function benchmarkLine(result: BenchmarkResult, { benchmarks }: Results): string {
  const { id, status, samples, work, backend, threads, bytes, phases = {}, scaling = [] } = result;
  const engine = `${backend}, ${result.adapter ? wording.describeAdapter(result.adapter) : counted(threads, 'thread')}`;
  const figures = [
    `${Number((work / median(samples)).toPrecision(3)).toExponential()} a second`,
    bytes !== undefined && `${(bytes / 2 ** 20).toFixed(0)} MiB`,
    ...Object.entries(phases).map(([name, share]) => `${name} ${(100 * share).toFixed(0)} %`),
  ];
  const done = counter(benchmarks.indexOf(result) + 1, benchmarks.length);
  return withDetails(`${done} bench ${id.padEnd(28)} ${wording.timePerUnit(result)} (${engine})`, [
    status === 'pass' ? figures.filter(Boolean).join(', ') : result.cause,
    wording.describeBandwidth(result),
    wording.describeTransfers(result),
    wording.describePeer(result),
    ...scaling.map((study) => `${wording.studyTitles[study.kind]}: ${wording.describeStudy(study)}`),
    ...result.notes,
  ]);
}

export function comparisonLines(comparison: Comparison): string {
  const [before, after] = [comparison.before, comparison.after].map(revisionUnderTest).map(wording.describeRevision);
  const line = (verdict: string | null, name: string): string =>
    `${(verdict ?? 'not judged').padEnd(12)} ${name.padEnd(28)}`;
  return [
    `Before: ${before}\nAfter:  ${after}`,
    ...comparison.speed.map(({ verdict, id, ratio, reason }) =>
      withDetails(`${line(verdict, id)} ${ratio ? `time × ${wording.describeRatio(ratio)}` : ''}`, [reason]),
    ),
    ...comparison.accuracy.map(
      (item) => `${line(item.verdict, wording.nameOf(item))} ${wording.describeFinding(item)}`,
    ),
    '',
    ...wording.comparisonTally(comparison),
    wording.comparisonVerdict(comparison).text,
  ].join('\n');
}

/** With its latest change points. */
export function trendLines(trend: Trend): string {
  const { id, machine, points, changes } = trend;
  const counts = `${counted(points.length, 'run')}, ${counted(changes.length, 'change point')}`;
  const details = changes.slice(-5).map((change) => wording.describeChange(trend, change));
  return withDetails(`${id} (${wording.describeSettings(trend)}) on ${machine}: ${counts}`, details);
}

export function summarise({ cases, benchmarks, complete }: Results): string {
  const tally = (title: string, items: readonly { status: string }[]): string[] => {
    const counts = statuses.map((status) => [items.filter((item) => item.status === status).length, status] as const);
    const parts = counts.filter(([count]) => count > 0).map(([count, status]) => `${count} ${status}`);
    return items.length > 0 ? [`${title}: ${parts.join(', ')}`] : [];
  };
  const warning = complete ? [] : ['Interrupted: what had finished is kept.'];
  return [...warning, ...tally('Cases', cases), ...tally('Benchmarks', benchmarks)].join('\n');
}
