import {
  type Backend,
  epsilonOf,
  InputError,
  Lattice,
  type LatticeOptions,
  runToSteadyState,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { stated } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';

interface Channel {
  readonly nodes: number;
  readonly relaxationTime: number;
  readonly speed: number;
}

/** Steps in which the slowest mode falls by e: viscous, or kinetic at either relaxation time. */
function decayTime({ nodes, relaxationTime }: Channel): number {
  const excess = relaxationTime - 0.5;
  return (3 * nodes ** 2) / (Math.PI ** 2 * excess) + 2 * excess + 1 / excess;
}

function drivingForce({ nodes, relaxationTime, speed }: Channel): number {
  return (8 * ((relaxationTime - 0.5) / 3) * speed) / nodes ** 2;
}

const criterion = {
  metric: 'largest error of any velocity component over U',
  evidence: 'exact',
  tolerance: 1e-10,
  reason: 'the scheme is exact for this flow, which leaves round-off and the end of the transient',
} as const;

function toleranceInFloat32(channel: Channel): number {
  return epsilonOf({ name: 'gpu' }) * (32 + 2 * decayTime(channel));
}

function flowsOf(channel: Channel) {
  const { nodes, relaxationTime, speed } = channel;
  const [force, viscosity] = [drivingForce(channel), (relaxationTime - 0.5) / 3];
  return [
    { name: 'Poiseuille', force, wall: 0, at: (y: number): number => (force * y * (nodes - y)) / (2 * viscosity) },
    { name: 'Couette', force: 0, wall: speed, at: (y: number): number => (speed * y) / nodes },
  ];
}

function along(axis: number, value: number, elsewhere = 0): Triple {
  return [axis === 0 ? value : elsewhere, axis === 1 ? value : elsewhere, axis === 2 ? value : elsewhere];
}

export default defineCase({
  id: 'lbm/channel',
  title: 'Lattice-Boltzmann flow between plane walls',
  purpose:
    'With two relaxation times in the right ratio, bounce-back puts a wall exactly halfway between nodes, so the parabola of Poiseuille flow and the line of Couette flow come out to round-off at any viscosity. This tests the viscosity, the body force G and the moving wall, across each axis, with and without the inertial terms.',
  equations: [
    String.raw`\nu = \tfrac13\left(\tau - \tfrac12\right), \qquad \left(\tau - \tfrac12\right)\left(\tau^- - \tfrac12\right) = \tfrac{3}{16}`,
    String.raw`u_\text{Poiseuille} = \frac{G\,y\,(H-y)}{2\nu}, \quad G = \frac{8\nu U}{H^2}, \qquad u_\text{Couette} = \frac{U y}{H}`,
  ],
  sources: ['van der Hoef et al. 2006, Multiscale modeling of gas-fluidized beds, Fig. 7'],
  parameters: {
    nodes: parameter.count(25, 1, { description: 'nodes between the walls', symbol: 'H' }),
    relaxationTime: parameter.between(0.8, 0.501, 100, { description: 'in time steps', symbol: String.raw`\tau` }),
    speed: parameter.between(0.05, 1e-12, 0.3, {
      description: 'of the moving wall, and at the centre of the parabola, in lattice units',
      symbol: 'U',
    }),
  },
  float32:
    'a rounding in each step builds up for as many steps as the slowest mode takes to decay, so the profiles may err by 2 roundings for each of those steps, and 32 more.',
  obstacle: (params, { name }) =>
    name === 'gpu' && toleranceInFloat32(params) > 1e-3
      ? 'in float32 round-off would build up to 0.1 % in so slow a channel: lower nodes or raise relaxationTime'
      : undefined,
  validate(params) {
    if (drivingForce(params) > 0.1)
      throw new InputError('the force would start the fluid near the speed of sound: lower speed or relaxationTime');
    if (decayTime(params) > 1e5)
      throw new InputError('round-off would build up in so slow a channel: lower nodes or raise relaxationTime');
  },

  judging: (params) => ({
    setUp: [
      `In lattice units: ${params.nodes} nodes lie between two walls, the first at y = 0.5. Run to the steady state, and print 12 digits or more.`,
      `For Poiseuille flow both walls rest, and the force per mass is ${drivingForce(params)}.`,
      `For Couette flow the upper wall slides at ${stated(params.speed)}.`,
    ],
    coordinates: [
      { name: 'y', description: 'distance from the fixed wall, in spacings', unit: '', range: [0, params.nodes] },
    ],
    quantities: flowsOf(params).map(({ name, at }) => ({
      name: name.toLowerCase(),
      description: `velocity of the ${name} flow`,
      unit: '',
      optional: true,
      at,
    })),
    judge({ check, finest }) {
      for (const { name } of flowsOf(params).filter((flow) => finest.has(flow.name.toLowerCase())))
        check.small(
          `${name} profile`,
          largestMagnitude(finest.get(name.toLowerCase()).errors) / params.speed,
          criterion,
        );
    },
  }),

  async run({ params, backend, check, plot, values }) {
    const { nodes, relaxationTime, speed } = params;
    const heights = Array.from({ length: nodes }, (_, node) => node + 0.5);
    const flows = flowsOf(params).map((flow) => ({ ...flow, exact: heights.map(flow.at) }));
    const profiles: Curve[] = [];
    const errors: Curve[] = [];
    for (const [colour, flow] of flows.entries()) {
      const worst: number[] = [];
      for (const [across, axis] of ['x', 'y', 'z'].entries()) {
        for (const stokes of [false, true]) {
          const streamwise = (across + 2) % 3;
          const velocity = await steadyVelocity(backend, decayTime(params), {
            nodes: along(across, nodes, 1),
            relaxationTime,
            stokes,
            force: along(streamwise, flow.force),
            walls: { [axis]: { upper: along(streamwise, flow.wall) } },
          });
          const misses = velocity.map((part, index) => (index === streamwise ? difference(part, flow.exact) : part));
          worst.push(...misses.map((miss) => largestMagnitude(miss) / speed));
          if (axis !== 'y' || stokes) continue;
          const [y] = velocity;
          values({ [`${flow.name.toLowerCase()}Velocity`]: y[nodes >> 1] });
          profiles.push(
            { label: `${flow.name}, computed`, style: 'points', colour, x: heights, y },
            { label: `${flow.name}, exact`, style: 'line', colour, x: heights, y: flow.exact },
          );
          errors.push({ label: flow.name, style: 'linePoints', x: heights, y: misses[0].map((miss) => miss / speed) });
        }
      }
      check.small(`${flow.name} profile`, largestMagnitude(worst), {
        ...criterion,
        ...(backend.name === 'gpu' && { tolerance: toleranceInFloat32(params) }),
        metric: `${criterion.metric}, across each axis, with and without inertia`,
      });
    }
    const x = { label: 'distance from the fixed wall', unit: 'spacings' };
    plot.curves('Velocity', { x, y: { label: 'velocity', unit: 'spacings/step' } }, profiles);
    plot.curves('Error', { x, y: { label: 'error over U', unit: '' } }, errors);
  },
});

async function steadyVelocity(backend: Backend, decay: number, options: LatticeOptions): Promise<Triple<Float64Array>> {
  const lattice = new Lattice(backend, options);
  await runToSteadyState(lattice, { tolerance: 2e-12, mostSteps: Math.ceil(100 * decay) + 10_000 });
  return lattice.velocity();
}
