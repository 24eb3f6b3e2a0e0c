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
import { type Scene, SoftSpheres } from '../../oracles/soft-spheres.js';
import { compareFrames, frameEquation, type Observed, seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import { observeSpheres, restateSpheres } from './frames.js';
import { shakenLattice, size } from './shaken-lattice.js';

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

function boxOf(frame: Frame): ParticleBox {
  const [lower, lengths, walled] = [frame.corner(size), frame.along(size), frame.along([false, false, true])];
  const [x, y, z] = three((axis) => ({
    [walled[axis] ? 'walls' : 'periodic']: [lower[axis], lower[axis] + lengths[axis]],
  }));
  return { x, y, z };
}

const scene: Scene = {
  size,
  walled: 2,
  between: (own, other) => ({
    stiffness: other === 'wall' ? wallStiffnesses[own] : stiffnesses[own + other],
    restitution: other === 'wall' ? wallRestitutions[own] : restitutions[own + other],
    ...{ tangentialStiffness: 1, tangentialDamping: 0, friction: 0, hamaker: 0 },
  }),
};

export default defineCase({
  id: 'contact/crowd',
  title: 'A crowd of unequal spheres',
  purpose:
    'Spheres of two species, some of them fixed, jostle between two walls and stream through two periodic seams. Their normal forces are compared with a sum over all pairs, which needs no list of neighbours. Then the crowd is followed with friction in three frames: as given, and turned, mirrored or moved. Its places, velocities and spins, f, must be the same in all. With springs of friction each frame has another skin, the margin of the list of neighbours, so the spheres are re-sorted at other times and each contact must keep its history. Below, ξ is the overlap and β the damping ratio.',
  equations: [
    String.raw`\mathbf F_i = -\sum_j \left(k_{ij}\,\xi_{ij} + 2\beta_{ij}\sqrt{m_{ij}k_{ij}}\;\dot\xi_{ij}\right)\mathbf n_{ij}`,
    frameEquation,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [spheres, terms, frames] = [shakenLattice(createRandom(params.seed)), termsOf(context), framesOf(4)];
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
      const oracle = new SoftSpheres(
        scene,
        states.map((state) => ({
          ...state,
          position: frame.pointBack(state.position),
          velocity: frame.vectorBack(state.velocity),
        })),
      );
      oracle.findForces();
      expected.push(...oracle.force.flat());
    }
    terms.atOnce('normal forces', computed, expected);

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
