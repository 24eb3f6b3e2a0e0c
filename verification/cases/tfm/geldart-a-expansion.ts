import { dragLaw, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { differFromDefaults, parameter, type ValuesOf } from '../../harness/parameters.js';
import { carriedFraction } from '../../oracles/kinetic-theory.js';
import { bisect } from '../../oracles/ode.js';
import { bedGradient } from '../../oracles/packed-bed.js';
import { length, number, showPlane, timeAxis } from '../flow/shared.js';
import { bedParameters, checkFluidized, fluidize, requireBed, startFraction } from './geldart-bed.js';
import { twoFluidEquations, twoFluidSymbols, vanDerHoef, weightOf } from './shared.js';

const bed = bedParameters(0.009);
const parameters = {
  ...bed,
  exponent: parameter.between(4.65, 2, 12, { description: "Exponent of Wen and Yu's law", symbol: 'n' }),
  columns: parameter.count(1, 1, { description: 'Cells across the bed' }),
};

/** The fraction of the uniform bed, and how long the surface takes to get there at the speed with which it starts. */
function expansionOf(params: ValuesOf<typeof parameters>): { fraction: number; duration: number } {
  const { superficialVelocity, exponent, bedHeight } = params;
  const gradient = (fraction: number, velocity: number): number =>
    bedGradient(params, 'wen-yu', fraction, velocity) * (1 - fraction) ** (4.65 - exponent);
  const weight = weightOf(params);
  if (
    gradient(0.2, superficialVelocity) > 0.2 * weight ||
    gradient(startFraction - 0.01, superficialVelocity) < (startFraction - 0.01) * weight
  )
    throw new InputError('superficialVelocity must expand the bed to a solid fraction between 0.2 and 0.59');
  const fraction = carriedFraction(weight, (own) => gradient(own, superficialVelocity));
  const lifting = bisect(
    (velocity) => gradient(startFraction, velocity) - startFraction * weight,
    0,
    superficialVelocity,
  );
  return { fraction, duration: (bedHeight * (startFraction / fraction - 1)) / (superficialVelocity - lifting) };
}

export default defineCase({
  id: 'tfm/geldart-a-expansion',
  title: 'Expansion of a bed of fine powder',
  purpose: `Air at a few times the velocity of minimum fluidization expands a bed of cracking catalyst until the drag law carries it. In one dimension the height follows from the law alone. In two it does so for the default bed, which makes no bubbles on these cells. Another may bubble, and is only held to rise no higher. ${twoFluidSymbols} The bed starts at φ₀ = 0.6 and rises to the height H.`,
  equations: [
    ...twoFluidEquations,
    String.raw`\frac{18\,\mu\,U}{d^2}\left(1 + 0.15\,\mathrm{Re}^{0.687}\right) = \varepsilon^n(\rho_p - \rho)\,g, \qquad \frac{H}{H_0} = \frac{\phi_0}{1 - \varepsilon}`,
  ],
  sources: [`${vanDerHoef}, Section IV.F and Table V`],
  parameters,
  variants: [
    { name: '1-D, n = 4.65', tier: 'standard' },
    { name: '1-D, n = 9.6', tier: 'standard', params: { exponent: 9.6 } },
    { name: '2-D, n = 4.65', tier: 'extended', params: { columns: 30 } },
    { name: '2-D, n = 9.6', tier: 'extended', params: { columns: 30, exponent: 9.6 } },
  ],
  validate(params) {
    requireBed(params);
    expansionOf(params);
  },
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const { columns, exponent, cellSize } = params;
    const { fraction, duration } = expansionOf(params);
    const run = await fluidize(backend, params, {
      columns,
      rows: Math.max(45, Math.ceil((1.09 * params.bedHeight * startFraction) / (fraction * cellSize))),
      drag: dragLaw('wen-yu', { exponent }),
      from: 2 * duration,
      endTime: 3 * duration,
    });
    const uniform = run.load / (fraction * run.startHeight);
    values({ heightRatio: run.height, pressureDropOverWeight: run.carried, steps: run.steps, retries: run.retries });
    const metric = 'Mean height of the centre of mass over the last third of the run, over that at the start';
    // So slow a flow through this powder makes no bubbles on these cells.
    const smooth = !differFromDefaults(bed, { ...params, seed: bed.seed.value });
    if (columns === 1 || (smooth && exponent >= 4.65)) {
      const reason =
        'The surface is smeared over a cell, and with other parameters waves of voidage, which no stress damps here, can raise the mean drag.';
      check.near('height', run.height, { expected: uniform, relative: 0.03, metric, evidence: 'exact', reason });
    } else {
      const reason =
        'Gas that bypasses the solids lifts less than in a uniform bed. The margin is that of one dimension.';
      check.atMost('height', run.height, { limit: 1.03 * uniform, metric, evidence: 'exact', reason });
    }
    if (columns > 1) showPlane(plot, 'Solid fraction at the end', run.last, number('solid fraction'));
    checkFluidized(context, { '': run });
    plot.curves('Height of the bed', { x: timeAxis, y: number('H / H₀') }, [
      { label: 'computed', style: 'line', x: run.times, y: run.heights },
      { label: 'uniform bed', style: 'dashed', x: [0, 3 * duration], y: [uniform, uniform] },
    ]);
    const [levels, top] = [run.last.coordinates[1], run.load / fraction];
    plot.curves('Mean solid fraction', { x: length('height'), y: number('solid fraction') }, [
      { label: 'computed', style: 'points', x: levels, y: run.profile },
      {
        label: 'uniform bed',
        style: 'dashed',
        x: [0, top, top, levels[levels.length - 1]],
        y: [fraction, fraction, 0, 0],
      },
    ]);
    if (exponent === 9.6)
      note(
        'The paper reports an expansion of 31 % for this exponent. That does not follow from its stated inputs, and is not judged.',
      );
  },
});
