// A parcel that is to go is marked by the sign of its weight.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';

/** Each takes the values of one place to another. No place is both a source and a target. */
export interface Moves {
  readonly sources: Integers;
  readonly targets: Integers;
}

/** Fills the gaps among the first `kept` places with the parcels beyond them. Serial; returns how many move. */
export function listMoves(
  _index: Integer,
  { weight, kept, moves }: { weight: Reals; kept: Integer; moves: Moves },
): Real {
  let count: Integer = 0;
  let source = kept;
  for (let place = 0; place < kept; place++) {
    if (weight[place] >= 0) continue;
    while (weight[source] < 0) source++;
    moves.sources[count] = source;
    moves.targets[count] = place;
    source++;
    count++;
  }
  return count;
}

export function moveReals(move: Integer, { column, moves }: { column: Reals; moves: Moves }): void {
  column[moves.targets[move]] = column[moves.sources[move]];
}

export function moveIntegers(move: Integer, { column, moves }: { column: Integers; moves: Moves }): void {
  column[moves.targets[move]] = column[moves.sources[move]];
}

export function isMarked(index: Integer, { weight }: { weight: Reals }): Real {
  return weight[index] < 0 ? 1 : 0;
}

interface Tally {
  readonly weight: Reals;
  readonly mass: Reals;
  readonly radius: Reals;
  /** 1 for the parcels that stay, −1 for those that are marked. */
  readonly sign: Real;
  /** One of the three is 1. */
  readonly part: { readonly count: Real; readonly mass: Real; readonly volume: Real };
}

export function amountOf(index: Integer, { weight, mass, radius, sign, part }: Tally): Real {
  const each = part.count + part.mass * mass[index] + part.volume * volumeOf(radius[index]);
  return Math.max(0, sign * weight[index]) * each;
}

registerKernels(import.meta.url, { listMoves, moveReals, moveIntegers, isMarked, amountOf });
