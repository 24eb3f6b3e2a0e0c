// The kinetic theory of granular flow (van der Hoef 2006, Eqs. 72 and 77-83), and the drag on a continuum of spheres.
import { type Drag, dragFactor } from '../closures/drag.kernel.js';
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { cellAt, type Layout, type VectorField } from '../grid/operators.kernel.js';

/** Lends an empty cell a trace of inertia and of heat capacity, so that its velocity and temperature die away. */
export const trace = 1e-12;

/** The radial distribution at contact is Σ cₙ (4φ)ⁿ / (1 − (φ / pole)^power)^exponent, with a power of 1 or 3. */
export interface Fit {
  readonly pole: Real;
  readonly power: Real;
  readonly exponent: Real;
  /** Nine of them. */
  readonly coefficients: Reals;
}

/** Lasting contacts, which bear a bed whose granular temperature has died away. */
export interface Packing {
  readonly onset: Real;
  readonly limit: Real;
  readonly pressure: Real;
}

export interface Grains {
  readonly diameter: Real;
  readonly density: Real;
  readonly restitution: Real;
  readonly diluteFraction: Real;
  readonly fit: Fit;
  readonly packing: Packing;
}

export interface Closures {
  readonly pressure: Reals;
  /** The slope in φ of the kinetic part of the pressure, in a compression too fast for cooling. */
  readonly stiffness: Reals;
  readonly viscosity: Reals;
  readonly conductivity: Reals;
  /** The loss of granular energy in collisions, without expansion, over θ. */
  readonly cooling: Reals;
  /** Its loss by expansion, over θ ∇·v: the work of the kinetic pressure, less the collisions that are spared. */
  readonly work: Reals;
}

export function contactPressure({ onset, limit, pressure }: Packing, fraction: Real): Real {
  const excess = Math.max(0, fraction - onset);
  return (pressure * excess * excess) / ((limit - onset) * (limit - fraction));
}

export function contactStiffness({ onset, limit, pressure }: Packing, fraction: Real): Real {
  const ratio = Math.max(0, fraction - onset) / (limit - fraction);
  return (pressure * ratio * (2 + ratio)) / (limit - onset);
}

/** With the slope of its logarithm in ln φ. */
function radialDistribution(
  { pole, power, exponent, coefficients }: Fit,
  fraction: Real,
): { value: Real; growth: Real } {
  let series = 0;
  let slope = 0;
  for (let term = 0; term < 9; term++) {
    slope = slope * 4 * fraction + series;
    series = series * 4 * fraction + coefficients[8 - term];
  }
  const crowding = power === 1 ? fraction / pole : (fraction / pole) ** 3;
  return {
    value: series * (1 - crowding) ** -exponent,
    growth: (4 * fraction * slope) / series + (power * exponent * crowding) / (1 - crowding),
  };
}

interface Closing {
  readonly grid: Layout;
  readonly grains: Grains;
  readonly fraction: Reals;
  readonly temperature: Reals;
  readonly closures: Closures;
}

export function closeSolids(i: Integer, j: Integer, k: Integer, values: Closing): void {
  const { diameter, density, restitution, diluteFraction, fit, packing } = values.grains;
  const { closures } = values;
  const cell = cellAt(values.grid, i, j, k);
  const fraction = values.fraction[cell];
  const temperature = values.temperature[cell];
  const contact = radialDistribution(fit, fraction);
  const excess = 2 * (1 + restitution) * fraction * contact.value;
  const speed = Math.sqrt(temperature / Math.PI);
  const ideal = Math.PI * density * diameter * speed;
  // This is 4φ/y. Left alone it would give a vacuum a viscosity, though the free path there is longer than any bed.
  const streaming = (2 * Math.min(1, fraction / diluteFraction)) / ((1 + restitution) * contact.value);
  const lost = 1.5 * (1 - restitution) * excess;
  const heating = (2 / 3) * (1 + excess) * Math.max(0, 1 + excess - lost);
  closures.pressure[cell] = density * fraction * temperature * (1 + excess) + contactPressure(packing, fraction);
  closures.stiffness[cell] = density * temperature * (1 + excess * (2 + contact.growth) + heating);
  closures.viscosity[cell] =
    (5 / 96) * ideal * (streaming + 4 * fraction * (4 / 5 + (4 / 25 + 48 / (25 * Math.PI)) * excess));
  closures.conductivity[cell] =
    (75 / 384) * ideal * (streaming + 4 * fraction * (6 / 5 + (9 / 25 + 32 / (25 * Math.PI)) * excess));
  closures.cooling[cell] = (4 * lost * density * fraction * speed) / diameter;
  closures.work[cell] = density * fraction * (1 + excess - lost);
}

export interface Friction {
  readonly drag: Drag;
  /** ρ d / μ and 18 μ / d², of the fluid's density and viscosity. */
  readonly reynoldsPerSpeed: Real;
  readonly scale: Real;
}

interface Resisting {
  readonly grid: Layout;
  readonly friction: Friction;
  readonly fraction: Reals;
  /** The flux of volume of both phases, J. The superficial slip is J − v. */
  readonly total: VectorField;
  readonly velocity: VectorField;
  readonly resistance: Reals;
}

function slipInCell(total: Reals, velocity: Reals, cell: Integer, stride: Integer): Real {
  return 0.5 * (total[cell] - velocity[cell] + (total[cell + stride] - velocity[cell + stride]));
}

/** β/(φε²): the whole force of the fluid on a unit volume of solids in a uniform bed, over the superficial slip. */
export function resist(i: Integer, j: Integer, k: Integer, values: Resisting): void {
  const { grid, friction, total, velocity } = values;
  const cell = cellAt(grid, i, j, k);
  // A user's law need not be finite where there are no solids.
  const fraction = Math.max(trace, values.fraction[cell]);
  const slip = Math.sqrt(
    slipInCell(total.x, velocity.x, cell, 1) ** 2 +
      slipInCell(total.y, velocity.y, cell, grid.strideY) ** 2 +
      slipInCell(total.z, velocity.z, cell, grid.strideZ) ** 2,
  );
  const factor = dragFactor(friction.drag, fraction, friction.reynoldsPerSpeed * slip);
  values.resistance[cell] = (friction.scale * factor) / (1 - fraction);
}

registerKernels(import.meta.url, { closeSolids, resist });
