import { erf } from './error-function.js';

export interface Pulsation {
  readonly radius: number;
  readonly amplitude: number;
  readonly angularFrequency: number;
  readonly fluidDensity: number;
  readonly viscosity: number;
}

/** The liquid around a bubble of radius R0 (1 − ε sin ωt), whose volume is spread over a Gaussian. */
export class PulsatingBubble {
  readonly volume: number;
  readonly rate: number;
  readonly acceleration: number;

  constructor(
    private readonly bubble: Pulsation,
    private readonly deviation: number,
    time: number,
  ) {
    const { radius: rest, amplitude, angularFrequency } = bubble;
    const radius = rest * (1 - amplitude * Math.sin(angularFrequency * time));
    const speed = -rest * amplitude * angularFrequency * Math.cos(angularFrequency * time);
    this.volume = (4 * Math.PI * radius ** 3) / 3;
    this.rate = 4 * Math.PI * radius ** 2 * speed;
    this.acceleration = 4 * Math.PI * radius * (radius * (rest - radius) * angularFrequency ** 2 + 2 * speed ** 2);
  }

  /** Outward. */
  velocity(distance: number): number {
    return (this.rate * this.enclosedOverArea(distance)) / this.voidage(distance);
  }

  /** Of potential flow around a sharp bubble. */
  potentialPressure(distance: number): number {
    const speed = this.rate / (4 * Math.PI * distance ** 2);
    return this.bubble.fluidDensity * (this.acceleration / (4 * Math.PI * distance) - speed ** 2 / 2);
  }

  /** The pressure against distance, from ∂p/∂r = −ρ Du/Dt + (4μ/3Θ) ∂(∇·u)/∂r. What has no closed form is a quadrature. */
  pressureProfile(): (distance: number) => number {
    const { fluidDensity, viscosity } = this.bubble;
    const points = 4000;
    const spacing = (9 * this.deviation) / points;
    const remainder = new Float64Array(points + 2);
    for (let point = points - 1; point >= 0; point--) {
      const middle = (point + 0.5) * spacing;
      const voidage = this.voidage(middle);
      const unsteady = this.acceleration * (1 / voidage - 1) + (this.rate / voidage) ** 2 * this.bell(middle);
      const stretching = this.divergence((point + 1) * spacing) - this.divergence(point * spacing);
      remainder[point] =
        remainder[point + 1] +
        fluidDensity * this.enclosedOverArea(middle) * unsteady * spacing -
        (4 * viscosity * stretching) / (3 * voidage);
    }
    return (distance) => {
      const place = Math.min(points, distance / spacing);
      const below = Math.floor(place);
      const linear = (this.acceleration * erf(distance / (Math.SQRT2 * this.deviation))) / (4 * Math.PI * distance);
      return (
        fluidDensity * (linear - this.velocity(distance) ** 2 / 2) +
        remainder[below] +
        (place - below) * (remainder[below + 1] - remainder[below])
      );
    };
  }

  private bell(distance: number): number {
    return Math.exp(-0.5 * (distance / this.deviation) ** 2) / (Math.sqrt(2 * Math.PI) * this.deviation) ** 3;
  }

  private voidage(distance: number): number {
    return 1 - this.volume * this.bell(distance);
  }

  /** The share of the Gaussian within a sphere, over the sphere's area. */
  private enclosedOverArea(distance: number): number {
    const scaled = distance / (Math.SQRT2 * this.deviation);
    const share = erf(scaled) - (2 * scaled * Math.exp(-(scaled ** 2))) / Math.sqrt(Math.PI);
    return distance && share / (4 * Math.PI * distance ** 2);
  }

  private divergence(distance: number): number {
    const carried = (this.velocity(distance) * this.volume * distance) / this.deviation ** 2;
    return (this.bell(distance) * (this.rate - carried)) / this.voidage(distance);
  }
}
