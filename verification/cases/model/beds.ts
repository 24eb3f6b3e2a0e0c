// What the cases share that put a drag law to work in the solver.

import type { DragModel } from '../../../solver/index.js';
import { type Backend, type DragState, InputError, SolverError } from '../../../solver/index.js';
import type { ModelContext } from '../../harness/case.js';
import type { Grounds } from '../../harness/checks.js';
import { parameter } from '../../harness/parameters.js';
import { describeState, inheritedMiss, outOfRange, short } from '../../models/drag-states.js';
import { worstOf } from '../../oracles/curve-shape.js';
import { type Factor, factorOfStated, type Grains } from '../../oracles/drag-correlations.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import { largestMagnitude, mean } from '../../oracles/norms.js';
import { blowThrough, type FrozenBed, type ParticleModel } from '../drag/frozen-bed.js';

type Context = ModelContext<unknown, 'drag'>;

export const ergunSource = 'Ergun (1952), Chem. Eng. Prog. 48, 89, as in van der Hoef et al. (2006), Eq. 45';
export const ergun: Factor = (solidFraction, reynolds) => publishedDrag('ergun', solidFraction, reynolds);
/** The loosest packing that is compared with Ergun's measurements. */
export const loosestBed = 0.45;

export function fluidParameters(density: number, viscosity: number) {
  return {
    fluidDensity: parameter.positive(density, {
      description: 'Density of the fluid',
      symbol: String.raw`\rho`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.positive(viscosity, {
      description: 'Dynamic viscosity',
      symbol: String.raw`\mu`,
      unit: 'Pa s',
    }),
  };
}

export function grainParameters(diameter: number) {
  return {
    diameter: parameter.positive(diameter, { description: 'Diameter of the largest spheres', symbol: 'd', unit: 'm' }),
    particleDensity: parameter.positive(2500, {
      description: 'Density of the spheres',
      symbol: String.raw`\rho_p`,
      unit: 'kg/m³',
    }),
    gravity: parameter.positive(9.81, { description: 'Downward acceleration', symbol: 'g', unit: 'm/s²' }),
  };
}

export function requireHeavy({ particleDensity, fluidDensity }: Grains): void {
  if (particleDensity <= fluidDensity) throw new InputError('particleDensity must exceed fluidDensity');
}

/** NaN if the law makes the solver diverge. */
export async function unlessDiverging(measure: () => Promise<number>): Promise<number> {
  try {
    return await measure();
  } catch (error) {
    if (error instanceof SolverError) return Number.NaN;
    throw error;
  }
}

export function gradientOf(factor: Factor, bed: FrozenBed): number {
  const { diameter, fluidDensity, viscosity, solidFraction, superficialVelocity: velocity } = bed;
  const drag = factor(solidFraction, (fluidDensity * velocity * diameter) / viscosity);
  return (18 * viscosity * solidFraction * velocity * drag) / ((1 - solidFraction) * diameter ** 2);
}

/** The solver's fall of pressure per length. NaN if the law gives no drag to run with. */
export function measureGradient(
  backend: Backend,
  model: DragModel,
  bed: FrozenBed,
  particles: ParticleModel = 'discrete particles',
): Promise<number> {
  const expected = gradientOf(factorOfStated(model.stated), bed);
  if (!(expected > 0 && Number.isFinite(expected))) return Promise.resolve(Number.NaN);
  return unlessDiverging(async () =>
    mean((await blowThrough(backend, bed, { drag: model, particles, expected, stiffness: 1 })).gradients),
  );
}

/** One run of the solver. */
export interface Trial extends DragState {
  readonly computed: number;
  /** Where a case tries several. */
  readonly particles?: ParticleModel;
  /** What experiments give. */
  readonly measured: number;
  /** What a law predicts. */
  predict(factor: Factor): number;
}

/** Whether the solver does with the law what its formula says. */
export function checkAgainstFormula(
  { model, check }: Context,
  name: string,
  trials: readonly Trial[],
  wanted: string,
): void {
  const grounds = {
    metric: "largest relative difference between the solver's result and that of the formula as stated",
    evidence: 'exact',
    reason: 'a uniform state has no error from the grid or the step',
  } as const;
  if (trials.length === 0) {
    check.skip(name, grounds, outOfRange(model, wanted));
    return;
  }
  const stated = factorOfStated(model.stated);
  // At a switch between two branches, round-off decides which the solver takes.
  const sides = [-1e-9, 1e-9].flatMap((across) =>
    [-1e-9, 1e-9].map(
      (along): Factor =>
        (fraction, reynolds) =>
          stated(fraction * (1 + across), reynolds * (1 + along)),
    ),
  );
  const errors = trials.map((trial) => {
    const ratios = sides.map((side) => trial.computed / trial.predict(side) - 1);
    return { ...trial, error: Math.max(0, Math.min(...ratios)) + Math.min(0, Math.max(...ratios)) };
  });
  const worst = worstOf(errors, ({ error }) => Math.abs(error));
  const trouble = Number.isNaN(worst.error) ? 'the law gives no steady state near' : 'at';
  const diagnosis = `${trouble} ${describeState(worst)}${worst.particles ? ` (${worst.particles})` : ''}`;
  check.small(name, worst.error, { ...grounds, tolerance: 1e-4, diagnosis });
}

/** Whether the solver's results lie between these multiples of the experiments'. */
export function checkAgainstExperiments(
  { model, check }: Context,
  name: string,
  trials: readonly Trial[],
  criterion: Omit<Grounds, 'evidence'> & { band: readonly [number, number]; wanted: string },
): void {
  const { band, wanted, ...rest } = criterion;
  const reason = `${rest.reason}. The expected value is only the middle of the band from ${short(band[0])} to ${short(band[1])}`;
  const grounds = { ...rest, reason, evidence: 'correlation' } as const;
  if (trials.length === 0) {
    check.skip(name, grounds, outOfRange(model, wanted));
    return;
  }
  const [expected, tolerance] = [(band[0] + band[1]) / 2, (band[1] - band[0]) / 2];
  const worst = worstOf(trials, ({ computed, measured }) => Math.abs(computed / measured - expected));
  const misses = (factor: Factor): boolean =>
    largestMagnitude(trials.map((trial) => trial.predict(factor) / trial.measured - expected)) > tolerance;
  const place = `${short(worst.computed / worst.measured)} times the fit to the experiments at ${describeState(worst)}`;
  const inherited = inheritedMiss(model, trials, misses);
  check.near(name, worst.computed / worst.measured, {
    ...{ ...grounds, expected, tolerance },
    known: inherited && `${place}; ${inherited}`,
    diagnosis: place,
  });
}
