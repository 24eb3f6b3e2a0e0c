// The reaction of the particles on the fluid. They have moved through the frozen field, and the fluid gets minus their
// impulse. For this step it also carries the part of their mass that would have followed a change of its velocity,
// and afterwards they are kicked by that change. Both exchanges conserve momentum.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { blend, cellAt, type Geometry, type VectorField } from '../grid/operators.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import { addScaled, load, scale, store, subtract, type Vectors } from '../particles/vector.kernel.js';
import { fold, type Line, type Lines, loadQuad, quad, storeQuad } from './bundle.kernel.js';
import type { Ledger } from './forces.kernel.js';

/** The mean of exp(−s) from 0 to x. */
function meanDecay(x: Real): Real {
  return x > 0 ? -Math.expm1(-x) / x : 1;
}

export interface Bodies {
  readonly velocity: Vectors;
  readonly radius: Reals;
  readonly mass: Reals;
  readonly fixed: Integers;
  readonly drag: Reals;
  readonly addedMass: Reals;
  readonly impulse: Vectors;
  readonly ledger: Ledger;
  /** The mass that each particle lends to the fluid. */
  readonly lent: Reals;
}

/** Drag alone would slow a particle by exp(−rate t), and the fluid around it by exp(−fluidRate t). */
function ratesOf(bodies: Bodies, index: Integer): { rate: Real; pull: Real; fluidRate: Real } {
  const drag = Math.max(0, bodies.drag[index]);
  const free = bodies.fixed[index] === 0;
  const rate = free ? drag / (bodies.mass[index] + bodies.addedMass[index]) : 0;
  const pull = free ? rate * bodies.mass[index] : drag;
  return { rate, pull, fluidRate: (pull * bodies.ledger.loading[index]) / volumeOf(bodies.radius[index]) };
}

interface Reaction {
  readonly bodies: Bodies;
  readonly items: Reals;
  readonly step: Real;
  readonly subStep: Real;
  /** 1 or 0. */
  readonly implicit: Real;
}

/** The mass lent is the one with which a uniform suspension loses its slip as it should, in a step of any length. */
export function packReaction(index: Integer, { bodies, items, step, subStep, implicit }: Reaction): void {
  const { rate, pull, fluidRate } = ratesOf(bodies, index);
  // Trapezoidal sub-steps damp a little faster than the exponential, and by less than this.
  const time = step * (1 + 0.1 * (rate * subStep) ** 2);
  const own = rate * time;
  // The floor keeps the difference below clear of round-off where the loading vanishes.
  const other = Math.max(1e-5, fluidRate * time);
  const lent = ((implicit * pull * time) / other) * (meanDecay(own) / meanDecay(own + other) - 1);
  const answered = load(bodies.ledger.ambientImpulse, index);
  bodies.lent[index] = lent;
  storeQuad(items, index, quad(scale(1 / step, subtract(answered, load(bodies.impulse, index))), lent));
}

interface Unpacking {
  readonly grid: Geometry;
  readonly lines: Lines;
  readonly cells: Reals;
  readonly exchange: VectorField;
  readonly inertia: Reals;
}

function cellBelow(line: Line, index: Integer, cell: Integer): Integer {
  return cell + (fold(line, index - 1) - index) * line.stride;
}

/** Each face takes half of what is in the cells beside it: the transpose of the mean that the particles see. */
export function unpackReaction(i: Integer, j: Integer, k: Integer, values: Unpacking): void {
  const { grid, lines, cells, exchange } = values;
  const cell = cellAt(grid, i, j, k);
  const own = loadQuad(cells, cell);
  exchange.x[cell] = blend(grid.x, i, loadQuad(cells, cellBelow(lines.x, i, cell)).x, own.x);
  exchange.y[cell] = blend(grid.y, j, loadQuad(cells, cellBelow(lines.y, j, cell)).y, own.y);
  exchange.z[cell] = blend(grid.z, k, loadQuad(cells, cellBelow(lines.z, k, cell)).z, own.z);
  values.inertia[cell] = own.extra;
}

export function kick(index: Integer, { bodies, items }: { bodies: Bodies; items: Reals }): void {
  const { velocity, impulse, mass, fixed, lent } = bodies;
  const change = loadQuad(items, index);
  store(impulse, index, addScaled(load(impulse, index), lent[index], change));
  store(velocity, index, addScaled(load(velocity, index), ((1 - fixed[index]) * lent[index]) / mass[index], change));
}

/**
 * The rate of what the coupling treats explicitly. Particles that crowd together drive the fluid out between them,
 * which slows them 1/ε² times as fast as their own drag; only that drag is implicit. The rest is resolved by four steps.
 */
export function explicitRate(
  index: Integer,
  { bodies, implicit, displacedDensity }: { bodies: Bodies; implicit: Real; displacedDensity: Real },
): Real {
  const { rate, fluidRate } = ratesOf(bodies, index);
  const crowding = Math.max(0, (1 + displacedDensity * bodies.ledger.loading[index]) ** 2 - 2);
  return 4 * rate * crowding + (1 - implicit) * fluidRate;
}

registerKernels(import.meta.url, { packReaction, unpackReaction, kick, explicitRate });
