// Plain text that the terminal, the page and the files for CI share.
import { type AuditResult, type FaultResult, type Outcome, tallyFaults } from '../../verification/harness/results.js';
import { nameOf } from '../wording.js';

export const outcomeWords: Record<Outcome, string> = {
  caught: 'caught',
  error: 'error',
  crash: 'crash',
  hang: 'hang',
  survived: 'survived',
  pending: 'not planted',
};

export const kindWords: Record<FaultResult['kind'], string> = {
  sign: 'flipped sign',
  constant: 'constant off by 10 %',
  index: 'shifted index',
  term: 'dropped term',
  axes: 'swapped axes',
  named: 'named fault',
};

/** Wilson's interval of a share, at 95 %. */
function shareInterval(hits: number, count: number): [number, number] {
  const square = 1.96 ** 2;
  const margin = Math.sqrt(square * ((hits * (count - hits)) / count + square / 4));
  return [(hits + square / 2 - margin) / (count + square), (hits + square / 2 + margin) / (count + square)];
}

/** Rounded down, so that a share that misses the target never seems to meet it. */
export function percent(share: number): string {
  return `${Math.floor(1000 * share + 1e-9) / 10} %`;
}

function describeTally(faults: readonly FaultResult[], withShare: boolean): string {
  const { planted, caught, errors, crashes, hangs, pending, survivors } = tallyFaults(faults);
  const interval = shareInterval(caught, planted).map((end) => Math.round(100 * end));
  const share =
    withShare && planted > 0 ? ` (${percent(caught / planted)}; 95 % interval ${interval.join(' to ')} %)` : '';
  const others = {
    survived: survivors.length,
    'raised an error': errors,
    crashed: crashes,
    hung: hangs,
    'not yet planted': pending,
  };
  const rest = Object.entries(others).flatMap(([word, count]) => (count > 0 ? `${count} ${word}` : []));
  return [`${caught} of ${planted} caught by a check${share}`, ...rest].join(', ');
}

/** A title and a tally for the named faults, and for the sample. */
export function auditTallies({ named, sample, seed, patterns = [], only = [] }: AuditResult): [string, string][] {
  const scope = [patterns.length > 0 && ` in ${patterns.join(', ')}`, only.length > 0 && ` against ${only.join(', ')}`];
  const limits = scope.filter(Boolean).join('');
  const tallies: [string, FaultResult[]][] = [
    [`Named faults${limits}`, named],
    [`Random faults${limits}, seed ${seed}`, sample],
  ];
  return tallies.flatMap(([title, faults]) =>
    faults.length > 0 ? [[title, describeTally(faults, faults === sample)]] : [],
  );
}

/** What came of a fault, beyond the word for it. */
export function describeFate({ outcome, run, detail, reachedBy, untried }: FaultResult, { runs }: AuditResult): string {
  if (run !== undefined) return `${runs[run] ? nameOf(runs[run]) : 'an unknown run'}: ${detail}`;
  if (outcome === 'pending') return '';
  if (reachedBy === 0) return 'no run was seen to feel it';
  if (untried)
    return `the ${reachedBy - untried} cheapest of the ${reachedBy} runs that feel it passed; the others were not tried`;
  return `${reachedBy === 1 ? 'the one run that feels it' : `all ${reachedBy} runs that feel it`} passed`;
}
