// Measures how often the verdicts are wrong, with real runs of this checkout's HEAD. See docs/regressions.md.
import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Argument, Command } from 'commander';
import { planWorkloads } from '../../benchmarks/plan.js';
import { interleave } from '../../benchmarks/regression/against.js';
import { compare } from '../../benchmarks/regression/compare.js';
import { Repository, type Tree } from '../../benchmarks/regression/repository.js';
import { createRandom } from '../../solver/index.js';
import { median, type Results } from '../../verification/harness/results.js';
import { packageRoot } from '../../verification/oracles/reference-data.js';
import { numberFlag } from '../flags.js';

const parts = ['quiet', 'busy', 'planted', 'files', 'history'];
const program = new Command('regressions')
  .addArgument(new Argument('[parts...]').choices(parts).default(parts))
  .addOption(numberFlag('--trials <count>', 'comparisons in each setting').default(10))
  .addOption(numberFlag('--budget <seconds>', 'of each comparison; default: that of bench --against'))
  .option('--out <folder>', 'where every comparison is kept', 'out/proof')
  .parse();
const { trials, budget, out } = program.opts<{ trials: number; budget?: number; out: string }>();
const asked: string[] = program.processedArgs[0];
const controller = new AbortController();
for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => controller.abort());
const { signal } = controller;
const workload = { patterns: ['flow/step'], set: { cells: 48 }, signal };
const allCores = availableParallelism();

/**
 * Appended to the native back end: kernels take a tenth longer, this bookkeeping included. Waiting for a core does not
 * count as their time.
 */
const slowdown = `
const launch = NativeBackend.prototype.launch;
let owed = 0;
NativeBackend.prototype.launch = function (...values) {
  const [entry, used, start] = [performance.now(), process.cpuUsage(), performance.now()];
  const result = launch.apply(this, values);
  const [end, { user, system }] = [performance.now(), process.cpuUsage(used)];
  owed += 0.1 * Math.min(end - start, (user + system) / 1000) - (start - entry);
  while (performance.now() < end + owed);
  owed = Math.max(-0.1, end + owed - performance.now());
  return result;
};`;

/** Keeps one core busy with arithmetic and memory traffic, and ends by itself if it is orphaned. */
const hog = `
const [parent, numbers] = [process.ppid, new Float64Array(2 ** 23)];
while (process.ppid === parent) for (let index = 0; index < numbers.length; index++) numbers[index] += index;`;

async function beside<Result>(busy: boolean, action: () => Promise<Result>): Promise<Result> {
  const child = busy ? spawn(process.execPath, ['-e', hog], { stdio: 'ignore' }) : undefined;
  return action().finally(() => child?.kill());
}

interface Setting {
  readonly planted: boolean;
  readonly busy: boolean;
  readonly threads: number;
}

const partOf = ({ planted, busy }: Setting): string => (planted ? 'planted' : busy ? 'busy' : 'quiet');

const tally = new Map<string, { verdict: string; ratio: number }[]>();

function note(method: string, { planted, busy, threads }: Setting, before: Results, after: Results): void {
  signal.throwIfAborted();
  const comparison = compare(before, after);
  const [{ verdict, ratio }] = comparison.speed;
  const row = `${method}, ${planted ? '10 % slower' : 'identical'}, ${busy ? 'a core busy' : 'quiet'}, threads ${threads}`;
  tally.set(row, [...(tally.get(row) ?? []), { verdict: `${verdict}`, ratio: ratio?.value ?? Number.NaN }]);
  writeFileSync(join(out, 'comparisons.jsonl'), `${JSON.stringify({ row, comparison })}\n`, { flag: 'a' });
  const numbers = Object.values(ratio ?? {}).map((value) => value.toFixed(3));
  console.error(`${row}: ${verdict} ${numbers.join(' ')}, ${after.benchmarks[0].samples.length} samples`);
}

/** What `bench --against` does once both sides are built. */
async function proveInterleaved(base: Tree, twin: Tree, slow: Tree): Promise<void> {
  for (let trial = 0; trial < trials; trial++) {
    const settings = [
      ...[false, true].flatMap((busy) => [1, allCores].map((threads) => ({ planted: false, busy, threads }))),
      { planted: true, busy: false, threads: allCores },
      { planted: true, busy: trial % 2 === 1, threads: 1 },
    ];
    for (const setting of settings.filter((item) => asked.includes(partOf(item)))) {
      const plan = await planWorkloads({ ...workload, threads: setting.threads });
      const trees = [base, setting.planted ? slow : twin] as const;
      const { before, after } = await beside(setting.busy, () => interleave(plan, trees, { budget, signal }));
      note('interleaved', setting, before, after);
    }
  }
}

/** What `bench` does in a tree. Even trials use one thread, and odd ones every core. */
async function runIn({ folder }: Tree, trial: number): Promise<Results> {
  const { benchmark } = await import(pathToFileURL(join(folder, 'dist/benchmarks/index.js')).href);
  return benchmark({ ...workload, threads: trial % 2 ? allCores : 1 });
}

/** Each later run is compared with two of the baselines, which were taken minutes before on a quiet machine. */
async function proveFiles(baselines: readonly Results[], twin: Tree, slow: Tree): Promise<void> {
  for (let trial = 0; trial < trials; trial++) {
    for (const [planted, busy] of [
      [false, false],
      [false, true],
      [true, false],
    ]) {
      const after = await beside(busy, () => runIn(planted ? slow : twin, trial));
      const setting = { planted, busy, threads: after.benchmarks[0].threads };
      for (const before of [baselines[trial], baselines[trial + 2] ?? baselines[trial % 2]])
        note('files', setting, before, after);
    }
  }
}

async function proveVerdicts(): Promise<void> {
  const repository = new Repository([], { signal });
  try {
    const head = repository.resolve('HEAD');
    const [base, twin, slow] = [
      await repository.checkOut(head),
      await repository.checkOut(head),
      await repository.checkOut(head),
    ];
    writeFileSync(join(slow.folder, 'dist/solver/compute/native.js'), slowdown, { flag: 'a' });
    const baselines: Results[] = [];
    while (asked.includes('files') && baselines.length < trials) baselines.push(await runIn(base, baselines.length));
    await proveInterleaved(base, twin, slow);
    if (asked.includes('files')) await proveFiles(baselines, twin, slow);
  } finally {
    repository.remove();
  }
  for (const [row, outcomes] of [...tally].sort(([first], [second]) => first.localeCompare(second))) {
    const counts = ['slower', 'faster', 'unchanged', 'inconclusive'].map(
      (name) => `${outcomes.filter(({ verdict }) => verdict === name).length} ${name}`,
    );
    console.log(`${row}: ${counts.join(', ')}; median ratio ${median(outcomes.map(({ ratio }) => ratio)).toFixed(3)}`);
  }
}

/** Made-up runs of ten workloads, with noise and three steps, through the whole `history` command. */
function proveHistory(): void {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-history-'));
  const model = JSON.parse(readFileSync(new URL('benchmarks/history/fixtures/format-1.run.json', packageRoot), 'utf8'));
  const random = createRandom(1);
  const noise = (): number => 1 + 0.08 * (random() - 0.5);
  for (let run = 0; run < 10000; run++) {
    const level = [3000, 7000, 7010].reduce(
      (time, at, index) => (run < at ? time : time * [1.1, 1.3, 1 / 1.3][index]),
      0.01,
    );
    const benchmarks = [...'abcdefghij'].map((name) => {
      const drift = noise();
      const samples = Array.from({ length: 8 }, () => level * drift * noise());
      return { ...model.benchmarks[0], id: `made-up/${name}`, samples };
    });
    const commit = `${run}`.padStart(10, '0').padEnd(40, 'a');
    writeFileSync(join(folder, `${run}.run.json`), JSON.stringify({ ...model, commit, ancestors: run, benchmarks }));
  }
  const start = performance.now();
  const command = fileURLToPath(new URL('../plumbline.js', import.meta.url));
  const { status } = spawnSync(process.execPath, [command, 'history', '--history', folder, '--out', out], {
    stdio: 'inherit',
  });
  console.log(`history of 10,000 runs: ${((performance.now() - start) / 1000).toFixed(1)} s, exit status ${status}`);
  rmSync(folder, { recursive: true });
}

mkdirSync(out, { recursive: true });
if (asked.some((part) => part !== 'history')) await proveVerdicts();
if (asked.includes('history')) proveHistory();
