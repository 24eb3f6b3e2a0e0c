import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';

export function gatherReals(
  index: Integer,
  { target, source, order }: { target: Reals; source: Reals; order: Integers },
): void {
  target[index] = source[order[index]];
}

export function gatherIntegers(
  index: Integer,
  { target, source, order }: { target: Integers; source: Integers; order: Integers },
): void {
  target[index] = source[order[index]];
}

export function scaledValue(index: Integer, { column, factor }: { column: Reals; factor: Real }): Real {
  return factor * column[index];
}

export interface Bulk {
  readonly radius: Reals;
  readonly mass: Reals;
}

/** The sphere with the volume and the mass of a whole parcel (Patankar 2001, Eq. 16). */
export function envelop(index: Integer, { own, weight, envelope }: { own: Bulk; weight: Reals; envelope: Bulk }): void {
  envelope.radius[index] = own.radius[index] * Math.cbrt(weight[index]);
  envelope.mass[index] = own.mass[index] * weight[index];
}

registerKernels(import.meta.url, { gatherReals, gatherIntegers, scaledValue, envelop });
