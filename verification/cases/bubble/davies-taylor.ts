import { type Backend, createSuspension, dragLaw, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { bubbleDensity, gravity, instants, thinned, timeAxis } from './common.js';

const parameters = {
  diameter: parameter.positive(0.05, { description: 'Diameter', symbol: 'd', unit: 'm' }),
  emulsionDensity: parameter.positive(400, {
    description: 'Density of the emulsion',
    symbol: String.raw`\rho_e`,
    unit: 'kg/m³',
  }),
  bubbleDensity: bubbleDensity(25),
  gravity,
};
const froude = 0.711;
/** In units of v_t / a. */
const duration = 4;
const counts = [50, 100, 200, 400];

async function rise(
  backend: Backend,
  params: ValuesOf<typeof parameters>,
  times: readonly number[],
): Promise<number[]> {
  const size = 100 * params.diameter;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [2, 2, 2], size: [size, size, size] },
      // It cancels from a constant drag coefficient.
      fluid: { density: params.emulsionDensity, viscosity: 1 },
      gravity: [0, 0, -params.gravity],
    },
    particles: [
      { position: [size / 2, size / 2, size / 2], radius: params.diameter / 2, density: params.bubbleDensity },
    ],
    coupling: 'one-way',
    forces: { drag: dragLaw('constant', { dragCoefficient: 4 / (3 * froude ** 2) }), addedMass: 0.5 },
  });
  const speeds: number[] = [];
  for (const time of times) {
    await suspension.step(time - suspension.time);
    speeds.push((await suspension.particles.read())[0].velocity[2]);
  }
  return speeds;
}

export default defineCase({
  id: 'bubble/davies-taylor',
  title: 'A gas bubble rising in a fluidized bed',
  purpose:
    'The discrete bubble model treats the emulsion of a fluidized bed as a liquid, and its voids as point bubbles. It is a setting of the suspension: an added mass of 1/2, and the constant drag coefficient that gives the rise velocity of Davies and Taylor. One bubble is released in still emulsion. Since the coefficient is fitted to that velocity, this tests the integration of the motion, and not the model against a measurement.',
  equations: [
    String.raw`\left(\rho_b + \tfrac12\rho_e\right)\dot v = (\rho_e - \rho_b)\,g - \frac{3\,C_d\,\rho_e}{4\,d}\,v^2, \qquad C_d = \frac{4}{3 \cdot 0.711^2}`,
    String.raw`v = v_t \tanh\frac{a\,t}{v_t}, \qquad v_t = 0.711\sqrt{g\,d\,(1 - \rho_b/\rho_e)}, \qquad a = \frac{(\rho_e - \rho_b)\,g}{\rho_b + \rho_e/2}`,
  ],
  sources: ['van der Hoef et al. (2006), Multiscale modeling of gas-fluidized beds, section V.C'],
  parameters,
  validate(params) {
    if (params.bubbleDensity > 0.999 * params.emulsionDensity)
      throw new InputError('bubbleDensity must be at most 0.999 emulsionDensity, or the bubble does not rise');
  },
  async run({ params, backend, check, plot, values }) {
    const lightness = (params.emulsionDensity - params.bubbleDensity) * params.gravity;
    const terminal = froude * Math.sqrt((lightness * params.diameter) / params.emulsionDensity);
    const scale = (terminal * (params.bubbleDensity + params.emulsionDensity / 2)) / lightness;
    const exact = (time: number): number => terminal * Math.tanh(time / scale);

    const schedules = counts.map((count) => instants(duration * scale, count));
    const runs: number[][] = [];
    for (const times of schedules) runs.push(await rise(backend, params, times));
    const errors = runs.map((speeds, level) =>
      largestMagnitude(speeds.map((speed, index) => (speed - exact(schedules[level][index])) / terminal)),
    );
    const study = { sizes: schedules.map(([step]) => step), errors };
    const [riseVelocity] = await rise(backend, params, [30 * scale]);
    values({ riseVelocity });

    check.near('rise velocity', riseVelocity, {
      expected: terminal,
      relative: 1e-6,
      metric: 'Velocity in m/s after one step of the flow that is 30 v_t/a long',
      evidence: 'exact',
      reason: 'A steady state has no error from the time stepping.',
    });
    check.small('transient', errors[1], {
      tolerance: 1e-3,
      metric: `Largest error of the velocity over v_t, with ${counts[1]} steps up to ${duration} v_t/a`,
      evidence: 'exact',
      reason:
        'The square of the step, in units of v_t/a, is 1.6e-3; a method of second order errs by a fraction of that.',
    });
    check.order('order', study, {
      expected: 2,
      within: 0.2,
      metric: 'Order of that error',
      evidence: 'exact',
      reason: 'Velocity Verlet is of second order.',
    });

    plot.curves('Velocity', { x: timeAxis, y: { label: 'Upward velocity', unit: 'm/s' } }, [
      { label: 'exact', style: 'line', x: schedules[3], y: schedules[3].map(exact) },
      { label: 'computed', style: 'points', x: thinned(schedules[1]), y: thinned(runs[1]) },
    ]);
    plot.convergence(
      'Error against time step',
      { x: { label: 'Time step', unit: 's' }, y: { label: 'Largest error over rise velocity', unit: '' } },
      2,
      { velocity: study },
    );
  },
});
