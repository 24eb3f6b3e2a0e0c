import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadModel } from '../../solver/closures/model.js';
import { readTable } from '../../solver/files/table.js';
import { type Backend, type BackendOptions, createBackend, InputError } from '../../solver/index.js';
import { standIns } from '../models/stand-ins.js';
import type { Case } from './case.js';
import { Checks, finiteOrNull } from './checks.js';
import { creditOf, Figures } from './figures.js';
import { describeError } from './isolate.js';
import type { Job } from './plan.js';
import { commandLine, settingFlags } from './provenance.js';
import { type CaseResult, verdict } from './results.js';
import { importCase } from './user-cases.js';

const onlyFloat64 = 'the gpu back end works in float32, and this case has criteria for float64 only';
const modelMeaning = { description: 'The model that is judged', symbol: '', unit: '' };

/** The page of a case that has not run. */
export function pendingResult(
  job: Job,
  backend: Pick<Backend, 'name' | 'threads' | 'adapter'>,
  data?: string,
): CaseResult {
  const { id, title, purpose, equations, sources, parameters } = job.definition;
  const { variant, tier, params, changes, folder, modelPath } = job;
  const meanings = Object.entries(parameters).map(([name, { description, symbol = '', unit = '' }]) => [
    name,
    { description, symbol, unit },
  ]);
  const flags = [
    ...(variant ? ['--variant', variant] : []),
    ...settingFlags(changes),
    ...(modelPath ? ['--model', modelPath] : []),
    ...(folder ? ['--cases', folder] : []),
    ...(data ? ['--data', data] : []),
  ];
  return {
    ...{ id, variant, title, purpose, equations: [...equations], sources: [...sources], tier },
    backend: backend.name,
    threads: backend.threads,
    ...(backend.adapter && { adapter: backend.adapter }),
    seconds: 0,
    command: commandLine(['verify', id, ...flags, '--backend', backend.name]),
    params: { ...(modelPath && { model: modelPath }), ...params },
    parameters: Object.fromEntries([...(modelPath ? [['model', modelMeaning]] : []), ...meanings]),
    values: {},
    status: 'skipped',
    cause: 'the run was interrupted before this case finished',
    ...{ checks: [], plots: [], pictures: [], tables: [], notes: [] },
  };
}

/** Runs a case in this process. If it throws, that is its result, and what it had recorded is kept. */
export async function runCase(job: Job, backend: Backend, data?: string): Promise<CaseResult> {
  const result = pendingResult(job, backend, data);
  const check = new Checks();
  const plot = new Figures();
  const start = performance.now();
  let cause: string | undefined;
  let outOfRange = false;
  try {
    const { float32 } = job.definition;
    const obstacle =
      backend.name === 'gpu' && !float32 ? onlyFloat64 : await job.definition.obstacle?.(job.params, backend);
    if (obstacle) return { ...result, seconds: (performance.now() - start) / 1000, cause: obstacle };
    if (backend.name === 'gpu') result.notes.push(`In float32: ${float32}`);
    await job.definition.run({
      params: job.params,
      backend,
      model: job.model ?? (job.definition.model && (await standIns[job.definition.model]())),
      check,
      plot,
      values: (computed) => {
        for (const [name, value] of Object.entries(computed)) result.values[name] = finiteOrNull(value);
      },
      note: (text) => result.notes.push(text),
      outsideData: (file) => {
        if (!data || !existsSync(join(data, file))) return undefined;
        const table = readTable(join(data, file));
        result.notes.push(...table.notes.map((note) => `${file}, ${note}.`));
        plot.credit(creditOf(join(data, file)));
        return table;
      },
    });
    if (verdict(check.recorded) === 'error') {
      // A model may state a range that leaves a case nothing to judge.
      outOfRange = job.definition.model !== undefined && check.recorded.length > 0;
      cause = outOfRange ? 'none of its checks applies to this model' : 'the case ran no check';
    }
  } catch (error) {
    // With the user's own parameters, refused input is the user's to correct.
    if (error instanceof InputError && Object.keys(job.changes).length > 0) throw error;
    cause = describeError(error);
  }
  const status = outOfRange ? 'skipped' : cause === undefined ? verdict(check.recorded) : 'error';
  return { ...result, ...plot, checks: check.recorded, seconds: (performance.now() - start) / 1000, status, cause };
}

/** What a worker calls. */
export async function work(
  job: Omit<Job, 'definition' | 'model'>,
  options: BackendOptions,
  data?: string,
): Promise<CaseResult> {
  const definition: Case =
    job.folder === undefined ? (await import(job.url)).default : await importCase(fileURLToPath(job.url));
  const model = job.modelPath === undefined ? undefined : await loadModel(job.modelPath);
  return runCase({ ...job, definition, model }, await createBackend(options), data);
}
