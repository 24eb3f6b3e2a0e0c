// The balance of granular energy (van der Hoef 2006, Eqs. 61 and 86).
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { integrateDissipation } from '../flow/measures.kernel.js';
import {
  at,
  type Coefficient,
  cellAt,
  cellVolume,
  divergence,
  type Geometry,
  type Layout,
  type VectorField,
} from '../grid/operators.kernel.js';
import { applied } from '../poisson/stencil.kernel.js';
import { type Closures, trace } from './closures.kernel.js';

/** In m²/s². From zero no shear could raise the temperature again, since the viscosity goes as its root. */
export const coldest = 1e-14;

interface Balance {
  readonly grid: Geometry;
  readonly step: Real;
  readonly density: Real;
  readonly fraction: Reals;
  readonly nextFraction: Reals;
  readonly temperature: Reals;
  /** Of φθ. */
  readonly flux: VectorField;
  readonly velocity: VectorField;
  readonly closures: Closures;
  readonly resistance: Reals;
  readonly agitation: Coefficient;
  readonly one: Coefficient;
  readonly zero: Coefficient;
  readonly system: { readonly mass: Reals; readonly source: Reals; readonly conductance: VectorField };
}

/** The system for the change of θ. Gains are explicit and losses implicit, which keeps θ positive in any step. */
export function balanceEnergy(i: Integer, j: Integer, k: Integer, values: Balance): void {
  const { grid, step, density, velocity, closures, system } = values;
  const cell = cellAt(grid, i, j, k);
  const volume = cellVolume(grid, i, j, k);
  const fraction = values.fraction[cell];
  const temperature = values.temperature[cell];
  const carried = Math.max(0, fraction * temperature - step * divergence(values.flux, grid, i, j, k));
  // By the cell's own viscosity: that of its edges would heat an empty cell beside a full one without bound.
  const shear = closures.viscosity[cell] * integrateDissipation(i, j, k, { grid, viscosity: values.one, velocity });
  const work = closures.work[cell] * divergence(velocity, grid, i, j, k);
  const gain = shear + volume * (at(values.agitation, cell) - Math.min(0, work) * temperature);
  const loss =
    3 * fraction * (1 - fraction) ** 2 * values.resistance[cell] + closures.cooling[cell] + Math.max(0, work);
  const mass = volume * (1.5 * density * (values.nextFraction[cell] + trace) + step * loss);
  const conducted = applied({ grid, conductance: system.conductance, mass: values.zero }, values.temperature, cell);
  system.mass[cell] = mass;
  system.source[cell] = volume * 1.5 * density * carried + step * gain - mass * temperature - conducted;
}

export function changeTemperature(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, temperature, change }: { grid: Layout; temperature: Reals; change: Reals },
): Real {
  const cell = cellAt(grid, i, j, k);
  temperature[cell] = Math.max(coldest, temperature[cell] + change[cell]);
  return temperature[cell];
}

export function temperatureAt(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, temperature }: { grid: Layout; temperature: Reals },
): Real {
  return temperature[cellAt(grid, i, j, k)];
}

registerKernels(import.meta.url, { balanceEnergy, changeTemperature, temperatureAt });
