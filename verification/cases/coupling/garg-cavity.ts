import type { Snapshot } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude, mean, rootMeanSquare, standardError } from '../../oracles/norms.js';
import {
  type Cavity,
  controlAtRest,
  type Mode,
  modes,
  type Outcome,
  runCavity,
  solidFraction,
} from './dusty-cavity.js';
import { showSquare } from './garg.js';

type Context = CaseContext<Cavity & Record<'cells' | 'referenceCells' | 'runs' | 'seed', number>>;
type Repeats = Record<Mode, Outcome[]>;

/** Parcels a cell, over all runs. A larger sample would resolve the spreading by splits, which falls with the cell size. */
const mostSampled = 120;
/**
 * The most by which the paper's thinning is excused for changing a quadrant's share of the dust: twice the 0.041 and
 * 0.037 that it shows on 24² and 50² cells, and well below the 0.12 or more of a rule that spread the dust evenly. It
 * is a share because the standard error shrinks as the cells do, and the bias does not.
 */
const knownShift = 0.08;
const controlled = ['number control', "the paper's thinning"] as const;

/** Of the force from run to run: cell by cell over its mean there, and as a whole. */
function scatterOf(runs: readonly Outcome[]): { pointwise: number; overall: number } {
  const cells = Array.from(runs[0].parcels, (_, cell) => {
    const samples = [0, 1].map((axis) => runs.map(({ force }) => force[axis].values[cell]));
    const deviation = Math.sqrt(runs.length) * Math.hypot(...samples.map(standardError));
    return { deviation, size: Math.hypot(...samples.map((values) => mean(values))) };
  });
  return {
    pointwise: rootMeanSquare(cells.flatMap(({ deviation, size }) => (size > 0 ? deviation / size : []))),
    overall: rootMeanSquare(cells.map(({ deviation }) => deviation)) / rootMeanSquare(cells.map(({ size }) => size)),
  };
}

/** From the means of a finer run over the same cells. A norm would see only the thin layer under the lid. */
function distanceFrom(reference: Outcome, { force }: Outcome): number {
  const width = force[0].extents[0][0];
  const offsets = [-3, -1, 1, 3].map((eighths) => (eighths * width) / 8);
  const meanOf = (field: Snapshot, x: number, y: number): number =>
    mean(offsets.flatMap((right) => offsets.map((up) => field.at(x + right, y + up))));
  const [alongX, alongY] = [0, 1].map((axis) => force[axis].map((x, y) => meanOf(reference.force[axis], x, y)));
  const distances = alongX.map(
    (x, cell) =>
      Math.hypot(force[0].values[cell] - x, force[1].values[cell] - alongY[cell]) / Math.hypot(x, alongY[cell]),
  );
  return distances.sort()[distances.length >> 1];
}

function judgeLimits({ check, params }: Context, runs: readonly Outcome[]): void {
  const grounds = {
    evidence: 'conservation',
    reason: 'The limits of number control: half and twice the target.',
  } as const;
  check.atLeast('fewest parcels in a cell', Math.min(...runs.map(({ fewest }) => fewest)), {
    ...grounds,
    limit: params.parcelsPerCell / 2,
    metric: 'Of the cells that have any, at ten times in each run with number control',
  });
  check.atMost('most parcels in a cell', Math.max(...runs.map(({ most }) => most)), {
    ...grounds,
    limit: 2 * params.parcelsPerCell,
    metric: 'At the same times',
  });
  check.small('total weight', largestMagnitude(runs.map(({ lost }) => lost)), {
    tolerance: 1e-11,
    metric: 'Largest share of the real particles that one of those runs lost or gained',
    evidence: 'conservation',
    reason: 'Round-off in a sum of up to a million weights.',
  });
}

function judgeQuadrants({ check, plot, params, values }: Context, repeats: Repeats, cells: number): void {
  const sharesOf = (mode: Mode) =>
    [0, 1, 2, 3].map((quadrant) => {
      const samples = repeats[mode].map(({ quadrants }) => quadrants[quadrant]);
      const share = mean(samples);
      // A few runs can agree by chance, so the error is at least that of as many independent parcels.
      const perCell = Math.min(mostSampled, samples.length * params.parcelsPerCell);
      const binomial = Math.sqrt((share * (1 - share)) / (perCell * cells ** 2));
      return { share, error: Math.max(binomial, standardError(samples)) };
    });
  const fixed = sharesOf('fixed weights');
  values({ lowerLeftShare: fixed[0].share, lowerLeftShareWithControl: sharesOf('number control')[0].share });
  for (const mode of controlled) {
    const gaps = sharesOf(mode).map(
      ({ share, error }, index) => (share - fixed[index].share) / Math.hypot(error, fixed[index].error),
    );
    const shift = largestMagnitude(sharesOf(mode).map(({ share }, index) => share - fixed[index].share));
    const isExplained = mode === "the paper's thinning" && shift < knownShift;
    check.small(`weight in each quadrant: ${mode}`, largestMagnitude(gaps), {
      tolerance: 3,
      metric: 'Largest difference from the runs with fixed weights, in standard errors',
      evidence: 'conservation',
      reason: `Number control should change the noise, and not the mean. Splitting spreads the dust by a cell, so the error is never taken below that of ${mostSampled} independent parcels a cell.`,
      known: isExplained
        ? `Where streams cross, the lightest parcels of a cell belong to one of them, and deleting those hands its mass to the other. The bias remains on finer grids, and goes when only the thinning is replaced. Here it shifts ${shift.toFixed(3)} of the dust. A shift of ${knownShift}, twice what the default runs show, would not be excused.`
        : undefined,
    });
  }
  plot.table(
    `Share of the particles in each quadrant, and scatter of the force, over ${params.runs} runs on ${cells}² cells`,
    ['Parcels', 'Lower left', 'Lower right', 'Upper left', 'Upper right', 'Scatter, cell by cell', 'Scatter, overall'],
    modes.map((mode) => [
      mode,
      ...[...sharesOf(mode).map(({ share }) => share), ...Object.values(scatterOf(repeats[mode]))].map((value) =>
        Number(value.toFixed(4)),
      ),
    ]),
  );
}

export default defineCase({
  id: 'coupling/garg-cavity',
  title: 'Dust in a lid-driven cavity',
  purpose:
    'The eddy of a cavity flings dust outwards, and leaves its core without parcels to estimate a force from. Number control keeps every cell stocked. There is no exact answer, so the case tests what number control must keep: the weight in each cell, its limits, and the mean distribution of runs without it. W is the number of real particles in a parcel. “Number control” thins a crowded cell by an unbiased lot, which is the default and not the paper’s rule; “the paper’s thinning” deletes its lightest parcel. All starts at rest, the walls are elastic, the velocity is interpolated linearly and not by the paper’s cubic, and the force is that of the improved estimator. The paper has 50² to 100² cells against 150², as the full variant does. The distance from that finer run is plotted, and not judged.',
  equations: [
    String.raw`\dot{\mathbf{v}} = \frac{\mathbf{u} - \mathbf{v}}{\mathrm{St}}, \qquad \sum_{i \in \text{cell}} W_i = \text{const. under number control}, \qquad \tfrac{1}{2} N_{pc} \le N_\text{cell} \le 2 N_{pc}`,
  ],
  sources: [
    'Garg, Narayanan and Subramaniam (2009), A numerically convergent Lagrangian-Eulerian simulation method for dispersed two-phase flows, sections 3.2 and 5',
  ],
  parameters: {
    reynolds: parameter.between(100, 50, 400, { description: 'Reynolds number', symbol: String.raw`\mathrm{Re}` }),
    stokes: parameter.between(0.8, 0.3, 3, { description: 'Stokes number', symbol: String.raw`\mathrm{St}` }),
    endTime: parameter.between(10, 8, 20, {
      description: 'Duration, long enough for the core to empty',
      symbol: 'T',
      unit: 's',
    }),
    parcelsPerCell: parameter.count(20, 8, {
      description: 'Parcels in a cell at the start, and the target of number control',
      symbol: 'N_{pc}',
    }),
    cells: parameter.count(48, 40, { description: 'Cells along a side of the finest of three grids', symbol: 'N' }),
    referenceCells: parameter.count(96, 40, { description: 'The same for the run with which they are compared' }),
    runs: parameter.count(6, 4, { description: 'Runs with different random numbers on the coarsest grid' }),
    seed: parameter.count(1, 0, { description: 'Of the first of them' }),
  },
  variants: [
    { name: 'scaled', tier: 'standard' },
    { name: 'full', tier: 'extended', params: { cells: 100, referenceCells: 150 } },
  ],
  memory: ({ cells, referenceCells, parcelsPerCell }) => 1500 * parcelsPerCell * Math.max(cells, referenceCells) ** 2,
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const grids = [1 / 2, 2 / 3, 1].map((share) => Math.round(share * params.cells));
    const repeats = Object.fromEntries(modes.map((mode) => [mode, [] as Outcome[]])) as Repeats;
    for (let run = 0; run < params.runs; run++) {
      for (const mode of modes) {
        const { outcome, particles } = await runCavity(backend, params, grids[0], mode, params.seed + run);
        repeats[mode].push(outcome);
        for (const rule of run === 0 && mode === 'fixed weights' ? controlled : []) {
          const { change, cellsChanged } = await controlAtRest(backend, params, grids[0], rule, particles);
          check.small(`weight in each cell: ${rule}`, cellsChanged > 0 ? change : Number.NaN, {
            tolerance: 1e-12,
            metric: `Largest relative change when number control first meets the clustered cloud, and acts in ${cellsChanged} cells`,
            evidence: 'conservation',
            reason: 'Round-off.',
          });
        }
      }
    }
    const series = modes.map((mode) => ({ mode, runs: [repeats[mode][0]] }));
    for (const { mode, runs } of series)
      for (const cells of grids.slice(1))
        runs.push((await runCavity(backend, params, cells, mode, params.seed)).outcome);
    const { outcome: reference } = await runCavity(
      backend,
      params,
      params.referenceCells,
      'number control',
      params.seed,
    );

    judgeLimits(context, [
      reference,
      ...controlled.flatMap((mode) => [...repeats[mode], ...series[modes.indexOf(mode)].runs]),
    ]);
    const [without, withControl] = [scatterOf(repeats['fixed weights']), scatterOf(repeats['number control'])];
    values({ scatterWithFixedWeights: without.pointwise, scatterWithControl: withControl.pointwise });
    check.atMost('scatter of the force', withControl.pointwise / without.pointwise, {
      limit: 1,
      metric:
        'With number control over without: the root mean square, over the cells, of the scatter from run to run over the mean',
      evidence: 'conservation',
      reason:
        "Like the paper's error, it counts every cell alike, and number control stocks those that have few parcels.",
    });
    note(
      'Number control takes parcels from the dense regions, where the force is largest, so it can raise the overall scatter.',
    );
    judgeQuadrants(context, repeats, grids[0]);

    note(
      'A cell without parcels has no force, and so a relative distance of 1. A median of 1 means that many are empty.',
    );
    plot.curves(
      `Distance of the force from that of number control on ${params.referenceCells}² cells`,
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Median relative distance of a cell', unit: '' } },
      series.map(({ mode, runs }) => ({
        label: mode,
        style: 'linePoints',
        x: grids.map((cells) => 1 / cells),
        y: runs.map((run) => distanceFrom(reference, run)),
      })),
    );
    plot.curves(
      'Particles in the lower left quadrant',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Share', unit: '' } },
      series.map(({ mode, runs }) => ({
        label: mode,
        style: 'linePoints',
        x: grids.map((cells) => 1 / cells),
        y: runs.map(({ quadrants }) => quadrants[0]),
      })),
    );
    for (const { mode, runs } of series.slice(1, 3))
      showSquare(plot, `Parcels in each cell: ${mode}`, { label: 'Parcels', unit: '' }, runs[2].parcels);
    const enrichment = reference.solidFraction.values.map((value) => Math.log10(Math.max(0.01, value / solidFraction)));
    showSquare(
      plot,
      'Dust on the finest grid',
      { label: 'log₁₀ of the solid fraction over its mean, from −2', unit: '' },
      enrichment,
    );
  },
});
