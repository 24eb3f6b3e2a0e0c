import type { Particles, Sphere } from '../../../solver/index.js';
import { type Frame, three } from '../../oracles/frames.js';
import type { Observed } from '../flow/frames.js';

export function restateSphere(
  frame: Frame,
  { position, velocity = [0, 0, 0], spin = [0, 0, 0], ...rest }: Sphere,
): Sphere {
  return { ...rest, position: frame.point(position), velocity: frame.vector(velocity), spin: frame.along(spin) };
}

/** `given` are the spheres at the start, in the original frame. */
export async function observeSpheres(frame: Frame, particles: Particles, given: readonly Sphere[]): Promise<Observed> {
  const spheres = await particles.read();
  return {
    places: spheres.flatMap(({ position }) => frame.pointBack(position)),
    'changes of velocity': spheres.flatMap(({ velocity, identity }) =>
      three((axis) => frame.vectorBack(velocity)[axis] - (given[identity].velocity?.[axis] ?? 0)),
    ),
    ...(given.some(({ spin }) => spin) && { spins: spheres.flatMap(({ spin }) => frame.alongBack(spin)) }),
  };
}
