import { dragLaw, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { carryingVelocity } from '../../oracles/kinetic-theory.js';
import { length, number, showPlane, timeAxis } from '../flow/shared.js';
import { bedParameters, checkFluidized, type Fluidized, fluidize, requireBed, startFraction } from './geldart-bed.js';
import { twoFluidEquations, twoFluidSymbols, vanDerHoef, weightOf } from './shared.js';

export default defineCase({
  id: 'tfm/geldart-a-turbulent',
  title: 'Turbulent bed of fine powder',
  purpose: `Air at nearly the terminal velocity of the grains churns a bed of cracking catalyst. On cells of 67 diameters, the usual drag laws expand it far more than is measured, and a law that is scaled down much less. The run also takes the scheme through bubbles, clusters, impacts and an empty freeboard. Only the order of the expansions is judged, not their size. ${twoFluidSymbols}`,
  equations: twoFluidEquations,
  sources: [`${vanDerHoef}, Section IV.F and Figs. 26-28`],
  parameters: {
    ...bedParameters(0.2),
    dragScale: parameter.between(0.15, 0.02, 0.5, { description: "Factor on Wen and Yu's law in the third run" }),
    columns: parameter.count(30, 8, { description: 'Cells across the bed' }),
    rows: parameter.count(70, 30, { description: 'Cells up the column' }),
    endTime: parameter.between(10, 4, 1000, { description: 'End time', unit: 's' }),
  },
  variants: [{ tier: 'extended' }],
  validate(params) {
    requireBed(params);
    const { superficialVelocity, dragScale, rows, cellSize, bedHeight } = params;
    const carrying = (fraction: number, scale: number): number =>
      carryingVelocity(params, 'wen-yu', fraction, weightOf(params) / scale);
    const [lowest, highest] = [2 * carrying(startFraction, dragScale), carrying(1e-6, 1)];
    if (superficialVelocity < lowest || superficialVelocity > highest)
      throw new InputError(
        `superficialVelocity must be between ${lowest.toPrecision(3)}, twice what lifts the bed with the scaled law, and ${highest.toPrecision(3)}, the terminal velocity`,
      );
    if (rows * cellSize < 3 * bedHeight)
      throw new InputError('the column must be at least three times as high as the bed');
  },
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const { columns, rows, endTime, dragScale } = params;
    const scaled = `Wen-Yu × ${dragScale}`;
    const laws = [
      ['Wen-Yu', 'wenYu', dragLaw('wen-yu'), 'about 100'],
      ['Hill', 'hill', dragLaw('hill'), 'about 100'],
      [scaled, 'scaled', dragLaw('wen-yu', { scale: dragScale }), 'about 16, for 0.15'],
    ] as const;
    const runs: Record<string, Fluidized> = {};
    for (const [name, key, drag] of laws) {
      const run = await fluidize(backend, params, { columns, rows, drag, endTime, from: 0.3 * endTime });
      runs[name] = run;
      values({
        [`${key}Expansion`]: run.height - 1,
        [`${key}Escaped`]: run.escaped,
        [`${key}PressureDropOverWeight`]: run.carried,
      });
      showPlane(plot, `Solid fraction at the end, ${name}`, run.last, number('solid fraction'));
    }
    for (const [name] of laws.slice(0, 2)) {
      check.atLeast(`expansion by ${name} beyond that by the scaled law`, runs[name].height - runs[scaled].height, {
        limit: 3 * Math.hypot(runs[name].heightError, runs[scaled].heightError),
        metric: 'Difference of the mean heights of the centre of mass, over that at the start',
        evidence: 'simulation',
        reason:
          'The paper shows only pictures of a bed of unstated height, so their order is judged, by three standard errors.',
      });
    }
    checkFluidized(context, runs);
    const all = Object.entries(runs);
    plot.curves(
      'Height of the bed',
      { x: timeAxis, y: number('H / H₀') },
      all.map(([label, { times, heights }]) => ({ label, style: 'line', x: times, y: heights })),
    );
    plot.curves(
      'Mean solid fraction',
      { x: length('height'), y: number('solid fraction') },
      all.map(([label, { last, profile }]) => ({ label, style: 'line', x: last.coordinates[1], y: profile })),
    );
    plot.table(
      'Expansion',
      ['Law', 'Computed (%)', 'Standard error (%)', 'In the paper (%)', 'Blown out (%)', 'Steps', 'Retries'],
      laws.map(([name, , , published]) => {
        const { height, heightError, escaped, steps, retries } = runs[name];
        return [name, 100 * (height - 1), 100 * heightError, published, 100 * escaped, steps, retries];
      }),
    );
    note(
      "With the defaults, the expansions are two to three times the paper's. Under the first two laws the bed fills the column and keeps losing solids, so its height is not steady, and is set by the column as much as by the law.",
    );
  },
});
