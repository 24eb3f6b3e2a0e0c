import { type BenchmarkResult, median } from '../../verification/harness/results.js';
import { mean } from '../../verification/oracles/norms.js';
import { errorOfRatio } from '../statistics.js';
import { currentCore, moveToCore, secondsAtOurDisposal } from './cores.js';
import { Failure, type Limits, Sampler } from './sampler.js';
import type { Closed, Job, Opened } from './worker.js';
import { type Reading, readYardsticks } from './yardsticks.js';

/** What one process measured. */
export interface Sample extends Opened, Closed {
  /** Of one call. A mean, since a median would miss a cost that only some calls pay. */
  readonly seconds: number;
  readonly yardsticks: Reading;
  readonly spareCores?: number;
}

/** Which of the jobs gave no sample, and why. */
export interface Setback {
  readonly job: number;
  readonly cause: string;
  readonly kind: 'absent' | 'broken' | 'badInput' | 'interrupted';
}

export interface SampleOptions extends Limits {
  /** The least time for which each process is timed. */
  readonly seconds: number;
  /** On the clock of `performance.now`. After it, a noisy pair is timed for no more than `seconds`. */
  readonly deadline?: number;
  /** Whether this is the first sample of these jobs, before which a command is built. */
  readonly first: boolean;
  /** Whether installed peers run. If it is given at all, built-in ones do. */
  readonly peers?: boolean;
}

/** Quick calls are timed in batches of about so many seconds. */
const turnSeconds = 0.01;
/** About what two processes of the same code differ by, which more turns cannot average out. */
const pairError = 0.02;

/** Takes the processes through the same calls, one process at a time, with the order reversed at every turn. */
class Relay {
  core = currentCore();
  private readonly order: number[];

  constructor(
    private readonly samplers: readonly Sampler[],
    reversed: boolean,
  ) {
    this.order = reversed ? [...samplers.keys()].reverse() : [...samplers.keys()];
  }

  async turn(calls: number, warming: boolean): Promise<number[]> {
    const seconds: number[] = [];
    const begun = new Set<number>();
    const spent = this.samplers.map(() => 0);
    const waiting = [...this.order.reverse()];
    while (waiting.length > 0) {
      const [index] = waiting;
      const start = performance.now();
      const outcome = await this.samplers[index].proceed(begun.has(index), calls, this.core, warming);
      begun.add(index);
      spent[index] += performance.now() - start;
      this.core = outcome.core;
      if (outcome.seconds === undefined) waiting.sort((one, other) => spent[one] - spent[other]);
      else seconds[waiting.shift() as number] = outcome.seconds;
    }
    return seconds;
  }

  /** Leaves compilation behind, that of JavaScript too. Returns the calls that fill a turn. */
  async warmUp(seconds: number, fixed: boolean): Promise<number> {
    let [calls, spent] = [1, Math.max(...(await this.turn(1, true)))];
    while (!fixed && spent < seconds) {
      const call = Math.max(...(await this.turn(calls, true)));
      spent += Math.max(calls * call, 1e-3);
      calls = Math.min(10 * calls, Math.ceil(turnSeconds / call));
    }
    return calls;
  }
}

async function measure(samplers: Sampler[], opened: Opened[], options: SampleOptions): Promise<Sample[]> {
  const { seconds, peers, deadline = Number.POSITIVE_INFINITY } = options;
  const relay = new Relay(samplers, Math.random() < 0.5);
  const fixed = opened.at(-1)?.calls;
  const calls = await relay.warmUp(Math.min(seconds / 2, 0.2), fixed !== undefined);
  const turns: number[][] = [];
  const readings: Reading[] = [];
  // While noise hides a pair's ratio, more turns tell more than a new pair would, until they have cost as much.
  const patience = samplers.length > 1 ? (performance.now() - samplers[0].born) / 1000 : 0;
  const wanted = (spent: number): boolean =>
    spent < seconds || (spent < patience && performance.now() < deadline && errorOfRatio(turns) > pairError);
  readYardsticks();
  const processes = [process.pid, ...samplers.map(({ id }) => id)];
  const [start, before] = [performance.now(), secondsAtOurDisposal(processes)];
  for (let spent = 0; fixed ? turns.length < fixed : wanted(spent); ) {
    turns.push(await relay.turn(calls, false));
    const length = Math.max(calls * Math.max(...turns[turns.length - 1]), 1e-3);
    spent += length;
    moveToCore(relay.core);
    for (let count = 0; count < Math.min(20, length / 0.02); count++) readings.push(readYardsticks());
  }
  const [elapsed, after] = [(performance.now() - start) / 1000, secondsAtOurDisposal(processes)];
  // The system counts in hundredths of a second.
  const spareCores = before && after && elapsed > 0.1 ? (after - before) / elapsed : undefined;
  const yardsticks = {
    arithmetic: median(readings.map(({ arithmetic }) => arithmetic)),
    memory: median(readings.map(({ memory }) => memory)),
  };
  const closed = await Promise.all(samplers.map((sampler) => sampler.ask('close', peers)));
  return closed.map((item, index) => ({
    ...opened[index],
    ...item,
    seconds: mean(turns.map((turn) => turn[index])),
    yardsticks,
    spareCores,
  }));
}

/** One sample of each job, each from a fresh process. Several take turns, so that they meet the same noise. */
export async function takeSamples(jobs: readonly Job[], options: SampleOptions): Promise<Sample[] | Setback> {
  const together = jobs.length > 1;
  // Threads that wait for work spin, by default for milliseconds of the other process's turn.
  const brief = together && jobs[0].backend !== 'external';
  const samplers = jobs.map(() => new Sampler(options, brief ? { GOMP_SPINCOUNT: '10000' } : {}));
  try {
    const opened = await Promise.all(
      jobs.map((job, index) => samplers[index].ask('open', job, options.first, together)),
    );
    const absent = opened.indexOf(undefined);
    if (absent >= 0) return { job: absent, kind: 'absent', cause: 'this revision has no such workload' };
    return await measure(samplers, opened as Opened[], options);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const kind = options.signal?.aborted ? 'interrupted' : error.badInput ? 'badInput' : 'broken';
    return { job: samplers.indexOf(error.sampler), kind, cause: error.message };
  } finally {
    await Promise.all(samplers.map((sampler) => sampler.stop()));
  }
}

/** The part of a result that these samples give. */
export function summariseSamples(samples: readonly Sample[]): Partial<BenchmarkResult> & { samples: number[] } {
  const given = (pick: (sample: Sample) => number | undefined): number[] => samples.flatMap((item) => pick(item) ?? []);
  const middle = (values: number[]): number | undefined => (values.length > 0 ? median(values) : undefined);
  const { work, unit, params, phases, race, notes, transfers } = samples[samples.length - 1];
  const seconds = given((sample) => sample.seconds);
  return {
    status: 'pass',
    cause: undefined,
    work,
    unit,
    params,
    samples: seconds,
    conditions: {
      arithmetic: given(({ yardsticks }) => yardsticks.arithmetic),
      memory: given(({ yardsticks }) => yardsticks.memory),
      spareCores: middle(given(({ spareCores }) => spareCores)),
    },
    error: middle(given(({ error }) => error)),
    bytes: middle(given(({ bytes }) => bytes)),
    phases:
      phases &&
      Object.fromEntries(Object.keys(phases).map((name) => [name, median(given((item) => item.phases?.[name]))])),
    peer: race && { ...race, speedup: median(race.samples) / median(seconds) },
    ...(transfers && { transfers }),
    notes,
  };
}
