// Workloads split over the ranks of an MPI job. Every rank runs this, and all get the same results.
import { availableParallelism, totalmem } from 'node:os';
import { type Backend, createBackend, joinRanks, NotSplitError, splitOverRanks } from '../solver/index.js';
import { InputError, requireCount, requirePositive } from '../solver/input.js';
import { describeError } from '../verification/harness/isolate.js';
import { obstacleToRanks, underLauncher } from '../verification/harness/over-ranks.js';
import { resolveParameters } from '../verification/harness/parameters.js';
import { median, type Results, type ScalingStudy, type Setting } from '../verification/harness/results.js';
import type { BenchmarkOptions } from './benchmark.js';
import { planWorkloads } from './plan.js';
import { describeProjection, measureLink, type Traffic } from './projection.js';
import type { Job } from './sampling/worker.js';
import { placesOf } from './scaling.js';
import { acceptAnswer, type CodeBenchmark, type Workload } from './workload.js';

type Splittable = Workload & CodeBenchmark;
type Kind = 'strong' | 'weak';

interface Timing {
  readonly work: number;
  readonly samples: number[];
  readonly error?: number;
  /** Of one call, on the busiest rank. */
  readonly traffic: Traffic;
}

/** Each sample sets the workload up afresh, and takes as long as its slowest rank. */
async function time(
  workload: Splittable,
  params: Record<string, Setting>,
  backend: Backend,
  rounds: number,
  seconds: number,
): Promise<Timing> {
  const ranks = joinRanks();
  const samples: number[] = [];
  for (;;) {
    const prepared = await workload.prepare(params, backend);
    await prepared.step();
    ranks.sum(0);
    const [before, start] = [{ ...ranks.traffic }, performance.now()];
    let [calls, elapsed] = [0, 0];
    while (prepared.calls === undefined ? elapsed < seconds : calls < prepared.calls) {
      await prepared.step();
      calls++;
      elapsed = ranks.maximum((performance.now() - start) / 1000);
    }
    const after = { ...ranks.traffic };
    const [exchanges, reductions, bytes] = (['exchanges', 'reductions', 'bytes'] as const).map(
      (name) => ranks.maximum(after[name] - before[name]) / calls,
    );
    const error = acceptAnswer(await prepared.confirm());
    if (samples.push(elapsed / calls) === rounds)
      return { work: prepared.work, samples, error, traffic: { exchanges, reductions, bytes } };
  }
}

/** One point of a study. Without `ranks`, the first rank runs the workload whole. */
type Place = Pick<ScalingStudy['points'][number], 'size' | 'threads' | 'ranks'>;

function paramsAt(
  { size, parameters }: Workload,
  params: Record<string, Setting>,
  value: number,
): Record<string, Setting> {
  return size ? resolveParameters(parameters, { ...params, [size.parameter]: value }) : params;
}

/**
 * On 1, 2, 4, ... ranks, and on all, as far as they have the memory; and for strong scaling on as many threads in their
 * place, as far as the first rank has the `cores`.
 */
function placesOverRanks(kind: Kind, workload: Workload, job: Job, cores: number): Place[] {
  const ranks = joinRanks();
  const counts = placesOf(kind, { ...workload, memory: undefined }, { ...job, threads: ranks.size });
  if (typeof counts === 'string') return [];
  const fits = ({ size, ranks: count = 1 }: Place): boolean =>
    ranks.maximum(Number((workload.memory?.(paramsAt(workload, job.params, size)) ?? 0) / count > totalmem())) === 0;
  const split = counts.map(({ size, threads: count }) => ({ size, threads: job.threads, ranks: count }));
  const whole = counts
    .map(({ size, threads: count }) => ({ size, threads: count * job.threads }))
    .filter(({ threads }) => kind === 'strong' && threads <= cores);
  return [...split, ...(whole.length > 1 ? whole : [])].filter(fits);
}

/** In rounds, so that drift does not tilt a curve. The ranks that are not needed wait. Only rank 0 learns every point. */
async function study(
  kind: Kind,
  parameter: string,
  places: readonly Place[],
  rounds: number,
  sample: (place: Place) => Promise<Timing>,
): Promise<ScalingStudy[]> {
  const points = places.map((place): ScalingStudy['points'][number] => ({ ...place, work: 0, samples: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const point of points) {
      const timing = await joinRanks().among(point.ranks ?? 1, () => sample(point));
      if (timing) Object.assign(point, { work: timing.work, samples: [...point.samples, ...timing.samples] });
    }
  }
  return [true, false].flatMap((isSplit) => {
    const own = points.filter(({ ranks, samples }) => (ranks !== undefined) === isSplit && samples.length > 0);
    const rates = own.map(({ work, samples, threads, ranks = 1 }) => work / median(samples) / (ranks * threads));
    return own.length > 0
      ? { kind, parameter, points: own.map((point, index) => ({ ...point, efficiency: rates[index] / rates[0] })) }
      : [];
  });
}

/** Both speed-ups are over the run that is not split. */
function besideThreads([split, whole]: readonly ScalingStudy[]): string {
  if (!whole)
    return 'Ranks were not compared with threads. For that, the first rank needs the memory of the whole and the cores of two (mpirun --bind-to none).';
  const last = whole.points.length - 1;
  const [alone, threaded, ranked] = [whole.points[0], whole.points[last], split.points[last]];
  const [ofThreads, ofRanks] = [threaded, ranked].map(({ samples }) => median(alone.samples) / median(samples));
  return (
    `${ranked.ranks} ranks reach ${Math.round((100 * ofRanks) / ofThreads)} % of the speed-up of ${threaded.threads} threads: ` +
    `${ofRanks.toFixed(2)} against ${ofThreads.toFixed(2)} times the speed of a run that is not split, sampled in turn.`
  );
}

export async function benchmarkOverRanks(options: BenchmarkOptions): Promise<Results> {
  const ranks = joinRanks();
  const duration = requirePositive('duration', options.duration ?? 3);
  const rounds = requireCount('samples', options.samples ?? 3);
  const timeout = requirePositive('timeout', options.timeout ?? 3600 + 2 * duration);
  const asked = options.scaling === true ? (['strong', 'weak'] as const) : options.scaling || [];
  const kinds = asked.filter((kind) => kind === 'strong' || kind === 'weak');
  if (kinds.length < asked.length) throw new InputError('with --mpi, the scaling studies are strong and weak');
  if (kinds.length > 0 && ranks.size === 1)
    throw new InputError('with --mpi, a scaling study needs more than one rank');
  const engine = { backend: options.backend, threads: options.threads ?? 1 };
  const backend = splitOverRanks(await createBackend(engine));
  const { files, workloads, jobs, results } = await planWorkloads({ ...options, ...engine }, [], ranks.size);
  for (const result of results.benchmarks) {
    Object.assign(result, { ranks: ranks.size, command: underLauncher(result.command, ranks.size) });
  }
  options.onStart?.(results);
  const link = kinds.length > 0 ? measureLink(ranks) : undefined;
  const cores = ranks.maximum(ranks.rank === 0 && backend.name === 'native' ? availableParallelism() : 1);
  for (const [index, result] of results.benchmarks.entries()) {
    const [workload, { params }] = [workloads[index], jobs[index]];
    ranks.limit(timeout, `${workload.id} overran its time limit of ${timeout} s (see --timeout)`);
    try {
      const obstacle = files.length === 0 ? obstacleToRanks(workload.id) : undefined;
      if (obstacle || 'command' in workload)
        throw new NotSplitError(obstacle ?? 'a command cannot be split over ranks');
      const seconds = duration / rounds;
      const { traffic, ...timing } = await ranks.together(() => time(workload, params, backend, rounds, seconds));
      Object.assign(result, timing, { status: 'pass', cause: undefined });
      const sample = async ({ size, threads, ranks: count }: Place): Promise<Timing> =>
        time(
          workload,
          paramsAt(workload, params, size),
          count ? backend : await createBackend({ ...engine, threads }),
          1,
          seconds,
        );
      for (const kind of kinds) {
        const places = placesOverRanks(kind, workload, jobs[index], cores);
        const studies = await study(kind, workload.size?.parameter ?? '', places, rounds, sample);
        result.scaling = [...(result.scaling ?? []), ...studies];
        if (kind === 'strong' && ranks.rank === 0 && backend.name === 'native')
          result.notes.push(besideThreads(studies));
      }
      if (link) result.notes.push(...describeProjection(result, traffic, link));
    } catch (error) {
      Object.assign(result, {
        status: error instanceof NotSplitError ? 'skipped' : 'error',
        cause: describeError(error),
      });
    }
    ranks.limit(0);
    results.complete = index === jobs.length - 1;
    options.onResult?.(result, results);
  }
  return results;
}
