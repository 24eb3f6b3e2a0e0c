// The steps that a radius takes by the rules of docs/bubbles.md.
import { type Nucleus, wallAcceleration, wallPace } from './bubble-dynamics.js';
import { dormandPrinceStep } from './dormand-prince.js';

/** The bound λ on the eigenvalues of the Rayleigh-Plesset equation. */
export function eigenvalueBound(nucleus: Nucleus, pressure: number, radius: number, speed: number): number {
  return wallPace(nucleus, pressure, radius, speed) + (4 * nucleus.viscosity) / (nucleus.fluidDensity * radius ** 2);
}

/** A bubble that starts at rest, and is held when it collapses. */
export class ControlledRadius {
  radius: number;
  radiusRate = 0;
  steps = 0;
  collapses = 0;
  collapseTime = 0;
  private time = 0;

  constructor(
    private readonly nucleus: Nucleus,
    private readonly pressureAt: (time: number) => number,
    private readonly control: { readonly tolerance: number; readonly smallestRatio: number },
  ) {
    this.radius = nucleus.radius;
  }

  /** One sub-step of the particles. It gives up at the first step that ends where the pressure is not finite. */
  cover(interval: number): void {
    const { nucleus, pressureAt, control } = this;
    const [end, smallest] = [this.time + interval, control.smallestRatio * nucleus.radius];
    const rates = (time: number, [radius, speed]: readonly number[]): number[] => [
      speed,
      wallAcceleration(nucleus, pressureAt(time), radius, speed),
    ];
    const bound = (): number => eigenvalueBound(nucleus, pressureAt(this.time), this.radius, this.radiusRate);
    const pass = (span: number): void => {
      this.time = span < end - this.time ? this.time + span : end;
    };
    for (let proposed = 0.25 / bound(); this.time < end; this.steps++) {
      const state = [this.radius, this.radiusRate];
      if (this.radius <= smallest && rates(this.time, state)[1] <= 0) {
        pass(interval / 16);
        continue;
      }
      const step = Math.min(proposed, 1 / bound(), end - this.time);
      const { next, errors } = dormandPrinceStep(rates, state, this.time, step);
      const inLength = Math.max(Math.abs(errors[0]), Math.abs(errors[1]) / (bound() + 1 / interval));
      const error = inLength / (control.tolerance * this.radius);
      proposed = error < 1000 ? step * Math.min(5, 0.9 / (error + 1e-6) ** (1 / 5)) : step / 5;
      if (!Number.isFinite(pressureAt(this.time + step))) {
        this.steps++;
        return;
      }
      if (!(error <= 1)) continue;
      pass(step);
      [this.radius, this.radiusRate] = next;
      if (this.radius > smallest || this.radiusRate >= 0) continue;
      [this.radius, this.radiusRate, this.collapseTime] = [smallest, 0, this.time];
      this.collapses++;
    }
  }
}
