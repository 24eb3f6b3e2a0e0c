import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { digestComparison, digestResults } from '../reports/ci/digest.js';
import { writeDigest } from '../reports/ci/formats.js';
import type { Layout } from '../reports/frame.js';
import type { Gallery } from '../reports/gallery.js';
import { counted } from '../reports/numbers.js';
import { onItsOwn } from '../reports/shards.js';
import { undecided } from '../reports/wording.js';
import { writeAtomically } from '../solver/files/atomic.js';
import { InputError } from '../solver/input.js';
import { commandLine } from '../verification/harness/provenance.js';
import { allHeld, type Comparison, type Results } from '../verification/harness/results.js';
import { writeResults } from '../verification/harness/results-file.js';
import type { OutputFlags } from './flags.js';
import { comparisonLines, opening, summarise } from './progress.js';

/** Finds out now, and not after an hour's run, that nothing can be written. Creates nothing yet. */
export function requireWritable(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory()) throw new InputError(`cannot write to ${folder}: ${nearest} is not a folder`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    throw new InputError(`cannot write to ${folder}: no permission in ${nearest}`);
  }
}

/** The files, messages and exit status of a command that runs things. */
export class Output {
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
  private readonly command = commandLine(process.argv.slice(2));

  /** Unless it is `interruptible`, a signal ends the process, and what was last saved remains. */
  constructor(
    private readonly flags: OutputFlags,
    interruptible = true,
  ) {
    requireWritable(flags.out);
    this.say = flags.json ? console.error : console.log;
    const controller = new AbortController();
    // npm passes a Ctrl-C on, so the same signal may come twice.
    for (const name of interruptible ? ['SIGINT', 'SIGTERM', 'SIGHUP'] : []) process.on(name, () => controller.abort());
    this.signal = controller.signal;
  }

  readonly announce = (results: Results): void => {
    for (const note of onItsOwn(results).provenance.notes) console.error(`note: ${note}`);
    const [first] = [...results.cases, ...results.benchmarks];
    const ranks = first?.ranks === undefined ? '' : `, over ${counted(first.ranks, 'rank')}`;
    this.say(first ? opening(results) + ranks : 'There are more shards than runs, and this one has none');
  };

  warn(warnings: readonly string[]): void {
    for (const warning of warnings) console.error(`warning: ${warning}`);
  }

  /** Writes one results file, as of this command. */
  store(name: string, results: Results): void {
    mkdirSync(this.flags.out, { recursive: true });
    results.provenance.command = this.command;
    writeResults(join(this.flags.out, name), results);
  }

  /** Saves after every run, so that even a killed process keeps what it had finished. */
  save(results: Results): void {
    this.store('results.json', results);
    writeDigest(digestResults([onItsOwn(results)]), this.flags.out);
  }

  /** Writes the page, names it, and prints the JSON document if that was asked for. */
  async show(document: unknown, summary: string, compose: (gallery: Gallery) => string): Promise<void> {
    // Loaded late: the chart and typesetting libraries are slow to import.
    const { writePage } = await import('../reports/index.js');
    this.say(`\n${summary}\nReport: ${await writePage(this.flags.out, compose)}`);
    if (this.flags.json) console.log(JSON.stringify(document));
  }

  /** `more` gives further sections of the page. */
  async finish(results: Results, more?: (gallery: Gallery) => Layout['sections']): Promise<void> {
    this.save(results);
    const { page } = await import('../reports/page.js');
    await this.show(results, summarise(results), (gallery) => page([onItsOwn(results)], gallery, { more }));
    process.exitCode = allHeld(results) ? 0 : results.complete ? 1 : 130;
  }

  /** If `strict`, a workload without a clear verdict fails too. `notes` lead the page and end the message. */
  async conclude(
    comparison: Comparison,
    { strict = false, notes = [] as string[], document = comparison as unknown } = {},
  ): Promise<void> {
    this.warn(comparison.warnings);
    writeDigest(digestComparison(comparison, strict, notes), this.flags.out);
    writeAtomically(join(this.flags.out, 'comparison.json'), [JSON.stringify(comparison), '\n']);
    const { comparisonPage } = await import('../reports/tracking/comparison.js');
    const summary = [comparisonLines(comparison), ...notes].join('\n');
    await this.show(document, summary, (gallery) => comparisonPage(comparison, gallery, notes));
    const failed = comparison.regressed || !comparison.complete || (strict && undecided(comparison).length > 0);
    process.exitCode = this.signal.aborted ? 130 : failed ? 1 : 0;
  }
}
