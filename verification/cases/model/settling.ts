import type { DragModel } from '../../../solver/index.js';
import { type Backend, createSuspension, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { claims, short } from '../../models/drag-states.js';
import {
  archimedes,
  carryingReynolds,
  type Factor,
  factorOfStated,
  type Grains,
  hinderedReynolds,
} from '../../oracles/drag-correlations.js';
import {
  checkAgainstExperiments,
  checkAgainstFormula,
  fluidParameters,
  grainParameters,
  requireHeavy,
  type Trial,
  unlessDiverging,
} from './beds.js';

/** Of the largest diameter. */
const sizes = [0.07, 0.3, 1];
const fractions = [0, 0.1, 0.2, 0.3, 0.4, 0.5];

/** The velocity at which a uniform suspension falls in a closed vessel. `expected` only sets the time scale. */
async function settle(backend: Backend, model: DragModel, grains: Grains, solidFraction: number, expected: number) {
  const { diameter, particleDensity, fluidDensity: density, viscosity } = grains;
  const voidage = 1 - solidFraction;
  const side = diameter * (solidFraction > 0 ? Math.cbrt(Math.PI / (6 * solidFraction)) : 1000);
  // A periodic box has no mean pressure gradient. It would carry the share φ of a sphere's weight, and the fluid's drag.
  const gravity = voidage * grains.gravity;
  const pull = (particleDensity - density) * gravity;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [1, 1, 1], size: [side, side, side] },
      fluid: { density, viscosity },
      gravity: [0, 0, -gravity],
      force: [0, 0, solidFraction * pull],
    },
    particles: [{ position: [side / 2, side / 2, side / 2], radius: diameter / 2, density: particleDensity }],
    coupling: solidFraction > 0 ? 'volumetric' : 'one-way',
    forces: { drag: model },
  });
  const inertia = 1 / (1 / particleDensity + solidFraction / (voidage * density));
  const responseTime = (inertia * expected) / (voidage * pull);
  for (let taken = 0; taken < 100; taken++) await suspension.step(responseTime / 4);
  const [fluid] = (await suspension.flow.read('velocityZ')).values;
  return voidage * (fluid - (await suspension.particles.read())[0].velocity[2]);
}

export default defineCase({
  id: 'model/settling',
  title: 'Settling with a drag law',
  purpose:
    "Spheres of three sizes are released in a liquid, alone and as uniform suspensions. They must reach the velocity that the law's formula gives. A lone sphere must also match the standard drag curve, and a suspension must fall at 0.4 to 1.25 times the velocity of Richardson and Zaki's fit to measurements: a band that catches only blunders. F is the drag over Stokes's at the settling velocity U, which is U₀ for a lone sphere; φ is the solid fraction, and Ar the Archimedes number.",
  equations: [
    String.raw`18\,\mathrm{Re}\,F(\phi, \mathrm{Re}) = (1 - \phi)\,\mathrm{Ar}, \qquad U_\text{measured} = U_0\,(1 - \phi)^n, \quad 2.39 \le n \le 4.65`,
  ],
  sources: [
    'Richardson and Zaki (1954), Sedimentation and fluidisation, Trans. Inst. Chem. Eng. 32, 35',
    'Clift, Grace and Weber (1978), Bubbles, Drops, and Particles, Table 5.2',
  ],
  model: 'drag',
  parameters: { ...grainParameters(7e-4), ...fluidParameters(1000, 1e-3) },
  validate(params) {
    requireHeavy(params);
    if (!(hinderedReynolds(0, archimedes(params)) <= 1e4))
      throw new InputError('the largest sphere must fall at Re up to 10,000; give a smaller diameter');
  },
  async run(context) {
    const { params, model, backend, plot, values } = context;
    const trials: Trial[] = [];
    const curves: Curve[] = [];
    for (const [colour, size] of sizes.entries()) {
      const grains = { ...params, diameter: size * params.diameter };
      const scale = params.viscosity / (params.fluidDensity * grains.diameter);
      const own: Trial[] = [];
      for (const solidFraction of fractions) {
        const state = { solidFraction, reynolds: hinderedReynolds(solidFraction, archimedes(grains)) };
        if (!claims(model, state)) continue;
        const predict = (factor: Factor): number => scale * carryingReynolds(factor, solidFraction, archimedes(grains));
        const expected = predict(factorOfStated(model.stated));
        const computed =
          expected > 0
            ? await unlessDiverging(() => settle(backend, model, grains, solidFraction, expected))
            : Number.NaN;
        own.push({ ...state, computed, measured: scale * state.reynolds, predict });
        if (size === 1)
          values({
            [solidFraction ? `velocityAt${100 * solidFraction}Percent` : 'terminalVelocity']: computed,
          });
      }
      if (own.length === 0) continue;
      trials.push(...own);
      const [x, label] = [own.map((trial) => trial.solidFraction), `${short(1e3 * grains.diameter)} mm`];
      curves.push(
        { label: `${label}, Richardson and Zaki`, style: 'dashed', colour, x, y: own.map(({ measured }) => measured) },
        { label: `${label}, solver`, style: 'points', colour, x, y: own.map(({ computed }) => computed) },
      );
    }
    checkAgainstFormula(context, 'settling against the formula', trials, 'these spheres as they settle');
    checkAgainstExperiments(
      context,
      'terminal velocity',
      trials.filter((trial) => trial.solidFraction === 0),
      {
        band: [0.9, 1.1],
        metric: 'computed velocity of a lone sphere over that of the standard curve, at the worst size',
        reason: 'the usual fits to the measurements are within 7 % of the standard curve',
        wanted: 'a lone sphere of these sizes',
      },
    );
    checkAgainstExperiments(
      context,
      'hindered settling',
      trials.filter((trial) => trial.solidFraction > 0),
      {
        band: [0.4, 1.25],
        metric:
          'computed velocity of a suspension over that of Richardson and Zaki, at the worst size and solid fraction',
        reason:
          'spheres that can move let fluid through more easily: laws fitted to fixed arrays give as little as half the measured velocity',
        wanted: 'a suspension of these spheres',
      },
    );
    const y = { label: 'Settling velocity', unit: 'm/s', logarithmic: true };
    if (curves.length > 0) plot.curves('Settling', { x: { label: 'Solid fraction', unit: '' }, y }, curves);
  },
});
