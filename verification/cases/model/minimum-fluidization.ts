import type { Backend, DragModel } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { claims, nearestFraction, short } from '../../models/drag-states.js';
import { archimedes, carryingReynolds, type Factor, type Grains } from '../../oracles/drag-correlations.js';
import {
  checkAgainstExperiments,
  checkAgainstFormula,
  ergun,
  ergunSource,
  fluidParameters,
  grainParameters,
  loosestBed,
  measureGradient,
  requireHeavy,
  type Trial,
} from './beds.js';

/** Of the largest diameter. */
const sizes = [0.05, 0.1, 0.25, 0.5, 1];

/** The velocity at which the solver's pressure gradient carries the bed, by secants of the logarithms. */
async function findOnset(backend: Backend, model: DragModel, bed: Grains & { solidFraction: number }, guess: number) {
  const weight = bed.solidFraction * (bed.particleDensity - bed.fluidDensity) * bed.gravity;
  const excessAt = async (superficialVelocity: number): Promise<number> =>
    Math.log((await measureGradient(backend, model, { ...bed, superficialVelocity })) / weight);
  let [velocity, excess, slope] = [guess, await excessAt(guess), 1.5];
  for (let round = 0; round < 20 && Math.abs(excess) > 1e-7; round++) {
    const change = -excess / slope;
    velocity *= Math.exp(change);
    const next = await excessAt(velocity);
    [slope, excess] = [Math.min(3, Math.max(0.5, (next - excess) / change)), next];
  }
  return Math.abs(excess) <= 1e-7 ? velocity : Number.NaN;
}

export default defineCase({
  id: 'model/minimum-fluidization',
  title: 'Minimum fluidization with a drag law',
  purpose:
    "The gas velocity through a bed of fixed spheres is adjusted until the solver's pressure drop carries the weight of the spheres, for five sizes. That velocity must be the one that the law's formula gives, and near the one that follows from Ergun's fit to measurements. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U.",
  equations: [
    String.raw`18\,\mathrm{Re}_{mf}\,F(\phi, \mathrm{Re}_{mf}) = (1 - \phi)\,\mathrm{Ar}, \qquad \mathrm{Ar} = \frac{\rho\,(\rho_p - \rho)\,g\,d^3}{\mu^2}`,
  ],
  sources: [ergunSource],
  model: 'drag',
  parameters: {
    solidFraction: parameter.between(0.6, loosestBed, 0.64, {
      description: "Solid fraction of the packing; the nearest in the law's range is taken",
      symbol: String.raw`\phi`,
    }),
    ...grainParameters(1.5e-3),
    ...fluidParameters(1.2, 1.8e-5),
  },
  validate: requireHeavy,
  async run(context) {
    const { params, model, backend, plot, values, note } = context;
    const solidFraction = nearestFraction(model, params.solidFraction);
    const trials: (Trial & { diameter: number })[] = [];
    for (const diameter of solidFraction >= loosestBed ? sizes.map((size) => size * params.diameter) : []) {
      const bed = { ...params, solidFraction, diameter };
      const scale = params.viscosity / (params.fluidDensity * diameter);
      const predict = (factor: Factor): number => scale * carryingReynolds(factor, solidFraction, archimedes(bed));
      const measured = predict(ergun);
      const state = { solidFraction, reynolds: measured / scale };
      if (!claims(model, state)) continue;
      trials.push({ ...state, diameter, computed: await findOnset(backend, model, bed, measured), measured, predict });
    }
    const wanted = `a packed bed (φ from ${loosestBed}) of these spheres at its onset`;
    checkAgainstFormula(context, 'minimum fluidization against the formula', trials, wanted);
    checkAgainstExperiments(context, 'minimum fluidization against Ergun', trials, {
      band: [0.7, 1.35],
      metric: "computed velocity over that from Ergun's equation, at the worst size",
      reason: 'the laws of Beetstra, Tenneti and Wen and Yu give between 0.75 and 1.3 times as much',
      wanted,
    });
    const largest = trials.at(-1);
    if (!largest) return;
    values({ minimumFluidizationVelocity: largest.computed, diameter: largest.diameter });
    note(
      `Spheres of ${short(1e3 * largest.diameter)} mm at φ = ${solidFraction} fluidize at ${short(largest.computed)} m/s; Ergun gives ${short(largest.measured)} m/s.`,
    );
    const x = trials.map(({ diameter }) => diameter);
    plot.curves(
      'Minimum fluidization',
      {
        x: { label: 'Diameter', unit: 'm', logarithmic: true },
        y: { label: 'Superficial velocity', unit: 'm/s', logarithmic: true },
      },
      [
        { label: 'Ergun', style: 'dashed', x, y: trials.map(({ measured }) => measured) },
        { label: `solver with ${model.title}`, style: 'linePoints', x, y: trials.map(({ computed }) => computed) },
      ],
    );
  },
});
