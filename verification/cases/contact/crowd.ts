import {
  type ContactOptions,
  createRandom,
  type ParticleBox,
  ParticleStepper,
  Particles,
  type Sphere,
  type StepperOptions,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Frame, framesOf, three } from '../../oracles/frames.js';
import { compareFrames, frameEquation, type Observed, seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import { observeSpheres, restateSpheres } from './frames.js';

const counts = [7, 5, 4] as const;
const size = [7.2, 5.1, 4.2] as const;
const gravity = [3, -8, 5] as const;
/** By species: 0 with 0, 0 with 1 and 1 with 1; and each with a wall. */
const [stiffnesses, wallStiffnesses] = [
  [900, 1400, 600],
  [1100, 700],
];
const [restitutions, wallRestitutions] = [
  [0.9, 0.5, 0.7],
  [0.8, 0.6],
];
const friction = 0.3;

const contacts: ContactOptions = {
  stiffness: stiffnesses[0],
  restitution: restitutions[0],
  friction,
  wall: { stiffness: wallStiffnesses[0], restitution: wallRestitutions[0] },
  pairs: [
    { species: [0, 1], stiffness: stiffnesses[1], restitution: restitutions[1] },
    { species: [1, 1], stiffness: stiffnesses[2], restitution: restitutions[2] },
    { species: [1, 'wall'], stiffness: wallStiffnesses[1], restitution: wallRestitutions[1] },
  ],
  stepsPerContact: 20,
};

const cohesive: Partial<ContactOptions> = {
  hamaker: 0.1,
  cohesion: { minimumGap: 0.05, range: 0.1 },
};

/** On a shaken lattice, so that many touch; numbered in no spatial order. */
function crowd(random: () => number): Sphere[] {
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

function boxOf(frame: Frame): ParticleBox {
  const [lower, lengths, walled] = [frame.corner(size), frame.along(size), frame.along([false, false, true])];
  const [x, y, z] = three((axis) => ({
    [walled[axis] ? 'walls' : 'periodic']: [lower[axis], lower[axis] + lengths[axis]],
  }));
  return { x, y, z };
}

type State = Awaited<ReturnType<Particles['read']>>[number];

/** The spring and the dashpot of every pair that overlaps, without any list. */
function normalForces(spheres: readonly State[]): number[] {
  const push = (overlap: number, approach: number, mass: number, stiffness: number, restitution: number): number => {
    const ratio = -Math.log(restitution) / Math.hypot(Math.PI, Math.log(restitution));
    return overlap > 0 ? stiffness * overlap + 2 * ratio * Math.sqrt(mass * stiffness) * approach : 0;
  };
  const lightness = ({ fixed, mass }: State): number => (fixed ? 0 : 1 / mass);
  const reduced = (inverse: number): number => (inverse > 0 ? 1 / inverse : 0);
  return spheres.flatMap((own) => {
    const force = [0, 0, 0];
    for (const other of spheres) {
      const direct = three((axis) => other.position[axis] - own.position[axis]);
      const offset = three(
        (axis) => direct[axis] - (axis < 2 ? size[axis] * Math.round(direct[axis] / size[axis]) : 0),
      );
      const distance = Math.hypot(...offset);
      if (other === own || distance > own.radius + other.radius) continue;
      const approach = offset.reduce(
        (sum, part, axis) => sum + (part * (own.velocity[axis] - other.velocity[axis])) / distance,
        0,
      );
      const kind = own.species + other.species;
      const strength = push(
        own.radius + other.radius - distance,
        approach,
        reduced(lightness(own) + lightness(other)),
        stiffnesses[kind],
        restitutions[kind],
      );
      for (const axis of [0, 1, 2]) force[axis] -= (strength * offset[axis]) / distance;
    }
    for (const [distance, towards] of [
      [own.position[2], -1],
      [size[2] - own.position[2], 1],
    ])
      force[2] -=
        towards *
        push(
          own.radius - distance,
          towards * own.velocity[2],
          reduced(lightness(own)),
          wallStiffnesses[own.species],
          wallRestitutions[own.species],
        );
    return force;
  });
}

export default defineCase({
  id: 'contact/crowd',
  title: 'A crowd of unequal spheres',
  purpose:
    'Spheres of two species, some of them fixed, jostle between two walls and stream through two periodic seams. Their normal forces are compared with a sum over all pairs, which needs no list of neighbours. Then the crowd is followed with friction in three frames, each with another skin, so that the lists are rebuilt and the spheres re-sorted at other times: the paths must be the same, and so each contact must keep its history.',
  equations: [
    String.raw`\mathbf F_i = -\sum_j \left(k_{ij}\,\delta_{ij} + 2\beta_{ij}\sqrt{m_{ij}k_{ij}}\;\dot\delta_{ij}\right)\mathbf n_{ij}`,
    frameEquation,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [spheres, terms, frames] = [crowd(createRandom(params.seed)), termsOf(context), framesOf(4)];
    const start = (frame: Frame, given: Sphere[], options: StepperOptions): ParticleStepper =>
      new ParticleStepper(new Particles(backend, restateSpheres(frame, given), { box: boxOf(frame) }), {
        gravity: frame.vector(gravity),
        ...options,
      });

    const [computed, expected]: number[][] = [[], []];
    for (const frame of frames) {
      // In so short a step the dashpot is on or off, and the velocity that it sees is the present one.
      const stepper = start(frame, spheres, { contacts: { ...contacts, friction: 0, skin: 0.3 * (1 + frame.turns) } });
      for (const interval of [0.05, 1e-11]) await stepper.advance(interval);
      const { particles } = stepper;
      const { x, y, z } = stepper.contacts?.force ?? particles.velocity;
      const columns = await Promise.all([x, y, z].map((column) => particles.readColumn(column)));
      const states = await particles.read();
      computed.push(...states.flatMap((_, index): Triple => frame.vectorBack(three((axis) => columns[axis][index]))));
      expected.push(
        ...normalForces(
          states.map((state) => ({
            ...state,
            position: frame.pointBack(state.position),
            velocity: frame.vectorBack(state.velocity),
          })),
        ),
      );
    }
    terms.byDifference('normal forces', computed, expected);

    // One sphere at rest in an oblique tube, with an overlap of 0.1.
    const [axis, point, outward] = [
      [2 / 7, 3 / 7, 6 / 7],
      [0.3, -0.2, 0.5],
      [3 / 7, -6 / 7, 2 / 7],
    ] as const;
    const inTube = new ParticleStepper(
      new Particles(
        backend,
        [
          {
            position: three((index) => point[index] + 1.7 * axis[index] + 1.6 * outward[index]),
            radius: 0.5,
            density: 1,
          },
        ],
        { box: { cylinders: [{ point, axis, radius: 2 }] } },
      ),
      { contacts },
    );
    await inTube.advance(0);
    terms.atOnce(
      'force of a tube',
      (await inTube.contacts?.read())?.[0]?.force ?? [0, 0, 0],
      outward.map((part) => -0.1 * wallStiffnesses[0] * part),
    );
    terms.show();

    const follow =
      (options: (frame: Frame) => StepperOptions) =>
      async (frame: Frame): Promise<Observed> => {
        const stepper = start(frame, spheres, options(frame));
        await stepper.advance(0.15);
        return observeSpheres(frame, stepper.particles, spheres);
      };
    const problems = {
      'with springs of friction': follow((frame) => ({
        contacts: { ...contacts, skin: [0.05, 0.2, 0.9][frame.turns] },
      })),
      "by Beeman's method, without history": follow(() => ({
        integrator: 'beeman',
        contacts: { ...contacts, frictionLaw: 'history-free', ...cohesive },
      })),
    };
    await compareFrames(context, frames, problems, {
      tolerance: 1e-9,
      reason: 'Round-off, which a few collisions magnify.',
    });
  },
});
