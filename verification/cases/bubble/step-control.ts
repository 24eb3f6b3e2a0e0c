import { createRandom, createSuspension, type RayleighPlessetOptions, type Sphere } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { wallAcceleration } from '../../oracles/bubble-dynamics.js';
import { ControlledRadius, eigenvalueBound } from '../../oracles/controlled-radius.js';
import { three } from '../../oracles/frames.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { gap, seedParameter } from '../flow/frames.js';
import { addedMass, immerse, liquid, nucleusOf, pressureOn, stream } from './unit-liquid.js';

type Context = CaseContext<{ seed: number }>;

/** It rises suddenly, and later falls suddenly. */
const blow = '3 + 6 tanh(300 (t - 0.5)) - 6 tanh(300 (t - 1.7))';
const blowAt = (time: number): number => 3 + 6 * Math.tanh(300 * (time - 0.5)) - 6 * Math.tanh(300 * (time - 1.7));

function drawBubbles(random: () => number, count: number): Sphere[] {
  return Array.from({ length: count }, () => ({
    position: three(() => 1 + 2 * random()),
    radius: 0.3 + 0.6 * random(),
    density: 0.2,
    fixed: true,
  }));
}

async function checkOwnSteps({ backend, params, check, values, plot }: Context): Promise<void> {
  const spheres = drawBubbles(createRandom(params.seed), 40);
  const control = { tolerance: 1e-6, smallestRatio: 0.7 };
  const suspension = await immerse(backend, spheres, { ...control, ambientPressure: blow, collapse: 'hold' });
  const expected = spheres.map(
    (sphere) => new ControlledRadius(nucleusOf(sphere), pressureOn(sphere, blowAt), control),
  );
  for (const interval of [0.25, 1, 2]) {
    await suspension.step(interval);
    for (const bubble of expected) bubble.cover(interval);
  }
  const computed = await suspension.readBubbles();
  values({ steps: computed.reduce((total, { steps }) => total + steps, 0) });
  for (const name of ['steps', 'collapses'] as const)
    check.small(name, largestMagnitude(computed.map((bubble, index) => bubble[name] - expected[index][name])), {
      tolerance: 0.5,
      metric: 'Largest difference of their number from that of the rules',
      evidence: 'exact',
      reason: 'They are whole numbers.',
    });
  const listed = (bubbles: readonly (ControlledRadius | (typeof computed)[0])[]): number[] =>
    bubbles.flatMap(({ radius, radiusRate, collapseTime = 0 }) => [radius, radiusRate, collapseTime]);
  check.small('radii, rates and times of collapse', gap(listed(computed), listed(expected)), {
    tolerance: 1e-5,
    metric: 'Largest difference from the rules, over the largest value',
    evidence: 'exact',
    reason:
      'An estimate of the error is a small difference, whose round-off changes the next step by up to 1e-6. A collapse is timed by the end of a step, so other steps would show at about 1e-2.',
  });
  const x = spheres.map(({ radius }) => radius);
  const order = x.map((_, index) => index).sort((first, second) => x[first] - x[second]);
  plot.curves(
    'Steps of each bubble through the blow',
    { x: { label: 'Radius at rest', unit: 'm' }, y: { label: 'Steps', unit: '' } },
    [
      {
        label: 'by the rules',
        style: 'line',
        x: order.map((index) => x[index]),
        y: order.map((index) => expected[index].steps),
      },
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
    'A wrong estimate of the error or a wrong choice of the step costs time or safety, and hardly shows in a result. So forty unequal bubbles meet a sudden blow, which has steps rejected, holds the bubbles at their smallest radius and lets them go again. Each must take the very steps that the rules of the manual give. Free bubbles must also limit the sub-step of the particles, the forces must see no more change of size than a sub-step can bear, and a bubble that cannot be followed must be named.',
  equations: [
    String.raw`h' = h\,\min\left(5,\ 0.9\,e^{-1/5}\right) \le \frac1\lambda, \qquad \lambda = \sqrt{\left|\frac{\partial\ddot R}{\partial R}\right|} + \frac{3|\dot R|}{R} + \frac{4\mu}{\rho R^2}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    for (const part of [checkOwnSteps, checkSubSteps, checkFeltRate, checkBlame]) await part(context);
  },
});
