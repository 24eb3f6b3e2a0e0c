import type { Sphere } from '../../../solver/index.js';
import { three } from '../../oracles/frames.js';

const counts = [7, 5, 4] as const;
export const size = [7.2, 5.1, 4.2] as const;

/** Spheres of two species, some fixed, of which many touch. They are numbered in no spatial order. */
export function shakenLattice(random: () => number): Sphere[] {
  const total = counts[0] * counts[1] * counts[2];
  return Array.from({ length: total }, (_, index) => {
    const site = (37 * index) % total;
    const cell = [
      site % counts[0],
      Math.floor(site / counts[0]) % counts[1],
      Math.floor(site / (counts[0] * counts[1])),
    ];
    const fixed = index % 11 === 3;
    return {
      position: three((axis) => ((cell[axis] + 0.44 + 0.12 * random()) * size[axis]) / counts[axis]),
      velocity: three((axis) => (fixed ? 0 : [6, -5, 0][axis] + 4 * random() - 2)),
      spin: three(() => (fixed ? 0 : 8 * random() - 4)),
      radius: 0.45 + 0.1 * random(),
      density: 1 + random(),
      species: Number(random() < 0.5),
      fixed,
    };
  });
}
