import { type Nucleus, Path, wallAcceleration, wallTime } from './bubble-dynamics.js';
import { publishedDrag } from './drag-laws.js';

export interface Vortex {
  readonly circulation: number;
  readonly coreRadius: number;
  readonly fluidDensity: number;
  readonly viscosity: number;
}

export interface Rider {
  readonly diameter: number;
  readonly bubbleDensity: number;
  readonly lift: number;
}

/** The angular velocity of the liquid. */
export function spinAt({ circulation, coreRadius }: Vortex, distance: number): number {
  return circulation / (2 * Math.PI * Math.max(distance, coreRadius) ** 2);
}

/** Less that far away. */
export function pressureAt(vortex: Vortex, distance: number): number {
  const dynamic = (place: number): number => 0.5 * vortex.fluidDensity * (spinAt(vortex, place) * place) ** 2;
  return distance > vortex.coreRadius ? -dynamic(distance) : dynamic(distance) - 2 * dynamic(vortex.coreRadius);
}

type Complex = readonly [number, number];
const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const over = (top: Complex, [c, d]: Complex): Complex => times(top, [c / (c * c + d * d), -d / (c * c + d * d)]);
const plus = ([a, b]: Complex, factor: number, [c, d]: Complex): Complex => [a + factor * c, b + factor * d];
const polar = (size: number, angle: number): Complex => [size * Math.cos(angle), size * Math.sin(angle)];

/** With Stokes drag, a bubble in the core obeys M z″ + B z′ + C z = i (ρ − ρb) g for z = x + iy, with gravity along −y. */
export function coreSpiral(setup: Vortex & Rider) {
  const { fluidDensity, bubbleDensity, viscosity, diameter, lift } = setup;
  const spin = spinAt(setup, 0);
  const inertia = bubbleDensity + fluidDensity / 2;
  const damping: Complex = [(18 * viscosity) / diameter ** 2, -2 * spin * lift * fluidDensity];
  const stiffness = plus([1.5 * fluidDensity * spin ** 2, 0], -1, times([0, spin], damping));
  const [real, imaginary] = plus(times(damping, damping), -4 * inertia, stiffness);
  const root = polar(Math.hypot(real, imaginary) ** 0.5, Math.atan2(imaginary, real) / 2);
  const [first, second] = [1, -1].map((sign) => over(plus(damping, sign, root), [-2 * inertia, 0]));
  const grown = (rate: Complex, time: number): Complex => polar(Math.exp(rate[0] * time), rate[1] * time);
  return {
    /** The slower of the two rates at which it nears the axis. */
    decay: -Math.max(first[0], second[0]),
    settled: (gravity: number): Complex => over([0, (fluidDensity - bubbleDensity) * gravity], stiffness),
    /** Without gravity, from (start, 0) at the velocity of the liquid. */
    placeAt(start: number, time: number): Complex {
      const share = over(plus([0, spin], -1, second), plus(first, -1, second));
      return times(
        [start, 0],
        plus(grown(second, time), 1, times(share, plus(grown(first, time), -1, grown(second, time)))),
      );
    },
  };
}

/**
 * The place, velocity, radius and rate of the radius of a bubble with Schiller-Naumann drag, from (start, 0) at the
 * velocity of the liquid. Without a `nucleus` it keeps its size.
 */
export function vortexPath(
  setup: Vortex & Rider,
  start: number,
  nucleus?: Nucleus & { readonly farPressure: number },
): Path {
  const { fluidDensity, bubbleDensity, viscosity, diameter, lift, coreRadius } = setup;
  const outside = (distance: number): number => (nucleus?.farPressure ?? 0) + pressureAt(setup, distance);
  const termsOf = ([x, y, u, v, radius, speed]: readonly number[]) => {
    const distance = Math.hypot(x, y);
    const spin = spinAt(setup, distance);
    const slip = [u + spin * y, v - spin * x];
    const reynolds = (2 * radius * fluidDensity * Math.hypot(...slip)) / viscosity;
    const factor = publishedDrag('schiller-naumann', 0, reynolds, { exponent: 0, dragCoefficient: 0, eotvos: 0 });
    const inertia = bubbleDensity * (diameter / (2 * radius)) ** 3 + fluidDensity / 2;
    const drag = (4.5 * viscosity * factor) / radius ** 2 + (1.5 * fluidDensity * speed) / radius;
    return { distance, spin, slip, inertia, drag };
  };
  return new Path(
    (_, state) => {
      const [x, y, u, v, radius, speed] = state;
      const { distance, spin, slip, inertia, drag } = termsOf(state);
      const inward = 1.5 * fluidDensity * spin ** 2;
      const turning = distance < coreRadius ? 2 * spin * lift * fluidDensity : 0;
      return [
        u,
        v,
        (-inward * x - drag * slip[0] - turning * slip[1]) / inertia,
        (-inward * y - drag * slip[1] + turning * slip[0]) / inertia,
        speed,
        nucleus ? wallAcceleration(nucleus, outside(distance), radius, speed) : 0,
      ];
    },
    [start, 0, 0, start * spinAt(setup, start), diameter / 2, 0],
    (_, state) => {
      const { distance, spin, inertia, drag } = termsOf(state);
      const moving = Math.min(0.002 / spin, (0.05 * inertia) / Math.abs(drag));
      return nucleus ? Math.min(moving, 0.5 * wallTime(nucleus, outside(distance), state[4], state[5])) : moving;
    },
  );
}
