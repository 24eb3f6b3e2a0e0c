// The section `particles`: groups of spheres, each with a way to place them.
import { z } from 'zod';
import type { Backend, Triple } from '../../compute/backend.js';
import { ranksOf } from '../../compute/ranks/split.js';
import { prescribe } from '../../formula/formula.js';
import { axisNames, eachAxis } from '../../grid/grid.js';
import { InputError, requireMemory } from '../../input.js';
import type { ParticleBox } from '../../particles/box.js';
import { chain, counting, type Lazy, mapped } from '../../particles/lazy.js';
import { lazyLatticeSites, lazyLogNormalSizes, randomSites } from '../../particles/packing.js';
import { randomSitesOverRanks } from '../../particles/packing-over-ranks.js';
import { completeSphere, type Sphere } from '../../particles/sphere.js';
import { wallsOf } from '../../particles/walls.js';
import { createRandom } from '../../random.js';
import type { Workshop } from '../kind.js';
import { checked, mapping, needsOneOf, optional, peek, triple, type Values } from '../values.js';
import { type Listed, particleFileOf } from './particle-file.js';

const placements = ['positions', 'random', 'lattice', 'file'] as const;
const sizings = ['diameter', 'radius', 'diameters'] as const;
const weighings = ['density', 'mass'] as const;

function groupOf(values: Values) {
  const length = values.positive('m');
  const shape = optional({
    positions: z.array(values.place('m')).min(1, 'must list a position'),
    random: mapping({
      count: values.count(),
      ...optional({ lower: values.place('m'), upper: values.place('m') }),
    }).describe('Clear of each other and of the walls, with their centres in this block. Default: the whole domain'),
    lattice: mapping({
      cells: triple(values.count()),
      spacing: length,
      ...optional({ kind: z.enum(['cubic', 'body-centred', 'face-centred']), lower: values.place('m') }),
    }),
    file: particleFileOf(values),
    diameter: length,
    radius: length,
    diameters: mapping({
      mean: length,
      deviation: values.nonNegative('m'),
      ...optional({ smallest: length, largest: length }),
    }).describe('A log-normal distribution'),
    density: values.positive('kg/m^3'),
    mass: values.positive('kg'),
    velocity: triple(values.formula('m/s', axisNames)),
    agitation: values.nonNegative('m/s', 'The standard deviation of a random part of each component of the velocity.'),
    spin: values.vector('rad/s'),
    species: values.count(0, 'Selects among the pairs of the contacts. Default 0.'),
    weight: values.positive(
      '',
      'The real particles that each sphere stands for. They collide as one sphere. Default 1.',
    ),
    charge: values.number('C', 'Of each sphere. Default 0.'),
    fixed: z.boolean().describe('Feels forces and does not move'),
    seed: values.count(0, 'Of all that is random. Default: the place of the group in the list, from 1.'),
  });
  return mapping(shape).superRefine(
    (group, context) => {
      for (const names of [placements, sizings, weighings]) needsOneOf(names, group, context, 'file' in group);
    },
    {
      when: ({ value, issues }) =>
        typeof value === 'object' && value !== null && issues.every(({ path }) => path?.length),
    },
  );
}

type Group = z.output<ReturnType<typeof groupOf>>;

function countOf({ positions, file, random, lattice }: Group): number {
  const perCell = { cubic: 1, 'body-centred': 2, 'face-centred': 4 }[lattice?.kind ?? 'cubic'];
  return (
    (positions ?? file)?.length ?? random?.count ?? (lattice?.cells ?? []).reduce((all, cells) => all * cells, perCell)
  );
}

export function groupsOf(values: Values) {
  const schema = z
    .array(groupOf(values))
    .min(1, 'must list a group')
    .describe('Groups of spheres')
    .transform(
      checked((groups) => {
        values.particleCount = groups.reduce((total, group) => total + countOf(group), 0);
        return groups;
      }),
    );
  return peek(values.given, 'parcels', 'injectors') ? schema.default([]) : schema;
}

export function cornersOf(box: ParticleBox): [Triple, Triple] {
  const corner = (end: number): Triple =>
    eachAxis((axis) => {
      const { periodic, walls } = box[axisNames[axis]] ?? {};
      return (periodic ?? walls)?.[end] ?? (end - 0.5) * Number.POSITIVE_INFINITY;
    });
  return [corner(0), corner(1)];
}

function radiiOf(group: Group, seed: number): Lazy<number> {
  const { diameter, radius = diameter && diameter / 2, diameters, file } = group;
  const count = countOf(group);
  if (diameters) return mapped(lazyLogNormalSizes({ ...diameters, count, seed }), () => (size) => size / 2);
  if (radius === undefined && file?.[0].radius === undefined)
    throw new InputError(`the file gives no sizes, so the group needs one of ${sizings.join(', ')}`);
  return counting(count, () => (index) => radius ?? (file?.[index].radius as number));
}

interface Site {
  readonly box: ParticleBox;
  /** Of the domain, which may be smaller than the box. */
  readonly corners: readonly [Triple, Triple];
  /** Whether parcels collide, and so take the room of all their particles. */
  readonly collide?: boolean;
}

/** Over ranks, every rank places up to so many spheres as one process would. More are placed by all together. */
const mostPlacedAlone = 20000;

async function randomPlaces(
  backend: Backend,
  options: Parameters<typeof randomSitesOverRanks>[1],
): Promise<Lazy<Triple>> {
  const { radii, among } = options;
  if (ranksOf(backend) && radii.length + among.length > mostPlacedAlone) return randomSitesOverRanks(backend, options);
  return randomSites(backend, { ...options, radii: [...radii], among: [...among] });
}

async function placeGroup(
  group: Group,
  seed: number,
  others: Lazy<Sphere>,
  { box, corners, collide }: Site,
  { backend }: Workshop,
): Promise<Lazy<Sphere>> {
  // Places, sizes and velocities each have a stream of their own.
  const radii = radiiOf(group, 3 * seed + 1);
  const { lower = corners[0], upper = corners[1] } = group.random ?? {};
  if (group.random && ![...lower, ...upper].every(Number.isFinite))
    throw new InputError('the box is unbounded, so random places need their lower and upper corners');
  const start = eachAxis((axis) => (Number.isFinite(corners[0][axis]) ? corners[0][axis] : 0));
  const room = (radius: number, weight = 1): number => (collide ? radius * Math.cbrt(weight) : radius);
  const crowd = {
    radii: mapped(radii, () => (radius) => room(radius, group.weight)),
    among: mapped(others, () => (other) => ({ position: other.position, radius: room(other.radius, other.weight) })),
  };
  const sites =
    group.positions ??
    (group.lattice && lazyLatticeSites({ lower: start, ...group.lattice })) ??
    (group.random && (await randomPlaces(backend, { ...crowd, lower, upper, box, seed: 3 * seed })));
  const listed: Lazy<Listed> = group.file ?? mapped(sites ?? [], () => (position) => ({ position }));
  const velocity = group.velocity && (await Promise.all(group.velocity.map((part) => prescribe('the velocity', part))));
  const { density, mass, agitation = 0 } = group;
  const shake = (random: () => number): number =>
    agitation && agitation * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const walls = wallsOf(box);
  const complete = (own: Listed, radius: number, random: () => number): Sphere => {
    const mean = velocity?.map(({ scale, shape }) => scale * shape(...own.position, 0)) ?? own.velocity ?? [0, 0, 0];
    const weighed = (density ?? mass) ? group : own;
    const sphere = {
      position: own.position,
      radius,
      density: weighed.density,
      mass: weighed.mass,
      velocity: eachAxis((axis) => mean[axis] + shake(random)),
      spin: group.spin ?? own.spin,
      species: group.species ?? own.species,
      fixed: group.fixed,
      weight: group.weight ?? own.weight,
      charge: group.charge ?? own.charge,
    };
    // Across a periodic side it would land among the others.
    const beyond =
      group.lattice && axisNames.find((name, axis) => box[name]?.periodic && own.position[axis] > corners[1][axis]);
    if (beyond) throw new InputError(`the lattice is longer than the periodic ${beyond} axis`);
    try {
      return completeSphere(sphere, walls);
    } catch (error) {
      throw own.line ? new InputError(`line ${own.line} of its file: ${(error as Error).message}`) : error;
    }
  };
  const spheres = mapped(listed, () => {
    const [sizes, random] = [radii[Symbol.iterator](), createRandom(3 * seed + 2)];
    return (own) => complete(own, sizes.next().value, random);
  });
  if (!ranksOf(backend)) return [...spheres];
  // No rank keeps them all, so they are made once to be checked, and again when they are stored.
  for (const _ of spheres);
  return spheres;
}

/** In the order of the list. Random groups are placed last, so that they keep clear of all others. */
export async function placeGroups(groups: readonly Group[], site: Site, workshop: Workshop): Promise<Lazy<Sphere>> {
  const placed: Lazy<Sphere>[] = groups.map(() => []);
  const count = groups.reduce((total, group) => total + countOf(group), 0);
  const bytes = (1000 * count) / (ranksOf(workshop.backend)?.size ?? 1);
  const fits = await workshop.findings.attempt(['particles'], () => {
    requireMemory(`a list of ${count} particles`, bytes);
    return true;
  });
  if (!fits) return [];
  for (const isRandom of [false, true]) {
    for (const [index, group] of groups.entries()) {
      if ('random' in group !== isRandom) continue;
      const place = (): Promise<Lazy<Sphere>> =>
        placeGroup(group, group.seed ?? index + 1, chain(placed), site, workshop);
      placed[index] = (await workshop.findings.attempt(['particles', index], place)) ?? [];
    }
  }
  return ranksOf(workshop.backend) ? chain(placed) : [...chain(placed)];
}
