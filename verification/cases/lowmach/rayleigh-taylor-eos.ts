import {
  createFlow,
  type Flow,
  flowBytesPerCell,
  InputError,
  type Snapshot,
  type StateEquation,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { frontDensity, frontStateFormula } from '../../oracles/diffusing-front.js';
import { difference, largestMagnitude, mean } from '../../oracles/norms.js';
import { cellSize, densityAxis, integral, literature, showPlane } from '../flow/shared.js';

const comparisonTime = 1.56;

/** The mean distance between a field and the averages of a finer one over its cells. */
function distance(coarse: Snapshot, fine: Snapshot): number {
  const [columns, fineColumns] = [coarse.coordinates[0].length, fine.coordinates[0].length];
  const ratio = fineColumns / columns;
  const averages = new Float64Array(coarse.values.length);
  for (const [cell, value] of fine.values.entries()) {
    averages[Math.floor((cell % fineColumns) / ratio) + columns * Math.floor(cell / fineColumns / ratio)] +=
      value / ratio ** 2;
  }
  return mean(difference(coarse.values, averages).map(Math.abs));
}

export default defineCase({
  id: 'lowmach/rayleigh-taylor-eos',
  title: 'Rayleigh-Taylor mixing under a non-monotone equation of state',
  purpose:
    'Heavy fluid falls into light fluid, and their mixture is lighter than either. There is no reference solution: the case shows that mass and scalar are conserved, that the grids converge, and that adaptive quadrature matches the full rule. Z is the mixture fraction. The box of 1 × 3 m, the gravity of 1 m/s² and the initial front are chosen here, and the fluxes are bounded.',
  equations: [
    String.raw`\rho = 2Z + (1-Z)^{18}, \qquad Z(t=0) = \tfrac12\left(1+\tanh\frac{y-1.5-0.05\cos 2\pi x}{0.02}\right)`,
  ],
  sources: [literature.state],
  parameters: {
    viscosity: parameter.positive(8e-4, { description: 'dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
    endTime: parameter.between(5.2, comparisonTime, 100, { description: 'end time', symbol: 't', unit: 's' }),
    cells: parameter.count(200, 64, { description: 'cells across the finest grid; a multiple of 8' }),
  },
  variants: [{ tier: 'extended' }],
  validate({ cells }) {
    if (cells % 8 !== 0) throw new InputError(`cells must be a multiple of 8, not ${cells}`);
  },
  memory: ({ cells }) => 6 * cells ** 2 * flowBytesPerCell.variable,
  async run({ params, backend, check, plot, values, note }) {
    const start = (cells: number, evaluation: StateEquation['evaluation']): Promise<Flow> =>
      createFlow({
        backend,
        grid: { cells: [cells, 3 * cells, 1], size: [1, 3, 1] },
        boundaries: { y: { type: 'slip' } },
        fluid: {
          model: 'state',
          density: frontStateFormula,
          evaluation,
          viscosity: params.viscosity,
          diffusion: 0,
          fluxes: 'bounded',
        },
        gravity: [0, -1, 0],
        initial: { scalar: (x, y) => (1 + Math.tanh((y - 1.5 - 0.05 * Math.cos(2 * Math.PI * x)) / 0.02)) / 2 },
        pressureSolver: { tolerance: 1e-6 },
      });
    const amounts = async (flow: Flow): Promise<number[]> => {
      const [density, scalar] = [await flow.read('density'), await flow.read('scalar')];
      return [
        integral(density),
        integral(
          density,
          scalar.values.map((value, cell) => value * density.values[cell]),
        ),
      ];
    };
    const counts = [8, 4, 2, 1].map((factor) => params.cells / factor);
    const densities: Snapshot[] = [];
    const drifts: number[] = [];
    for (const cells of counts) {
      const flow = await start(cells, 'adaptive');
      const initial = await amounts(flow);
      await flow.advanceTo(comparisonTime);
      densities.push(await flow.read('density'));
      await flow.advanceTo(params.endTime);
      drifts.push(...(await amounts(flow)).map((amount, index) => amount / initial[index] - 1));
      if (cells < params.cells) continue;
      const excess = mean(
        difference((await flow.read('density')).values, (await flow.read('scalar')).values.map(frontDensity)),
      );
      note(
        `A closed box cannot let the mixture expand, so the density ends ${excess.toPrecision(2)} kg/m³ above f(Z), in the mean.`,
      );
      showPlane(plot, `Density at t = ${comparisonTime}`, densities[3], densityAxis);
      showPlane(plot, 'Density at the end time', await flow.read('density'), densityAxis);
    }
    const full = await start(counts[2], 'quadrature');
    await full.advanceTo(comparisonTime);
    const fully = await full.read('density');
    const errors = densities.slice(0, 3).map((density) => distance(density, densities[3]));
    values({ finestDistance: errors[2] });
    check.small('drift of ρ and ρZ', largestMagnitude(drifts), {
      tolerance: 1e-10,
      metric: 'largest relative change of either integral, on any grid',
      evidence: 'conservation',
      reason: 'conserved to round-off',
    });
    check.atMost('convergence', Math.max(errors[1] / errors[0], errors[2] / errors[1]), {
      limit: 1,
      metric: `largest ratio of successive L1 distances of the density from the finest grid, at t = ${comparisonTime}`,
      evidence: 'conservation',
      reason: 'the distance must fall; the front is a few cells thick, so no order is expected',
    });
    check.small('adaptive against full quadrature', distance(densities[2], fully) / mean(fully.values), {
      tolerance: 0.01,
      metric: `relative L1 distance of the densities on the second finest grid, at t = ${comparisonTime}`,
      evidence: 'conservation',
      reason: 'the adaptive rule drops points only where Z hardly changes',
    });
    plot.convergence(
      'Distance from the finest grid',
      { x: cellSize, y: { ...densityAxis, label: 'L1 distance of the density' } },
      1,
      { density: { sizes: counts.slice(0, 3).map((cells) => 1 / cells), errors } },
    );
  },
});
