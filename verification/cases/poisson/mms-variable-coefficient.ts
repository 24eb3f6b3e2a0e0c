import { createPoisson, createRandom, epsilonOf, type Poisson, poissonBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overSpace, type Run, type Verdicts } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { ladder, observedOrder } from '../../oracles/convergence.js';
import { evaluator, manufactureElliptic } from '../../oracles/manufactured.js';
import { largestMagnitude } from '../../oracles/norms.js';
import {
  type Context,
  centredError,
  fieldError,
  integral,
  length,
  literature,
  number,
  showPlane,
} from '../flow/shared.js';
import { block, blockSetUp, heatedBlock } from './shared.js';

function fieldsOf({ amplitude }: { amplitude: number }): ReturnType<typeof manufactureElliptic> {
  return manufactureElliptic('cos(2 x) cos(pi y / 2) cos(2 pi z / e)', `2 + (${amplitude}) sin(2 x) sin(pi y)`);
}

const secondOrder = {
  expected: 2,
  atLeast: 1.9,
  metric: 'from the volume-weighted RMS errors on the two finest grids',
  evidence: 'manufactured',
  reason: 'the stencil is of second order on a smoothly stretched grid',
} as const;

/**
 * A deep dip of the density, or the wide middle cells of a strong stretching, is not resolved on 40 cells. The error
 * there depends on where the cells fall, and the order swings between 1.6 and 2.4. So an order that is too high is no
 * more trusted than one too low, and finer grids are added until one has so many cells. A wrong scheme
 * gains nothing from them.
 */
const resolving = 128;

function judgeError({ check }: Verdicts, { cells }: { cells: number }, error: number): void {
  check.small('error', error, {
    tolerance: (Math.PI / cells) ** 2,
    metric: 'volume-weighted RMS error on the finest grid',
    evidence: 'manufactured',
    reason: 'three times the relative error of a second difference, (kh)²/12, with kh = 2π/N',
  });
}

export default defineCase({
  id: 'poisson/mms-variable-coefficient',
  title: 'Manufactured solution of the pressure equation',
  purpose:
    'The pressure solver alone, with a varying coefficient on a strongly stretched grid; and the transfers between its multigrid levels. The block of π × 2 × e is that of the paper; the solution T and the density are chosen here, and the source q follows from them.',
  equations: [
    String.raw`\nabla\cdot\frac{\nabla T}{\rho} = q, \qquad T = \cos 2x\,\cos\frac{\pi y}{2}\,\cos\frac{2\pi z}{e}, \qquad \rho = 2 + a\sin 2x\,\sin\pi y`,
  ],
  sources: [literature.esmaily],
  parameters: {
    amplitude: parameter.between(1, -1.9, 1.9, { description: 'amplitude of the density', symbol: 'a' }),
    stretching: parameter.between(43, 1, 1e4, { description: 'stretching along y', symbol: String.raw`\alpha` }),
    cells: parameter.count(64, 32, { description: 'cells along each axis of the finest grid', symbol: 'N' }),
  },
  float32:
    'order and error are judged as in float64. The study stops at about 128 cells, where the error is still some hundred roundings. The transfers may err by 16 roundings.',
  memory: ({ cells }) => cells ** 3 * poissonBytesPerCell,
  async manufactured(params) {
    const { solution, density, source } = await fieldsOf(params);
    return { fields: { T: solution, rho: density, q: source }, domain: { ...block, endTime: 0 } };
  },
  async judging(params) {
    const exact = evaluator((await fieldsOf(params)).solution, 0);
    const error = (run: Run): number => centredError(run.get('T').errors, run.get('T').volumes());
    return {
      setUp: [
        `${blockSetUp} Use about ${params.cells} cells along each axis.`,
        '`plumbline mms` prints ρ and q as code, given this case with the same flags and --emit.',
      ],
      coordinates: overSpace(...block.size.map((side) => [-side / 2, side / 2] as const)),
      quantities: [{ name: 'T', aliases: ['p'], description: 'the solution', unit: '', at: exact }],
      size: Math.cbrt(2 * Math.PI * Math.E) / params.cells,
      judge(trial) {
        judgeError(trial, params, error(trial.finest));
        trial.study('solution', error, secondOrder);
      },
    };
  },
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const { solution, density, source } = await fieldsOf(params);
    const asked = epsilonOf(backend) > Number.EPSILON ? Math.min(params.cells, resolving) : params.cells;
    if (asked < params.cells) note(`The study stops at ${asked} cells, above the round-off of float32.`);
    const counts = ladder(asked, 3);
    const study = { sizes: [] as number[], errors: [] as number[] };
    for (const cells of counts) {
      const solver = { method: 'multigrid', tolerance: 1e-10 } as const;
      const poisson = await createPoisson({
        backend,
        ...heatedBlock([cells, cells, cells], params.stretching),
        density,
        solver,
      });
      await poisson.setSource(source);
      const { iterations } = await poisson.solve();
      const field = await poisson.read();
      const error = fieldError(field, evaluator(solution, 0));
      study.sizes.push(2 / cells);
      study.errors.push(error);
      values({ iterations, error });
      if (cells === counts[1]) await checkTransfers(context, poisson);
      if (cells < asked) continue;
      const order = observedOrder(study);
      if (Math.abs(order - 2) > 2 - secondOrder.atLeast && cells < resolving) {
        // Two grids that are too alike give no order.
        counts.push(Math.max(Math.min(2 * cells, resolving), Math.ceil(1.25 * cells)));
        note(`The order was ${order.toFixed(2)} on ${cells} cells, so a grid of ${counts.at(-1)} was added.`);
      } else showPlane(plot, 'Solution in the middle plane', field, number('T'), 0);
    }
    values({ order: observedOrder(study) });
    check.order('order', study, secondOrder);
    judgeError(context, { cells: counts[counts.length - 1] }, study.errors[counts.length - 1]);
    plot.convergence('Error of the solution', { x: length('mean cell height'), y: number('RMS error') }, 2, {
      T: study,
    });
  },
});

async function checkTransfers({ check, backend }: Context, poisson: Poisson): Promise<void> {
  const grounds = {
    tolerance: Math.max(1e-13, 16 * epsilonOf(backend)),
    evidence: 'conservation',
    reason: 'the transfers only add and copy, so round-off alone remains',
  } as const;
  const constants = await poisson.coarseViews(1);
  check.small(
    'transfers keep a constant',
    largestMagnitude(constants.map(({ values }) => largestMagnitude(values.map((value) => value - 1)))),
    {
      ...grounds,
      metric: 'largest change on going down to any level and back',
    },
  );
  const noise = Float64Array.from({ length: poisson.grid.count }, createRandom(1));
  const views = await poisson.coarseViews(noise);
  check.small(
    'transfers keep an integral',
    largestMagnitude(views.map((view) => integral(view) / integral(view, noise) - 1)),
    {
      ...grounds,
      metric: 'largest relative change of the integral of a random field, on going down to any level and back',
    },
  );
}
