import {
  type Backend,
  type Boundary,
  createTwoFluid,
  dragLawNames,
  type Snapshot,
  type SolidsOptions,
  type TwoFluid,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { each } from '../../oracles/calculus.js';
import { carryingVelocity, contactPressure, usualEnds } from '../../oracles/kinetic-theory.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import { bedGradient } from '../../oracles/packed-bed.js';
import { length, number } from '../flow/shared.js';
import {
  airParameters,
  checkBounds,
  checkVolume,
  fluidOf,
  glassBeads,
  gravity,
  Range,
  requireWeight,
  solidsOf,
  solidsParameters,
  vanDerHoef,
  weightOf,
} from './shared.js';

const parameters = {
  ...solidsParameters({ ...glassBeads, radialDistribution: 'ma-ahmadi' }, 0.97),
  ...airParameters,
  drag: parameter.choice('beetstra', dragLawNames, { description: 'Drag law' }),
  velocityRatio: parameter.between(0.5, 0.05, 0.7, {
    description: 'Inflow over the velocity that lifts the packed bed',
  }),
  cellHeight: parameter.positive(0.01, { description: 'Height of a cell', unit: 'm' }),
};
type Params = ValuesOf<typeof parameters>;

const layers = 16;
const start = Array.from({ length: layers }, (_, layer) => (layer < 12 ? 0.56 : 0));
const strata = Array.from({ length: layers }, (_, layer) => [0.6, 0.3, 0, 0.45][Math.floor(layer / 4)]);
const letters = ['X', 'Y', 'Z'] as const;

/** A column whose floor is the lower side of an axis or, along y, the upper one. Its fields are read from the floor up. */
function columnAlong(backend: Backend, params: Params, axis: number) {
  const sign = axis === 1 ? -1 : 1;
  const upwards = (size: number) => each((other) => (other === axis ? sign * size : 0));
  const ordered = <Item>(items: Item[]): Item[] => (sign > 0 ? items : items.toReversed());
  return {
    upwards,
    listed: ({ values }: Snapshot, factor = 1): number[] => ordered(Array.from(values, (value) => factor * value)),
    sign,
    ordered,
    create: (floor: Boundary, solids: Omit<SolidsOptions, 'diameter' | 'density'>, more = {}): Promise<TwoFluid> =>
      createTwoFluid({
        flow: {
          backend,
          grid: {
            cells: each((other) => (other === axis ? layers : 1)),
            size: each((other) => params.cellHeight * (other === axis ? layers : 2 + other)),
          },
          fluid: fluidOf(params),
          boundaries: { ['xyz'[axis]]: ordered([floor, { type: 'open' }]) },
          gravity: upwards(-gravity),
          implicitViscosity: true,
          pressureSolver: { tolerance: 1e-10 },
          ...more,
        },
        solids: { ...solidsOf(params), ...solids },
        drag: params.drag,
      }),
  };
}

export default defineCase({
  id: 'tfm/packed-bed',
  title: 'A bed below minimum fluidization',
  purpose:
    "Loose solids fall onto a distributor through which too little fluid comes to lift them, along each axis in turn. They must stay below the packing limit. In the lowest seven of their eleven layers they must come to rest, and the two pressures must share the weight as the drag law says; the warm surface is not judged. Fixed strata then test the drag across jumps of the voidage, and an empty and a laden stream the open sides. U is the superficial velocity and F the drag over Stokes's. The pressure of lasting contacts has P = 1000 Pa, and rises from φ₀ = 0.62 to the limit of 0.64.",
  equations: [
    String.raw`-\frac{dp}{dz} = \frac{18\,\mu\,\phi\,U F(\phi, \mathrm{Re})}{(1 - \phi)\,d^2}, \qquad -\frac{d(p + p_c)}{dz} = \phi\,(\rho_p - \rho)\,g, \qquad p_c = \frac{P\,(\phi - \phi_0)^2}{(\phi_m - \phi_0)(\phi_m - \phi)}`,
  ],
  sources: [`${vanDerHoef}, Section IV.E`],
  parameters,
  validate: requireWeight,
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const { cellHeight, drag, fluidDensity } = params;
    const weight = weightOf(params);
    const lifting = (fraction: number): number => carryingVelocity(params, drag, fraction, weight);
    const inflow = params.velocityRatio * lifting(usualEnds.packingLimit);
    const gradient = (fraction: number, velocity = inflow): number => bedGradient(params, drag, fraction, velocity);
    const fallTime = Math.sqrt((cellHeight * params.particleDensity) / weight) + cellHeight / (lifting(0.62) - inflow);
    const range = new Range();
    const errors: Record<string, number[]> = {
      volume: [],
      rest: [],
      gradient: [],
      weight: [],
      drag: [],
      strata: [],
      intake: [],
      escape: [],
    };
    for (const [axis, letter] of letters.entries()) {
      const { create, ordered, upwards, listed, sign } = columnAlong(backend, params, axis);
      const bed = await create({ type: 'inflow', velocity: upwards(inflow) }, { fraction: ordered(start) });
      const { volume } = await bed.totals();
      await bed.advanceTo(12 * fallTime, {
        afterStep: async () => range.add((await bed.read('solidFraction')).values),
      });
      const fractions = listed(await bed.read('solidFraction'));
      const pressures = listed(await bed.flow.read('pressure'));
      const drags = listed(await bed.read(`drag${letter}`), sign);
      const borne = fractions.map((fraction) => contactPressure(usualEnds, fraction));
      // The surface lies in the eleventh layer, and is warm. The limiter is of first order in the lowest.
      const deep = 7;
      errors.volume.push((await bed.totals()).volume / volume - 1);
      errors.rest.push(...listed(await bed.read(`solidVelocity${letter}`), 1 / inflow).slice(0, deep + 1));
      for (let layer = 2; layer < deep; layer++) {
        const between = (fractions[layer - 1] + fractions[layer]) / 2;
        const fall = (pressures[layer - 1] - pressures[layer]) / cellHeight;
        errors.gradient.push(fall / gradient(between) - 1);
        errors.weight.push((fall + (borne[layer - 1] - borne[layer]) / cellHeight) / (between * weight) - 1);
        errors.drag.push(drags[layer] / ((1 - fractions[layer]) * gradient(fractions[layer])) - 1);
      }
      if (axis === 2) {
        const x = bed.flow.grid.centres[2];
        values({ floorFraction: fractions[0], floorPressure: pressures[0] });
        plot.curves('Solid fraction', { x: length('height'), y: number('solid fraction') }, [
          { label: 'at rest', style: 'linePoints', x, y: fractions },
          { label: 'at the start', style: 'dashed', x, y: start },
        ]);
        const above = fractions.map((own, layer) => weight * cellHeight * (sum(fractions.slice(layer)) - own / 2));
        const solidPressures = listed(await bed.read('solidPressure'));
        plot.curves('Who bears the weight', { x: length('height'), y: { label: 'pressure', unit: 'Pa' } }, [
          { label: 'fluid', style: 'linePoints', x, y: pressures },
          { label: 'solids', style: 'linePoints', x, y: solidPressures },
          {
            label: 'both',
            style: 'points',
            x,
            y: pressures.map((pressure, layer) => pressure + solidPressures[layer]),
          },
          { label: 'weight above', style: 'line', x, y: above },
        ]);
      }

      // So slow that neither the inertia of the fluid nor its own stress counts at the jumps.
      const creep = 1e-6 * inflow;
      const porous = await create(
        { type: 'inflow', velocity: upwards(creep) },
        { fraction: ordered(strata), fixed: true },
      );
      await porous.step(fallTime);
      const drop =
        cellHeight * (sum(strata.map((fraction) => gradient(fraction, creep))) - gradient(strata[0], creep) / 2);
      errors.strata.push(listed(await porous.flow.read('pressure'))[0] / drop - 1);

      const intake: Boundary = { type: 'open', pressure: (fluidDensity * inflow ** 2) / 2 };
      const empty = await create(intake, { fraction: 0, fixed: true });
      const transit = (layers * cellHeight) / inflow;
      await empty.advanceTo(20 * transit, { step: transit / 4 });
      errors.intake.push(
        ...listed(await empty.flow.read(`velocity${letter}`), sign / inflow).map((share) => share - 1),
      );

      // Without gravity, cold solids ride with the fluid. None may follow them in.
      const velocity = upwards(inflow);
      const riding = { fraction: 0.1, temperature: 0, velocity, escape: true };
      const stream = await create(
        { type: 'open', pressure: ((0.9 * fluidDensity + 0.1 * params.particleDensity) * inflow ** 2) / 2 },
        riding,
        { gravity: [0, 0, 0], initial: { velocity } },
      );
      const before = await stream.totals();
      await stream.step(1e-4 * transit);
      const after = await stream.totals();
      errors.escape.push(after.escaped / (1e-4 * before.volume) - 1, (1 - after.volume / before.volume) / 1e-4 - 1);
    }
    checkVolume(context, largestMagnitude(errors.volume));
    checkBounds(context, range.lowest, range.highest, usualEnds.packingLimit);
    const curved = 'The fraction is not quite linear in the height, and a trace of granular temperature remains.';
    for (const [name, key, tolerance, metric, reason] of [
      ['rest', 'rest', 1e-3, 'Speed of the solids over the inflow', 'The bed still creeps as it cools.'],
      ['pressure gradient', 'gradient', 1e-3, 'Relative error between two layers', curved],
      ['drag', 'drag', 1e-3, 'Relative error in a layer', curved],
      ['weight', 'weight', 1e-2, 'Relative error of the fall of both pressures between two layers', curved],
      [
        'drop over fixed strata',
        'strata',
        1e-3,
        'Relative error',
        "The fluid's own stress at the jumps is left out of the reference.",
      ],
      [
        'speed through an empty column',
        'intake',
        1e-5,
        'Relative error from √(2Δp/ρ)',
        'So little of the start remains.',
      ],
      [
        'solids that ride out',
        'escape',
        1e-3,
        'Relative error of what has left in a short step',
        'The step carries them a ten-thousandth of the column.',
      ],
    ] as const)
      check.small(name, largestMagnitude(errors[key]), {
        tolerance,
        metric: `${metric}; the largest along any axis`,
        evidence: 'exact',
        reason,
      });
  },
});
