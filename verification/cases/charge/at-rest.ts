// What the cases share whose charges stay where they are, in units where 1/(4π ε) = 1.
import {
  type Backend,
  type ChargeOptions,
  Charges,
  createRandom,
  Particles,
  type Triple,
} from '../../../solver/index.js';
import type { PointCharge } from '../../oracles/ewald.js';
import { sum } from '../../oracles/norms.js';

export const yao = 'Yao and Capecelatro (2018), Physical Review Fluids 3, 034301';

/** Point charges in a cube, which is periodic unless the method is the direct sum. */
export function chargesInCube(
  backend: Backend,
  charges: readonly PointCharge[],
  side: number,
  options: ChargeOptions,
): Charges {
  const axis = { periodic: [0, side] } as const;
  const spheres = charges.map(({ position, charge }) => ({
    position: position as Triple,
    charge,
    radius: 1e-9 * side,
    mass: 1,
  }));
  const particles = new Particles(backend, spheres, {
    box: options.method === 'direct' ? {} : { x: axis, y: axis, z: axis },
  });
  return new Charges(particles, { permittivity: 1 / (4 * Math.PI), ...options });
}

/** Unit charges of alternating sign. */
export function randomCharges(count: number, side: number, seed: number): PointCharge[] {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, index) => ({
    position: [side * random(), side * random(), side * random()],
    charge: index % 2 === 0 ? 1 : -1,
  }));
}

export function netForce(forces: readonly Triple[]): number {
  return Math.hypot(...[0, 1, 2].map((axis) => sum(forces.map((force) => force[axis]))));
}
