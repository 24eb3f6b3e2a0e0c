// A parcel's step by the backward Euler rule (Andrews 1996, Eq. 5):
// m (v′ − v)/Δt = K (u′ − v′) + (m − ρV) g − V (P + G).
import { type Drag, dragFactor } from '../closures/drag.kernel.js';
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { loadQuad, quad, storeQuad } from '../coupling/bundle.kernel.js';
import { type Periods, wrap } from '../particles/box.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import {
  add,
  addScaled,
  load,
  magnitude,
  scale,
  store,
  subtract,
  type Vector,
  type Vectors,
} from '../particles/vector.kernel.js';

export interface Bodies {
  readonly velocity: Vectors;
  readonly radius: Reals;
  readonly mass: Reals;
  readonly fixed: Integers;
  /** K, the slip at which it was taken, and the solid fraction around the parcel then; 0 before its first step. */
  readonly drag: Reals;
  readonly slip: Reals;
  readonly crowding: Reals;
  readonly gravity: Vector;
  /** The density whose weight the pressure leaves out, or 0. */
  readonly buoyancy: Real;
}

/** With v′ = v* + a u′ − b (P + G), three bundles: of each parcel, or of the cells. */
export interface Responses {
  /** V v*, and V a. */
  readonly flux: Reals;
  /** K Δt v*, and the mass K Δt (1 − a) that it lends to the fluid. */
  readonly impulse: Reals;
  /** V v, and V b. */
  readonly present: Reals;
}

interface Immersion {
  readonly bodies: Bodies;
  readonly step: Real;
  /** This step over the last. */
  readonly ahead: Real;
  readonly packingLimit: Real;
  readonly law: Drag;
  readonly density: Real;
  readonly viscosity: Real;
  /** The fluid's velocity, and the solid fraction. */
  readonly samples: Reals;
  readonly items: Responses;
}

/** One over the mass that a step has to move; zero for a fixed parcel. */
function mobilityOf({ mass, drag, fixed }: Bodies, index: Integer, step: Real): Real {
  return (1 - fixed[index]) / (mass[index] + drag[index] * step);
}

function momentumOf({ velocity, mass, gravity, buoyancy }: Bodies, index: Integer, volume: Real, step: Real): Vector {
  return addScaled(scale(mass[index], load(velocity, index)), step * (mass[index] - buoyancy * volume), gravity);
}

/** Returns K. */
export function respond(index: Integer, values: Immersion): Real {
  const { bodies, step, viscosity, items } = values;
  const radius = bodies.radius[index];
  const volume = volumeOf(radius);
  const velocity = load(bodies.velocity, index);
  const fluid = loadQuad(values.samples, index);
  // The drag takes the solid fraction that is expected at the end of the step. With the present one, kinematic waves grow.
  const before = bodies.crowding[index];
  const expected = fluid.extra + (before > 0 ? values.ahead * (fluid.extra - before) : 0);
  const solids = Math.max(0, Math.min(values.packingLimit, expected));
  const voidage = 1 - solids;
  // In a long step, a drag that grows with the slip would swing about its balance unless the slip is held back.
  const present = magnitude(subtract(velocity, fluid));
  const held = 0.5 * bodies.drag[index] * step * mobilityOf(bodies, index, step);
  const slip = present + held * (bodies.slip[index] - present);
  const reynolds = viscosity > 0 ? (2 * radius * values.density * voidage * slip) / viscosity : 0;
  const drag = Math.max(0, 6 * Math.PI * viscosity * radius * voidage * dragFactor(values.law, solids, reynolds));
  bodies.slip[index] = slip;
  bodies.drag[index] = drag;
  bodies.crowding[index] = fluid.extra;

  const mobility = mobilityOf(bodies, index, step);
  const free = scale(mobility, momentumOf(bodies, index, volume, step));
  const following = drag * step * mobility;
  storeQuad(items.flux, index, quad(scale(volume, free), volume * following));
  storeQuad(items.impulse, index, quad(scale(drag * step, free), drag * step * (1 - following)));
  storeQuad(items.present, index, quad(scale(volume, velocity), volume * volume * step * mobility));
  return drag;
}

/** The most cells that a velocity crosses in unit time, along any axis. */
function crossing(velocity: Vector, overWidths: Vector): Real {
  const across = Math.max(Math.abs(velocity.x) * overWidths.x, Math.abs(velocity.y) * overWidths.y);
  return Math.max(across, Math.abs(velocity.z) * overWidths.z);
}

interface Flight {
  readonly bodies: Bodies;
  readonly step: Real;
  /** Bundles of u′, P and G at the parcels. */
  readonly fluid: Reals;
  readonly gradient: Reals;
  readonly thrust: Reals;
  /** Of the fluid, summed over the step. */
  readonly impulse: Vectors;
  readonly position: Vectors;
  readonly periods: Periods;
  readonly overWidths: Vector;
}

/** Returns the cells that it crosses. */
export function fly(index: Integer, values: Flight): Real {
  const { bodies, step, impulse, position } = values;
  const volume = volumeOf(bodies.radius[index]);
  const drag = bodies.drag[index];
  const force = addScaled(scale(drag, loadQuad(values.fluid, index)), -volume, loadQuad(values.gradient, index));
  const pushed = addScaled(force, -volume, loadQuad(values.thrust, index));
  const momentum = addScaled(momentumOf(bodies, index, volume, step), step, pushed);
  const velocity = scale(mobilityOf(bodies, index, step), momentum);
  const ofFluid = add(addScaled(force, -drag, velocity), scale(-bodies.buoyancy * volume, bodies.gravity));
  store(impulse, index, addScaled(load(impulse, index), step, ofFluid));
  store(bodies.velocity, index, velocity);
  store(position, index, wrap(addScaled(load(position, index), step, velocity), values.periods));
  return step * crossing(velocity, values.overWidths);
}

/** The cells that a parcel crosses in unit time or, if that is more, a kinematic wave among the parcels does. */
export function crossingRate(index: Integer, { bodies, overWidths }: { bodies: Bodies; overWidths: Vector }): Real {
  // The speed of that wave is about that of Richardson and Zaki's law in creeping flow.
  const speed = 4.65 * bodies.crowding[index] * bodies.slip[index];
  const wave = crossing({ x: speed, y: speed, z: speed }, overWidths);
  // Inertia keeps the parcels from following a wave that is faster than their response.
  const response = ((1 - bodies.fixed[index]) * bodies.drag[index]) / bodies.mass[index];
  return Math.max(crossing(load(bodies.velocity, index), overWidths), Math.min(wave, Math.sqrt(wave * response)));
}

export function excessDensity(index: Integer, { mass, radius, buoyancy }: Bodies): Real {
  return Math.abs(mass[index] / volumeOf(radius[index]) - buoyancy);
}

registerKernels(import.meta.url, { excessDensity, respond, fly, crossingRate });
