import { InputError } from '../../input.js';
import { separation } from '../../particles/box.kernel.js';
import { NeighbourSearch } from '../../particles/neighbours.js';
import type { ParticleStepper } from '../../particles/stepper.js';
import { load, magnitude } from '../../particles/vector.kernel.js';
import { approachWall } from '../../particles/walls.kernel.js';
import { short } from '../kind.js';
import { indexOfLargest } from '../sampling.js';

/** Shares of the smaller diameter. A loaded bed of soft spheres stays well below the first. */
const allowed = { soft: 0.1, hard: 1e-9 };

/** Warns of a start that is likely a mistake, and refuses one that cannot go on. It leaves the particles as they are. */
export async function surveyStart({ particles, contacts, hardSpheres }: ParticleStepper): Promise<string[]> {
  const { backend, periods, walls, domain } = particles;
  if (!contacts && !hardSpheres)
    return walls.length > 0 ? ['without contacts or hardSpheres, particles pass through the walls'] : [];
  const search = new NeighbourSearch(particles, {
    reach: 0,
    skin: 0,
    sorts: false,
    prepare: (range) => domain?.surround(range),
  });
  await search.rebuild();
  const count = particles.stored;
  domain?.hideGhosts();
  const [first, second] = await search.read();
  const position = await particles.readVectors(particles.position, count);
  const radius = await backend.read(particles.envelope.radius, 0, count);
  const [identity, fixed] = await Promise.all(
    [particles.identity, particles.fixed].map((column) => backend.read(column, 0, count)),
  );
  let worst = { share: 0, own: 0, other: -1 };
  for (const [pair, own] of first.entries()) {
    const other = second[pair];
    const gap =
      magnitude(separation(load(position, own), load(position, other), periods)) - radius[own] - radius[other];
    const share = -gap / (2 * Math.min(radius[own], radius[other]));
    if (share > worst.share && !(fixed[own] && fixed[other])) worst = { share, own, other };
  }
  for (let own = 0; own < count; own++) {
    for (const wall of fixed[own] ? [] : walls) {
      const share = (1 - approachWall(load(position, own), wall).distance / radius[own]) / 2;
      if (share > worst.share) worst = { share, own, other: -1 };
    }
  }
  const found = Float64Array.of(worst.share, identity[worst.own], identity[worst.other] ?? -1);
  const all = domain?.ranks.join(found) ?? found;
  const [share, own, other] = all.subarray(3 * indexOfLargest(all.filter((_, index) => index % 3 === 0)));
  const partner = other < 0 ? 'a wall' : `particle ${other}`;
  const fact = `at the start, particle ${own} overlaps ${partner} by ${short(100 * share)} % of a diameter`;
  if (hardSpheres && share > allowed.hard) throw new InputError(`hard spheres may not overlap, but ${fact}`);
  return share > allowed.soft ? [fact] : [];
}
