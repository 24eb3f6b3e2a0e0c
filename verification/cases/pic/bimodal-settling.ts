import { type CaseContext, defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import {
  columnParameters,
  createColumn,
  densityOf,
  diameterOf,
  fluidParameters,
  fractionOf,
  layer,
  patankarPaper,
  profileAxes,
} from './column.js';
import { type Batch, durationOf, requireZones, settleInZones, zoneEquations, zoneModel } from './zones.js';

const parameters = {
  ...fluidParameters({ fluidDensity: 992, viscosity: 0.0667, gravity: 9.81 }),
  heavyDensity: densityOf(2990, 'the heavy particles'),
  heavyDiameter: diameterOf(198e-6, 'the heavy particles'),
  heavyFraction: fractionOf(0.01, 0.2, 'the heavy particles'),
  lightDensity: densityOf(2440, 'the light particles'),
  lightDiameter: diameterOf(137.5e-6, 'the light particles'),
  lightFraction: fractionOf(0.03, 0.2, 'the light particles'),
  pressure: parameter.between(100, 0, 100, {
    description: 'Scale of the stress, which the zone model neglects',
    symbol: 'P_s',
    unit: 'Pa',
  }),
  spread: parameter.between(0, 0, 0.3, {
    description: 'Half the range of the diameters over their mean, in a second run that is shown and not judged',
  }),
  ...columnParameters('z', 100, 30, 4, 300),
};

function batchOf(params: ValuesOf<typeof parameters>): Batch {
  return {
    liquid: { ...params, factor: (fraction, reynolds) => publishedDrag('patankar', fraction, reynolds) },
    species: (['heavy', 'light'] as const).map((name) => ({
      name,
      diameter: params[`${name}Diameter`],
      density: params[`${name}Density`],
      fraction: params[`${name}Fraction`],
    })),
    shape: { ...params, height: 1.25 },
    span: [0, 1],
    particleStress: { pressure: params.pressure, exponent: 3, packingLimit: 0.6 },
  };
}

/** With a range of sizes the fronts spread. */
async function showSpread({ params, backend, plot }: CaseContext<ValuesOf<typeof parameters>>): Promise<void> {
  const batch = batchOf(params);
  const duration = durationOf(batch);
  // Multiples of the golden ratio cover the range evenly among any run of parcels.
  const parcels = layer(batch.species, 0, 1, Math.round(0.8 * params.cells * params.parcelsPerCell)).map(
    (parcel, index) => ({
      ...parcel,
      diameter: parcel.diameter * (1 + params.spread * (2 * ((index * 0.618034) % 1) - 1)),
    }),
  );
  const physics = { forces: { drag: 'patankar' }, particleStress: batch.particleStress } as const;
  const column = await createColumn(backend, batch.shape, parcels, duration / params.steps, physics);
  const curves: Curve[] = [];
  for (const time of [duration / 4, duration / 2, duration]) {
    await column.advanceTo(time);
    const [x, y] = [column.centres, await column.fractions()].map((all) =>
      all.filter((_, cell) => column.centres[cell] > 0.1),
    );
    curves.push({ label: `${Number(time.toPrecision(3))} s`, style: 'line', x, y });
  }
  plot.curves('With a range of sizes, above the sediment', profileAxes, curves);
}

export default defineCase({
  id: 'pic/bimodal-settling',
  title: 'Two kinds of glass settle in a viscous liquid',
  purpose: `Heavy, large spheres and light, small ones settle from a dilute mixture, and two fronts part. A step lasts thousands of response times, so this tests the implicit drag and pressure where they are stiffest, with parcels of unlike density. The measurements are published only as a figure, so the reference is the zone model with the same drag law. ${zoneModel} The paper has a box in three dimensions, with random places and ranges of sizes. This column is one cell wide, so it cannot stir itself, and its parcels are evenly spaced and have the middle size of each range.`,
  equations: zoneEquations,
  sources: [`${patankarPaper}, Section 4.1`],
  parameters,
  variants: [
    { name: 'long steps', tier: 'quick' },
    { name: 'full', tier: 'standard', params: { parcelsPerCell: 25, steps: 6400, spread: 0.1 } },
  ],
  validate: (params) => requireZones(batchOf(params)),
  async run(context) {
    await settleInZones(context, batchOf(context.params), 'patankar', 0.03);
    if (context.params.spread > 0) await showSpread(context);
  },
});
