import {
  type Integer,
  type Integers,
  type Real,
  type Reals,
  registerClosures,
  registerKernels,
} from '../compute/kernel.js';
import type { Constants } from './laws.kernel.js';
import type { ContactList } from './list.kernel.js';

/** A table with a row for each species and a column for each species and for the walls. */
export interface Materials {
  /** Species from this one up share its row. */
  readonly lastSpecies: Integer;
  readonly stiffness: Reals;
  readonly tangentialStiffness: Reals;
  readonly damping: Reals;
  readonly tangentialDamping: Reals;
  readonly friction: Reals;
  readonly hamaker: Reals;
}

/** What stays the same for a contact from step to step. */
export interface Pairing {
  readonly reducedMass: Reals;
  /** Its place in the table of materials. */
  readonly material: Integers;
}

function materialOf(first: Integer, second: Integer, lastSpecies: Integer): Integer {
  return (
    Math.min(first, lastSpecies) * (lastSpecies + 2) + (second < 0 ? lastSpecies + 1 : Math.min(second, lastSpecies))
  );
}

/** Finds the constants of a contact; the `common` ones are those of species 0. */
export type LookUp = (common: Constants, table: Materials, material: Integer) => Constants;

export function alike(common: Constants, _table: Materials, _material: Integer): Constants {
  return common;
}

export function bySpecies(_common: Constants, table: Materials, material: Integer): Constants {
  return {
    stiffness: table.stiffness[material],
    tangentialStiffness: table.tangentialStiffness[material],
    damping: table.damping[material],
    tangentialDamping: table.tangentialDamping[material],
    friction: table.friction[material],
    hamaker: table.hamaker[material],
  };
}

interface Kinds {
  readonly mass: Reals;
  readonly fixed: Integers;
  readonly species: Integers;
  readonly lastSpecies: Integer;
}

function inverseMassOf(index: Integer, { mass, fixed }: Kinds): Real {
  return (1 - fixed[index]) / mass[index];
}

/** A fixed sphere counts as infinitely heavy, like a wall; two such get no dashpot. */
export function pairUp(
  contact: Integer,
  { kinds, list, pairing }: { kinds: Kinds; list: ContactList; pairing: Pairing },
): void {
  const first = list.first[contact];
  const second = list.second[contact];
  const inverse = inverseMassOf(first, kinds) + (second < 0 ? 0 : inverseMassOf(second, kinds));
  pairing.reducedMass[contact] = inverse > 0 ? 1 / inverse : 0;
  pairing.material[contact] = materialOf(
    kinds.species[first],
    second < 0 ? -1 : kinds.species[second],
    kinds.lastSpecies,
  );
}

/** -1 for a particle of another species. */
export function inverseMassAmong(index: Integer, { kinds, wanted }: { kinds: Kinds; wanted: Integer }): Real {
  return Math.min(kinds.species[index], kinds.lastSpecies) === wanted ? inverseMassOf(index, kinds) : -1;
}

registerClosures(import.meta.url, { alike, bySpecies });
registerKernels(import.meta.url, { pairUp, inverseMassAmong });
