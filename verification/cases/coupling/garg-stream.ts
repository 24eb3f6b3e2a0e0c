import {
  type Backend,
  createSuspension,
  type EstimateOptions,
  type Snapshot,
  type SuspensionOptions,
} from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { fittedSlope } from '../../oracles/convergence.js';
import { difference, rootMeanSquare, sum } from '../../oracles/norms.js';
import { ParticleStream } from '../../oracles/particle-stream.js';
import { referenceData } from '../../oracles/reference-data.js';
import { dustOf, linearDrag, showSquare } from './garg.js';

type Stream = Record<'stokes' | 'cells' | 'parcelsPerCell' | 'refinedCells' | 'seed', number>;

const [meanFraction, amplitude] = [0.0055, 0.0045];
const fluid = { density: 1, viscosity: 1e-4 };
const sphereOf = (stokes: number) => dustOf(stokes, fluid.viscosity, 1e-3);
const estimates = {
  conventional: { estimator: 'conventional' },
  improved: { estimator: 'improved' },
  'four-point': { estimator: 'conventional', transfer: { kernel: 'four-point' } },
} as const satisfies Record<string, EstimateOptions>;
type Method = keyof typeof estimates;
const methods = Object.keys(estimates) as Method[];

/** The largest error at 20 parcels a cell. The noise of a kernel goes as the integral of its square: 2/3, or 0.776. */
const noise = { conventional: 0.18, improved: 0.18, 'four-point': 0.21 };

function createStream(backend: Backend, cells: number, rest: Omit<SuspensionOptions, 'flow' | 'coupling'>) {
  const velocity = [1, '1 - y', 0] as const;
  const given = { type: 'inflow', velocity } as const;
  return createSuspension({
    flow: { backend, grid: { cells: [cells, cells, 1], size: [1, 1, 1] }, fluid, boundaries: { x: given, y: given } },
    ...{ coupling: 'one-way', prescribed: { velocity }, forces: linearDrag, ...rest },
  });
}

/** Inner centres, clear of the edge of the stream, where the force jumps. */
function errorsOf(oracle: ParticleStream, force: Snapshot, density: number) {
  const [places] = force.coordinates;
  const inner = (place: number): boolean => place > places[0] && place < places[places.length - 1];
  const counts = force.map((x, y) => Number(inner(x) && inner(y) && y > 0.15 + oracle.height(0, x)));
  const counted = (values: Float64Array): Float64Array => values.filter((_, point) => counts[point]);
  const exact = counted(force.map((x, y) => density * oracle.force(x, y)));
  const errors = difference(counted(force.values), exact);
  // Where the slip changes its sign, a relative error means nothing.
  const slips = counted(force.map((x) => Math.abs(1 - oracle.contraction(x).rate)));
  const relative = errors.map((error, point) => error / exact[point]).filter((_, point) => slips[point] > 0.05);
  return {
    norm: rootMeanSquare(errors) / rootMeanSquare(exact),
    printed: rootMeanSquare(relative) / Math.sqrt(relative.length),
  };
}

async function runStream(
  { backend, params: { stokes, seed } }: CaseContext<Stream>,
  oracle: ParticleStream,
  { cells, perCell, targetPerCell }: { cells: number; perCell: number; targetPerCell?: number },
) {
  const sphere = sphereOf(stokes);
  const solidFraction = `${meanFraction} + ${amplitude} * sin(2 * pi * y)`;
  const suspension = await createStream(backend, cells, {
    particles: [],
    capacity: Math.ceil((targetPerCell ? 2 : 1.05) * perCell * cells * (cells + 2)),
    parcels: {
      injectors: [{ ...sphere, side: 'lower-x', velocity: [1, 0, 0], solidFraction, parcelsPerCell: perCell }],
      ...{ sides: { x: 'remove' }, targetPerCell, seed },
    },
  });
  await suspension.advanceTo(1.1, { step: 0.5 / cells });
  const results = [];
  for (const method of methods) {
    const force = (await suspension.estimate(estimates[method])).force[1];
    results.push([method, { force, ...errorsOf(oracle, force, sphere.density) }] as const);
  }
  const byMethod = Object.fromEntries(results) as Record<Method, (typeof results)[number][1]>;
  return { cells, perCell, parcels: suspension.particles.count, balance: await suspension.readBalance(), ...byMethod };
}

type Run = Awaited<ReturnType<typeof runStream>>;

function slopeOf(runs: readonly Run[], error: (run: Run) => number): number {
  return fittedSlope(
    runs.map(({ cells }) => -Math.log(cells)),
    runs.map((run) => Math.log(error(run))),
  );
}

async function judgePath(
  { backend, params, check, values }: CaseContext<Stream>,
  oracle: ParticleStream,
): Promise<void> {
  const sphere = sphereOf(params.stokes);
  const particles = [{ ...sphere, position: [0, 0.25, 0.5], velocity: [1, 0, 0] }] as const;
  const suspension = await createStream(backend, 16, { particles });
  await suspension.advanceTo(1, { step: 5e-4 });
  const exitHeight = (await suspension.particles.read())[0].position[1];
  values({ exitHeight });
  check.near('path of one particle', exitHeight, {
    expected: oracle.height(0.25, 1),
    tolerance: 1e-6,
    metric: 'y at x = 1, from y = 0.25, after 2000 steps',
    evidence: 'exact',
    reason: 'The field is linear, so only the steps err, by a few times their square.',
  });
}

function judgeBalance({ check }: CaseContext<Stream>, runs: readonly Run[]): void {
  const balances = runs.map(({ balance }) => balance);
  check.small(
    'balance',
    Math.max(...balances.map(({ entered, left, held }) => Math.abs((left.mass + held.mass) / entered.mass - 1))),
    {
      tolerance: 1e-11,
      metric: 'Largest relative difference between the mass that entered, and that which left or is held',
      evidence: 'conservation',
      reason: 'Round-off in sums of a million weights.',
    },
  );
  const missing = runs.map(
    ({ cells, perCell, balance }) => (1 - balance.entered.volume / (1.1 * meanFraction)) * 1.1 * cells * perCell,
  );
  check.small('inflow', Math.max(...missing.map(Math.abs)), {
    tolerance: 1 + 1e-6,
    metric: 'Largest shortfall of the volume that entered, in parcels for each cell of the inlet',
    evidence: 'exact',
    reason:
      'The remainder that is carried is at most one parcel, which it reaches if a whole one is missed by round-off.',
  });
}

function judgeSteadyNumber({ check, params }: CaseContext<Stream>, name: string, runs: readonly Run[]): void {
  for (const method of methods) {
    check.atMost(`${name}: ${method} error`, Math.max(...runs.map((run) => run[method].norm)), {
      limit: noise[method] * Math.sqrt(20 / params.parcelsPerCell),
      metric: 'Largest E on the three grids',
      evidence: 'exact',
      reason:
        'A fifth above the noise of as many parcels placed at random, which does not depend on the grid. The injector spaces them more evenly.',
    });
    check.atLeast(
      `${name}: ${method} slope of Eq. 35`,
      slopeOf(runs, (run) => run[method].printed),
      {
        limit: 0.9,
        metric: "Slope of the paper's error against the cell size",
        evidence: 'exact',
        reason:
          'Eq. 35 divides the root mean square by the root of the number of cells, so a steady error of any size gives slope 1. This shows only that the error does not grow; the check before bounds it.',
      },
    );
  }
}

export default defineCase({
  id: 'coupling/garg-stream',
  title: 'Parcels in a converging stream',
  purpose:
    'Dust enters a frozen flow that squeezes it sideways, and the force of the fluid on it is estimated on the grid from one snapshot. It tests injection, removal, weights, number control, both estimators and both kernels, and shows that the estimate converges only if the parcels in a cell grow in number as the cells shrink. Here α is the solid fraction, J the factor by which the stream has narrowed, and E the error of the estimated force. E leaves out the outermost cells; those at the inlet read low, since a parcel feels no force in the step in which it enters. The paper’s error, its Eq. 35, is a root mean square divided by the root of the number of cells, so it falls even where E does not; here it also leaves out the cells with next to no slip. The grids have one layer of cells, where the paper’s have three, and number control thins by an unbiased lot, where the paper deletes the lightest parcel.',
  equations: [
    String.raw`\mathbf{u} = (1,\ 1 - y), \qquad \dot{\mathbf{v}} = \frac{\mathbf{u} - \mathbf{v}}{\mathrm{St}}, \qquad \mathbf{v}(0, y) = (1, 0), \qquad \alpha_0(y) = 0.0055 + 0.0045 \sin 2\pi y`,
    String.raw`J = e^{-X}\left(\cos cX + \frac{\sin cX}{c}\right), \qquad X = \frac{x}{2\,\mathrm{St}}, \qquad c = \sqrt{4\,\mathrm{St} - 1}`,
    String.raw`\alpha = \frac{1}{J}\,\alpha_0\!\left(1 - \frac{1 - y}{J}\right), \qquad F_y = \rho_p\,\alpha\,\frac{(1 - y)(1 + J'/J)}{\mathrm{St}}, \qquad E = \frac{\lVert F_{y,h} - F_y \rVert_2}{\lVert F_y \rVert_2} \text{ over } y > 1.15 - J`,
  ],
  sources: [
    'Garg, Narayanan and Subramaniam (2009), A numerically convergent Lagrangian-Eulerian simulation method for dispersed two-phase flows, sections 6 and 7',
  ],
  parameters: {
    stokes: parameter.between(0.8, 0.25, 10, { description: 'Stokes number', symbol: String.raw`\mathrm{St}` }),
    cells: parameter.count(100, 80, { description: 'Cells along a side of the finest of three grids', symbol: 'N' }),
    parcelsPerCell: parameter.count(20, 6, {
      description: 'Parcels in a cell at the inlet, and the target of number control',
      symbol: 'N_{pc}',
    }),
    refinedCells: parameter.count(64, 48, {
      description: 'Cells along a side of the finest grid on which the parcels in a cell grow in number',
    }),
    seed: parameter.count(1, 0, { description: 'Of the random numbers' }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ cells, refinedCells, parcelsPerCell }) =>
    700 * parcelsPerCell * Math.max(2 * cells ** 2, 16 * refinedCells ** 2),
  async run(context) {
    const { params, check, plot, values } = context;
    const { parcelsPerCell: perCell } = params;
    const oracle = new ParticleStream(params.stokes, (y) => meanFraction + amplitude * Math.sin(2 * Math.PI * y));
    await judgePath(context, oracle);

    const grids = [0.3, 0.6, 1].map((share) => Math.round(share * params.cells));
    const plans = {
      'same parcels in all': grids.map((cells) => ({ cells, perCell: perCell * (grids[0] / cells) ** 2 })),
      'same parcels a cell': grids.map((cells) => ({ cells, perCell })),
      'number control': grids.map((cells) => ({ cells, perCell, targetPerCell: perCell })),
      'more parcels a cell': [1, 2, 4].map((factor) => ({
        cells: Math.round((factor * params.refinedCells) / 4),
        perCell: perCell * factor ** 2,
      })),
    };
    const studies: [string, Run[]][] = [];
    for (const [name, plan] of Object.entries(plans)) {
      const runs: Run[] = [];
      for (const settings of plan) runs.push(await runStream(context, oracle, settings));
      studies.push([name, runs]);
    }
    const [starved, steady, controlled, growing] = studies.map(([, runs]) => runs);

    judgeBalance(
      context,
      studies.flatMap(([, runs]) => runs),
    );
    check.atMost(
      'same parcels in all: the error grows',
      slopeOf(starved, (run) => run.conventional.norm),
      {
        limit: -0.5,
        metric: 'Slope of the conventional E against the cell size',
        evidence: 'exact',
        reason: 'Noise alone gives −1, since the parcels in a cell go as the square of its size.',
      },
    );
    for (const [name, runs] of studies.slice(1, 3)) judgeSteadyNumber(context, name, runs);
    for (const method of methods)
      check.atLeast(
        `more parcels a cell: ${method} slope`,
        slopeOf(growing, (run) => run[method].norm),
        {
          limit: 0.8,
          metric: 'Slope of E against the cell size',
          evidence: 'exact',
          reason: 'Four times the parcels in a cell halve the noise, which gives slope 1.',
        },
      );
    const shortest = Math.min(params.stokes, oracle.contraction(1).factor);
    const noisy = [steady, controlled, growing].flatMap((runs) =>
      runs.filter((run, level) => level === 2 || (run.cells * shortest >= 9 && run.perCell >= 20)),
    );
    check.atMost(
      'the improved estimator is better',
      Math.max(...noisy.map((run) => run.improved.norm / run.conventional.norm)),
      {
        limit: 1,
        metric:
          'Largest ratio of the improved E to the conventional one, in the last three studies: on the finest grids, and on any with 20 parcels a cell and 9 cells to the shortest scale',
        evidence: 'exact',
        reason:
          'It averages the counts of four elements evenly, which has 3/4 of the noise of the linear kernel. It also smooths more, which costs it on coarse grids.',
      },
    );
    const { force: finest } = growing[2].conventional;
    const { density } = sphereOf(params.stokes);
    const exact = finest.map((x, y) => density * oracle.force(x, y));
    check.small('total force', sum(difference(finest.values, exact)) / sum(exact.map(Math.abs)), {
      tolerance: Math.max(1, 1 / params.stokes) / growing[2].cells,
      metric:
        'Error of the sum of the conventional estimate over the whole square, with the most parcels, over the sum of its magnitude',
      evidence: 'exact',
      reason:
        'The noise cancels in the sum. A new parcel feels no force until its first step ends, which is a quarter of a cell late.',
    });
    values({ conventionalError: growing[2].conventional.norm, improvedError: growing[2].improved.norm });

    context.note(
      'In this stream number control hardly changes its errors, and one curve may hide another. coupling/garg-cavity is its real test.',
    );
    const axes = {
      x: { label: 'Cell size', unit: 'm', logarithmic: true },
      y: { label: 'E', unit: '', logarithmic: true },
    };
    for (const method of ['conventional', 'improved'] as const)
      plot.curves(
        `Error of the ${method} estimator`,
        axes,
        studies.map(([label, runs]) => ({
          label,
          style: 'linePoints',
          x: runs.map(({ cells }) => 1 / cells),
          y: runs.map((run) => run[method].norm),
        })),
      );
    const { force } = growing[2].improved;
    const quantity = { label: 'Force along y', unit: 'N/m³' };
    showSquare(plot, 'Improved estimate, with the most parcels', quantity, force.values);
    showSquare(plot, 'Exact force', quantity, exact);
    plot.table(
      'E in each run',
      ['Study', 'Cells', 'Parcels held', ...methods],
      studies.flatMap(([name, runs]) =>
        runs.map((run) => [name, run.cells, run.parcels, ...methods.map((method) => run[method].norm)]),
      ),
    );
    const paper = referenceData('garg-2009-estimator-rates.csv');
    const rows = [
      ['conventional', 'conventional', 'LPI-2'],
      ['improved', 'improved', 'LPI-2'],
      ['four-point', 'conventional', 'LPI-4'],
    ] as const;
    plot.table(
      "Slopes of Eq. 35, beside those of the paper's Table 1 for St = 0.8",
      ['Estimate', 'Fixed weights', 'Paper', 'Number control', 'Paper'],
      rows.map(([method, estimator, scheme]) => {
        const published = (mode: string): number =>
          Number(paper.texts(`${estimator}_${mode}`)[paper.texts('scheme').indexOf(scheme)]);
        const slope = (runs: Run[]): number => slopeOf(runs, (run) => run[method].printed);
        return [method, slope(steady), published('tle2'), slope(controlled), published('ile')];
      }),
    );
  },
});
