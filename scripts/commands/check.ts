import type { Command } from 'commander';
import { describeOutcome, short } from '../../reports/wording.js';
import { InputError } from '../../solver/input.js';
import type { Column, Coordinate, Quantity } from '../../verification/harness/judging.js';
import { allCases } from '../../verification/harness/plan.js';
import { commandLine } from '../../verification/harness/provenance.js';
import type { CaseResult } from '../../verification/harness/results.js';
import { type CheckOptions, check, chooseJudging } from '../../verification/judging/check.js';
import { withCaseFlags } from '../case-flags.js';
import { numberFlag, numbersFlag, type OutputFlags, withOutputFlags } from '../flags.js';
import { Output, requireWritable } from '../output.js';
import { pairsFlag, withTableFlags } from '../table-flags.js';

interface Flags extends OutputFlags, CheckOptions {
  readonly describe?: boolean;
  readonly column?: Record<string, string>;
}

export default function addCheck(program: Command): void {
  withOutputFlags(withTableFlags(withCaseFlags(program.command('check'))))
    .description("judge another solver's output by a case; write results.json and index.html")
    .argument('[case]', 'without one, lists the cases that can judge a file')
    .argument('[files...]', 'one for each run; several make a refinement study')
    .option('--describe', 'print the set-up to reproduce and the columns expected')
    .addOption(
      pairsFlag(
        '--column <name=source>',
        'where a column is: a name or a number, then perhaps @ID and *FACTOR (repeatable)',
      ),
    )
    .addOption(
      numbersFlag('--sizes <list>', 'the cell size or time step of each file; default: the spacing of its rows'),
    )
    .addOption(numberFlag('--order <order>', "the nominal order of the solver; default: the case's"))
    .option('--solver <name>', 'its name in the report')
    .action(run);
}

async function run(
  name: string | undefined,
  files: string[],
  { out, json, describe, column, ...options }: Flags,
): Promise<void> {
  if (name === undefined) {
    const able = (await allCases(options.cases)).flatMap(({ definition: { id, title, judging } }) =>
      judging ? { id, title } : [],
    );
    return console.log(
      json ? JSON.stringify(able) : able.map(({ id, title }) => `${id.padEnd(34)} ${title}`).join('\n'),
    );
  }
  if (describe && files.length > 0) throw new InputError('--describe judges nothing; leave out either it or the files');
  if (describe) return describeCase(name, options, json);
  requireWritable(out);
  const results = await check(name, files, { ...options, columns: column });
  const [result] = results.cases;
  result.command = commandLine(process.argv.slice(2));
  const output = new Output({ out, json });
  for (const line of verdictLines(result)) output.say(line);
  return output.finish(results);
}

function aligned({ columns, rows }: CaseResult['tables'][number]): string[] {
  const grid = [columns, ...rows.map((row) => row.map((cell) => (typeof cell === 'string' ? cell : short(cell))))];
  const widths = columns.map((_, column) => Math.max(...grid.map((row) => row[column].length)));
  const lines = grid.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('  '));
  return ['', ...lines.map((line) => `  ${line.trimEnd()}`), ''];
}

function verdictLines({ id, variant, status, checks, tables, notes }: CaseResult): string[] {
  return [
    `${status} ${id} (${variant})`,
    ...checks.map((item) => `  ${item.status.padEnd(7)} ${describeOutcome(item)}`),
    ...tables.flatMap(aligned),
    ...notes.slice(1).map((note) => `note: ${note}`),
  ];
}

async function describeCase(name: string, options: CheckOptions, json?: boolean): Promise<void> {
  const { job, judging } = await chooseJudging(name, options);
  const { id, title, equations, parameters, variants = [] } = job.definition;
  const { setUp, coordinates, quantities, time } = judging;
  const columns = [...coordinates, ...quantities].map((column: Column & Partial<Coordinate & Quantity>) => {
    const { name, aliases = [], description, unit, range, optional, otherwise } = column;
    return { name, aliases, description, unit, range, optional: optional === true || otherwise !== undefined };
  });
  if (json)
    return console.log(
      JSON.stringify({ id, variant: job.variant, params: job.params, setUp, equations, time, columns }),
    );
  const section = (heading: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', heading, ...lines.map((line) => `  ${line}`)] : [];
  const settings = Object.entries(parameters).map(
    ([key, { description, unit = '' }]) => `${`${key} = ${job.params[key]} ${unit}`.padEnd(36)} ${description}`,
  );
  const expected = columns.map(({ name, aliases, description, unit, range, optional }) => {
    const span = range ? `, from ${range.map((end) => Number(end.toPrecision(10))).join(' to ')}` : '';
    return `${name.padEnd(10)} ${description}${unit && ` in ${unit}`}${span}${optional ? '; optional' : ''}${aliases.length > 0 ? ` (or ${aliases.join(', ')})` : ''}`;
  });
  const lines = [
    `${id}${job.variant && ` (${job.variant})`}: ${title}`,
    ...section('Set-up', setUp),
    ...section('Equations, in TeX', equations),
    ...section('Parameters, which --set changes', settings),
    ...section(
      'Variants, which --variant chooses',
      variants.length > 1 ? [variants.map((variant) => variant.name).join(' | ')] : [],
    ),
    ...section(
      `Columns${time === undefined ? '' : `, at t = ${time} s`}; --column maps other names to these`,
      expected,
    ),
  ];
  console.log(lines.join('\n'));
}
