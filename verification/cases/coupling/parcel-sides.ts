import { createRandom, createSuspension, type Sphere } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { three } from '../../oracles/frames.js';
import { sum } from '../../oracles/norms.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import { fluid, volumeOf } from './spheres.js';

const grid = { cells: [4, 3, 2], size: [1.3, 0.9, 0.6], origin: [-0.45, 0.7, 0.35] } as const;
const fates = [
  ['reflect', 'remove'],
  ['remove', 'reflect'],
  ['reflect', 'reflect'],
] as const;

/** Along one axis, after a flight of unit time. */
function meetSides(axis: number, start: number, speed: number, restitution: number) {
  const [lower, upper, free] = [grid.origin[axis], grid.origin[axis] + grid.size[axis], start + speed];
  if (free >= lower && free <= upper) return { place: free, speed, leaves: false };
  const side = free < lower ? lower : upper;
  return {
    place: Math.max(lower, Math.min(upper, side - restitution * (free - side))),
    speed: -restitution * speed,
    leaves: fates[axis][Number(free > upper)] === 'remove',
  };
}

export default defineCase({
  id: 'coupling/parcel-sides',
  title: 'Parcels that bounce and leave',
  purpose:
    'Unequal parcels fly straight for one long step, in a box with four sides that reflect and two that remove. Those that stay must be where the rule of the rebound puts them, and keep their own properties as they fill the gaps in the store. The balance must book the number, the mass and the volume of those that have left.',
  equations: [
    String.raw`x' - x_\text{side} = -e\,(x - x_\text{side}), \qquad v' = -e\,v, \qquad \text{initial} = \text{left} + \text{held}`,
  ],
  sources: [],
  parameters: {
    restitution: parameter.between(0.7, 0, 1, { description: 'Restitution', symbol: 'e' }),
    seed: seedParameter,
  },
  async run(context) {
    const { params, backend, check } = context;
    const [random, terms, { restitution }] = [createRandom(params.seed), termsOf(context), params];
    const parcels = Array.from({ length: 200 }, (_, index) => ({
      position: three((axis) => grid.origin[axis] + grid.size[axis] * random()),
      // Every fifth is fast enough for its rebound to cross the whole box.
      velocity: three((axis) => grid.size[axis] * (index % 5 === 0 ? 4 : 0.7) * (2 * random() - 1)),
      ...{ radius: 0.01 + 0.01 * random(), mass: 1 + random(), weight: 1 + random(), species: index % 7 },
    }));
    const [wall, [x, y, z]] = [{ type: 'wall' } as const, fates];
    const suspension = await createSuspension({
      flow: { backend, grid, fluid, boundaries: { x: wall, y: wall, z: wall } },
      ...{ particles: parcels, coupling: 'one-way', forces: { drag: false }, prescribed: { velocity: [0, 0, 0] } },
      parcels: { sides: { x, y, z }, restitution },
    });
    await suspension.step(1);
    const flown = parcels.map((parcel) => {
      const ends = three((axis) => meetSides(axis, parcel.position[axis], parcel.velocity[axis], restitution));
      const [position, velocity] = [three((axis) => ends[axis].place), three((axis) => ends[axis].speed)];
      return { ...parcel, position, velocity, leaves: ends.some(({ leaves }) => leaves) };
    });
    const groups = {
      initial: flown,
      left: flown.filter(({ leaves }) => leaves),
      held: flown.filter(({ leaves }) => !leaves),
    };
    check.small('parcels held', suspension.particles.count - groups.held.length, {
      tolerance: 0,
      metric: 'Their number, less that of the parcels whose centres have passed no side that removes',
      evidence: 'exact',
      reason: 'A count.',
    });
    const held = await suspension.particles.read();
    const columnsOf = ({ position, velocity = [0, 0, 0], radius, mass = 0, weight = 1, species = 0 }: Sphere) => [
      ...[...position, ...velocity],
      ...[radius, mass, weight, species],
    ];
    terms.atOnce('places, velocities and properties', held.flatMap(columnsOf), groups.held.flatMap(columnsOf));
    const [balance, books] = [await suspension.readBalance(), ['initial', 'left', 'held'] as const];
    for (const part of ['count', 'mass', 'volume'] as const) {
      const amountOf = (parcel: (typeof parcels)[0]): number =>
        parcel.weight * { count: 1, mass: parcel.mass, volume: volumeOf(parcel) }[part];
      terms.toRoundOff(
        `balance of the ${part}`,
        books.map((book) => balance[book][part]),
        books.map((book) => sum(groups[book].map(amountOf))),
      );
    }
    terms.show();
  },
});
