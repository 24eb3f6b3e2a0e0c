// Each contact finds its force once; each particle then adds up its own contacts, in a fixed order.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { type Periods, separation } from '../particles/box.kernel.js';
import {
  add,
  addScaled,
  cross,
  dot,
  load,
  magnitude,
  scale,
  store,
  subtract,
  tiny,
  type Vector,
  type Vectors,
  zero,
} from '../particles/vector.kernel.js';
import { approachWall, type Walls, wallAt } from '../particles/walls.kernel.js';
import type { CohesionLaw, CohesionRange, Constants, FrictionLaw, NormalLaw, Rub, Springs } from './laws.kernel.js';
import type { ContactList } from './list.kernel.js';
import type { LookUp, Materials, Pairing } from './materials.kernel.js';

export interface Loads {
  /** On the first sphere. */
  readonly force: Vectors;
  /** The torque on either sphere, over its radius. */
  readonly twist: Vectors;
}

/** What stays the same for a whole run. */
export interface Model {
  readonly position: Vectors;
  readonly velocity: Vectors;
  readonly spin: Vectors;
  readonly radius: Reals;
  readonly periods: Periods;
  readonly walls: Walls;
  readonly pairConstants: Constants;
  readonly wallConstants: Constants;
  readonly materials: Materials;
  readonly lookUp: LookUp;
  readonly normalLaw: NormalLaw;
  readonly frictionLaw: FrictionLaw;
  readonly cohesionLaw: CohesionLaw;
  readonly cohesion: CohesionRange;
}

export interface Scene {
  readonly model: Model;
  readonly list: ContactList;
  /** The number of the first contact with a wall. */
  readonly pairs: Integer;
  readonly pairing: Pairing;
  readonly loads: Loads;
  readonly springs: Springs;
  readonly inverseStep: Real;
}

interface Encounter {
  /** From the first sphere to its partner. */
  readonly normal: Vector;
  readonly overlap: Real;
  /** A lever arm over its radius. The two arms span the distance, so angular momentum is conserved. */
  readonly lever: Real;
  readonly radius: Real;
  readonly curvature: Real;
  /** Of the first centre against the second. */
  readonly velocity: Vector;
  /** The sum of radius times spin. */
  readonly rolling: Vector;
}

/**
 * The rate of overlap, averaged over the step centred on now and counted only while touching. A dashpot that was
 * simply on or off would make every collision of first order.
 */
function closingRate(overlap: Real, approach: Real, inverseStep: Real): Real {
  const speed = Math.abs(approach);
  const rate = Math.min(speed, Math.max(overlap * inverseStep + 0.5 * speed, 0));
  return approach < 0 ? -rate : rate;
}

/** Returns the overlap. */
function resolve(contact: Integer, encounter: Encounter, common: Constants, scene: Scene): Real {
  const { model, pairing, loads } = scene;
  const { normal, lever, radius, curvature, velocity } = encounter;
  const constants = model.lookUp(common, model.materials, pairing.material[contact]);
  const mass = pairing.reducedMass[contact];
  const touches = encounter.overlap > 0;
  const overlap = touches ? encounter.overlap : 0;
  const { stiffness, tangentialStiffness, dashpot } = model.normalLaw({ overlap, radius, mass }, constants);
  const approach = dot(velocity, normal);
  const pressing = stiffness * overlap + dashpot * closingRate(encounter.overlap, approach, scene.inverseStep);
  const attraction = model.cohesionLaw({ width: -encounter.overlap, radius, curvature }, model.cohesion, constants);
  const limit = constants.friction * Math.abs(pressing);
  const rub: Rub = {
    touches,
    normal,
    slip: addScaled(addScaled(velocity, -approach, normal), lever, cross(encounter.rolling, normal)),
    stiffness: tangentialStiffness,
    dashpot: constants.tangentialDamping * dashpot,
    impedance: Math.sqrt(mass * stiffness),
    limit: touches ? limit : 0,
  };
  const traction = model.frictionLaw(rub, scene.springs, contact);
  store(loads.force, contact, addScaled(traction, attraction - pressing, normal));
  store(loads.twist, contact, scale(lever, cross(normal, traction)));
  return overlap;
}

export function pairForce(contact: Integer, scene: Scene): Real {
  const { position, velocity, spin, radius, periods, pairConstants } = scene.model;
  const first = scene.list.first[contact];
  const second = scene.list.second[contact];
  const offset = separation(load(position, first), load(position, second), periods);
  const distance = magnitude(offset);
  const reach = radius[first] + radius[second];
  const curvature = 1 / reach;
  const encounter: Encounter = {
    normal: scale(1 / (distance + tiny), offset),
    overlap: reach - distance,
    lever: distance * curvature,
    radius: radius[first] * radius[second] * curvature,
    curvature,
    velocity: subtract(load(velocity, first), load(velocity, second)),
    rolling: addScaled(scale(radius[first], load(spin, first)), radius[second], load(spin, second)),
  };
  return resolve(contact, encounter, pairConstants, scene);
}

export function wallForce(index: Integer, scene: Scene): Real {
  const { model, list } = scene;
  const contact = scene.pairs + index;
  const own = list.first[contact];
  const radius = model.radius[own];
  const { distance, normal } = approachWall(load(model.position, own), wallAt(model.walls, -1 - list.second[contact]));
  const encounter: Encounter = {
    normal,
    overlap: radius - distance,
    lever: distance / radius,
    radius,
    curvature: 0,
    velocity: load(model.velocity, own),
    rolling: scale(radius, load(model.spin, own)),
  };
  return resolve(contact, encounter, model.wallConstants, scene);
}

interface Totals {
  readonly list: ContactList;
  readonly loads: Loads;
  readonly radius: Reals;
  readonly mass: Reals;
  readonly fixed: Integers;
  readonly force: Vectors;
  readonly angularAcceleration: Vectors;
}

export function sumLoads(
  index: Integer,
  { list, loads, radius, mass, fixed, force, angularAcceleration }: Totals,
): void {
  let total = zero();
  let twist = zero();
  for (let link = list.linkStart[index]; link < list.linkStart[index + 1]; link++) {
    const end = list.links[link];
    total = addScaled(total, 1 - 2 * (end & 1), load(loads.force, end >> 1));
    twist = add(twist, load(loads.twist, end >> 1));
  }
  store(force, index, total);
  // The moment of inertia is 2 m r² / 5.
  store(angularAcceleration, index, scale((2.5 * (1 - fixed[index])) / (mass[index] * radius[index]), twist));
}

/** From the force on a parcel to that on each of its particles. */
export function shareForce(index: Integer, { force, weight }: { force: Vectors; weight: Reals }): void {
  store(force, index, scale(1 / weight[index], load(force, index)));
}

export function valueFrom(index: Integer, { column, first }: { column: Reals; first: Integer }): Real {
  return column[first + index];
}

registerKernels(import.meta.url, { pairForce, wallForce, sumLoads, shareForce, valueFrom });
