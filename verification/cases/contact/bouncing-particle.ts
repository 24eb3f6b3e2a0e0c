import { type Backend, InputError, ParticleStepper, Particles } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overTime, type Run, stated } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { bounce, type Drop, sphereMass, springDashpot } from '../../oracles/impacts.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { coarseStep, floor, garg, timeAxis, usual } from './common.js';

/** By the number of steps in a collision. */
const tolerances = new Map([
  [50, 1e-2],
  [800, 1e-3],
]);

const grounds = {
  metric: 'Largest error of the height up to the first apex, over the drop',
  evidence: 'exact',
  reason:
    'What a first-order method reaches. No order is asked for, since the error depends on where in a step the contact begins.',
} as const;

/** The heights at equal intervals up to the exact time of the first apex. */
async function drop(
  backend: Backend,
  setUp: Drop,
  stepsPerContact: number,
  samples: number,
): Promise<{ times: number[]; heights: number[] }> {
  const { radius, density, height, gravity, stiffness, restitution } = setUp;
  const particles = new Particles(backend, [{ position: [0, 0, height], radius, density }], { box: floor });
  const stepper = new ParticleStepper(particles, {
    gravity: [0, 0, -gravity],
    contacts: { stiffness, restitution, stepsPerContact },
  });
  const interval = bounce(setUp).apexTime / samples;
  const [times, heights]: number[][] = [[], []];
  for (let count = 0; count < samples; count++) {
    await stepper.advance(interval);
    times.push(stepper.time);
    heights.push((await particles.readColumn(particles.position.z))[0]);
  }
  return { times, heights };
}

export default defineCase({
  id: 'contact/bouncing-particle',
  title: 'Bouncing particle',
  purpose:
    'A sphere falls on a floor and rises to its first apex, so a contact opens and closes between steps. A soft floor may let the centre through. As the floor stiffens, the apex tends to that of a hard sphere. The steps are fractions of t_col, the duration of a collision without gravity.',
  equations: [
    String.raw`m\ddot y = -mg + \left[k(r - y) - \eta\dot y\right]_{y < r}`,
    String.raw`\eta = \frac{2\sqrt{mk}\,|\ln e|}{\sqrt{\pi^2 + \ln^2 e}}, \qquad t_\mathrm{col} = \sqrt{m(\pi^2 + \ln^2 e)/k}`,
    String.raw`y_\mathrm{apex} \to r + (h_0 - r)\,e^2 \quad (k \to \infty)`,
  ],
  sources: [`${garg}, section 4.1`],
  parameters: {
    radius: usual.radius(0.1),
    density: usual.density(2600),
    height: parameter.positive(0.5, { description: 'Height of the centre at release', symbol: 'h_0', unit: 'm' }),
    gravity: usual.gravity(9.8),
    stiffness: usual.stiffness(5e4),
    restitution: usual.restitution(0.9, 0.05),
  },
  variants: [5e4, 1e4].flatMap((stiffness) =>
    [0.9, 0.7, 1].map((restitution) => ({
      name: `k = ${stiffness}, e = ${restitution}`,
      tier: 'quick' as const,
      params: { stiffness, restitution },
    })),
  ),
  validate({ radius, density, height, gravity, stiffness }) {
    if (height <= radius) throw new InputError('height must exceed radius');
    const softness = (sphereMass(radius, density) * gravity) / stiffness / (height - radius);
    if (softness > 1 || softness < 1e-8)
      throw new InputError('stiffness must give a static sag between 1e-8 and 1 times the drop');
  },
  judging(params) {
    const { radius, height, stiffness } = params;
    const exact = bounce(params);
    const mass = sphereMass(radius, params.density);
    const error = (run: Run): number => largestMagnitude(run.get('y').errors) / (height - radius);
    return {
      setUp: [
        `A smooth sphere of ${stated(mass)} kg is released at rest, with its centre ${height} m above a floor.`,
        `While they overlap, the force is a spring of ${stiffness} N/m and a dashpot of ${stated(springDashpot(mass, stiffness, params.restitution).dashpot)} N s/m, and may pull.`,
        `A collision lasts t_col = ${stated(exact.duration)} s. Take steps of t_col/50 or less; at t_col/800 a tighter limit holds as well.`,
      ],
      coordinates: [overTime(exact.apexTime)],
      quantities: [
        { name: 'y', aliases: ['height'], description: 'height of the centre', unit: 'm', at: exact.heightAt },
      ],
      judge(trial) {
        for (const [steps, tolerance] of tolerances) {
          const name = `error at t_col/${steps}`;
          if (steps > 50 && trial.finest.size > (1.01 * exact.duration) / steps)
            trial.check.skip(name, grounds, coarseStep);
          else trial.check.small(name, error(trial.finest), { ...grounds, tolerance });
        }
        trial.study('height', error);
      },
    };
  },
  async run({ params, backend, check, plot, values }) {
    const { radius, density, height, gravity, restitution } = params;
    const exact = bounce(params);
    for (const [steps, tolerance] of tolerances) {
      const { times, heights } = await drop(
        backend,
        params,
        steps,
        Math.ceil((steps * exact.apexTime) / exact.duration),
      );
      const reference = times.map(exact.heightAt);
      check.small(`error at t_col/${steps}`, largestMagnitude(difference(heights, reference)) / (height - radius), {
        ...grounds,
        tolerance,
      });
      values({ apex: heights[heights.length - 1] });
      if (steps > 50) continue;
      plot.curves('Height of the centre', { x: timeAxis, y: { label: 'Height', unit: 'm' } }, [
        { label: 'exact', style: 'line', x: times, y: reference },
        { label: 'computed, t_col/50', style: 'points', x: times, y: heights },
      ]);
    }
    // An elastic sphere returns to its height at any stiffness.
    if (restitution === 1) return;

    const hard = radius + (height - radius) * restitution ** 2;
    // With the default sphere and drop these are 5e4, 5e5 and 5e6 N/m.
    const stiffnesses = [187.4, 1874, 18740].map(
      (factor) => (factor * sphereMass(radius, density) * gravity) / (height - radius),
    );
    const gaps: number[] = [];
    for (const stiffness of stiffnesses)
      gaps.push(Math.abs((await drop(backend, { ...params, stiffness }, 800, 1)).heights[0] / hard - 1));
    const exactGaps = stiffnesses.map((stiffness) => Math.abs(bounce({ ...params, stiffness }).apex / hard - 1));
    check.atMost('approach to the hard sphere', Math.max(gaps[1] / gaps[0], gaps[2] / gaps[1]), {
      limit: 1,
      metric:
        'Largest ratio of successive gaps to the hard-sphere apex, at three stiffnesses of their own, a factor of ten apart',
      evidence: 'exact',
      reason: 'The gap must shrink.',
    });
    check.small('gap to the hard sphere', gaps[2], {
      tolerance: Math.max(6e-3, 1.5 * exactGaps[2]),
      metric: 'Relative gap at the first apex, at the highest stiffness and t_col/800',
      evidence: 'exact',
      reason:
        'The exact soft sphere has a gap of its own, 0.38 % for e = 0.7. The limit is 0.6 %, or 1.5 times that gap if this is more.',
    });
    const axes = {
      x: { label: 'Stiffness', unit: 'N/m', logarithmic: true },
      y: { label: 'Relative gap', unit: '', logarithmic: true },
    };
    plot.curves('Gap to the apex of a hard sphere', axes, [
      { label: 'exact', style: 'line', x: stiffnesses, y: exactGaps },
      { label: 'computed', style: 'points', x: stiffnesses, y: gaps },
    ]);
  },
});
