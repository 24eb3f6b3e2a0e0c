// What a run does without a fault: the checks that pass, its cost, and the places that it reaches.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { type Compiler, cacheFolder, findCompiler } from '../../solver/compute/compiler.js';
import { writeAtomically } from '../../solver/files/atomic.js';
import { isolate } from '../harness/isolate.js';
import type { Job } from '../harness/plan.js';
import { runCase } from '../harness/run-case.js';
import { packageRoot } from '../oracles/reference-data.js';
import type { Probe } from './places.js';
import { ProbingBackend, processorSeconds } from './probes.js';

/** A run, as it is sent to another process. */
export type Run = Omit<Job, 'definition' | 'model'>;

export interface Survey {
  /** Of the processor. */
  readonly seconds: number;
  /** The names of the checks. */
  readonly passed: string[];
  /** The ids of the functions that it executes, and of the faults that would change a value. */
  readonly reached: string[];
  /** Why it is of no use to an audit. */
  readonly unfit?: string;
  readonly broken?: boolean;
}

/** Of everything that decides a verdict. Unlike the hash of the sources, an installed package has it too. */
export function hashBuild(compiler: string): string {
  const hash = createHash('sha256').update(`${compiler} ${process.version}`);
  const folders = [new URL('../../solver/', import.meta.url), new URL('../', import.meta.url)];
  for (const folder of [...folders, new URL('reference-data/', packageRoot)].map((url) => fileURLToPath(url))) {
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /\.(js|source|csv)$/.test(file),
    );
    for (const file of files.sort()) hash.update(file).update(readFileSync(join(folder, file)));
  }
  return hash.digest('hex').slice(0, 16);
}

/** What a worker calls. */
export async function work(run: Run, probes: Probe[]): Promise<Survey> {
  const backend = new ProbingBackend(findCompiler() as Compiler, probes);
  const { default: definition } = await import(run.url);
  const start = processorSeconds();
  const { status, cause, checks } = await runCase({ ...run, definition }, backend);
  const seconds = processorSeconds() - start - backend.overhead;
  if (status === 'skipped') return { seconds, passed: [], reached: [], unfit: cause };
  if (status === 'error' || status === 'fail') {
    const failed = checks.find((check) => check.status === 'fail');
    return { seconds, passed: [], reached: [], unfit: cause ?? `"${failed?.name}" fails`, broken: true };
  }
  const passes = (name: string): boolean => checks.every((check) => check.name !== name || check.status === 'pass');
  return { seconds, passed: checks.map(({ name }) => name).filter(passes), reached: backend.reached() };
}

/** From the cache, if this build has been surveyed. Nothing if it is interrupted. */
export async function survey(
  run: Run,
  probes: Probe[],
  build: string,
  onStart: () => void,
  signal?: AbortSignal,
): Promise<Survey | undefined> {
  const name = encodeURIComponent(`${run.url.split('/').slice(-2).join('/')} ${run.variant}`);
  const path = join(cacheFolder(), 'surveys', build, `${name}.json.gz`);
  try {
    return JSON.parse(gunzipSync(readFileSync(path)).toString());
  } catch {
    // Absent or damaged.
  }
  if (!signal?.aborted) onStart();
  const outcome = await isolate<Survey>(import.meta.url, [run, probes], 3600, signal);
  if ('interrupted' in outcome) return undefined;
  if ('cause' in outcome) return { seconds: 0, passed: [], reached: [], unfit: outcome.cause, broken: true };
  // What failed or was skipped may go better next time.
  if (outcome.value.unfit === undefined) {
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, [gzipSync(JSON.stringify(outcome.value))]);
  }
  return outcome.value;
}
