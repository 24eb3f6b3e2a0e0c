import { createRandom, Lattice, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Frame, framesOf, three, waves } from '../../oracles/frames.js';
import { latticeSteps } from '../../oracles/lattice-step.js';
import { mean, rootMeanSquare } from '../../oracles/norms.js';
import { compareFrames, componentsBack, frameEquation, type Observed, seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';

const force = [2e-3, -1e-3, 3e-3] as const;
const relaxationTime = 0.8;
/** The product of the two times, each less a half, that puts a plane wall exactly halfway. */
const magic = 3 / 16;

export default defineCase({
  id: 'lbm/term-by-term',
  title: 'Every term of the lattice step, against its definition',
  purpose:
    'A fast random flow under an oblique force takes a few steps in a periodic box, so that every link and every term of the equilibrium counts. It is compared with the scheme as a textbook writes it. Then a flow between sliding walls, around moving spheres, is solved with the axes exchanged and reversed, which must not change it.',
  equations: [
    String.raw`f_i(\mathbf x + \mathbf c_i, t + 1) = f_i - \frac{f_i^+ - e_i^+}{\tau^+} - \frac{f_i^- - e_i^-}{\tau^-} + \left(1 - \frac{1}{2\tau^-}\right) 3 w_i\,\mathbf c_i\cdot\mathbf F`,
    String.raw`e_i = w_i\left(\rho + 3\,\mathbf c_i\cdot\mathbf u + \tfrac92(\mathbf c_i\cdot\mathbf u)^2 - \tfrac32 u^2\right)`,
    frameEquation,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const small = [5, 4, 3] as const;
    const initial = Array.from({ length: 60 }, () => three(() => 0.3 * random() - 0.1));
    const periodic = new Lattice(backend, { nodes: small, relaxationTime, force });
    periodic.setVelocity((x, y, z) => initial[Math.floor(x) + small[0] * (Math.floor(y) + small[1] * Math.floor(z))]);
    const [first, before, after] = [1, 2, 3].map((steps) =>
      latticeSteps(small, initial, force, relaxationTime, 0.5 + magic / (relaxationTime - 0.5), steps),
    );
    const components = (velocities: Triple[]): number[][] =>
      [0, 1, 2].map((axis) => velocities.map((velocity) => velocity[axis]));
    for (const [name, steps, expected] of [
      ['one step', 1, first],
      ['three steps', 2, after],
    ] as const) {
      await periodic.advance(steps);
      terms.atOnce(
        `velocity after ${name}`,
        (await periodic.velocity()).flatMap((values) => [...values]),
        components(expected).flat(),
      );
    }
    const survey = await periodic.survey();
    const middle = components(
      after.map((velocity, node) => three((axis) => (velocity[axis] + before[node][axis]) / 2)),
    );
    terms.atOnce(
      'mean velocity of the last two steps',
      survey.superficialVelocity,
      middle.map((values) => mean(values)),
    );
    terms.atOnce('their root mean square', [survey.speed], [Math.sqrt(3) * rootMeanSquare(middle.flat())]);
    terms.show();

    const nodes = [13, 10, 9] as const;
    const ripples = three(() => waves(random, nodes));
    const centres: Triple[] = [
      three((axis) => [1, 4, 4][axis] + random()),
      three((axis) => [7, 8, 3][axis] + random()),
    ];
    const solve = async (given: Frame): Promise<Observed> => {
      // A lattice always starts at the origin.
      const frame = given.placed(nodes);
      const [lower, upper] = frame.ends([frame.vector([0.02, -0.03, 0]), frame.vector([-0.01, 0.04, 0])]);
      const lattice = new Lattice(backend, {
        nodes: frame.along(nodes),
        relaxationTime,
        force: frame.vector(force),
        walls: { ['xyz'[frame.along([0, 1, 2]).indexOf(2)]]: { lower, upper } },
        spheres: centres.map((centre, index) => ({ centre: frame.point(centre), diameter: 5.3 - index })),
      });
      const fields = frame.vectorField(ripples);
      lattice.setVelocity((x, y, z) => three((axis) => 0.1 * fields[axis](x, y, z)));
      await lattice.setSphereVelocities([frame.vector([0.01, 0.02, -0.03]), frame.vector([-0.02, 0.01, 0.01])]);
      await lattice.advance(5);
      const velocity = await lattice.velocity();
      return {
        velocity: componentsBack(
          frame,
          three((axis) => frame.valuesBack(velocity[axis], frame.along(nodes))),
        ),
        forces: (await lattice.sphereForces()).flatMap((each) => frame.vectorBack(each)),
      };
    };
    await compareFrames(
      context,
      framesOf(1),
      { 'walls and spheres': solve },
      { tolerance: 1e-11, reason: 'Round-off.' },
    );
  },
});
