import {
  type Backend,
  createPoisson,
  InputError,
  type Poisson,
  poissonBytesPerCell,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Run, Verdicts } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { pointSourceTemperature } from '../../oracles/elliptic.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';
import { length, literature, matches, number, showPlane } from '../flow/shared.js';
import { blockSetUp, heatedBlock, recomputedResidual, residualGrounds } from './shared.js';

const table = referenceData('esmaily-2018-heat-conduction.csv');
const published = table.texts('case').map((name, row) => {
  const [cellsX, cellsY, cellsZ, stretching, products] = ['nx', 'ny', 'nz', 'alpha', 'matvecs'].map(
    (column) => table.numbers(column)[row],
  );
  return { name, products, params: { cellsX, cellsY, cellsZ, stretching } };
});
const statedTolerances: Record<string, number> = { T3: 0.06, T0: 0.02, T4: 0.005 };
const costly = ['T4', 'T5'];

type Params = (typeof published)[number]['params'];

async function heat(
  backend: Backend,
  { cellsX, cellsY, cellsZ, stretching }: Params,
): Promise<{ poisson: Poisson; source: Float64Array; applications: number }> {
  const cells: Triple = [cellsX, cellsY, cellsZ];
  const poisson = await createPoisson({
    backend,
    ...heatedBlock(cells, stretching),
    solver: { method: 'multigrid', tolerance: residualGrounds.tolerance },
  });
  const source = new Float64Array(poisson.grid.count);
  source[source.length >> 1] =
    -1 / poisson.grid.widths.reduce((volume, widths) => volume * widths[widths.length >> 1], 1);
  await poisson.setSource(source);
  return { poisson, source, applications: (await poisson.solve()).applications };
}

function axisError(computed: ArrayLike<number>, exact: ArrayLike<number>): number {
  // The wall itself has no relative error.
  return largestMagnitude(
    Array.from(computed, (value, index) => value / exact[index] - 1).filter((_, index) => exact[index] > 1e-9),
  );
}

function judgeAxis({ check }: Verdicts, params: Params, widest: number, error: number): void {
  const name = published.find((item) => matches(params, item.params))?.name ?? '';
  check.small('temperature on the axis', error, {
    tolerance: statedTolerances[name] ?? 2.5 * widest ** 2,
    metric: 'largest relative error for y ≥ 0.5',
    evidence: 'exact',
    reason: 'on the published grids, the error of the stencil is up to about the square of the widest cell',
  });
}

export default defineCase({
  id: 'poisson/point-source',
  title: 'A block heated at one point',
  purpose:
    'Multigrid on odd cell counts and grids stretched up to an aspect ratio of 100: its answer against a series, and its cost against the published solver. The block is π × 2 × e, periodic along x and z, with T = 0 at y = ±1; m and n run over all integers. The variants bear the names of the grids in the paper.',
  equations: [
    String.raw`-\nabla^2T = \delta(\mathbf{x}), \qquad T(0,y,0) = \frac{1}{\pi e}\sum_{m,n}\frac{\sinh k(1-|y|)}{2k\cosh k}, \qquad k^2 = (2m)^2 + (2\pi n/e)^2`,
  ],
  sources: [literature.esmaily],
  parameters: {
    cellsX: parameter.count(27, 9, { description: 'cells along x; odd' }),
    cellsY: parameter.count(35, 9, { description: 'cells along y; odd' }),
    cellsZ: parameter.count(43, 9, { description: 'cells along z; odd' }),
    stretching: parameter.between(43, 1, 1e4, { description: 'stretching along y', symbol: String.raw`\alpha` }),
  },
  variants: (['quick', 'standard'] as const).flatMap((tier) =>
    published
      .filter(({ name }) => costly.includes(name) === (tier === 'standard'))
      .map(({ name, params }) => ({ name, tier, params })),
  ),
  validate({ cellsX, cellsY, cellsZ }) {
    if ((cellsX * cellsY * cellsZ) % 2 === 0)
      throw new InputError('the cell counts must be odd, so that one cell lies at the centre');
  },
  memory: ({ cellsX, cellsY, cellsZ }) => cellsX * cellsY * cellsZ * poissonBytesPerCell,
  judging: (params) => ({
    setUp: [
      `${blockSetUp} The conductivity is 1, and the cell at the origin gives off unit heat.`,
      `The limit is meant for ${params.cellsX} × ${params.cellsY} × ${params.cellsZ} cells. Write the line x = z = 0.`,
    ],
    coordinates: [{ name: 'y', description: 'place on the axis', unit: 'm', range: [0.5, 1], kind: 'window' }],
    quantities: [
      { name: 'T', description: 'temperature', unit: '', along: (heights) => heights.map(pointSourceTemperature) },
    ],
    judge(trial) {
      const error = (run: Run): number => axisError(run.get('T').values, run.get('T').exact);
      judgeAxis(
        trial,
        params,
        Math.max(Math.PI / params.cellsX, 2 / params.cellsY, Math.E / params.cellsZ),
        error(trial.finest),
      );
      trial.study('temperature', error);
    },
  }),
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const { poisson, source, applications } = await heat(backend, params);
    const row = published.find((item) => matches(params, item.params));
    const field = await poisson.read();
    const heights = [...field.coordinates[1].filter((y) => y >= 0.5)];
    const [computed, exact] = [heights.map((y) => field.at(0, y, 0)), heights.map(pointSourceTemperature)];
    values({ temperature: field.at(0, 0.5, 0), applications });
    judgeAxis(context, params, Math.max(...poisson.grid.widths.map(largestMagnitude)), axisError(computed, exact));
    check.small(
      'residual',
      await recomputedResidual(poisson, { ends: ['periodic', ['value', 'value'], 'periodic'] }, source),
      residualGrounds,
    );
    const cost = {
      metric: 'applications of the operator on the finest grid; a sweep counts as one',
      evidence: 'simulation',
    } as const;
    if (row)
      check.atMost('cost', applications, {
        ...cost,
        limit: 2 * row.products,
        reason: 'twice the count in Table 1 of Esmaily et al.',
      });
    if (row?.name === 'T5') {
      const coarse = await heat(backend, (published.find(({ name }) => name === 'T3') ?? row).params);
      check.atMost('growth of the cost', applications / coarse.applications, {
        ...cost,
        metric: 'over the cost of T3, which has 360 times fewer cells',
        limit: 2,
        reason: 'the cost of multigrid hardly depends on the size; the paper has 1.55',
      });
    }
    plot.curves('Temperature on the axis', { x: length('y'), y: number('T') }, [
      { label: 'computed', style: 'points', x: heights, y: computed },
      { label: 'series', style: 'line', x: heights, y: exact },
    ]);
    if (row?.name === 'T0' || !row) showPlane(plot, 'Temperature in the middle plane', field, number('T'), 0);
  },
});
