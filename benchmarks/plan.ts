import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createBackend } from '../solver/index.js';
import { InputError, requireMemory } from '../solver/input.js';
import { discover, type Found, requireOne, selectByPatterns } from '../verification/harness/discover.js';
import { describeError } from '../verification/harness/isolate.js';
import { resolveParameters } from '../verification/harness/parameters.js';
import {
  askGit,
  commandLine,
  describeRun,
  settingFlags,
  shortHash,
  withoutRecords,
} from '../verification/harness/provenance.js';
import type { BenchmarkResult, Provenance, Results, Setting } from '../verification/harness/results.js';
import type { RunOptions } from '../verification/harness/verify.js';
import type { Job } from './sampling/worker.js';
import { defineBenchmark, type Workload } from './workload.js';

export interface WorkloadSelection extends RunOptions {
  /** Ids, areas or globs. Files of your own workloads among them take the place of the built-in ones. */
  readonly patterns?: readonly string[];
  /** Runs one workload with these parameters changed. */
  readonly set?: Record<string, Setting>;
}

export const selectionKeys = ['patterns', 'set', 'backend', 'threads', 'timeout', 'signal', 'onStart'];

export interface Plan {
  /** The user's own, as real paths. */
  readonly files: string[];
  readonly workloads: Workload[];
  readonly jobs: Job[];
  /** With every workload marked as skipped. */
  readonly results: Results;
}

export function builtInWorkloads(): Promise<Found<Workload>[]> {
  return discover(new URL('./workloads/', import.meta.url));
}

/** The workloads that a module exports. */
async function importWorkloads(url: string): Promise<Workload[]> {
  const exported = [(await import(url)).default ?? []].flat();
  if (exported.length === 0) throw new InputError('its default export must be a benchmark, or a list of them');
  return exported.map(defineBenchmark);
}

const isFile = (pattern: string): boolean => /\.[cm]?[jt]s$/.test(pattern);

/** The real paths of the files among these patterns. */
export function ownFiles(patterns: readonly string[]): string[] {
  const paths = patterns.filter(isFile).map((path) => {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new InputError(`${path}: there is no such file`);
    return realpathSync(path);
  });
  return [...new Set(paths)];
}

async function ownWorkloads(files: readonly string[]): Promise<Found<Workload>[]> {
  const found: Found<Workload>[] = [];
  for (const file of files) {
    const url = pathToFileURL(file).href;
    const refuse = (cause: string): InputError => new InputError(`${relative('.', file)}: ${cause}`);
    const definitions = await importWorkloads(url).catch((error) => {
      const untyped = error?.code === 'ERR_UNKNOWN_FILE_EXTENSION';
      throw refuse(untyped ? 'this Node runs no TypeScript; compile it first' : describeError(error).split('\n')[0]);
    });
    for (const definition of definitions) {
      if (found.some((other) => other.definition.id === definition.id))
        throw refuse(`${definition.id} is defined twice`);
      found.push({ definition, url });
    }
  }
  return found;
}

/** Of the repository that holds a user's workloads. Untracked files do not count, apart from these. */
export function projectRevision(files: readonly string[]): NonNullable<Provenance['project']> {
  const folder = dirname(files[0]);
  const commit = askGit(folder, 'rev-parse', 'HEAD') ?? null;
  const changes = askGit(folder, 'diff', '--binary', '--no-ext-diff', 'HEAD', ...withoutRecords);
  const tree = askGit(folder, 'rev-parse', 'HEAD^{tree}');
  const code = shortHash([tree ?? '', changes ?? '', ...files.map((file) => readFileSync(file))]);
  return { commit, dirty: commit === null ? null : changes !== '', code };
}

/** Checks all input, and says what is to run. `flags` go into the command that repeats each workload. */
export async function planWorkloads(
  options: WorkloadSelection,
  flags: readonly string[] = [],
  ranks = 1,
): Promise<Plan> {
  const { patterns = [], set = {} } = options;
  const files = ownFiles(patterns);
  const named = selectByPatterns(
    'workload',
    files.length > 0 ? await ownWorkloads(files) : await builtInWorkloads(),
    patterns.filter((pattern) => !isFile(pattern)),
  );
  if (named.length === 0) throw new InputError('there is no workload to run');
  if (Object.keys(set).length > 0) requireOne('workload', named, '--set');
  const backend = await createBackend({ backend: options.backend, threads: options.threads });
  const leftOut = named.filter(
    ({ definition }) => backend.name === 'gpu' && !('command' in definition || definition.float32),
  );
  const selected = named.filter((found) => !leftOut.includes(found));
  const omission = `the gpu back end works in float32, and these workloads confirm their answers in float64 only: ${leftOut.map(({ definition }) => definition.id).join(', ')}`;
  if (selected.length === 0) throw new InputError(omission);
  const jobs = selected.map(({ definition, url }): Job => {
    const params = resolveParameters(definition.parameters, set);
    requireMemory(definition.id, (definition.memory?.(params) ?? 0) / ranks);
    const external = 'command' in definition;
    const threads = external ? (options.threads ?? backend.threads) : backend.threads;
    return { url, id: definition.id, params, backend: external ? 'external' : backend.name, threads };
  });
  const benchmarks = jobs.map(({ url, ...job }, index): BenchmarkResult => {
    const { description, unit } = selected[index].definition;
    const file = files.length > 0 ? [relative('.', fileURLToPath(url))] : [];
    const engine = ['--backend', backend.name, '--threads', `${job.threads}`];
    const command = commandLine(['bench', ...file, job.id, ...settingFlags(set), ...flags, ...engine]);
    const cause = 'the run was interrupted before this workload finished';
    const adapter = job.backend === 'gpu' && { adapter: backend.adapter };
    return {
      ...job,
      ...adapter,
      description,
      command,
      work: 0,
      unit,
      samples: [],
      status: 'skipped',
      cause,
      notes: [],
    };
  });
  const provenance = {
    ...describeRun('benchmark()', backend),
    ...(files.length > 0 && { project: projectRevision(files) }),
  };
  if (leftOut.length > 0) provenance.notes.push(`not run: ${omission}`);
  const results: Results = { format: 1, provenance, complete: false, cases: [], benchmarks };
  return { files, workloads: selected.map(({ definition }) => definition), jobs, results };
}
