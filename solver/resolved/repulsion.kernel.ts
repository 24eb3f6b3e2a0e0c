// Moves the bodies over one step of the flow, under the short-range repulsion of Blasco et al. 2009.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { type Periods, separation } from '../particles/box.kernel.js';
import { add, dot, scale, tiny, type Vector, zero } from '../particles/vector.kernel.js';
import { type Figure, figureOf, nearestSurface, type Shapes, translationOf, turned } from './shapes.kernel.js';

const fewestSubSteps = 10;
const mostSubSteps = 20000;

export interface Scene {
  readonly shapes: Shapes;
  readonly count: Integer;
  readonly periods: Periods;
  /** The sides of the box; out of reach where it is periodic. */
  readonly lower: Vector;
  readonly upper: Vector;
  /** The pairs that may come within range. The centre or the vertices of the first probe the second. */
  readonly first: Integers;
  readonly second: Integers;
  readonly pairs: Integer;
  readonly range: Real;
  readonly acceleration: Real;
  readonly damping: Real;
  readonly step: Real;
  /** Six numbers for each body. `drift` is the acceleration by all else, and `mobility` one over the inertia. */
  readonly velocity: Reals;
  readonly drift: Reals;
  readonly mobility: Reals;
  readonly force: Reals;
  readonly impulse: Reals;
  /** One for each body: one over the mass that scales the law, or 0 if nothing is free; and its smallest gap. */
  readonly lightness: Reals;
  readonly gaps: Reals;
  /** Likewise, the sums of the squared frequencies and of the rates of damping of its contacts. */
  readonly ringing: Reals;
  readonly braking: Reals;
}

/** A body in a contact: the direction in which it is pushed, and the moment of a unit push about z. */
interface End {
  readonly body: Integer;
  readonly normal: Vector;
  readonly arm: Real;
}

function endOf(body: Integer, normal: Vector, lever: Vector): End {
  return { body, normal, arm: lever.x * normal.y - lever.y * normal.x };
}

function retreat({ velocity }: Scene, { body, normal, arm }: End): Real {
  return body < 0 ? 0 : dot(translationOf(velocity, body), normal) + velocity[6 * body + 5] * arm;
}

function mobilityOf({ mobility }: Scene, { body, normal, arm }: End): Real {
  if (body < 0) return 0;
  const squares = { x: normal.x ** 2, y: normal.y ** 2, z: normal.z ** 2 };
  return dot(translationOf(mobility, body), squares) + mobility[6 * body + 5] * arm ** 2;
}

function exert(scene: Scene, { body, normal, arm }: End, size: Real, frequency: Real): void {
  if (body < 0) return;
  const { force } = scene;
  force[6 * body] += size * normal.x;
  force[6 * body + 1] += size * normal.y;
  force[6 * body + 2] += size * normal.z;
  force[6 * body + 5] += size * arm;
  if (scene.lightness[body] === 0) return;
  scene.ringing[body] += frequency ** 2;
  scene.braking[body] += 2 * scene.damping * frequency;
}

/** The other end is body −1 at a wall. */
function repel(scene: Scene, one: End, other: End, gap: Real): void {
  const { range, lightness, gaps } = scene;
  const closing = -retreat(scene, one) - retreat(scene, other);
  // The sub-step must suit the stiffness that the contact may have by the end of it.
  const ahead = range - gap + (Math.max(0, closing) * scene.step) / fewestSubSteps;
  if (ahead <= 0) return;
  gaps[one.body] = Math.min(gaps[one.body], gap);
  if (other.body >= 0) gaps[other.body] = Math.min(gaps[other.body], gap);
  const mass = 2 / (lightness[one.body] + (other.body < 0 ? 0 : lightness[other.body]));
  const strength = (mass * scene.acceleration) / range ** 2;
  const mobility = mobilityOf(scene, one) + mobilityOf(scene, other);
  const depth = Math.max(0, range - gap);
  // A contact that nothing free can give way to has no dashpot.
  const dashpot = mobility > 1e-6 / mass ? 2 * scene.damping * Math.sqrt((2 * strength * depth) / mobility) : 0;
  const size = Math.max(0, strength * depth ** 2 + dashpot * closing);
  const frequency = Math.sqrt(2 * strength * ahead * mobility);
  exert(scene, one, size, frequency);
  exert(scene, other, size, frequency);
}

function repelFromSides(
  scene: Scene,
  body: Integer,
  lever: Vector,
  point: Vector,
  radius: Real,
  direction: Vector,
): void {
  const below = dot(point, direction) - dot(scene.lower, direction) - radius;
  const above = dot(scene.upper, direction) - dot(point, direction) - radius;
  const wall = endOf(-1, zero(), zero());
  repel(scene, endOf(body, direction, lever), wall, below);
  repel(scene, endOf(body, scale(-1, direction), lever), wall, above);
}

/** A round body probes with its centre, and a polygon with each vertex. */
function leverOf(figure: Figure, probe: Integer): Vector {
  if (figure.end === figure.first) return zero();
  return turned(figure, figure.xs[figure.first + probe], figure.ys[figure.first + probe]);
}

function probe(scene: Scene, body: Integer, other: Integer): void {
  const figure = figureOf(scene.shapes, body);
  const target = figureOf(scene.shapes, other < 0 ? body : other);
  const radius = figure.end > figure.first ? 0 : figure.outer;
  for (let index = 0; index < Math.max(1, figure.end - figure.first); index++) {
    const lever = leverOf(figure, index);
    const point = add(figure.centre, lever);
    if (other < 0) {
      repelFromSides(scene, body, lever, point, radius, { x: 1, y: 0, z: 0 });
      repelFromSides(scene, body, lever, point, radius, { x: 0, y: 1, z: 0 });
      repelFromSides(scene, body, lever, point, radius, { x: 0, y: 0, z: 1 });
    } else {
      const offset = separation(target.centre, point, scene.periods);
      const { distance, normal } = nearestSurface(target, offset);
      repel(scene, endOf(body, normal, lever), endOf(other, scale(-1, normal), offset), distance - radius);
    }
  }
}

/** Sets the forces, and returns the longest sub-step that they allow. */
function findForces(scene: Scene): Real {
  const { count, force, gaps, ringing, braking, step } = scene;
  for (let entry = 0; entry < 6 * count; entry++) force[entry] = 0;
  for (let body = 0; body < count; body++) {
    gaps[body] = scene.range;
    ringing[body] = 0;
    braking[body] = 0;
  }
  for (let body = 0; body < count; body++) if (scene.lightness[body] > 0) probe(scene, body, -1);
  for (let pair = 0; pair < scene.pairs; pair++) probe(scene, scene.first[pair], scene.second[pair]);
  let fastest = tiny;
  for (let body = 0; body < count; body++) fastest = Math.max(fastest, Math.sqrt(ringing[body]) / 0.3, braking[body]);
  return Math.max(step / mostSubSteps, Math.min(step / fewestSubSteps, 1 / fastest));
}

/** Leapfrog, which is exact for the drift, and leaves a body at rest where the forces balance. Serial. */
export function moveBodies(_task: Integer, scene: Scene): void {
  const { count, velocity, drift, mobility, force, impulse, step } = scene;
  const { pose } = scene.shapes;
  for (let entry = 0; entry < 6 * count; entry++) impulse[entry] = 0;
  let longest = findForces(scene);
  let left = step;
  while (left > 1e-9 * step) {
    const interval = Math.min(left, longest);
    for (let entry = 0; entry < 6 * count; entry++) pose[entry] += 0.5 * interval * velocity[entry];
    longest = findForces(scene);
    for (let entry = 0; entry < 6 * count; entry++) {
      velocity[entry] += interval * (drift[entry] + mobility[entry] * force[entry]);
      pose[entry] += 0.5 * interval * velocity[entry];
      impulse[entry] += interval * force[entry];
    }
    left -= interval;
  }
}

registerKernels(import.meta.url, { moveBodies });
