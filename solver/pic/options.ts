import type { SuspensionOptions } from '../coupling/options.js';
import { InputError, requireBetween, requireKeys, requireNonNegative } from '../input.js';

/** The stress τ = pressure φ^exponent / (packingLimit − φ) of Patankar and Joseph 2001, Eq. 15. */
export interface ParticleStressOptions {
  /** In Pa. With 0 the parcels feel nothing until they are packed. */
  readonly pressure: number;
  /** At least 1, the default, which is the law of Andrews and O'Rourke. */
  readonly exponent?: number;
  /** The solid fraction that no cell ever reaches. */
  readonly packingLimit: number;
}

const foreign = [
  'contacts',
  'hardSpheres',
  'box',
  'charges',
  'rayleighPlesset',
  'stepsPerResponse',
  'sampling',
] as const;
const foreignForces = ['addedMass', 'lift', 'history', 'surfaceTension'] as const;

/** Checks the law, and that the other options go with it. */
export function completeStress(options: SuspensionOptions): Required<ParticleStressOptions> {
  const { flow, forces, transfer, radius, implicitDrag } = options;
  const given = options.particleStress as ParticleStressOptions;
  requireKeys('option of the particle stress', given, ['pressure', 'exponent', 'packingLimit']);
  const { method = 'auto' } = flow.pressureSolver ?? {};
  const [unfit] = [
    ...foreign.filter((name) => options[name]).map((name) => `the option "${name}"`),
    ...foreignForces.filter((name) => forces?.[name]).map((name) => `the force "${name}"`),
    radius !== undefined && 'the option "radius"',
    implicitDrag === false && 'explicit drag',
    transfer && transfer.kernel !== 'trilinear' && `the ${transfer.kernel} kernel`,
    !['auto', 'multigrid', 'conjugate-gradients'].includes(method) && `the ${method} pressure solver`,
    flow.backend?.name === 'gpu' && 'the gpu back end',
  ].filter(Boolean);
  if (unfit) throw new InputError(`particleStress does not go with ${unfit}`);
  return {
    pressure: requireNonNegative('the pressure of the particle stress', given.pressure),
    exponent: requireBetween('the exponent of the particle stress', given.exponent ?? 1, 1, 20),
    packingLimit: requireBetween('the packing limit', given.packingLimit, 0.01, 0.9),
  };
}
