import { InputError, type Suspension } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { coreSpiral, spinAt, vortexPath } from '../../oracles/rankine-vortex.js';
import { gravity, instants, shams } from './common.js';
import { type Place, placeOf, planeAxes, release, track, vortexEquation, vortexParameters } from './rankine.js';

const parameters = {
  ...vortexParameters(1e-4),
  innerStart: parameter.positive(0.009, {
    description: 'Distance of the release in the core',
    symbol: 'r_0',
    unit: 'm',
  }),
  gravity,
  innerTime: parameter.positive(0.002, { description: 'Duration in the core', unit: 's' }),
  outerTime: parameter.positive(0.005, { description: 'Duration outside the core', unit: 's' }),
};
type Params = ValuesOf<typeof parameters>;

const grids = [8, 16, 32];
const samples = 20;
/** The bubble settles for so many times its slower decay. */
const settling = 14;
const mostResponses = 2e4;

/** One over the shortest time scale of the bubble's motion in the core, but for the growth of its drag with the slip. */
function paceOf(params: Params): number {
  return (
    (18 * params.viscosity) / (params.diameter ** 2 * (params.bubbleDensity + params.fluidDensity / 2)) +
    4 * spinAt(params, 0)
  );
}

function exactPath(params: Params, start: number, times: readonly number[]): Place[] {
  const path = vortexPath(params, start);
  return times.map((time) => {
    path.advanceTo(time);
    return path.state.slice(0, 2);
  });
}

async function follow(suspension: Suspension, times: readonly number[]): Promise<Place[]> {
  const places: Place[] = [];
  for (const time of times) {
    await suspension.step(time - suspension.time);
    places.push(await placeOf(suspension));
  }
  return places;
}

const distance = ([x, y]: Place, [otherX, otherY]: Place = [0, 0]): number => Math.hypot(x - otherX, y - otherY);

export default defineCase({
  id: 'bubble/rankine-trajectory',
  title: 'A bubble spiralling into a vortex',
  purpose:
    'The low pressure of a prescribed Rankine vortex draws a bubble to its axis. All the forces act at once: drag, pressure gradient, added mass, lift and, in one run, buoyancy. In the core the fields are linear, so the grid adds no error and the forces are tested alone. A release outside the core tests the order of the interpolation. With Schiller-Naumann drag the reference is the same equation, integrated in the exact field. The paper gives only figures, and neither its drag law nor its lift coefficient; it also solves for the vortex, which is not done here.',
  equations: [
    vortexEquation,
    String.raw`\text{Stokes drag, in the core: } M\ddot z + B\dot z + Cz = i\,(\rho - \rho_b)\,g, \qquad z = x + iy`,
    String.raw`M = \rho_b + \frac\rho2, \qquad B = \frac{18\mu}{d^2} - 2i\,\Omega\,C_L\,\rho, \qquad C = \frac32\,\rho\,\Omega^2 - i\,\Omega B`,
  ],
  sources: [shams('section 5.3.1')],
  parameters,
  validate(params) {
    const { innerStart, coreRadius, innerTime, outerTime } = params;
    if (innerStart > 0.98 * coreRadius) throw new InputError('innerStart must be at most 0.98 coreRadius');
    if (params.bubbleDensity > 0.5 * params.fluidDensity)
      throw new InputError('bubbleDensity must be at most half of fluidDensity');
    const { decay, settled } = coreSpiral(params);
    if (distance(settled(params.gravity)) > 0.1 * coreRadius)
      throw new InputError('the vortex is too weak to hold the bubble near its axis against buoyancy');
    if (!(decay > 0) || paceOf(params) * Math.max(settling / decay, 10 * innerTime, 10 * outerTime) > mostResponses)
      throw new InputError(
        `a run would take over ${mostResponses} response times; choose a bubble nearer to the default, or shorter times`,
      );
  },
  async run({ params, backend, check, plot, values, note }) {
    const { coreRadius, innerStart, innerTime, outerTime } = params;
    const errorOf = (places: Place[], exact: Place[]): number =>
      largestMagnitude(places.map((place, index) => distance(place, exact[index]) / coreRadius));
    const spiral = coreSpiral(params);
    // The stencils reach less than three cells, and must stay within the core.
    const inner = { start: innerStart, cellsPerCore: Math.ceil(3 / (1 - innerStart / coreRadius)) };
    const stepsPerResponse =
      50 * Math.max(1, Math.sqrt((spinAt(params, 0) * Math.min(innerTime, 1 / spiral.decay)) / 2));
    const exactInner = {
      stokes: (times: number[]): Place[] => times.map((time) => spiral.placeAt(innerStart, time)),
      'schiller-naumann': (times: number[]): Place[] => exactPath(params, innerStart, times),
    };
    const curves = [];
    for (const [drag, name] of [
      ['stokes', 'Stokes'],
      ['schiller-naumann', 'Schiller-Naumann'],
    ] as const) {
      const times = instants(innerTime, samples);
      const places = await follow(await release(backend, params, { ...inner, drag, stepsPerResponse }), times);
      check.small(`in the core, ${name} drag`, errorOf(places, exactInner[drag](times)), {
        tolerance: 1e-4,
        metric: `Largest error of the place at ${samples} times, over the radius of the core`,
        evidence: 'exact',
        reason: 'Only the sub-steps err, and they are of second order and below 0.01 radians of the orbit.',
      });
      if (drag !== 'stokes') values({ innerDistance: distance(places[samples - 1]) });
      else values({ halfwayX: places[samples / 2 - 1][0], halfwayY: places[samples / 2 - 1][1] });
      curves.push(
        track(`${name}, exact`, 'line', exactInner[drag]([0, ...instants(innerTime, 300)])),
        track(name, 'points', places),
      );
    }
    plot.curves('Paths in the core', planeAxes, curves);

    const settler = await release(backend, params, {
      start: 0,
      cellsPerCore: 16,
      drag: 'stokes',
      gravity: params.gravity,
    });
    const [[settled], exactRest] = [await follow(settler, [settling / spiral.decay]), spiral.settled(params.gravity)];
    check.small('settling point', distance(settled, exactRest) / distance(exactRest), {
      tolerance: 1e-3,
      metric: 'Error of the place where buoyancy holds the bubble, over its distance from the axis',
      evidence: 'exact',
      reason: `A steady state has no error from the steps, and the start has decayed by exp(−${settling}).`,
    });

    const start = params.outerStart * coreRadius;
    const approach = vortexPath(params, start);
    if (approach.advanceTo(outerTime, (state) => distance(state) - 1.4 * coreRadius))
      note(
        `The outer run stops at ${approach.time.toPrecision(3)} s, before the grids feel the kink at the edge of the core.`,
      );
    const times = instants(approach.time, samples);
    const runs: Place[][] = [];
    for (const cellsPerCore of grids)
      runs.push(
        await follow(
          await release(backend, params, { start, cellsPerCore, drag: 'schiller-naumann', stepsPerResponse: 100 }),
          times,
        ),
      );
    const exact = exactPath(params, start, times);
    const study = { sizes: grids.map((cells) => coreRadius / cells), errors: runs.map((run) => errorOf(run, exact)) };
    values({ settledX: settled[0], settledY: settled[1], outerDistance: distance(runs[2][samples - 1]) });
    check.order('order outside the core', study, {
      expected: 2,
      atLeast: 1.8,
      metric: 'Order of the largest error of the place, from 16 to 32 cells across the radius of the core',
      evidence: 'exact',
      reason: 'Linear interpolation and central differences are of second order.',
    });
    check.near('distance outside the core', distance(runs[2][samples - 1]), {
      expected: distance(exact[samples - 1]),
      tolerance: 1e-3 * coreRadius,
      metric: 'Distance from the axis in m at the end, on the finest grid',
      evidence: 'exact',
      reason: 'The square of the cell over the radius of the core is 1e-3.',
    });
    plot.curves('Path outside the core', planeAxes, [
      track('exact', 'line', exactPath(params, start, [0, ...instants(approach.time, 300)])),
      track('finest grid', 'points', runs[2]),
    ]);
    plot.convergence(
      'Error against cell size',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Largest error over core radius', unit: '' } },
      2,
      { place: study },
    );
  },
});
