import { InputError } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { largestMagnitude, mean, sum } from '../../oracles/norms.js';
import { andrewsFactor, sedimentAtRest, settlingZones } from '../../oracles/sedimentation.js';
import {
  andrewsLaw,
  andrewsPaper,
  columnParameters,
  createColumn,
  densityOf,
  diameterOf,
  fluidParameters,
  fractionOf,
  layer,
  limitOf,
  profileAxes,
} from './column.js';
import { type Batch, requireZones, settleInZones, zoneEquations, zoneModel } from './zones.js';

const parameters = {
  ...fluidParameters(),
  particleDensity: densityOf(1000),
  largeDiameter: diameterOf(4e-3, 'the large particles'),
  smallDiameter: diameterOf(2e-3, 'the small particles'),
  largeFraction: fractionOf(0.1, 0.25, 'the large particles'),
  smallFraction: fractionOf(0.1, 0.25, 'the small particles'),
  packingLimit: limitOf(0.7),
  ...columnParameters('x', 100, 50, 4, 200),
  restingSteps: parameter.count(500, 500, { description: 'Steps of the run to rest, which has 50 cells' }),
};
type Values = ValuesOf<typeof parameters>;

function batchOf(params: Values): Batch {
  return {
    liquid: { ...params, factor: andrewsFactor(2.65, 0) },
    species: (['large', 'small'] as const).map((name) => ({
      name,
      diameter: params[`${name}Diameter`],
      density: params.particleDensity,
      fraction: params[`${name}Fraction`],
    })),
    shape: params,
    span: [0.5, 1],
    particleStress: { pressure: 0, packingLimit: params.packingLimit },
  };
}

async function comeToRest({ params, backend, check, plot, values, note }: CaseContext<Values>): Promise<void> {
  const { liquid, species } = batchOf(params);
  const { packingLimit, particleDensity, fluidDensity, gravity } = params;
  const [count, pressure, duration] = [250, 5, 1.5 / settlingZones(liquid, species)[1].speed];
  const physics = { forces: { drag: await andrewsLaw(2.65, 0) }, particleStress: { pressure, packingLimit } };
  const parcels = layer(species, 0.5, 1, count);
  const column = await createColumn(
    backend,
    { ...params, cells: 50 },
    parcels,
    duration / params.restingSteps,
    physics,
  );
  await column.advanceTo(duration);
  const [heights, fractions] = [await column.heights(), await column.fractions()];
  const depth = sum(parcels.map((parcel) => parcel.depth));
  const sediment = sedimentAtRest(pressure, packingLimit, (particleDensity - fluidDensity) * gravity, depth);
  const [large, small] = [heights.subarray(0, count), heights.subarray(count)];
  values({ largeHeight: mean(large), smallHeight: mean(small) });
  check.near('packed sediment', largestMagnitude(fractions), {
    expected: sediment.floorFraction,
    relative: 0.01,
    metric: `Largest solid fraction after ${Number(duration.toPrecision(3))} s under a stress of ${pressure} Pa`,
    evidence: 'exact',
    reason: 'The stress bears the weight. Parcels are rigid from 0.4 % below the limit.',
  });
  check.atLeast('large particles lie lower', mean(small) - mean(large), {
    limit: (0.1 * depth) / packingLimit,
    metric: 'Mean height of the small particles in the sediment less that of the large ones, in m',
    evidence: 'conservation',
    reason: 'The large ones arrive first. An even mixture gives 0, and two pure layers five times the limit.',
  });
  const started = parcels.map(({ height }) => height);
  plot.curves('Parcels at rest', { x: { label: 'Height at the start', unit: 'm' }, y: profileAxes.x }, [
    { label: 'large', style: 'points', x: started.slice(0, count), y: large },
    { label: 'small', style: 'points', x: started.slice(count), y: small },
  ]);
  note('Parcels are points to a wall, so those of the lowest half cell gather on the floor.');
}

export default defineCase({
  id: 'pic/binary-separation',
  title: 'Two sizes separate as they fall',
  purpose: `A mixture of two sizes fills the upper half of a column of gas. The large particles leave the small ones behind, which crowd into a zone of their own. A second run goes on until all lie packed on the floor. This tests that parcels in one cell keep velocities of their own. ${zoneModel} The inertial term of the drag is left out, and so is the stress in the first run. The paper's sizes of 1 and 2 mm are taken as radii, as its Table 6 has them.`,
  equations: [...zoneEquations, String.raw`F = \varepsilon^{-3.65}`],
  sources: [`${andrewsPaper}, Section 9`],
  parameters,
  variants: [
    { name: 'long steps', tier: 'quick' },
    { name: 'full', tier: 'standard', params: { cells: 200, parcelsPerCell: 20, steps: 4000, restingSteps: 15000 } },
  ],
  validate(params) {
    if (params.largeDiameter <= params.smallDiameter) throw new InputError('largeDiameter must exceed smallDiameter');
    requireZones(batchOf(params));
  },
  async run(context) {
    await settleInZones(context, batchOf(context.params), await andrewsLaw(2.65, 0), 0.03);
    await comeToRest(context);
  },
});
