import { type Backend, type Coupling, createSuspension, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overTime, type Run, stated, type Verdicts } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { type Settler, Settling } from '../../oracles/settling.js';

type Setup = Omit<Settler, keyof typeof model> & { readonly gasVelocity: number };

const model = { drag: 'schiller-naumann', addedMass: 0, dragCoefficient: 0, surfaceTension: 1 } as const;

function evenly(duration: number, steps: number): number[] {
  return Array.from({ length: steps }, (_, index) => (duration * (index + 1)) / steps);
}

/** The upward velocity at each time, in a duct that is long enough for the whole path. */
async function release(backend: Backend, setup: Setup, coupling: Coupling, times: number[]): Promise<number[]> {
  const { diameter, gasVelocity, fluidDensity: density, viscosity } = setup;
  const oracle = new Settling({ ...setup, ...model });
  const heights = oracle.follow(times, gasVelocity).map(({ distance }, index) => gasVelocity * times[index] - distance);
  const [lowest, highest] = [Math.min(0, ...heights), Math.max(0, ...heights)];
  const duration = times[times.length - 1];
  // In creeping flow a particle's own disturbance reaches further, and only wider cells keep it below 2 %.
  const fewest = oracle.reynolds(oracle.terminal) < 1 ? 60 : 20;
  // The momentum that brings the particle up to speed is missing from the gas around it.
  const gained = (setup.particleDensity * Math.PI * Math.abs(gasVelocity / oracle.terminal - 1)) / (6 * density);
  const diameters = Math.max(fewest, Math.cbrt(gained / 0.02));
  const twoWay = coupling === 'two-way';
  const spacing = twoWay
    ? Math.max(diameters * diameter, (highest - lowest) / 30, Math.sqrt((viscosity * duration) / (50 * density)))
    : 4 * (Math.max(gasVelocity, Math.abs(oracle.terminal)) * duration + Math.sqrt((viscosity * duration) / density));
  const [across, margin] = twoWay ? [8, 6] : [1, 1];
  const along = Math.ceil((highest - lowest) / spacing) + 2 * margin;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: {
        cells: [across, across, along],
        size: [across * spacing, across * spacing, along * spacing],
        origin: [0, 0, lowest - margin * spacing],
      },
      fluid: { density, viscosity },
      boundaries: { z: [{ type: 'inflow', velocity: [0, 0, gasVelocity] }, { type: 'open' }] },
      initial: { velocity: [0, 0, gasVelocity] },
      gravity: [0, 0, -setup.gravity],
    },
    particles: [{ position: [spacing / 2, spacing / 2, 0], radius: diameter / 2, density: setup.particleDensity }],
    coupling,
  });
  const velocities: number[] = [];
  for (const time of times) {
    await (twoWay ? suspension.advanceTo(time) : suspension.step(time - suspension.time));
    velocities.push((await suspension.particles.read())[0].velocity[2]);
  }
  return velocities;
}

const secondOrder = {
  expected: 2,
  within: 0.2,
  metric: 'Order of the largest error of the velocity between the two finest steps',
  evidence: 'exact',
  reason: 'Velocity Verlet is of second order.',
} as const;

function judgeVelocity({ check }: Verdicts, gasVelocity: number, terminal: number, last: number, error: number): void {
  check.near('final velocity', last, {
    expected: gasVelocity - terminal,
    tolerance: 2e-5 * terminal,
    metric: 'Upward velocity in m/s, one-way',
    evidence: 'exact',
    reason: 'With the default parameters 9e-6 m/s, a twenty-fifth of what buoyancy contributes.',
  });
  check.small('transient', error / Math.max(gasVelocity, terminal), {
    tolerance: 1e-3,
    metric:
      'Largest error of the velocity at the finest step, over the larger of the gas velocity and the terminal slip',
    evidence: 'exact',
    reason:
      'The final velocity says nothing of the inertia. A step of at most a fortieth of the response time leaves far less at second order.',
  });
}

export default defineCase({
  id: 'particle/terminal-velocity',
  title: 'A particle in rising gas',
  purpose:
    'A particle is released at rest in a duct of rising gas, and settles to the gas velocity less its terminal slip. This tests nonlinear drag against a moving fluid with an inflow and an outlet, and that two-way coupling changes little while cells are much larger than the particle.',
  equations: [
    String.raw`\rho_p\,\dot v = -(\rho_p - \rho)\,g + \frac{18\mu}{d^2}\,(1 + 0.15\,\mathrm{Re}^{0.687})\,(U - v), \qquad \mathrm{Re} = \frac{\rho\,|U - v|\,d}{\mu}`,
  ],
  sources: [
    'Garg, Galvin, Li and Pannala (2010), Documentation of open-source MFIX-DEM software for gas-solids flows, section 4.4',
  ],
  parameters: {
    diameter: parameter.positive(1e-4, { description: 'Diameter', symbol: 'd', unit: 'm' }),
    particleDensity: parameter.positive(2000, {
      description: 'Density of the particle',
      symbol: String.raw`\rho_p`,
      unit: 'kg/m³',
    }),
    fluidDensity: parameter.positive(1.2, {
      description: 'Density of the gas',
      symbol: String.raw`\rho`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.positive(1.8e-5, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
    gasVelocity: parameter.positive(0.4, { description: 'Upward velocity of the gas', symbol: 'U', unit: 'm/s' }),
    gravity: parameter.positive(9.81, { description: 'Downward acceleration', symbol: 'g', unit: 'm/s²' }),
  },
  validate({ particleDensity, fluidDensity }) {
    if (particleDensity <= fluidDensity) throw new InputError('particleDensity must exceed fluidDensity');
  },
  judging(params) {
    const { gasVelocity } = params;
    const oracle = new Settling({ ...params, ...model });
    const error = (run: Run): number => largestMagnitude(run.get('v').errors);
    return {
      setUp: [
        `A particle is released at rest in gas that rises uniformly at ${gasVelocity} m/s, and does not disturb it.`,
        `Gravity, buoyancy and the drag of Schiller and Naumann act on it, and no added mass. Take steps of ${stated(oracle.riseTime / 200)} s or less.`,
      ],
      coordinates: [overTime(10 * oracle.riseTime)],
      quantities: [
        {
          name: 'v',
          aliases: ['velocity'],
          description: 'upward velocity',
          unit: 'm/s',
          along: (times) => oracle.follow(times, gasVelocity).map(({ slip }) => gasVelocity - slip),
        },
      ],
      judge(trial) {
        judgeVelocity(
          trial,
          gasVelocity,
          oracle.terminal,
          trial.finest.get('v').values.at(-1) as number,
          error(trial.finest),
        );
        trial.study('velocity', error, secondOrder);
      },
    };
  },
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const { gasVelocity } = params;
    const oracle = new Settling({ ...params, ...model });
    const { terminal, riseTime } = oracle;
    const exactAt = (times: number[]): number[] =>
      oracle.follow(times, gasVelocity).map(({ slip }) => gasVelocity - slip);
    // A gas much faster than the terminal slip gives a shorter response at the start.
    const initialRate = (oracle.pull - oracle.acceleration(gasVelocity)) / gasVelocity;
    const coarsest = Math.ceil(Math.max(50, 10 * initialRate * riseTime));
    const counts = [1, 2, 4].map((refinement) => refinement * coarsest);
    const errors: number[] = [];
    for (const count of counts) {
      const times = evenly(riseTime, count);
      const [computed, exact] = [await release(backend, params, 'one-way', times), exactAt(times)];
      errors.push(largestMagnitude(computed.map((velocity, index) => velocity - exact[index])));
    }
    const study = { sizes: counts.map((count) => riseTime / count), errors };
    check.order('order', study, secondOrder);
    const finalVelocity = (await release(backend, params, 'one-way', evenly(10 * riseTime, 40)))[39];
    judgeVelocity(context, gasVelocity, terminal, finalVelocity, errors[2]);
    const times = evenly(5 * riseTime, 40);
    const [oneWay, twoWay] = [
      await release(backend, params, 'one-way', times),
      await release(backend, params, 'two-way', times),
    ];
    check.near('slip, two-way', gasVelocity - twoWay[39], {
      expected: gasVelocity - exactAt(times)[39],
      relative: 0.02,
      metric: 'Final slip against the undisturbed gas in m/s, in cells of 20 diameters or more',
      evidence: 'exact',
      reason: 'The particle feels its own disturbance, which is of the order of its radius over the cell size.',
    });
    values({ finalVelocity, finalVelocityTwoWay: twoWay[39] });

    const dense = evenly(5 * riseTime, 400);
    plot.curves('Velocity', { x: { label: 'Time', unit: 's' }, y: { label: 'Upward velocity', unit: 'm/s' } }, [
      { label: 'exact', style: 'line', x: dense, y: exactAt(dense) },
      { label: 'one-way', style: 'points', x: times, y: oneWay },
      { label: 'two-way', style: 'points', x: times, y: twoWay },
    ]);
    plot.convergence(
      'Error against time step',
      { x: { label: 'Time step', unit: 's' }, y: { label: 'Largest error', unit: 'm/s' } },
      2,
      { velocity: study },
    );
  },
});
