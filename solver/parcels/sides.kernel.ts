import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';

/** The two sides of an axis that is not periodic. */
export interface Ends {
  readonly lower: Real;
  readonly upper: Real;
  readonly lowerReflects: boolean;
  readonly upperReflects: boolean;
  readonly position: Reals;
  readonly velocity: Reals;
}

/** Turns back a parcel whose centre has passed a side that reflects, and marks one that has left. Returns 1 if it marks. */
export function meetEnds(
  index: Integer,
  { ends, restitution, weight }: { ends: Ends; restitution: Real; weight: Reals },
): Real {
  const { lower, upper, lowerReflects, upperReflects, position, velocity } = ends;
  const place = position[index];
  const below = lowerReflects ? Math.max(0, lower - place) : 0;
  const above = upperReflects ? Math.max(0, place - upper) : 0;
  const depth = below - above;
  // Only a step far longer than the stable one could take it across the whole box again.
  const rebound = Math.min(upper - lower, restitution * Math.abs(depth));
  const turned = below > 0 ? Math.min(upper, lower + rebound) : above > 0 ? Math.max(lower, upper - rebound) : place;
  position[index] = turned;
  velocity[index] *= depth * velocity[index] < 0 ? -restitution : 1;
  const leaves = turned < lower || turned > upper;
  // A weight that has been halved down to zero could not carry the mark.
  weight[index] = leaves ? -Math.max(1e-37, Math.abs(weight[index])) : weight[index];
  return leaves ? 1 : 0;
}

registerKernels(import.meta.url, { meetEnds });
