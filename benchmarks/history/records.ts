import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../../solver/files/atomic.js';
import { fileError, readText } from '../../solver/files/text.js';
import { InputError } from '../../solver/input.js';
import { askGit, recordSuffix } from '../../verification/harness/provenance.js';
import { benchmarkResult, provenance, type Results, revisionUnderTest } from '../../verification/harness/results.js';
import { machineKey } from '../regression/machine.js';

/** Checked as a whole, which is many times quicker than number by number: a history holds millions. */
const times = z.custom<number[]>(
  (list) => Array.isArray(list) && list.length > 0 && list.every((time) => Number.isFinite(time) && time > 0),
  'must be a list of positive numbers',
);

const recordSchema = z.object({
  format: z.literal(1),
  commit: z.string().regex(/^[0-9a-f]{7,64}$/),
  dirty: z.boolean(),
  code: z.string().optional(),
  /** With `ancestors`, it orders the commits without the repository, even if old ones are measured later. */
  committed: z.iso.datetime({ offset: true }),
  ancestors: z.int(),
  ...provenance.pick({ date: true, machine: true, node: true, compiler: true }).shape,
  benchmarks: z.array(
    benchmarkResult
      .pick({ id: true, backend: true, threads: true, params: true, unit: true, error: true, bytes: true })
      .extend({
        work: z.number().positive(),
        samples: times,
        conditions: z.object({ arithmetic: times, memory: times, spareCores: z.number().optional() }).optional(),
      }),
  ),
});

/** One run, in one file. */
export type RunRecord = z.infer<typeof recordSchema>;

export interface History {
  readonly records: RunRecord[];
  /** One for each file that was passed over. */
  readonly warnings: string[];
}

/** The commit that results belong to. */
export function requireCommit(results: Results): string {
  const { commit } = revisionUnderTest(results.provenance);
  if (!commit)
    throw new InputError('a history is kept by commit, and these workloads are in no git repository with one');
  return commit;
}

/**
 * Adds the workloads that passed to a history, and returns the new file, if any passed. Each run has a file of its own,
 * which appears whole or not at all and never changes: so writers need no lock, and branches merge without conflict.
 * `repository` is a folder in which git knows the commit.
 */
export function recordRun(results: Results, folder: string, repository = '.'): string | undefined {
  const commit = requireCommit(results);
  const benchmarks = results.benchmarks.filter(({ status }) => status === 'pass');
  if (benchmarks.length === 0) return undefined;
  const { dirty, code } = revisionUnderTest(results.provenance);
  const { date, machine } = results.provenance;
  const record = recordSchema.parse({
    ...results.provenance,
    format: 1,
    commit,
    dirty: dirty !== false,
    code,
    committed: askGit(repository, 'log', '-1', '--no-show-signature', '--format=%cI', commit) ?? date,
    ancestors: Number(askGit(repository, 'rev-list', '--count', commit) ?? 1) - 1,
    benchmarks,
  });
  const place = join(folder, machineKey(machine));
  const name = [commit.slice(0, 12), date.replace(/[-:]|\.\d+/g, ''), randomBytes(4).toString('hex')].join('-');
  const path = join(place, name + recordSuffix);
  mkdirSync(place, { recursive: true });
  writeAtomically(path, [`${JSON.stringify(record)}\n`]);
  return path;
}

function readRecord(path: string): RunRecord {
  const refuse = (cause: string): InputError => fileError(path, undefined, cause);
  let content: { format?: unknown } | null;
  try {
    content = JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    // Slower, but it knows other encodings and says why a file cannot be read.
    const text = readText(path);
    try {
      content = JSON.parse(text);
    } catch {
      throw refuse('not valid JSON');
    }
  }
  if (Number(content?.format) > 1) throw refuse(`format ${content?.format} needs a newer version of Plumbline`);
  const { data, error } = recordSchema.safeParse(content);
  if (!data)
    throw refuse(`not a record (${error.issues[0].path.join('.') || 'top level'}: ${error.issues[0].message})`);
  return data;
}

/** Every record below a folder, in the order of the commits. A damaged file costs only its own run. */
export function readHistory(folder: string): History {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`there is no history in ${folder}; bench --record starts one`);
  const history: History = { records: [], warnings: [] };
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
    try {
      if (name.endsWith(recordSuffix)) history.records.push(readRecord(join(folder, name)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      history.warnings.push(`Passed over ${error.message}`);
    }
  }
  const placed = history.records.map((record) => ({ record, committed: Date.parse(record.committed) }));
  placed.sort(
    ({ record: first, committed }, { record: second, committed: later }) =>
      committed - later || first.ancestors - second.ancestors || Date.parse(first.date) - Date.parse(second.date),
  );
  return { ...history, records: placed.map(({ record }) => record) };
}
