// The process in which one fault is planted.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Field } from '../../solver/compute/backend.js';
import { buildAside, type Compiler, findCompiler } from '../../solver/compute/compiler.js';
import type { HostField } from '../../solver/compute/host.js';
import type { Integers, Reals } from '../../solver/compute/kernel.js';
import { NativeBackend } from '../../solver/compute/native.js';
import { supplyModule } from '../../solver/compute/source.js';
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

/** With zeros around each array, a stray index does the same in every trial, whatever else lies in the heap. */
class FencedBackend extends NativeBackend {
  override reals(content: number | ArrayLike<number>): Field {
    return fenced(content, (length) => super.reals(length));
  }

  override integers(content: number | ArrayLike<number>): Field<Integers> {
    return fenced(content, (length) => super.integers(length));
  }
}

function fenced<Values extends Reals | Integers>(
  content: number | ArrayLike<number>,
  allocate: (length: number) => Field<Values>,
): HostField<Values> {
  const length = typeof content === 'number' ? content : content.length;
  // Whole cache lines, which keeps the alignment.
  const margin = 16 * Math.ceil(Math.min(2 * length + 64, 2 ** 14) / 16);
  const whole = allocate(length + 2 * margin) as HostField<Values>;
  const values = whole.values.subarray(margin, margin + length) as Values;
  if (typeof content !== 'number') values.set(content);
  return { length, values, address: whole.address + BigInt(margin * values.BYTES_PER_ELEMENT) };
}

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
  const backend = new FencedBackend(findCompiler() as Compiler, 1);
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
