// The Basset force, −6πμ times the half derivative of q = R w by the viscous time s = ∫ν/R² dt. Its impulse is minus
// 6πρR² times the change of the half integral of q, which is a weighted sum of modes that obey dy/ds = q − λy.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { fluidVelocity, type Motion, readSample, type Samples, shove } from '../coupling/forces.kernel.js';
import {
  add,
  addScaled,
  load,
  scale,
  store,
  subtract,
  type Vector,
  type Vectors,
  zero,
} from '../particles/vector.kernel.js';

/** What a particle keeps from its last sub-step, besides its modes. */
export interface Memory {
  readonly radius: Reals;
  /** q. */
  readonly slip: Vectors;
  /** The mean over that sub-step. */
  readonly force: Vectors;
}

/** Over a sub-step of this `span` in s, q goes up by `change`, and its half integral by `known + weight × change`. */
export interface Passage {
  readonly span: Reals;
  readonly known: Vectors;
  readonly weight: Reals;
  readonly change: Vectors;
}

export interface Mode {
  readonly values: Vectors;
  readonly rate: Real;
  readonly weight: Real;
}

interface Recall {
  readonly memory: Memory;
  readonly passage: Passage;
  readonly mode: Mode;
}

/** The exact step for a linear q, with a cubic in place of the exponential: it is cheap, and cancels no digits. */
function stepOf({ passage, mode }: Recall, index: Integer): { ofSlope: Real; ofChange: Real } {
  const span = passage.span[index];
  const z = mode.rate * span;
  const first = 1 + z * (1 / 2 + z / 6);
  const common = span / (1 + z * first);
  return { ofSlope: common * first, ofChange: common * (1 / 2 + z * (1 / 3 + z / 6)) };
}

export function recallMode(index: Integer, values: Recall): void {
  const { memory, passage, mode } = values;
  const { ofSlope, ofChange } = stepOf(values, index);
  const slope = addScaled(load(memory.slip, index), -mode.rate, load(mode.values, index));
  store(passage.known, index, addScaled(load(passage.known, index), mode.weight * ofSlope, slope));
  passage.weight[index] += mode.weight * ofChange;
}

/** The memory holds the new q already. */
export function advanceMode(index: Integer, values: Recall): void {
  const { memory, passage, mode } = values;
  const { ofSlope, ofChange } = stepOf(values, index);
  const old = load(mode.values, index);
  const change = load(passage.change, index);
  const slope = addScaled(subtract(load(memory.slip, index), change), -mode.rate, old);
  store(mode.values, index, addScaled(addScaled(old, ofSlope, slope), ofChange, change));
}

interface Remembering {
  readonly memory: Memory;
  readonly passage: Passage;
  readonly motion: Motion;
  readonly radius: Reals;
  readonly gravity: Vector;
  readonly samples: Samples;
  readonly share: Real;
  readonly elapsed: Real;
  /** The other forces, as the stepper takes them. */
  readonly force: Vectors;
  readonly drag: Reals;
  readonly addedMass: Reals;
}

/** R² in the middle of the sub-step. */
function squaredRadius({ memory, radius }: Remembering, index: Integer): Real {
  return radius[index] * (memory.radius[index] > 0 ? memory.radius[index] : radius[index]);
}

export function openPassage(index: Integer, values: Remembering): void {
  const { x: density, y: viscosity } = readSample(values.samples.properties, index);
  values.passage.span[index] = (values.elapsed * viscosity) / (density * squaredRadius(values, index));
  values.passage.weight[index] = 0;
  store(values.passage.known, index, zero());
}

function remember(values: Remembering, index: Integer, slip: Vector, force: Vector): void {
  values.memory.radius[index] = values.radius[index];
  store(values.memory.slip, index, slip);
  store(values.memory.force, index, force);
  store(values.force, index, add(load(values.force, index), force));
}

/** At the start of a step the slip may have jumped, which leaves its half integral as it is. */
export function resumeHistory(index: Integer, values: Remembering): void {
  const slip = subtract(load(values.motion.velocity, index), fluidVelocity(values.samples, index, values.share));
  remember(values, index, scale(values.radius[index], slip), load(values.memory.force, index));
}

/**
 * Solves the stepper's closing kick with the history implicit, for it can outweigh a bubble's inertia. The stepper's
 * two kicks take the mean of the last force and this one, and a shove makes up the rest of the impulse.
 */
export function closePassage(index: Integer, values: Remembering): void {
  const { memory, passage, motion, samples } = values;
  const half = 0.5 * values.elapsed;
  const radius = values.radius[index];
  const inertia = motion.mass[index] + values.addedMass[index];
  const fluid = fluidVelocity(samples, index, values.share);
  const oldSlip = load(memory.slip, index);
  const oldForce = load(memory.force, index);
  const strength = 6 * Math.PI * readSample(samples.properties, index).x * squaredRadius(values, index);
  const weight = passage.weight[index];
  const resistance = strength * weight * radius;

  // Were the particle to keep its velocity, the impulse would be this.
  const midway = load(motion.velocity, index);
  const midwaySlip = scale(radius, subtract(midway, fluid));
  const coasting = scale(-strength, addScaled(load(passage.known, index), weight, subtract(midwaySlip, oldSlip)));
  const driving = addScaled(subtract(load(values.force, index), oldForce), motion.mass[index], values.gravity);
  const push = addScaled(coasting, half, addScaled(driving, -values.drag[index], midway));
  const kick = scale((1 - motion.fixed[index]) / (inertia + half * values.drag[index] + resistance), push);

  const force = scale(1 / values.elapsed, addScaled(coasting, -resistance, kick));
  const slip = addScaled(midwaySlip, radius, kick);
  store(passage.change, index, subtract(slip, oldSlip));
  shove(motion, index, inertia, scale(half, subtract(force, oldForce)));
  remember(values, index, slip, force);
}

registerKernels(import.meta.url, { recallMode, advanceMode, openPassage, resumeHistory, closePassage });
