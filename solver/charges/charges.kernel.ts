import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { loadQuad } from '../coupling/bundle.kernel.js';
import { type Periods, separation } from '../particles/box.kernel.js';
import { addScaled, dot, load, store, type Vector, type Vectors, zero } from '../particles/vector.kernel.js';
import type { Law } from './laws.kernel.js';

/** A task takes this many particles, one to a lane, past all the others. */
export const directBatch = 64;

interface Direct {
  readonly count: Integer;
  readonly position: Vectors;
  readonly periods: Periods;
  readonly charge: Reals;
  readonly core: Real;
  readonly law: Law;
  readonly result: Vectors;
}

/** Yao 2018, Eq. 13, with the sign that makes like charges repel. */
export function sumDirect(task: Integer, { count, position, periods, charge, core, law, result }: Direct): void {
  const end = Math.min(count, directBatch * (task + 1));
  for (let lane = directBatch * task; lane < end; lane++) store(result, lane, zero());
  for (let other = 0; other < count; other++) {
    const source = load(position, other);
    const strength = charge[other];
    for (let lane = directBatch * task; lane < end; lane++) {
      const offset = separation(source, load(position, lane), periods);
      store(result, lane, addScaled(load(result, lane), strength, law(offset, dot(offset, offset), core, 0)));
    }
  }
}

export function unsort(
  rank: Integer,
  { members, sums, result }: { members: Integers; sums: Reals; result: Vectors },
): void {
  store(result, members[rank], loadQuad(sums, rank));
}

interface Push {
  readonly charge: Reals;
  readonly field: Vectors;
  /** Coulomb's constant, which the field lacks. */
  readonly constant: Real;
  readonly externalField: Vector;
  readonly contactForce: Vectors;
  readonly push: (force: Vectors, index: Integer) => Vector;
  readonly force: Vectors;
}

/** Adds the electric force to that of the contacts. Returns the squared field of the others, if it is charged. */
export function addElectricForce(index: Integer, values: Push): Real {
  const field = load(values.field, index);
  const charge = values.charge[index];
  const contact = values.push(values.contactForce, index);
  store(values.force, index, addScaled(contact, charge, addScaled(values.externalField, values.constant, field)));
  return charge === 0 ? 0 : dot(field, field);
}

export function absoluteValue(index: Integer, { column }: { column: Reals }): Real {
  return Math.abs(column[index]);
}

export function chargePerMass(
  index: Integer,
  { charge, mass, fixed }: { charge: Reals; mass: Reals; fixed: Integers },
): Real {
  return ((1 - fixed[index]) * Math.abs(charge[index])) / mass[index];
}

registerKernels(import.meta.url, { sumDirect, unsort, addElectricForce, absoluteValue, chargePerMass });
