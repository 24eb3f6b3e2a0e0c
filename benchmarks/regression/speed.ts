import type { BenchmarkResult, Interval, SpeedFinding, SpeedVerdict } from '../../verification/harness/results.js';
import { criticalT } from '../../verification/oracles/student.js';
import { locate, marginOfDifference } from '../statistics.js';

export interface Criteria {
  /** The largest relative change that counts as none. */
  readonly threshold: number;
  /** The least relative drift allowed for between runs that were not interleaved. */
  readonly drift: number;
  /** The chance that this one interval misses. */
  readonly risk: number;
}

type Judgement = Pick<SpeedFinding, 'verdict' | 'ratio' | 'reason'>;
type Conditions = BenchmarkResult['conditions'];

const fewestSamples = 3;
/** No interleaved verdict rests on fewer pairs of processes. */
const fewestPairs = 4;

const percentChange = (logarithm: number): string => `${(100 * Math.expm1(Math.abs(logarithm))).toFixed(1)} %`;

function interval(centre: number, below: number, above: number): Interval {
  return { value: Math.exp(centre), lower: Math.exp(centre - below), upper: Math.exp(centre + above) };
}

/** "Unchanged" is a claim too, and needs the whole interval within the threshold. */
function verdictOf({ value, lower, upper }: Interval, threshold: number): SpeedVerdict {
  const limit = 1 + threshold;
  if (lower > 1 && value > limit) return 'slower';
  if (upper < 1 && value < 1 / limit) return 'faster';
  return lower > 1 / limit && upper < limit ? 'unchanged' : 'inconclusive';
}

function judged(ratio: Interval, threshold: number, reason: string): Judgement {
  const verdict = verdictOf(ratio, threshold);
  return { verdict, ratio, ...(verdict === 'inconclusive' && { reason }) };
}

/**
 * From the ratios of pairs of processes that took turns. Sampling stops when the verdict is clear, so the risk is shared
 * among all the counts at which it could stop: the shares add up to one.
 */
export function judgePairs(ratios: readonly number[], { threshold, risk }: Criteria): Judgement {
  const count = ratios.length;
  if (count < fewestPairs)
    return {
      verdict: 'inconclusive',
      reason: `only ${count} of at least ${fewestPairs} pairs of samples; raise --budget`,
    };
  const { centre, error, freedom } = locate(ratios.map(Math.log));
  const margin = error * criticalT((risk * fewestPairs) / (count * (count + 1)), freedom);
  return judged(interval(centre, margin, margin), threshold, `${count} pairs of samples were too few; raise --budget`);
}

/** The logarithm of how much slower the machine was the second time, by each yardstick. */
export function machineShifts(before: Conditions, after: Conditions): number[] {
  if (!before || !after) return [];
  const level = (times: readonly number[]): number => locate(times.map(Math.log)).centre;
  return [level(after.arithmetic) - level(before.arithmetic), level(after.memory) - level(before.memory)];
}

/** Threads that wait for each other can be many times slower for want of one core, which no yardstick shows. */
function unequallyCrowded({ threads, conditions }: BenchmarkResult, after: BenchmarkResult): boolean {
  const [first, second] = [conditions?.spareCores, after.conditions?.spareCores];
  if (first === undefined || second === undefined) return false;
  return Math.abs(Math.min(first, threads) - Math.min(second, threads)) > 0.2;
}

/**
 * For runs taken at different times. More samples cannot show the drift between them, so the interval also holds an
 * allowance for it, and whatever part of the change the machine's own change of speed could explain.
 */
function judgeApart(before: BenchmarkResult, after: BenchmarkResult, { threshold, drift, risk }: Criteria): Judgement {
  if (Math.min(before.samples.length, after.samples.length) < fewestSamples)
    return { verdict: 'inconclusive', reason: `fewer than ${fewestSamples} samples` };
  const [first, second] = [before, after].map(({ samples, work }) =>
    locate(samples.map((time) => Math.log(time / work))),
  );
  const scatter = marginOfDifference(first, second, risk);
  // A machine that varies much within a run varies as much between runs.
  const margin = Math.hypot(scatter, Math.max(Math.log1p(drift), first.spread, second.spread));
  const shifts = machineShifts(before.conditions, after.conditions);
  const [slowed, hastened] = [Math.max(0, ...shifts), -Math.min(0, ...shifts)];
  const ratio = interval(second.centre - first.centre, margin + slowed, margin + hastened);
  if (unequallyCrowded(before, after))
    return {
      verdict: 'inconclusive',
      ratio,
      reason: 'other programs took more of the cores in one run than in the other',
    };
  const shift = Math.max(slowed, hastened);
  const moved = shift > 0.01 ? `, and the machine's own speed changed by ${percentChange(shift)}` : '';
  return judged(
    ratio,
    threshold,
    `scatter and drift allow ±${percentChange(margin)}${moved}; bench --against is sharper`,
  );
}

/** The settings in which two results of one workload differ. A parameter that only one has does not count. */
export function unlikeSettings(before: BenchmarkResult, after: BenchmarkResult): string[] {
  const [first, second] = [before, after].map(
    ({ params, backend, threads, ranks = 1, unit }): Record<string, unknown> => ({
      ...params,
      'back end': backend,
      threads,
      ranks,
      unit,
    }),
  );
  return Object.keys(first)
    .filter((name) => name in second && first[name] !== second[name])
    .map((name) => `${name} ${first[name]} and ${second[name]}`);
}

export function judgeSpeed(before: BenchmarkResult, after: BenchmarkResult, criteria: Criteria): Judgement {
  const [first, second] = [before.interleaved, after.interleaved];
  if (!first || first.session !== second?.session || first.relative.length !== second.relative.length)
    return judgeApart(before, after, criteria);
  return judgePairs(
    second.relative.map((time, index) => time / first.relative[index]),
    criteria,
  );
}
