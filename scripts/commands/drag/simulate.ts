import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command, Option } from 'commander';
import { type BackendOptions, createBackend, InputError, SolverError } from '../../../solver/index.js';
import { type Campaign, planCampaign, requireCampaign, simulateRun } from '../../../verification/drag/random-arrays.js';
import { campaignHeader, campaignRow } from '../../../verification/drag/rows.js';
import { backendFlag, jsonFlag, numberFlag, numbersFlag, type OutputFlags } from '../../flags.js';
import { requireWritable } from '../../output.js';

type Flags = Campaign & BackendOptions & OutputFlags;

function listFlag(name: string, description: string, values: number[]): Option {
  return numbersFlag(`${name} <list>`, `${description}, separated by commas`).default(values, values.join(','));
}

export default function addSimulate(drag: Command): void {
  drag
    .command('simulate')
    .description('simulate flow through random arrays of spheres; write random-array-drag.csv. Repeat it to resume')
    .addOption(listFlag('--solid-fractions', 'up to 0.6', [0.2, 0.3, 0.4, 0.5]))
    .addOption(listFlag('--reynolds', 'on the superficial velocity', [0]))
    .addOption(numberFlag('--spheres <count>', 'in each packing').default(32))
    .addOption(numberFlag('--diameter <spacings>', 'of a sphere on the lattice; raised as inertia needs').default(10))
    .addOption(listFlag('--refinements', 'factors on that diameter', [1]))
    .addOption(numberFlag('--packings <count>', 'at each solid fraction').default(8))
    .option('--out <folder>', 'where to write', 'out')
    .addOption(jsonFlag())
    .addOption(backendFlag())
    .addOption(numberFlag('--threads <count>', 'default: every core'))
    .action(simulate);
}

/** The text of a file of this campaign. One of another campaign took hours perhaps, so it is never replaced. */
function readOwn(path: string, header: string): string {
  const text = readFileSync(path, 'utf8');
  if (text.startsWith(header) || header.startsWith(text)) return text;
  const command = /^# command: (.*)$/m.exec(text)?.[1] ?? 'another command';
  throw new InputError(`${path} holds the rows of "${command}"; move it, or choose another --out`);
}

/** Makes the draft ready for its next row, and counts those it has. A row that was cut short is dropped. */
function resume(draft: string, header: string): number {
  const text = existsSync(draft) ? readOwn(draft, header) : '';
  if (text.length > header.length) truncateSync(draft, text.lastIndexOf('\n') + 1);
  else writeFileSync(draft, header);
  return text.slice(header.length).split('\n').length - 1;
}

async function simulate({ out, json, backend: name, threads, ...campaign }: Flags): Promise<void> {
  requireCampaign(campaign);
  requireWritable(out);
  const say = json ? console.error : console.log;
  const backend = await createBackend({ backend: name, threads });
  if (backend.note) console.error(`note: ${backend.note}`);
  const [header, plan] = [campaignHeader(campaign), planCampaign(campaign)];
  // A run that stops early keeps its rows, under a name that does not pass for the whole.
  const path = join(out, 'random-array-drag.csv');
  const draft = `${path}.partial`;
  if (existsSync(path) && readOwn(path, header) && !existsSync(draft)) renameSync(path, draft);
  mkdirSync(out, { recursive: true });
  const done = resume(draft, header);
  if (done > 0) say(`${done} of ${plan.length} rows are there already`);
  try {
    for (const [index, planned] of plan.entries()) {
      if (index < done) continue;
      const run = await simulateRun(backend, planned);
      appendFileSync(draft, campaignRow(run), { flush: true });
      const state = `solid fraction ${run.solidFraction}, Re ${run.nominalReynolds}, seed ${run.seed}, ${run.nodes}³ nodes`;
      say(`[${index + 1}/${plan.length}] ${state}: F = ${run.dragFactor.toPrecision(5)}`);
    }
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    console.error(`error: ${error.message}; the finished rows are in ${draft}`);
    process.exitCode = 1;
    return;
  }
  renameSync(draft, path);
  console.log(json ? JSON.stringify({ path, rows: plan.length }) : `Rows: ${path}`);
}
