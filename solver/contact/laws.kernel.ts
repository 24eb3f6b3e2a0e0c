// Contact laws are closures, inlined into the loop over pairs.
import { type Integer, type Real, registerClosures } from '../compute/kernel.js';
import {
  addScaled,
  dot,
  load,
  magnitude,
  scale,
  store,
  tiny,
  type Vector,
  type Vectors,
  zero,
} from '../particles/vector.kernel.js';

/** The constants of one pair of species. What a stiffness means is up to the law. */
export interface Constants {
  readonly stiffness: Real;
  readonly tangentialStiffness: Real;
  /** Twice the damping ratio. */
  readonly damping: Real;
  /** The tangential dashpot over the normal one. */
  readonly tangentialDamping: Real;
  readonly friction: Real;
  readonly hamaker: Real;
}

/** The overlap is never negative; the radius and the mass are the reduced ones of the pair. */
export interface Touch {
  readonly overlap: Real;
  readonly radius: Real;
  readonly mass: Real;
}

/** Force over displacement, and force over speed, at one overlap. */
export interface Response {
  readonly stiffness: Real;
  readonly tangentialStiffness: Real;
  readonly dashpot: Real;
}

export type NormalLaw = (touch: Touch, constants: Constants) => Response;

/** Garg 2010, Eqs 9-20 and 30. */
export function linear({ mass }: Touch, { stiffness, tangentialStiffness, damping }: Constants): Response {
  return { stiffness, tangentialStiffness, dashpot: damping * Math.sqrt(mass * stiffness) };
}

/**
 * Both stiffnesses grow with the radius of the contact patch. With 5/4 under the root, the motion is that of the
 * linear law in a stretched time, so the restitution is the same at every speed.
 */
export function hertzMindlin({ overlap, radius, mass }: Touch, constants: Constants): Response {
  const patch = Math.sqrt(radius * overlap);
  const stiffness = constants.stiffness * patch;
  return {
    stiffness,
    tangentialStiffness: constants.tangentialStiffness * patch,
    dashpot: constants.damping * Math.sqrt(1.25 * mass * stiffness),
  };
}

/** Springs are stored half a step ahead, which makes their integration trapezoidal. */
export interface Springs {
  readonly stretch: Vectors;
  /** The time by which the stored springs are behind, and that by which they will be ahead. */
  readonly lag: Real;
  readonly lead: Real;
}

export interface Rub {
  readonly touches: boolean;
  readonly normal: Vector;
  readonly slip: Vector;
  readonly stiffness: Real;
  readonly dashpot: Real;
  /** The square root of mass times normal stiffness. */
  readonly impedance: Real;
  /** Coulomb's limit. */
  readonly limit: Real;
}

/** Returns the tangential force on the first sphere. */
export type FrictionLaw = (rub: Rub, springs: Springs, contact: Integer) => Vector;

export function noFriction(_rub: Rub, _springs: Springs, _contact: Integer): Vector {
  return zero();
}

/** Garg 2010, Eqs 20-25. While sliding, the spring is reset to what gives the capped force. */
export function springFriction(
  { touches, normal, slip, stiffness, dashpot, limit }: Rub,
  springs: Springs,
  contact: Integer,
): Vector {
  const stored = load(springs.stretch, contact);
  const stretch = addScaled(addScaled(stored, -dot(stored, normal), normal), springs.lag, slip);
  const trial = addScaled(scale(-stiffness, stretch), -dashpot, slip);
  const size = magnitude(trial);
  const slides = size > limit;
  const force = scale(slides ? limit / size : 1, trial);
  const kept = addScaled(scale(slides ? 0 : 1, stretch), slides ? -1 / (stiffness + tiny) : 0, force);
  store(springs.stretch, contact, scale(touches ? 1 : 0, addScaled(kept, springs.lead, slip)));
  return force;
}

/**
 * Capecelatro 2013, Eq 66. Near zero slip, where that force would flip at every step, a dashpot takes over that
 * stops the slip in a tenth of a collision.
 */
export function historyFreeFriction({ slip, impedance, limit }: Rub, _springs: Springs, _contact: Integer): Vector {
  return scale(-Math.min(impedance, limit / (magnitude(slip) + tiny)), slip);
}

/** The gaps between which cohesion varies: below the first it is constant, and beyond the second zero. */
export interface CohesionRange {
  readonly minimumGap: Real;
  readonly range: Real;
}

/** The radius is the reduced one; the curvature is one over the sum of the radii, and zero at a wall. */
export interface Gap {
  readonly width: Real;
  readonly radius: Real;
  readonly curvature: Real;
}

/** Returns the attraction. */
export type CohesionLaw = (gap: Gap, range: CohesionRange, constants: Constants) => Real;

export function noCohesion(_gap: Gap, _range: CohesionRange, _constants: Constants): Real {
  return 0;
}

/** Van der Hoef 2006, Eq 36, written in the gap so that nothing cancels and a wall is a limiting case. */
export function vanDerWaals(
  { width, radius, curvature }: Gap,
  { minimumGap, range }: CohesionRange,
  { hamaker }: Constants,
): Real {
  const gap = Math.max(width, minimumGap);
  const excess = (gap * (2 + gap * curvature)) / radius;
  const attraction = ((32 / 3) * hamaker * (1 + gap * curvature)) / (radius * (excess * (excess + 4)) ** 2);
  return width < range ? attraction : 0;
}

registerClosures(import.meta.url, {
  linear,
  hertzMindlin,
  noFriction,
  springFriction,
  historyFreeFriction,
  noCohesion,
  vanDerWaals,
});
