// Plain text that the terminal, the page and the files for CI share.
import type {
  AccuracyFinding,
  BenchmarkResult,
  ChangePoint,
  Check,
  Comparison,
  Interval,
  Revision,
  ScalingStudy,
  Trend,
} from '../verification/harness/results.js';
import { median } from '../verification/harness/results.js';
import { counted, timeUnit } from './numbers.js';

export function short(value: number | null, digits = 4): string {
  if (value === null) return 'NaN';
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : `${rounded}`;
}

export function timeText(seconds: number): string {
  const { name, size } = timeUnit(seconds);
  return `${short(seconds / size, 3)} ${name}`;
}

export function timePerUnit(result: BenchmarkResult | undefined): string {
  const timed = result?.status === 'pass' && result.work > 0 && result.samples.length > 0;
  return timed ? `${timeText(median(result.samples) / result.work)} per ${result.unit}` : (result?.status ?? '');
}

function describeLimit({ comparison, expected, tolerance }: Check): string {
  if (comparison === 'within' || expected === null || tolerance === null)
    return tolerance === 0 ? short(expected) : `${short(expected)} ± ${short(tolerance)}`;
  return comparison === 'atMost' ? `at most ${short(expected + tolerance)}` : `at least ${short(expected - tolerance)}`;
}

/** Without its status. */
export function describeOutcome(check: Check): string {
  const { name, status, value, cause } = check;
  const numbers = status === 'skipped' ? '' : `: ${short(value)}, expected ${describeLimit(check)}`;
  return `${name}${numbers}${cause ? ` (${cause})` : ''}`;
}

export function describeCheck(check: Check): string {
  return `${check.status} ${describeOutcome(check)}`;
}

/** What the command that repeats a result gives to this flag, each time. */
export function flagValues(command: string, flag: string): string[] {
  const words = (command.match(/(?:'[^']*'|\\'|[^\s'])+/g) ?? []).map((word) =>
    word.replace(/'([^']*)'|\\(')/g, '$1$2'),
  );
  return words.filter((_, index) => words[index - 1] === flag);
}

/** A run with changed parameters is no longer the variant from which it started. */
export function variantOf({ variant = '', command = '' }: { variant?: string; command?: string }): string {
  const changes = flagValues(command, '--set').map((change) => change.replace('=', ' = '));
  return changes.length === 0 ? variant : `${changes.join(', ')}${variant && `; otherwise as ${variant}`}`;
}

export function nameOf(result: { id: string; variant?: string; command?: string }): string {
  const variant = variantOf(result);
  return variant ? `${result.id} (${variant})` : result.id;
}

export function describePeer({ peer }: BenchmarkResult): string {
  return peer ? `${peer.speedup.toFixed(2)} times as fast as ${peer.name} ${peer.version}` : '';
}

export function describeBandwidth({ bandwidth }: BenchmarkResult): string {
  if (!bandwidth) return '';
  return `${short(100 * bandwidth.share, 2)} % of the bound that a triad of ${short(bandwidth.triad / 1e9, 3)} GB/s sets`;
}

export const studyTitles: Record<ScalingStudy['kind'], string> = {
  size: 'Cost against size',
  strong: 'Strong scaling',
  weak: 'Weak scaling',
  error: 'Time against error',
};

export function describeStudy({ kind, points, exponent, target, remark }: ScalingStudy): string {
  const { efficiency, threads, ranks, error, samples } = points.at(-1) ?? {};
  const margin = exponent?.margin === undefined ? '' : ` ± ${exponent.margin.toFixed(2)}`;
  const reached = target ?? { error, seconds: samples && median(samples) };
  const time = reached.seconds === undefined ? 'is not reached' : `takes ${timeText(reached.seconds)}`;
  const parts = [
    exponent && `time goes as ${kind === 'size' ? 'work' : 'error'} to the power ${exponent.value.toFixed(2)}${margin}`,
    efficiency !== undefined &&
      `efficiency ${(100 * efficiency).toFixed(0)} % on ${ranks ?? threads} ${ranks ? 'ranks' : 'threads'}`,
    kind === 'error' && reached.error !== undefined && `an error of ${short(reached.error, 3)} ${time}`,
  ];
  return `${parts.filter(Boolean).join('; ')}.${remark ? ` ${remark}` : ''}`;
}

export function describeRatio(ratio: Interval | undefined): string {
  return ratio ? `${ratio.value.toFixed(3)} (${ratio.lower.toFixed(3)} to ${ratio.upper.toFixed(3)})` : '';
}

export function describeRevision({ commit, dirty, code }: Revision): string {
  return `${commit?.slice(0, 10) ?? 'no commit'}${dirty ? ' with changes' : ''}${code ? `, code ${code}` : ''}`;
}

export function findingValue(value: AccuracyFinding['before']): string {
  return typeof value === 'number' ? short(value, 6) : (value ?? '–');
}

export function describeFinding({ check, reason, before, after }: AccuracyFinding): string {
  return check ? `${check}: ${reason} (value from ${findingValue(before)} to ${findingValue(after)})` : reason;
}

/** The workloads of the later run that have no clear verdict. */
export function undecided({ speed }: Comparison): Comparison['speed'] {
  return speed.filter(({ after, verdict }) => after && (verdict === null || verdict === 'inconclusive'));
}

/** "No regression" is said only if everything had a clear verdict. */
export function comparisonVerdict(comparison: Comparison): { kind: 'pass' | 'partial' | 'fail'; text: string } {
  if (comparison.regressed) return { kind: 'fail', text: 'Regression' };
  if (!comparison.complete) return { kind: 'fail', text: 'Incomplete' };
  const open = undecided(comparison).length;
  if (open === 0) return { kind: 'pass', text: 'No regression' };
  return { kind: 'partial', text: `No regression found, but no clear verdict on ${counted(open, 'workload')}` };
}

export function comparisonTally({ speed, accuracy, checks }: Comparison): string[] {
  const tally = (verdicts: readonly string[]): string[] =>
    [...new Set(verdicts)].map((verdict) => `${verdicts.filter((item) => item === verdict).length} ${verdict}`);
  const changes = tally(accuracy.map(({ verdict }) => verdict)).join(', ') || 'no change';
  return [
    ...(speed.length > 0 ? [`Speed: ${tally(speed.map(({ verdict }) => verdict ?? 'not judged')).join(', ')}`] : []),
    ...(checks + accuracy.length > 0 ? [`Accuracy: ${changes} (${counted(checks, 'check')} compared)`] : []),
  ];
}

export function describeMethod({ threshold, confidence }: Comparison): string {
  const intervals = `The intervals hold together with ${short(100 * confidence)} % confidence.`;
  return `A ratio is the time after over the time before. ${intervals} Unchanged means within ${short(100 * threshold)} %.`;
}

export function describeSettings({ backend, threads, params }: Pick<Trend, 'backend' | 'threads' | 'params'>): string {
  return [backend, counted(threads, 'thread'), ...Object.entries(params).map((pair) => pair.join('='))].join(', ');
}

export function describeChange({ points }: Trend, { index, quantity, ratio, cause }: ChangePoint): string {
  const [before, after] = [index - 1, index].map((at) => describeRevision(points[at]));
  const change = ratio === null ? 'the error is no longer zero' : `${short(ratio, 3)} times the ${quantity}`;
  const place = before === after ? `between two runs of ${after}` : `at ${after}, after ${before}`;
  return `${change} ${place}${cause === 'machine' ? "; the machine's own speed changed too" : ''}`;
}

export function describeAdapter({ name, software }: NonNullable<BenchmarkResult['adapter']>): string {
  return software ? `${name}, a software adapter` : name;
}

export function describeTransfers({ transfers }: BenchmarkResult): string {
  if (!transfers) return '';
  const shown = (name: keyof typeof transfers): number => Number(transfers[name].toPrecision(4));
  const [up, down] = (['upload', 'download'] as const).map(
    (way) => `${shown(`${way}s`)} ${way}s (${shown(`${way}edBytes`)} bytes)`,
  );
  return `per step: ${shown('dispatches')} dispatches, ${up}, ${down}`;
}
