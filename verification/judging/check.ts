import { readTable, type TableOptions } from '../../solver/files/table.js';
import { createBackend } from '../../solver/index.js';
import { InputError, requireKeys, requirePositive } from '../../solver/input.js';
import { Checks, finiteOrNull } from '../harness/checks.js';
import { Figures } from '../harness/figures.js';
import type { Judging, OrderCriterion, Run, Trial } from '../harness/judging.js';
import type { Job } from '../harness/plan.js';
import { describeRun } from '../harness/provenance.js';
import { type Results, verdict } from '../harness/results.js';
import { pendingResult } from '../harness/run-case.js';
import { observedOrder, type Study } from '../oracles/convergence.js';
import { type CaseChoice, chooseJob } from './choose.js';
import { requireMappings } from './columns.js';
import { type FileRun, readRun } from './run.js';
import { showSamples } from './show.js';

export interface CheckOptions extends CaseChoice, TableOptions {
  /** For a column of the case: the file's own name for it or its number from 1, then perhaps `@id` and `*factor`. */
  readonly columns?: Record<string, string>;
  /** The cell size or time step of each file. Default: the spacing of its rows. */
  readonly sizes?: readonly number[];
  /** The nominal order of the other solver. Default: that of the case. */
  readonly order?: number;
  /** The name under which the report shows it. */
  readonly solver?: string;
}

export async function chooseJudging(name: string, choice: CaseChoice): Promise<{ job: Job; judging: Judging }> {
  const job = await chooseJob(name, choice, 'judging', 'has no field or time series to compare a file with');
  return { job, judging: await (job.definition.judging as NonNullable<Job['definition']['judging']>)(job.params) };
}

async function readRuns(files: readonly string[], judging: Judging, options: CheckOptions): Promise<FileRun[]> {
  const { columns = {}, sizes } = options;
  if (files.length === 0) throw new InputError('name a file to check, or give --describe');
  if (sizes && sizes.length !== files.length)
    throw new InputError(`there are ${sizes.length} sizes for ${files.length} files`);
  for (const size of sizes ?? []) requirePositive('a size', size);
  requireMappings(
    columns,
    [...judging.coordinates, ...judging.quantities].map(({ name }) => name).concat(judging.time ? 't' : []),
  );
  const runs: FileRun[] = [];
  for (const [index, file] of files.entries())
    runs.push(await readRun(readTable(file, options), judging, columns, sizes?.[index]));
  runs.sort((first, second) => second.size - first.size);
  for (const [index, run] of runs.slice(1).entries()) {
    const coarser = runs[index];
    const pair = `${coarser.source} and ${run.source}`;
    const odd = judging.quantities.find(({ name }) => run.has(name) !== coarser.has(name));
    if (odd) throw new InputError(`only one of ${pair} holds ${odd.name}; each file is one run, with the same columns`);
    if (!(coarser.size > 1.05 * run.size))
      throw new InputError(
        `${pair} do not show two resolutions; give the cell size or time step of each with --sizes, or check each on its own`,
      );
  }
  return runs;
}

/** Another solver may be better than ours, so only an order that falls short fails. */
function lowerLimit(criterion: OrderCriterion, stated = criterion.expected): OrderCriterion {
  const { expected, metric, evidence, reason } = criterion;
  const margin = 'within' in criterion ? criterion.within : expected - criterion.atLeast;
  const grounds =
    stated === expected
      ? { reason, diagnosis: `if the scheme is of a lower order than ${expected}, state it with --order` }
      : { reason: `the order given with --order, with the margin that the case has at order ${expected}` };
  return { metric, evidence, ...grounds, expected: stated, atLeast: stated - Math.min(margin, stated / 2) };
}

/** Applies a case's oracle and criteria to the output of another solver. Several files make a refinement study. */
export async function check(name: string, files: readonly string[], options: CheckOptions = {}): Promise<Results> {
  requireKeys('option', options, 'variant set cases separator decimal columns sizes order solver'.split(' '));
  if (options.order !== undefined && !(options.order >= 0.5))
    throw new InputError(`order must be at least 0.5, not ${options.order}`);
  const start = performance.now();
  const { job, judging } = await chooseJudging(name, options);
  const runs = await readRuns(files, judging, options);
  const finest = runs[runs.length - 1];
  const result = pendingResult(job, { name: 'js', threads: 1 });
  const [checks, plot] = [new Checks(), new Figures()];
  const studies: Record<string, Study> = {};
  let slope = options.order;
  const trial: Trial = {
    ...{ check: checks, plot, runs, finest, statedOrder: options.order },
    values: (computed) => {
      for (const [key, value] of Object.entries(computed)) result.values[key] = finiteOrNull(value);
    },
    note: (text) => result.notes.push(text),
    study(subject, error, criterion) {
      const title = `order of ${subject}`;
      const study = { sizes: runs.map(({ size }) => size), errors: runs.map((run) => error(run)) };
      const least = study.errors[runs.length - 1];
      const lost = Math.abs(error(finest.blurred) - least) > least / 4;
      trial.values({
        [`${subject}Error`]: least,
        ...(runs.length > 1 && !lost && { [`${subject}Order`]: observedOrder(study) }),
      });
      if (runs.length > 1) studies[subject] = study;
      slope ??= criterion?.expected;
      if (!criterion) return;
      if (runs.length < 2 && Number.isFinite(least)) checks.skip(title, criterion, 'it needs two files or more');
      else if (lost) checks.skip(title, criterion, 'the error is lost in the rounding of the numbers in the file');
      else checks.order(title, study, lowerLimit(criterion, options.order));
    },
  };
  showSamples(plot, judging, runs);
  judging.judge(trial);
  if (verdict(checks.recorded) === 'error')
    throw new InputError(`none of the checks of ${job.definition.id} applies: ${checks.recorded[0]?.cause}`);
  checkFiniteSamples(checks, judging, runs);
  showStudies(plot, judging, runs, studies, slope ?? 2);
  for (const { name, description } of judging.quantities.filter(
    ({ name, at, along }) => (at ?? along) && !finest.has(name),
  )) {
    const evidence = checks.recorded[0].evidence;
    checks.skip(name, { metric: description, evidence, reason: 'the column is optional' }, 'no column holds it');
  }
  const solver = options.solver ?? 'another solver';
  result.notes.unshift(
    `This judges ${solver}, by ${files.join(', ')}. Checks that need further runs or the inside of a solver do not apply.`,
    ...(finest.size > 1.05 * (judging.size ?? Number.NaN)
      ? [
          `The tolerances are meant for cells of ${judging.size?.toPrecision(3)}, and these are ${finest.size.toPrecision(3)}.`,
        ]
      : []),
    ...runs.flatMap(({ source, notes }) => notes.map((note) => `${source}: ${note}.`)),
  );
  const judged = {
    ...{ ...result, ...plot, checks: checks.recorded, status: verdict(checks.recorded), cause: undefined },
    // Named apart, so that merged results never take it for a run of our own solver.
    ...{ variant: [job.variant, solver].filter(Boolean).join(', '), backend: solver, command: '' },
    seconds: (performance.now() - start) / 1000,
  };
  const provenance = describeRun('check()', await createBackend({ backend: 'js' }));
  return { format: 1, provenance, complete: true, cases: [judged], benchmarks: [] };
}

/** A criterion may look at only a few rows, or at the finest file alone. */
function checkFiniteSamples(checks: Checks, { quantities }: Judging, runs: readonly Run[]): void {
  const all = runs.flatMap((run) => quantities.flatMap(({ name }) => (run.has(name) ? run.get(name) : [])));
  const broken = all.reduce((count, { values }) => count + values.filter((value) => !Number.isFinite(value)).length, 0);
  const grounds = {
    metric: 'values that are NaN or infinite',
    evidence: 'exact',
    reason: 'the solution is finite',
  } as const;
  if (broken > 0) checks.small('finite values', broken, { ...grounds, tolerance: 0 });
}

function showStudies(
  plot: Figures,
  { coordinates }: Judging,
  runs: readonly Run[],
  studies: Record<string, Study>,
  slope: number,
): void {
  const entries = Object.entries(studies);
  if (entries.length === 0) return;
  const x = { label: coordinates[0].kind === 'time' ? 'time step' : 'cell size', unit: coordinates[0].unit };
  plot.convergence('Refinement', { x, y: { label: 'error', unit: '' } }, slope, studies);
  const rows = runs.map(({ source, size }, level) => [
    ...[source, size],
    ...entries.flatMap(([, { sizes, errors }]) => [
      errors[level],
      level === 0 ? '' : observedOrder({ sizes: sizes.slice(0, level + 1), errors: errors.slice(0, level + 1) }),
    ]),
  ]);
  plot.table(
    'Refinement',
    ['file', x.label, ...entries.flatMap(([subject]) => [`error of ${subject}`, 'order'])],
    rows,
  );
}
