// The process in which one fault is planted.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { buildAside } from '../../solver/compute/compiler.js';
import { supplyModule } from '../../solver/compute/source.js';
import { createBackend } from '../../solver/index.js';
import type { Case } from '../harness/case.js';
import type { Checks } from '../harness/checks.js';
import type { Check } from '../harness/results.js';
import { runCase } from '../harness/run-case.js';
import { processorSeconds } from './probes.js';
import type { Candidate, Finding } from './trial.js';

/** A thread, since a kernel that never returns blocks every timer. It also ends a process that has lost its parent. */
const watchdog = `
const { limit, parent } = require('node:worker_threads').workerData;
setInterval(() => {
  const { user, system } = process.cpuUsage();
  if ((user + system) / 1e6 > limit[0] || process.ppid !== parent) process.kill(process.pid, 'SIGALRM');
}, 100);`;

/** The case, ending at the first check that catches something. */
function impatient(definition: Case, catches: (check: Check) => boolean): Case {
  const watched = (checks: Checks): Checks =>
    new Proxy(checks, {
      get:
        (_, method: 'near') =>
        (...given: Parameters<Checks['near']>) => {
          checks[method](...given);
          if (checks.recorded.some(catches)) throw new Error('caught');
        },
    });
  return { ...definition, run: (context) => definition.run({ ...context, check: watched(context.check as Checks) }) };
}

/** What a worker calls. It tries the runs in turn, and notes in the folder which one it is at, in case it dies. */
export async function work(
  url: string,
  text: string,
  candidates: Candidate[],
  folder: string,
): Promise<Finding | null> {
  supplyModule(url, text);
  buildAside(folder);
  const limit = new Float64Array(new SharedArrayBuffer(8)).fill(Number.POSITIVE_INFINITY);
  new Worker(watchdog, { eval: true, workerData: { limit, parent: process.ppid } }).unref();
  const backend = await createBackend({ backend: 'native', threads: 1 });
  for (const { number, run, passed, seconds } of candidates) {
    writeFileSync(join(folder, 'progress'), `${number}`);
    limit[0] = Number.POSITIVE_INFINITY;
    const catches = ({ name, status }: Check): boolean => status === 'fail' && passed.includes(name);
    const definition = impatient((await import(run.url)).default, catches);
    limit[0] = processorSeconds() + 4 * seconds + 2;
    const { status, cause, checks } = await runCase({ ...run, definition }, backend);
    const failed = checks.find(catches);
    if (failed) return { outcome: 'caught', run: number, detail: failed.name };
    if (status === 'error') return { outcome: 'error', run: number, detail: cause?.split('\n')[0] };
  }
  return null;
}
