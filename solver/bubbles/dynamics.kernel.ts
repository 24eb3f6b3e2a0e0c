import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { loadQuad } from '../coupling/bundle.kernel.js';
import { fluidVelocity, type Motion, readSample, type Samples, shove } from '../coupling/forces.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import { dot, load, scale, subtract, type Vector, type Vectors } from '../particles/vector.kernel.js';
import {
  type Ambient,
  ambientAt,
  type Bubble,
  type Control,
  followWall,
  noEquilibrium,
  notFinite,
  paceOf,
  stiffnessOf,
  type Wall,
  wallAt,
} from './wall.kernel.js';

export interface BubbleModel {
  readonly ambient: Ambient;
  readonly surfaceTension: Real;
  readonly vapourPressure: Real;
  readonly power: Real;
  /** 1 if a new bubble's gas balances its surroundings; else `gas` gives its pressure. */
  readonly balanced: Integer;
  readonly gas: { readonly scale: Real; readonly shape: (given: Real, species: Real) => Real };
  /** The gradient of the pressure that the flow leaves out. */
  readonly weight: Vector;
  /** The coefficient of the added mass whose impulse a change of size keeps. */
  readonly addedMass: Real;
}

export interface BubbleColumns {
  /** 0 for a bubble that has just been added. */
  readonly givenRadius: Reals;
  readonly gasPressure: Reals;
  /** Of the liquid, without the ambient part. */
  readonly pressure: Reals;
  /** The rate of the radius as the forces see it. */
  readonly feltRate: Reals;
  readonly pace: Reals;
  readonly steps: Reals;
  readonly collapses: Reals;
  readonly collapseTime: Reals;
  readonly trouble: Integers;
}

interface Pulsation {
  readonly model: BubbleModel;
  readonly control: Control;
  readonly columns: BubbleColumns;
  readonly motion: Motion;
  readonly position: Vectors;
  readonly species: Integers;
  readonly radius: Reals;
  readonly radiusRate: Reals;
  readonly samples: Samples;
  /** The flow's pressure and its rate at each bubble, as they were `age` ago. */
  readonly pressures: Reals;
  readonly age: Real;
  readonly time: Real;
  readonly share: Real;
  readonly elapsed: Real;
  /** The fastest relative change of a volume that the sub-steps follow. */
  readonly fastest: Real;
}

function fill({ model, columns, radius, species, time }: Pulsation, index: Integer, pressure: Real): void {
  const balancing =
    ambientAt(model.ambient, time) + pressure - model.vapourPressure + (2 * model.surfaceTension) / radius[index];
  const gas = model.balanced === 1 ? balancing : model.gas.scale * model.gas.shape(radius[index], species[index]);
  columns.givenRadius[index] = radius[index];
  columns.gasPressure[index] = gas;
  columns.pressure[index] = pressure;
  if (gas < 0) columns.trouble[index] = noEquilibrium;
}

/** Cut so that the closing kick stays regular, and the next sub-step within the digits of the time. */
function feltRateOf({ elapsed, fastest }: Pulsation, { radius, speed }: Wall): Real {
  const most = (radius * fastest) / (3 * Math.max(1, elapsed * fastest));
  return Math.max(-most, Math.min(most, speed));
}

/**
 * The stepper's kicks know the rate of the radius only at the two ends of a sub-step. This corrects the slip so that
 * the bubble keeps its impulse whatever the radius did in between.
 */
function keepImpulse(values: Pulsation, index: Integer, density: Real, before: Real, wall: Wall): void {
  const { columns, motion, elapsed } = values;
  const rate = feltRateOf(values, wall);
  const mass = motion.mass[index];
  const oldAdded = values.model.addedMass * density * volumeOf(before);
  const added = values.model.addedMass * density * volumeOf(wall.radius);
  const opening = 1 - (1.5 * elapsed * oldAdded * columns.feltRate[index]) / (before * (mass + oldAdded));
  const closing = 1 + (1.5 * elapsed * added * rate) / (wall.radius * (mass + added));
  const ratio = ((mass + oldAdded) * closing) / ((mass + added) * opening);
  const slip = subtract(load(motion.velocity, index), fluidVelocity(values.samples, index, values.share));
  if (motion.fixed[index] === 0) shove(motion, index, 1, scale(ratio - 1, slip));
}

/** Brings a radius up to `time`. Returns the rate at which the volume of a free bubble changes, or infinity in trouble. */
export function pulsate(index: Integer, values: Pulsation): Real {
  const { model, columns, radius, radiusRate } = values;
  const { x: density, y: viscosity } = readSample(values.samples.properties, index);
  const sampled = loadQuad(values.pressures, index);
  const pressure = sampled.x + values.age * sampled.y + dot(model.weight, load(values.position, index));
  const elapsed = columns.givenRadius[index] > 0 ? values.elapsed : 0;
  if (columns.givenRadius[index] === 0) fill(values, index, pressure);

  // The pressure goes linearly from the last one felt to the new one, so it never jumps.
  const bubble: Bubble = {
    density,
    viscosity,
    surfaceTension: model.surfaceTension,
    power: model.power,
    gasPressure: columns.gasPressure[index],
    givenRadius: columns.givenRadius[index],
    ambient: model.ambient,
    start: values.time - elapsed,
    pressure: columns.pressure[index] - model.vapourPressure,
    slope: elapsed > 0 ? (pressure - columns.pressure[index]) / elapsed : 0,
  };
  const start = wallAt(bubble, 0, radius[index], radiusRate[index]);
  const course = followWall(bubble, values.control, start, elapsed);
  const { wall } = course;
  if (elapsed > 0) {
    keepImpulse(values, index, density, start.radius, wall);
    columns.pressure[index] = pressure;
  }
  columns.feltRate[index] = feltRateOf(values, wall);
  radius[index] = wall.radius;
  radiusRate[index] = wall.speed;
  columns.steps[index] += course.steps;
  columns.collapses[index] += course.collapses;
  if (course.collapses > 0) columns.collapseTime[index] = course.collapseTime;
  if (course.trouble > 0) columns.trouble[index] = course.trouble;
  else if (!(Math.abs(wall.acceleration) < Number.POSITIVE_INFINITY)) columns.trouble[index] = notFinite;
  if (columns.trouble[index] > 0) return Number.POSITIVE_INFINITY;

  const held = wall.radius <= values.control.smallest * bubble.givenRadius && wall.acceleration <= 0;
  columns.pace[index] = held ? 0 : paceOf(bubble, wall);
  // At a turning point the speed to come shows only in the acceleration.
  const coming = wall.acceleration === 0 ? 0 : Math.abs(wall.acceleration) / stiffnessOf(bubble, wall);
  const swelling = Math.min(values.fastest, (3 * (Math.abs(wall.speed) + coming)) / wall.radius);
  return held || values.motion.fixed[index] === 1 ? 0 : swelling;
}

registerKernels(import.meta.url, { pulsate });
