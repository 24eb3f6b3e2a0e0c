import type { Command } from 'commander';
import { benchmark } from '../../benchmarks/benchmark.js';
import { short } from '../../reports/wording.js';
import type { CaseResult, Results, Tier } from '../../verification/harness/results.js';
import { verify } from '../../verification/harness/verify.js';
import { numberFlag, type RunFlags, tierFlag, withRunFlags } from '../flags.js';
import { Output } from '../output.js';
import { benchmarkLine, caseLine } from '../progress.js';
import { leadOrFollow, mpiFlag } from '../ranks.js';

interface Flags extends RunFlags {
  readonly tier?: Tier;
  readonly variant?: string;
  readonly jobs?: number;
  readonly data?: string;
  readonly model?: string;
  readonly cases?: string;
  readonly bench?: boolean;
  readonly shard?: string;
  readonly costs?: string[];
  readonly mpi?: boolean;
}

const headlineWorkloads = ['flow/step', 'contact/step', 'lattice/step'];

export default function addVerify(program: Command): void {
  withRunFlags(program.command('verify'))
    .description('run cases; write results.json and index.html')
    .argument('[patterns...]', 'ids, areas or globs; default: all')
    .addOption(tierFlag('that tier and the cheaper ones; default: quick'))
    .option('--variant <name>', 'run one case in this variant only')
    .addOption(numberFlag('--jobs <count>', 'cases at a time; default: one for each core'))
    .option('--model <file>', 'judge your drag law, contact law or equation of state, with the cases that apply')
    .option('--cases <folder>', 'add your own cases')
    .option('--data <folder>', 'outside data, for the checks that need it')
    .option('--bench', 'follow the cases with a short benchmark, in the same report')
    .option('--shard <I/N>', 'only the Ith of N parts of about equal cost; report merges them')
    .option('--costs <results...>', 'earlier results, whose times cut the shards; default: estimates by tier')
    .addOption(mpiFlag().conflicts('bench'))
    .action((patterns: string[], flags: Flags) => {
      const { out: _, json: __, ...options } = flags;
      const lead = (): Promise<void> => run(patterns, flags);
      return flags.mpi ? leadOrFollow(lead, () => verify({ ...options, patterns })) : lead();
    });
}

/** Whoever judges a model wants what held as well, and the ranks. */
function findings({ checks, notes }: CaseResult): string[] {
  const held = checks.filter(({ status }) => status === 'pass');
  return [...held.map(({ name, value }) => `pass ${name}: ${short(value)}`), ...notes];
}

async function run(patterns: string[], { out, json, bench, ...options }: Flags): Promise<void> {
  const output = new Output({ out, json }, !options.mpi);
  const { signal } = output;
  const verified = await verify({
    ...options,
    patterns,
    signal,
    onStart: output.announce,
    onResult: (result, results) => {
      output.save({ ...results, complete: results.complete && !bench });
      output.say(caseLine(result, results));
      if (options.model !== undefined) for (const line of findings(result)) output.say(`          ${line}`);
    },
  });
  if (!bench) return output.finish(verified);
  const merged = ({ benchmarks, complete }: Results): Results => ({
    ...verified,
    benchmarks,
    complete: complete && verified.complete,
  });
  const timed = await benchmark({
    backend: options.backend,
    threads: options.threads,
    patterns: headlineWorkloads,
    duration: 1,
    signal,
    onStart: output.announce,
    onResult: (result, results) => {
      output.save(merged(results));
      output.say(benchmarkLine(result, results));
    },
  });
  return output.finish(merged(timed));
}
