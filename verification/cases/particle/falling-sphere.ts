import { dragLawNames, epsilonOf, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type OrderCriterion, overTime, type Run, stated, type Verdicts } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { type Settler, Settling } from '../../oracles/settling.js';
import { drop, evenly } from './drop.js';
import { judgeHistory } from './history-force.js';
import { judgeMeasuredDrag, judgeMeasuredFalls } from './measured-spheres.js';

/** Of 150 steps. With more than that, the error would be lost in the round-off of float32. */
const ladders = { float64: [1, 2, 4, 8], float32: [0.2, 0.5, 1] };
/** In rise times. By then no law leaves a trace of the start in sixteen digits. */
const settled = 1000;

/** Fine steps through the transient, then long ones. */
function scheduleTo(end: number, riseTime: number): number[] {
  let reached = 0;
  return [
    [2, 600],
    [10, 100],
    [settled, 0.1],
  ].flatMap(([until, perRise]) => {
    const from = reached;
    reached = Math.min(end, until * riseTime);
    const steps = Math.ceil((perRise * (reached - from)) / riseTime);
    return reached > from * (1 + 1e-12) ? evenly(from, reached, from === 0 ? Math.max(400, steps) : steps) : [];
  });
}

const transient = {
  tolerance: 1e-4,
  metric: 'Largest error of the velocity over the terminal one, with 150 steps up to t95, when it reaches 95 %',
  evidence: 'exact',
  reason: 'Four times the error of the midpoint rule with Stokes drag.',
} as const;

function judgeEnd({ check }: Verdicts, name: 'velocity' | 'distance', value: number, expected: number): void {
  check.near(`${name} at the end`, value, {
    expected,
    relative: 1e-4,
    metric: name === 'velocity' ? 'Downward velocity in m/s' : 'Distance fallen in m',
    evidence: 'exact',
    reason: 'The same as for the transient, whose steps are four times as long.',
  });
}

function orderCriterion({ drag }: Settler): OrderCriterion {
  const grounds = { metric: 'Order of the largest error of the velocity', evidence: 'exact', expected: 2 } as const;
  return ['stokes', 'constant'].includes(drag)
    ? { ...grounds, within: 0.2, reason: 'Velocity Verlet is of second order.' }
    : {
        ...grounds,
        atLeast: 1.5,
        reason: 'This law has a fractional power of the slip, or a switch, so order 2 is not assured.',
      };
}

/** How many times the difference of weight and buoyancy magnifies their round-off. */
function cancellation({ particleDensity, fluidDensity }: Settler): number {
  return (particleDensity + fluidDensity) / Math.abs(particleDensity - fluidDensity);
}

function dragJumps({ drag }: Settler, oracle: Settling): boolean {
  return ['wen-yu', 'gidaspow', 'patankar'].includes(drag) && oracle.reynolds(0.95 * oracle.terminal) > 1000;
}

export default defineCase({
  id: 'particle/falling-sphere',
  title: 'A sphere falling from rest',
  purpose:
    'One point sphere is released in still fluid, and sinks or rises to its terminal velocity. It runs through the grid, the interpolation and the force model, and tests drag, buoyancy, added mass, the order of the time stepping and the sub-steps within a long step of the flow. The run with Stokes drag also tests the history force, and sets the drag laws beside measured spheres. Below, v is downward, v_t is its terminal value and τ the response time.',
  equations: [
    String.raw`(\rho_p + C_m\rho)\,\dot v = (\rho_p - \rho)\,g - \frac{18\,\mu\,F(\mathrm{Re})}{d^2}\,v, \qquad F = \frac{C_d\,\mathrm{Re}}{24}, \qquad \mathrm{Re} = \frac{\rho\,|v|\,d}{\mu}`,
    String.raw`\text{Stokes: } v = v_t\,(1 - e^{-t/\tau}), \qquad \text{constant } C_d\text{: } v = v_t \tanh(t/\tau), \qquad \tau = \frac{v_t\,(\rho_p + C_m\rho)}{(\rho_p - \rho)\,g}`,
    String.raw`\text{With history: } (\rho_p + C_m\rho)\,\dot v = (\rho_p - \rho)\,g - \frac{18\,\mu}{d^2}\,v - \frac{9}{d}\sqrt{\frac{\rho\mu}{\pi}}\int_0^t \frac{\dot v(s)}{\sqrt{t - s}}\,ds`,
    String.raw`\frac{v}{v_t} = 1 - \frac{\alpha\,E(\beta\sqrt{t/\tau}) - \beta\,E(\alpha\sqrt{t/\tau})}{\alpha - \beta}, \qquad E(z) = e^{z^2}\operatorname{erfc} z, \qquad \alpha\beta = 1, \qquad (\alpha + \beta)^2 = \frac{9\rho/2}{\rho_p + C_m\rho}`,
  ],
  sources: [
    'Shams, Finn and Apte (2011), A numerical scheme for Euler-Lagrange simulation of bubbly flows in complex systems, Eqs. 4 and 45',
    'Roos and Willmarth (1971), AIAA J. 9(2), 285-291, Table 1',
    'Mordant and Pinton (2000), Eur. Phys. J. B 18, 343-352',
  ],
  parameters: {
    diameter: parameter.positive(5e-5, { description: 'Diameter', symbol: 'd', unit: 'm' }),
    particleDensity: parameter.positive(2500, {
      description: 'Density of the sphere',
      symbol: String.raw`\rho_p`,
      unit: 'kg/m³',
    }),
    fluidDensity: parameter.positive(1000, {
      description: 'Density of the fluid',
      symbol: String.raw`\rho`,
      unit: 'kg/m³',
    }),
    viscosity: parameter.positive(1e-3, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
    addedMass: parameter.nonNegative(0.5, { description: 'Added-mass coefficient', symbol: 'C_m' }),
    gravity: parameter.real(9.81, { description: 'Downward acceleration', symbol: 'g', unit: 'm/s²' }),
    drag: parameter.choice('stokes', dragLawNames, { description: 'Drag law' }),
    dragCoefficient: parameter.positive(0.44, { description: 'Of the constant law', symbol: 'C_d' }),
    surfaceTension: parameter.positive(0.072, {
      description: 'For the clean-bubble law',
      symbol: String.raw`\sigma`,
      unit: 'N/m',
    }),
    endTime: parameter.positive(5e-4, { description: 'Duration', symbol: 'T', unit: 's' }),
  },
  variants: [
    { name: 'Stokes', tier: 'quick' },
    {
      name: 'steel in water',
      tier: 'quick',
      params: { drag: 'constant', diameter: 0.01, particleDensity: 7800, endTime: 0.2 },
    },
    {
      name: 'grain in air',
      tier: 'quick',
      params: {
        ...{ drag: 'schiller-naumann', diameter: 1e-4, particleDensity: 2000, fluidDensity: 1.2 },
        ...{ viscosity: 1.8e-5, addedMass: 0, endTime: 0.05 },
      },
    },
    {
      name: 'nylon in oil',
      tier: 'quick',
      params: {
        ...{ drag: 'schiller-naumann', diameter: 0.015, particleDensity: 1120, fluidDensity: 960 },
        ...{ viscosity: 0.058, endTime: 0.1 },
      },
    },
    {
      name: 'bubble in water',
      tier: 'quick',
      params: { drag: 'clean-bubble', diameter: 1.6e-3, particleDensity: 1.2, endTime: 0.01 },
    },
  ],
  float32:
    'the transient is judged as in float64, and its order on 30 to 150 steps. The terminal velocity may err by 32 roundings, since a smaller kick is rounded away, and by 4 roundings of weight and buoyancy.',
  obstacle: (params, { name }) =>
    name === 'gpu' && cancellation(params) > 50 && params.particleDensity !== params.fluidDensity
      ? 'the densities are within 4 % of each other, and in float32 the round-off of their difference hides the error of the steps'
      : undefined,
  judging(params) {
    const oracle = new Settling(params);
    if (oracle.terminal === 0)
      throw new InputError('this sphere neither sinks nor rises, so there is nothing to compare');
    const error = (run: Run): number => largestMagnitude(run.get('v').errors) / Math.abs(oracle.terminal);
    return {
      setUp: [
        `One point sphere is released at rest in still fluid, which it does not disturb. Gravity, buoyancy, added mass and the drag law "${params.drag}" act on it.`,
        `It reaches 95 % of its terminal velocity at t95 = ${stated(oracle.riseTime)} s. The limits are meant for a method of second order, with steps of t95/600.`,
      ],
      coordinates: [overTime(Math.min(params.endTime, settled * oracle.riseTime))],
      quantities: [
        {
          name: 'v',
          aliases: ['velocity'],
          description: 'downward velocity',
          unit: 'm/s',
          along: (times) => oracle.follow(times).map(({ slip }) => slip),
        },
        {
          name: 'distance',
          description: 'distance fallen',
          unit: 'm',
          optional: true,
          along: (times) => oracle.follow(times).map(({ distance }) => distance),
        },
      ],
      judge(trial) {
        for (const [name, column] of [
          ['velocity', 'v'],
          ['distance', 'distance'],
        ] as const) {
          if (!trial.finest.has(column)) continue;
          const { values, exact } = trial.finest.get(column);
          judgeEnd(trial, name, values[values.length - 1], exact[exact.length - 1]);
        }
        trial.check.small('transient', error(trial.finest), {
          ...transient,
          metric: 'Largest error of the velocity over the terminal one',
        });
        trial.study('velocity', error, dragJumps(params, oracle) ? undefined : orderCriterion(params));
      },
    };
  },
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const oracle = new Settling(params);
    const { terminal, riseTime } = oracle;
    const { endTime } = params;
    const single = backend.name === 'gpu';
    const refinements = single ? ladders.float32 : ladders.float64;
    if (terminal === 0) {
      const [{ slip }] = await drop(backend, params, [Math.min(endTime, 1)], params.diameter);
      values({ finalVelocity: slip, terminalVelocity: slip });
      check.small('rest', slip, {
        tolerance: (single ? 4 * epsilonOf(backend) : 1e-12) * Math.abs(params.gravity) * Math.min(endTime, 1),
        metric: 'Velocity in m/s',
        evidence: 'exact',
        reason: 'Buoyancy cancels the weight, to round-off.',
      });
      return;
    }
    const run = (times: number[]) => drop(backend, params, times, Math.abs(terminal) * times[times.length - 1]);

    const times = scheduleTo(endTime, riseTime);
    const [path, exact] = [await run(times), oracle.follow(times)];
    const [last, lastExact] = [path[path.length - 1], exact[exact.length - 1]];
    if (endTime > settled * riseTime)
      note(`The run stops after ${settled} rise times, when the velocity no longer changes.`);
    judgeEnd(context, 'velocity', last.slip, lastExact.slip);
    judgeEnd(context, 'distance', last.distance, lastExact.distance);

    const errors: number[] = [];
    for (const refinement of refinements) {
      const instants = evenly(0, riseTime, 150 * refinement);
      const [computed, wanted] = [await run(instants), oracle.follow(instants)];
      errors.push(largestMagnitude(computed.map(({ slip }, index) => (slip - wanted[index].slip) / terminal)));
    }
    const study = { sizes: refinements.map((refinement) => riseTime / (150 * refinement)), errors };
    check.small('transient', errors[refinements.indexOf(1)], transient);
    const ends = (list: number[]): number[] => [list[0], list[list.length - 1]];
    const overall = { sizes: ends(study.sizes), errors: ends(errors) };
    const criterion = {
      ...orderCriterion(params),
      metric: `Order of that error ${single ? 'from 30 to 150 steps' : 'over three halvings'}`,
    };
    if (dragJumps(params, oracle)) check.skip('order', criterion, 'the drag jumps at Re = 1000, within a step');
    else check.order('order', overall, criterion);

    const responseTime = terminal / oracle.pull;
    const long = await run(evenly(0, 500 * responseTime, 5));
    const allowed = single ? epsilonOf(backend) * (32 + 4 * cancellation(params)) : 1e-6;
    check.near('terminal velocity', long[4].slip, {
      expected: terminal,
      relative: allowed,
      metric: 'Downward velocity in m/s after five steps of the flow, each 100 response times long',
      evidence: 'exact',
      reason: 'A steady state has no error from the time stepping.',
    });
    check.atMost('bounded in long steps', largestMagnitude(long.map(({ slip }) => slip / terminal)), {
      limit: 1 + allowed,
      metric: 'Largest velocity over the terminal one at the ends of those steps',
      evidence: 'exact',
      reason: 'The exact velocity never passes the terminal one.',
    });
    values({ finalVelocity: last.slip, terminalVelocity: long[4].slip });

    const shown = (_: unknown, index: number): boolean =>
      (times.length - 1 - index) % Math.ceil(times.length / 40) === 0;
    plot.curves('Velocity', { x: { label: 'Time', unit: 's' }, y: { label: 'Downward velocity', unit: 'm/s' } }, [
      { label: 'exact', style: 'line', x: times, y: exact.map(({ slip }) => slip) },
      { label: 'computed', style: 'points', x: times.filter(shown), y: path.filter(shown).map(({ slip }) => slip) },
    ]);
    plot.convergence(
      'Error against time step',
      { x: { label: 'Time step', unit: 's' }, y: { label: 'Largest error over terminal velocity', unit: '' } },
      2,
      { velocity: study },
    );
    if (params.drag !== 'stokes') return;
    await judgeHistory(context, terminal);
    await judgeMeasuredDrag(context);
    await judgeMeasuredFalls(context);
  },
});
