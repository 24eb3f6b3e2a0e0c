import { createPoisson, poissonBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { literature, number } from '../flow/shared.js';
import { duct, randomSource, recomputedResidual, residualGrounds } from './shared.js';

type Field = (x: number, y: number, z: number) => number;

const inDrop: Field = (x, y, z) =>
  Number([1.5, 3, 4.5].some((centre) => Math.hypot(x - centre, y - 0.5, z - 0.5) < 0.25));

/** Each field lies between 0 and 1, and is mapped onto the densities from 1 to the ratio: Eq. 19, up to a factor. */
const fields: Record<string, { share: Field; limit: number; reason: string }> = {
  smooth: {
    share: (x, y, z) => (1 + Math.sin(Math.PI * x) * Math.cos(Math.PI * y) * Math.cos(Math.PI * z)) / 2,
    limit: 2,
    reason: 'the time of the published solver grows by up to 1.67, for ratios up to 1e4',
  },
  'heavy drops': {
    share: inDrop,
    limit: 2,
    reason: 'the time of the published solver grows by up to 1.20, for ratios up to 1e4',
  },
  'light bubbles': {
    share: (x, y, z) => 1 - inDrop(x, y, z),
    limit: 3,
    reason: 'not in the paper; each bubble is nearly at one pressure, which adds a slow mode',
  },
};

export default defineCase({
  id: 'poisson/density-ratio',
  title: 'The pressure solver at large density ratios',
  purpose:
    'The cost of a solve in a stretched duct must stay within a small factor of that at uniform density. It hardly changes for a smooth wave of density or three heavy drops; for three light bubbles it keeps rising with the logarithm of the ratio. These fields and the random source q are chosen here: the paper does not give its own.',
  equations: [String.raw`\nabla\cdot\frac{\nabla p}{\rho} = q, \qquad 1 \le \rho \le r`],
  sources: [literature.esmaily],
  parameters: {
    densityRatio: parameter.between(1e6, 1, 1e7, {
      description: 'the largest ratio; the powers of ten below it run too',
      symbol: 'r',
    }),
    cells: parameter.count(40, 8, { description: 'cells across the duct' }),
    stretching: parameter.between(58, 1, 1e3, {
      description: 'stretching across the duct',
      symbol: String.raw`\alpha`,
    }),
    seed: parameter.count(1, 0, { description: 'seed of the source' }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ cells }) => 1.5 * cells ** 3 * poissonBytesPerCell,
  async run({ params, backend, check, plot, values }) {
    const decades = Math.ceil(Math.log10(params.densityRatio));
    const ratios = [...Array.from({ length: decades }, (_, decade) => 10 ** decade), params.densityRatio];
    const curves: Curve[] = [];
    for (const [name, { share, limit, reason }] of Object.entries(fields)) {
      const costs: number[] = [];
      const residuals: number[] = [];
      for (const ratio of ratios) {
        const density: Field = (x, y, z) => 1 + (ratio - 1) * share(x, y, z);
        const poisson = await createPoisson({
          backend,
          ...duct(params.cells, params.stretching),
          density,
          solver: { tolerance: residualGrounds.tolerance },
        });
        const source = randomSource(poisson, params.seed);
        await poisson.setSource(source);
        costs.push((await poisson.solve()).applications);
        const ends = [
          ['closed', 'value'],
          ['closed', 'closed'],
          ['closed', 'closed'],
        ] as const;
        residuals.push(
          await recomputedResidual(poisson, { ends, density: (await poisson.read()).map(density) }, source),
        );
      }
      const growth = Math.max(...costs) / costs[0];
      values({ [`${name.split(' ')[0]}CostRatio`]: growth });
      check.small(`residual, ${name}`, largestMagnitude(residuals), residualGrounds);
      check.atMost(`cost, ${name}`, growth, {
        limit,
        metric: 'most applications of the operator at any ratio, over those at ratio 1',
        evidence: name === 'light bubbles' ? 'conservation' : 'simulation',
        reason,
      });
      curves.push({ label: name, style: 'linePoints', x: ratios, y: costs });
    }
    plot.curves(
      'Cost of a solve',
      { x: { ...number('density ratio'), logarithmic: true }, y: number('applications on the finest grid') },
      curves,
    );
  },
});
