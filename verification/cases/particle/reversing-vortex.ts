import { type Backend, createSuspension, InputError, suspensionBytes, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { ladder } from '../../oracles/convergence.js';
import { difference, mean } from '../../oracles/norms.js';
import { integrate } from '../../oracles/ode.js';
import { type Arrivals, judgeArrivals, pathJudging } from './paths.js';

interface Setup {
  readonly dimensions: number;
  readonly period: number;
}

const tracers = 200;

function velocityAt({ dimensions, period }: Setup, time: number, place: readonly number[]): number[] {
  const [squares, doubles] = [
    place.map((value) => Math.sin(Math.PI * value) ** 2),
    place.map((value) => Math.sin(2 * Math.PI * value)),
  ];
  const shape =
    dimensions === 2
      ? [squares[0] * doubles[1], -doubles[0] * squares[1], 0]
      : [
          2 * squares[0] * doubles[1] * doubles[2],
          -doubles[0] * squares[1] * doubles[2],
          -doubles[0] * doubles[1] * squares[2],
        ];
  return shape.map((value) => value * Math.cos((Math.PI * time) / period));
}

/** On a circle, or on a golden spiral over a sphere. The first is the one furthest along x. */
function startingPlaces({ dimensions }: Setup): Triple[] {
  return Array.from({ length: tracers }, (_, index): Triple => {
    const angle = (2 * Math.PI * index) / (dimensions === 2 ? tracers : (1 + Math.sqrt(5)) / 2);
    if (dimensions === 2) return [0.5 + 0.15 * Math.cos(angle), 0.75 + 0.15 * Math.sin(angle), 0.5];
    const along = 1 - (2 * index) / (tracers - 1);
    const across = 0.15 * Math.sqrt(1 - along ** 2);
    return [0.35 + 0.15 * along, 0.35 + across * Math.cos(angle), 0.35 + across * Math.sin(angle)];
  });
}

async function carry(backend: Backend, setup: Setup, cells: number, duration: number, step: number): Promise<Triple[]> {
  const flat = setup.dimensions === 2;
  const shape = flat
    ? ['sin(pi*x)^2 * sin(2*pi*y)', '-sin(2*pi*x) * sin(pi*y)^2', '0']
    : [
        '2 * sin(pi*x)^2 * sin(2*pi*y) * sin(2*pi*z)',
        '-sin(2*pi*x) * sin(pi*y)^2 * sin(2*pi*z)',
        '-sin(2*pi*x) * sin(2*pi*y) * sin(pi*z)^2',
      ];
  const [x, y, z] = shape.map((formula) => `${formula} * cos(pi * t / ${setup.period})`);
  const wall = { type: 'wall' } as const;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, flat ? 1 : cells], size: [1, 1, 1] },
      fluid: { density: 1, viscosity: 0 },
      boundaries: { x: wall, y: wall, z: flat ? 'periodic' : wall },
    },
    particles: startingPlaces(setup).map((position) => ({ position, radius: 1e-3, density: 1 })),
    coupling: 'one-way',
    prescribed: { velocity: [x, y, z] },
    tracers: true,
  });
  await suspension.advanceTo(duration, { step });
  return (await suspension.particles.read()).map(({ position }) => position);
}

function meanDistance(first: readonly (readonly number[])[], second: readonly (readonly number[])[]): number {
  return mean(first.map((place, index) => Math.hypot(...difference(place, second[index]))));
}

const stepOf = ({ period }: Setup): number => period / (500 * Math.ceil(period / 0.25));

/** At the greatest deformation. The last part of the state is the length of the path. */
function arrivalsOf(setup: Setup): Arrivals {
  const rates = (time: number, state: readonly number[]): number[] => {
    const velocity = velocityAt(setup, time, state);
    return [...velocity, Math.hypot(...velocity)];
  };
  const states = startingPlaces(setup).map((place) =>
    integrate(rates, [...place, 0], 0, setup.period / 2, 4 * stepOf(setup)),
  );
  return {
    ends: states.map((state) => state.slice(0, 3)),
    scale: mean(states.map((state) => state[3])),
    distance: (first, second) => meanDistance([first], [second]),
  };
}

const secondOrder = {
  expected: 2,
  within: 0.2,
  metric: 'Order of the mean distance from the exact places at T/2, between the two finest grids',
  evidence: 'exact',
  reason: 'Linear interpolation is of second order.',
} as const;

export default defineCase({
  id: 'particle/reversing-vortex',
  title: 'Tracers in a vortex that reverses',
  purpose:
    'A prescribed vortex deforms a ring or a shell of tracers, reverses, and brings them back. The return tests the time stepping, but cancels the error of the interpolation; so the places at the greatest deformation are also compared with paths through the exact field. The source prints a factor of 2 in the 2-D u, with which the field is not solenoidal, and a radius of 0.5 for the shell, which leaves the box. Here there is no such factor, and both radii are 0.15.',
  equations: [
    String.raw`\text{2-D: } \mathbf u = (\sin^2\pi x\,\sin 2\pi y,\; -\sin 2\pi x\,\sin^2\pi y)\,\cos(\pi t/T)`,
    String.raw`\text{3-D: } u = 2\sin^2\pi x\,\sin 2\pi y\,\sin 2\pi z\,\cos(\pi t/T), \qquad v = -\sin 2\pi x\,\sin^2\pi y\,\sin 2\pi z\,\cos(\pi t/T), \qquad w \text{ likewise}`,
  ],
  sources: [
    'Garg, Galvin, Li and Pannala (2010), Documentation of open-source MFIX-DEM software for gas-solids flows, section 4.5',
  ],
  parameters: {
    dimensions: parameter.count(2, 2, { description: 'Dimensions, 2 or 3' }),
    period: parameter.between(0.25, 1e-3, 2, { description: 'Time until the tracers return', symbol: 'T', unit: 's' }),
    cycles: parameter.count(15, 1, { description: 'Returns' }),
    cells: parameter.count(128, 64, { description: 'Cells along a side of the finest grid', symbol: 'N' }),
  },
  variants: [
    { name: '2-D', tier: 'quick' },
    { name: '3-D', tier: 'standard', params: { dimensions: 3, cells: 64 } },
  ],
  validate({ dimensions }) {
    if (dimensions > 3) throw new InputError(`dimensions must be 2 or 3, not ${dimensions}`);
  },
  memory: ({ cells, dimensions }) => suspensionBytes.perCell * cells ** dimensions,
  judging(params) {
    const start =
      params.dimensions === 2
        ? `(0.5 + 0.15 cos a, 0.75 + 0.15 sin a), with a = 2π (n − 1) / ${tracers}`
        : `0.35 + 0.15 (c, √(1 − c²) cos a, √(1 − c²) sin a), with c = 1 − 2 (n − 1) / ${tracers - 1} and a = 4π (n − 1) / (1 + √5)`;
    const setUp = [
      `Prescribe the velocity of the equations on a unit box with ${params.cells} cells along each side, and carry tracers up to t = ${params.period / 2} s.`,
      `Tracer n starts at ${start}.`,
    ];
    return pathJudging(setUp, arrivalsOf(params), params.dimensions, secondOrder);
  },
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const { period, cycles } = params;
    const step = stepOf(params);
    const start = startingPlaces(params);
    const { ends: exact, scale } = arrivalsOf(params);
    const grids = ladder(params.cells, 4);
    const runs: Triple[][] = [];
    for (const cells of grids) runs.push(await carry(backend, params, cells, period / 2, step));
    const study = { sizes: grids.map((cells) => 1 / cells), errors: runs.map((run) => meanDistance(run, exact)) };
    check.order('order', study, secondOrder);
    judgeArrivals(context, study.errors[3], scale);
    const returned = await carry(backend, params, 16, cycles * period, step);
    const returnError = meanDistance(returned, start);
    check.small('return', returnError, {
      tolerance: 2.5e-5 * Math.max(1, cycles / 15),
      metric: `Mean distance in m from the start after ${cycles} returns, on 16 cells a side`,
      evidence: 'exact',
      reason: 'What the source reports in 2-D after 15 returns, and in proportion for more.',
    });
    values({ returnError, deformedX: runs[3][0][0], deformedY: runs[3][0][1] });

    const seen = (places: readonly (readonly number[])[]) => ({
      x: places.map(([x]) => x),
      y: places.map(([, y]) => y),
    });
    const style = params.dimensions === 2 ? 'line' : 'points';
    plot.curves('Tracers, seen along z', { x: { label: 'x', unit: 'm' }, y: { label: 'y', unit: 'm' } }, [
      { label: 'after the last return', style, ...seen(returned) },
      { label: 'exact at T/2', style, ...seen(exact) },
      {
        label: 'computed at T/2, every fifth',
        style: 'points',
        ...seen(runs[3].filter((_, index) => index % 5 === 0)),
      },
    ]);
    plot.convergence(
      'Error at T/2 against cell size',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Mean distance', unit: 'm' } },
      2,
      { place: study },
    );
  },
});
