import { z } from 'zod';
import type { Entry, State } from '../../checkpoint/state.js';
import type { Triple } from '../../compute/backend.js';
import { prescribe } from '../../formula/formula.js';
import { axisNames, createGrid, eachAxis } from '../../grid/grid.js';
import { Snapshot } from '../../grid/snapshot.js';
import { InputError } from '../../input.js';
import type { LatticeSphere } from '../../lattice/geometry.js';
import { Lattice } from '../../lattice/lattice.js';
import { Layout } from '../../lattice/layout.js';
import { bounceBacks, collisions } from '../../lattice/options.js';
import { arrayDiameter, randomArray } from '../../lattice/random-array.js';
import {
  type Cloud,
  type Diagnosis,
  type Domain,
  type Kind,
  type Measured,
  measured,
  type Running,
  short,
} from '../kind.js';
import { extremeOver } from '../output/shares.js';
import { magnitudes } from '../sampling.js';
import { checked, type Entries, mapping, optional, triple, type Values } from '../values.js';

/** Steps between two looks for a divergence. */
const stride = 20;

function latticeOf(values: Values) {
  const walls = mapping(optional({ lower: values.vector(''), upper: values.vector('') })).describe(
    'Their velocities; {} is two walls at rest',
  );
  return mapping({
    nodes: triple(values.count()),
    relaxationTime: values
      .positive('', 'The viscosity is (relaxationTime − 1/2)/3.')
      .refine((value) => value > 0.5, 'must be above 0.5'),
    ...optional({
      stokes: z.boolean().describe('Drops inertia'),
      collision: z.enum(collisions),
      bounceBack: z.enum(bounceBacks),
      force: values.vector('', 'Per volume of fluid'),
      walls: mapping(optional({ x: walls, y: walls, z: walls })).describe('An axis without walls is periodic'),
      spheres: z.array(
        mapping({
          centre: values.vector(''),
          diameter: values.positive(),
          cylinderAlong: z.enum(axisNames).describe('Stretches it into an endless cylinder').optional(),
          velocity: values.vector('', 'Of its surface; it stays in its place').optional(),
        }),
      ),
      randomArray: mapping({
        count: values.count(),
        solidFraction: values.between(0, 0.62),
        seed: values.count(0).optional(),
      }).describe('Equal spheres at random places in a periodic cube'),
    }),
  }).describe('The lattice-Boltzmann solver, in lattice units');
}

function latticeEntries(values: Values) {
  return {
    lattice: latticeOf(values).transform(
      checked((lattice) => {
        values.corners = [[0, 0, 0], lattice.nodes];
        values.particleCount = lattice.randomArray?.count ?? lattice.spheres?.length ?? 0;
        return lattice;
      }),
    ),
    initial: mapping({ velocity: triple(values.formula('', axisNames)) }).optional(),
    time: mapping({ end: values.count(1, 'On a lattice, in steps.') }),
  };
}

type Options = Entries<ReturnType<typeof latticeEntries>>['lattice'];

function spheresOf({ nodes, walls, spheres, randomArray: array }: Options): LatticeSphere[] {
  if (!array) return spheres?.map(({ velocity: _, ...sphere }) => sphere) ?? [];
  if (walls || spheres || new Set(nodes).size > 1)
    throw new InputError('a random array needs a periodic cube without other spheres');
  const diameter = nodes[0] * arrayDiameter(array.count, array.solidFraction);
  const { centres } = randomArray({ seed: 1, ...array });
  return centres.map((centre) => ({ centre: eachAxis((axis) => nodes[0] * centre[axis]), diameter }));
}

/** The lattice will not show a flow that has diverged, but its state holds the velocity that it last found. */
async function diagnose(lattice: Lattice, { faces, periodic }: Domain): Promise<Diagnosis> {
  const sample = lattice.state().lastSample as State;
  const padded = magnitudes(await Promise.all(axisNames.map((name) => (sample[name] as Entry).read())));
  const speeds: number[] = [];
  const flat = eachAxis((axis) => periodic[axis] && lattice.nodes[axis] === 1);
  new Layout(lattice.nodes, flat).forEachNode((node) => speeds.push(padded[node]));
  const fastest = extremeOver(faces, Float64Array.from(lattice.slabs ? padded : speeds), lattice.slabs);
  return {
    place: fastest?.place,
    sign: `the fluid is fastest there, at ${short(fastest?.value ?? 0)}`,
    cause: 'the flow is too fast for this relaxationTime; keep speeds below about 0.1, on a finer lattice if need be',
  };
}

function running(lattice: Lattice, { walls = {} }: Options, bodies: readonly LatticeSphere[]): Running {
  const spheres = bodies.length;
  const forces = async (): Promise<Triple[]> =>
    spheres > 0 && lattice.steps > 0 ? lattice.sphereForces() : bodies.map(() => [0, 0, 0]);
  const columns = (vectors: readonly Triple[]) =>
    eachAxis((axis) => Float64Array.from(vectors, (vector) => vector[axis]));
  const cloud = async (): Promise<Cloud> => [
    measured('position', 'Position', '', ...columns(bodies.map(({ centre }) => centre))),
    measured(
      'radius',
      'Radius',
      '',
      Float64Array.from(bodies, ({ diameter }) => diameter / 2),
    ),
    measured('force', 'Force of the fluid', '', ...columns(await forces())),
  ];
  const { faces, centres, widths } = createGrid({ cells: lattice.nodes, size: lattice.nodes }, 0);
  const read = async (): Promise<Measured<Snapshot>> =>
    measured(
      'velocity',
      'Velocity',
      '',
      ...(await lattice.velocity()).map((values) => new Snapshot(values, centres, widths)),
    );
  const domain = { faces, periodic: eachAxis((axis) => !walls[axisNames[axis]]), read };
  return {
    simulation: lattice,
    extent: `${lattice.nodes.join(' × ')} nodes${spheres > 0 ? `, ${spheres} sphere${spheres === 1 ? '' : 's'}` : ''}`,
    domain,
    warnings: [],
    clock: () => ({ time: lattice.steps, steps: lattice.steps }),
    async advanceTo(time, afterStep) {
      while (lattice.steps < time) {
        await lattice.advance(Math.min(stride, time - lattice.steps));
        await lattice.survey();
        await afterStep();
      }
    },
    async totals() {
      const { superficialVelocity, speed } = await lattice.survey();
      const force = columns(await forces()).map((column) => column.reduce((total, own) => total + own, 0));
      return [
        measured('superficialVelocity', 'Superficial velocity', '', ...superficialVelocity),
        measured('rmsSpeed', 'Root-mean-square speed', '', speed),
        ...(spheres > 0 ? [measured('force', 'Force on all spheres', '', ...force)] : []),
      ];
    },
    particles: spheres > 0 ? cloud : undefined,
    diagnose: () => diagnose(lattice, domain),
  };
}

export const latticeKind: Kind<ReturnType<typeof latticeEntries>> = {
  name: 'a lattice',
  units: { time: '', length: '' },
  claims: (given) => 'lattice' in given,
  sections: latticeEntries,
  fields: () => ['velocity'],
  async build({ lattice: given, initial }, { backend, findings }) {
    const { randomArray: _, ...options } = given;
    const spheres = (await findings.attempt(['lattice', 'randomArray'], () => spheresOf(given))) ?? [];
    const lattice = await findings.attempt(['lattice'], () => new Lattice(backend, { ...options, spheres }), [
      [/wall/, 'lattice', 'walls'],
      [/sphere/, 'lattice', 'spheres'],
      [/ nodes /, 'lattice', 'nodes'],
    ]);
    if (!lattice) return undefined;
    if (given.spheres?.some(({ velocity }) => velocity))
      await lattice.setSphereVelocities(given.spheres.map(({ velocity }) => velocity ?? [0, 0, 0]));
    if (initial) {
      const parts = await Promise.all(initial.velocity.map((part) => prescribe('the velocity', part)));
      await findings.attempt(['initial', 'velocity'], () =>
        lattice.setVelocity((...place) => eachAxis((axis) => parts[axis].scale * parts[axis].shape(...place, 0))),
      );
    }
    return running(lattice, given, spheres);
  },
};
