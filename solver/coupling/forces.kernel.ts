// The force of the fluid on a point particle: Shams 2011, Eq. 4, with the size-change force that conserves impulse.
import { bubbleDragFactor, type Drag } from '../closures/drag.kernel.js';
import {
  type Integer,
  type Integers,
  type Real,
  type Reals,
  registerClosures,
  registerKernels,
} from '../compute/kernel.js';
import { at, type Coefficient } from '../grid/operators.kernel.js';
import { type Periods, wrap } from '../particles/box.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import {
  add,
  addScaled,
  cross,
  load,
  magnitude,
  scale,
  store,
  subtract,
  type Vector,
  type Vectors,
} from '../particles/vector.kernel.js';
import { loadQuad, type Quad } from './bundle.kernel.js';

/** A bundle for each particle or, with stride 0, one for all. */
export interface Sample {
  readonly values: Reals;
  readonly stride: Integer;
}

export interface Samples {
  /** At the start of the step, with the solid fraction. */
  readonly velocity: Sample;
  /** Of the velocity, over the step. */
  readonly change: Sample;
  readonly pressureGradient: Sample;
  readonly acceleration: Sample;
  readonly vorticity: Sample;
  /** Density and viscosity. */
  readonly properties: Sample;
}

export function readSample({ values, stride }: Sample, index: Integer): Quad {
  return loadQuad(values, stride * index);
}

export function fluidVelocity({ velocity, change }: Samples, index: Integer, share: Real): Vector {
  return addScaled(readSample(velocity, index), share, readSample(change, index));
}

/** The particles between the two kicks of a sub-step. */
export interface Motion {
  readonly velocity: Vectors;
  readonly mass: Reals;
  readonly fixed: Integers;
  /** Of the fluid, if that is kept. */
  readonly impulse: Vectors;
  readonly tally: (impulse: Vectors, index: Integer, gain: Vector) => void;
}

/** An impulse of the fluid beside the kicks. Of the `inertia` that takes it, the added mass gives its part back. */
export function shove(motion: Motion, index: Integer, inertia: Real, impulse: Vector): void {
  const free = motion.fixed[index] === 0;
  store(motion.velocity, index, addScaled(load(motion.velocity, index), free ? 1 / inertia : 0, impulse));
  motion.tally(motion.impulse, index, scale(free ? motion.mass[index] / inertia : 1, impulse));
}

export interface ForceModel {
  readonly drag: Drag;
  readonly gravity: Vector;
  /** The density whose weight the pressure leaves out, or 0. */
  readonly buoyancy: Real;
  readonly addedMass: Real;
  readonly lift: Real;
  /** 1 or 0. */
  readonly sizeChange: Real;
  /** Gravity over the surface tension, or 0. */
  readonly capillarity: Real;
  /** 1 if the particles take up room. */
  readonly volumetric: Real;
  /** One over the furthest that a particle may go in its response time. */
  readonly inverseTravel: Real;
}

/** What the coupling back to the fluid needs to know afterwards. */
export interface Ledger {
  /** The part of the force that the fluid's own pressure answers for, and its impulse so far in this step. */
  readonly ambient: Vectors;
  readonly ambientImpulse: Vectors;
  /** The volume of particles per mass of fluid. */
  readonly loading: Reals;
}

export interface Entry {
  readonly ambient: Vector;
  readonly elapsed: Real;
  readonly loading: Real;
}

/** By the trapezoidal rule, as the particles take their kicks. */
export function recorded(ledger: Ledger, index: Integer, { ambient, elapsed, loading }: Entry): void {
  const twice = add(load(ledger.ambient, index), ambient);
  store(ledger.ambientImpulse, index, addScaled(load(ledger.ambientImpulse, index), 0.5 * elapsed, twice));
  store(ledger.ambient, index, ambient);
  ledger.loading[index] = loading;
}

/** For a force that holds for the whole step. */
export function recordedOnce(ledger: Ledger, index: Integer, { ambient, elapsed, loading }: Entry): void {
  store(ledger.ambientImpulse, index, scale(elapsed, ambient));
  ledger.loading[index] = loading;
}

export function unrecorded(_ledger: Ledger, _index: Integer, _entry: Entry): void {}

interface Immersion {
  readonly model: ForceModel;
  readonly samples: Samples;
  /** Of the step, at the time of the samples. */
  readonly share: Real;
  /** Since the last call in this step; or the step, if this is the only call. */
  readonly elapsed: Real;
  readonly velocity: Vectors;
  readonly radius: Reals;
  readonly radiusRate: Coefficient;
  readonly mass: Reals;
  readonly fixed: Integers;
  readonly force: Vectors;
  readonly drag: Reals;
  readonly addedMass: Reals;
  readonly ledger: Ledger;
  readonly record: (ledger: Ledger, index: Integer, entry: Entry) => void;
}

/** Sets the terms of (mass + addedMass) dv/dt = mass g + force − drag v. Returns one over the response time. */
export function feelFluid(index: Integer, values: Immersion): Real {
  const { model, samples } = values;
  const radius = values.radius[index];
  const mass = values.mass[index];
  const volume = volumeOf(radius);
  const { x: density, y: viscosity } = readSample(samples.properties, index);
  const solids = readSample(samples.velocity, index).extra;
  const voidage = 1 - model.volumetric * solids;
  const fluid = fluidVelocity(samples, index, values.share);
  const velocity = load(values.velocity, index);
  const slip = subtract(velocity, fluid);
  const vorticity = readSample(samples.vorticity, index);

  const reynolds = (2 * radius * density * voidage * magnitude(slip)) / viscosity;
  const eotvos =
    model.capillarity > 0
      ? model.capillarity * Math.abs(density - mass / volume) * 4 * radius * radius
      : model.drag.constants.eotvos;
  const factor = bubbleDragFactor(model.drag, model.volumetric * solids, reynolds, eotvos);
  const addedMass = model.addedMass * density * volume;
  const swelling = (3 * at(values.radiusRate, index)) / radius;
  const drag = 6 * Math.PI * viscosity * radius * voidage * factor + model.sizeChange * addedMass * swelling;

  const buoyancy = scale(-model.buoyancy * volume, model.gravity);
  const pressure = scale(-volume, readSample(samples.pressureGradient, index));
  const lifting = model.lift * density * volume;
  const inertial = addScaled(
    scale(addedMass, readSample(samples.acceleration, index)),
    -lifting,
    cross(slip, vorticity),
  );
  const force = addScaled(add(add(buoyancy, pressure), inertial), drag, fluid);
  store(values.force, index, force);
  values.drag[index] = drag;
  values.addedMass[index] = addedMass;
  values.record(values.ledger, index, {
    ambient: addScaled(buoyancy, model.volumetric, pressure),
    elapsed: values.elapsed,
    loading: solids / (density * voidage),
  });

  // From rest, a drag that is quadratic in the slip shows only in how soon the net force will build it up.
  const inertia = mass + addedMass;
  const net = magnitude(addScaled(addScaled(force, mass, model.gravity), -drag, velocity));
  const form = 0.5 * Math.max(1, model.drag.constants.dragCoefficient) * density * Math.PI * radius * radius;
  const response = (Math.abs(drag) + Math.abs(lifting) * magnitude(vorticity) + Math.sqrt(form * net)) / inertia;
  const rate = Math.max(response + Math.abs(swelling), magnitude(velocity) * model.inverseTravel);
  return values.fixed[index] === 0 ? rate : 0;
}

interface Tracing {
  readonly samples: Samples;
  readonly share: Real;
  readonly periods: Periods;
  readonly position: Vectors;
  readonly velocity: Vectors;
  readonly fixed: Integers;
  /** The position moves by these times the fluid's velocity and the particle's old one. */
  readonly byFluid: Real;
  readonly byOld: Real;
}

export function followFluid(index: Integer, values: Tracing): void {
  const { position, velocity } = values;
  const fluid = scale(1 - values.fixed[index], fluidVelocity(values.samples, index, values.share));
  const moved = addScaled(addScaled(load(position, index), values.byFluid, fluid), values.byOld, load(velocity, index));
  store(position, index, wrap(moved, values.periods));
  store(velocity, index, fluid);
}

registerClosures(import.meta.url, { recorded, recordedOnce, unrecorded });
registerKernels(import.meta.url, { feelFluid, followFluid });
