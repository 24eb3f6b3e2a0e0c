// Number control (Garg 2009, section 3.2.2). A group is the free parcels of one species in one cell.
import {
  type Integer,
  type Integers,
  type Real,
  type Reals,
  registerClosures,
  registerKernels,
} from '../compute/kernel.js';
import { inside, type Ruler } from '../coupling/weights.kernel.js';
import type { Vectors } from '../particles/vector.kernel.js';
import type { Moves } from './turnover.kernel.js';

export interface Census {
  readonly x: Ruler;
  readonly y: Ruler;
  readonly z: Ruler;
  readonly find: (ruler: Ruler, place: Real) => Integer;
  /** How many species there is room for. */
  readonly kinds: Integer;
  readonly fewest: Integer;
  readonly most: Integer;
  /** The places in use. */
  readonly count: Integer;
  readonly position: Vectors;
  readonly weight: Reals;
  readonly mass: Reals;
  readonly species: Integers;
  readonly fixed: Integers;
  /** The group of each parcel, and the parcels group by group. Those of no group come last. */
  readonly key: Integers;
  readonly members: Integers;
  readonly start: Integers;
  /** Where each group's copies start among the moves, and its numbers among the random ones. */
  readonly firstCopy: Integers;
  readonly firstDraw: Integers;
  readonly draws: Reals;
  readonly moves: Moves;
}

/** One to choose the parcel, and three to place each half. */
const drawsPerSplit = 7;

/** Returns the species. */
export function findGroup(index: Integer, census: Census): Real {
  const { x, y, z, find, kinds, position, species } = census;
  const row = find(y, inside(y, position.y[index])) + y.cells * find(z, inside(z, position.z[index]));
  const group = kinds * (find(x, inside(x, position.x[index])) + x.cells * row) + species[index];
  const takesPart = census.weight[index] >= 0 && census.fixed[index] === 0;
  census.key[index] = takesPart ? group : kinds * x.cells * y.cells * z.cells;
  return species[index];
}

/** Sets the sizes that `accumulate` turns into starts. */
export function planGroup(group: Integer, { start, fewest, most, firstCopy, firstDraw }: Census): void {
  const size = start[group + 1] - start[group];
  const copies = size > 0 ? Math.max(0, fewest - size) : 0;
  firstCopy[group + 1] = copies;
  firstDraw[group + 1] = drawsPerSplit * copies + Math.max(0, Math.min(most, size - most));
}

/** The place of a group's parcel; its new copies follow its members. */
function placeOf({ start, members, count, firstCopy }: Census, group: Integer, rank: Integer): Integer {
  const beyond = start[group] + rank - start[group + 1];
  return beyond < 0 ? members[start[group] + rank] : count + firstCopy[group] + beyond;
}

function massOf(census: Census, group: Integer, rank: Integer): Real {
  const place = placeOf(census, group, rank);
  return census.weight[place] * census.mass[place];
}

/**
 * The rank of the heaviest parcel from `first` up to `end` or, with a `sign` of −1, of the lightest. Ties are drawn
 * by lot, since the order in the store tells where a parcel came from, and so how it moves.
 */
function extreme(census: Census, group: Integer, first: Integer, end: Integer, sign: Real, draw: Real): Integer {
  let best = sign * massOf(census, group, first);
  let ties: Integer = 0;
  for (let rank = first; rank < end; rank++) {
    const value = sign * massOf(census, group, rank);
    ties = value > best ? 1 : ties + (value === best ? 1 : 0);
    best = Math.max(best, value);
  }
  let skipped = Math.min(ties - 1, Math.floor(draw * ties));
  for (let rank = first; rank < end; rank++) {
    if (sign * massOf(census, group, rank) === best) skipped--;
    if (skipped < 0) return rank;
  }
  return first;
}

/** The members of a group that are at most so heavy: how many, and their mass. */
function lightPart(census: Census, group: Integer, size: Integer, limit: Real): { count: Integer; mass: Real } {
  let count: Integer = 0;
  let mass: Real = 0;
  for (let rank = 0; rank < size; rank++) {
    const own = massOf(census, group, rank);
    count += own <= limit ? 1 : 0;
    mass += own <= limit ? own : 0;
  }
  return { count, mass };
}

/**
 * Heavy parcels stay as they are. The others survive with a chance in proportion to their mass, and the survivors
 * share that mass evenly. So each parcel's expected weight is unchanged, whatever its velocity.
 */
export function drawSurvivors(census: Census, group: Integer, size: Integer): void {
  const { most, weight, mass } = census;
  const surplus = size - most;
  let limit = Number.POSITIVE_INFINITY;
  let light = size;
  let share = lightPart(census, group, size, limit).mass / most;
  // A parcel above the even share would need a chance above 1. Sparing it lowers the share of the others.
  while (share < limit) {
    const part = lightPart(census, group, size, share);
    if (part.count <= surplus) break;
    limit = share;
    light = part.count;
    share = part.mass / (light - surplus);
  }
  // The masses are laid end to end, and the teeth of a comb, one share apart, pick the survivors.
  let toTooth = census.draws[census.firstDraw[group]] * share;
  let wanted = light - surplus;
  for (let rank = 0; rank < size; rank++) {
    const own = massOf(census, group, rank);
    if (own > limit) continue;
    const place = placeOf(census, group, rank);
    const survives = wanted > 0 && (toTooth < own || wanted === light);
    toTooth += (survives ? share : 0) - own;
    wanted -= survives ? 1 : 0;
    light--;
    weight[place] = survives ? share / mass[place] : -1;
  }
}

/** The rule of the paper. Equal shares keep the order of the masses, so the lightest can all be taken out at once. */
export function dropLightest(census: Census, group: Integer, size: Integer): void {
  const { members, most, weight, mass } = census;
  const first = census.start[group];
  // Brings to the front whichever are fewer: those that go, or those that stay.
  const picksLosers = size - most <= most;
  const picked = Math.min(most, size - most);
  for (let rank = 0; rank < picked; rank++) {
    const chosen = extreme(
      census,
      group,
      rank,
      size,
      picksLosers ? -1 : 1,
      census.draws[census.firstDraw[group] + rank],
    );
    const place = members[first + chosen];
    members[first + chosen] = members[first + rank];
    members[first + rank] = place;
  }
  const firstLoser = first + (picksLosers ? 0 : most);
  const firstHeir = first + (picksLosers ? picked : 0);
  let freed: Real = 0;
  for (let member = firstLoser; member < firstLoser + size - most; member++) {
    freed += weight[members[member]] * mass[members[member]];
    weight[members[member]] = -1;
  }
  for (let member = firstHeir; member < firstHeir + most; member++)
    weight[members[member]] += freed / (most * mass[members[member]]);
}

function within({ faces }: Ruler, cell: Integer, draw: Real): Real {
  return faces[cell] + draw * (faces[cell + 1] - faces[cell]);
}

function placeAtRandom(
  { x, y, z, kinds, position, draws }: Census,
  group: Integer,
  place: Integer,
  draw: Integer,
): void {
  // The halves are for a GPU, whose quotients may fall just short of a whole number.
  const cell = Math.floor((group + 0.5) / kinds);
  const row = Math.floor((cell + 0.5) / x.cells);
  position.x[place] = within(x, cell % x.cells, draws[draw]);
  position.y[place] = within(y, row % y.cells, draws[draw + 1]);
  position.z[place] = within(z, Math.floor((row + 0.5) / y.cells), draws[draw + 2]);
}

function split(census: Census, group: Integer, size: Integer): void {
  const { count, weight, mass, moves } = census;
  for (let made = 0; made < census.fewest - size; made++) {
    const draw = census.firstDraw[group] + drawsPerSplit * made;
    const parent = placeOf(census, group, extreme(census, group, 0, size + made, 1, census.draws[draw]));
    const move = census.firstCopy[group] + made;
    moves.sources[move] = parent < count ? parent : moves.sources[parent - count];
    moves.targets[move] = count + move;
    weight[parent] *= 0.5;
    weight[count + move] = weight[parent];
    mass[count + move] = mass[parent];
    placeAtRandom(census, group, parent, draw + 1);
    placeAtRandom(census, group, count + move, draw + 4);
  }
}

/** A task takes this many groups in turn. */
export const groupsPerTask = 32;

export interface Balancing {
  readonly census: Census;
  readonly groups: Integer;
  readonly thin: (census: Census, group: Integer, size: Integer) => void;
}

/** Marks the parcels that are to go, and sets the weight, the mass and the position of each copy. */
export function balanceGroups(task: Integer, { census, groups, thin }: Balancing): void {
  for (let group = groupsPerTask * task; group < Math.min(groups, groupsPerTask * (task + 1)); group++) {
    const size = census.start[group + 1] - census.start[group];
    if (size > census.most) thin(census, group, size);
    else if (size > 0) split(census, group, size);
  }
}

registerClosures(import.meta.url, { drawSurvivors, dropLightest });
registerKernels(import.meta.url, { findGroup, planGroup, balanceGroups });
