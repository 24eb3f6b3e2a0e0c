// The short-range sum. A list of its hundred pairs to a charge would have to be gathered, so instead a group of
// neighbours in a row of bins takes the lanes of a vector, and meets each charge around it in turn.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { loadQuad, type Quad, quad, storeQuad } from '../coupling/bundle.kernel.js';
import type { BinAxis, Bins } from '../particles/neighbours.kernel.js';
import { add, dot, scale, subtract, type Vector, type Vectors } from '../particles/vector.kernel.js';
import { type Law, type Polynomial, polynomialAt } from './laws.kernel.js';

export const groupSize = 8;
const listRoom = 256;
/** For each worker, in quads: the places of a group, its sums, and a list of the charges around it. */
export const pageSize = 2 * groupSize + listRoom;

/** The charges in the order of the bins: each a quad of its place from the lower corner, and its charge. */
export interface Sorted {
  readonly bins: Bins;
  readonly size: Vector;
  readonly sources: Reals;
}

interface Sorting extends Sorted {
  readonly position: Vectors;
  readonly charge: Reals;
  /** A power of two beyond every image. Rounded as it is, images are exact, and so action equals reaction. */
  readonly grain: Real;
}

/** A particle on a face of the box goes to the side of its bin. */
function withinBins(place: Real, { lower, perLength, count }: BinAxis, length: Real, grain: Real): Real {
  const turns = Math.floor(Math.floor((place - lower) * perLength) / count);
  return place - lower - turns * length + grain - grain;
}

export function copySorted(rank: Integer, { bins, size, sources, position, charge, grain }: Sorting): void {
  const own = bins.members[rank];
  storeQuad(sources, rank, {
    x: withinBins(position.x[own], bins.x, size.x, grain),
    y: withinBins(position.y[own], bins.y, size.y, grain),
    z: withinBins(position.z[own], bins.z, size.z, grain),
    extra: charge[own],
  });
}

interface Near extends Sorted {
  readonly workers: Integer;
  readonly scratch: Reals;
  readonly cutOff: Real;
  readonly core: Real;
  readonly law: Law;
  readonly screening: Polynomial;
  /** Quads in the order of the sources, which it adds to. */
  readonly sums: Reals;
}

function loadLane(scratch: Reals, place: Integer): Vector {
  return { x: scratch[place], y: scratch[place + groupSize], z: scratch[place + 2 * groupSize] };
}

function storeLane(scratch: Reals, place: Integer, { x, y, z }: Vector): void {
  scratch[place] = x;
  scratch[place + groupSize] = y;
  scratch[place + 2 * groupSize] = z;
}

function meetListed({ scratch, cutOff, core, law, screening }: Near, page: Integer, end: Integer): void {
  const places = 4 * page;
  const sums = 4 * (page + groupSize);
  const stretch = 2 / (cutOff * cutOff);
  for (let item = page + 2 * groupSize; item < end; item++) {
    const source = loadQuad(scratch, item);
    for (let lane = 0; lane < groupSize; lane++) {
      const offset = subtract(loadLane(scratch, places + lane), source);
      const squared = dot(offset, offset);
      const within = squared < cutOff * cutOff;
      const felt = law(offset, squared, core, polynomialAt(screening, within ? stretch * squared - 1 : 0));
      const charge = within ? source.extra : 0;
      storeLane(scratch, sums + lane, add(loadLane(scratch, sums + lane), scale(charge, felt)));
    }
  }
}

/** The box around a group. */
interface Bounds {
  readonly centre: Vector;
  readonly half: Vector;
}

/** Puts the group into the lanes, the spare ones repeating its last member, and clears their sums. */
function loadGroup({ sources, scratch }: Near, page: Integer, first: Integer, last: Integer): Bounds {
  let lowest: Vector = loadQuad(sources, first);
  let highest = lowest;
  for (let member = 0; member < groupSize; member++) {
    const own: Vector = loadQuad(sources, Math.min(first + member, last));
    storeLane(scratch, 4 * page + member, own);
    storeLane(scratch, 4 * (page + groupSize) + member, { x: 0, y: 0, z: 0 });
    lowest = { x: Math.min(lowest.x, own.x), y: Math.min(lowest.y, own.y), z: Math.min(lowest.z, own.z) };
    highest = { x: Math.max(highest.x, own.x), y: Math.max(highest.y, own.y), z: Math.max(highest.z, own.z) };
  }
  return { centre: scale(0.5, add(lowest, highest)), half: scale(0.5, subtract(highest, lowest)) };
}

/** Twice the distance by which an offset exceeds a half width, found without a branch. */
function twiceBeyond(offset: Real, half: Real): Real {
  const excess = Math.abs(offset) - half;
  return excess + Math.abs(excess);
}

/** The bins that an interval touches, counted on through the images of the box. */
interface Span {
  readonly first: Integer;
  readonly end: Integer;
}

function spanAround({ perLength }: BinAxis, centre: Real, half: Real): Span {
  return { first: Math.floor((centre - half) * perLength), end: Math.floor((centre + half) * perLength) + 1 };
}

function gapToBin({ perLength }: BinAxis, bin: Integer, centre: Real, half: Real): Real {
  const width = 1 / perLength;
  return 0.5 * twiceBeyond((bin + 0.5) * width - centre, half + 0.5 * width);
}

/** Lists the images of some sources that are within the cut-off of the group's box. Returns the new end of the list. */
function listRun(near: Near, page: Integer, bounds: Bounds, run: Span, shift: Vector, listed: Integer): Integer {
  const { sources, scratch, cutOff } = near;
  const { centre, half } = bounds;
  let end = listed;
  for (let rank = run.first; rank < run.end; rank++) {
    const own = loadQuad(sources, rank);
    const image: Quad = quad(add(own, shift), own.extra);
    const gap: Vector = {
      x: twiceBeyond(image.x - centre.x, half.x),
      y: twiceBeyond(image.y - centre.y, half.y),
      z: twiceBeyond(image.z - centre.z, half.z),
    };
    // A branch could not be predicted, so each is written, and overwritten if it is far.
    storeQuad(scratch, end, image);
    end += dot(gap, gap) < 4 * cutOff * cutOff ? 1 : 0;
    if (end === page + pageSize) {
      meetListed(near, page, end);
      end -= listRoom;
    }
  }
  return end;
}

function meetAround(near: Near, page: Integer, bounds: Bounds): void {
  const { bins, size, cutOff } = near;
  const { centre, half } = bounds;
  const planes = spanAround(bins.z, centre.z, half.z + cutOff);
  const rows = spanAround(bins.y, centre.y, half.y + cutOff);
  let end = page + 2 * groupSize;
  for (let k = planes.first; k < planes.end; k++) {
    const turnZ = Math.floor(k / bins.z.count);
    const inPlane = cutOff * cutOff - gapToBin(bins.z, k, centre.z, half.z) ** 2;
    for (let j = rows.first; j < rows.end; j++) {
      const left = inPlane - gapToBin(bins.y, j, centre.y, half.y) ** 2;
      if (left <= 0) continue;
      const turnY = Math.floor(j / bins.y.count);
      const row = bins.x.count * (j - turnY * bins.y.count + bins.y.count * (k - turnZ * bins.z.count));
      const along = spanAround(bins.x, centre.x, half.x + Math.sqrt(left));
      for (let turnX = Math.floor(along.first / bins.x.count); turnX * bins.x.count < along.end; turnX++) {
        const run: Span = {
          first: bins.start[row + Math.max(0, along.first - turnX * bins.x.count)],
          end: bins.start[row + Math.min(bins.x.count, along.end - turnX * bins.x.count)],
        };
        end = listRun(near, page, bounds, run, { x: turnX * size.x, y: turnY * size.y, z: turnZ * size.z }, end);
      }
    }
  }
  meetListed(near, page, end);
}

/** Workers take the rows in turn, so that a dense cloud is shared among them. */
export function sumNear(worker: Integer, near: Near): void {
  const { bins, workers, scratch, sums } = near;
  const page = worker * pageSize;
  for (let row = worker; row < bins.y.count * bins.z.count; row += workers) {
    const end = bins.start[(row + 1) * bins.x.count];
    for (let first = bins.start[row * bins.x.count]; first < end; first += groupSize) {
      const last = Math.min(first + groupSize, end) - 1;
      meetAround(near, page, loadGroup(near, page, first, last));
      for (let rank = first; rank <= last; rank++) {
        const total = add(loadQuad(sums, rank), loadLane(scratch, 4 * (page + groupSize) + rank - first));
        storeQuad(sums, rank, quad(total, 0));
      }
    }
  }
}

registerKernels(import.meta.url, { copySorted, sumNear });
