/**
 * Particles with linear drag enter the frozen flow (1, 1 − y) at x = 0 with the velocity (1, 0), so x is also their age
 * (Garg 2009, Eqs. 38-44, with the sign in the bounding streamline of Eq. 42 corrected).
 */
export class ParticleStream {
  constructor(
    private readonly stokes: number,
    private readonly inflow: (y: number) => number,
  ) {}

  /** J, by which the distance of a particle from y = 1 has shrunk, and the rate −J′/J. */
  contraction(x: number): { factor: number; rate: number } {
    const [age, square] = [x / (2 * this.stokes), 4 * this.stokes - 1];
    const root = Math.sqrt(Math.abs(square));
    const [even, odd] = square > 0 ? [Math.cos, Math.sin] : [Math.cosh, Math.sinh];
    const ratio = root > 0 ? odd(root * age) / root : age;
    const shape = even(root * age) + ratio;
    return { factor: Math.exp(-age) * shape, rate: (2 * ratio) / shape };
  }

  height(start: number, x: number): number {
    return 1 - (1 - start) * this.contraction(x).factor;
  }

  solidFraction(x: number, y: number): number {
    const { factor } = this.contraction(x);
    return y > 1 - factor ? this.inflow(1 - (1 - y) / factor) / factor : 0;
  }

  /** Along y, per volume and over the density of the particles. */
  force(x: number, y: number): number {
    return (this.solidFraction(x, y) * (1 - y) * (1 - this.contraction(x).rate)) / this.stokes;
  }
}
