import { type Boundary, createTwoFluid, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { each } from '../../oracles/calculus.js';
import { kineticTheory } from '../../oracles/kinetic-theory.js';
import { difference, largestMagnitude, mean } from '../../oracles/norms.js';
import { number, timeAxis } from '../flow/shared.js';
import { fractionParameter, glassBeads, solidsOf, solidsParameters, vanDerHoef } from './shared.js';

const velocityNames = ['solidVelocityX', 'solidVelocityY', 'solidVelocityZ'] as const;

export default defineCase({
  id: 'tfm/simple-shear',
  title: 'Granular temperature in simple shear',
  purpose:
    'Solids without a fluid are sheared between two walls to which they stick, in all six orientations. They start too cold, and warm up until collisions take what the shear gives. It tests the heating by each component of the shear, and the no-slip wall. Here μₛ is their viscosity, γ their dissipation, and y = 2(1 + e)φg, with the radial distribution at contact g. Only the steady temperature θ∞ is judged: the long steps, of first order, lag on the way to it.',
  equations: [
    String.raw`\mu_s(\theta_\infty)\,\Gamma^2 = \gamma(\theta_\infty), \qquad \sqrt{\theta/\theta_\infty} = \tanh\left(b\sqrt{\theta_\infty}\,t + \text{constant}\right), \qquad b = \frac{2(1 - e)\,y}{d\sqrt\pi}`,
  ],
  sources: [`${vanDerHoef}, Eqs. 61 and 81-83`],
  parameters: {
    ...solidsParameters(glassBeads, 0.995),
    solidFraction: fractionParameter(0.3, 0.002, 0.62),
    shearRate: parameter.positive(100, { description: 'Shear rate', symbol: String.raw`\Gamma`, unit: '1/s' }),
  },
  async run({ params, backend, check, plot, values }) {
    const { solidFraction, shearRate, diameter } = params;
    const unit = (await kineticTheory(params))(solidFraction, 1);
    const steady = (unit.solidViscosity * shearRate ** 2) / unit.collisionalDissipation;
    const rate = (Math.sqrt(steady) * unit.collisionalDissipation) / (3 * params.particleDensity * solidFraction);
    const scale = (diameter * shearRate) ** 2;
    // A gap of many free paths would break into bands.
    const gap = diameter / solidFraction;
    const [reached, slips]: number[][] = [[], []];
    const history = { x: [] as number[], y: [] as number[] };
    for (const [along, across] of [0, 1, 2].flatMap((axis) => [1, 2].map((turn) => [axis, (axis + turn) % 3]))) {
      const motion = <Value>(value: Value): Triple<Value | 0> => each((axis) => (axis === along ? value : 0));
      const walls = [-0.5, 0.5].map((side): Boundary => ({ type: 'wall', velocity: motion(side * gap * shearRate) }));
      const profile = (...place: number[]): number => shearRate * (place[across] - gap / 2);
      const model = await createTwoFluid({
        flow: {
          backend,
          grid: {
            cells: each((axis) => (axis === across ? 3 : 1)),
            size: each((axis) => gap * (axis === across ? 1 : 2 + axis)),
          },
          fluid: { density: 1e-3 * params.particleDensity, viscosity: 0 },
          boundaries: { ['xyz'[across]]: walls },
        },
        solids: {
          ...solidsOf(params),
          fraction: solidFraction,
          temperature: steady / 4,
          velocity: motion(profile),
          walls: 'no-slip',
        },
        drag: false,
      });
      const temperatures = async (): Promise<Float64Array> => (await model.read('granularTemperature')).values;
      const record = async (): Promise<void> => {
        history.x.push(model.time);
        history.y.push(mean(await temperatures()) / scale);
      };
      await model.advanceTo(8 / rate, {
        longestStep: 0.1 / rate,
        afterStep: reached.length === 0 ? record : undefined,
      });
      const velocity = await model.read(velocityNames[along]);
      reached.push(...(await temperatures()));
      slips.push(...difference(velocity.values, velocity.map(profile)));
    }
    values({ scaledTemperature: mean(reached) / scale });
    check.small('temperature', largestMagnitude(reached.map((value) => value / steady - 1)), {
      tolerance: 1e-5,
      metric: 'Largest relative error at the end, in any cell and orientation',
      evidence: 'exact',
      reason: 'The steady state has no error from the grid or the step, and less than 1e-6 of the start remains.',
    });
    check.small('velocity', largestMagnitude(slips) / (gap * shearRate), {
      tolerance: 1e-8,
      metric: 'Largest departure from the linear profile, over the difference between the walls',
      evidence: 'exact',
      reason: 'The stress is uniform; only the tolerance of the linear solvers remains.',
    });
    const exact = history.x.map((time) => (steady / scale) * Math.tanh(rate * time + Math.atanh(0.5)) ** 2);
    plot.curves('Approach to the steady state', { x: timeAxis, y: number('θ / (dΓ)²') }, [
      { label: 'computed', style: 'points', ...history },
      { label: 'exact', style: 'line', x: history.x, y: exact },
    ]);
  },
});
