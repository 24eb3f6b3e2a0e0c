// What is read of the contacts, from all ranks.
import type { Ranks } from '../compute/ranks/ranks.js';
import type { Contact } from './contacts.js';

export function joinContacts(ranks: Ranks, own: readonly Contact[]): Contact[] {
  const rows = own.flatMap(({ first, second, wall = 0, overlap, normal, force }) => [
    ...[first, second ?? -1 - wall, overlap],
    ...normal,
    ...force,
  ]);
  const all = ranks.join(Float64Array.from(rows));
  return Array.from({ length: all.length / 9 }, (_, row) => {
    const [first, other, overlap, x, y, z, forceX, forceY, forceZ] = all.subarray(9 * row, 9 * row + 9);
    const partner = other < 0 ? { wall: -1 - other } : { second: other };
    return { first, ...partner, normal: [x, y, z], overlap, force: [forceX, forceY, forceZ] };
  });
}
