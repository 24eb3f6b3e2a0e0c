import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FaultResult } from '../harness/audit-results.js';
import { isolate } from '../harness/isolate.js';
import { type Edit, edited, kernelUrl } from './places.js';
import type { Run, Survey } from './survey.js';

/** A run that a fault could change. */
export interface Candidate extends Pick<Survey, 'passed' | 'seconds'> {
  /** Its place in the list of runs. */
  readonly number: number;
  readonly run: Run;
}

export type Finding = Pick<FaultResult, 'outcome' | 'run' | 'detail'>;

/** Once a fault has stopped a run, a check may still catch it in later runs that cost this many seconds together. */
const patience = 10;
/** What each stop takes from that. */
const penalties: Partial<Record<Finding['outcome'], number>> = { error: 0.25, crash: 1, hang: 3 };
/** For a process that waits for ever, and so uses no processor time. */
const wallSeconds = 3600;

/** The cheapest runs that cost no more than this together, in the order of their cost. */
export function affordable(candidates: readonly Candidate[], budget: number): Candidate[] {
  let cost = 0;
  return candidates
    .toSorted((first, second) => first.seconds - second.seconds)
    .filter(({ seconds }) => {
      cost += seconds;
      return cost <= budget;
    });
}

/** Plants one fault, and tries the runs in turn until a check catches it. */
export async function tryFault(edit: Edit, candidates: readonly Candidate[], signal?: AbortSignal): Promise<Finding> {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-audit-'));
  const progress = join(folder, 'progress');
  let waiting = [...candidates];
  let stop: Finding | undefined;
  let left = patience;
  try {
    while (waiting.length > 0) {
      rmSync(progress, { force: true });
      const values = [kernelUrl(edit.kernel), edited(edit), waiting, folder];
      const reply = await isolate<Finding | null>(
        new URL('./planted.js', import.meta.url).href,
        values,
        wallSeconds,
        signal,
      );
      if ('interrupted' in reply) return { outcome: 'pending' };
      if ('cause' in reply && !existsSync(progress)) throw new Error(`a fault could not be planted: ${reply.cause}`);
      const finding = 'value' in reply ? reply.value : death(reply.cause, Number(readFileSync(progress, 'utf8')));
      if (!finding) break;
      if (finding.outcome === 'caught') return finding;
      const tried = waiting.splice(0, waiting.findIndex(({ number }) => number === finding.run) + 1);
      left -= (stop ? tried.reduce((sum, { seconds }) => sum + seconds, 0) : 0) + (penalties[finding.outcome] ?? 0);
      stop ??= finding;
      waiting = affordable(waiting, left);
    }
    return stop ?? { outcome: 'survived' };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function death(cause: string, run: number): Finding {
  if (/SIGALRM|time limit/.test(cause))
    return { outcome: 'hang', run, detail: 'it overran its limit of processor time' };
  return { outcome: 'crash', run, detail: cause };
}
