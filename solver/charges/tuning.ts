// Estimates of the error for charges at random places, and the cheapest settings that meet an accuracy.
// Lengths are in mean spacings until `tune` returns.
import type { Triple } from '../compute/backend.js';
import { eachAxis } from '../grid/grid.js';
import { InputError } from '../input.js';
import { highestDegree } from './mesh.kernel.js';
import { type ChargeMethod, type ChargeOptions, fewestCells, type Gradient } from './options.js';

/** What a method runs with, whether given or chosen. */
export interface ChargeSettings extends Pick<ChargeOptions, 'cutOff' | 'splitting' | 'cells' | 'degree' | 'gradient'> {
  readonly method: ChargeMethod;
  /** Of Ewald's sum over modes, in rad/m. */
  readonly largestWavenumber?: number;
  /** On the scale of `accuracy`, for charges at random places. */
  readonly estimatedError?: number;
}

type Choice = Omit<ChargeSettings, 'method'>;

/** Beyond so many screening lengths, a screened charge is below round-off. */
const furthestReach = 6.2;
const mostCells = 2 ** 30;
const mostImages = 1e6;

/** Where a rising function passes zero, or the nearer end. */
function crossing(rising: (value: number) => number, lowest: number, highest: number): number {
  let [below, above] = [lowest, highest];
  while (above > 1.0001 * below) {
    const middle = Math.sqrt(below * above);
    if (rising(middle) > 0) above = middle;
    else below = middle;
  }
  return below;
}

/** Of leaving out the pairs beyond the cut-off (Kolafa and Perram). */
function nearError(splitting: number, cutOff: number): number {
  return (2 * Math.exp(-((splitting * cutOff) ** 2))) / Math.sqrt(cutOff);
}

/** The cut-off at which that error is met, and at least one screening length. */
function cutOffFor(splitting: number, error: number): number {
  return crossing((reach) => error - nearError(splitting, reach / splitting), 1, furthestReach) / splitting;
}

function splittingFor(cutOff: number, error: number): number {
  return crossing((reach) => error - nearError(reach / cutOff, cutOff), 1, furthestReach) / cutOff;
}

/**
 * The power that aliases along one axis take from each wave, integrated over the spectrum of a screened charge and
 * tripled. Central differences add the part of the gradient that points the wrong way, to leading order.
 */
function meshError(splitting: number, width: number, degree: number, gradient: Gradient): number {
  const [points, step] = [48, 1 / 6];
  let [lossSoFar, variance] = [0, 0];
  for (let point = 0.5; point < points; point++) {
    const turns = (point * step * splitting * width) / (2 * Math.PI);
    let aliased = 0;
    for (let alias = 1; alias <= 3; alias++)
      aliased += (turns / (turns + alias)) ** (2 * degree + 2) + (turns / (turns - alias)) ** (2 * degree + 2);
    const loss = -Math.expm1(-2 * Math.log1p(aliased));
    variance += (24 * splitting * step * Math.exp(-0.5 * (point * step) ** 2) * (lossSoFar + loss / 2)) / point;
    lossSoFar += loss;
  }
  return Math.sqrt(variance + (gradient === 'spectral' ? 0 : 0.0318 * splitting * (splitting * width) ** 4));
}

/** The next count from this one on that the transform takes quickly. */
function quickCount(wanted: number): number {
  for (let count = Math.max(fewestCells, Math.ceil(wanted * (1 - 1e-9))); ; count++) {
    const power = count & -count;
    if ([1, 3, 5].includes(count / power) && power > 1) return count;
  }
}

function cellsOf([x, y, z]: Triple): number {
  return x * y * z;
}

/** Meshes of nearly cubic cells, from coarse to fine. */
function* meshesIn(size: Triple): Generator<Triple> {
  for (let width = Math.max(...size) / fewestCells; ; ) {
    const cells = eachAxis((axis) => quickCount(size[axis] / width));
    if (cellsOf(cells) > mostCells) return;
    yield cells;
    width = 0.999 * Math.max(...eachAxis((axis) => size[axis] / cells[axis]));
  }
}

/** In nanoseconds for a charge, as measured on one core. Only their ratios matter. */
const cost = {
  near: (cutOff: number): number => 10 * (cutOff + 1) ** 3,
  transfer: (degree: number): number => 2.8 * (degree + 1) ** 3,
  cell: 40,
};

function tuneP3m(size: Triple, accuracy: number, given: Choice): Choice {
  const { gradient = 'spectral' } = given;
  const share = accuracy * Math.SQRT1_2;
  const degrees = given.degree === undefined ? [2, 3, 4, 5, highestDegree] : [given.degree];
  let best: { choice: Choice; excess: number; price: number } | undefined;
  for (const cells of given.cells ? [given.cells] : meshesIn(size)) {
    const meshPrice = (cost.cell * cellsOf(cells)) / cellsOf(size);
    if (best?.excess === 1 && meshPrice > best.price) break;
    const width = Math.max(...eachAxis((axis) => size[axis] / cells[axis]));
    for (const degree of degrees) {
      const far = (splitting: number): number => meshError(splitting, width, degree, gradient);
      const choose = (cutOff?: number): number => {
        if (cutOff === undefined) return crossing((own) => far(own) - share, 1e-3 / width, 1 / width);
        if (!given.cells) return splittingFor(cutOff, share);
        return crossing((own) => far(own) - nearError(own, cutOff), 1 / cutOff, furthestReach / cutOff);
      };
      const splitting = given.splitting ?? choose(given.cutOff);
      const cutOff = Math.min(given.cutOff ?? cutOffFor(splitting, share), furthestReach / splitting);
      const near = nearError(splitting, cutOff);
      // A finer mesh is of no use where the given cut-off sets the error.
      const excess = Math.max(1, far(splitting) / Math.max(share, near));
      const price = meshPrice + cost.transfer(degree) + cost.near(cutOff);
      if (best && (excess - best.excess || price - best.price) >= 0) continue;
      const estimatedError = Math.hypot(near, far(splitting));
      best = { choice: { cells, degree, gradient, splitting, cutOff, estimatedError }, excess, price };
    }
  }
  if (!best) throw new InputError('the box of the charges is too slender for a mesh');
  return best.choice;
}

function tuneEwald(size: Triple, accuracy: number, given: Choice): Choice {
  const share = accuracy * Math.SQRT1_2;
  // This balances the cost of the two sums.
  const splitting =
    given.splitting ?? (given.cutOff ? splittingFor(given.cutOff, share) : 1.6 / cellsOf(size) ** (1 / 6));
  // The modes beyond 2 β² r leave the same error as the pairs beyond r.
  const needed = cutOffFor(splitting, share);
  const cutOff = Math.min(given.cutOff ?? needed, furthestReach / splitting);
  const estimatedError = Math.hypot(nearError(splitting, cutOff), nearError(splitting, needed));
  return { splitting, cutOff, largestWavenumber: 2 * splitting ** 2 * needed, estimatedError };
}

function inUnitsOf(length: number, choice: Choice): Choice {
  const { cutOff, splitting, largestWavenumber } = choice;
  return {
    ...choice,
    ...(cutOff && { cutOff: cutOff / length }),
    ...(splitting && { splitting: splitting * length }),
    ...(largestWavenumber && { largestWavenumber: largestWavenumber * length }),
  };
}

/** Fills in the options of a method for so many charges in a periodic box. */
export function tune(method: ChargeMethod, options: ChargeOptions, box: Triple, count: number): ChargeSettings {
  if (method === 'direct') return { method };
  const spacing = Math.cbrt(cellsOf(box) / count);
  const size = eachAxis((axis) => box[axis] / spacing);
  if (method === 'particle-mesh') {
    const { cells = eachAxis((axis) => quickCount(size[axis])), degree = 2, gradient = 'finite-difference' } = options;
    return { method, cells, degree, gradient };
  }
  const { accuracy = 1e-4 } = options;
  const tuner = method === 'ewald' ? tuneEwald : tuneP3m;
  const choice = inUnitsOf(1 / spacing, tuner(size, accuracy, inUnitsOf(spacing, options)));
  const { cutOff = 0, estimatedError = 0 } = choice;
  if (estimatedError > 1.05 * (options.accuracy ?? Number.POSITIVE_INFINITY)) {
    throw new InputError(
      `the charges cannot meet an accuracy of ${accuracy} with the options given: the error would be about ${estimatedError.toPrecision(2)}`,
    );
  }
  if (cellsOf(eachAxis((axis) => 1 + (2 * cutOff) / box[axis])) > mostImages) {
    throw new InputError(
      `the charges would need a cut-off of ${cutOff.toPrecision(3)} m, which spans more than a million images of the box`,
    );
  }
  return { method, ...choice };
}
