import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, Option } from 'commander';
import { type BenchmarkOptions, benchmark } from '../../benchmarks/benchmark.js';
import { recordRun, requireCommit } from '../../benchmarks/history/records.js';
import { readTrends } from '../../benchmarks/history/trends.js';
import { ownFiles } from '../../benchmarks/plan.js';
import { benchmarkOverRanks } from '../../benchmarks/ranks.js';
import { type AgainstOptions, benchmarkAgainst } from '../../benchmarks/regression/against.js';
import { type Bisection, bisectRegression } from '../../benchmarks/regression/bisect.js';
import { machineKey } from '../../benchmarks/regression/machine.js';
import { InputError, requireChoice } from '../../solver/input.js';
import { type Results, scalingKinds } from '../../verification/harness/results.js';
import { packageRoot } from '../../verification/oracles/reference-data.js';
import {
  defaultHistory,
  historyFlag,
  numberFlag,
  numbersFlag,
  type RunFlags,
  strictFlag,
  thresholdFlag,
  withRunFlags,
} from '../flags.js';
import { Output, requireWritable } from '../output.js';
import { benchmarkLine, trendLines } from '../progress.js';
import { leadOrFollow, mpiFlag } from '../ranks.js';

interface Flags
  extends RunFlags,
    Pick<BenchmarkOptions, 'duration' | 'samples' | 'peers' | 'scaling' | 'sizes' | 'targetError'>,
    Pick<AgainstOptions, 'budget' | 'build' | 'threshold'> {
  readonly against?: string;
  readonly bisect?: string[];
  readonly strict?: boolean;
  readonly record?: boolean;
  readonly history?: string;
  readonly mpi?: boolean;
}

type Rest = Omit<Flags, 'out' | 'json'>;

const plainOnly = ['samples', 'peers', 'scaling', 'sizes', 'targetError', 'record', 'history'];

function parseStudies(text: string): Flags['scaling'] {
  if (/[/.]/.test(text)) throw new InputError(`--scaling takes the names of studies; put ${text} before it`);
  return text.split(',').map((kind) => requireChoice('scaling study', kind, scalingKinds));
}

export default function addBench(program: Command): void {
  withRunFlags(program.command('bench'))
    .description('time workloads; write results.json and index.html')
    .argument('[patterns...]', 'ids, areas or globs, and files of your own workloads; default: all')
    .addOption(
      numberFlag(
        '--duration <seconds>',
        'least timing of each workload; default: 3, or 0.25 a process when interleaved',
      ),
    )
    .addOption(numberFlag('--samples <count>', 'processes for each workload; default: one for each 0.4 s, at least 3'))
    .option('--peers', 'also time the installed peers, and confirm that they get the same answer')
    .option('--scaling [studies]', `add studies, from ${scalingKinds.join(',')}; default: all that apply`, parseStudies)
    .addOption(numbersFlag('--sizes <list>', 'the sizes of those studies, such as 32,64,128'))
    .addOption(numberFlag('--target-error <error>', 'find the time that it takes to reach this error'))
    .option('--record', 'add the run to the history')
    .addOption(historyFlag())
    .addOption(
      new Option('--against <revision>', 'judge the working tree against it, interleaved').conflicts(plainOnly),
    )
    .addOption(
      new Option('--bisect <revisions...>', 'GOOD BAD: find the commit that regressed').conflicts([
        ...plainOnly,
        'against',
      ]),
    )
    .addOption(numberFlag('--budget <seconds>', 'sampling time of each comparison; default: 120 for each workload'))
    .option('--build <command>', "builds each revision; default: the package's build script")
    .addOption(thresholdFlag())
    .addOption(strictFlag())
    .addOption(mpiFlag().conflicts(['against', 'bisect', 'record', 'peers', 'sizes', 'targetError']))
    .action(async (patterns: string[], { out, json, ...flags }: Flags) => {
      if (flags.mpi)
        return leadOrFollow(
          () => measure(patterns, flags, new Output({ out, json }, false)),
          () => benchmarkOverRanks({ ...flags, patterns }),
        );
      const output = new Output({ out, json });
      try {
        await (flags.against === undefined && !flags.bisect ? measure : contest)(patterns, flags, output);
      } catch (error) {
        if (!output.signal.aborted || error !== output.signal.reason) throw error;
        output.say('Interrupted.');
        process.exitCode = 130;
      }
    });
}

async function measure(patterns: string[], { record, history, mpi, ...options }: Rest, output: Output): Promise<void> {
  const misplaced = (['budget', 'build', 'threshold', 'strict'] as const).find((name) => name in options);
  if (misplaced) throw new InputError(`--${misplaced} goes with --against or --bisect`);
  if (history !== undefined && !record) throw new InputError('--history goes with --record');
  const folder = history ?? defaultHistory;
  if (record) requireWritable(folder);
  const timed = await (mpi ? benchmarkOverRanks : benchmark)({
    ...options,
    patterns,
    signal: output.signal,
    onStart: (results) => {
      if (record) requireCommit(results);
      output.announce(results);
    },
    onProgress: (message, results) => {
      output.save(results);
      output.say(`  ${message}`);
    },
    onResult: (result, results) => {
      output.save(results);
      output.say(benchmarkLine(result, results));
    },
  });
  if (!record || !timed.complete) return output.finish(timed);
  return finishRecorded(timed, folder, ownFiles(patterns), output);
}

async function finishRecorded(timed: Results, folder: string, files: string[], output: Output): Promise<void> {
  const path = recordRun(timed, folder, files.length > 0 ? dirname(files[0]) : fileURLToPath(packageRoot));
  if (!path) return output.finish(timed);
  output.say(`Recorded: ${path}`);
  const { trends: all, warnings } = readTrends(folder);
  const machine = machineKey(timed.provenance.machine);
  const trends = all.filter((trend) => trend.machine === machine && timed.benchmarks.some(({ id }) => id === trend.id));
  output.warn(warnings);
  for (const trend of trends) output.say(trendLines(trend));
  const { historySection } = await import('../../reports/tracking/history.js');
  return output.finish(timed, (gallery) => ({ History: historySection(trends, warnings, gallery) }));
}

function outcome({
  workload,
  culprit,
  suspects,
  confirmed,
}: Omit<Bisection, 'before' | 'after' | 'comparison'>): string[] {
  if (!culprit)
    return ['The bad revision shows no clear regression against the good one, so there is nothing to bisect.'];
  const commit = `${culprit.commit} ${culprit.subject}`;
  if (suspects.length > 0)
    return [
      `${workload} regressed at ${commit}, or at one of these, which could not be tested: ${suspects.join(', ')}`,
    ];
  if (confirmed) return [`First bad commit for ${workload}: ${commit}`];
  return [
    `The search for ${workload} ended at ${commit}, but against its parent that shows no clear regression.`,
    'The change may be spread over several commits; else raise --budget.',
  ];
}

async function contest(patterns: string[], { against, bisect, strict, ...flags }: Rest, output: Output): Promise<void> {
  // The flag takes every word after it, patterns too.
  const [good, bad, ...more] = bisect ?? [];
  if (bisect && bad === undefined) throw new InputError('--bisect takes two revisions: a good one, then a bad one');
  const options: AgainstOptions = {
    ...flags,
    patterns: [...patterns, ...more],
    signal: output.signal,
    onStart: output.announce,
    onProgress: (message) => output.say(`  ${message}`),
  };
  const { before, after, comparison, ...search } =
    against === undefined ? await bisectRegression(good, bad, options) : await benchmarkAgainst(against, options);
  output.store('baseline.json', before);
  output.store('results.json', after);
  const bisection = 'steps' in search ? (search as Bisection) : undefined;
  const document = { ...after, comparison, bisection };
  await output.conclude(comparison, { strict, notes: bisection && outcome(bisection), document });
}
