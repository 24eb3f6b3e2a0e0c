import { type Backend, createSuspension, suspensionBytes } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { ladder } from '../../oracles/convergence.js';
import { mean, sum } from '../../oracles/norms.js';
import { integrate } from '../../oracles/ode.js';
import { type Arrivals, judgeArrivals, pathJudging } from './paths.js';

interface Release {
  readonly stokes: number;
  readonly place: readonly [number, number];
}

/** The x and y of each particle after each step. */
type Paths = number[][][];

const side = 2 * Math.PI;

function exactPaths(releases: readonly Release[], duration: number, steps: number): Paths {
  return releases.map(({ stokes, place }) => {
    let state = [...place, 0, 0];
    const rates = (_: number, [x, y, u, v]: readonly number[]): number[] => [
      u,
      v,
      (-Math.cos(x) * Math.sin(y) - u) / stokes,
      (Math.sin(x) * Math.cos(y) - v) / stokes,
    ];
    return Array.from({ length: steps }, () => {
      state = integrate(rates, state, 0, duration / steps, Math.min(0.01, stokes / 10));
      return state.slice(0, 2);
    });
  });
}

async function computePaths(
  backend: Backend,
  releases: readonly Release[],
  cells: number,
  duration: number,
  steps: number,
): Promise<Paths> {
  const radius = 1e-4;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, 1], size: [side, side, 1], origin: [-side / 2, -side / 2, 0] },
      fluid: { density: 1, viscosity: 1 },
    },
    particles: releases.map(({ stokes, place }) => ({
      position: [...place, 0.5],
      radius,
      mass: 6 * Math.PI * radius * stokes,
    })),
    coupling: 'one-way',
    forces: { drag: 'stokes' },
    prescribed: { velocity: ['-cos(x) * sin(y)', 'sin(x) * cos(y)', 0] },
    // The sub-steps shrink with the cells.
    stepsPerResponse: cells / 4,
  });
  const paths: Paths = releases.map(() => []);
  for (let taken = 0; taken < steps; taken++) {
    await suspension.step(duration / steps);
    for (const [index, { position }] of (await suspension.particles.read()).entries())
      paths[index].push(position.slice(0, 2));
  }
  return paths;
}

function distance(first: readonly number[], second: readonly number[]): number {
  return Math.hypot(
    ...first.map((value, axis) => value - second[axis] - side * Math.round((value - second[axis]) / side)),
  );
}

const samples = 50;

/** The error of one path depends on where it crosses the cells, so the order is that of a mean over many. */
function releasesOf(stokes: number): Release[] {
  return Array.from({ length: 32 }, (_, index) => {
    const angle = (index * Math.PI) / 64;
    return { stokes, place: [0.5 * Math.cos(angle), 0.5 * Math.sin(angle)] };
  });
}

function arrivalsOf(stokes: number, endTime: number): Arrivals {
  const releases = releasesOf(stokes);
  const paths = exactPaths(releases, endTime, samples);
  const lengths = paths.map((path, index) =>
    sum(path.map((place, step) => distance(place, path[step - 1] ?? releases[index].place))),
  );
  return { ends: paths.map((path) => path[samples - 1]), scale: mean(lengths), distance };
}

const secondOrder = {
  expected: 2,
  within: 0.2,
  metric: 'Order of the mean distance from the exact final places, between the two finest grids',
  evidence: 'exact',
  reason: 'Linear interpolation and velocity Verlet are both of second order.',
} as const;

export default defineCase({
  id: 'particle/taylor-green-stokes',
  title: 'Inertial particles in Taylor-Green vortices',
  purpose:
    'Particles with Stokes drag spiral out of a frozen array of vortices, which tests interpolation and inertia along curved paths. On the way into a stagnation point a particle is a damped spring, and passes the point only above a Stokes number of 1/4. The source has only pictures, so the parameters are chosen here: 32 particles start at rest, 0.5 from the centre of a vortex, and their exact paths are integrated through the exact field.',
  equations: [
    String.raw`\mathrm{St}\,\ddot{\mathbf x} = \mathbf u(\mathbf x) - \dot{\mathbf x}, \qquad \mathbf u = (-\cos x\,\sin y,\; \sin x\,\cos y)`,
  ],
  sources: [
    'Garg, Galvin, Li and Pannala (2010), Documentation of open-source MFIX-DEM software for gas-solids flows, section 4.6',
  ],
  parameters: {
    stokes: parameter.between(0.1, 1e-3, 100, { description: 'Stokes number', symbol: String.raw`\mathrm{St}` }),
    endTime: parameter.between(5, 0.5, 10, { description: 'Duration', symbol: 'T', unit: 's' }),
    cells: parameter.count(256, 128, { description: 'Cells along a side of the finest grid', symbol: 'N' }),
  },
  variants: [
    { name: 'St 0.1', tier: 'quick' },
    { name: 'St 1', tier: 'quick', params: { stokes: 1 } },
  ],
  memory: ({ cells }) => suspensionBytes.perCell * cells ** 2,
  judging({ stokes, endTime, cells }) {
    const setUp = [
      `Prescribe the steady velocity of the equations on a periodic square from −π to π, with ${cells} cells along each side.`,
      `Particles have Stokes drag alone, and a response time of ${stokes} s. Follow them up to t = ${endTime} s.`,
      'Particle n starts at rest at 0.5 (cos a, sin a), with a = π (n − 1) / 64.',
    ];
    return pathJudging(setUp, arrivalsOf(stokes, endTime), 2, secondOrder);
  },
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const { stokes, endTime } = params;
    const releases = releasesOf(stokes);
    const { ends, scale } = arrivalsOf(stokes, endTime);
    const grids = ladder(params.cells, 4);
    const runs: Paths[] = [];
    for (const cells of grids) runs.push(await computePaths(backend, releases, cells, endTime, samples));
    const errors = runs.map((paths) => mean(paths.map((path, index) => distance(path[samples - 1], ends[index]))));
    const study = { sizes: grids.map((cells) => side / cells), errors };
    const [finalX, finalY] = runs[3][0][samples - 1];
    values({ finalX, finalY });
    check.order('order', study, secondOrder);
    judgeArrivals(context, errors[3], scale);

    const approaches = [0.24, 0.26].map((each): Release => ({ stokes: each, place: [Math.PI / 2, Math.PI / 2 - 0.5] }));
    const overshoots = (paths: Paths): number[] =>
      paths.map((path) => Math.max(...path.map(([, y]) => y - Math.PI / 2)));
    const [below, above] = overshoots(await computePaths(backend, approaches, 128, 20, 100));
    const metric = 'Furthest distance in m beyond the stagnation point, up to t = 20 s';
    check.atMost('no overshoot at St = 0.24', below, {
      limit: 1e-12,
      metric,
      evidence: 'exact',
      reason: 'An overdamped spring never passes its rest, but for round-off.',
    });
    check.near('overshoot at St = 0.26', above, {
      expected: overshoots(exactPaths(approaches, 20, 100))[1],
      relative: 0.5,
      metric,
      evidence: 'exact',
      reason: 'So near critical damping, a strain rate that is 0.1 % low already lowers the overshoot by a fifth.',
    });

    const seen = (path: number[][]) => ({ x: path.map(([x]) => x), y: path.map(([, y]) => y) });
    plot.curves('Path from (0.5, 0)', { x: { label: 'x', unit: 'm' }, y: { label: 'y', unit: 'm' } }, [
      { label: 'exact', style: 'line', ...seen(exactPaths([releases[0]], endTime, 400)[0]) },
      { label: 'computed', style: 'points', ...seen(runs[3][0]) },
    ]);
    plot.convergence(
      'Error against cell size',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Mean distance', unit: 'm' } },
      2,
      { place: study },
    );
  },
});
