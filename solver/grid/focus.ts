import type { Triple } from '../compute/backend.js';
import { InputError, requireKeys, requirePositive, requireVector } from '../input.js';

/** A block of fine cells. Those outside it grow by an even factor towards the sides. */
export interface Focus {
  readonly lower: Triple;
  readonly upper: Triple;
  readonly spacing: number;
}

/** The factor by which so many cells must grow, from one of unit width before them, to fill a length. */
function growthOver(length: number, count: number): number {
  let [low, high] = [0, Math.max(1, length)];
  for (let halving = 0; halving < 100; halving++) {
    const middle = (low + high) / 2;
    let filled = 0;
    for (let cell = 0; cell < count; cell++) filled = middle * (1 + filled);
    if (filled > length) high = middle;
    else low = middle;
  }
  return low;
}

/** The distances of the faces beyond the block, in spacings. */
function outwards(length: number, count: number): number[] {
  const growth = growthOver(length, count);
  let filled = 0;
  return Array.from({ length: count }, (_, cell) => {
    filled += growth ** (cell + 1);
    return cell === count - 1 ? length : filled;
  });
}

/** The faces along one axis, or nothing if even cells are fine enough there. */
export function focusFaces(
  focus: Focus,
  axis: number,
  cells: number,
  origin: number,
  size: number,
): Float64Array | undefined {
  requireKeys('option of the focus', focus, ['lower', 'upper', 'spacing']);
  const spacing = requirePositive('the spacing of the focus', focus.spacing);
  const [lower, upper] = [focus.lower, focus.upper].map(
    (corner) => (requireVector('a corner of the focus', corner)[axis] - origin) / spacing,
  );
  const [name, whole] = ['xyz'[axis], size / spacing];
  if (cells === 1 || whole <= cells + 1e-9) return undefined;
  if (!(lower > -1e-9 && lower < upper && upper < whole + 1e-9))
    throw new InputError(`the focus must lie in the grid, and run from a lower to a higher ${name}`);
  // A block that comes within a cell of a side starts there.
  const [atLower, atUpper] = [lower < 1, upper > whole - 1];
  const fine = Math.ceil((atUpper ? whole : upper) - (atLower ? 0 : lower) - 1e-9);
  const before = atLower ? 0 : atUpper ? whole - fine : (lower + upper - fine) / 2;
  const [after, spare] = [whole - before - fine, cells - fine];
  const least = fine + Number(!atLower) + Number(!atUpper);
  if (cells < least) throw new InputError(`the focus needs at least ${least} cells along ${name}, not ${cells}`);
  let below = atLower ? 0 : atUpper ? spare : 1;
  if (!atLower && !atUpper)
    while (below < spare - 1 && growthOver(before, below + 1) >= growthOver(after, spare - below - 1)) below++;
  const places = [
    ...outwards(before, below)
      .map((distance) => before - distance)
      .reverse(),
    ...Array.from({ length: fine + 1 }, (_, face) => before + face),
    ...outwards(after, spare - below).map((distance) => before + fine + distance),
  ];
  return Float64Array.from(places, (place) => origin + place * spacing);
}
