// A refinement study against a manufactured solution.
import {
  type Backend,
  createFlow,
  type FieldName,
  type Flow,
  type FlowOptions,
  InputError,
  SolverError,
} from '../../../solver/index.js';
import type { OrderCriterion, Verdicts } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import type { Setting } from '../../harness/results.js';
import { ladder, observedOrder, type Study } from '../../oracles/convergence.js';
import { evaluator, type Manufactured } from '../../oracles/manufactured.js';
import type { Mixing } from '../../oracles/manufactured-solutions.js';
import { type Context, cellSize, fieldError, matches, number } from '../flow/shared.js';

export const lowMachEquations = [
  String.raw`\frac{\partial\rho}{\partial t} + \nabla\cdot(\rho\mathbf{u}) = 0, \qquad \frac{1}{\rho} = \frac{Z}{\rho_1} + \frac{1-Z}{\rho_0}`,
  String.raw`\frac{\partial\rho\mathbf{u}}{\partial t} + \nabla\cdot(\rho\mathbf{u}\mathbf{u}) = -\nabla p + \nabla\cdot\mu\left(\nabla\mathbf{u} + \nabla\mathbf{u}^\mathsf{T} - \tfrac23(\nabla\cdot\mathbf{u})\mathbf{I}\right) + \mathbf{Q}`,
  String.raw`\frac{\partial\rho Z}{\partial t} + \nabla\cdot(\rho\mathbf{u}Z) = \Gamma\nabla^2 Z + Q_Z`,
];

export function mixingParameters(defaults: Mixing): Record<keyof Mixing, ReturnType<typeof parameter.real>> {
  return {
    heavyDensity: parameter.positive(defaults.heavyDensity, {
      description: 'density where Z = 0',
      symbol: String.raw`\rho_0`,
      unit: 'kg/m³',
    }),
    lightDensity: parameter.positive(defaults.lightDensity, {
      description: 'density where Z = 1',
      symbol: String.raw`\rho_1`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.nonNegative(defaults.viscosity, {
      description: 'dynamic viscosity',
      symbol: String.raw`\mu`,
      unit: 'Pa s',
    }),
    diffusion: parameter.nonNegative(defaults.diffusion, {
      description: 'density times diffusivity',
      symbol: String.raw`\Gamma`,
      unit: 'kg/(m s)',
    }),
  };
}

export function requireUnlikeDensities({ heavyDensity, lightDensity }: Mixing): void {
  if (heavyDensity === lightDensity) throw new InputError('heavyDensity and lightDensity must differ');
}

export interface Setup extends Omit<FlowOptions, 'backend' | 'fluid'> {
  readonly fluid?: FlowOptions['fluid'];
  readonly steps: number;
}

export function startManufactured(
  backend: Backend,
  exact: Manufactured,
  given: Mixing,
  { steps: _, ...options }: Setup,
): Promise<Flow> {
  const { heavyDensity, lightDensity, viscosity, diffusion } = given;
  return createFlow({
    backend,
    fluid: {
      model: 'mixture',
      densities: [heavyDensity, lightDensity],
      viscosity,
      diffusion,
      source: exact.scalarSource,
    },
    force: exact.force,
    initial: { velocity: exact.velocity, scalar: exact.scalar },
    ...options,
  });
}

/** Takes the planned steps, and splits those that other parameters have made unstable. */
export async function march(flow: Flow, endTime: number, steps: number): Promise<void> {
  for (let count = 1; count <= steps; count++) {
    await flow.advanceTo((endTime * count) / steps, {
      step: Math.min(endTime / steps, 0.95 * (await flow.stableStep())),
    });
  }
}

export type Errors = Partial<Record<FieldName, number>>;

export function exactField(exact: Manufactured, name: FieldName): Manufactured['density'] {
  const [velocityX, velocityY, velocityZ] = exact.velocity;
  return { ...exact, velocityX, velocityY, velocityZ }[name as Exclude<FieldName, 'divergence'>];
}

export async function measureError(flow: Flow, exact: Manufactured, name: FieldName): Promise<number> {
  const field = exactField(exact, name);
  const isPressure = name === 'pressure';
  return fieldError(await flow.read(name), evaluator(field, isPressure ? flow.pressureTime : flow.time), isPressure);
}

/** Parameters whose grids are fixed, and the errors of an independent solver on the finest one, where known. */
export interface Trial {
  readonly params: Record<string, Setting>;
  readonly errors: Errors;
}

export interface Plan {
  readonly exact: Manufactured;
  readonly levels: number;
  readonly setUp: (cells: number) => Setup;
  /** The fields to measure, each with the lowest order allowed. */
  readonly orders: Errors;
  readonly trials: readonly Trial[];
  /** For fields that the scheme may get exactly: the error that round-off alone would leave. */
  readonly roundOff?: Errors;
  /** In float32: the least errors from which an order can be taken, after this run. */
  readonly floors?: (flow: Flow) => Errors;
}

export type Params = Mixing & Record<string, Setting> & { cells: number; endTime: number };

export function orderCriterion({ orders }: Plan, name: FieldName): OrderCriterion {
  return {
    expected: 2,
    atLeast: orders[name] as number,
    metric: `from the RMS errors on the two finest grids${name === 'pressure' ? ', at the time to which it belongs and with the mean removed' : ''}`,
    evidence: 'manufactured',
    reason: 'the scheme is of second order; the margin is for the next term of the error on these grids',
  };
}

export function judgeError({ check }: Verdicts, trial: Trial | undefined, name: FieldName, error: number): void {
  const limit = trial?.errors[name];
  if (limit === undefined) return;
  check.small(`error of ${name}`, error, {
    tolerance: Number((3 * limit).toPrecision(3)),
    metric: 'RMS error on the finest grid, in the SI unit of the field',
    evidence: 'manufactured',
    reason:
      'three times the error of a separate staggered, central solver, written for this project, with the same parameters',
  });
}

/** Steeper fields need finer grids before the order shows. A wrong solver gains nothing from them. */
const mostExtraGrids = 2;

/** Runs the study and judges it. Returns the flow on the finest grid, and its initial mass. */
export async function studyManufactured(
  context: Context & { params: Params },
  plan: Plan,
): Promise<{ flow: Flow; mass: number }> {
  const { params, backend, check, plot, note } = context;
  const names = Object.keys(plan.orders) as FieldName[];
  let trial = plan.trials.find((item) => matches(params, item.params));
  const runs: { flow: Flow; mass: number; size: number; errors: number[] }[] = [];
  const studyOf = (index: number): Study => ({
    sizes: runs.map(({ size }) => size),
    errors: runs.map(({ errors }) => errors[index]),
  });
  const floorOf = (index: number): number =>
    (plan.floors?.(runs[runs.length - 1].flow) ?? plan.roundOff)?.[names[index]] ?? -1;
  const isExact = (index: number, margin = 1): boolean =>
    runs[runs.length - 1].errors[index] <= margin * floorOf(index);
  const settled = (): boolean =>
    runs.length > 1 &&
    names.every((name, index) => isExact(index) || observedOrder(studyOf(index)) >= (plan.orders[name] as number));
  const extra = trial ? 0 : mostExtraGrids;
  for (const cells of ladder(params.cells * 2 ** extra, plan.levels + extra)) {
    if (cells > params.cells && settled()) break;
    // The next grid would have a quarter of the errors, and up to twice the round-off.
    if (plan.floors && settled() && names.some((_, index) => isExact(index, 8))) {
      note(`The study stops before ${cells} cells along x, above the round-off of float32.`);
      trial = undefined;
      break;
    }
    if (cells > params.cells) note(`The expected order had not set in, so a grid of ${cells} cells along x was added.`);
    const setup = plan.setUp(cells);
    try {
      const flow = await startManufactured(backend, plan.exact, params, setup);
      const { mass } = await flow.totals();
      await march(flow, params.endTime, setup.steps);
      const errors = await Promise.all(names.map((name) => measureError(flow, plan.exact, name)));
      runs.push({ flow, mass, size: setup.grid.size[0] / cells, errors });
    } catch (error) {
      if (trial || runs.length > 0 || cells > params.cells || !(error instanceof SolverError)) throw error;
      note(`The grid of ${cells} cells along x cannot resolve these fields, and is left out: ${error.message}.`);
    }
  }
  const finest = runs[runs.length - 1];
  for (const [index, name] of names.entries()) {
    context.values({ [`${name}Error`]: finest.errors[index], [`${name}Order`]: observedOrder(studyOf(index)) });
    if (isExact(index)) {
      const grounds = {
        metric: 'RMS error on the finest grid',
        reason: `${plan.floors ? 'round-off hides the error of' : 'the scheme is exact for'} this field, so no order shows`,
      };
      check.small(`error of ${name}`, finest.errors[index], {
        ...grounds,
        tolerance: floorOf(index),
        evidence: 'manufactured',
      });
    } else check.order(`order of ${name}`, studyOf(index), orderCriterion(plan, name));
    judgeError(context, trial, name, finest.errors[index]);
  }
  plot.convergence(
    'Errors at the end time',
    { x: cellSize, y: number('RMS error, in the unit of each field') },
    2,
    Object.fromEntries(
      names.map((name, index) => [name.replace(/[XYZ]$/, (axis) => ` along ${axis.toLowerCase()}`), studyOf(index)]),
    ),
  );
  return finest;
}

/** The computed density along the first row of cells, or the one at `y`, over the exact one. */
export async function showDensityProfile(
  { plot }: Context,
  flow: Flow,
  exact: Manufactured,
  y = flow.grid.centres[1][0],
): Promise<void> {
  const density = await flow.read('density');
  const [x, , [z]] = density.coordinates;
  const exactDensity = evaluator(exact.density, flow.time);
  plot.curves(
    'Density along x, finest grid',
    { x: { label: 'x', unit: 'm' }, y: { label: 'density', unit: 'kg/m³' } },
    [
      { label: 'computed', style: 'points', x, y: x.map((place) => density.at(place, y, z)) },
      { label: 'exact', style: 'line', x, y: x.map((place) => exactDensity(place, y, z)) },
    ],
  );
}
