import { availableParallelism } from 'node:os';
import { createBackend, createRandom } from '../../solver/index.js';
import { InputError, requireBetween, requireCount, requireKeys, requirePositive } from '../../solver/input.js';
import type { AuditResult, FaultResult } from '../harness/audit-results.js';
import { selectByPatterns } from '../harness/discover.js';
import { builtInCases, type Job, planJobs } from '../harness/plan.js';
import { describeRun } from '../harness/provenance.js';
import type { Results } from '../harness/results.js';
import { namedFaults, placeNamed } from './named.js';
import { type Edit, entranceId, kernelIds, locate, type Places, type Probe, placesOf } from './places.js';
import { hashBuild, type Run, type Survey, survey } from './survey.js';
import { affordable, type Candidate, tryFault } from './trial.js';

export type AuditResults = Results & { readonly audit: AuditResult };

export interface AuditOptions {
  /** Of kernel files, such as `contact` or `flow/momentum`. Default: all. */
  readonly patterns?: readonly string[];
  /** How many faults to draw. Default: 300, or all if there are fewer. */
  readonly sample?: number;
  /** Default: 1. */
  readonly seed?: number;
  /** Whether the named faults are planted too. Default: true. */
  readonly named?: boolean;
  /** Patterns of the cases that may catch them. Default: all of the quick tier. */
  readonly only?: readonly string[];
  /** Processor seconds of runs that one fault may take. One that outlasts them counts as a survivor. Default: no limit. */
  readonly budget?: number;
  /** Processes at a time. Default: one for each core. */
  readonly jobs?: number;
  /** An earlier audit, finished or not. Its verdicts are kept if the code, the seed and the cases are the same. */
  readonly resume?: Results;
  /** Aborting it ends the audit early, with the results so far. */
  readonly signal?: AbortSignal;
  /** Called with a line of text once all input is checked, and before each run of the survey. */
  readonly onProgress?: (line: string) => void;
  /** Called after each fault, with the results so far. */
  readonly onResult?: (fault: FaultResult, results: AuditResults) => void;
}

/** A check against code that the translator never sees would catch every fault, and prove nothing. */
const unfitCases: Record<string, string> = {
  'backend/agreement': 'it compares the translated kernels with the js functions, which hold no planted fault',
};

/** The first of a seeded shuffle, so a larger sample begins with the smaller one. */
export function draw<Item>(items: readonly Item[], count: number, seed: number): Item[] {
  const [random, left] = [createRandom(seed), [...items]];
  return Array.from({ length: count }, () => left.splice(Math.floor(random() * left.length), 1)[0]);
}

async function inParallel<Item>(
  items: readonly Item[],
  jobs: number,
  act: (item: Item, index: number) => Promise<void>,
): Promise<void> {
  const waiting = items.entries();
  const take = async (): Promise<void> => {
    for (const [index, item] of waiting) await act(item, index);
  };
  await Promise.all(Array.from({ length: Math.min(jobs, items.length) }, take));
}

const runOf = ({ definition: _, model: __, ...run }: Job): Run => run;

/** A fault that is to be planted. A run can feel it only if it passes that `probe`. */
type Plant = Edit & Pick<FaultResult, 'id' | 'kind' | 'description' | 'within'> & { readonly probe: string };

function choosePlants(kernels: readonly string[], seed: number, { sample, named = true }: AuditOptions): Plant[] {
  const faults = kernels.flatMap((id) => placesOf(id).faults);
  const count = requireCount('sample', sample ?? Math.min(300, faults.length), 0);
  if (count > faults.length)
    throw new InputError(`these kernels have only ${faults.length} places for a fault, not ${count}`);
  const placed = namedFaults.filter(({ kernel }) => named && kernels.includes(kernel)).map(placeNamed);
  if (count + placed.length === 0) throw new InputError('there is no fault to plant');
  return [
    ...placed.map((fault): Plant => ({ ...fault, kind: 'named', probe: entranceId(fault.kernel, fault.within) })),
    ...draw(faults, count, seed).map((fault) => ({ ...fault, probe: fault.id })),
  ];
}

/** For all kernels, so that the cache serves any later audit too. */
async function surveyAll(
  jobs: readonly Job[],
  build: string,
  workers: number,
  { signal, onProgress }: AuditOptions,
): Promise<Survey[]> {
  const probes = kernelIds().flatMap((id) => [...placesOf(id).faults, ...placesOf(id).entrances]);
  const unused = (unfit: string): Survey => ({ seconds: 0, passed: [], reached: [], unfit });
  const surveys: Survey[] = [];
  await inParallel(jobs, workers, async (job, number) => {
    const { id } = job.definition;
    const announce = (): void => onProgress?.(`[${number + 1}/${jobs.length}] survey ${id} ${job.variant}`.trimEnd());
    const found = id in unfitCases ? unused(unfitCases[id]) : await survey(runOf(job), probes, build, announce, signal);
    surveys[number] = found ?? unused('the audit was interrupted before it was surveyed');
  });
  return surveys;
}

function describeKernel(
  id: string,
  { faults, entrances }: Places,
  reach: Set<string>[],
): AuditResult['kernels'][number] {
  const seen = (probe: Probe): boolean => reach.some((ids) => ids.has(probe.id));
  return {
    id,
    places: faults.length,
    reached: faults.filter(seen).length,
    runs: reach.flatMap((ids, number) => (entrances.some((probe) => ids.has(probe.id)) ? number : [])),
    idle: entrances.filter((probe) => !seen(probe)).map(({ within }) => within),
  };
}

/** The verdicts that still hold, by the id of the fault. */
function carryOver(
  earlier: AuditResult,
  { build, seed, only }: AuditResult,
  say: (line: string) => void,
): Map<string, FaultResult> {
  const changes = {
    code: earlier.build !== build,
    seed: earlier.seed !== seed,
    'choice of cases': `${earlier.only}` !== `${only}`,
  };
  const change = Object.entries(changes).find(([, differs]) => differs)?.[0];
  const done = change ? [] : [...earlier.named, ...earlier.sample].filter(({ outcome }) => outcome !== 'pending');
  say(
    change
      ? `Starting anew: the ${change} is not that of the earlier audit`
      : `Resuming an audit with ${done.length} faults done`,
  );
  return new Map(done.map((fault) => [fault.id, fault]));
}

/** Plants faults in the solver's kernels, one at a time, and finds which of them the quick cases catch. */
export async function audit(options: AuditOptions = {}): Promise<AuditResults> {
  const known = [
    'patterns',
    'sample',
    'seed',
    'named',
    'only',
    'budget',
    'jobs',
    'resume',
    'signal',
    'onProgress',
    'onResult',
  ];
  requireKeys('option', options, known);
  const { patterns = [], only = [], signal, onProgress: say = () => {} } = options;
  const seed = requireBetween('seed', requireCount('seed', options.seed ?? 1, 0), 0, 2 ** 32 - 1);
  const budget = options.budget === undefined ? Number.POSITIVE_INFINITY : requirePositive('budget', options.budget);
  const workers = requireCount('jobs', options.jobs ?? availableParallelism());
  const files = kernelIds().map((id) => ({ definition: { id }, url: '' }));
  const kernels = selectByPatterns('kernel file', files, patterns).map(({ definition }) => definition.id);
  const plants = choosePlants(kernels, seed, options);
  const jobs = planJobs(await builtInCases(), { patterns: only, tier: 'quick' }).filter(({ tier }) => tier === 'quick');
  if (jobs.length === 0) throw new InputError(`no case matching "${only.join('", "')}" is in the quick tier`);
  const backend = await createBackend({ backend: 'native', threads: 1 });
  const build = hashBuild(backend.compiler as string);
  const summary: AuditResult = {
    format: 1,
    build,
    seed,
    patterns: [...patterns],
    only: [...only],
    runs: [],
    kernels: [],
    named: [],
    sample: [],
  };
  say(`Auditing with ${plants.length} faults; runs that may catch them: ${jobs.length}`);
  const done = options.resume?.audit ? carryOver(options.resume.audit, summary, say) : new Map<string, FaultResult>();
  const results: AuditResults = {
    format: 1,
    provenance: describeRun('audit()', backend),
    complete: false,
    cases: [],
    benchmarks: [],
    audit: summary,
  };

  const surveys = await surveyAll(jobs, build, workers, options);
  const reach = surveys.map(({ reached }) => new Set(reached));
  summary.runs = jobs.map(({ definition: { id }, variant }, number) => {
    const { seconds, unfit, broken } = surveys[number];
    return { id, variant, seconds: Number(seconds.toFixed(2)), unfit, broken };
  });
  // Half a survey would show kernels as idle that are not.
  if (!signal?.aborted) summary.kernels = kernels.map((id) => describeKernel(id, placesOf(id), reach));

  const trials = plants.map((plant): [Edit, Candidate[], FaultResult] => {
    const { id, kind, description, kernel, within, probe } = plant;
    const candidates = surveys.flatMap(({ passed, seconds }, number) =>
      reach[number].has(probe) ? { number, run: runOf(jobs[number]), passed, seconds } : [],
    );
    const { line, before, after } = locate(plant);
    const allowed = affordable(candidates, budget);
    const untried = candidates.length - allowed.length || undefined;
    const earlier = done.get(id);
    const spared = earlier?.outcome === 'survived' && (earlier.untried ?? 0) > (untried ?? 0);
    const pending = { outcome: 'pending', reachedBy: candidates.length, untried } as const;
    const result =
      earlier && !spared ? earlier : { id, kind, description, kernel, within, line, before, after, ...pending };
    summary[kind === 'named' ? 'named' : 'sample'].push(result);
    return [plant, allowed, result];
  });
  const finished = (): boolean =>
    summary.kernels.length > 0 && trials.every(([, , { outcome }]) => outcome !== 'pending');
  await inParallel(trials, workers, async ([edit, candidates, result]) => {
    if (result.outcome !== 'pending' || signal?.aborted) return;
    const finding = await tryFault(edit, candidates, signal);
    Object.assign(result, finding);
    results.complete = finished();
    if (finding.outcome !== 'pending') options.onResult?.(result, results);
  });
  results.complete = finished();
  return results;
}
