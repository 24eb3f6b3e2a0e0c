import { randomSites, type Suspension } from '../../../solver/index.js';
import { sum } from '../../oracles/norms.js';
import type { Column } from './column.js';
import { readInPlace, readMotion } from './views.js';

/**
 * Takes out the spheres that have passed the top, and puts as many at rest in free places below `inletHeight`.
 * Returns their number, and the vertical momentum that left with them. The spheres are of one size.
 */
export async function reinject(
  bed: Suspension,
  column: Column,
  inletHeight: number,
  seed: number,
): Promise<{ count: number; momentum: number }> {
  const { particles } = bed;
  const { backend, box } = particles;
  const { size, density } = column;
  const radius = column.diameters[0] / 2;
  const { x, y, z, rise } = await readMotion(bed);
  const places = [...z.keys()];
  const leavers = places.filter((place) => z[place] > size[2]);
  if (leavers.length === 0) return { count: 0, momentum: 0 };
  const [mass, identity] = [await readInPlace(bed, particles.mass), await particles.valuesOf(particles.identity)];
  const among = places
    .filter((place) => z[place] < inletHeight + 2 * radius)
    .map((place) => ({ position: [x[place], y[place], z[place]] as const, radius }));
  const radii = leavers.map(() => radius);
  const sites = await randomSites(backend, {
    radii,
    lower: [0, 0, 0],
    upper: [size[0], size[1], inletHeight],
    box,
    among,
    seed,
  });
  await particles.remove(leavers.map((place) => identity[place]));
  particles.add(sites.map((position) => ({ position, radius, density })));
  return { count: leavers.length, momentum: sum(leavers.map((place) => mass[place] * rise[place])) };
}
