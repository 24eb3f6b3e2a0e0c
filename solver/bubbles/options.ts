import { type Backend, epsilonOf } from '../compute/backend.js';
import { type Compiled, compileFormula, type Formula } from '../formula/formula.js';
import { InputError, requireBetween, requireChoice, requireFinite, requireKeys, requireNonNegative } from '../input.js';
import type { BubbleModel } from './dynamics.kernel.js';
import type { Control } from './wall.kernel.js';

export const collapseRules = ['error', 'hold'] as const;

/** Bubbles of gas and vapour whose radii follow the pressure of the liquid. */
export interface RayleighPlessetOptions {
  /** The absolute pressure at the origin where the flow's own is zero: a formula in t. */
  readonly ambientPressure: Formula;
  /** Default: that of the forces. */
  readonly surfaceTension?: number;
  /** Default 0. */
  readonly vapourPressure?: number;
  /** 1 for an isothermal gas. Default 1.4. */
  readonly polytropicExponent?: number;
  /** At the radius that a bubble was given: a formula in that radius R0 and its species. Default: it starts in balance. */
  readonly gasPressure?: Formula;
  /** The relative error of one step of the radius. Default 1e-8. */
  readonly tolerance?: number;
  /** The smallest radius that is followed, over the given one. Default 1e-3. */
  readonly smallestRatio?: number;
  /** What a collapse to that radius does: it is an `error`, the default, or the wall stops there until it is pushed out. */
  readonly collapse?: (typeof collapseRules)[number];
}

export interface RadialLaw {
  readonly model: Omit<BubbleModel, 'weight' | 'addedMass'>;
  readonly control: Control;
}

async function scaled(
  what: string,
  formula: Formula,
  variables: string[],
): Promise<{ scale: number; shape: Compiled }> {
  const [scale, shape] = typeof formula === 'number' ? [requireFinite(what, formula), 1] : [1, formula];
  return { scale, shape: await compileFormula(what, shape, variables) };
}

/** Checks the options and fills in their defaults. */
export async function compileRadialLaw(
  options: RayleighPlessetOptions,
  backend: Backend,
  tensionOfForces?: number,
): Promise<RadialLaw> {
  requireKeys('option of rayleighPlesset', options, [
    ...['ambientPressure', 'surfaceTension', 'vapourPressure', 'polytropicExponent', 'gasPressure'],
    ...['tolerance', 'smallestRatio', 'collapse'],
  ]);
  const { ambientPressure, surfaceTension = tensionOfForces, gasPressure } = options;
  if (ambientPressure === undefined || surfaceTension === undefined)
    throw new InputError('rayleighPlesset needs an ambientPressure and a surfaceTension');
  const tolerance = requireBetween('the tolerance of the radius', options.tolerance ?? 1e-8, 1e-13, 1e-3);
  return {
    model: {
      ambient: await scaled('the ambient pressure', ambientPressure, ['t']),
      surfaceTension: requireNonNegative('surfaceTension', surfaceTension),
      vapourPressure: requireNonNegative('vapourPressure', options.vapourPressure ?? 0),
      power: 3 * requireBetween('polytropicExponent', options.polytropicExponent ?? 1.4, 1, 2),
      balanced: Number(gasPressure === undefined),
      gas: await scaled('the gas pressure', gasPressure ?? 0, ['R0', 'species']),
    },
    control: {
      tolerance: Math.max(tolerance, 8 * epsilonOf(backend)),
      smallest: requireBetween('smallestRatio', options.smallestRatio ?? 1e-3, 1e-6, 0.9),
      holds: Number(requireChoice('collapse', options.collapse ?? 'error', collapseRules) === 'hold'),
    },
  };
}
