import { InputError } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import {
  balancingGas,
  blakeThreshold,
  type Nucleus,
  radiusPath,
  rayleighTime,
  ringing,
} from '../../oracles/bubble-dynamics.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { gasParameters, instants, liquidParameters, rayleighPlesset, shams, thinned, timeAxis } from './common.js';
import { extremaOf, immerse, type Sample, sampleAt, sampleClosely } from './lone-bubble.js';

const pressure = (value: number, description: string, symbol?: string) =>
  parameter.positive(value, { description, symbol, unit: 'Pa' });
const duration = (value: number, description: string, symbol?: string) =>
  parameter.positive(value, { description, symbol, unit: 's' });
const parameters = {
  radius: parameter.positive(1e-4, { description: 'Radius at rest', symbol: 'R_0', unit: 'm' }),
  ...liquidParameters(0.798e-3),
  ...gasParameters(1.4),
  restPressure: pressure(101325, 'Pressure of the liquid at rest', 'p_0'),
  collapsePressure: pressure(1e5, 'Pressure around the empty cavity', String.raw`p_\infty`),
  pulseDepth: pressure(1.1e5, 'Depth of the pulse', String.raw`\Delta p`),
  pulseTime: duration(2e-4, 'Length of the pulse', 'T'),
  endTime: duration(3.2e-4, 'Duration of the run with the pulse'),
  nucleusRadius: parameter.positive(2e-6, { description: 'Radius of the stiff nucleus', unit: 'm' }),
  nucleusPressure: pressure(12e3, 'Pressure in which the nucleus rests'),
  nucleusTension: parameter.real(1e3, { description: 'Minus the pressure that it is then put in', unit: 'Pa' }),
  nucleusTime: duration(1e-4, 'Duration of the run with the nucleus'),
};
type Params = ValuesOf<typeof parameters>;
type Context = CaseContext<Params>;

const dataFile = 'denner-2023-bubble-collapse.csv';
const radiusAxes = { x: timeAxis, y: { label: 'Radius', unit: 'm' } };
const mostExtrema = 200;
/** A collapse to this share of the radius at rest ends the run with the pulse. */
const deepest = 2e-3;

const resting = (params: Params, radius = params.radius, outside = params.restPressure): Nucleus => ({
  ...params,
  radius,
  gasPressure: balancingGas(params, radius, outside),
});

const computed = (samples: readonly Sample[], style: 'points' | 'dashed' = 'points') => ({
  label: 'computed',
  style,
  x: samples.map(({ time }) => time),
  y: samples.map(({ radius }) => radius),
});

function pulseOracle(params: Params) {
  const { restPressure, pulseDepth, pulseTime, endTime, radius } = params;
  const outside = (time: number): number =>
    restPressure - pulseDepth * Math.sin(Math.PI * Math.min(1, time / pulseTime)) ** 2;
  const path = radiusPath(resting(params), outside, pulseTime / 2000);
  const [extrema, line] = [[] as { time: number; radius: number }[], [{ time: 0, radius }]];
  for (const time of instants(endTime, 800)) {
    while (path.advanceTo(time, ([size, speed]) => speed * (size - deepest * radius))) {
      line.push({ time: path.time, radius: path.state[0] });
      if (path.state[0] < (1 + 1e-6) * deepest * radius) return { extrema, line, collapseTime: path.time };
      if (extrema.push(line[line.length - 1]) > mostExtrema)
        throw new InputError(`the bubble turns over ${mostExtrema} times; shorten endTime`);
      path.state[1] = 0;
    }
    line.push({ time, radius: path.state[0] });
  }
  return { extrema, line };
}

async function collapse({ params, backend, check, plot, values }: Context): Promise<void> {
  const { radius, fluidDensity, collapsePressure: ambientPressure } = params;
  const cavity = { ...params, viscosity: 0, surfaceTension: 0, vapourPressure: 0, gasPressure: 0 };
  const scale = radius * Math.sqrt(fluidDensity / ambientPressure);
  const suspension = await immerse(backend, cavity, { ambientPressure, collapse: 'hold', smallestRatio: 0.01 });
  const samples = await sampleAt(suspension, instants(scale, 40));
  const { collapseTime = Number.NaN } = samples[samples.length - 1];
  values({ collapseTime });
  check.near('empty cavity', collapseTime, {
    expected: scale * rayleighTime(0.01),
    relative: 1e-4,
    metric: 'Time in s at which it has fallen to 0.01 R₀',
    evidence: 'exact',
    reason: 'The wall is stopped within one step, and all that remains of the collapse takes 5e-6 of its time.',
  });
  const sizes = instants(0.99, 200).map((fall) => 1 - fall);
  plot.curves('Collapse of an empty cavity', radiusAxes, [
    {
      label: 'Rayleigh',
      style: 'line',
      x: [0, ...sizes.map((size) => scale * rayleighTime(size))],
      y: [1, ...sizes].map((size) => size * radius),
    },
    computed(samples),
  ]);
}

async function ring({ params, backend, check, values }: Context): Promise<void> {
  const rest = resting(params);
  const { stiffness, decay } = ringing(rest);
  const frequency = Math.sqrt(stiffness - decay ** 2);
  const [period, swell] = [(2 * Math.PI) / frequency, 1.0001];
  const start = {
    ...rest,
    radius: swell * rest.radius,
    gasPressure: rest.gasPressure * swell ** (-3 * rest.polytropicExponent),
  };
  const periods = Math.max(1, Math.min(10, Math.floor(2 / (decay * period))));
  const suspension = await immerse(backend, start, { ambientPressure: params.restPressure });
  const extrema = extremaOf(await sampleClosely(suspension, (periods + 0.7) * period, period / 100));
  const [first, last = { time: Number.NaN, radius: Number.NaN }] = [extrema[0], extrema[2 * periods]];
  const ringingFrequency = (2 * Math.PI * periods) / (last.time - first.time);
  const decayRate = Math.log((first.radius - rest.radius) / (last.radius - rest.radius)) / (last.time - first.time);
  values({ ringingFrequency, decayRate });
  const reason = 'At an amplitude of 1e-4 R₀ the linear theory is good to about that fraction.';
  check.near('ringing', ringingFrequency, {
    expected: frequency,
    relative: 1e-4,
    metric: 'Angular frequency in rad/s',
    evidence: 'exact',
    reason,
  });
  check.near('decay of the ringing', decayRate, {
    expected: decay,
    relative: 0.01,
    metric: 'Rate in 1/s, from the first and the last minimum',
    evidence: 'exact',
    reason: `${reason} The steps must add next to no damping of their own.`,
  });
}

async function pulse({ params, backend, check, plot, values, note }: Context): Promise<void> {
  const { restPressure, pulseDepth, pulseTime } = params;
  const ambientPressure = `${restPressure} - ${pulseDepth} * sin(pi * min(1, t / ${pulseTime}))^2`;
  const law = { ambientPressure, smallestRatio: deepest, collapse: 'hold' } as const;
  const { extrema, line, collapseTime } = pulseOracle(params);
  const endTime = collapseTime ? 1.001 * collapseTime : params.endTime;
  if (collapseTime)
    note(`After the pulse the bubble collapses to ${deepest} R₀. Its wall is held there, and that run ends.`);
  const { stiffness } = ringing(resting(params));
  const samples = await sampleClosely(
    await immerse(backend, resting(params), law),
    endTime,
    Math.min(endTime / 400, 0.1 / Math.sqrt(stiffness)),
  );
  const found = extremaOf(samples);
  const errors = extrema.flatMap(({ time, radius }, index) => [
    found[index]?.time / time - 1,
    found[index]?.radius / radius - 1,
  ]);
  const grounds = {
    metric: 'Largest relative error of the times and the radii of all maxima and minima',
    evidence: 'exact',
    reason:
      'Far below the 13 % by which forward Euler, in the steps of the paper, misses the third minimum of the default pulse.',
  } as const;
  if (extrema.length > 0) check.small('pulse', largestMagnitude(errors), { ...grounds, tolerance: 1e-3 });
  else check.skip('pulse', grounds, 'the bubble does not turn before endTime');

  const [whole] = await sampleAt(await immerse(backend, resting(params), law), [endTime]);
  values({
    finalRadius: whole.radius,
    pulseSteps: whole.steps,
    smallestRadius: Math.min(params.radius, ...found.map(({ radius }) => radius)),
  });
  check.near('pulse in one step of the flow', collapseTime ? (whole.collapseTime ?? Number.NaN) : whole.radius, {
    expected: collapseTime ?? line[line.length - 1].radius,
    relative: 1e-3,
    metric: `${collapseTime ? 'Time of the collapse in s' : 'Radius in m at the end'}, with no limit on the steps but their own`,
    evidence: 'exact',
    reason: 'As for the extrema.',
  });
  check.atMost('steps through the pulse', whole.steps, {
    limit: (5000 * Math.max(6, extrema.length, (endTime * Math.sqrt(stiffness)) / 20)) / 6,
    metric: 'Steps of the radius in that run, the rejected ones included',
    evidence: 'conservation',
    reason:
      'A bound on the cost. The paper takes about 2000 steps for five periods. This allows 5000 for six extrema, and more in proportion.',
  });
  plot.curves('A pulse of tension', radiusAxes, [
    { label: 'exact', style: 'line', x: line.map(({ time }) => time), y: line.map(({ radius }) => radius) },
    computed(thinned(samples, 120)),
  ]);
  const rows = extrema
    .slice(0, 12)
    .map(({ time, radius }, index) =>
      [time, found[index]?.time, radius, found[index]?.radius].map((value) => value ?? Number.NaN),
    );
  if (rows.length > 0)
    plot.table('Extrema after the pulse', ['Exact time, s', 'Computed', 'Exact radius, m', 'Computed'], rows);
}

async function stiffNucleus({ params, backend, check, values }: Context): Promise<void> {
  const { nucleusTension, nucleusTime } = params;
  const nucleus = resting(params, params.nucleusRadius, params.nucleusPressure);
  const path = radiusPath(nucleus, () => -nucleusTension, nucleusTime);
  path.advanceTo(nucleusTime);
  const [{ radius }] = await sampleAt(await immerse(backend, nucleus, { ambientPressure: -nucleusTension }), [
    nucleusTime,
  ]);
  values({ nucleusRadius: radius });
  check.near('stiff nucleus', radius, {
    expected: path.state[0],
    relative: 1e-5,
    metric: `Radius in m after one step of the flow, at a pressure ${-nucleusTension > blakeThreshold(nucleus).pressure ? 'above' : 'below'} Blake's threshold`,
    evidence: 'exact',
    reason: 'A thousand steps, each within the tolerance of 1e-8.',
  });
}

/** This bubble is that of the data, whatever the parameters. */
async function compressibleCollapse({ backend, check, plot, note, outsideData }: Context): Promise<void> {
  const [name, until] = ['against Navier-Stokes', 0.085];
  const grounds = {
    metric: `Largest relative difference of the radius up to t = ${until} s, for a bubble of 1 m with gas at 1 kPa in water at 100 kPa`,
    evidence: 'simulation',
    reason:
      'The reference liquid is compressible, which delays the collapse by 0.5 %. Later the radius is too sensitive to that.',
  } as const;
  const table = outsideData(dataFile);
  if (!table) return check.skip(name, grounds, `it needs ${dataFile} in the folder given with --data`);
  const [times, radii] = [table.numbers('t_s'), table.numbers('R_m')];
  const bubble = {
    radius: 1,
    fluidDensity: 997,
    viscosity: 1e-3,
    surfaceTension: 0,
    vapourPressure: 0,
    gasPressure: 1e3,
    polytropicExponent: 1.4,
  };
  const samples = await sampleAt(await immerse(backend, bubble, { ambientPressure: 1e5 }), times);
  const errors = samples.flatMap(({ radius }, row) => (times[row] <= until ? radius / radii[row] - 1 : []));
  const covered = errors.length >= 10 && times[errors.length - 1] > 0.95 * until;
  check.small(name, covered ? largestMagnitude(errors) : Number.NaN, { ...grounds, tolerance: 0.02 });
  note(
    'The compressible liquid carries energy away as sound, so its bubble rebounds less far. The Rayleigh-Plesset equation has no such loss, and returns to the initial radius. The rebound is not judged.',
  );
  plot.curves('Collapse and rebound, against a compressible liquid', radiusAxes, [
    { label: 'Denner and Schenke', style: 'line', x: times, y: radii },
    computed(samples, 'dashed'),
  ]);
}

export default defineCase({
  id: 'bubble/rayleigh-plesset',
  title: 'The radius of a bubble under a changing pressure',
  purpose:
    'One fixed bubble in still liquid follows the Rayleigh-Plesset equation, in steps that it chooses itself. An empty cavity, whose wall is stopped at 0.01 R₀, tests the inertia. Small ringing, of frequency ω and decay rate β, tests the gas, the surface tension and the viscosity. A pulse of tension makes the bubble grow and rebound violently, and a small nucleus makes the equation stiff within one long step of the flow. p is the pressure of the liquid, and p_g0 that of the gas at rest. The paper gives its own history of the pressure only as a figure, so this pulse is not the paper’s.',
  equations: [
    rayleighPlesset,
    String.raw`t_\mathrm{collapse} = 0.914681\,R_0\sqrt{\rho/p_\infty}, \qquad \omega^2 = \frac{3\kappa\,p_{g0} - 2\sigma/R_0}{\rho R_0^2} - \beta^2, \qquad \beta = \frac{2\mu}{\rho R_0^2}`,
    String.raw`\text{Pulse: } p = p_0 - \Delta p\,\sin^2\frac{\pi t}{T} \quad (t < T)`,
  ],
  sources: [shams('section 5.2'), 'Denner and Schenke (2023), Phys. Fluids 35, 012114, section IV.A'],
  parameters,
  validate(params) {
    const [rest, nucleus] = [resting(params), resting(params, params.nucleusRadius, params.nucleusPressure)];
    const [{ stiffness, decay }, ofNucleus] = [ringing(rest), ringing(nucleus)];
    if (!(stiffness > 0 && ofNucleus.stiffness > 0))
      throw new InputError('a bubble cannot rest at this pressure; raise restPressure or nucleusPressure');
    if (stiffness < 9 * decay ** 2)
      throw new InputError('the bubble is too damped to ring; raise its radius or lower the viscosity');
    if (
      Math.max(
        params.endTime * Math.sqrt(stiffness),
        (params.nucleusTime * (Math.sqrt(ofNucleus.stiffness) + ofNucleus.decay)) / 10,
      ) > 2000
    )
      throw new InputError('endTime or nucleusTime spans too many periods of its bubble; shorten it');
    pulseOracle(params);
  },
  async run(context) {
    for (const part of [collapse, ring, pulse, stiffNucleus, compressibleCollapse]) await part(context);
  },
});
