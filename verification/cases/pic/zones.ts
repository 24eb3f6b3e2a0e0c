// Batch settling of several species, judged by the zone model.
import { type DragLaw, type DragLawName, InputError, type ParticleStressOptions } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { fittedSlope } from '../../oracles/convergence.js';
import { mean, sum } from '../../oracles/norms.js';
import { type Liquid, risingSpeed, type Species, settlingSpeeds, settlingZones } from '../../oracles/sedimentation.js';
import { createColumn, layer, profileAxes, type Shape, timeAxis } from './column.js';

export const zoneEquations = [
  String.raw`\frac{18\,\mu\,\varepsilon\,w_i F(\phi, \mathrm{Re}_i)}{d_i^2} = (\rho_i - \rho_m)\,g, \qquad v_i = w_i - \sum_j \phi_j w_j`,
  String.raw`\left[\phi_i\,(s - v_i)\right] = 0 \text{ across a front of speed } s`,
];

export const zoneModel =
  "In the zone model, each kind i slips at w and falls at v through uniform zones, whose fronts keep its volume. Here ε = 1 − φ is the voidage, ρₘ the density of the mixture, and F the drag over Stokes's. F and Re are based on the superficial slip εw.";

export interface Batch {
  readonly liquid: Liquid;
  readonly species: readonly (Species & { readonly name: string })[];
  readonly shape: Shape & { readonly parcelsPerCell: number; readonly steps: number };
  /** Where the suspension starts. */
  readonly span: readonly [lower: number, upper: number];
  readonly particleStress: ParticleStressOptions;
}

/**
 * Until the fastest front has gone 80 % of the way to the wave that rises from below. Without stress, inertia makes
 * a uniform zone unstable, at a rate of (c k)² τ for a wave of speed c. So the run ends sooner if that rate, with k
 * one over a cell, would add up to 40.
 */
export function durationOf({ liquid, species, shape, span, particleStress }: Batch): number {
  const fastest = Math.max(...settlingSpeeds(liquid, species));
  const solids = sum(species.map(({ fraction }) => fraction));
  const [slip, buoyed] = [
    fastest / (1 - solids),
    Math.min(...species.map(({ density }) => 1 - liquid.fluidDensity / density)),
  ];
  const growth = ((4.65 * solids * slip * shape.cells) / (shape.height ?? 1)) ** 2 * (slip / (buoyed * liquid.gravity));
  const closing = fastest + risingSpeed(liquid, species, particleStress.packingLimit);
  return Math.min((0.8 * (span[1] - span[0])) / closing, 40 / growth);
}

/** Refuses mixtures for which the zone model does not hold, or whose zones the grid cannot show. */
export function requireZones(batch: Batch): void {
  const { liquid, species, shape, span, particleStress } = batch;
  const solids = sum(species.map(({ fraction }) => fraction));
  if (species.some(({ density }) => density <= liquid.fluidDensity) || solids > 0.8 * particleStress.packingLimit)
    throw new InputError('the particles must be heavier than the fluid, and fill at most 0.8 of the packing limit');
  const speeds = settlingZones(liquid, species).map(({ speed }) => speed);
  const [duration, width] = [durationOf(batch), (shape.height ?? 1) / shape.cells];
  const gaps = speeds.map((speed, zone) => ((speed - (speeds[zone + 1] ?? 0)) * duration) / width);
  if (!(Math.min(...gaps) >= 6))
    throw new InputError(
      `a zone grows to only ${Math.min(...gaps).toPrecision(2)} cells, and needs 6; use species that differ more, or another number of cells`,
    );
  const buoyed = Math.min(...species.map(({ density }) => 1 - liquid.fluidDensity / density));
  if (speeds[0] ** 2 > 0.01 * buoyed * liquid.gravity * (span[1] - span[0]))
    throw new InputError('the zone model neglects inertia, and these particles settle too fast for that');
}

const samples = 20;

export async function settleInZones(
  { backend, check, plot, values, note }: CaseContext<unknown>,
  batch: Batch,
  drag: DragLaw | DragLawName,
  tolerance: number,
): Promise<void> {
  const { liquid, species, shape, span, particleStress } = batch;
  const [zones, duration] = [settlingZones(liquid, species), durationOf(batch)];
  const count = Math.round((shape.parcelsPerCell * shape.cells * (span[1] - span[0])) / (shape.height ?? 1));
  const physics = { forces: { drag }, particleStress };
  const column = await createColumn(backend, shape, layer(species, ...span, count), duration / shape.steps, physics);
  const times = Array.from({ length: samples }, (_, sample) => ((sample + 1) * duration) / samples);
  const tops: number[][] = species.map(() => []);
  for (const time of times) {
    await column.advanceTo(time);
    const heights = await column.heights();
    for (const [kind, ofKind] of tops.entries())
      ofKind.push(mean(heights.subarray((kind + 1) * count - shape.parcelsPerCell, (kind + 1) * count)));
  }
  const fractions = await column.fractions();
  const fronts = zones.map(({ speed }) => span[1] - speed * duration);
  for (const [index, { leader, speed, fractions: own }] of zones.entries()) {
    const { name } = species[leader];
    const measured = -fittedSlope(times.slice(samples / 2), tops[leader].slice(samples / 2));
    values({ [`${name}Front`]: measured });
    check.near(`front of the ${name} particles`, measured, {
      expected: speed,
      relative: tolerance,
      metric: 'Speed of their uppermost parcels, in m/s, fitted over the second half of the run',
      evidence: 'exact',
      reason: 'The zone model has no inertia and no stress, and the parcels at a front feel its ripples.',
    });
    if (index === 0) continue;
    const [middle, reach] = [(fronts[index] + fronts[index - 1]) / 2, (fronts[index] - fronts[index - 1]) / 4];
    const within = fractions.filter((_, cell) => Math.abs(column.centres[cell] - middle) <= reach);
    check.near(`zone below the front of the ${name} particles`, mean(within), {
      expected: sum(own),
      relative: 0.05,
      metric: 'Mean solid fraction over the middle half of the zone, at the end',
      evidence: 'exact',
      reason: 'A front leaves ripples of a few cells, of which the mean keeps a part.',
    });
  }
  column.watch.judge(check);
  plot.curves(
    'Fronts',
    { x: timeAxis, y: { label: 'Height', unit: 'm' } },
    zones.flatMap(({ leader }, colour): Curve[] => [
      { label: `${species[leader].name}, computed`, style: 'points', colour, x: times, y: tops[leader] },
      { label: 'zone model', style: 'line', colour, x: [0, duration], y: [span[1], fronts[colour]] },
    ]),
  );
  const lowest = fronts[0] - 0.15 * (span[1] - span[0]);
  plot.curves(`Solid fraction at ${Number(duration.toPrecision(3))} s`, profileAxes, [
    { label: 'computed', style: 'linePoints', x: column.centres, y: fractions },
    {
      label: 'zone model',
      style: 'line',
      x: [lowest, ...fronts.flatMap((front) => [front, front]), span[1]],
      y: [...zones.map((zone) => sum(zone.fractions)), 0].flatMap((fraction) => [fraction, fraction]),
    },
  ]);
  note(
    'A computed front is the mean height of the top parcels of one cell, so it starts half a cell low. Any ripples below a front come from the grid, and only their mean is judged. Without a stress they grow, the faster on finer cells, and the run is ended before they take over. The zone model is drawn only down to the original mixture.',
  );
}
