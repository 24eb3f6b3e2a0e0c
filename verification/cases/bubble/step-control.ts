import {
  type BubbleState,
  createRandom,
  createSuspension,
  type RayleighPlessetOptions,
  type Sphere,
} from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { balancingGas, wallAcceleration } from '../../oracles/bubble-dynamics.js';
import { ControlledRadius, eigenvalueBound } from '../../oracles/controlled-radius.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { gap, seedParameter } from '../flow/frames.js';
import { addedMass, immerse, liquid, nucleusOf, pressureOn, stream } from './unit-liquid.js';

type Context = CaseContext<{ seed: number }>;

/** It rises suddenly, falls suddenly, and has no value after t = 4. */
const blow = '3 + 6 tanh(300 (t - 0.5)) - 6 tanh(300 (t - 1.7)) + 0.1 sqrt(4 - t)';
const blowAt = (time: number): number =>
  3 + 6 * Math.tanh(300 * (time - 0.5)) - 6 * Math.tanh(300 * (time - 1.7)) + 0.1 * Math.sqrt(4 - time);

function drawBubbles(random: () => number, count: number): Sphere[] {
  return Array.from({ length: count }, () => ({
    position: [4 + random(), 1 + 2 * random(), 0.3 * random()],
    radius: 0.3 + 0.6 * random(),
    density: 0.2,
    fixed: true,
  }));
}

async function followBlow({ backend, params, check }: Context, count: number, tolerance: number, intervals: number[]) {
  const spheres = drawBubbles(createRandom(params.seed), count).sort((first, second) => first.radius - second.radius);
  const [control, label] = [{ tolerance, smallestRatio: 0.7 }, `at a tolerance of ${tolerance.toExponential()}`];
  const suspension = await immerse(backend, spheres, { ...control, ambientPressure: blow, collapse: 'hold' });
  const expected = spheres.map((sphere) => {
    const pressureAt = pressureOn(sphere, blowAt);
    const nucleus = nucleusOf(sphere, balancingGas(liquid, sphere.radius, pressureAt(0)));
    return new ControlledRadius(nucleus, pressureAt, control);
  });
  for (const interval of intervals) for (const bubble of expected) bubble.cover(interval);
  try {
    for (const interval of intervals) await suspension.step(interval);
  } catch (error) {
    // The run is meant to end where the formula does.
    if (!/pressure in or around bubble \d+ is not finite/.test(`${error}`)) throw error;
  }
  const computed = await suspension.readBubbles();
  for (const name of ['steps', 'collapses'] as const)
    check.small(
      `${name} ${label}`,
      largestMagnitude(computed.map((bubble, index) => bubble[name] - expected[index][name])),
      {
        tolerance: 0.5,
        metric: 'Largest difference of their number from that of the rules',
        evidence: 'exact',
        reason: 'They are whole numbers.',
      },
    );
  const listed = (bubbles: readonly (ControlledRadius | BubbleState)[]): number[] =>
    bubbles.flatMap(({ radius, radiusRate, collapseTime = 0 }) => [radius, radiusRate, collapseTime]);
  check.small(`radii, rates and times of collapse ${label}`, gap(listed(computed), listed(expected)), {
    tolerance: 1e-5,
    metric: 'Largest difference from the rules, over the largest value',
    evidence: 'exact',
    reason:
      'An estimate of the error is a small difference, whose round-off changes the next step by up to 1e-6. A collapse is timed by the end of a step, so other steps would show at about 1e-2.',
  });
  return { spheres, computed, expected };
}

async function checkOwnSteps(context: Context): Promise<void> {
  const { spheres, computed, expected } = await followBlow(context, 40, 1e-6, [0.25, 1, 2, 1]);
  const x = spheres.map(({ radius }) => radius);
  context.values({ steps: computed.reduce((total, { steps }) => total + steps, 0) });
  context.plot.curves(
    'Steps of each bubble at a tolerance of 1e-6',
    { x: { label: 'Radius at rest', unit: 'm' }, y: { label: 'Steps', unit: '' } },
    [
      { label: 'by the rules', style: 'line', x, y: expected.map(({ steps }) => steps) },
      { label: 'computed', style: 'points', x, y: computed.map(({ steps }) => steps) },
    ],
  );
}

/** The smallest bubble is fixed, and must not count. */
async function checkSubSteps({ backend, params, check }: Context): Promise<void> {
  const gasPressure = 8;
  const spheres = drawBubbles(createRandom(params.seed), 3).map((sphere, index) => ({
    ...sphere,
    radius: [0.6, 0.3, 0.9][index],
    fixed: index === 1,
  }));
  const divides = async (share: number): Promise<boolean> => {
    const suspension = await immerse(backend, spheres, { gasPressure }, false);
    await suspension.step(0.05);
    const rates = (await suspension.readBubbles()).map(({ radius, radiusRate, liquidPressure }, index) => {
      const wall = [nucleusOf(spheres[index], gasPressure), liquidPressure, radius, radiusRate] as const;
      const coming = Math.abs(wallAcceleration(...wall)) / eigenvalueBound(...wall);
      return spheres[index].fixed ? 0 : (3 * (Math.abs(radiusRate) + coming)) / radius;
    });
    const before = suspension.stepper.steps;
    await suspension.step(share / (3 * Math.max(...rates)));
    return suspension.stepper.steps > before + 1;
  };
  check.small('longest sub-step', Number(await divides(0.999)) + Number(!(await divides(1.001))), {
    tolerance: 0.5,
    metric: 'Steps that are wrongly divided or left whole, of one 0.1 % below the limit and one as far above it',
    evidence: 'exact',
    reason: 'A step is divided only if it is longer than the limit.',
  });
}

/** Fixed bubbles do not shorten the sub-step. Within one, the first grows fast, the second slowly, and the third shrinks fast. */
async function checkFeltRate({ backend, params, check }: Context): Promise<void> {
  const { fluidDensity: density, viscosity, surfaceTension } = liquid;
  const step = 0.2;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [2, 2, 2], size: [6, 4, 5] },
      fluid: { density, viscosity },
      initial: { velocity: stream },
    },
    particles: drawBubbles(createRandom(params.seed), 3).map((sphere, species) => ({
      ...sphere,
      species,
      radius: 0.6,
    })),
    coupling: 'two-way',
    implicitDrag: false,
    forces: { drag: false, addedMass, pressureGradient: false },
    rayleighPlesset: { ambientPressure: 10, surfaceTension, gasPressure: '1 + 10 (2 - species)^2' },
  });
  await suspension.step(step);
  // The mean of the force at the end and of that at the start, which is zero.
  const expected = (await suspension.readBubbles()).flatMap(({ radius, radiusRate }) => {
    const swelling = Math.max(-1 / step, Math.min(1 / step, (3 * radiusRate) / radius));
    return stream.map((speed) => (addedMass * density * (4 / 3) * Math.PI * radius ** 3 * swelling * speed) / 2);
  });
  check.small('force of the change of size', gap((await suspension.readForces()).flat(), expected), {
    tolerance: 1e-12,
    metric: 'Largest difference from that of at most one volume in a sub-step, over the largest value',
    evidence: 'exact',
    reason: 'Round-off.',
  });
}

async function checkBlame({ backend, params, check }: Context): Promise<void> {
  const spheres = drawBubbles(createRandom(params.seed), 3).map((sphere, index) => ({ ...sphere, species: index % 2 }));
  const troubles: [string, RegExp, Partial<RayleighPlessetOptions>][] = [
    ['collapses', /bubble (\d) collapsed/, { gasPressure: '3 - 3 species', smallestRatio: 0.3 }],
    ['has no gas', /bubble (\d) would start/, { gasPressure: '3 - 4 species' }],
  ];
  for (const [name, pattern, options] of troubles) {
    const message = await immerse(backend, spheres, options)
      .then((suspension) => suspension.step(1))
      .then(
        () => '',
        (error: Error) => error.message,
      );
    check.near(`the bubble that ${name}`, Number(pattern.exec(message)?.[1]), {
      expected: 1,
      tolerance: 0.5,
      metric: 'The bubble, of 0, 1 and 2, that the error names with this cause',
      evidence: 'exact',
      reason: 'Only the middle one lacks gas.',
    });
  }
}

export default defineCase({
  id: 'bubble/step-control',
  title: 'The steps that bubbles choose, against their rules',
  purpose:
    'A wrong estimate of the error or a wrong choice of the step costs time or safety, and hardly shows in a result. So forty unequal bubbles meet a sudden rise and fall of pressure, which has steps rejected, holds the bubbles at their smallest radius and lets them go again. The run ends where the formula of that pressure has no value. Each must take the very steps that the rules of the manual give. Free bubbles must also limit the sub-step of the particles, the forces must see no more change of size than a sub-step can bear, and a bubble that cannot be followed must be named. A step h, whose estimated error is E times the tolerance, is followed by h′.',
  equations: [
    String.raw`h' = h\,\min\left(5,\ 0.9\,E^{-1/5}\right) \le \frac1\lambda, \qquad \lambda = \sqrt{\left|\frac{\partial\ddot R}{\partial R}\right|} + \frac{3|\dot R|}{R} + \frac{4\mu}{\rho R^2}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    await followBlow(context, 4, 1e-3, [0.25, 0.5]);
    for (const part of [checkFeltRate, checkOwnSteps, checkSubSteps, checkBlame]) await part(context);
  },
});
