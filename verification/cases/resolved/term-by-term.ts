import { type BodyState, createRandom, createResolvedFlow, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { coverOf } from '../../oracles/body-shapes.js';
import { three } from '../../oracles/frames.js';
import { mean } from '../../oracles/norms.js';
import { ResolvedStep } from '../../oracles/resolved-step.js';
import { seedParameter, velocityNames } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import { literature } from './shared.js';

const grid = { cells: [9, 7, 6], size: [0.93, 0.7, 0.62], stretching: [1.3, 1.4, 1.2] } as const;
const fluid = { density: 1.7, viscosity: 0.8 };
/** So slow that convection, and the way that the bodies go, are a billionth of the rest. */
const speed = 1e-9;
const [steps, tolerance] = [[2e-3, 3e-3], 0.1];

const scenes = {
  // They take no step.
  fixed: [
    { position: [0.05, 0.1, 0.5], radius: 0.16, density: fluid.density },
    { position: [0.3, 0.15, 0.55], radius: 0.18, density: fluid.density },
    { position: [0.7, 0.45, 0.1], radius: 0.2, density: fluid.density },
  ],
  // They overlap, and reach across the periodic sides.
  driven: [
    { position: [0.13, 0.37, 0.25], radius: 0.19, density: fluid.density },
    { position: [0.43, 0.5, 0.41], radius: 0.17, density: fluid.density },
  ],
  // They are less than a cell apart, and so share faces.
  free: [
    { position: [0.25, 0.25, 0.35], radius: 0.18, density: 5 },
    { position: [0.63, 0.45, 0.25], radius: 0.2, density: 9 },
  ],
};

const lessMean = (values: number[], level = mean(values)): number[] => values.map((value) => value - level);

export default defineCase({
  id: 'resolved/term-by-term',
  title: 'A step around spheres, against its definition',
  purpose:
    'Unequal spheres lie in random noise, on a small periodic grid of uneven cells: first fixed ones, then driven ones that overlap, and then heavy free ones. The cells that they cover, the rigid projection and the stress on them are compared with their definitions. So are two unequal steps of creeping flow around those that move, which a plain implementation of the method repeats sweep by sweep. A face at the distance d outside a body is tied to the velocity W of the body by each neighbour n that lies at a depth e inside it, and has the weight w in the Laplacian.',
  equations: [
    String.raw`u^* - \nu\,\Delta t\,\Bigl(\nabla^2 u^* + \sum_n w_n \frac{e_n}{d}\,(W - u^*)\Bigr) = u - \frac{\Delta t}{\rho}\nabla p`,
    String.raw`\nabla\cdot\Bigl(u^* - \frac{\Delta t}{\rho}\nabla\phi\Bigr) = 0, \qquad p' = p + \phi - \mu\,\nabla\cdot u^*`,
  ],
  sources: [literature.apte, literature.wan],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const noise = (): number => speed * (random() - 0.5);
    for (const motion of ['fixed', 'driven', 'free'] as const) {
      const spheres = scenes[motion].map(({ position, ...rest }) => ({
        ...rest,
        position: three((axis) => position[axis] + 0.01 * random()),
      }));
      const moving = (): Record<string, Triple> =>
        motion === 'driven' ? { velocity: three(noise), spin: three(noise) } : {};
      const resolved = await createResolvedFlow({
        flow: { backend, grid, fluid, pressureSolver: { tolerance: 1e-10 } },
        bodies: spheres.map((sphere) => ({ shape: 'sphere', motion, ...sphere, ...moving() })),
        repulsion: { range: 0.01 },
        viscousTolerance: tolerance,
      });
      const { flow } = resolved;
      const compare = (name: string, ...values: [number[], number[]]): void =>
        terms.byDifference(`${motion}: ${name}`, ...values);
      const observe = async () => ({
        velocity: (await Promise.all(velocityNames.map((name) => flow.read(name)))).flatMap(({ values }) => [
          ...values,
        ]),
        pressure: [...(await flow.read('pressure')).values],
        bodies: await resolved.readBodies(),
      });
      const motionOf = ({ velocity, spin }: BodyState): number[] => [...velocity, ...spin];
      const loadOf = ({ force, torque }: Pick<BodyState, 'force' | 'torque'>): number[] => [...force, ...torque];
      const oracleOf = (states: BodyState[]): ResolvedStep =>
        new ResolvedStep(
          flow.grid,
          fluid,
          spheres.map((sphere, body) => {
            const volume = (4 / 3) * Math.PI * sphere.radius ** 3;
            const bulk = [...three(() => volume), ...three(() => 0.4 * volume * sphere.radius ** 2)];
            return { ...sphere, bulk, velocity: motionOf(states[body]), free: motion === 'free' };
          }),
        );

      const cover = (await resolved.readSolidFraction()).values;
      terms.toRoundOff(`${motion}: cover of the cells`, cover, coverOf(spheres, flow.grid, grid.size));
      const rough = three(() => cover.map(noise));
      await resolved.assignVelocity(rough);
      let now = await observe();
      const projected = oracleOf(now.bodies).project(rough.flatMap((values) => [...values]));
      terms.atOnce(`${motion}: rigid projection`, now.velocity, projected);
      if (motion === 'fixed') continue;

      let guess = now.velocity;
      for (const [index, step] of steps.entries()) {
        const [before, oracle, which] = [now, oracleOf(now.bodies), `step ${index + 1}`];
        const stress = (await resolved.integrateStress()).flatMap(loadOf);
        terms.atOnce(`${motion}: stress before ${which}`, stress, oracle.stress(now.velocity, now.pressure).flat());
        await resolved.step(step);
        now = await observe();
        const expected = oracle.advance({ ...before, guess }, { step, passes: index === 0 ? 4 : 1, tolerance });
        compare(`velocity after ${which}`, now.velocity, expected.velocity);
        compare(`pressure after ${which}`, lessMean(now.pressure), lessMean(expected.pressure));
        compare(`forces and torques in ${which}`, now.bodies.flatMap(loadOf), expected.loads.flat());
        if (motion === 'free')
          compare(`motion of the spheres after ${which}`, now.bodies.flatMap(motionOf), expected.motions.flat());
        guess = now.velocity.map((value, face) => value + (steps[1] / step) * (value - before.velocity[face]));
      }
    }
    terms.show();
  },
});
