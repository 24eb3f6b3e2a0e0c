import { randomUUID } from 'node:crypto';
import { InputError, requireKeys, requireMemory, requirePositive } from '../../solver/input.js';
import { staleBuild } from '../../verification/harness/provenance.js';
import type { BenchmarkResult, Comparison, Results } from '../../verification/harness/results.js';
import { type Plan, planWorkloads, selectionKeys, type WorkloadSelection } from '../plan.js';
import { type Sample, type Setback, summariseSamples, takeSamples } from '../sampling/sample.js';
import { type CompareOptions, compare, criteriaFor, judge } from './compare.js';
import { Repository, type Tree } from './repository.js';

export interface AgainstOptions extends WorkloadSelection, Pick<CompareOptions, 'threshold'> {
  /** Seconds after which no new sample is begun; builds do not count. Default: 120 for each workload. */
  readonly budget?: number;
  /** The least time, in seconds, for which each process is timed. Default 0.25. */
  readonly duration?: number;
  /** A line for the shell that builds a worktree. Default: the package's build script, if it has one. */
  readonly build?: string;
  /** Called during the run, with what it is doing. */
  readonly onProgress?: (message: string) => void;
}

export interface Contest {
  readonly before: Results;
  readonly after: Results;
  readonly comparison: Comparison;
}

/** Checks all input, and gives `use` a repository whose worktrees are removed whatever happens. */
export async function withRepository<Result>(
  options: AgainstOptions,
  use: (repository: Repository, plan: Plan) => Promise<Result>,
): Promise<Result> {
  requireKeys('option', options, [...selectionKeys, 'threshold', 'budget', 'duration', 'build', 'onProgress']);
  for (const name of ['budget', 'duration', 'timeout'] as const) requirePositive(name, options[name] ?? 1);
  criteriaFor(options, 1);
  const plan = await planWorkloads(options);
  for (const [index, { id, memory }] of plan.workloads.entries())
    requireMemory(`${id}, twice,`, 2 * (memory?.(plan.jobs[index].params) ?? 0));
  // Both sides are built afresh.
  const { provenance } = plan.results;
  provenance.notes = provenance.notes.filter((note) => note !== staleBuild);
  const repository = new Repository(plan.files, options);
  try {
    return await use(repository, plan);
  } finally {
    repository.remove();
  }
}

function record(result: BenchmarkResult, pairs: readonly Sample[][], side: number, session: string): void {
  const relative = pairs.map((pair) => pair[side].seconds / pair[side].work / (pair[0].seconds / pair[0].work));
  // The solver's own clocks run on while the other process has its turn.
  const summary = { ...summariseSamples(pairs.map((pair) => pair[side])), phases: undefined };
  Object.assign(result, summary, { interleaved: { session, relative } });
}

function markFailed(result: BenchmarkResult, { kind, cause }: Setback): void {
  Object.assign(result, { status: kind === 'absent' ? 'skipped' : 'error', cause });
}

/** Samples two trees in pairs of processes, until no workload is `open` or the budget ends. */
export async function interleave(
  { jobs, results }: Plan,
  trees: readonly [before: Tree, after: Tree],
  options: AgainstOptions,
  open: (finding: Comparison['speed'][number]) => boolean = ({ verdict }) => verdict === 'inconclusive',
): Promise<Pick<Contest, 'before' | 'after'>> {
  const { duration = 0.25, budget = 120 * jobs.length, timeout = 3600, threshold, signal } = options;
  const [before, after] = trees.map(({ provenance }): Results => {
    const notes = [...results.provenance.notes, ...provenance.notes];
    return structuredClone({ ...results, provenance: { ...results.provenance, ...provenance, notes } });
  });
  const session = randomUUID();
  const pairs = jobs.map((): Sample[][] => []);
  const end = performance.now() + 1000 * budget;
  let waiting = [...jobs.keys()];
  for (let round = 1; waiting.length > 0; round++) {
    const asked = { seconds: duration, deadline: end, first: round === 1, timeout, signal };
    for (const index of waiting) {
      // Every workload has its answer checked, whatever the budget.
      if (round > 1 && performance.now() > end) break;
      const sides = [before.benchmarks[index], after.benchmarks[index]];
      const both = trees.map((tree) => tree.adopt(jobs[index]));
      const outcome = await takeSamples(both, asked);
      if (Array.isArray(outcome)) {
        pairs[index].push(outcome);
        for (const [side, result] of sides.entries()) record(result, pairs[index], side, session);
      } else if (!signal?.aborted) {
        markFailed(sides[outcome.job], outcome);
        // The other side may be at fault as well, or be sound.
        const alone = await takeSamples([both[1 - outcome.job]], asked);
        const other = sides[1 - outcome.job];
        if (Array.isArray(alone)) Object.assign(other, summariseSamples(alone), { interleaved: undefined });
        else if (alone.kind === 'badInput' && outcome.kind === 'badInput') throw new InputError(alone.cause);
        else if (!signal?.aborted) markFailed(other, alone);
      }
      if (signal?.aborted) return { before, after };
    }
    const { speed } = judge(before, after, { threshold });
    waiting = performance.now() > end ? [] : [...jobs.keys()].filter((index) => open(speed[index]));
    if (waiting.length > 0)
      options.onProgress?.(`pair ${round}; still open: ${waiting.map((index) => jobs[index].id).join(', ')}`);
  }
  return { before: { ...before, complete: true }, after: { ...after, complete: true } };
}

/** Builds a revision and the working tree, each in a temporary worktree, and judges the second against the first. */
export function benchmarkAgainst(revision: string, options: AgainstOptions = {}): Promise<Contest> {
  return withRepository(options, async (repository, plan) => {
    const commit = repository.resolve(revision);
    options.onStart?.(plan.results);
    options.onProgress?.(`building ${commit.slice(0, 10)} and the working tree`);
    const trees = [await repository.checkOut(commit), await repository.checkOut()] as const;
    const { before, after } = await interleave(plan, trees, options);
    if (after.benchmarks.every(({ samples }) => samples.length === 0)) options.signal?.throwIfAborted();
    return { before, after, comparison: compare(before, after, { threshold: options.threshold }) };
  });
}
