import type { Real } from '../compute/kernel.js';

export function volumeOf(radius: Real): Real {
  return (4 / 3) * Math.PI * radius ** 3;
}
