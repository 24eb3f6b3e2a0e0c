import type { Triple } from '../compute/backend.js';
import {
  InputError,
  requireBetween,
  requireChoice,
  requireCount,
  requireKeys,
  requirePositive,
  requireTriple,
  requireVector,
} from '../input.js';
import type { Periods } from '../particles/box.kernel.js';
import { axes } from '../particles/vector.kernel.js';
import { highestDegree } from './mesh.kernel.js';

/** In F/m (CODATA 2018). */
export const vacuumPermittivity = 8.8541878128e-12;

export const chargeMethods = ['direct', 'ewald', 'particle-mesh', 'p3m'] as const;
export type ChargeMethod = (typeof chargeMethods)[number];
export const gradients = ['spectral', 'finite-difference'] as const;
export type Gradient = (typeof gradients)[number];
/** A spline then reaches no further than one period beyond the box. */
export const fewestCells = 4;

/** Coulomb forces among the particles (Yao and Capecelatro 2018). What is left out is chosen to meet `accuracy`. */
export interface ChargeOptions {
  /** Default: `p3m` in a box with three periodic axes, and `direct` in one with none. */
  readonly method?: ChargeMethod;
  /** In F/m. Default: that of a vacuum. */
  readonly permittivity?: number;
  /** Uniform, in V/m. */
  readonly externalField?: Triple;
  /** The RMS error of the force, over the force between two RMS charges at the mean spacing. Default 1e-4. */
  readonly accuracy?: number;
  /** Of the short-range sum, in metres. It may exceed the box. */
  readonly cutOff?: number;
  /** Ewald's parameter β, in 1/m. */
  readonly splitting?: number;
  /** Of the mesh. */
  readonly cells?: Triple;
  /** Of the B-spline that carries charge to the mesh, from 0 to 6. */
  readonly degree?: number;
  /** Default: `spectral` for `p3m`, and `finite-difference` for `particle-mesh`. */
  readonly gradient?: Gradient;
  /** The fewest sub-steps in the time of the closest encounter. Default 10. */
  readonly stepsPerEncounter?: number;
}

const [split, meshed] = [
  ['accuracy', 'cutOff', 'splitting'],
  ['cells', 'degree', 'gradient'],
];
const optionsOf = { direct: [], ewald: split, 'particle-mesh': meshed, p3m: [...split, ...meshed] };

function methodFor({ length }: Periods, given?: ChargeMethod): ChargeMethod {
  const open = axes.filter((axis) => length[axis] === 0);
  if (given === undefined && open.length > 0 && open.length < 3) {
    throw new InputError(
      'charges in a box that is periodic along only some axes need the method "direct", which takes the nearest image of each',
    );
  }
  const method = requireChoice('method for charges', given ?? (open.length > 0 ? 'direct' : 'p3m'), chargeMethods);
  if (method !== 'direct' && open.length > 0)
    throw new InputError(`the method "${method}" for charges needs three periodic axes, and ${open[0]} is not`);
  return method;
}

/** Checks the options, and gives the method. */
export function checkCharges(options: ChargeOptions, periods: Periods): ChargeMethod {
  const common = ['method', 'permittivity', 'externalField', 'stepsPerEncounter'];
  requireKeys('option of the charges', options, [...common, ...optionsOf.p3m]);
  const method = methodFor(periods, options.method);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && ![...common, ...optionsOf[method]].includes(name))
      throw new InputError(`the method "${method}" for charges has no option "${name}"`);
  }
  for (const name of ['permittivity', 'cutOff', 'splitting'] as const) requirePositive(name, options[name] ?? 1);
  requireVector('externalField', options.externalField ?? [0, 0, 0]);
  requireBetween('the accuracy of the charges', options.accuracy ?? 0.1, 1e-14, 0.1);
  requireBetween('stepsPerEncounter', options.stepsPerEncounter ?? 1, 0.1, 1e6);
  requireBetween('degree', requireCount('degree', options.degree ?? 0, 0), 0, highestDegree);
  requireChoice('gradient', options.gradient ?? 'spectral', gradients);
  if (options.cells !== undefined)
    requireTriple('the cells of the charges', options.cells, (name, count) => requireCount(name, count, fewestCells));
  return method;
}
