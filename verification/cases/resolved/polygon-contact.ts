import { createRandom, createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { cornersOf, coverOf, type Point, surfaceOf } from '../../oracles/body-shapes.js';
import { bisect } from '../../oracles/ode.js';
import { type Mover, repulsionOf } from '../../oracles/repelling-bodies.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';

const grid = { cells: [30, 24, 1], size: [3.1, 2.2, 1], stretching: [1.3, 1.2, 1] } as const;
const [range, acceleration, damping] = [0.3, 400, 0.1];
/** Not convex. */
const outline: Point[] = [
  [-0.5, -0.3],
  [0.55, -0.4],
  [0.45, 0.45],
  [0.05, 0.15],
  [-0.35, 0.4],
];
const step = 1e-8;

export default defineCase({
  id: 'resolved/polygon-contact',
  title: 'A polygon, a disk and two walls repel each other',
  purpose:
    'A polygon that is not convex lies at an angle in a corner, and a disk comes up against it. Both are so heavy that the fluid does not matter. The cells that they cover follow from the distances to their outlines. The forces on them, and their accelerations in one very short step, follow from the law of repulsion, with its dashpot and its moments. There δ is the range, A the acceleration that scales the law, ζ the damping ratio, and m the reduced mass: of the two bodies, or effective at the point of contact. The covered share φ of a cell of size h is kept within 0 and 1.',
  equations: [
    String.raw`F = k\,x^2 + 2\zeta\sqrt{2 k\,x\,m_\text{eff}}\;\dot x, \qquad k = \frac{2 m_\text{red}\,A}{\delta^2}, \qquad x = \delta - \text{gap}`,
    String.raw`\phi = \tfrac12 - \frac{\text{distance}}{h}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const near = (value: number): number => value + 0.02 * random();
    const [angle, radius] = [near(0.4), 0.3];
    // Bodies may start only just within the range of the repulsion.
    const shape = { vertices: outline, angle };
    const clear = (axis: number, share: number): number =>
      share * range - Math.min(...cornersOf(shape).map((corner) => corner[axis]));
    const [centre, surface] = [[clear(0, 0.92), clear(1, 0.94), 0.5] as const, surfaceOf(shape)];
    const gapAt = (x: number): number => surface([x - centre[0], 1.1 - centre[1], 0]).distance - radius;
    const polygon = { ...shape, position: centre };
    const disk = { radius, position: [bisect((x) => gapAt(x) - 0.93 * range, centre[0], 3), 1.1, 0.5] as const };
    const moving = (density: number, x: number, y: number, spin: number) =>
      ({ density, velocity: [near(x), near(y), 0], spin: [0, 0, near(spin)] }) as const;
    const [ofPolygon, ofDisk] = [moving(1e12, -0.3, -0.2, 0.5), moving(3e12, -0.8, -0.3, 1)];
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid,
        fluid: { density: 1, viscosity: 0.01 },
        boundaries: { x: { type: 'wall' }, y: { type: 'wall' } },
      },
      bodies: [
        { shape: 'disk', ...disk, ...ofDisk },
        { shape: 'polygon', ...polygon, ...ofPolygon },
      ],
      repulsion: { range, acceleration, damping },
    });
    const [figures, periods] = [[disk, polygon], [0, 0, 1] as const];
    const covered = await resolved.readSolidFraction();
    terms.atOnce('cover of the cells', covered.values, coverOf(figures, resolved.flow.grid, periods));

    const observe = async (): Promise<Mover[]> =>
      (await resolved.readBodies()).map(({ velocity, spin, mass, momentOfInertia }, body) => ({
        ...figures[body],
        mass,
        velocity: [...velocity, spin[2]],
        inertia: [mass, mass, mass, momentOfInertia],
      }));
    const before = await observe();
    const { loads } = repulsionOf(before, { size: grid.size, periods, range, acceleration, damping }, step);
    terms.atOnce(
      'repulsion at the start',
      (await resolved.readBodies()).flatMap(({ contactForce }) => contactForce),
      loads.flatMap((load) => load.slice(0, 3)),
    );
    await resolved.step(step);
    terms.byDifference(
      'accelerations',
      (await observe()).flatMap(({ velocity }, body) =>
        velocity.map((value, freedom) => (value - before[body].velocity[freedom]) / step),
      ),
      before.flatMap(({ inertia }, body) => inertia.map((own, freedom) => loads[body][freedom] / own)),
    );
    terms.show();
  },
});
