import { InputError } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { difference, mean } from '../../oracles/norms.js';
import { kynchProfile, sedimentAtRest } from '../../oracles/sedimentation.js';
import {
  andrewsLaw,
  andrewsPaper,
  type Column,
  columnParameters,
  createColumn,
  densityOf,
  diameterOf,
  fluidParameters,
  layer,
  limitOf,
  profileAxes,
} from './column.js';

const parameters = {
  ...fluidParameters(),
  particleDensity: densityOf(1000),
  diameter: diameterOf(2e-3),
  solidFraction: parameter.between(0.2, 0.1, 0.3, { description: 'Solid fraction', symbol: String.raw`\phi_0` }),
  pressure: parameter.between(5, 0.01, 100, { description: 'Scale of the stress at rest', symbol: 'P_s', unit: 'Pa' }),
  packingLimit: limitOf(0.7),
  ...columnParameters('z', 100, 100, 8, 100),
  restingSteps: parameter.count(500, 500, { description: 'Steps of the run to rest' }),
};
type Values = ValuesOf<typeof parameters>;

const weightOf = ({ particleDensity, fluidDensity, gravity }: Values): number =>
  (particleDensity - fluidDensity) * gravity;
const stokesSpeed = (params: Values): number => (weightOf(params) * params.diameter ** 2) / (18 * params.viscosity);

async function pour(
  { params, backend }: CaseContext<Values>,
  cells: number,
  pressure: number,
  step: number,
): Promise<Column> {
  const { diameter, particleDensity: density, solidFraction: fraction, packingLimit } = params;
  const parcels = layer([{ diameter, density, fraction }], 0.5, 1, Math.round((params.parcelsPerCell * cells) / 2));
  const physics = { forces: { drag: await andrewsLaw(2.65, 0) }, particleStress: { pressure, packingLimit } };
  return createColumn(backend, { ...params, cells }, parcels, step, physics);
}

/** The exact profile's mean over each cell, and the volume by which the computed one differs, over that of the solids. */
function compare(fractions: Float64Array, exact: (height: number) => number): { means: number[]; error: number } {
  const parts = Array.from({ length: 20 }, (_, part) => (part + 0.5) / 20);
  const means = Array.from(fractions, (_, cell) => mean(parts.map((part) => exact((cell + part) / fractions.length))));
  return { means, error: mean(difference(fractions, means).map(Math.abs)) / mean(means) };
}

async function fall(context: CaseContext<Values>): Promise<void> {
  const { params, check, plot, values } = context;
  const speed = stokesSpeed(params);
  const grids = [0.25, 0.5, 1].map((share) => Math.round(share * params.cells));
  const errors: number[] = [];
  const curves: Curve[] = [];
  for (const cells of grids) {
    const column = await pour(context, cells, 0, (0.4 * params.cells) / (speed * params.steps * cells));
    let worst = 0;
    for (const [colour, fallen] of [0.2, 0.4].entries()) {
      await column.advanceTo(fallen / speed);
      const [x, y] = [column.centres, await column.fractions()];
      const { means, error } = compare(y, kynchProfile(params.solidFraction, 4.65, fallen));
      worst = Math.max(worst, error);
      if (cells < params.cells) continue;
      curves.push({ label: `${(fallen / speed).toPrecision(2)} s`, style: 'points', colour, x, y });
      curves.push({ label: 'exact', style: 'line', colour, x, y: means });
    }
    errors.push(worst);
  }
  values({ profileError: errors[2] });
  check.small('shock and fan', errors[2], {
    tolerance: 0.05,
    metric: 'L1 error of the solid fraction over the volume of solids, the worse of two times, without stress',
    evidence: 'exact',
    reason:
      'The grid rounds the corners of the fan. Below the shock it leaves ripples of up to a quarter of the jump, which only a stress would damp.',
  });
  const study = { sizes: grids.map((cells) => 1 / cells), errors };
  check.order('refinement', study, {
    expected: 1,
    atLeast: 0.4,
    metric: 'Order of that error, with the step in proportion to the cell',
    evidence: 'exact',
    reason:
      'A shock allows first order at most. The ripples behind it, and the inertia that Kynch leaves out, lower that.',
  });
  plot.curves('Without stress', profileAxes, curves);
  const axes = { x: { label: 'Cell', unit: 'm' }, y: { label: 'L1 error', unit: '' } };
  plot.convergence('Error against cell size', axes, 1, { 'solid fraction': study });
}

async function rest(context: CaseContext<Values>): Promise<void> {
  const { params, check, plot, values } = context;
  const { pressure, packingLimit, cells, solidFraction } = params;
  const duration = 5 / stokesSpeed(params);
  const column = await pour(context, cells, pressure, duration / params.restingSteps);
  await column.advanceTo(duration);
  const [fractions, stress] = [await column.fractions(), (await column.bed.readParticleStress()).values];
  const exact = sedimentAtRest(pressure, packingLimit, weightOf(params), solidFraction / 2);
  const half = exact.floorFraction / 2;
  const top = fractions.findLastIndex((fraction) => fraction >= half);
  const surface = (top + 0.5 + (fractions[top] - half) / (fractions[top] - fractions[top + 1])) / cells;
  const onFloor = 1.5 * stress[0] - 0.5 * stress[1];
  values({ floorFraction: fractions[0], surface, floorStress: onFloor });
  check.near('height of the sediment', surface, {
    expected: exact.heightOf(half),
    tolerance: 1 / cells,
    metric: 'Where the solid fraction at rest is half that on the floor, in m',
    evidence: 'exact',
    reason: 'One cell.',
  });
  check.near('solid fraction on the floor', fractions[0], {
    expected: exact.fractionAt(0.5 / cells),
    tolerance: 0.005 * packingLimit,
    metric: 'In the lowest cell',
    evidence: 'exact',
    reason: 'Parcels are rigid from 0.4 % below the limit.',
  });
  const weight = (weightOf(params) * solidFraction) / 2;
  const { values: ofFluid } = await column.bed.flow.read('pressure');
  check.near('load on the floor', onFloor + 1.5 * ofFluid[0] - 0.5 * ofFluid[1] - ofFluid[cells - 1], {
    expected: weight,
    relative: 0.03,
    metric: 'Stress and excess pressure, extrapolated from the two lowest cells, in Pa',
    evidence: 'conservation',
    reason: 'The weight of the sediment in the fluid, of which the uppermost cell is not quite at rest.',
  });
  check.near('stress on the floor', onFloor, {
    expected: weight,
    tolerance: (3 * packingLimit * weightOf(params)) / cells,
    metric: 'The stress alone, in Pa',
    evidence: 'exact',
    reason:
      'The weight of three cells. Ripples can arrive as layers a cell thick, which the grid does not see at rest.',
  });
  column.watch.judge(check);
  const shown = Math.min(cells, 2 * top + 2);
  const x = column.centres.slice(0, shown);
  plot.curves(`At rest, after ${Number(duration.toPrecision(3))} s`, profileAxes, [
    { label: 'computed', style: 'points', x, y: fractions.slice(0, shown) },
    { label: 'exact', style: 'line', x, y: compare(fractions, exact.fractionAt).means.slice(0, shown) },
  ]);
}

export default defineCase({
  id: 'pic/kynch',
  title: 'A dense suspension settles and packs',
  purpose:
    'Particles fill the upper half of a column. Hindered settling keeps their top a shock and opens their bottom into a fan, as Kynch found. With a stress they then pack on the floor, within a percent of the limit. This tests how the drag depends on the solid fraction, the backflow of the fluid, and the implicit stress where it is stiff. Here x is the height and v∞ the Stokes speed. The inertial term of the drag, which the paper finds negligible, is left out.',
  equations: [
    String.raw`\partial_t \phi - v_\infty\,\partial_x\!\left[\phi\,(1 - \phi)^{4.65}\right] = 0`,
    String.raw`\frac{d}{dx}\,\frac{P_s\,\phi}{\phi_{cp} - \phi} = -\phi\,(\rho_p - \rho_f)\,g`,
  ],
  sources: [`${andrewsPaper}, Section 8`],
  parameters,
  variants: [
    { name: 'long steps', tier: 'quick' },
    { name: 'full', tier: 'standard', params: { parcelsPerCell: 20, steps: 4000, restingSteps: 25000 } },
  ],
  validate(params) {
    const speed = stokesSpeed(params);
    if (!(speed > 0 && speed ** 2 * params.particleDensity < 0.005 * weightOf(params)))
      throw new InputError("Kynch's theory needs particles that sink, and reach their speed within 5 mm");
    if (params.pressure > 0.1 * weightOf(params) * params.solidFraction)
      throw new InputError('so high a pressure leaves no sediment with a surface');
  },
  async run(context) {
    await fall(context);
    await rest(context);
  },
});
