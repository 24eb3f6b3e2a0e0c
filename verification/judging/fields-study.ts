// A user's manufactured solution as a refinement study of our own solver.
import { axisNames } from '../../solver/grid/grid.js';
import { type BackendOptions, createBackend, type FieldName, flowBytesPerCell } from '../../solver/index.js';
import { densityAxis, showPlane, speed } from '../cases/flow/shared.js';
import { exactField, lowMachEquations, type Setup, studyManufactured } from '../cases/lowmach/manufactured-study.js';
import { type Case, defineCase } from '../harness/case.js';
import { isolate } from '../harness/isolate.js';
import { parameter } from '../harness/parameters.js';
import { type Job, planJobs } from '../harness/plan.js';
import { describeRun } from '../harness/provenance.js';
import type { CaseResult, Results } from '../harness/results.js';
import { pendingResult, runCase } from '../harness/run-case.js';
import type { RunOptions } from '../harness/verify.js';
import { each } from '../oracles/calculus.js';
import { manufacture } from '../oracles/manufactured.js';
import { largestMagnitude } from '../oracles/norms.js';
import { readFields } from './fields-file.js';
import { pointsIn, sample, varies } from './mms.js';

async function studyOf(path: string): Promise<Case> {
  const { stated, domain, document } = await readFields(path);
  const { origin, size, endTime } = domain;
  const points = pointsIn(domain);
  const densities = sample((await manufacture({ ...stated, velocity: ['0', '0', '0'] })).density, points);
  const [heaviest, lightest] = [Math.max(...densities), Math.min(...densities)];
  const uniform = heaviest - lightest <= 1e-12 * heaviest;
  // Without two fluids of the user's, any two will do that span the density.
  const [heavyDensity, lightDensity] = stated.densities ?? [1.1 * heaviest, lightest / 1.1];
  const exact = await manufacture({ ...stated, scalar: undefined, densities: [heavyDensity, lightDensity] });
  const all: FieldName[] = ['density', 'scalar', 'velocityX', 'velocityY', 'velocityZ', 'pressure'];
  const changes = (names: FieldName[], axis: number, share: number): boolean =>
    names.some((name) => varies(exactField(exact, name), domain, axisNames[axis], share * size[axis]));
  const active = each((axis) => changes(all, axis, 0.0137));
  const open = each((axis) => changes(all, axis, 1));
  const dimensions = active.filter(Boolean).length;
  if (dimensions === 0) throw document.error([], 'no field varies in space, so there is no grid to refine');
  const measured = all.filter((name) => active.some((_, axis) => changes([name], axis, 0.0137)));
  const largest = (name: FieldName): number => largestMagnitude(sample(exactField(exact, name), points));
  const longest = Math.max(...size.filter((_, axis) => active[axis]));
  const inflow = { type: 'inflow', velocity: exact.velocity, ...(!uniform && { scalar: exact.scalar }) } as const;
  const setUp = (cells: number): Setup => ({
    // Multiples of the coarsest grid, so that every axis is refined alike.
    grid: {
      origin,
      size,
      cells: each((axis) => (active[axis] ? Math.round((cells * Math.ceil((4 * size[axis]) / longest)) / 4) : 1)),
    },
    boundaries: Object.fromEntries(axisNames.flatMap((name, axis) => (open[axis] ? [[name, inflow]] : []))),
    pressureSolver: { tolerance: 1e-11 },
    steps: 2 * cells,
    ...(uniform && {
      fluid: { density: heaviest, viscosity: stated.viscosity },
      initial: { velocity: exact.velocity },
    }),
  });
  return defineCase({
    id: 'mms/fields',
    title: 'Your manufactured solution',
    purpose: `The fields of ${path}, with their derived sources, on three grids of Plumbline's own solver.`,
    equations: lowMachEquations,
    sources: [],
    parameters: {
      cells: parameter.count([256, 64, 32][dimensions - 1], 16, {
        description: 'cells along the longest axis of the finest grid',
        symbol: 'N',
      }),
    },
    memory: ({ cells }) => cells ** dimensions * flowBytesPerCell.variable,
    async run(context) {
      const sides = axisNames.flatMap((name, axis) =>
        active[axis] ? `${name} ${open[axis] ? 'has the exact values at its ends' : 'is periodic'}` : [],
      );
      context.note(`${sides.join('; ')}.`);
      if (stated.scalar)
        context.note('The solver carries the Z that gives the density, and not the scalar of the file.');
      const params = {
        ...context.params,
        heavyDensity,
        lightDensity,
        viscosity: stated.viscosity,
        diffusion: stated.diffusion,
        endTime,
      };
      const { flow } = await studyManufactured(
        { ...context, params },
        {
          exact,
          levels: 3,
          setUp,
          orders: Object.fromEntries(measured.map((name) => [name, 1.8])),
          roundOff: Object.fromEntries(measured.map((name) => [name, 1e-9 * largest(name)])),
          trials: [],
        },
      );
      if (!active[0] || !active[1]) return;
      if (uniform) showPlane(context.plot, 'Velocity at the end time', await flow.read('velocityX'), speed('u'));
      else showPlane(context.plot, 'Density at the end time', await flow.read('density'), densityAxis);
    },
  });
}

async function planStudy(path: string, cells?: number): Promise<Job> {
  return planJobs([{ definition: await studyOf(path), url: import.meta.url }], {
    set: cells === undefined ? {} : { cells },
  })[0];
}

/** What a worker calls. */
export async function work(path: string, cells: number | undefined, options: BackendOptions): Promise<CaseResult> {
  return runCase(await planStudy(path, cells), await createBackend(options));
}

/** In a process of its own, so that it can be interrupted. */
export async function runStudy(
  path: string,
  { cells, signal, onStart, ...options }: RunOptions & { cells?: number },
): Promise<Results> {
  const backend = await createBackend({ backend: options.backend, threads: options.threads });
  const pending = pendingResult(await planStudy(path, cells), backend);
  const results: Results = {
    format: 1,
    provenance: describeRun('runStudy()', backend),
    complete: false,
    cases: [pending],
    benchmarks: [],
  };
  onStart?.(results);
  const settings = { backend: backend.name, threads: backend.threads };
  const outcome = await isolate<CaseResult>(import.meta.url, [path, cells, settings], Number.POSITIVE_INFINITY, signal);
  if ('interrupted' in outcome) return results;
  return {
    ...results,
    complete: true,
    cases: ['value' in outcome ? outcome.value : { ...pending, status: 'error', cause: outcome.cause }],
  };
}
