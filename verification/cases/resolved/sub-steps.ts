import {
  type Body,
  createRandom,
  createResolvedFlow,
  InputError,
  type ResolvedFlow,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { coverOf, type Figure, offsetFrom, type Point } from '../../oracles/body-shapes.js';
import { three } from '../../oracles/frames.js';
import { difference } from '../../oracles/norms.js';
import { contactsOf, type Mover, repulsionOf, stepApart } from '../../oracles/repelling-bodies.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';
import { literature, wall } from './shared.js';

/** The velocity is along x, y and z, and about z. */
type Placed = Figure & { readonly velocity: readonly number[]; readonly motion?: 'fixed' | 'pinned' };

const dart: Point[] = [
  [-0.5, -0.3],
  [0.55, -0.4],
  [0.45, 0.45],
  [0.05, 0.15],
  [-0.35, 0.4],
];
const wedge: Point[] = [
  [0.1, 0.2],
  [0.3, 0.9],
  [0.9, 0.8],
  [0.8, 0.1],
];
const still = [0, 0, 0, 0];

const scenes: Record<string, { cells: Triple; size: Triple; periods: Triple; bodies: Placed[] }> = {
  'in a plane': {
    cells: [28, 17, 1],
    size: [3.9, 2.3, 1],
    periods: [0, 0, 1],
    bodies: [
      { position: [0.45, 1.85, 0.5], radius: 0.25, velocity: [-0.6, 0.9, 0, 1] },
      { position: [0.78, 0.75, 0.5], vertices: dart, angle: 0.4, velocity: [-0.3, -0.5, 0, 0.8] },
      { position: [3, 1.4, 0.5], radius: 0.55, thickness: 0.31, velocity: still, motion: 'fixed' },
      { position: [3.05, 1.33, 0.5], radius: 0.2, velocity: [0.7, -0.5, 0, -2] },
      { position: [1.52, 1.65, 0.5], vertices: wedge, angle: -0.3, velocity: [0.2, -0.8, 0, -1.5] },
      { position: [1.75, 0.37, 0.5], radius: 0.2, velocity: [0, 0, 0, 2], motion: 'pinned' },
    ],
  },
  'in space': {
    cells: [9, 7, 6],
    size: [1.7, 1.25, 1.1],
    periods: [1.7, 0, 0],
    bodies: [
      { position: [1.51, 0.8, 0.65], radius: 0.27, velocity: [1.1, 0.4, 0.9, -2] },
      { position: [0.3, 0.42, 0.4], radius: 0.24, velocity: [-0.7, -0.8, -0.6, 1] },
      { position: [0.85, 0.85, 0.3], radius: 0.23, velocity: still, motion: 'fixed' },
    ],
  },
};
/** Each makes another of the limits on the sub-step the shortest. */
const laws = {
  soft: { acceleration: 10, damping: 0.5 },
  stiff: { acceleration: 1500, damping: 0.2 },
  damped: { acceleration: 100, damping: 4 },
};
const [step, gravity] = [0.12, [0.7, -2, 0] as const];

export default defineCase({
  id: 'resolved/sub-steps',
  title: 'The sub-steps of colliding bodies, against their rule',
  purpose:
    'Bodies of every shape, free, pinned and fixed, run into each other and into walls, in two dimensions and in three. They are so heavy that the fluid does not matter. The cells that they cover follow from their shapes, and a start must be refused as soon as a gap is below 0.9 of the range δ. The first forces and two steps must then follow the law of repulsion, by the leapfrog rule in sub-steps of the stated length τ. There ω is the frequency of a contact at the depth that it may reach in a tenth of the step, ζ is the damping ratio, and the sums are over the contacts of a body.',
  equations: [
    String.raw`\tau = \min\left(\frac{\Delta t}{10},\; \frac{0.3}{\sqrt{\sum\omega^2}},\; \frac{1}{2\zeta\sum\omega}\right)`,
  ],
  sources: [literature.blasco],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, check, plot } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const counts: (string | number)[][] = [];
    for (const [scene, { cells, size, periods, bodies: listed }] of Object.entries(scenes)) {
      const planar = cells[2] === 1;
      const placed = listed.map((body) => ({
        ...body,
        position: three((axis) => body.position[axis] + (axis < 2 ? 0.01 * random() : 0)),
      }));
      const bodies = placed.map(({ velocity, ...body }, index) => ({
        ...body,
        shape: body.vertices ? 'polygon' : body.thickness ? 'container' : planar ? 'disk' : 'sphere',
        density: 1e15 * (2 + (index % 3)),
        velocity: three((axis) => velocity[axis]),
        spin: [0, 0, velocity[3]],
      })) as Body[];
      const [x, y, z] = periods.map((period) => (period > 0 ? 'periodic' : wall));
      const create = (own: Body[], repulsion = {}): Promise<ResolvedFlow> =>
        createResolvedFlow({
          flow: {
            ...{ backend, gravity, fluid: { density: 1, viscosity: 0.01 }, boundaries: { x, y, z } },
            grid: { cells, size, stretching: [1, 1.3, 1] },
            pressureSolver: { method: 'direct' },
          },
          bodies: own,
          repulsion,
        });

      const held = await create(
        bodies.map((body) => ({ ...body, motion: 'fixed', velocity: undefined, spin: undefined })),
      );
      const cover = (await held.readSolidFraction()).values;
      terms.toRoundOff(`${scene}: cover of the cells`, cover, coverOf(placed, held.flow.grid, periods));

      const start = (await held.readBodies()).map(({ mass, momentOfInertia }, body): Mover => {
        const { motion } = placed[body];
        const inertia = [...three(() => (motion ? Infinity : mass)), motion === 'fixed' ? Infinity : momentOfInertia];
        return { ...placed[body], inertia, mass: motion === 'fixed' ? Infinity : mass };
      });
      const contacts = contactsOf(start, { size, periods });
      const gaps = start.map(({ mass }, body) =>
        Math.min(
          ...contacts.map(({ gap, ends }) => (mass < Infinity && ends.some(([own]) => own === body) ? gap : Infinity)),
        ),
      );
      const widest = Math.min(...gaps) / 0.9;
      // A refusal names the first body that is too near; none is −1.
      const refusedAt = (range: number): Promise<number> =>
        create(bodies, { range }).then(
          () => -1,
          (error: unknown) => {
            const named = error instanceof InputError && /^body (\d+) (starts|touches)/.exec(error.message);
            if (!named) throw error;
            return Number(named[1]);
          },
        );
      let wrong = 0;
      for (const range of [(1 - 1e-6) * widest, (1 + 1e-6) * widest, ((1 + 1e-6) * gaps[0]) / 0.9])
        wrong += Number((await refusedAt(range)) !== gaps.findIndex((gap) => gap < 0.9 * range));
      check.small(`${scene}: starts that are too near`, wrong, {
        metric: 'Wrong verdicts, or wrong bodies named, for three ranges within a millionth of the limit of a gap',
        evidence: 'exact',
        tolerance: 0,
        reason: 'A millionth is far more than round-off.',
      });

      for (const [name, law] of Object.entries(laws)) {
        const repulsion = { ...law, range: 0.99 * widest };
        const resolved = await create(bodies, repulsion);
        terms.atOnce(
          `${scene}, ${name}, repulsion at the start`,
          (await resolved.readBodies()).flatMap(({ contactForce }) => contactForce),
          repulsionOf(start, { ...repulsion, size, periods }, step).loads.flatMap((load) => load.slice(0, 3)),
        );
        let movers = start;
        for (const foreseen of [three(() => 0), gravity]) {
          const {
            bodies: after,
            loads,
            subSteps,
          } = stepApart(movers, { ...repulsion, size, periods }, step, { gravity, foreseen });
          await resolved.step(step);
          const [states, label] = [await resolved.readBodies(), `${scene}, ${name}, step ${resolved.flow.steps}`];
          // The way gone, the change of the velocity and the repulsion, all as speeds.
          const speedsOf = ({ position, angle = 0, velocity }: Placed, body: number, force: readonly number[]) => [
            ...offsetFrom(movers[body], position, periods).map((way) => way / step),
            planar ? (angle - (movers[body].angle ?? 0)) / step : 0,
            ...difference(velocity, movers[body].velocity),
            ...three((axis) => (force[axis] * step) / states[body].mass),
          ];
          terms.atOnce(
            label,
            states.flatMap((own, body) =>
              speedsOf({ ...own, velocity: [...own.velocity, own.spin[2]] }, body, own.contactForce),
            ),
            after.flatMap((own, body) => speedsOf(own, body, loads[body])),
          );
          counts.push([label, subSteps, loads.filter((load) => load.some((part) => part !== 0)).length]);
          movers = after;
        }
      }
    }
    terms.show();
    plot.table('What the steps hold, by the rule', ['Step', 'Sub-steps', 'Bodies repelled'], counts);
  },
});
