import { type Backend, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { balancingGas, blakeThreshold, wallTime } from '../../oracles/bubble-dynamics.js';
import { bisect } from '../../oracles/ode.js';
import { pressureAt, vortexPath } from '../../oracles/rankine-vortex.js';
import { gasParameters, rayleighPlesset, shams, timeAxis } from './common.js';
import { placeOf, release, vortexEquation, vortexParameters } from './rankine.js';

const parameters = {
  ...vortexParameters(23e-6),
  ...gasParameters(1),
  farPressure: parameter.positive(1.2e5, {
    description: 'Pressure far from the vortex',
    symbol: String.raw`p_\infty`,
    unit: 'Pa',
  }),
  growth: parameter.between(10, 2, 30, { description: 'Radius at which the run stops, over that at the release' }),
  cellsPerCore: parameter.count(64, 48, { description: 'Cells across the radius of the core' }),
};
type Params = ValuesOf<typeof parameters>;

/** In time scales of the wall at its release. */
const longest = 2e5;

function oracleOf(params: Params) {
  const { coreRadius, diameter, farPressure, growth } = params;
  const [start, radius] = [params.outerStart * coreRadius, diameter / 2];
  const pressure = (distance: number): number => farPressure + pressureAt(params, distance);
  const nucleus = { ...params, radius, gasPressure: balancingGas(params, radius, pressure(start)) };
  const blake = blakeThreshold(nucleus);
  if (!(blake.radius > 1.01 * radius))
    throw new InputError('the bubble cannot rest where it is released; raise farPressure or outerStart');
  if (blake.radius > 0.8 * growth * radius)
    throw new InputError(
      `growth must be at least ${((1.25 * blake.radius) / radius).toPrecision(3)}, beyond Blake's radius`,
    );
  if (pressure(1.3 * coreRadius) > blake.pressure)
    throw new InputError('the bubble would not cavitate outside 1.3 coreRadius; lower farPressure');
  const path = vortexPath(params, start, nucleus);
  const scale = wallTime(nucleus, pressure(start), radius, 0);
  const stateOf = () => ({
    time: path.time,
    distance: Math.hypot(path.state[0], path.state[1]),
    radius: path.state[4],
  });
  const states = [stateOf()];
  while (!path.advanceTo(path.time + 10 * scale, (state) => state[4] - growth * radius)) {
    if (path.time > longest * scale)
      throw new InputError(
        'the bubble drifts too slowly to cavitate within this case; lower farPressure or outerStart',
      );
    states.push(stateOf());
  }
  const threshold = bisect((distance) => pressure(distance) - blake.pressure, coreRadius, start);
  return { start, states: [...states, stateOf()], end: stateOf(), blake, threshold };
}

/** Until the radius is that of `end`, whose time only spaces the samples. */
async function cavitate(backend: Backend, params: Params, end: { time: number; radius: number }) {
  const { farPressure, surfaceTension, vapourPressure, polytropicExponent, cellsPerCore } = params;
  const start = params.outerStart * params.coreRadius;
  const suspension = await release(backend, params, {
    start,
    cellsPerCore,
    drag: 'schiller-naumann',
    rayleighPlesset: { ambientPressure: farPressure, surfaceTension, vapourPressure, polytropicExponent },
    stepsPerResponse: 20,
  });
  const run = [{ time: 0, distance: start, radius: params.diameter / 2, radiusRate: 0 }];
  let last = run[0];
  while (last.radius < 0.999 * end.radius && last.time < 2 * end.time) {
    // Growth beyond the threshold is sudden, so the steps shorten as it nears.
    const ahead = Math.min(0.1 * last.radius, end.radius - last.radius) / Math.abs(last.radiusRate);
    await suspension.step(
      Math.min(ahead, Math.max(end.time / 1000, Math.min(end.time / 20, (end.time - last.time) / 3))),
    );
    const [{ radius, radiusRate }] = await suspension.readBubbles();
    last = { time: suspension.time, distance: Math.hypot(...(await placeOf(suspension))), radius, radiusRate };
    run.push(last);
  }
  const time = last.time + (end.radius - last.radius) / last.radiusRate;
  return { run, time, distance: last.distance, radialSteps: (await suspension.readBubbles())[0].steps };
}

export default defineCase({
  id: 'bubble/rankine-cavitation',
  title: 'A nucleus that cavitates in a vortex',
  purpose:
    "A small bubble drifts towards the axis of a prescribed Rankine vortex, and swells as the pressure falls. Past Blake's threshold it has no equilibrium, and grows without bound. This tests the Rayleigh-Plesset equation together with the motion: the pressure sampled along the path, and the drag and added mass of a changing radius. The threshold is the radius R_c and the pressure p_c, for a bubble released in balance with the radius R₀ and the gas pressure p_g0. The reference is the same equations, with Schiller-Naumann drag, integrated in the exact field. The paper gives only a figure, and not the far pressure.",
  equations: [
    vortexEquation,
    rayleighPlesset,
    String.raw`\kappa = 1: \quad R_c = R_0\sqrt{\frac{3\,p_{g0} R_0}{2\sigma}}, \qquad p_c = p_v - \frac{4\sigma}{3R_c}`,
  ],
  sources: [shams('section 5.3.2')],
  parameters,
  validate: (params) => void oracleOf(params),
  memory: ({ cellsPerCore, outerStart }) => 900 * (2 * cellsPerCore * outerStart) ** 2,
  async run({ params, backend, check, plot, values }) {
    const { start, states, end, blake, threshold } = oracleOf(params);
    const { run, time, distance, radialSteps } = await cavitate(backend, params, end);
    values({ inceptionTime: time, inceptionDistance: distance, radialSteps });

    const grounds = {
      relative: 1e-3,
      evidence: 'exact',
      reason:
        'The oracle has the exact field. The grid errs by about the square of the cell over the radius of the core, 2.4e-4 by default.',
    } as const;
    check.near('time of inception', time, {
      ...grounds,
      expected: end.time,
      metric: `Time in s at which the radius is ${params.growth} R₀`,
    });
    check.near('place of inception', distance, {
      ...grounds,
      expected: end.distance,
      metric: 'Distance from the axis then, in m',
    });
    check.atMost("within Blake's threshold", distance, {
      limit: threshold,
      metric: 'That distance, against the one where the pressure is p_c',
      evidence: 'exact',
      reason: 'Further out the bubble has a stable radius, and its inertia can only delay the growth.',
    });

    const radiusAxis = { label: 'Radius', unit: 'm', logarithmic: true };
    const curves = (x: 'time' | 'distance') => [
      {
        label: 'exact',
        style: 'line' as const,
        x: states.map((state) => state[x]),
        y: states.map(({ radius }) => radius),
      },
      {
        label: 'computed',
        style: 'points' as const,
        x: run.map((state) => state[x]),
        y: run.map(({ radius }) => radius),
      },
    ];
    plot.curves('Radius against time', { x: timeAxis, y: radiusAxis }, curves('time'));
    plot.curves('Radius against distance', { x: { label: 'Distance from the axis', unit: 'm' }, y: radiusAxis }, [
      ...curves('distance'),
      {
        label: "Blake's threshold",
        style: 'dashed',
        x: [threshold, threshold, start],
        y: [params.diameter / 2, blake.radius, blake.radius],
      },
    ]);
  },
});
