import {
  createFlow,
  createPoisson,
  type Flow,
  flowBytesPerCell,
  type PoissonMethod,
  SolverError,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { applyElliptic, type Discretisation } from '../../oracles/elliptic.js';
import { difference, largestMagnitude, mean } from '../../oracles/norms.js';
import { type Context, literature, number } from '../flow/shared.js';
import { prandtl, publishedLayer } from '../lowmach/shear-layer.js';
import { randomSource } from './shared.js';

const methods: PoissonMethod[] = ['multigrid', 'fixed-point', 'fixed-point-harmonic', 'constant-coefficient'];
const ends: Discretisation['ends'] = ['periodic', ['closed', 'closed'], 'periodic'];

export default defineCase({
  id: 'poisson/projection-variants',
  title: 'Four ways to project',
  purpose:
    'The first steps of a non-isothermal mixing layer, with each pressure solver. Those with the variable coefficient must meet the constraint and agree; the error of the constant-coefficient one and all costs are shown. P is the thermodynamic pressure. Sweep n of a fixed-point solver is scaled by the density with a tilde: the smallest one, or a local harmonic mean.',
  equations: [
    String.raw`\nabla\cdot\mathbf{u} = \frac{\nabla^2T}{P\,\mathrm{Re}\,\mathrm{Pr}}, \qquad \nabla\cdot\frac{\nabla p}{\rho} = q, \qquad \nabla^2p^{n+1} = \nabla^2p^n + \tilde\rho\left(q - \nabla\cdot\frac{\nabla p^n}{\rho}\right)`,
  ],
  sources: [literature.bartholomew],
  parameters: {
    temperatureRatio: parameter.between(2, 1.01, 8, {
      description: 'ratio of the temperatures of the two streams, and so of their densities',
    }),
    reynolds: parameter.positive(400, { description: 'Reynolds number', symbol: String.raw`\mathrm{Re}` }),
    cells: parameter.count(256, 64, { description: 'cells along x' }),
    steps: parameter.count(10, 1, { description: 'steps to take' }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ cells }) => 4 * cells ** 2 * flowBytesPerCell.variable,
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const layer = publishedLayer(params.temperatureRatio, params.reynolds, params.cells);
    const rows: (string | number)[][] = [];
    let reference: { flow: Flow; velocity: Float64Array; step: number } | undefined;
    for (const method of methods) {
      const flow = await createFlow({ backend, ...layer, pressureSolver: { method, tolerance: 1e-11 } });
      const step = reference?.step ?? (await flow.stableStep()) / 4;
      const iterations: number[] = [];
      await flow.step(step);
      const before = flow.phases.pressure;
      await flow.advanceTo((1 + params.steps) * step, {
        step,
        afterStep: () => iterations.push(flow.pressureSolve.iterations),
      });
      const velocity = (await flow.read('velocityX')).values;
      reference ??= { flow, velocity, step };
      const conduction = applyElliptic({ widths: flow.grid.widths, ends }, (await flow.read('scalar')).values);
      const constraint = conduction.map(
        (value) => value / (params.reynolds * prandtl * (flow.thermodynamicPressure as number)),
      );
      const defect = largestMagnitude(difference((await flow.read('divergence')).values, constraint));
      const distance = largestMagnitude(difference(velocity, reference.velocity));
      rows.push([method, defect, distance, mean(iterations), (flow.phases.pressure - before) / params.steps]);
      if (method === 'constant-coefficient') {
        values({ constantCoefficientDefect: defect });
        continue;
      }
      const grounds = { evidence: 'conservation', reason: 'the solves are taken to 1e-11 of their source' } as const;
      check.small(`constraint, ${method}`, defect, {
        ...grounds,
        tolerance: 1e-10,
        metric: 'largest error of ∇·u, with the constraint recomputed from T, in 1/s',
      });
      if (method !== methods[0])
        check.small(`agreement, ${method}`, distance, {
          ...grounds,
          tolerance: 1e-8,
          metric: 'largest difference of u from that with multigrid, in m/s',
        });
    }
    plot.table(
      'Accuracy and cost',
      ['method', 'error of ∇·u (1/s)', 'difference of u (m/s)', 'iterations', 'seconds in the projections of a step'],
      rows,
    );
    await checkContraction(context, layer.grid, (await (reference as { flow: Flow }).flow.read('density')).values);
  },
});

async function checkContraction(
  { backend, check, plot, values }: Context,
  grid: Parameters<typeof createPoisson>[0]['grid'],
  density: Float64Array,
): Promise<void> {
  const after = async (mostIterations: number): Promise<{ field: Float64Array; widths: Discretisation['widths'] }> => {
    const poisson = await createPoisson({
      backend,
      grid,
      boundaries: { y: { type: 'zero-gradient' } },
      density,
      solver: { method: 'fixed-point', tolerance: 1e-12, mostIterations },
    });
    await poisson.setSource(randomSource(poisson, 1));
    // A solve that is cut short is an error, and leaves its last iterate.
    await poisson.solve().catch((error) => {
      if (!(error instanceof SolverError) || mostIterations > 10) throw error;
    });
    return { field: (await poisson.read()).values, widths: poisson.grid.widths };
  };
  const { field: converged, widths } = await after(1000);
  const energyOf = (error: Float64Array): number =>
    Math.sqrt(-mean(applyElliptic({ widths, ends, density }, error).map((value, cell) => value * error[cell])));
  const sweeps = [0, 1, 2, 3, 4];
  const errors = [energyOf(converged)];
  for (const count of sweeps.slice(1)) errors.push(energyOf(difference((await after(count)).field, converged)));
  const sorted = density.toSorted();
  const bound = 1 - sorted[0] / sorted[sorted.length - 1];
  const contraction = Math.max(...errors.slice(1).map((error, index) => error / errors[index]));
  values({ contraction });
  check.atMost('contraction of the fixed-point iteration', contraction, {
    limit: bound,
    metric: 'largest ratio of successive errors in the energy norm, with the smallest density as the scale',
    evidence: 'exact',
    reason: 'the eigenvalues of a sweep lie between 0 and 1 − ρmin/ρmax',
  });
  plot.curves(
    'Fixed-point iteration',
    { x: number('sweep'), y: { ...number('error in the energy norm, relative'), logarithmic: true } },
    [
      { label: 'computed', style: 'linePoints', x: sweeps, y: errors.map((error) => error / errors[0]) },
      { label: 'bound', style: 'dashed', x: sweeps, y: sweeps.map((count) => bound ** count) },
    ],
  );
}
