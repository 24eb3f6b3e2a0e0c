import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { type Periods, separation } from './box.kernel.js';
import { dot, load, magnitude, type Vectors } from './vector.kernel.js';

/** Bins repeat along every axis, periodic or not, so a far-flung particle shares a bin and costs no memory. */
export interface BinAxis {
  readonly lower: Real;
  readonly perLength: Real;
  readonly count: Integer;
}

export interface Bins {
  readonly x: BinAxis;
  readonly y: BinAxis;
  readonly z: BinAxis;
  /** The bin of each particle. */
  readonly bin: Integers;
  /** The particles, bin by bin. */
  readonly members: Integers;
  readonly start: Integers;
}

interface Spheres {
  readonly position: Vectors;
  readonly radius: Reals;
  readonly periods: Periods;
}

/** So many partners of each particle are noted while they are counted, which spares most a second scan. */
export const notedPartners = 7;

interface Scan extends Spheres {
  readonly bins: Bins;
  readonly margin: Real;
  /** Whether to list the pairs or, before there is room for them, only to count them. */
  readonly lists: boolean;
  readonly start: Integers;
  readonly first: Integers;
  readonly second: Integers;
  /** For each particle, the partners noted and one spare place. */
  readonly notes: Integers;
}

function binAlong(place: Real, { lower, perLength, count }: BinAxis): Integer {
  const bin = Math.floor((place - lower) * perLength);
  return bin >= 0 && bin < count ? bin : ((bin % count) + count) % count;
}

export function assignBin(index: Integer, { position, bins }: { position: Vectors; bins: Bins }): void {
  const { x, y, z } = load(position, index);
  bins.bin[index] = binAlong(x, bins.x) + bins.x.count * (binAlong(y, bins.y) + bins.y.count * binAlong(z, bins.z));
}

/** Turns the sizes of groups, each stored one place late, into their starts. Serial; returns the total. */
export function accumulate(_index: Integer, { start, groups }: { start: Integers; groups: Integer }): Real {
  let total: Real = 0;
  start[0] = 0;
  for (let group = 1; group <= groups; group++) {
    total += start[group];
    start[group] += start[group - 1];
  }
  return total;
}

/** A stable counting sort of items by key. Serial. */
export function sortByKey(
  index: Integer,
  {
    key,
    count,
    members,
    start,
    groups,
  }: { key: Integers; count: Integer; members: Integers; start: Integers; groups: Integer },
): void {
  for (let group = 0; group <= groups; group++) start[group] = 0;
  for (let item = 0; item < count; item++) start[key[item] + 1] += 1;
  accumulate(index, { start, groups });
  for (let item = 0; item < count; item++) {
    members[start[key[item]]] = item;
    start[key[item]] += 1;
  }
  for (let group = groups; group > 0; group--) start[group] = start[group - 1];
  start[0] = 0;
}

/** Offsets 0, 1 and 2 give the bin below, the own one and that above. Fewer than three bins take fewer offsets. */
function nearbyBin(own: Integer, offset: Integer, count: Integer): Integer {
  const bin = own + offset - 1;
  return bin < 0 ? bin + count : bin >= count ? bin - count : bin;
}

/** Finds the pairs of one member of the bins with later members. */
export function scanBins(rank: Integer, scan: Scan): void {
  const { position, radius, periods, bins, margin, lists, start, first, second, notes } = scan;
  const own = bins.members[rank];
  const page = (notedPartners + 1) * rank;
  const room = lists ? start[rank + 1] - start[rank] : 0;
  if (lists && room <= notedPartners) {
    for (let pair = start[rank]; pair < start[rank + 1]; pair++) {
      first[pair] = own;
      second[pair] = notes[page + pair - start[rank]];
    }
    return;
  }
  const centre = load(position, own);
  const reach = radius[own] + margin;
  const x = binAlong(centre.x, bins.x);
  const y = binAlong(centre.y, bins.y);
  const z = binAlong(centre.z, bins.z);
  let found: Integer = 0;
  for (let k = 0; k < Math.min(3, bins.z.count); k++) {
    for (let j = 0; j < Math.min(3, bins.y.count); j++) {
      const row = bins.x.count * (nearbyBin(y, j, bins.y.count) + bins.y.count * nearbyBin(z, k, bins.z.count));
      if (bins.start[row + bins.x.count] <= rank) continue;
      // Away from the ends of a row, its three bins are one run of members.
      const width = x > 0 && x < bins.x.count - 1 ? 3 : 1;
      for (let i = 0; i < Math.min(3, bins.x.count); i += width) {
        const bin = row + nearbyBin(x, i, bins.x.count);
        const end = bins.start[bin + width];
        for (let later = Math.max(rank + 1, bins.start[bin]); later < end; later++) {
          const other = bins.members[later];
          const offset = separation(centre, load(position, other), periods);
          const near = dot(offset, offset) <= (reach + radius[other]) ** 2;
          // A branch on `near` could not be predicted, so each candidate is written, and overwritten if it is far.
          if (found < room) {
            first[start[rank] + found] = own;
            second[start[rank] + found] = other;
          }
          notes[page + Math.min(found, notedPartners)] = other;
          found += near ? 1 : 0;
        }
      }
    }
  }
  if (!lists) start[rank + 1] = found;
}

interface Drift extends Spheres {
  readonly listedPosition: Vectors;
  readonly listedRadius: Reals;
}

/** How far any point of a surface can have advanced since the list was made. */
export function surfaceTravel(
  index: Integer,
  { position, radius, periods, listedPosition, listedRadius }: Drift,
): Real {
  const moved = separation(load(listedPosition, index), load(position, index), periods);
  return magnitude(moved) + Math.max(0, radius[index] - listedRadius[index]);
}

registerKernels(import.meta.url, { assignBin, accumulate, sortByKey, scanBins, surfaceTravel });
