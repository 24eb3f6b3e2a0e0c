// Over ranks, pairs and sums are ordered by identity, which is the same on every rank.
import { type Integer, type Integers, type Real, registerKernels } from '../compute/kernel.js';
import type { ContactList } from './list.kernel.js';

interface Pairs {
  readonly first: Integers;
  readonly second: Integers;
  readonly count: Integer;
  readonly identity: Integers;
  readonly firstGhost: Integer;
}

/** Drops the pairs of two ghosts, and puts the older particle of each other pair first. Serial; returns their number. */
export function selectPairs(_index: Integer, { first, second, count, identity, firstGhost }: Pairs): Real {
  let kept: Integer = 0;
  for (let pair = 0; pair < count; pair++) {
    const one = first[pair];
    const other = second[pair];
    const change = identity[one] > identity[other] ? other - one : 0;
    first[kept] = one + change;
    second[kept] = other - change;
    kept += Math.min(one, other) < firstGhost ? 1 : 0;
  }
  return kept;
}

/** Who is at the other end of a contact: an identity, or the code of a wall. */
export function partnerAt(end: Integer, first: Integers, second: Integers, identity: Integers): Integer {
  const place = (end & 1) === 0 ? second[end >> 1] : first[end >> 1];
  return place < 0 ? place : identity[place];
}

/** Sorts a particle's contacts by partner, with `keys` as room for one number to each link. */
export function orderLinks(
  place: Integer,
  { list, identity, keys }: { list: ContactList; identity: Integers; keys: Integers },
): void {
  const { links, linkStart } = list;
  for (let link = linkStart[place]; link < linkStart[place + 1]; link++) {
    const end = links[link];
    const key = partnerAt(end, list.first, list.second, identity);
    let slot: Integer = link;
    while (slot > linkStart[place] && keys[slot - 1] > key) {
      keys[slot] = keys[slot - 1];
      links[slot] = links[slot - 1];
      slot--;
    }
    keys[slot] = key;
    links[slot] = end;
  }
}

registerKernels(import.meta.url, { selectPairs, orderLinks });
