import { type Backend, createFlow, type Flow, flowBytesPerCell, type StateEquation } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { frontDensity, frontProfile, frontStateFormula, frontTable } from '../../oracles/diffusing-front.js';
import { difference, largestMagnitude, mean, rootMeanSquare } from '../../oracles/norms.js';
import { type Context, densityAxis, literature, number, speed, timeAxis } from '../flow/shared.js';

const published = [
  { points: 101, largest: 3.5e-3, average: 1.5e-4 },
  { points: 51, largest: 1.3e-2, average: 6.0e-4 },
];

function fill(
  backend: Backend,
  cells: number,
  state: Pick<StateEquation, 'density' | 'evaluation'>,
  scalar: (x: number) => number,
): Promise<Flow> {
  const fluid = { model: 'state', ...state, viscosity: 0, diffusion: 0 } as const;
  return createFlow({
    backend,
    grid: { cells: [cells, 1, 1], size: [2, 1, 1] },
    boundaries: { x: { type: 'slip' } },
    fluid,
    initial: { scalar },
  });
}

export default defineCase({
  id: 'lowmach/eos-table',
  title: 'A tabulated equation of state',
  purpose:
    'The error of a table of a sharply curved equation of state, and the spurious flow it causes when a front moves across the grid. Averaging the density over each cell removes most of that flow. No flow is solved here: the front of the mixture fraction Z is put at one place after another, and the velocity follows from the change of the mass per area M.',
  equations: [
    String.raw`\rho = f(Z) = 2Z + (1-Z)^{18}, \qquad Z = \tfrac12\left(1-\tanh\frac{x-0.8-Ut}{0.1}\right), \qquad u_\text{spurious} = \frac{\Delta M}{\Delta t} - U`,
  ],
  sources: [literature.state],
  parameters: {
    frontSpeed: parameter.between(0.2, 0.02, 0.4, { description: 'speed of the front', symbol: 'U', unit: 'm/s' }),
    cells: parameter.count(128, 128, { description: 'cells', symbol: 'N' }),
  },
  memory: ({ cells }) => cells * flowBytesPerCell.variable,
  async run(context) {
    const { params, backend, check, plot, values } = context;
    await checkTables(context);
    // Each sample moves the front as far as 0.0025 s do at 0.2 m/s.
    const shifts = Array.from({ length: 401 }, (_, index) => 5e-4 * index);
    const spurious = async (state: Pick<StateEquation, 'density' | 'evaluation'>): Promise<number[]> => {
      const masses: number[] = [];
      for (const shift of shifts)
        masses.push(
          (await (await fill(backend, params.cells, state, (x) => frontProfile(x - shift, 0.1))).totals()).mass,
        );
      return masses.slice(1).map((mass, index) => params.frontSpeed * ((mass - masses[index]) / shifts[1] - 1));
    };
    const times = shifts.slice(1).map((shift) => shift / params.frontSpeed);
    const curves: Curve[] = [];
    for (const { points } of published) {
      const [node, quadrature] = [
        await spurious({ density: frontTable(points) }),
        await spurious({ density: frontTable(points), evaluation: 'quadrature' }),
      ];
      values({
        [`nodeNoise${points}`]: rootMeanSquare(node),
        [`quadratureNoise${points}`]: rootMeanSquare(quadrature),
      });
      check.atLeast(`gain of quadrature, ${points} points`, rootMeanSquare(node) / rootMeanSquare(quadrature), {
        limit: 10,
        metric:
          'RMS of the spurious velocity with the density at the nodes, over that with 8 Gauss points in each half cell',
        evidence: 'exact',
        reason: 'an independent evaluation gains 17 to 19 times',
      });
      if (points === 101)
        curves.push(
          { label: 'nodes', style: 'line', x: times, y: node },
          { label: 'quadrature', style: 'line', x: times, y: quadrature },
        );
    }
    check.small(
      'spurious velocity with the formula',
      rootMeanSquare(await spurious({ density: frontStateFormula })) / params.frontSpeed,
      {
        tolerance: 5e-7,
        metric: 'RMS over the speed of the front, with the density at the nodes',
        evidence: 'exact',
        reason:
          'the midpoint rule converges exponentially on a smooth front; the limit is 1e-7 m/s at the default parameters',
      },
    );
    plot.curves('Spurious outlet velocity with a table of 101 points', { x: timeAxis, y: speed('velocity') }, curves);
  },
});

async function checkTables({ backend, check, plot }: Context): Promise<void> {
  const curves: Curve[] = [];
  for (const { points, largest, average } of published) {
    const density = await (await fill(backend, 20_000, { density: frontTable(points) }, (x) => x / 2)).read('density');
    const errors = difference(
      density.values,
      density.map((x) => frontDensity(x / 2)),
    ).map(Math.abs);
    for (const [name, value, expected] of [
      ['largest', largestMagnitude(errors), largest],
      ['mean', mean(errors), average],
    ] as const) {
      check.near(`${name} error of the table, ${points} points`, value, {
        expected,
        tolerance: 0.05 * 10 ** Math.floor(Math.log10(expected)),
        metric: 'of the interpolated density over 0 ≤ Z ≤ 1, in kg/m³',
        evidence: 'exact',
        reason: 'the two digits that the paper gives',
      });
    }
    curves.push({ label: `${points} points`, style: 'line', x: density.map((x) => x / 2), y: errors });
  }
  plot.curves('Error of the interpolated density', { x: number('Z'), y: { ...densityAxis, label: 'error' } }, curves);
}
