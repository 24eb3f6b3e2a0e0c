import { defineCase } from '../../harness/case.js';
import type { Study } from '../../oracles/convergence.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { StackedSpheres } from '../../oracles/stacked-spheres.js';
import { capecelatro, garg, usual, vanDerHoef } from './common.js';
import { simulate } from './stack.js';
import { coarseTolerance, fineTolerance, stackJudging } from './stack-criteria.js';

const orders = { euler: 1, 'adams-bashforth': 2, midpoint: 2, beeman: 2, verlet: 2 } as const;
const endTime = 1e-3;
const standard = {
  radius: 5e-4,
  lowerDensity: 2e4,
  upperDensity: 1e4,
  stiffness: 1e3,
  wallStiffness: 1e3,
  gravity: 9.80665,
};

export default defineCase({
  id: 'contact/integrators',
  title: 'Particle integrators',
  purpose:
    'Every integrator must follow the heights y of contact/two-stacked-particles, with its default parameters, at its nominal order p. The steps are fractions of t_col, the duration of the shortest collision. Without damping, Beeman and Verlet give the same heights.',
  equations: [String.raw`E = \max_{t,\,i} |y_i / y_{i,\mathrm{exact}} - 1| \propto \Delta t^{\,p}`],
  sources: [`${garg}, Eqs 42-47 and section 4.2`, `${capecelatro}, section 5.1`, `${vanDerHoef}, section III`],
  parameters: { restitution: usual.restitution(0.8, 0.3) },
  variants: [
    { name: 'damped', tier: 'quick' },
    { name: 'elastic', tier: 'quick', params: { restitution: 1 } },
  ],
  judging(params) {
    const judging = stackJudging({ ...standard, ...params }, endTime);
    return {
      ...judging,
      setUp: [...judging.setUp, 'The other parameters are the defaults of contact/two-stacked-particles.'],
    };
  },
  async run({ params, backend, check, plot, values }) {
    const stack = { ...standard, ...params };
    const oracle = new StackedSpheres(stack);
    const counts = [1, 2, 4, 8].map((refinement) => refinement * Math.ceil((50 * endTime) / oracle.contactTime));
    const exact: (readonly number[])[] = [];
    oracle.follow(endTime / counts[3], counts[3], (state) => exact.push(state));
    const studies: Record<string, Study> = {};
    for (const integrator of Object.keys(orders) as (keyof typeof orders)[]) {
      const sizes = counts.map((count) => endTime / count);
      const errors: number[] = [];
      for (const [level, count] of counts.entries()) {
        const { heights } = await simulate(backend, stack, sizes[level], count, sizes[level], integrator);
        const stride = counts[3] / count;
        errors.push(
          largestMagnitude(
            heights.flatMap((path, sphere) =>
              path.map((height, index) => height / exact[(index + 1) * stride - 1][sphere] - 1),
            ),
          ),
        );
      }
      studies[integrator] = { sizes, errors };
      values({ [`${integrator.replace('-b', 'B')}Error`]: errors[0] });
      const grounds = { metric: 'E', evidence: 'exact' } as const;
      check.small(`${integrator}: error at t_col/50`, errors[0], {
        ...grounds,
        tolerance: coarseTolerance,
        reason: 'The source reports errors below 0.2 %.',
      });
      check.small(`${integrator}: error at t_col/400`, errors[3], {
        ...grounds,
        tolerance: fineTolerance(orders[integrator]),
        reason: 'Below the 4e-4 that gravity contributes.',
      });
      check.order(`${integrator}: order`, studies[integrator], {
        ...grounds,
        metric: 'Order of E between the two finest steps',
        expected: orders[integrator],
        within: 0.1,
        reason: 'The contacts stay closed, so the motion is smooth.',
      });
    }
    plot.convergence(
      'Error against time step',
      { x: { label: 'Time step', unit: 's' }, y: { label: 'E', unit: '' } },
      2,
      studies,
    );
  },
});
