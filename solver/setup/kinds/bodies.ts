// The section `bodies`: rigid bodies, alone or in groups.
import { z } from 'zod';
import type { Backend, Triple } from '../../compute/backend.js';
import { axes, axisNames, eachAxis, type Grid } from '../../grid/grid.js';
import { requireMemory } from '../../input.js';
import { latticeSites, randomSites } from '../../particles/packing.js';
import { type Body, freedoms, motions } from '../../resolved/options.js';
import { nacaOutline, solidOf } from '../../resolved/shapes.js';
import { checked, mapping, needsOneOf, optional, pair, triple, type Values } from '../values.js';

const placements = ['position', 'positions', 'lattice', 'random'];

function groupOf(values: Values) {
  const length = values.positive('m');
  const common = optional({
    position: values.vector('m', 'Of the centroid'),
    positions: z.array(values.vector('m')).min(1, 'must list a position'),
    lattice: mapping({ cells: triple(values.count()), spacing: length, lower: values.place('m').optional() }),
    random: mapping({
      count: values.count(),
      ...optional({ lower: values.place('m'), upper: values.place('m'), seed: values.count(0) }),
    }).describe('Beyond the range of the repulsion, with their centres in this block. Default: the whole domain'),
    motion: z
      .union([z.enum(motions), z.array(z.enum(freedoms))])
      .describe('Default: free. A pinned body only turns. A list names what is free'),
    density: values.positive('kg/m^3', 'Needed if anything is free.'),
    velocity: triple(values.formula('m/s', ['t'], 'Prescribed or, where it is free, at the start.')),
    spin: triple(values.formula('rad/s', ['t'], 'Prescribed or, where it is free, at the start.')),
  });
  const sizes = optional({ radius: length, diameter: length });
  const outlines = optional({
    vertices: z.array(pair(values.number('m'))).min(3, 'must list three vertices or more'),
    naca: mapping({ thickness: values.between(1e-3, 1, 'Over the chord.'), chord: length }).describe(
      'A symmetric section, with its nose at the origin',
    ),
    angle: values.number('rad', 'About the centroid, from x towards y.'),
  });
  return z
    .discriminatedUnion('shape', [
      mapping({ shape: z.enum(['disk', 'sphere']), ...sizes, ...common }),
      mapping({ shape: z.literal('container'), ...sizes, thickness: length, ...common }),
      mapping({ shape: z.literal('polygon'), ...outlines, ...common }),
    ])
    .superRefine((group, context) => {
      const polygon = group.shape === 'polygon';
      needsOneOf(placements, group, context, polygon);
      needsOneOf(polygon ? ['vertices', 'naca'] : ['radius', 'diameter'], group, context);
    });
}

type BodyGroup = z.output<ReturnType<typeof groupOf>>;

function countOf({ positions, random, lattice }: BodyGroup): number {
  return positions?.length ?? random?.count ?? (lattice?.cells ?? []).reduce((all, cells) => all * cells, 1);
}

export function bodiesOf(values: Values) {
  return z
    .array(groupOf(values))
    .min(1, 'must list a body')
    .describe('Rigid bodies that the grid resolves')
    .transform(
      checked((groups) => {
        values.particleCount = groups.reduce((total, group) => total + countOf(group), 0);
        requireMemory(`a list of ${values.particleCount} bodies`, 6000 * values.particleCount);
        return groups;
      }),
    );
}

function bodyOf(group: BodyGroup, position?: Triple): Body {
  const { motion, density, velocity, spin } = group;
  const common = { motion, density, velocity, spin, position: position as Triple };
  if (group.shape === 'polygon') {
    const { naca, vertices = nacaOutline(naca?.thickness as number, naca?.chord), angle } = group;
    return { ...common, shape: 'polygon', vertices, angle };
  }
  const radius = group.radius ?? (group.diameter as number) / 2;
  return group.shape === 'container'
    ? { ...common, shape: group.shape, radius, thickness: group.thickness }
    : { ...common, shape: group.shape, radius };
}

interface Site {
  readonly backend: Backend;
  readonly grid: Grid;
  readonly periodic: Triple<boolean>;
  /** Of the repulsion. */
  readonly range: number;
}

/** Random bodies keep clear of the circles around those `among` which they go, containers excepted. */
export async function placeBodies(group: BodyGroup, seed: number, among: readonly Body[], site: Site): Promise<Body[]> {
  const { backend, grid, periodic, range } = site;
  const planar = periodic[2] && grid.cells[2] === 1;
  const [lowest, highest] = [0, -1].map((end) => eachAxis((axis) => grid.faces[axis].at(end) as number));
  const { random, lattice } = group;
  const sites = group.positions ?? (lattice && latticeSites({ lower: lowest, ...lattice }));
  if (!random) return (sites ?? [group.position]).map((position) => bodyOf(group, position));
  const around = (body: Body): { position: Triple; radius: number } => {
    const { position, outer } = solidOf(body, grid, planar);
    return { position, radius: outer + range / 2 };
  };
  const flat = ([x, y, z]: Triple): Triple => [x, y, planar ? grid.centres[2][0] : z];
  const sides = axes.slice(0, planar ? 2 : 3).map((axis) => {
    const [lower, upper] = [lowest[axis], highest[axis]];
    return [
      axisNames[axis],
      periodic[axis] ? { periodic: [lower, upper] } : { walls: [lower + range / 2, upper - range / 2] },
    ];
  });
  const places = await randomSites(backend, {
    radii: Array(random.count).fill(around(bodyOf(group, lowest)).radius),
    lower: flat(random.lower ?? lowest),
    upper: flat(random.upper ?? highest),
    box: Object.fromEntries(sides),
    among: among.filter(({ shape }) => shape !== 'container').map(around),
    seed: random.seed ?? seed,
  });
  return places.map((position) => bodyOf(group, position));
}
