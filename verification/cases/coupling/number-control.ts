import { type Backend, createRandom, createSuspension, type Sphere, type SphereState } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { largestMagnitude, mean, sum } from '../../oracles/norms.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf, unevenGrid } from '../flow/terms.js';

const target = 8;
const [fewest, most] = [target / 2, 2 * target];

type Thinning = 'unbiased' | 'lightest';
type Parcel = Pick<SphereState, 'position' | 'radius' | 'mass' | 'species' | 'fixed' | 'weight'>;

const massOf = ({ mass, weight = 1 }: Parcel): number => mass * weight;
const descending = (masses: number[]): number[] => masses.toSorted((first, second) => second - first);

/** Of a survivor that was not heavy enough to be spared. */
function evenShare(masses: number[]): number {
  const sorted = descending(masses);
  const shares = sorted.slice(0, most).map((_, spared) => sum(sorted.slice(spared)) / (most - spared));
  return shares.find((share, spared) => sorted[spared] <= share) as number;
}

/** The masses that the rules leave in a cell, heaviest first. */
function controlled(masses: number[], thinning: Thinning): number[] {
  const sorted = descending(masses);
  if (sorted.length > 0 && sorted.length < fewest)
    return controlled([sorted[0] / 2, sorted[0] / 2, ...sorted.slice(1)], thinning);
  if (sorted.length <= most) return sorted;
  const kept = sorted.slice(0, most);
  return thinning === 'lightest'
    ? kept.map((mass) => mass + sum(sorted.slice(most)) / most)
    : kept.map((mass) => Math.max(mass, evenShare(masses)));
}

/**
 * Parcels at rest, before and after one step, by cell and species. Each has a radius of its own, which its copies share.
 * If `masses` are given, every group has those, and is stored in their order.
 */
async function control(backend: Backend, random: () => number, thinning: Thinning, masses?: number[]) {
  const grid = { ...unevenGrid, origin: [-0.45, 1.7, 3.1] } as const;
  const flow = { backend, grid, fluid: { density: 1, viscosity: 0.01 }, boundaries: { z: { type: 'open' } } } as const;
  const common = { flow, coupling: 'one-way', forces: { drag: false }, prescribed: { velocity: [0, 0, 0] } } as const;
  const suspension = await createSuspension({
    ...common,
    particles: [],
    capacity: 6000,
    parcels: { targetPerCell: target, thinning },
  });
  const { faces, cells, count } = suspension.flow.grid;
  const given = Array.from({ length: 2 * count }, (_, group) => {
    const cell = three((axis) => Math.floor(group / [2, 2 * cells[0], 2 * cells[0] * cells[1]][axis]) % cells[axis]);
    const size = masses?.length ?? Math.floor(random() < 0.5 ? 5 * random() : 42 * random());
    return Array.from({ length: size }, (_, rank): Sphere & Parcel => ({
      position: three(
        (axis) => faces[axis][cell[axis]] + random() * (faces[axis][cell[axis] + 1] - faces[axis][cell[axis]]),
      ),
      ...{
        radius: 1e-4 * (1 + random()),
        mass: 1 + random(),
        weight: Math.exp(4 * random()),
        species: group % 2,
        fixed: random() < 0.05,
      },
      ...(masses && { radius: 1e-4 * (1 + rank + random()), mass: masses[rank], weight: 1, fixed: false }),
    }));
  });
  // These leave in the step, and must take no part.
  const leaving = Array.from(
    { length: 30 },
    (): Sphere => ({
      position: three((axis) => grid.origin[axis] + (axis === 2 ? 0 : grid.size[axis] * random())),
      ...{ velocity: [0, 0, -1], radius: 1e-4 * (1 + random()), mass: 1 },
    }),
  );
  // Not in the order of the cells.
  suspension.particles.add([...given.flat(), ...leaving].sort((first, second) => first.radius - second.radius));
  await suspension.step(1e-3);
  const left = given.map((): (Parcel & { readonly within: readonly number[] })[] => []);
  for (const parcel of await suspension.particles.read()) {
    const cell = three((axis) => faces[axis].findLastIndex((face) => face <= parcel.position[axis]));
    const within = three(
      (axis) =>
        (parcel.position[axis] - faces[axis][cell[axis]]) / (faces[axis][cell[axis] + 1] - faces[axis][cell[axis]]),
    );
    left[2 * (cell[0] + cells[0] * (cell[1] + cells[1] * cell[2])) + parcel.species]?.push({ ...parcel, within });
  }
  return given.map((before, group) => ({ before, after: left[group] }));
}

/** How often each parcel is the one to be split or deleted, less its fair share, in standard deviations. */
async function drawAmongTies(
  backend: Backend,
  random: () => number,
  masses: number[],
  tied: number,
): Promise<number[]> {
  const groups = await control(backend, random, 'lightest', masses);
  const chance = 1 / masses.filter((mass) => mass === tied).length;
  return masses.map((mass, rank) => {
    const drawn = groups.filter(
      ({ before, after }) => after.filter(({ radius }) => radius === before[rank].radius).length !== 1,
    );
    const fairShare = mass === tied ? chance * groups.length : 0;
    return (drawn.length - fairShare) / Math.sqrt(groups.length * chance * (1 - chance));
  });
}

export default defineCase({
  id: 'coupling/number-control',
  title: 'Splitting and thinning parcels, cell by cell',
  purpose:
    'The cells of an uneven grid hold from none to forty parcels of each of two species, with very unequal weights. After one step of number control the masses in every cell must be those that the rules give. What is drawn by lot must be fair: where the halves of a parcel go, which parcels survive, and which of several equal ones is split or deleted. A cell keeps n parcels for a target of N = 8. The thinning “lightest” is the paper’s: it deletes the lightest parcel and shares out its mass. The default, “unbiased”, is not in the paper: a parcel of mass m survives with the chance P, and then has at least the mass m̄.',
  equations: [
    String.raw`\frac{N}{2} \le n \le 2N, \qquad P(\text{survival}) = \min\left(1, \frac{m}{\bar m}\right), \qquad \sum \min\left(1, \frac{m}{\bar m}\right) = 2N`,
  ],
  sources: [
    'Garg, Narayanan and Subramaniam (2009), A numerically convergent Lagrangian-Eulerian simulation method for dispersed two-phase flows, section 3.2.2',
  ],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, check } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const free = <Item extends Parcel>(parcels: Item[]): Item[] => parcels.filter(({ fixed }) => !fixed);
    const fair = {
      tolerance: 5,
      metric: 'The worst departure from a fair draw, in standard deviations',
      evidence: 'exact',
      reason: 'Chance gives more once in 30,000 seeds.',
    } as const;
    const [halves, draws]: number[][][] = [[], []];
    for (const thinning of ['unbiased', 'lightest'] as const) {
      const groups = await control(backend, random, thinning);
      // Padded, so that a wrong count is a wrong mass.
      const row = (masses: number[], parcels: Parcel[]): number[] => [
        ...Array.from({ length: most + 1 }, (_, rank) => masses[rank] ?? 0),
        sum(parcels.filter(({ fixed }) => fixed).map(massOf)),
      ];
      terms.atOnce(
        `masses, ${thinning}`,
        groups.flatMap(({ after }) => row(descending(free(after).map(massOf)), after)),
        groups.flatMap(({ before }) => row(controlled(free(before).map(massOf), thinning), before)),
      );
      const strangers = groups.flatMap(({ before, after }) =>
        after.filter((parcel) => !before.some(({ radius, mass }) => radius === parcel.radius && mass === parcel.mass)),
      );
      check.small(`kinship, ${thinning}`, strangers.length, {
        tolerance: 0,
        metric: 'Parcels whose particles are not those of any that was in their cell',
        evidence: 'exact',
        reason: 'A copy differs from its parent only in its place.',
      });
      for (const { after } of groups) {
        for (const parcel of after) {
          const kin = after.filter(({ radius }) => radius === parcel.radius);
          if (kin.length > 1 && thinning === 'unbiased') draws.push([...parcel.within]);
          if (kin.length > 1 && kin[0] === parcel)
            halves.push([...kin[0].within, ...kin[1].within].map((share) => (share - 0.5) * Math.sqrt(12)));
        }
      }
      if (thinning !== 'unbiased') continue;
      const lots = groups
        .filter(({ before }) => free(before).length > most)
        .flatMap(({ before, after }) => {
          const [parcels, share] = [
            free(before).sort((first, second) => first.radius - second.radius),
            evenShare(free(before).map(massOf)),
          ];
          return parcels.map((parcel, rank) => ({
            rank,
            chance: Math.min(1, massOf(parcel) / share),
            survived: Number(after.some(({ radius }) => radius === parcel.radius)),
          }));
        });
      const kinds = [
        (lot: (typeof lots)[0]) => lot.rank === 0,
        (lot: (typeof lots)[0]) => lot.rank > 12,
        (lot: (typeof lots)[0]) => lot.chance < 0.3,
      ];
      const departures = kinds.map((kind) => {
        const some = lots.filter(kind);
        return (
          sum(some.map(({ survived, chance }) => survived - chance)) /
          Math.sqrt(sum(some.map(({ chance }) => chance * (1 - chance))))
        );
      });
      check.small('survivors', largestMagnitude(departures), fair);
    }
    // The six coordinates of two halves are even in their cell, and independent.
    const moments = [0, 1, 2, 3, 4, 5].flatMap((one) => [
      mean(halves.map((half) => half[one])),
      ...[0, 1, 2, 3, 4, 5]
        .slice(one)
        .map((other) => mean(halves.map((half) => half[one] * half[other])) - Number(one === other)),
    ]);
    check.small('places of the halves', largestMagnitude(moments) * Math.sqrt(halves.length), fair);
    const sorted = descending(draws.flat());
    check.small('repeated draws', sorted.filter((share, rank) => sorted[rank - 1] - share < 1e-12).length, {
      tolerance: 0,
      metric: 'Coordinates of halves, as shares of their cells, that agree with another to 1e-12',
      evidence: 'exact',
      reason: 'Each has a random number of its own, and those of one step differ by 2⁻³² or more.',
    });
    const ties = [
      ...(await drawAmongTies(backend, random, [1, 2, 2], 2)),
      ...(await drawAmongTies(backend, random, [2, 2, 1, 3, 1, 1, ...Array(most - 5).fill(3)], 1)),
    ];
    check.small('ties', largestMagnitude(ties), fair);
    terms.show();
  },
});
