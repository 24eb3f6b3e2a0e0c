import type { Particles, Sphere } from '../../../solver/index.js';
import { type Frame, three } from '../../oracles/frames.js';
import type { Observed } from '../flow/frames.js';

export function restateSpheres(frame: Frame, spheres: readonly Sphere[]): Sphere[] {
  return frame.listed(spheres).map(({ position, velocity = [0, 0, 0], spin = [0, 0, 0], ...rest }) => ({
    ...rest,
    position: frame.point(position),
    velocity: frame.vector(velocity),
    spin: frame.along(spin),
  }));
}

/** `given` are the spheres at the start, in the original frame. */
export async function observeSpheres(frame: Frame, particles: Particles, given: readonly Sphere[]): Promise<Observed> {
  const spheres = frame.listed(await particles.read());
  return {
    places: spheres.flatMap(({ position }) => frame.pointBack(position)),
    'changes of velocity': spheres.flatMap(({ velocity }, index) =>
      three((axis) => frame.vectorBack(velocity)[axis] - (given[index].velocity?.[axis] ?? 0)),
    ),
    ...(given.some(({ spin }) => spin) && { spins: spheres.flatMap(({ spin }) => frame.alongBack(spin)) }),
  };
}
