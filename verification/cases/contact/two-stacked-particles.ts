import { epsilonOf, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { StackedSpheres } from '../../oracles/stacked-spheres.js';
import { garg } from './common.js';
import { simulate } from './stack.js';
import { finest, fineTolerance, judgeHeights, predict, stackJudging } from './stack-criteria.js';

const mostSteps = 4e6;

/** The round-off in E that so many steps gather in float32, as a random walk. */
function gathered(steps: number): number {
  return epsilonOf({ name: 'gpu' }) * Math.sqrt(steps);
}

/** How long the exact motion takes to come well within a distance of rest: 20 ms with the defaults, doubled as needed. */
function settlingTime(oracle: StackedSpheres, distance: number): number {
  let duration = 107.48 * oracle.contactTime;
  for (let [state, reached] = [oracle.start, 0]; duration < mostSteps * oracle.contactTime; duration *= 2) {
    const steps = Math.ceil((25 * (duration - reached)) / oracle.contactTime);
    state = oracle.follow((duration - reached) / steps, steps, () => {}, {}, state);
    reached = duration;
    const offsets = [
      ...difference(state.slice(0, 2), oracle.rest()),
      ...state.slice(2).map((speed) => speed / oracle.slowestRate),
    ];
    if (largestMagnitude(offsets) < distance / 10) break;
  }
  return duration;
}

export default defineCase({
  id: 'contact/two-stacked-particles',
  title: 'Two stacked particles between walls',
  purpose:
    'Two smooth spheres, squeezed on one vertical line between a floor and a ceiling 3.6 r apart, are released from rest at heights of 0.9 r and 2.7 r. Their motion tests the spring, the dashpot and its reduced mass, wall contacts, gravity and the order of the time stepping, all through the general three-dimensional contact code.',
  equations: [
    String.raw`m_1 \ddot y_1 = -m_1 g + F_a - F_b, \qquad m_2 \ddot y_2 = -m_2 g + F_b - F_c`,
    String.raw`F = k\delta + \eta\dot\delta \text{ while } \delta > 0, \qquad \delta_a = r - y_1, \quad \delta_b = 2r - (y_2 - y_1), \quad \delta_c = y_2 - 2.6\,r`,
    String.raw`\eta = \frac{2\sqrt{m_\mathrm{eff} k}\,|\ln e|}{\sqrt{\pi^2 + \ln^2 e}}, \qquad t_\mathrm{col} = \sqrt{m_\mathrm{eff}(\pi^2 + \ln^2 e)/k}`,
    String.raw`E = \max_{t,\,i} \frac{|y_i - y_{i,\mathrm{exact}}|}{\max(y_{i,\mathrm{exact}},\, r/2)}`,
  ],
  sources: [`${garg}, section 4.2`],
  parameters: {
    radius: parameter.positive(5e-4, { description: 'Radius of both spheres', symbol: 'r', unit: 'm' }),
    lowerDensity: parameter.positive(20000, {
      description: 'Density of the lower sphere',
      symbol: String.raw`\rho_1`,
      unit: 'kg/m³',
    }),
    upperDensity: parameter.positive(10000, {
      description: 'Density of the upper sphere',
      symbol: String.raw`\rho_2`,
      unit: 'kg/m³',
    }),
    stiffness: parameter.positive(1000, { description: 'Stiffness between the spheres', symbol: 'k', unit: 'N/m' }),
    wallStiffness: parameter.positive(1000, { description: 'Stiffness at the walls', symbol: 'k_w', unit: 'N/m' }),
    restitution: parameter.between(0.8, 0, 1, { description: 'Restitution of all three contacts', symbol: 'e' }),
    gravity: parameter.nonNegative(9.80665, { description: 'Downward acceleration', symbol: 'g', unit: 'm/s²' }),
    endTime: parameter.positive(1e-3, { description: 'Duration', symbol: 'T', unit: 's' }),
  },
  variants: [
    { name: 'damped', tier: 'quick' },
    { name: 'elastic', tier: 'quick', params: { restitution: 1 } },
  ],
  float32:
    'the heights are judged as in float64. The order is taken from the finest two runs, from t_col/25 on, whose errors are 8 times the round-off that their steps gather. A sphere stops once a step would move it by less than half a rounding, so at rest it may be 16 roundings of the height of the box away.',
  obstacle(params, { name }) {
    const steps = (50 * finest * params.endTime) / new StackedSpheres(params).contactTime;
    return name === 'gpu' && gathered(steps) > fineTolerance(2)
      ? 'in float32 so many steps gather more round-off than the error allowed: shorten endTime'
      : undefined;
  },
  validate(params) {
    const oracle = new StackedSpheres(params);
    if (oracle.deepestOverlap() >= 2 * params.radius) {
      throw new InputError(
        'stiffness is too low for this weight and wallStiffness: the spheres could pass through each other',
      );
    }
    const longest = (mostSteps * oracle.contactTime) / (50 * finest);
    if (params.endTime > longest)
      throw new InputError(`endTime must be at most ${longest.toPrecision(3)} s, which is ${mostSteps} steps`);
  },
  judging: (params) => stackJudging(params, params.endTime),
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const prediction = predict(params, params.endTime);
    const { step, steps, exact, scale, smoothSteps, orderWindow } = prediction;
    const coarseSteps = steps / finest;
    const runs: Awaited<ReturnType<typeof simulate>>[] = [];
    const single = backend.name === 'gpu';
    // In float32 the fine runs end in round-off, so the order needs a coarser one.
    const refinements = [...(single ? [0.5] : []), 1, 2, 4, finest];
    const [coarse, fine] = [refinements.indexOf(1), refinements.length - 1];
    for (const refinement of refinements) {
      const size = (step * finest) / refinement;
      runs.push(await simulate(backend, params, size, Math.floor(coarseSteps * refinement), size));
    }
    const [lower, upper] = runs[fine].heights;
    values({ lowerHeight: lower[steps - 1], upperHeight: upper[steps - 1] });

    /** E of one run, over as many of the finest steps. */
    const error = (level: number, window: number): number => {
      const stride = finest / refinements[level];
      const errors = runs[level].heights.flatMap((heights, sphere) =>
        heights.slice(0, Math.max(1, Math.floor(window / stride))).map((height, count) => {
          const index = (count + 1) * stride - 1;
          return (height - exact[sphere][index]) / scale(sphere, index);
        }),
      );
      return largestMagnitude(errors);
    };
    judgeHeights(
      context,
      prediction,
      (window) => error(coarse, window),
      (window) => error(fine, window),
    );

    const study = {
      sizes: refinements.map((refinement) => (step * finest) / refinement),
      errors: refinements.map((_, level) => error(level, orderWindow)),
    };
    const drowned = refinements.findIndex(
      (refinement, level) => single && study.errors[level] < 8 * gathered((orderWindow * refinement) / finest),
    );
    const clear =
      drowned < 0 ? study : { sizes: study.sizes.slice(0, drowned), errors: study.errors.slice(0, drowned) };
    if (study.errors[fine] < 1e-13 || clear.errors.length < 2)
      check.skip('order', prediction.order, 'the error is at round-off');
    else check.order('order', clear, prediction.order);
    if (drowned > 1) note(`The order is that between t_col/${50 * refinements[drowned - 2]} and half that step.`);
    if (smoothSteps < steps) note(`A contact first opens at t = ${(smoothSteps * step).toPrecision(3)} s.`);

    const damped = { ...params, restitution: Math.min(params.restitution, 0.8) };
    const oracle = new StackedSpheres(damped);
    const sag = largestMagnitude(difference(oracle.rest(), oracle.rest(0)));
    const tolerance = single
      ? 16 * epsilonOf(backend) * oracle.height
      : params.radius * Math.max(1e-12, Math.min(2e-7, sag / params.radius / 100 || 2e-7));
    const duration = settlingTime(oracle, tolerance);
    const settled = await simulate(backend, damped, duration, 1, oracle.contactTime / 50);
    check.small('rest state', largestMagnitude(difference(settled.heights.flat(), oracle.rest())), {
      tolerance,
      metric: `Largest distance in metres from the static heights after ${duration.toPrecision(3)} s with e = ${damped.restitution}`,
      evidence: 'exact',
      reason: `${single ? '16 roundings of the height of the box' : 'The smaller of 2e-7 radii and a hundredth of the sag under gravity'}. By then the exact motion is within a tenth of that.`,
    });
    check.small('sideways motion and spin', largestMagnitude([...runs, settled].map(({ stray }) => stray)), {
      tolerance: 0,
      metric: 'Largest sideways displacement in radii, or rotation in one step',
      evidence: 'exact',
      reason: 'No force has a sideways part, so not even round-off may appear.',
    });

    const times = lower.map((_, index) => (index + 1) * step);
    const coarseTimes = times.filter((_, index) => index % finest === finest - 1);
    for (const [sphere, name] of ['Lower', 'Upper'].entries()) {
      plot.curves(`${name} sphere`, { x: { label: 'Time', unit: 's' }, y: { label: 'Height', unit: 'm' } }, [
        { label: 'exact', style: 'line', x: times, y: exact[sphere] },
        { label: 'computed, t_col/50', style: 'points', x: coarseTimes, y: runs[coarse].heights[sphere] },
      ]);
    }
    plot.convergence(
      'Error against time step',
      { x: { label: 'Time step', unit: 's' }, y: { label: 'E', unit: '' } },
      2,
      {
        heights: study,
      },
    );
  },
});
