import {
  createRandom,
  type ParticleBox,
  ParticleStepper,
  Particles,
  type Sphere,
  type StepperOptions,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Three, three } from '../../oracles/frames.js';
import { sum } from '../../oracles/norms.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';

const stiffness = 700;
const point = [0.3, -0.2, 0.5] as const;
/** At right angles to each other. */
const [along, outward, sideways] = [
  [2 / 7, 3 / 7, 6 / 7],
  [3 / 7, -6 / 7, 2 / 7],
  [6 / 7, 2 / 7, -3 / 7],
] as const;

/** From components along those three. */
const oblique = (a: number, b: number, c: number): Three =>
  three((axis) => a * along[axis] + b * outward[axis] + c * sideways[axis]);
const placed = (a: number, b: number, c: number): Three => three((axis) => point[axis] + oblique(a, b, c)[axis]);

export default defineCase({
  id: 'contact/boxes',
  title: 'Seams, corners, tubes and open space',
  purpose:
    'Spheres fall through the seams of an uneven periodic box, past one that is fixed. Spheres at rest are pressed into the corners of an oblique tube and two planes. Where a contact has no direction, because two centres coincide or a centre lies on the axis of a tube, it must give no force and spoil no other. Last, without any box, a pair that rubs and a sphere apart from it must keep their angular momentum.',
  equations: [
    String.raw`x = x_\text{lower} + (x_0 + v\,t + \tfrac12 g\,t^2 - x_\text{lower}) \bmod L, \qquad \mathbf F = -k\sum_\text{walls}\delta\,\mathbf n`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const [terms, random] = [termsOf(context), createRandom(context.params.seed)];
    const advance = async (
      spheres: Sphere[],
      box: ParticleBox,
      options: StepperOptions,
      interval: number,
    ): Promise<ParticleStepper> => {
      const stepper = new ParticleStepper(new Particles(context.backend, spheres, { box }), options);
      await stepper.advance(interval);
      return stepper;
    };

    const [lower, size] = [
      [-1.7, 6.2, 0.9],
      [5.3, 4.1, 3.2],
    ];
    const [x, y, z] = three((axis) => ({ periodic: [lower[axis], lower[axis] + size[axis]] as const }));
    const gravity = [3, -8, 5] as const;
    const flying = Array.from({ length: 20 }, (_, index) => ({
      position: three((axis) => lower[axis] + size[axis] * random()),
      velocity: three(() => (index === 3 ? 0 : 30 * (random() - 0.5))),
      ...{ radius: 0.1, mass: 1, fixed: index === 3 },
    }));
    const ends = flying.flatMap(({ position, velocity, fixed }) =>
      three((axis) => {
        const end = position[axis] + (fixed ? 0 : velocity[axis] + gravity[axis] / 2);
        return lower[axis] + ((end - lower[axis] + 9 * size[axis]) % size[axis]);
      }),
    );
    // Both are exact for a constant force.
    for (const integrator of ['verlet', 'midpoint'] as const) {
      const { particles } = await advance(flying, { x, y, z }, { gravity, integrator }, 1);
      terms.atOnce(
        `places after a flight through the seams, by ${integrator}`,
        (await particles.read()).flatMap(({ position }) => position),
        ends,
      );
    }

    const forcesAtRest = async (centres: Three[], radius: number, box: ParticleBox): Promise<number[]> => {
      const spheres = centres.map((position) => ({ position, radius, mass: 1 }));
      const contacts = { stiffness, friction: 0.3, frictionLaw: 'history-free', skin: 0.5 } as const;
      const listed = (await (await advance(spheres, box, { contacts }, 0)).contacts?.read()) ?? [];
      const share = (own: number, { first, second }: (typeof listed)[number]): number =>
        Number(own === first) - Number(own === second);
      return centres.flatMap((_, own) =>
        three((axis) => sum(listed.map((contact) => share(own, contact) * contact.force[axis]))),
      );
    };
    const planes = [
      { point, normal: along },
      { point: placed(0, 0, -1), normal: sideways },
    ];
    const tube = (radius: number): ParticleBox['cylinders'] => [{ point, axis: along, radius }];
    // Both centres are 1.7 from the axis.
    terms.atOnce(
      'forces in the corners',
      await forcesAtRest([placed(0.4, 1.5, -0.8), placed(0.45, -0.8, 1.5)], 0.5, { planes, cylinders: tube(2) }),
      [
        oblique(0.1, (-0.2 * 1.5) / 1.7, 0.3 + (0.2 * 0.8) / 1.7),
        oblique(0.05, (0.2 * 0.8) / 1.7, (-0.2 * 1.5) / 1.7),
      ].flatMap((push) => push.map((overlap) => stiffness * overlap)),
    );
    const upright = {
      z: { walls: [0, 1.2] },
      cylinders: [{ point: [0, 0, 0], axis: [0, 0, 1], radius: 0.45 }],
    } as const;
    terms.atOnce(
      'forces on two spheres with one centre, on the axis of a narrow tube',
      await forcesAtRest(
        [
          [0, 0, 0.4],
          [0, 0, 0.4],
        ],
        0.5,
        upright,
      ),
      [0, 0, 0.1 * stiffness, 0, 0, 0.1 * stiffness],
    );

    const spheres = [placed(0, 0, 0), placed(0.9, 0, 0), placed(9, 0, 0)].map((position, index) => ({
      ...{ position, radius: 0.5, mass: 1 + index, fixed: index === 2 },
      spin: three(() => random() - 0.5),
    }));
    const { particles } = await advance(spheres, {}, { contacts: { stiffness, friction: 0.3 } }, 0.01);
    const angular = (states: readonly ((typeof spheres)[number] & { velocity?: Three })[]): Three =>
      three((axis) => {
        const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
        return sum(
          states.map(
            ({ mass, radius, position, velocity = [0, 0, 0], spin }) =>
              mass *
              (position[next] * velocity[last] - position[last] * velocity[next] + 0.4 * radius ** 2 * spin[axis]),
          ),
        );
      });
    terms.atOnce(
      'angular momentum of a rubbing pair and a lone sphere',
      angular(await particles.read()),
      angular(spheres),
    );
    terms.show();
  },
});
