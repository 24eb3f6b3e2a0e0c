import { type Backend, createSuspension, InputError, suspensionBytes } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { integrate } from '../../oracles/ode.js';

const critical = 1 / (8 * Math.PI);
const step = 0.005;
/** A particle has left when it is further than this beyond the square. */
const threshold = 1e-9;

/** The x and y of each particle after each step. */
type Paths = number[][][];

function fluid(x: number, y: number): [number, number] {
  const [alongX, alongY] = [2 * Math.PI * x, 2 * Math.PI * y];
  return [Math.cos(alongX) * Math.sin(alongY), -Math.sin(alongX) * Math.cos(alongY)];
}

function exactPaths(starts: number[][], stokes: number, steps: number): Paths {
  const rates = (_: number, [x, y, u, v]: readonly number[]): number[] => {
    const [fluidU, fluidV] = fluid(x, y);
    return [u, v, (fluidU - u) / stokes, (fluidV - v) / stokes];
  };
  return starts.map(([x, y]) => {
    let state = [x, y, ...fluid(x, y)];
    return Array.from({ length: steps }, () => {
      state = integrate(rates, state, 0, step, stokes / 8);
      return state.slice(0, 2).map((place) => place - Math.round(place));
    });
  });
}

async function computePaths(
  backend: Backend,
  starts: number[][],
  stokes: number,
  cells: number,
  steps: number,
): Promise<Paths> {
  const radius = 1e-4;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, 1], size: [1, 1, 1], origin: [-0.5, -0.5, 0] },
      fluid: { density: 1, viscosity: 1 },
    },
    particles: starts.map(([x, y]) => ({
      position: [x, y, 0.5],
      velocity: [...fluid(x, y), 0],
      radius,
      mass: 6 * Math.PI * radius * stokes,
    })),
    coupling: 'one-way',
    forces: { drag: 'stokes', pressureGradient: false },
    prescribed: { velocity: ['cos(2 pi x) sin(2 pi y)', '-sin(2 pi x) cos(2 pi y)', 0] },
  });
  const { particles } = suspension;
  const paths: Paths = starts.map(() => []);
  for (let taken = 0; taken < steps; taken++) {
    await suspension.step(step);
    const [x, y] = [await particles.readColumn(particles.position.x), await particles.readColumn(particles.position.y)];
    for (const [index, path] of paths.entries()) path.push([x[index], y[index]]);
  }
  return paths;
}

/** The furthest that a path goes beyond the square; negative if it stays within. */
function excursion(path: number[][]): number {
  return path.reduce((most, [x, y]) => Math.max(most, Math.abs(x) - 0.25, Math.abs(y) - 0.25), -1);
}

export default defineCase({
  id: 'particle/taylor-green-critical-stokes',
  title: 'The critical Stokes number of a Taylor-Green vortex',
  purpose:
    'Particles spiral out of a frozen vortex towards the square that bounds it, of side 1/2. Near a corner each is a damped spring, so below a Stokes number of 1/(8π) none ever leaves, and above it all do. Interpolation that leaks across the square, or a response time that is off by well over the margin, fails one of the two. Those that leave also end on the lines between the vortices, so only their colour tells the last two figures apart.',
  equations: [
    String.raw`\mathrm{St}\,\ddot{\mathbf x} = \mathbf u(\mathbf x) - \dot{\mathbf x}, \qquad \mathbf u = (\cos 2\pi x\,\sin 2\pi y,\; -\sin 2\pi x\,\cos 2\pi y), \qquad \mathrm{St}_{\text{cr}} = \frac{1}{8\pi}`,
  ],
  sources: ['Yao and Capecelatro (2018), Physical Review Fluids 3, 034301, section IV B'],
  parameters: {
    margin: parameter.between(0.1, 0.1, 0.9, {
      description: 'The two Stokes numbers are this share below and above the critical one',
    }),
    perSide: parameter.count(8, 2, { description: 'Particles along a side of the square' }),
    endTime: parameter.between(10, 10, 100, { description: 'Duration', symbol: 'T', unit: 's' }),
    cells: parameter.count(64, 48, { description: 'Cells along a side of the grid; a multiple of 4', symbol: 'N' }),
  },
  memory: ({ cells, perSide, endTime }) => suspensionBytes.perCell * cells ** 2 + (300 * perSide ** 2 * endTime) / step,
  validate({ cells }) {
    if (cells % 4 > 0)
      throw new InputError('cells must be a multiple of 4, so that the grid is symmetric about the square');
  },
  async run({ params, backend, check, plot, values }) {
    const { margin, perSide, cells } = params;
    const steps = Math.round(params.endTime / step);
    const starts = Array.from({ length: perSide ** 2 }, (_, index) =>
      [index % perSide, Math.floor(index / perSide)].map((place) => (place + 0.5) / (2 * perSide) - 0.25),
    );
    const [light, heavy] = [(1 - margin) * critical, (1 + margin) * critical];
    const below = await computePaths(backend, starts, light, cells, steps);
    const above = await computePaths(backend, starts, heavy, cells, steps);
    const furthest = Math.max(...below.map(excursion));
    const left = above.filter((path) => excursion(path) > threshold).length;
    values({ furthest, left });
    check.atMost('none leaves below', furthest, {
      limit: threshold,
      metric: `Furthest distance in m beyond the square, at ${(1 - margin).toFixed(2)} of the critical Stokes number`,
      evidence: 'exact',
      reason: 'An overdamped spring never passes its rest, but for round-off.',
    });
    // A particle at the very centre never moves, and one near it may still be on its way.
    const exact = exactPaths(starts, heavy, steps);
    const leaving = (share: number): number =>
      exact.filter((path) => excursion(path.slice(0, share * steps)) > threshold).length;
    check.near('all leave above', left, {
      expected: leaving(1),
      tolerance: leaving(1) - leaving(0.8),
      metric: `Particles that have left the square, at ${(1 + margin).toFixed(2)} of the critical Stokes number`,
      evidence: 'exact',
      reason: 'As many as on the exact paths. Only one that leaves in the last fifth of the time may be missed.',
    });

    const shown = Math.floor(perSide / 2) - 1;
    const gap = (path: number[][]) => {
      const gaps = path.map((place) => -excursion([place]));
      const leaves = gaps.findIndex((distance) => distance < 0);
      const y = leaves < 0 ? gaps : gaps.slice(0, leaves);
      return { x: y.map((_, taken) => (taken + 1) * step), y };
    };
    plot.curves(
      'Distance of one particle from the square, until it leaves',
      { x: { label: 'Time', unit: 's' }, y: { label: 'Distance', unit: 'm', logarithmic: true } },
      [
        { label: 'below, computed', style: 'line', ...gap(below[shown]) },
        { label: 'below, exact', style: 'dashed', ...gap(exactPaths([starts[shown]], light, steps)[0]) },
        { label: 'above, computed', style: 'line', ...gap(above[shown]) },
        { label: 'above, exact', style: 'dashed', ...gap(exact[shown]) },
      ],
    );
    for (const [name, paths] of Object.entries({ below, above })) {
      plot.snapshot(
        `At the end, ${name} the critical Stokes number`,
        {
          x: { label: 'x', unit: 'm', range: [-0.5, 0.5] },
          y: { label: 'y', unit: 'm', range: [-0.5, 0.5] },
          quantity: { label: 'Furthest beyond the square', unit: 'm' },
        },
        paths.map((path) => [path[steps - 1][0], path[steps - 1][1], 0.008, Math.max(0, excursion(path))]),
      );
    }
  },
});
