// The Rayleigh-Plesset equation of one bubble (Shams 2011, Eq. 3), by the 5(4) pair of Dormand and Prince.
import type { Integer, Real } from '../compute/kernel.js';

/** A formula in t. A plain number is a `scale` of one, and so needs no compilation of its own. */
export interface Ambient {
  readonly scale: Real;
  readonly shape: (time: Real) => Real;
}

export function ambientAt(ambient: Ambient, time: Real): Real {
  return ambient.scale * ambient.shape(time);
}

export interface Bubble {
  readonly density: Real;
  readonly viscosity: Real;
  readonly surfaceTension: Real;
  /** The gas has `gasPressure` at the `givenRadius`, and its pressure goes as the radius to minus this power. */
  readonly power: Real;
  readonly gasPressure: Real;
  readonly givenRadius: Real;
  /** The liquid's pressure less the vapour's is `ambient(start + t) + pressure + slope t`. */
  readonly ambient: Ambient;
  readonly start: Real;
  readonly pressure: Real;
  readonly slope: Real;
}

export interface Wall {
  readonly radius: Real;
  readonly speed: Real;
  readonly acceleration: Real;
  /** The pressure of the gas. */
  readonly gas: Real;
}

export function wallAt(bubble: Bubble, time: Real, radius: Real, speed: Real): Wall {
  const inverse = 1 / radius;
  const gas = bubble.gasPressure * (bubble.givenRadius * inverse) ** bubble.power;
  const outside = ambientAt(bubble.ambient, bubble.start + time) + bubble.pressure + bubble.slope * time;
  const excess = gas - outside - (2 * bubble.surfaceTension + 4 * bubble.viscosity * speed) * inverse;
  return { radius, speed, gas, acceleration: (excess / bubble.density - 1.5 * speed * speed) * inverse };
}

/** How fast the wall rings or runs away. The Jacobian includes the stiffness of the gas, which Eq. 26 leaves out. */
export function paceOf(bubble: Bubble, { radius, speed, acceleration, gas }: Wall): Real {
  const softening = (2 * bubble.surfaceTension + 4 * bubble.viscosity * speed) / radius;
  const stiffness = acceleration / radius + (bubble.power * gas - softening) / (bubble.density * radius * radius);
  return Math.sqrt(Math.abs(stiffness)) + (3 * Math.abs(speed)) / radius;
}

/** A bound on the eigenvalues of the Jacobian. */
export function stiffnessOf(bubble: Bubble, wall: Wall): Real {
  return paceOf(bubble, wall) + (4 * bubble.viscosity) / (bubble.density * wall.radius * wall.radius);
}

/** A weighted sum of the rates of the stages. */
interface Slope {
  readonly speed: Real;
  readonly acceleration: Real;
}

function two(first: Real, a: Wall, second: Real, b: Wall): Slope {
  return { speed: first * a.speed + second * b.speed, acceleration: first * a.acceleration + second * b.acceleration };
}

function plus(sum: Slope, weight: Real, wall: Wall): Slope {
  return { speed: sum.speed + weight * wall.speed, acceleration: sum.acceleration + weight * wall.acceleration };
}

interface Stride {
  readonly bubble: Bubble;
  readonly from: Wall;
  readonly time: Real;
  readonly step: Real;
}

function stage({ bubble, from, time, step }: Stride, share: Real, { speed, acceleration }: Slope): Wall {
  return wallAt(bubble, time + share * step, from.radius + step * speed, from.speed + step * acceleration);
}

function attempt(stride: Stride): { wall: Wall; defect: Slope } {
  const a = stride.from;
  const b = stage(stride, 1 / 5, { speed: a.speed / 5, acceleration: a.acceleration / 5 });
  const c = stage(stride, 3 / 10, two(3 / 40, a, 9 / 40, b));
  const d = stage(stride, 4 / 5, plus(two(44 / 45, a, -56 / 15, b), 32 / 9, c));
  const e = stage(stride, 8 / 9, plus(plus(two(19372 / 6561, a, -25360 / 2187, b), 64448 / 6561, c), -212 / 729, d));
  const towardsF = plus(plus(two(9017 / 3168, a, -355 / 33, b), 46732 / 5247, c), 49 / 176, d);
  const f = stage(stride, 1, plus(towardsF, -5103 / 18656, e));
  const towardsEnd = plus(plus(two(35 / 384, a, 500 / 1113, c), 125 / 192, d), -2187 / 6784, e);
  const wall = stage(stride, 1, plus(towardsEnd, 11 / 84, f));
  const defect = plus(plus(two(71 / 57600, a, -71 / 16695, c), 71 / 1920, d), -17253 / 339200, e);
  return { wall, defect: plus(plus(defect, 22 / 525, f), -1 / 40, wall) };
}

export interface Control {
  readonly tolerance: Real;
  /** The smallest radius, over the given one. */
  readonly smallest: Real;
  /** 1 if the wall is held there, 0 if that ends the run. */
  readonly holds: Integer;
}

export const mostSteps = 10_000_000;
/** So many cuts in a row make a step 1e-30 times as long. */
const mostRejections = 43;

/** Why a bubble could not be followed. */
export const collapsed = 1;
export const notFinite = 2;
export const tooStiff = 3;
export const noEquilibrium = 4;

export interface Course {
  readonly wall: Wall;
  /** The rejected ones included. */
  readonly steps: Real;
  /** How often it reached the smallest radius, and when it last did. */
  readonly collapses: Real;
  readonly collapseTime: Real;
  readonly trouble: Integer;
}

/** Covers an interval in steps that meet the tolerance, and that lie well within the limit of stability. */
export function followWall(bubble: Bubble, control: Control, start: Wall, interval: Real): Course {
  const smallest = control.smallest * bubble.givenRadius;
  let wall = start;
  let left = interval;
  let wanted = Math.min(interval, 0.25 / stiffnessOf(bubble, wall));
  let steps = 0;
  let rejections = 0;
  let collapses = 0;
  let collapseTime = 0;
  let trouble: Integer = 0;
  while (left > 0 && trouble === 0) {
    steps += 1;
    if (wall.radius <= smallest && wall.acceleration <= 0) {
      left = Math.max(0, left - interval / 16);
      wall = wallAt(bubble, interval - left, smallest, 0);
      continue;
    }
    const stiffness = stiffnessOf(bubble, wall);
    const step = Math.min(left, wanted, 1 / stiffness);
    const { wall: next, defect } = attempt({ bubble, from: wall, time: interval - left, step });
    const ofSpeed = Math.abs(defect.acceleration) / (stiffness + 1 / interval);
    const error = (step * Math.max(Math.abs(defect.speed), ofSpeed)) / (control.tolerance * wall.radius);
    // A stage that overshoots to a negative radius gives NaN, and is rejected like any other.
    wanted = step * (error < 1000 ? Math.min(5, 0.9 * (error + 1e-6) ** -0.2) : 0.2);
    if (error <= 1 && next.radius > 0) {
      left -= step;
      rejections = 0;
      wall = next;
      if (next.radius <= smallest && next.speed < 0) {
        collapses += 1;
        collapseTime = bubble.start + interval - left;
        wall = wallAt(bubble, interval - left, smallest, 0);
        if (control.holds === 0) trouble = collapsed;
      }
    } else {
      rejections += 1;
      // Else the steps would creep up to the time at which the formula fails.
      if (!(Math.abs(ambientAt(bubble.ambient, bubble.start + interval - left + step)) < Number.POSITIVE_INFINITY))
        trouble = notFinite;
    }
    if (rejections > mostRejections) trouble = notFinite;
    if (steps >= mostSteps) trouble = tooStiff;
  }
  return { wall, steps, collapses, collapseTime, trouble };
}
