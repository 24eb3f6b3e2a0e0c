import { bisect, type Derivative, integrate } from './ode.js';

export interface Liquid {
  readonly fluidDensity: number;
  readonly viscosity: number;
  readonly surfaceTension: number;
  readonly vapourPressure: number;
}

/** A bubble whose gas has `gasPressure` at `radius`. */
export interface Nucleus extends Liquid {
  readonly radius: number;
  readonly gasPressure: number;
  readonly polytropicExponent: number;
}

/** The pressure of the gas in a bubble that is at rest. */
export function balancingGas(liquid: Liquid, radius: number, pressure: number): number {
  return pressure - liquid.vapourPressure + (2 * liquid.surfaceTension) / radius;
}

function gasAt({ gasPressure, radius: rest, polytropicExponent }: Nucleus, radius: number): number {
  return gasPressure * (rest / radius) ** (3 * polytropicExponent);
}

/** R″ by the Rayleigh-Plesset equation. */
export function wallAcceleration(nucleus: Nucleus, pressure: number, radius: number, speed: number): number {
  const excess =
    gasAt(nucleus, radius) - balancingGas(nucleus, radius, pressure) - (4 * nucleus.viscosity * speed) / radius;
  return (excess / nucleus.fluidDensity - 1.5 * speed ** 2) / radius;
}

/** How fast the wall rings or runs away: √|∂R″/∂R| + 3 |R′|/R. */
export function wallPace(nucleus: Nucleus, pressure: number, radius: number, speed: number): number {
  const at = (change: number): number => wallAcceleration(nucleus, pressure, (1 + change) * radius, speed);
  const slope = (8 * (at(3e-4) - at(-3e-4)) - at(6e-4) + at(-6e-4)) / (36e-4 * radius);
  return Math.sqrt(Math.abs(slope)) + (3 * Math.abs(speed)) / radius;
}

/** Shorter than every time scale of the wall. */
export function wallTime(nucleus: Nucleus, pressure: number, radius: number, speed: number): number {
  const { fluidDensity, viscosity, surfaceTension, vapourPressure } = nucleus;
  const stress = 5 * gasAt(nucleus, radius) + Math.abs(pressure - vapourPressure) + (2 * surfaceTension) / radius;
  return radius / (Math.sqrt(stress / fluidDensity) + 3 * Math.abs(speed) + viscosity / (fluidDensity * radius));
}

/** The squared angular frequency of small ringing without viscosity, and the rate at which viscosity damps it. */
export function ringing(nucleus: Nucleus): { stiffness: number; decay: number } {
  const { polytropicExponent, gasPressure, surfaceTension, radius, viscosity } = nucleus;
  const inertia = nucleus.fluidDensity * radius ** 2;
  return {
    stiffness: (3 * polytropicExponent * gasPressure - (2 * surfaceTension) / radius) / inertia,
    decay: (2 * viscosity) / inertia,
  };
}

/** Blake's threshold: below this pressure a bubble has no radius at which it can rest. */
export function blakeThreshold(nucleus: Nucleus): { radius: number; pressure: number } {
  const { polytropicExponent, gasPressure, surfaceTension, radius: rest } = nucleus;
  const power = 3 * polytropicExponent;
  const radius = rest * ((power * gasPressure * rest) / (2 * surfaceTension)) ** (1 / (power - 1));
  return { radius, pressure: nucleus.vapourPressure - (2 * surfaceTension * (1 - 1 / power)) / radius };
}

/** The time in which a unit cavity in a unit liquid falls to this radius under a unit pressure, from Ṙ² = ⅔ (R⁻³ − 1). */
export function rayleighTime(radius: number): number {
  // With R = 1 − s², nothing is singular.
  const slope: Derivative = (s) => [Math.sqrt((6 * (1 - s * s) ** 3) / (3 - 3 * s * s + s ** 4))];
  return integrate(slope, [0], 0, Math.sqrt(1 - radius), 1e-4)[0];
}

/** An equation whose steps follow a time scale of its state. */
export class Path {
  time = 0;

  constructor(
    private readonly derivative: Derivative,
    public state: number[],
    private readonly stepAt: (time: number, state: readonly number[]) => number,
  ) {}

  /** Goes on to `end`, or only until `event` changes its sign. Returns whether it did. */
  advanceTo(end: number, event: (state: readonly number[]) => number = () => 1): boolean {
    while (this.time < end) {
      const { time, state } = this;
      const after = (step: number): number[] => integrate(this.derivative, state, time, time + step, 2 * step || 1);
      const step = Math.min(end - time, this.stepAt(time, state));
      if (!(time + step > time)) throw new Error(`the oracle cannot get past t = ${time}`);
      [this.time, this.state] = [step === end - time ? end : time + step, after(step)];
      if (!(event(state) * event(this.state) < 0)) continue;
      const part = bisect((length) => event(after(length)), 0, step);
      [this.time, this.state] = [time + part, after(part)];
      return true;
    }
    return false;
  }
}

/** The radius and its rate, from rest. `longestStep` must resolve the pressure. */
export function radiusPath(nucleus: Nucleus, pressureAt: (time: number) => number, longestStep: number): Path {
  return new Path(
    (time, [radius, speed]) => [speed, wallAcceleration(nucleus, pressureAt(time), radius, speed)],
    [nucleus.radius, 0],
    (time, [radius, speed]) => Math.min(longestStep, 0.02 * wallTime(nucleus, pressureAt(time), radius, speed)),
  );
}
