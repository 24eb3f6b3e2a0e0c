import { InputError, requireCount, requireKeys, requirePositive } from '../solver/input.js';
import { type BenchmarkResult, median, type Results } from '../verification/harness/results.js';
import { planWorkloads, selectionKeys, type WorkloadSelection } from './plan.js';
import { type Sample, summariseSamples, takeSamples } from './sampling/sample.js';
import { Failure, type Limits, Sampler } from './sampling/sampler.js';
import type { Job } from './sampling/worker.js';
import { planScaling, type ScalingOptions, studyScaling } from './scaling.js';

export interface BenchmarkOptions extends WorkloadSelection, ScalingOptions {
  /** The least time, in seconds, for which each workload is timed, over all its samples. Default 3. */
  readonly duration?: number;
  /** Processes for each workload. Default: one for each 0.4 s of the duration, from 3 to 20. */
  readonly samples?: number;
  /** Also times the installed peers on the same work. */
  readonly peers?: boolean;
  /** Called during a long run, with what it is doing and the results so far. */
  readonly onProgress?: (message: string, results: Results) => void;
  /** Called after each workload, with the results so far. */
  readonly onResult?: (result: BenchmarkResult, results: Results) => void;
}

/** Bytes per second, or the cause why there is no figure. In a process of its own, to spare the workloads' memory. */
async function timeTriad(job: Job, limits: Limits): Promise<number | string> {
  const sampler = new Sampler(limits);
  try {
    return median(await sampler.ask('triad', job));
  } catch (error) {
    if (error instanceof Failure) return error.message;
    throw error;
  } finally {
    await sampler.stop();
  }
}

/**
 * Times the workloads. Every sample is a fresh process. The workloads are sampled in rounds, so that the samples of each
 * span the whole run and show as much as they can of the machine's drift.
 */
export async function benchmark(options: BenchmarkOptions = {}): Promise<Results> {
  const own = ['duration', 'samples', 'peers', 'scaling', 'sizes', 'targetError', 'onProgress', 'onResult'];
  requireKeys('option', options, [...selectionKeys, ...own]);
  const { peers = false, signal } = options;
  const duration = requirePositive('duration', options.duration ?? 3);
  const rounds = requireCount('samples', options.samples ?? Math.min(20, Math.max(3, Math.round(duration / 0.4))));
  const limits = { timeout: requirePositive('timeout', options.timeout ?? 3600 + 2 * duration), signal };
  const plan = await planWorkloads(options, peers ? ['--peers'] : []);
  const { jobs, results } = plan;
  const studies = planScaling(plan, options);
  const taken = jobs.map((): Sample[] => []);
  const seconds = duration / rounds;
  let triad: number | string | undefined;
  options.onStart?.(results);

  async function complete(index: number): Promise<void> {
    const [job, result] = [jobs[index], results.benchmarks[index]];
    const traffic = taken[index].at(-1)?.traffic;
    if (traffic !== undefined && traffic > 0) {
      // A workload that races the bound itself has just timed the triad.
      if (result.peer?.name === 'bandwidth-bound') triad = (traffic * result.work) / median(result.peer.samples);
      triad ??= await timeTriad(job, limits);
      if (typeof triad === 'string') result.notes.push(`The memory bandwidth was not measured: ${triad}.`);
      else result.bandwidth = { triad, share: (traffic * result.work) / triad / median(result.samples) };
    }
    await studyScaling(studies[index], job, result, { ...limits, seconds, first: false }, (message) =>
      options.onProgress?.(`${job.id}: ${message}`, results),
    );
  }

  for (let round = 1; round <= rounds; round++) {
    const last = round === rounds;
    for (const [index, result] of results.benchmarks.entries()) {
      if (result.status !== 'error') {
        const asked = { ...limits, seconds, first: round === 1, peers: last ? peers : undefined };
        const outcome = await takeSamples([jobs[index]], asked);
        if (Array.isArray(outcome)) {
          taken[index].push(outcome[0]);
          Object.assign(result, summariseSamples(taken[index]));
          if (last) await complete(index);
        } else if (outcome.kind === 'badInput' && round === 1) throw new InputError(outcome.cause);
        else if (!signal?.aborted) Object.assign(result, { status: 'error', cause: outcome.cause });
      }
      if (signal?.aborted) return results;
      if (!last) continue;
      results.complete = index === jobs.length - 1;
      options.onResult?.(result, results);
    }
    if (!last) options.onProgress?.(`sample ${round} of ${rounds}`, results);
  }
  return results;
}
