import type { Command } from 'commander';
import { aboutSchema } from '../../reports/about.js';
import { digestResults } from '../../reports/ci/digest.js';
import { writeDigest } from '../../reports/ci/formats.js';
import { missingShards } from '../../reports/shards.js';
import { builtInCatalogue, describeAbsence } from '../../reports/suite.js';
import { readDocument } from '../../solver/files/document.js';
import { allHeld } from '../../verification/harness/results.js';
import { readResults } from '../../verification/harness/results-file.js';
import { type OutputFlags, withOutputFlags } from '../flags.js';
import { requireWritable } from '../output.js';

export default function addReport(program: Command): void {
  withOutputFlags(program.command('report'))
    .description('merge results into one report, without running anything')
    .argument('<results...>', 'results files, or folders that hold a results.json')
    .option('--about <file>', 'the title, authors and abstract, as YAML or JSON')
    .action(run);
}

async function run(paths: string[], { out, json, ...flags }: OutputFlags & { about?: string }): Promise<void> {
  const document = flags.about === undefined ? undefined : readDocument(flags.about);
  for (const note of document?.notes ?? []) console.error(`note: ${flags.about}, ${note}`);
  const about = document?.parse(aboutSchema);
  const runs = paths.map(readResults);
  requireWritable(out);
  writeDigest(digestResults(runs), out);
  const { writeReport } = await import('../../reports/index.js');
  const page = await writeReport(runs, out, { about, exports: true });
  const missing = missingShards(runs);
  for (const line of missing) console.error(`warning: ${line}`);
  const held = runs.every(allHeld) && missing.length === 0;
  const notRun = describeAbsence(runs, builtInCatalogue());
  console.log(
    json
      ? JSON.stringify({ report: page, held, ...(missing.length > 0 && { missing }), ...(notRun && { notRun }) })
      : `${notRun && `Not run: ${notRun}\n`}Report: ${page}${held ? '' : ' (not everything held)'}`,
  );
  process.exitCode = held ? 0 : 1;
}
