import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { at, type Coefficient } from '../grid/operators.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import { storeQuad } from './bundle.kernel.js';

interface Resizing {
  readonly radiusAt: (time: Real, given: Real, species: Real) => Real;
  readonly rateAt: (time: Real, given: Real, species: Real) => Real;
  readonly time: Real;
  /** 0 for a particle that has just been added. */
  readonly givenRadius: Reals;
  readonly species: Integers;
  readonly radius: Reals;
  readonly radiusRate: Reals;
}

/** Returns 1 if the radius is not usable. */
export function resize(index: Integer, values: Resizing): Real {
  const { time, givenRadius, species, radius, radiusRate } = values;
  const given = givenRadius[index] > 0 ? givenRadius[index] : radius[index];
  givenRadius[index] = given;
  radius[index] = values.radiusAt(time, given, species[index]);
  radiusRate[index] = values.rateAt(time, given, species[index]);
  return radius[index] > 0 && radius[index] + Math.abs(radiusRate[index]) < Number.POSITIVE_INFINITY ? 0 : 1;
}

/** Returns the volume. */
export function packVolume(
  index: Integer,
  { radius, radiusRate, items }: { radius: Reals; radiusRate: Coefficient; items: Reals },
): Real {
  const volume = volumeOf(radius[index]);
  storeQuad(items, index, { x: volume, y: (3 * volume * at(radiusRate, index)) / radius[index], z: 0, extra: 0 });
  return volume;
}

registerKernels(import.meta.url, { resize, packVolume });
