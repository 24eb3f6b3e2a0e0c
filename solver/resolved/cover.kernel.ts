// The faces of one component that each body acts on: those inside it, and those with a neighbour inside.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { cellAt } from '../grid/operators.kernel.js';
import type { Vector } from '../particles/vector.kernel.js';
import { distanceAt, type Figure, figureOf, type Shapes } from './shapes.kernel.js';
import { centreWeight, type Line, type Operand, type Stencil } from './stencil.kernel.js';

/** How hard a face inside a body is tied to it. */
const rigid = 1e30;

export interface Ties {
  /** Each body has those from its `start` up to its `end`. */
  readonly start: Integers;
  readonly end: Integers;
  readonly i: Integers;
  readonly j: Integers;
  readonly k: Integers;
  readonly cell: Integers;
  readonly volume: Reals;
  /** The velocity of the face at unit spin about the next axis, and about the one after. */
  readonly nextLever: Reals;
  readonly lastLever: Reals;
  /** What the surface adds to the face's own weight in the Laplacian; negative inside. */
  readonly grip: Reals;
  /** What was last gathered. */
  readonly value: Reals;
}

/** The share of the way to the rigid velocity that a face is taken, and the mass that this stands for. */
export interface Weighting {
  readonly share: Reals;
  readonly mass: Reals;
}

function along({ x, y, z }: Vector, axis: Integer): Real {
  return axis === 0 ? x : axis === 1 ? y : z;
}

/** The weights of the two neighbours along a line, each times its depth in the body. */
function sunk(figure: Figure, line: Line, place: Integer, point: Vector, unit: Vector, distance: Real): Real {
  const index = line.indices[place];
  let total = 0;
  for (let side = 0; side < 2; side++) {
    const reach = line.places[place + 2 * side - 1] - line.places[place];
    if (Math.abs(reach) > distance) {
      const beyond = distanceAt(figure, point.x + reach * unit.x, point.y + reach * unit.y, point.z + reach * unit.z);
      total += Math.max(0, -beyond) * (side === 0 ? line.lower[index] : line.upper[index]);
    }
  }
  return total;
}

/**
 * A neighbour inside the body is replaced by the line through the face and the surface, which keeps the Laplacian
 * symmetric and changes only its diagonal (Gibou et al. 2002).
 */
export function findTies(
  body: Integer,
  { stencil, shapes, ties }: { stencil: Stencil; shapes: Shapes; ties: Ties },
): void {
  const { grid, x, y, z, own } = stencil;
  const figure = figureOf(shapes, body);
  const { centre } = figure;
  let tie: Integer = ties.start[body];
  for (let sheet = z.from[body]; sheet < z.to[body]; sheet++) {
    for (let row = y.from[body]; row < y.to[body]; row++) {
      for (let column = x.from[body]; column < x.to[body]; column++) {
        const point = { x: x.places[column], y: y.places[row], z: z.places[sheet] };
        const distance = distanceAt(figure, point.x, point.y, point.z);
        let grip = -1;
        // Round-off must not decide whether a face on the surface is inside, or symmetry would be lost.
        if (distance > 1e-10 * figure.outer) {
          const depths =
            sunk(figure, x, column, point, { x: 1, y: 0, z: 0 }, distance) +
            sunk(figure, y, row, point, { x: 0, y: 1, z: 0 }, distance) +
            sunk(figure, z, sheet, point, { x: 0, y: 0, z: 1 }, distance);
          if (depths === 0) continue;
          grip = depths / distance;
        }
        const i = x.indices[column];
        const j = y.indices[row];
        const k = z.indices[sheet];
        const offset = { x: point.x - centre.x, y: point.y - centre.y, z: point.z - centre.z };
        ties.i[tie] = i;
        ties.j[tie] = j;
        ties.k[tie] = k;
        ties.cell[tie] = cellAt(grid, i, j, k);
        ties.volume[tie] = x.lengths[i] * y.lengths[j] * z.lengths[k];
        ties.nextLever[tie] = along(offset, (own + 2) % 3);
        ties.lastLever[tie] = -along(offset, (own + 1) % 3);
        ties.grip[tie] = grip;
        tie++;
      }
    }
  }
  ties.end[body] = tie;
}

function strengthOf(grip: Real, diffusion: Real): Real {
  return grip < 0 ? rigid : diffusion * grip;
}

interface Weighing {
  readonly stencil: Stencil;
  readonly ties: Ties;
  readonly count: Integer;
  readonly diffusion: Real;
  readonly density: Real;
  /** Of all ties in the viscous solve, and of those inside alone. */
  readonly coupled: Weighting;
  readonly covered: Weighting;
  readonly scratch: Reals;
}

/** Serial, because bodies that are near each other share faces. */
export function weighTies(
  _task: Integer,
  { stencil, ties, count, diffusion, density, coupled, covered, scratch }: Weighing,
): void {
  const { start, end, cell, grip } = ties;
  for (let body = 0; body < count; body++) for (let tie = start[body]; tie < end[body]; tie++) scratch[cell[tie]] = 0;
  for (let body = 0; body < count; body++)
    for (let tie = start[body]; tie < end[body]; tie++) scratch[cell[tie]] += strengthOf(grip[tie], diffusion);
  for (let body = 0; body < count; body++) {
    for (let tie = start[body]; tie < end[body]; tie++) {
      const diagonal = 1 + diffusion * centreWeight(stencil, ties.i[tie], ties.j[tie], ties.k[tie]);
      const share = strengthOf(grip[tie], diffusion) / (diagonal + scratch[cell[tie]]);
      const inside = grip[tie] < 0 ? share : 0;
      coupled.share[tie] = share;
      coupled.mass[tie] = density * ties.volume[tie] * diagonal * share;
      covered.share[tie] = inside;
      covered.mass[tie] = density * ties.volume[tie] * inside;
    }
  }
}

function addPair(matrices: Reals, body: Integer, row: Integer, column: Integer, value: Real): void {
  matrices[36 * body + 6 * row + column] += value;
  if (row !== column) matrices[36 * body + 6 * column + row] += value;
}

/** Adds to the 6 × 6 matrix of a body's masses. */
export function sumInertia(
  body: Integer,
  { ties, own, masses, matrices }: { ties: Ties; own: Integer; masses: Reals; matrices: Reals },
): void {
  let whole = 0;
  let next = 0;
  let last = 0;
  let nextSquared = 0;
  let lastSquared = 0;
  let mixed = 0;
  for (let tie = ties.start[body]; tie < ties.end[body]; tie++) {
    const mass = masses[tie];
    whole += mass;
    next += mass * ties.nextLever[tie];
    last += mass * ties.lastLever[tie];
    nextSquared += mass * ties.nextLever[tie] ** 2;
    lastSquared += mass * ties.lastLever[tie] ** 2;
    mixed += mass * ties.nextLever[tie] * ties.lastLever[tie];
  }
  const nextTurn = 3 + ((own + 1) % 3);
  const lastTurn = 3 + ((own + 2) % 3);
  addPair(matrices, body, own, own, whole);
  addPair(matrices, body, own, nextTurn, next);
  addPair(matrices, body, own, lastTurn, last);
  addPair(matrices, body, nextTurn, nextTurn, nextSquared);
  addPair(matrices, body, lastTurn, lastTurn, lastSquared);
  addPair(matrices, body, nextTurn, lastTurn, mixed);
}

interface Gathering {
  readonly ties: Ties;
  readonly operand: Operand;
  readonly sample: (operand: Operand, i: Integer, j: Integer, k: Integer) => Real;
  readonly masses: Reals;
  readonly sums: Reals;
}

/** Adds the weighted sum of a quantity over a body's faces, and its moments, to the body's six sums. */
export function gatherTies(body: Integer, { ties, operand, sample, masses, sums }: Gathering): void {
  const { own } = operand.stencil;
  let whole = 0;
  let next = 0;
  let last = 0;
  for (let tie = ties.start[body]; tie < ties.end[body]; tie++) {
    const value = sample(operand, ties.i[tie], ties.j[tie], ties.k[tie]);
    ties.value[tie] = value;
    whole += masses[tie] * value;
    next += masses[tie] * value * ties.nextLever[tie];
    last += masses[tie] * value * ties.lastLever[tie];
  }
  sums[6 * body + own] += whole;
  sums[6 * body + 3 + ((own + 1) % 3)] += next;
  sums[6 * body + 3 + ((own + 2) % 3)] += last;
}

interface Scattering {
  readonly ties: Ties;
  readonly own: Integer;
  readonly count: Integer;
  readonly velocities: Reals;
  readonly shares: Reals;
  readonly weight: Real;
  readonly field: Reals;
}

/** Moves the faces from the values gathered towards the rigid velocity. Serial; returns the sum of squared changes. */
export function scatterTies(_task: Integer, { ties, own, count, velocities, shares, weight, field }: Scattering): Real {
  let squared = 0;
  for (let body = 0; body < count; body++) {
    const speed = velocities[6 * body + own];
    const nextSpin = velocities[6 * body + 3 + ((own + 1) % 3)];
    const lastSpin = velocities[6 * body + 3 + ((own + 2) % 3)];
    for (let tie = ties.start[body]; tie < ties.end[body]; tie++) {
      const wanted = speed + nextSpin * ties.nextLever[tie] + lastSpin * ties.lastLever[tie];
      const change = weight * shares[tie] * (wanted - ties.value[tie]);
      field[ties.cell[tie]] += change;
      squared += change * change;
    }
  }
  return squared;
}

registerKernels(import.meta.url, { findTies, weighTies, sumInertia, gatherTies, scatterTies });
