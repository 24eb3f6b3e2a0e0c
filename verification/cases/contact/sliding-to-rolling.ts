import { InputError, ParticleStepper, Particles } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overTime, stated, type Verdicts } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { sphereMass } from '../../oracles/impacts.js';
import { floor, garg, timeAxis, usual } from './common.js';

const frictionLaws = ['history', 'history-free'] as const;

type Slide = Record<'radius' | 'density' | 'stiffness' | 'gravity' | 'friction' | 'speed', number>;
type History = Record<'times' | 'speeds' | 'rims', readonly number[]>;

const slipTimeOf = ({ speed, friction, gravity }: Slide): number => (2 * speed) / (7 * friction * gravity);

/** How far the contact is from rigid: the sag in radii, and the speed at which it creeps or rings, over the initial one. */
function softness(params: Slide) {
  const { radius, density, stiffness, gravity, friction, speed } = params;
  const period = Math.sqrt(sphereMass(radius, density) / stiffness);
  return { sag: (gravity * period ** 2) / radius, creep: (friction * gravity * period) / speed };
}

function judgeRolling(
  { check, plot, values }: Verdicts,
  params: Slide,
  { times, speeds, rims }: History,
  end: number,
): void {
  const { speed, radius } = params;
  const { sag, creep } = softness(params);
  const slipTime = slipTimeOf(params);
  const rolling = times.findIndex((time) => time >= end);
  const last = times.length - 1;
  values({ slipTime: end, finalSpeed: speeds[last], finalSpin: rims[last] / radius });
  const grounds = {
    relative: Math.max(1e-3, 4 * (sag + creep)),
    evidence: 'exact',
    reason:
      'The source reports 0.1 %. A soft contact sags, creeps and rings, and gets four times the size of that if it is more.',
  } as const;
  check.near('end of slip', end, {
    ...grounds,
    expected: slipTime,
    metric: 'Time in s at which the slip becomes negligible',
  });
  for (const [when, index] of [
    ['when slip ends', rolling],
    ['at twice that time', last],
  ] as const) {
    check.near(`speed ${when}`, speeds[index], { ...grounds, expected: (5 / 7) * speed, metric: 'v in m/s' });
    check.near(`spin ${when}`, rims[index], { ...grounds, expected: (5 / 7) * speed, metric: 'ω r in m/s' });
  }
  const corners = [0, slipTime, times[last]];
  plot.curves('Speed and spin', { x: timeAxis, y: { label: 'Speed', unit: 'm/s' } }, [
    { label: 'v, exact', style: 'line', x: corners, y: [7, 5, 5].map((share) => (share / 7) * speed) },
    { label: 'v, computed', style: 'points', x: times, y: speeds },
    { label: 'ω r, exact', style: 'line', x: corners, y: [0, 5, 5].map((share) => (share / 7) * speed) },
    { label: 'ω r, computed', style: 'points', x: times, y: rims },
  ]);
}

/** The slip falls linearly, so its end can be told from rows that are far apart. */
function endOfSlip({ times, speeds, rims }: History, speed: number): number {
  const slips = speeds.map((value, row) => (value - rims[row]) / speed);
  const last = slips.findIndex((slip) => slip < 0.05) - 1;
  return times[last] + (slips[last] * (times[last] - times[0])) / (slips[0] - slips[last]);
}

export default defineCase({
  id: 'contact/sliding-to-rolling',
  title: 'From sliding to rolling',
  purpose:
    'A sphere slides without spin on a rough floor until friction has made it roll. This tests Coulomb friction, the torque, the moment of inertia and the slip at the point of contact. The end of the slip is sought in steps of t_s/10,000, so no smaller error shows. The final speed follows from the angular momentum about the floor, and is the same for any friction.',
  equations: [
    String.raw`\dot v = -\mu g, \qquad \dot\omega r = \tfrac52 \mu g`,
    String.raw`t_s = \frac{2 v_0}{7 \mu g}, \qquad v = \omega r = \tfrac57 v_0 \quad (t \ge t_s)`,
  ],
  sources: [`${garg}, section 4.3`],
  parameters: {
    radius: usual.radius(5e-4),
    density: usual.density(10000),
    stiffness: usual.stiffness(1e4),
    restitution: usual.restitution(0.9, 0.05),
    friction: usual.friction(1, 0.01),
    speed: usual.speed(1),
    gravity: usual.gravity(9.81),
    frictionLaw: parameter.choice('history', frictionLaws, {
      description: 'Friction with a tangential spring, or without',
    }),
  },
  variants: [1, 0.5, 0.1].flatMap((friction) =>
    frictionLaws.map((frictionLaw) => ({
      name: `${frictionLaw}, friction ${friction}`,
      tier: friction === 1 ? ('quick' as const) : ('standard' as const),
      params: { friction, frictionLaw },
    })),
  ),
  validate(params) {
    const { sag, creep } = softness(params);
    if (sag + creep > 0.01)
      throw new InputError('stiffness is too low, at this speed and weight, for the rigid solution to apply');
  },
  judging: (params) => ({
    setUp: [
      `A solid sphere rests on a floor, at the overlap of ${stated(params.radius * softness(params).sag)} m that carries its weight.`,
      `It starts at ${params.speed} m/s along the floor without spin, under Coulomb friction and no rolling resistance.`,
    ],
    coordinates: [overTime(2 * slipTimeOf(params))],
    quantities: [
      { name: 'v', aliases: ['vx', 'speed'], description: 'speed of the centre', unit: 'm/s' },
      {
        name: 'omega',
        aliases: ['spin', 'omegay'],
        description: 'spin, positive in the sense of rolling,',
        unit: 'rad/s',
      },
    ],
    judge(trial) {
      const [v, omega] = ['v', 'omega'].map(trial.finest.get);
      if (v.places[0].join() !== omega.places[0].join())
        throw new InputError(`${trial.finest.source}: v and omega must be given at the same times`);
      const history = {
        times: v.places[0],
        speeds: [...v.values],
        rims: Array.from(omega.values, (spin) => spin * params.radius),
      };
      judgeRolling(trial, params, history, endOfSlip(history, params.speed));
    },
  }),
  async run(context) {
    const { params, backend } = context;
    const { radius, density, stiffness, restitution, friction, speed, gravity, frictionLaw } = params;
    const { sag, creep } = softness(params);
    const particles = new Particles(
      backend,
      [{ position: [0, 0, radius * (1 - sag)], velocity: [speed, 0, 0], radius, density }],
      { box: floor },
    );
    const stepper = new ParticleStepper(particles, {
      gravity: [0, 0, -gravity],
      contacts: { stiffness, restitution, friction, frictionLaw },
    });
    const slipTime = slipTimeOf(params);
    const [times, speeds, rims] = [[0], [speed], [0]];
    let rolling = -1;
    for (let slip = 1; stepper.time < 2 * slipTime; ) {
      await stepper.advance(slipTime * (rolling < 0 && slip < 0.025 ? 1e-4 : 0.02));
      const [{ velocity, spin }] = await particles.read();
      slip = (velocity[0] - spin[1] * radius) / speed;
      if (rolling < 0 && slip <= Math.max(1e-4, creep)) rolling = times.length;
      times.push(stepper.time);
      speeds.push(velocity[0]);
      rims.push(spin[1] * radius);
    }
    judgeRolling(context, params, { times, speeds, rims }, times[rolling]);
  },
});
