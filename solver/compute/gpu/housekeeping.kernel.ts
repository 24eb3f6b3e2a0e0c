// What the host back ends do with typed arrays. Words are moved as integers, which keeps the bits of any real.
import { type Integer, type Integers, type Real, type Reals, registerClosures } from '../kernel.js';

export function fillWords(index: Integer, { target, word }: { target: Integers; word: Integer }): void {
  target[index] = word;
}

export function copyWords(index: Integer, { target, source }: { target: Integers; source: Integers }): void {
  target[index] = source[index];
}

/** No source may be a target. */
export function copyListed(
  index: Integer,
  { values, targets, sources }: { values: Reals; targets: Integers; sources: Integers },
): void {
  values[targets[index]] = values[sources[index]];
}

interface Folding {
  readonly values: Reals;
  readonly count: Integer;
  /** How many values are left afterwards, at the start of the array. */
  readonly kept: Integer;
  readonly largest: boolean;
}

export function fold(index: Integer, { values, count, kept, largest }: Folding): void {
  let total: Real = values[index];
  for (let other = index + kept; other < count; other += kept)
    total = largest ? Math.max(total, values[other]) : total + values[other];
  values[index] = total;
}

registerClosures(import.meta.url, { fillWords, copyWords, copyListed, fold });
