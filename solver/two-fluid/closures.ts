import { type DragLawName, dragLaw } from '../closures/drag.js';
import type { Backend, Bound } from '../compute/backend.js';
import { InputError, requireBetween, requireChoice, requirePositive } from '../input.js';
import type { Friction, Grains } from './closures.kernel.js';
import { radialDistributionNames, type SolidsOptions, type TwoFluidOptions } from './options.js';

/** Van der Hoef 2006, Table III. */
const fits = {
  'carnahan-starling': { pole: 1, power: 1, exponent: 3, series: [1, -1 / 8] },
  'ma-ahmadi': { pole: 0.64356, power: 3, exponent: 0.67802, series: [1, 0.625, 0.2869, 0.070554] },
  'song-stratt-mason': {
    pole: 0.6435,
    power: 1,
    exponent: 0.76,
    series: [1, 0.3298, 0.08867, 0.01472, 0.0005396, -0.0003574, -0.0005705, -0.0001212, -0.0001151],
  },
  'tobochnik-chapin': {
    pole: 0.6875,
    power: 1,
    exponent: 1,
    series: [1, 0.2613, 0.05968, 0.005905, -0.001191, -0.0004455, -0.0004818, -0.00003636, -0.00008182],
  },
};

export function grainsOf(backend: Backend, solids: SolidsOptions): Bound<Grains> {
  const name = requireChoice('radial distribution', solids.radialDistribution ?? 'ma-ahmadi', radialDistributionNames);
  const { series, ...fit } = fits[name];
  const limit = requirePositive('packingLimit', solids.packingLimit ?? 0.64);
  if (limit >= fit.pole)
    throw new InputError(`packingLimit must be below ${fit.pole}, where the ${name} fit diverges, not ${limit}`);
  const onset = solids.contactOnset ?? Math.max(0, limit - 0.02);
  if (!(onset >= 0 && onset < limit))
    throw new InputError(`contactOnset must be at least 0 and below the packing limit of ${limit}, not ${onset}`);
  return {
    diameter: requirePositive('the diameter of the solids', solids.diameter),
    density: requirePositive('the density of the solids', solids.density),
    restitution: requireBetween('the restitution', solids.restitution ?? 0.9, 0, 1),
    diluteFraction: requireBetween('diluteFraction', solids.diluteFraction ?? 1e-3, 1e-6, 0.1),
    fit: { ...fit, coefficients: backend.reals(Array.from({ length: 9 }, (_, term) => series[term] ?? 0)) },
    packing: { onset, limit, pressure: requirePositive('contactPressure', solids.contactPressure ?? 1000) },
  };
}

export function frictionOf({ flow, solids, drag = 'gidaspow' }: TwoFluidOptions): Bound<Friction> {
  const { density, viscosity } = flow.fluid;
  if (drag === false) return { drag: dragLaw('stokes'), reynoldsPerSpeed: 0, scale: 0 };
  if (viscosity === 0) throw new InputError('drag needs a viscosity above zero');
  const isLaw = typeof drag === 'object' && typeof drag?.formula === 'function';
  if (!isLaw && typeof drag !== 'string')
    throw new InputError('the drag is not a law from dragLaw, loadModel or createModel');
  return {
    drag: isLaw ? drag : dragLaw(drag as DragLawName),
    reynoldsPerSpeed: (density * solids.diameter) / viscosity,
    scale: (18 * viscosity) / solids.diameter ** 2,
  };
}
