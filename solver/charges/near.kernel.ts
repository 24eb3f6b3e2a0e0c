// The short-range sum. A list of its hundred pairs to a charge would have to be gathered, so instead a group of
// neighbours in a row of bins takes the lanes of a vector, and meets each charge around it in turn.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { loadQuad, quad, storeQuad } from '../coupling/bundle.kernel.js';
import type { BinAxis, Bins } from '../particles/neighbours.kernel.js';
import { add, addScaled, dot, scale, subtract, type Vector, type Vectors } from '../particles/vector.kernel.js';
import { type Law, type Polynomial, polynomialAt } from './laws.kernel.js';

export const groupSize = 8;
/** A list is worked off once it is this long. It may be up to a group longer. */
const listLength = 512;
export const listRoom = listLength + groupSize;
/** Each worker's page of scratch holds, component by component: the places of a group, its sums, and a list of charges. */
const sumsAt = 3 * groupSize;
const listAt = 6 * groupSize;
export const pageSize = listAt + 4 * listRoom;

/** The charges in the order of the bins: each a quad of its place from the lower corner, and its charge. A group more is spare. */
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
  /** For each worker, the items of its list that are near enough. */
  readonly kept: Integers;
  readonly cutOff: Real;
  readonly core: Real;
  readonly law: Law;
  readonly screening: Polynomial;
  /** Quads in the order of the sources, which it adds to. */
  readonly sums: Reals;
}

function loadSpread(scratch: Reals, place: Integer, gap: Integer): Vector {
  return { x: scratch[place], y: scratch[place + gap], z: scratch[place + 2 * gap] };
}

function storeSpread(scratch: Reals, place: Integer, gap: Integer, { x, y, z }: Vector): void {
  scratch[place] = x;
  scratch[place + gap] = y;
  scratch[place + 2 * gap] = z;
}

/** The group that a worker has in hand, and the box around it. */
interface Group {
  readonly worker: Integer;
  readonly centre: Vector;
  readonly half: Vector;
}

/** Puts a group into the lanes, the spare ones repeating its last member, and clears their sums. */
function loadGroup({ sources, scratch }: Near, worker: Integer, first: Integer, last: Integer): Group {
  let lowest: Vector = loadQuad(sources, first);
  let highest = lowest;
  for (let member = 0; member < groupSize; member++) {
    const own: Vector = loadQuad(sources, Math.min(first + member, last));
    storeSpread(scratch, worker * pageSize + member, groupSize, own);
    storeSpread(scratch, worker * pageSize + sumsAt + member, groupSize, { x: 0, y: 0, z: 0 });
    lowest = { x: Math.min(lowest.x, own.x), y: Math.min(lowest.y, own.y), z: Math.min(lowest.z, own.z) };
    highest = { x: Math.max(highest.x, own.x), y: Math.max(highest.y, own.y), z: Math.max(highest.z, own.z) };
  }
  return { worker, centre: scale(0.5, add(lowest, highest)), half: scale(0.5, subtract(highest, lowest)) };
}

/** By how much an offset exceeds a half width, found without a branch. */
function beyond(offset: Real, half: Real): Real {
  const excess = Math.abs(offset) - half;
  return 0.5 * (excess + Math.abs(excess));
}

/** Notes the listed charges that are within the cut-off of the group's box, and returns the end of those notes. */
function sieve({ scratch, kept, cutOff }: Near, { worker, centre, half }: Group, listed: Integer): Integer {
  const first = worker * listRoom;
  for (let lane = 0; lane < listed; lane++) {
    const { x, y, z } = subtract(loadSpread(scratch, worker * pageSize + listAt + lane, listRoom), centre);
    const gap: Vector = { x: beyond(x, half.x), y: beyond(y, half.y), z: beyond(z, half.z) };
    kept[first + lane] = dot(gap, gap) < cutOff * cutOff ? 1 : 0;
  }
  let end = first;
  // A branch could not be predicted, so each is written, and overwritten if it is far.
  for (let item = 0; item < listed; item++) {
    const keeps = kept[first + item];
    kept[end] = item;
    end += keeps;
  }
  return end;
}

function meetListed(near: Near, group: Group, listed: Integer): void {
  const { scratch, kept, cutOff, core, law, screening } = near;
  const page = group.worker * pageSize;
  const stretch = 2 / (cutOff * cutOff);
  const end = sieve(near, group, listed);
  for (let note = group.worker * listRoom; note < end; note++) {
    const source = loadSpread(scratch, page + listAt + kept[note], listRoom);
    const charge = scratch[page + listAt + 3 * listRoom + kept[note]];
    for (let lane = 0; lane < groupSize; lane++) {
      const offset = subtract(loadSpread(scratch, page + lane, groupSize), source);
      const squared = dot(offset, offset);
      const within = squared < cutOff * cutOff;
      const felt = law(offset, squared, core, polynomialAt(screening, within ? stretch * squared - 1 : 0));
      const sum = loadSpread(scratch, page + sumsAt + lane, groupSize);
      storeSpread(scratch, page + sumsAt + lane, groupSize, addScaled(sum, within ? charge : 0, felt));
    }
  }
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
  return beyond((bin + 0.5) * width - centre, half + 0.5 * width);
}

/** Adds the images of some sources to the list, a whole vector at a time. Returns its new length. */
function listRun(near: Near, group: Group, run: Span, shift: Vector, listed: Integer): Integer {
  const { sources, scratch } = near;
  let length = listed;
  for (let rank = run.first; rank < run.end; rank += groupSize) {
    const place = group.worker * pageSize + listAt + length;
    for (let lane = 0; lane < groupSize; lane++) {
      const own = loadQuad(sources, rank + lane);
      storeSpread(scratch, place + lane, listRoom, add(own, shift));
      scratch[place + 3 * listRoom + lane] = own.extra;
    }
    length += Math.min(groupSize, run.end - rank);
    if (length >= listLength) {
      meetListed(near, group, length);
      length = 0;
    }
  }
  return length;
}

function meetAround(near: Near, group: Group): void {
  const { bins, size, cutOff } = near;
  const { centre, half } = group;
  const planes = spanAround(bins.z, centre.z, half.z + cutOff);
  const rows = spanAround(bins.y, centre.y, half.y + cutOff);
  let listed: Integer = 0;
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
        listed = listRun(near, group, run, { x: turnX * size.x, y: turnY * size.y, z: turnZ * size.z }, listed);
      }
    }
  }
  meetListed(near, group, listed);
}

/** Workers take the rows in turn, so that a dense cloud is shared among them. */
export function sumNear(worker: Integer, near: Near): void {
  const { bins, workers, scratch, sums } = near;
  const page = worker * pageSize;
  for (let row = worker; row < bins.y.count * bins.z.count; row += workers) {
    const end = bins.start[(row + 1) * bins.x.count];
    for (let first = bins.start[row * bins.x.count]; first < end; first += groupSize) {
      const last = Math.min(first + groupSize, end) - 1;
      meetAround(near, loadGroup(near, worker, first, last));
      for (let rank = first; rank <= last; rank++) {
        const total = add(loadQuad(sums, rank), loadSpread(scratch, page + sumsAt + rank - first, groupSize));
        storeQuad(sums, rank, quad(total, 0));
      }
    }
  }
}

registerKernels(import.meta.url, { copySorted, sumNear });
