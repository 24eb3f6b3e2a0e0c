import type { Particles } from '../particles/particles.js';
import { squaredLength } from '../particles/verlet.kernel.js';

/** Over all ranks; 0 if there are no particles. */
export async function topSpeed(particles: Particles): Promise<number> {
  const { backend, stored, velocity } = particles;
  return Math.sqrt(Math.max(0, particles.most(await backend.maximum(squaredLength, stored, { vectors: velocity }))));
}
