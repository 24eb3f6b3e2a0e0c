import { availableParallelism } from 'node:os';
import {
  type Backend,
  type Convergence,
  createBackend,
  createPoisson,
  type PoissonMethod,
  type PoissonOptions,
  poissonBytesPerCell,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { ladder } from '../../oracles/convergence.js';
import { type Context, literature, number } from '../flow/shared.js';
import { duct, randomSource } from './shared.js';

type Domain = Pick<PoissonOptions, 'grid' | 'boundaries'>;

const cube = (cells: number, copies = 1): Domain => ({
  grid: { cells: [cells, cells, copies * cells], size: [1, 1, copies] },
});

async function solve(
  backend: Backend,
  domain: Domain,
  method: PoissonMethod,
): Promise<Convergence & { cells: number; throughput: number }> {
  const poisson = await createPoisson({ backend, ...domain, solver: { method, tolerance: 1e-7, mostIterations: 1e5 } });
  await poisson.setSource(randomSource(poisson, 1));
  // The first solve compiles the kernels.
  if (method === 'multigrid') await poisson.solve();
  const start = performance.now();
  const convergence = await poisson.solve();
  return {
    ...convergence,
    cells: poisson.grid.count,
    throughput: poisson.grid.count / (1000 * (performance.now() - start)),
  };
}

export default defineCase({
  id: 'poisson/scaling',
  title: 'Scaling of the pressure solver',
  purpose:
    'The iterations of multigrid must hardly grow with the grid, and its work must be less than that of conjugate gradients alone. Verdicts rest on counts; the throughput is shown, not judged, and suffers if other cases run at the same time. For N unknowns solved in a time t on n threads, 𝒯 is the throughput and η the efficiency.',
  equations: [String.raw`\mathcal{T} = \frac{N}{t}, \qquad \eta = \frac{\mathcal{T}/n}{\max(\mathcal{T}/n)}`],
  sources: [literature.esmaily],
  parameters: {
    cells: parameter.count(128, 64, { description: 'cells along each axis of the largest periodic cube' }),
    ductCells: parameter.count(80, 20, { description: 'cells across the largest duct' }),
    stretching: parameter.between(58, 1, 1e3, {
      description: 'stretching across the duct',
      symbol: String.raw`\alpha`,
    }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ cells, ductCells }) => Math.max(cells ** 3, 1.5 * ductCells ** 3) * poissonBytesPerCell,
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const ladders = {
      cube: ladder(params.cells, 3).map((cells) => cube(cells)),
      duct: ladder(params.ductCells, 2).map((cells) => duct(cells, params.stretching)),
    };
    const curves: Curve[] = [];
    const rows: (string | number)[][] = [];
    for (const [name, domains] of Object.entries(ladders)) {
      const runs = [];
      for (const domain of domains) runs.push(await solve(backend, domain, 'multigrid'));
      const largest = runs[runs.length - 1];
      const plain = await solve(backend, domains[domains.length - 1], 'conjugate-gradients');
      values({ [`${name}Iterations`]: largest.iterations, [`${name}PlainIterations`]: plain.iterations });
      check.atMost(
        `growth of the iterations, ${name}`,
        Math.max(...runs.map(({ iterations }) => iterations)) / runs[0].iterations,
        {
          limit: 1.5,
          metric: 'most iterations over those on the smallest grid',
          evidence: 'conservation',
          reason: 'without coarse grids they double with each refinement',
        },
      );
      check.atMost(`work against plain conjugate gradients, ${name}`, largest.applications / plain.applications, {
        limit: name === 'cube' ? 1 / 1.5 : 1 / 4,
        metric: 'ratio of the applications of the operator on the largest grid',
        evidence: 'conservation',
        reason:
          'leaves room for the coarse levels, which add 0.14 times the cells of a cube and about 2 times those of the duct',
      });
      curves.push({
        label: name,
        style: 'linePoints',
        x: runs.map(({ cells }) => cells),
        y: runs.map(({ iterations }) => iterations),
      });
      rows.push(
        ...[...runs, plain].map((run) => [
          name,
          run === plain ? 'conjugate gradients, diagonal scaling' : 'multigrid',
          run.cells,
          run.iterations,
          run.throughput,
        ]),
      );
    }
    plot.curves(
      'Iterations of multigrid',
      { x: { ...number('cells'), logarithmic: true }, y: number('iterations') },
      curves,
    );
    plot.table('Cost of a solve', ['domain', 'method', 'cells', 'iterations', 'million unknowns per second'], rows);
    if (backend.name === 'native') await showParallelScaling(context, params.cells);
  },
});

async function showParallelScaling({ plot }: Context, cells: number): Promise<void> {
  const counts = [1, 2, 4, 8].filter((threads) => threads <= availableParallelism());
  const rows: (string | number)[][] = [];
  for (const kind of ['strong', 'weak']) {
    const throughputs: number[] = [];
    for (const threads of counts) {
      const domain = kind === 'strong' ? cube(cells) : cube(cells >> 1, threads);
      throughputs.push(
        (await solve(await createBackend({ backend: 'native', threads }), domain, 'multigrid')).throughput,
      );
    }
    const best = Math.max(...throughputs.map((throughput, index) => throughput / counts[index]));
    rows.push(
      ...counts.map((threads, index) => [kind, threads, throughputs[index], throughputs[index] / threads / best]),
    );
  }
  plot.table('Scaling over threads', ['scaling', 'threads', 'million unknowns per second', 'efficiency'], rows);
}
