import { InputError, requireChoice, requireMemory, requirePositive } from '../solver/input.js';
import { type BenchmarkResult, median, type ScalingStudy, scalingKinds } from '../verification/harness/results.js';
import { fittedSlope } from '../verification/oracles/convergence.js';
import { mean, sum } from '../verification/oracles/norms.js';
import { criticalT } from '../verification/oracles/student.js';
import type { Plan } from './plan.js';
import { type SampleOptions, takeSamples } from './sampling/sample.js';
import type { Job } from './sampling/worker.js';
import type { Workload } from './workload.js';

type Kind = ScalingStudy['kind'];
type Point = ScalingStudy['points'][number];
type Place = Pick<Point, 'size' | 'threads'>;

export interface ScalingOptions {
  /** The studies to add to each workload. True: all that suit it. */
  readonly scaling?: boolean | readonly Kind[];
  /** For the studies of size and error. Default: four, down to a 64th of the workload's own work. */
  readonly sizes?: readonly number[];
  /** The error to be reached. The size is doubled, up to three times, until it is. */
  readonly targetError?: number;
}

interface Intent {
  readonly kind: Kind;
  readonly workload: Workload;
  readonly places: Place[];
  /** Whether it was asked for by name, so that it may not be left out silently. */
  readonly named: boolean;
  readonly targetError?: number;
}

const samplesAtPoint = 3;

/** Why a workload cannot take this size, if it cannot. */
function objection({ id, size, parameters, memory }: Workload, job: Job, value: number): string | undefined {
  if (!size) return `${id} declares no size`;
  try {
    const accepted = parameters[size.parameter].accept(size.parameter, value);
    requireMemory(`${id} at ${size.parameter}=${value}`, memory?.({ ...job.params, [size.parameter]: accepted }) ?? 0);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** Or why there is no such study. */
export function placesOf(kind: Kind, workload: Workload, job: Job, sizes?: readonly number[]): Place[] | string {
  const own = workload.size ? Number(job.params[workload.size.parameter]) : 1;
  const threads = Array.from({ length: Math.ceil(Math.log2(job.threads)) + 1 }, (_, level) =>
    Math.min(job.threads, 2 ** level),
  );
  if ((kind === 'strong' || kind === 'weak') && threads.length < 2) return 'it runs on one thread';
  if (kind === 'strong') return threads.map((count) => ({ size: own, threads: count }));
  if (!workload.size) return 'it declares no size';
  const { power } = workload.size;
  const scaled = (share: number): number => {
    const size = own * share ** (1 / power);
    // Even, since grids are halved.
    return Number.isInteger(own) && share !== 1 ? Math.max(1, 2 * Math.round(size / 2)) : size;
  };
  const fits = (size: number): boolean => objection(workload, job, size) === undefined;
  // Sizes shrink from the workload's own where they can, and else grow from it.
  if (kind === 'weak') {
    const base = fits(scaled(1 / job.threads)) ? job.threads : 1;
    const places = threads.map((count) => ({ size: scaled(count / base), threads: count }));
    return objection(workload, job, places[places.length - 1].size) ?? places;
  }
  const ladder = [...new Set([1, 1 / 4, 1 / 16, 1 / 64, 4, 16, 64].map(scaled))].filter(fits).slice(0, 4);
  const chosen = [...new Set(sizes ?? ladder)].sort((first, second) => first - second);
  const refused = chosen.map((size) => objection(workload, job, size)).find(Boolean);
  if (refused) throw new InputError(refused);
  return chosen.length < 2 ? 'it has fewer than two sizes' : chosen.map((size) => ({ size, threads: job.threads }));
}

/** The studies of each workload, checked before anything runs. */
export function planScaling({ workloads, jobs }: Plan, { scaling, sizes, targetError }: ScalingOptions): Intent[][] {
  if (targetError !== undefined) requirePositive('targetError', targetError);
  const named = new Set(
    Array.isArray(scaling) ? scaling.map((kind) => requireChoice('study', kind, scalingKinds)) : [],
  );
  if (targetError !== undefined) named.add('error');
  if (sizes && !named.has('error')) named.add('size');
  const kinds = scalingKinds.filter((kind) => scaling === true || named.has(kind));
  const intents = workloads.map((workload, index) =>
    kinds.flatMap((kind) => {
      const places = placesOf(kind, workload, jobs[index], sizes);
      if (typeof places !== 'string') return { kind, workload, places, named: named.has(kind), targetError };
      if (named.has(kind)) throw new InputError(`${workload.id} has no ${kind} scaling: ${places}`);
      return [];
    }),
  );
  if (kinds.length > 0 && intents.flat().length === 0)
    throw new InputError('a scaling study needs a workload that declares its size, or more than one thread');
  return intents;
}

/** Of y against x, on logarithmic axes. */
export function fitExponent(xs: readonly number[], ys: readonly number[]): ScalingStudy['exponent'] {
  const [across, up] = [xs.map(Math.log), ys.map(Math.log)];
  const value = fittedSlope(across, up);
  if (!Number.isFinite(value) || new Set(xs).size < 2) return undefined;
  if (xs.length < 3) return { value };
  const offsets = across.map((x) => x - mean(across));
  const residual = sum(offsets.map((offset, index) => (up[index] - mean(up) - value * offset) ** 2));
  const error = Math.sqrt(residual / (xs.length - 2) / sum(offsets.map((offset) => offset ** 2)));
  return { value, margin: criticalT(0.05, xs.length - 2) * error };
}

/** Interpolates between the two sizes around the target, and never extrapolates. */
export function timeToReach(points: readonly Point[], target: number): Pick<ScalingStudy, 'target' | 'remark'> {
  const index = points.findIndex(({ error }) => error !== undefined && error <= target);
  if (index < 0) return { target: { error: target }, remark: 'No size reached the error; try larger --sizes.' };
  const [coarse, fine] = [points[index - 1], points[index]];
  const seconds = median(fine.samples);
  if (!coarse?.error || !fine.error)
    return { target: { error: target, seconds }, remark: 'A smaller size may reach the error sooner.' };
  const share = Math.log(target / fine.error) / Math.log(coarse.error / fine.error);
  return { target: { error: target, seconds: seconds * (median(coarse.samples) / seconds) ** share } };
}

function conclude({ kind, workload, targetError }: Intent, points: Point[]): ScalingStudy {
  const study = { kind, parameter: workload.size?.parameter ?? '', points };
  const times = points.map(({ samples }) => median(samples));
  if (kind === 'strong' || kind === 'weak') {
    const rates = points.map(({ work, threads }, index) => work / times[index] / threads);
    return { ...study, points: points.map((point, index) => ({ ...point, efficiency: rates[index] / rates[0] })) };
  }
  const abscissae = points.map(({ work, error = 0 }) => (kind === 'size' ? work : error));
  const reached = kind === 'error' && targetError !== undefined && timeToReach(points, targetError);
  return { ...study, exponent: fitExponent(abscissae, times), ...reached };
}

/** Adds the studies to a result. If any of their processes fails, so does the result. */
export async function studyScaling(
  intents: readonly Intent[],
  job: Job,
  result: BenchmarkResult,
  options: SampleOptions,
  say: (message: string) => void,
): Promise<void> {
  const measured = new Map<string, Point>();
  const key = ({ size, threads }: Place): string => `${size} ${threads}`;

  /** In rounds, so that drift does not tilt the curve. */
  async function visit({ kind, workload }: Intent, places: readonly Place[]): Promise<Point[] | undefined> {
    if (kind === 'error' && places.every((place) => measured.has(key(place))))
      return places.map((place) => measured.get(key(place)) as Point);
    const points = places.map((place): Point => ({ ...place, work: 0, samples: [] }));
    for (let round = 1; round <= samplesAtPoint; round++) {
      say(`${kind} scaling, sample ${round} of ${samplesAtPoint}`);
      for (const point of points) {
        const params = { ...job.params, ...(workload.size && { [workload.size.parameter]: point.size }) };
        const outcome = await takeSamples([{ ...job, params, threads: point.threads }], options);
        if (!Array.isArray(outcome)) {
          const cause = `at size ${point.size} with --threads ${point.threads}: ${outcome.cause}`;
          if (outcome.kind !== 'interrupted') Object.assign(result, { status: 'error', cause });
          return undefined;
        }
        const [{ work, error, seconds }] = outcome;
        measured.set(key(point), Object.assign(point, { work, error, samples: [...point.samples, seconds] }));
      }
    }
    return points;
  }

  for (const intent of intents) {
    const { kind, workload, named, targetError = Number.POSITIVE_INFINITY } = intent;
    if (kind === 'error' && result.error === undefined) {
      if (named) result.notes.push('It measures no error, so there is no time to reach one.');
      continue;
    }
    const points = await visit(intent, intent.places);
    if (!points) return;
    for (
      let added = 0;
      kind === 'error' && added < 3 && points.every(({ error = 0 }) => error > targetError);
      added++
    ) {
      const size = 2 * points[points.length - 1].size;
      if (objection(workload, job, size)) break;
      const finer = await visit(intent, [{ size, threads: job.threads }]);
      if (!finer) return;
      points.push(...finer);
    }
    result.scaling = [...(result.scaling ?? []), conclude(intent, points)];
  }
}
