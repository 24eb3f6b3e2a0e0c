// What a unit charge makes at an offset from it, in units where 1/(4π ε) = 1, less a smooth part that is summed
// elsewhere. Within `core` it is the field of a uniform ball, so that it stays finite.
import { type Integer, type Real, type Reals, registerClosures } from '../compute/kernel.js';
import { scale, type Vector } from '../particles/vector.kernel.js';

export type Law = (offset: Vector, squared: Real, core: Real, smooth: Real) => Vector;

export function pairField(offset: Vector, squared: Real, core: Real, smooth: Real): Vector {
  const outside = squared > core * core ? squared : core * core;
  return scale(1 / (outside * Math.sqrt(outside)) - smooth, offset);
}

/** A potential travels as the x of a vector. A charge gives itself only the smooth part, which is Ewald's self term. */
export function pairPotential(_offset: Vector, squared: Real, core: Real, smooth: Real): Vector {
  const outside = squared > core * core ? squared : core * core;
  return { x: (squared > 0 ? (1.5 - (0.5 * squared) / outside) / Math.sqrt(outside) : 0) - smooth, y: 0, z: 0 };
}

/** The coefficients of a polynomial, lowest first, in blocks of four. */
export interface Polynomial {
  readonly terms: Reals;
  /** Makes their number a constant, so that the loop unrolls. */
  readonly blocks: () => Integer;
}

/** By Estrin's scheme within a block, since Horner's would leave the processor waiting on one chain. */
export function polynomialAt({ terms, blocks }: Polynomial, place: Real): Real {
  const square = place * place;
  let total = blockAt(terms, 4 * blocks() - 4, place);
  for (let first = 4 * blocks() - 8; first >= 0; first -= 4)
    total = total * (square * square) + blockAt(terms, first, place);
  return total;
}

function blockAt(terms: Reals, first: Integer, place: Real): Real {
  return terms[first] + terms[first + 1] * place + place * place * (terms[first + 2] + terms[first + 3] * place);
}

export function threeBlocks(): Integer {
  return 3;
}

export function fiveBlocks(): Integer {
  return 5;
}

export function twelveBlocks(): Integer {
  return 12;
}

registerClosures(import.meta.url, { pairField, pairPotential, threeBlocks, fiveBlocks, twelveBlocks });
