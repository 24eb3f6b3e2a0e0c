// The contacts as a user reads them.
import type { Triple } from '../compute/backend.js';
import type { Ranks } from '../compute/ranks/ranks.js';
import { separation } from '../particles/box.kernel.js';
import type { Particles } from '../particles/particles.js';
import { load, magnitude, scale, tiny, type Vector, type VectorField } from '../particles/vector.kernel.js';
import { approachWall } from '../particles/walls.kernel.js';
import type { ContactBook } from './list.js';

/** Two bodies that exert a force on each other. */
export interface Contact {
  /** The identity of a particle. */
  readonly first: number;
  /** The identity of another, or else the number of a wall. */
  readonly second?: number;
  readonly wall?: number;
  /** From the first towards its partner. */
  readonly normal: Triple;
  readonly overlap: number;
  /** On the first: on the whole of it, if it is a parcel. */
  readonly force: Triple;
}

/** @internal The listed contacts that have a force, and whose first particle is on this rank. */
export async function readContacts(
  particles: Particles,
  book: ContactBook,
  perContact: VectorField,
): Promise<Contact[]> {
  const { backend, stored, periods, walls, domain } = particles;
  const count = stored + (domain?.ghosts ?? 0);
  const [first, second] = await Promise.all(
    [book.list.first, book.list.second].map((ends) => backend.read(ends, 0, book.counters.contacts)),
  );
  const forces = await particles.readVectors(perContact, first.length);
  const position = await particles.readVectors(particles.position, count);
  const [radius, identity] = [
    await backend.read(particles.envelope.radius, 0, count),
    await backend.read(particles.identity, 0, count),
  ];
  const triple = ({ x, y, z }: Vector): Triple => [x, y, z];
  const contacts: Contact[] = [];
  for (let contact = 0; contact < first.length; contact++) {
    const [own, other] = [first[contact], second[contact]];
    if (magnitude(load(forces, contact)) === 0 || own >= stored) continue;
    const force = triple(load(forces, contact));
    if (other < 0) {
      const { distance, normal } = approachWall(load(position, own), walls[-1 - other]);
      contacts.push({
        first: identity[own],
        wall: -1 - other,
        normal: triple(normal),
        overlap: radius[own] - distance,
        force,
      });
    } else {
      const offset = separation(load(position, own), load(position, other), periods);
      const normal = triple(scale(1 / (magnitude(offset) + tiny), offset));
      contacts.push({
        first: identity[own],
        second: identity[other],
        normal,
        overlap: radius[own] + radius[other] - magnitude(offset),
        force,
      });
    }
  }
  return contacts;
}

/** @internal Those of all ranks. */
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
