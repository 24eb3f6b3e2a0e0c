import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { auditTallies, describeFate, outcomeWords } from '../../reports/audit/wording.js';
import { InputError } from '../../solver/input.js';
import type { AuditResults } from '../../verification/audit/audit.js';
import {
  allHeld,
  auditFailures,
  type FaultResult,
  type Results,
  tallyFaults,
} from '../../verification/harness/results.js';
import { readResults } from '../../verification/harness/results-file.js';
import { numberFlag, type OutputFlags, withOutputFlags } from '../flags.js';
import { Output } from '../output.js';

interface Flags extends OutputFlags {
  readonly sample?: number;
  readonly seed?: number;
  readonly named: boolean;
  readonly only?: string[];
  readonly budget?: number;
  readonly jobs?: number;
  readonly restart?: boolean;
}

/** Beside results.json, which the next command in the same folder replaces. */
const journal = 'audit.json';

export default function addAudit(program: Command): void {
  withOutputFlags(program.command('audit'))
    .description('plant faults in the kernels, and find which of them the quick cases catch')
    .argument('[patterns...]', 'kernel files, such as contact or flow/momentum; default: all')
    .addOption(numberFlag('--sample <count>', 'how many faults to draw at random; default: 300'))
    .addOption(numberFlag('--seed <number>', 'of the draw; default: 1'))
    .option('--no-named', 'leave out the named faults')
    .option('--only <cases...>', 'let only these cases try; default: the whole quick tier')
    .addOption(
      numberFlag('--budget <seconds>', 'of runs for each fault, which then counts as a survivor; default: no limit'),
    )
    .addOption(numberFlag('--jobs <count>', 'faults at a time; default: one for each core'))
    .option('--restart', 'do not resume the audit in the output folder')
    .action(run);
}

function earlierAudit(path: string): Results | undefined {
  try {
    return existsSync(path) ? readResults(path) : undefined;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${error.message}; use --restart to replace it`) : error;
  }
}

function faultLine(fault: FaultResult, { audit }: AuditResults): string {
  const all = [...audit.named, ...audit.sample];
  const done = `${tallyFaults(all).planted}`.padStart(`${all.length}`.length);
  const line = `[${done}/${all.length}] ${outcomeWords[fault.outcome].padEnd(8)} ${fault.id.padEnd(40)} ${describeFate(fault, audit)}`;
  return fault.outcome === 'caught' ? line : `${line}\n          ${fault.after}`;
}

async function run(patterns: string[], { out, json, restart, ...options }: Flags): Promise<void> {
  const output = new Output({ out, json });
  const { audit } = await import('../../verification/audit/audit.js');
  const save = (results: Results): void => {
    output.store(journal, results);
    output.save(results);
  };
  const results = await audit({
    ...options,
    patterns,
    resume: restart ? undefined : earlierAudit(join(out, journal)),
    signal: output.signal,
    onProgress: output.say,
    onResult: (fault, sofar) => {
      save(sofar);
      output.say(faultLine(fault, sofar));
    },
  });
  const { audit: found, complete } = results;
  // Interrupted in the survey, it has nothing that is worth the earlier audit's place.
  if (found.kernels.length > 0) save(results);
  else output.save(results);
  output.warn([
    ...results.provenance.notes,
    ...found.runs.flatMap(({ id, broken, unfit }) => (broken ? `${id} fails without a fault: ${unfit}` : [])),
  ]);
  const unguarded = found.kernels.filter(({ places, runs }) => places > 0 && runs.length === 0).map(({ id }) => id);
  const summary = [
    ...(complete ? [] : ['Interrupted: the same command resumes it.']),
    ...auditTallies(found).map((pair) => pair.join(': ')),
    ...(unguarded.length > 0 ? [`No case runs: ${unguarded.join(', ')}`] : []),
    ...auditFailures(found).map((failure) => `Failed: ${failure}`),
  ];
  const document = {
    ...tallyFaults(found.sample),
    named: tallyFaults(found.named),
    unguarded,
    seed: found.seed,
    complete,
    held: allHeld(results),
  };
  const { page } = await import('../../reports/page.js');
  await output.show(document, summary.join('\n'), (gallery) => page([results], gallery));
  process.exitCode = allHeld(results) ? 0 : complete ? 1 : 130;
}
