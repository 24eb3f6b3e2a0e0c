import { InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import {
  andrewsLaw,
  andrewsPaper,
  createColumn,
  densityOf,
  diameterOf,
  fluidParameters,
  fractionOf,
  layer,
  timeAxis,
} from './column.js';

const stiffnesses = [0.01, 0.1, 1, 10, 100];
const cells = 41;

export default defineCase({
  id: 'pic/uniform-settling',
  title: 'A uniform suspension starts to settle',
  purpose:
    'Far from the ends of a closed column, particles fall and drive the fluid up, so that no volume moves. Their approach to the hindered speed tests the inertia of both phases, buoyancy, the pressure on the parcels and the implicit drag, in steps from a hundredth to a hundred times the response time. Here v is their downward speed, ε = 1 − φ the voidage, and 1/D′ the response time.',
  equations: [
    String.raw`v = \frac{\varepsilon^2\,(\rho_p - \rho_f)\,g}{\rho_p D'}\left[1 - \exp\left(-\frac{\rho_p D'\,t}{\varepsilon\,(\phi\,\rho_f + \varepsilon\,\rho_p)}\right)\right], \qquad D' = \frac{18\,\mu}{\rho_p d^2}\,\varepsilon^{-2.65}`,
  ],
  sources: [`${andrewsPaper}, Eq. 49`],
  parameters: {
    ...fluidParameters(),
    particleDensity: densityOf(1000),
    diameter: diameterOf(2e-3),
    solidFraction: fractionOf(0.2, 0.6),
    axis: parameter.choice('z', ['x', 'y', 'z'], { description: 'The axis of the column' }),
  },
  variants: [
    { name: 'gas', tier: 'quick' },
    { name: 'liquid', tier: 'quick', params: { fluidDensity: 500, axis: 'x' } },
    { name: 'light particles', tier: 'quick', params: { fluidDensity: 3000, solidFraction: 0.5, axis: 'y' } },
  ],
  validate({ particleDensity, fluidDensity }) {
    if (particleDensity === fluidDensity) throw new InputError('particles as dense as the fluid do not settle');
  },
  async run({ params, backend, check, plot, values }) {
    const { particleDensity: density, fluidDensity, viscosity, gravity, diameter, solidFraction: fraction } = params;
    const voidage = 1 - fraction;
    const rate = ((18 * viscosity) / (density * diameter ** 2)) * voidage ** -2.65;
    const terminal = (voidage ** 2 * (density - fluidDensity) * gravity) / (density * rate);
    const riseTime = (voidage * (fraction * fluidDensity + voidage * density)) / (density * rate);
    const exact = (time: number): number => -terminal * Math.expm1(-time / riseTime);
    const physics = { forces: { drag: await andrewsLaw(2.65, 0) }, particleStress: { pressure: 0, packingLimit: 0.7 } };

    /** The speed of the middle parcel after each step. */
    async function settle(step: number, steps: number): Promise<number[]> {
      // So tall that nothing from the ends reaches the middle, and that the fluid is stable in the longest step.
      const width = Math.max(
        Math.abs(terminal) * step * steps,
        gravity * step ** 2,
        Math.sqrt((30 * viscosity * step) / fluidDensity),
      );
      const height = 3 * cells * width;
      const parcels = layer([{ diameter, density, fraction }], 0, height, 3 * cells);
      const column = await createColumn(backend, { ...params, cells, height }, parcels, step, physics);
      const speeds: number[] = [];
      for (let taken = 1; taken <= steps; taken++) {
        await column.bed.step(step);
        speeds.push(-(await column.velocities())[(3 * cells - 1) / 2]);
      }
      if (column.bed.stepper.steps !== steps) throw new Error('a step was divided');
      return speeds;
    }

    const rows: number[][] = [];
    for (const stiffness of stiffnesses) {
      // Very light particles answer far sooner than the fluid that they must move.
      const step = stiffness * Math.max(1 / rate, riseTime / 2);
      const speeds = await settle(step, Math.ceil(12 / Math.log1p(step / riseTime)));
      rows.push([
        step * rate,
        speeds.length,
        speeds[speeds.length - 1],
        Math.max(...speeds.map((speed) => speed / terminal)),
      ]);
    }
    values({ speed: rows[2][2] });
    check.small('hindered speed', largestMagnitude(rows.map((row) => row[2] / terminal - 1)), {
      tolerance: 1e-4,
      metric: 'Largest relative error of the final speed, for D′Δt from 0.01 to 100',
      evidence: 'exact',
      reason: 'The steady state does not depend on the step. The runs end about 6e-6 short of it.',
    });
    check.atMost('no overshoot', Math.max(...rows.map((row) => row[3])), {
      limit: 1 + 1e-6,
      metric: 'Largest speed in any step over the hindered one',
      evidence: 'exact',
      reason: 'The exact speed rises monotonically.',
    });

    const counts = [20, 40, 80];
    const timesOf = (count: number): number[] =>
      Array.from({ length: count }, (_, at) => (2 * riseTime * (at + 1)) / count);
    const runs: number[][] = [];
    for (const count of counts) runs.push(await settle((2 * riseTime) / count, count));
    const errors = runs.map((speeds) =>
      largestMagnitude(timesOf(speeds.length).map((time, at) => (speeds[at] - exact(time)) / terminal)),
    );
    const study = { sizes: counts.map((count) => (2 * riseTime) / count), errors };
    check.order('order', study, {
      expected: 1,
      within: 0.05,
      metric: 'Of the largest error of the speed during the start',
      evidence: 'exact',
      reason: 'The backward Euler rule.',
    });
    check.small('start', errors[2], {
      tolerance: 0.005,
      metric: 'Largest error of the speed over the hindered one, with 40 steps to the time of the rise',
      evidence: 'exact',
      reason: 'The error of that rule is 1/(80 e) = 0.0046.',
    });
    plot.curves('Speed', { x: timeAxis, y: { label: 'Downward speed', unit: 'm/s' } }, [
      { label: 'exact', style: 'line', x: timesOf(100), y: timesOf(100).map(exact) },
      { label: 'computed, 40 steps', style: 'points', x: timesOf(40), y: runs[1] },
    ]);
    const axes = { x: { label: 'Time step', unit: 's' }, y: { label: 'Largest relative error', unit: '' } };
    plot.convergence('Error against time step', axes, 1, { speed: study });
    plot.table('Final speed', ['D′Δt', 'Steps', 'Speed (m/s)', 'Largest over the exact one'], rows);
  },
});
