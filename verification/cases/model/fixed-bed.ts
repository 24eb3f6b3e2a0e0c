import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { claims, nearestFraction } from '../../models/drag-states.js';
import type { Factor } from '../../oracles/drag-correlations.js';
import { particleModels } from '../drag/frozen-bed.js';
import {
  checkAgainstExperiments,
  checkAgainstFormula,
  ergun,
  ergunSource,
  fluidParameters,
  gradientOf,
  loosestBed,
  measureGradient,
  type Trial,
} from './beds.js';

const reynoldsNumbers = [0.01, 0.1, 1, 3, 10, 30, 60, 100];

export default defineCase({
  id: 'model/fixed-bed',
  title: 'A drag law in a fixed bed',
  purpose:
    "The flow solver drives fluid through a uniform bed of fixed spheres: as discrete particles, as colliding parcels, by MP-PIC and by the two-fluid model. In each the pressure must fall as the law's formula says, and much as in Ergun's fit to measurements on packed beds. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U.",
  equations: [
    String.raw`-\frac{dp}{dx} = \frac{18\,\mu\,\phi\,U F(\phi, \mathrm{Re})}{(1 - \phi)\,d^2}, \qquad F_\text{Ergun} = \frac{150\,\phi + 1.75\,\mathrm{Re}}{18\,(1 - \phi)^2}`,
  ],
  sources: [ergunSource],
  model: 'drag',
  parameters: {
    solidFraction: parameter.between(0.6, 1e-3, 0.64, {
      description: "Solid fraction; the nearest in the law's range is taken",
      symbol: String.raw`\phi`,
    }),
    diameter: parameter.positive(1e-3, { description: 'Diameter', symbol: 'd', unit: 'm' }),
    ...fluidParameters(1.2, 1.8e-5),
  },
  async run(context) {
    const { params, model, backend, plot, values, note } = context;
    const solidFraction = nearestFraction(model, params.solidFraction);
    const everyTrial: (Trial & { velocity: number })[] = [];
    for (const reynolds of reynoldsNumbers) {
      if (solidFraction === 0 || !claims(model, { solidFraction, reynolds })) continue;
      const velocity = (reynolds * params.viscosity) / (params.fluidDensity * params.diameter);
      const bed = { ...params, solidFraction, superficialVelocity: velocity };
      const predict = (factor: Factor): number => gradientOf(factor, bed);
      for (const particles of particleModels) {
        const computed = await measureGradient(backend, model, bed, particles);
        everyTrial.push({ particles, solidFraction, reynolds, velocity, computed, measured: predict(ergun), predict });
      }
    }
    const trials = everyTrial.filter(({ particles }) => particles === 'discrete particles');
    for (const { reynolds, computed } of trials) values({ [`pressureGradientAtRe${reynolds}`]: computed });
    checkAgainstFormula(context, 'pressure drop against the formula', everyTrial, 'a bed at Re up to 100');
    if (solidFraction < loosestBed && params.solidFraction < loosestBed)
      note(`Ergun measured packed beds, so he is compared from φ = ${loosestBed} only.`);
    else
      checkAgainstExperiments(context, 'pressure drop against Ergun', solidFraction >= loosestBed ? trials : [], {
        band: [2 / 3, 1.5],
        metric: "computed pressure drop over Ergun's, at the worst Reynolds number up to 100",
        reason: 'the laws of Beetstra, Tenneti and Wen and Yu give between 0.7 and 1.5 times as much',
        wanted: `a packed bed (φ from ${loosestBed}) at Re up to 100`,
      });
    if (trials.length === 0) return;
    if (solidFraction !== params.solidFraction)
      note(`The bed has φ = ${solidFraction}, the nearest in the law's range.`);
    const x = trials.map(({ velocity }) => velocity);
    plot.curves(
      'Fall of pressure',
      {
        x: { label: 'Superficial velocity', unit: 'm/s', logarithmic: true },
        y: { label: '−dp/dx', unit: 'Pa/m', logarithmic: true },
      },
      [
        { label: 'Ergun', style: 'dashed', x, y: trials.map(({ measured }) => measured) },
        { label: `solver with ${model.title}`, style: 'linePoints', x, y: trials.map(({ computed }) => computed) },
      ],
    );
    plot.table(
      'Fall of pressure in each model, Pa/m',
      ['Re', ...particleModels],
      trials.map(({ reynolds }) => [
        reynolds,
        ...everyTrial.filter((trial) => trial.reynolds === reynolds).map(({ computed }) => computed),
      ]),
    );
  },
});
