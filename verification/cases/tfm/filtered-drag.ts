import {
  type Backend,
  createRandom,
  createTwoFluid,
  type FilteredBin,
  Filtering,
  InputError,
  type TwoFluid,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { carryingVelocity, usualEnds } from '../../oracles/kinetic-theory.js';
import { mean, standardError } from '../../oracles/norms.js';
import { number, showPlane, speed, timeAxis } from '../flow/shared.js';
import {
  airParameters,
  catalyst,
  checkBounds,
  checkVolume,
  fluidOf,
  fractionParameter,
  gravity,
  Range,
  requireWeight,
  solidsOf,
  solidsParameters,
  twoFluidEquations,
  twoFluidSymbols,
  vanDerHoef,
  weightOf,
} from './shared.js';

const parameters = {
  ...solidsParameters(catalyst),
  ...airParameters,
  solidFraction: fractionParameter(0.05, 0.01, 0.3),
  size: parameter.positive(0.04, { description: 'Width of the box', symbol: 'L', unit: 'm' }),
  aspect: parameter.count(2, 1, { description: 'Its height over its width' }),
  cells: parameter.count(32, 32, { description: 'Cells across the finest grid', symbol: 'N' }),
  endTime: parameter.positive(6, { description: 'End time', unit: 's' }),
  seed: parameter.count(1, 0, { description: 'Of the disturbance' }),
};
type Params = ValuesOf<typeof parameters>;

const samples = 300;
/** Clusters have formed by this sample. */
const settled = 100;
const inSquare =
  'In a square box the slip need not rise with resolution. The likely cause is a streamer that joins its own periodic image and lets the gas by, most of all on coarse grids. It does rise in the variant tall. A slip below that of the drag law is not excused.';
const drifting =
  'The scheme conserves momentum only to first order in the step, and the slip in a square box is several times that in the tall one. A drift above 5e-3 is not excused.';

/** The mean pressure gradient carries the mixture. The disturbance has no mean. */
function suspend(backend: Backend, params: Params, cells: number, disturbance: number): Promise<TwoFluid> {
  const { size, aspect, solidFraction } = params;
  const random = createRandom(params.seed);
  const noise = Array.from({ length: aspect * cells ** 2 }, () => 2 * random() - 1);
  const offset = mean(noise);
  return createTwoFluid({
    flow: {
      backend,
      grid: { cells: [cells, aspect * cells, 1], size: [size, aspect * size, size] },
      fluid: fluidOf(params),
      gravity: [0, -gravity, 0],
    },
    solids: {
      ...solidsOf(params),
      fraction: noise.map((value) => solidFraction * (1 + disturbance * (value - offset))),
    },
    drag: 'wen-yu',
    meanPressureGradient: [0, -solidFraction * weightOf(params), 0],
  });
}

/** Of the whole box: the slip between the mean velocities of the phases, and the mean velocity of all their mass. */
async function motionOf(model: TwoFluid, { particleDensity }: Params): Promise<{ slip: number; drift: number }> {
  const [fluid, solids] = [await model.flow.totals(), await model.totals()];
  const mass = solids.volume * particleDensity;
  return {
    slip: fluid.momentum[1] / fluid.mass - solids.momentum[1] / mass,
    drift: (fluid.momentum[1] + solids.momentum[1]) / (fluid.mass + mass),
  };
}

async function cluster(backend: Backend, params: Params, cells: number, range: Range, widths: number[]) {
  const model = await suspend(backend, params, cells, 0.1);
  const filtering = new Filtering(model, { widths, axis: 'y', binWidth: params.solidFraction / 2.5 });
  const { volume } = await model.totals();
  const [times, slips]: number[][] = [[], []];
  for (let sample = 1; sample <= samples; sample++) {
    await model.advanceTo((params.endTime * sample) / samples, {
      afterStep: async () => range.add((await model.read('solidFraction')).values),
    });
    times.push(model.time);
    slips.push((await motionOf(model, params)).slip);
    if (sample > settled) await filtering.sample();
  }
  const blocks = Array.from({ length: 10 }, (_, block) =>
    mean(slips.slice(settled + 20 * block, settled + 20 * (block + 1))),
  );
  return {
    ...{ cells, model, times, slips },
    grid: `${cells} × ${params.aspect * cells}`,
    slip: mean(blocks),
    error: standardError(blocks),
    bins: filtering.results(),
    leak: (await model.totals()).volume / volume - 1,
    drift: (await motionOf(model, params)).drift,
  };
}

export default defineCase({
  id: 'tfm/filtered-drag',
  title: 'Clusters and filtered drag in a periodic box',
  purpose: `A uniform suspension that the pressure carries is unstable, and forms clusters around which the gas passes. The slip then exceeds that of the drag law, the more so the finer the grid. Averaging the finest run over boxes gives the drag and the pressure that a coarse grid would need. ${twoFluidSymbols} A bar is the mean over a filter of width Δ, a tilde that mean weighted by the phase, and ⟨ ⟩ the mean over filters of like solid fraction.`,
  equations: [
    ...twoFluidEquations,
    String.raw`\beta_\Delta = \frac{\langle\overline{\beta(u - v)}\rangle}{\langle\tilde u - \tilde v\rangle}, \qquad p_\Delta = \left\langle\overline{p_s} + \tfrac12\rho_p\,\overline{\phi\,|\mathbf{v} - \tilde{\mathbf{v}}|^2}\right\rangle, \qquad \tilde{\mathbf{v}} = \frac{\overline{\phi\,\mathbf{v}}}{\overline\phi}`,
  ],
  sources: [`${vanDerHoef}, Sections V.A and V.B, Figs. 29-33`],
  parameters,
  variants: [
    { name: 'tall', tier: 'extended' },
    { name: 'square', tier: 'extended', params: { aspect: 1, cells: 64 } },
  ],
  validate(params) {
    requireWeight(params);
    if (params.cells % 16 > 0) throw new InputError('cells must be a multiple of 16');
  },
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const { solidFraction, cells, endTime } = params;
    const uniform = carryingVelocity(params, 'wen-yu', solidFraction, weightOf(params)) / (1 - solidFraction);
    // Too few cells for round-off to grow into clusters.
    const calm = await suspend(backend, params, 2, 0);
    await calm.advanceTo((20 * uniform * params.particleDensity) / weightOf(params));
    const calmSlip = (await motionOf(calm, params)).slip;
    const range = new Range();
    const widths = [16, 8, 4, 2].map((parts) => cells / parts);
    const runs = [
      await cluster(backend, params, cells / 4, range, [1]),
      await cluster(backend, params, cells / 2, range, [1]),
      await cluster(backend, params, cells, range, widths),
    ];
    const { bins, model } = runs[2];
    values({ uniformSlip: calmSlip, ...Object.fromEntries(runs.map((run) => [`slipOn${run.cells}Cells`, run.slip])) });
    check.near('slip without a disturbance', calmSlip, {
      expected: uniform,
      relative: 1e-3,
      metric: 'After 20 response times, in m/s',
      evidence: 'exact',
      reason: 'A uniform state has no error from the grid or the step.',
    });
    const trend = {
      evidence: 'simulation',
      reason: 'The paper has only figures, of a larger box, so their trend is judged.',
    } as const;
    const averaged = 'Mean over the box and the last two thirds of the run, in m/s';
    check.atLeast(`slip on ${runs[0].grid} cells`, runs[0].slip, {
      limit: 1.001 * uniform,
      metric: `${averaged}; it must exceed that of the drag law`,
      ...trend,
    });
    for (const [coarse, fine, errors, demand] of [
      [runs[0], runs[1], 0, 'it must be positive'],
      [runs[0], runs[2], 3, 'it must exceed three standard errors'],
      [runs[1], runs[2], -2, 'in the paper it levels off, so it may be two standard errors below zero'],
    ] as const)
      check.atLeast(`gain of slip from ${coarse.grid} to ${fine.grid} cells`, fine.slip - coarse.slip, {
        limit: errors * Math.hypot(coarse.error, fine.error),
        metric: `${averaged}; ${demand}`,
        known: params.aspect === 1 && fine.slip > uniform ? inSquare : undefined,
        ...trend,
      });
    const central = bins.filter(({ bin }) => bin === 2);
    const ratios = (name: keyof FilteredBin): number[] =>
      widths.slice(1).map((_, index) => central[index + 1]?.[name] / central[index]?.[name]);
    const metric =
      'ratio between a filter and the one of half its width, in boxes within 20 % of the mean solid fraction';
    check.atMost('filtered drag coefficient falls', Math.max(...ratios('dragCoefficient')), {
      limit: 1,
      metric: `Largest ${metric}`,
      ...trend,
    });
    check.atLeast('filtered pressure rises', Math.min(...ratios('solidPressure')), {
      limit: 1,
      metric: `Least ${metric}`,
      ...trend,
    });
    const drift = Math.max(...runs.map((run) => Math.abs(run.drift))) / (gravity * endTime);
    check.small('momentum', drift, {
      tolerance: 1e-3,
      known: params.aspect === 1 && drift < 5e-3 ? drifting : undefined,
      metric: 'Largest mean velocity of the mixture at the end, over that of free fall',
      evidence: 'conservation',
      reason:
        'No net force acts. The correction of the fraction and changes of the step conserve momentum only to first order.',
    });
    checkVolume(context, Math.max(...runs.map(({ leak }) => Math.abs(leak))));
    checkBounds(context, range.lowest, range.highest, usualEnds.packingLimit);

    showPlane(
      plot,
      'Solid fraction at the end, finest grid',
      await model.read('solidFraction'),
      number('solid fraction'),
    );
    plot.curves('Slip of the whole box', { x: timeAxis, y: speed('slip') }, [
      ...runs.map((run): Curve => ({ label: `${run.grid} cells`, style: 'line', x: run.times, y: run.slips })),
      { label: 'uniform', style: 'dashed', x: [0, endTime], y: [uniform, uniform] },
    ]);
    const curvesOf = (name: keyof FilteredBin): Curve[] =>
      widths.map((width) => {
        const own = bins.filter((bin) => bin.width === width && bin.boxes > 0.004 * (samples - settled) * cells ** 2);
        const label = `${Number(((1000 * params.size * width) / cells).toPrecision(3))} mm`;
        return { label, style: 'linePoints', x: own.map((bin) => bin.solidFraction), y: own.map((bin) => bin[name]) };
      });
    const x = number('filtered solid fraction');
    plot.curves(
      'Filtered drag coefficient, by filter width',
      { x, y: { label: 'β', unit: 'kg/(m³ s)' } },
      curvesOf('dragCoefficient'),
    );
    plot.curves(
      'Filtered pressure of the solids, by filter width',
      { x, y: { label: 'pressure', unit: 'Pa' } },
      curvesOf('solidPressure'),
    );
    plot.table(
      'Slip',
      ['Cells', 'Mean (m/s)', 'Standard error (m/s)', 'Over that of the drag law', 'Steps', 'Retries'],
      runs.map((run) => [run.grid, run.slip, run.error, run.slip / uniform, run.model.flow.steps, run.model.retries]),
    );
    note(
      "The paper's boxes are 0.16 m wide, and that of its study of resolution is twice as high as wide. Of the grains it gives only the diameter; the rest is from its Table V.",
    );
  },
});
