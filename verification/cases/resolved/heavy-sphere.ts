import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { number, speed } from '../flow/shared.js';
import { densityRatioParameter, follow, highest, level, literature, overTime, stepParameter } from './shared.js';
import { releaseSphere, tank } from './tank.js';

const fluid = { density: 1, viscosity: 0.06 };
/** The weight less buoyancy, per volume, and the density ratio that all others are compared with. */
const [weight, lightest] = [88.29, 10];
const stokesSpeed = (weight * tank.diameter ** 2) / (18 * fluid.viscosity);

function responseTime(densityRatio: number): number {
  return ((densityRatio + 0.5) * fluid.density * tank.diameter ** 2) / (18 * fluid.viscosity);
}

export default defineCase({
  id: 'resolved/heavy-sphere',
  title: 'Heavy spheres in Stokes flow',
  purpose:
    'Two spheres of very different density, with gravity scaled so that they weigh the same, creep through a viscous fluid in a closed tank. Steady drag cannot depend on the density, so both must reach the same speed. The heavier one must approach it along an exponential. The speed itself is only bounded here; resolved/settling-sphere compares it with experiment.',
  equations: [
    String.raw`U_\text{Stokes} = \frac{(\rho_p - \rho_f)\,g\,d^2}{18\mu}, \qquad \frac{U}{U_t} = 1 - e^{-3t/\tau_{95}}`,
  ],
  sources: [literature.apte],
  parameters: { densityRatio: densityRatioParameter(100, 100, 1000), step: stepParameter(2e-4) },
  variants: [{ tier: 'standard' }],

  async run({ params: { densityRatio, step }, backend, check, plot, values, note }) {
    const curves: Curve[] = [];
    for (const ratio of [lightest, densityRatio]) {
      const resolved = await releaseSphere(backend, {
        cells: 50,
        fluid,
        density: ratio,
        gravity: weight / (ratio - 1),
        height: tank.height / 2,
      });
      const track = await follow(resolved, Math.max(0.06, 5 * responseTime(ratio)), step);
      curves.push(track.curve(`density ratio ${ratio}`, ({ velocity }) => -velocity[1]));
    }
    const [lightSpeed, terminalSpeed] = curves.map(({ y }) => y[y.length - 1]);
    values({ lightSpeed, terminalSpeed });
    check.near('same terminal speed', terminalSpeed, {
      metric: `in m/s after five response times, against that at a density ratio of ${lightest}`,
      evidence: 'conservation',
      expected: lightSpeed,
      relative: 0.05,
      reason: 'the spheres lie differently on the grid by then, and are 7.5 cells across',
    });
    check.atMost('below the Stokes speed', highest([lightSpeed, terminalSpeed]), {
      metric: 'the higher of the two, in m/s',
      evidence: 'exact',
      limit: stokesSpeed,
      reason: 'walls only add drag; these, under seven diameters apart, take about a quarter from the speed',
    });
    const times = Array.from(curves[1].x);
    const shares = Array.from(curves[1].y, (value) => value / terminalSpeed);
    const nearlyThere = times[shares.findIndex((share) => share >= 0.95)];
    const exponential = times.map((time) => 1 - Math.exp((-3 * time) / nearlyThere));
    check.small('exponential approach', largestMagnitude(difference(shares, exponential)), {
      metric:
        'largest difference of U/Ut; the final speed Ut and the time τ95 to reach 95 % of it come from the run, so only the shape is tested',
      evidence: 'conservation',
      tolerance: 0.05,
      reason: 'the history force, which the exponential leaves out, is small for so heavy a sphere',
    });
    note(
      'With the default parameters ν Δt / h² is 3. A step of 6e-5 s, which brings it below 1, gives the same speeds to five digits.',
    );
    plot.curves('Downward speed', overTime(speed('speed')), [
      ...curves,
      level('Stokes, without walls', stokesSpeed, 0, highest(times)),
    ]);
    plot.curves('Approach of the heavier sphere', overTime(number('U/Ut')), [
      { label: 'exponential', style: 'dashed', x: times, y: exponential },
      { label: 'computed', style: 'line', x: times, y: shares },
    ]);
  },
});
