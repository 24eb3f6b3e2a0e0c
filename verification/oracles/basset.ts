import type { Settler } from './settling.js';

/**
 * A sphere that starts from rest with Stokes drag and Basset's history force. Its velocity has the Laplace transform
 * pull / (s (s + b√s + a)). The inverse is a sum of two terms exp(z²) erfc(z), whose arguments are complex unless the
 * sphere is light; here it is written as the real integral along the branch cut, which holds for all spheres.
 */
export class BassetSettling {
  /** 1/a. */
  readonly responseTime: number;
  /** b/√a: the history force over the drag, after one response time. */
  readonly memory: number;

  constructor(sphere: Pick<Settler, 'diameter' | 'particleDensity' | 'fluidDensity' | 'viscosity' | 'addedMass'>) {
    const inertia = sphere.particleDensity + sphere.addedMass * sphere.fluidDensity;
    this.responseTime = (inertia * sphere.diameter ** 2) / (18 * sphere.viscosity);
    this.memory = Math.sqrt((4.5 * sphere.fluidDensity) / inertia);
  }

  /** The velocity over the terminal one. */
  share(time: number): number {
    const { memory, responseTime } = this;
    // The trapezoidal rule converges geometrically. The substitution crowds its points into the peak of a heavy sphere.
    const [width, step] = [Math.min(1, memory), 0.01];
    const points = Math.ceil(Math.asinh(50 / width) / step);
    let total = 0;
    for (let point = -points; point <= points; point++) {
      const place = width * Math.sinh(point * step);
      const risen = -Math.expm1((-time / responseTime) * Math.exp(2 * place));
      total += (risen * Math.exp(-place) * width * Math.cosh(point * step)) / (4 * Math.sinh(place) ** 2 + memory ** 2);
    }
    return (2 * memory * step * total) / Math.PI;
  }
}
