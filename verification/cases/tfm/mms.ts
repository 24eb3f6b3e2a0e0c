import {
  type Backend,
  createTwoFluid,
  InputError,
  type Snapshot,
  twoFluidBytesPerCell,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { differFromDefaults, parameter, type ValuesOf } from '../../harness/parameters.js';
import { observedOrder, type Study } from '../../oracles/convergence.js';
import { evaluator } from '../../oracles/manufactured.js';
import { type ManufacturedPhases, manufactureTwoFluid } from '../../oracles/manufactured-two-fluid.js';
import { difference, mean } from '../../oracles/norms.js';
import { cellSize, number, showPlane } from '../flow/shared.js';
import { fluidParameters } from '../model/beds.js';
import {
  checkVolume,
  fluidOf,
  solidsOf,
  solidsParameters,
  temperatureParameter,
  twoFluidEquations,
  twoFluidSymbols,
  vanDerHoef,
} from './shared.js';

const parameters = {
  ...solidsParameters({ diameter: 1, particleDensity: 3, restitution: 0.7, radialDistribution: 'ma-ahmadi' }),
  ...fluidParameters(1.2, 0.1),
  meanFraction: parameter.between(0.3, 0.05, 0.5, { description: 'Mean solid fraction', symbol: String.raw`\phi_0` }),
  amplitude: parameter.between(0.1, 0.01, 0.2, {
    description: 'Largest departure of the solid fraction from its mean',
  }),
  temperature: temperatureParameter(0.2),
  implicitViscosity: parameter.flag(false, { description: "Whether the fluid's stress is implicit too" }),
  cells: parameter.count(30, 30, { description: 'Cells along x on the finest grid', symbol: 'N' }),
  endTime: parameter.between(0.1, 0.01, 2, { description: 'End time', unit: 's' }),
};
type Params = ValuesOf<typeof parameters>;

const side = 2 * Math.PI;
const lowestOrder = 1.8;
const contacts = { contactOnset: 0, packingLimit: 0.64, contactPressure: 1 };
const driving = { gravity: [0.3, -0.5, 0.7], meanPressureGradient: [0.6, 0.4, -0.8] } as const;
const letters = ['X', 'Y', 'Z'] as const;

/** The volume-weighted mean of the magnitude. */
function meanError(field: Snapshot, exact: (x: number, y: number, z: number) => number, meanFree: boolean): number {
  const errors = difference(field.values, field.map(exact));
  const offset = meanFree ? mean(errors) : 0;
  return mean(errors.map((error) => Math.abs(error - offset)));
}

async function solve(backend: Backend, params: Params, exact: ManufacturedPhases, cells: number) {
  const model = await createTwoFluid({
    flow: {
      backend,
      grid: { cells: [cells, Math.round((5 * cells) / 6), Math.round((7 * cells) / 6)], size: [side, side, side] },
      fluid: fluidOf(params),
      initial: { velocity: exact.fluidVelocity },
      force: exact.fluidForce,
      gravity: driving.gravity,
      implicitViscosity: params.implicitViscosity,
    },
    solids: {
      ...{ ...solidsOf(params), ...contacts },
      ...{ fraction: exact.fraction, temperature: exact.temperature, velocity: exact.solidVelocity },
      ...{ force: exact.solidForce, agitation: exact.agitation },
    },
    drag: 'ergun',
    meanPressureGradient: driving.meanPressureGradient,
  });
  const start = await model.totals();
  // The step falls with the square of the cell, on every grid alike, and is stable on each.
  const stiffness = Math.max(
    1,
    params.implicitViscosity ? 0 : params.viscosity / params.fluidDensity,
    params.temperature,
  );
  const step = Math.min(params.endTime, 0.1 / stiffness) * (6 / cells) ** 2;
  await model.advanceTo(params.endTime, { step });
  const fields: [name: string, computed: Snapshot, exact: ManufacturedPhases['fraction']][] = [
    ['solidFraction', await model.read('solidFraction'), exact.fraction],
    ['granularTemperature', await model.read('granularTemperature'), exact.temperature],
    ['pressure', await model.flow.read('pressure'), exact.pressure],
  ];
  for (const [axis, letter] of letters.entries()) {
    fields.push([`velocity${letter}`, await model.flow.read(`velocity${letter}`), exact.fluidVelocity[axis]]);
    fields.push([`solidVelocity${letter}`, await model.read(`solidVelocity${letter}`), exact.solidVelocity[axis]]);
  }
  const errors = fields.map(([name, field, stated]) => [
    name,
    meanError(field, evaluator(stated, model.time), name === 'pressure'),
  ]);
  const drift = (await model.totals()).volume / start.volume - 1;
  return { size: side / cells, errors: Object.fromEntries(errors) as Record<string, number>, drift, fields };
}

export default defineCase({
  id: 'tfm/mms',
  title: 'Manufactured solution of the two-fluid equations',
  purpose: `The solid fraction, the granular temperature, the pressure and both velocities vary along all three axes and in time, in a periodic box of even cells whose three widths differ. The constants make inertia, drag, stress, conduction, dissipation, gravity and all three pressures alike in size, so a fault in any term stops the errors from falling. Both phases conserve their volume without a source. ${twoFluidSymbols}`,
  equations: twoFluidEquations,
  sources: [`${vanDerHoef}, Eqs. 45, 55-61, 70 and 77-83`],
  parameters,
  memory: ({ cells }) => twoFluidBytesPerCell * (1.6 * cells) ** 3,
  validate({ meanFraction, amplitude }) {
    if (amplitude > meanFraction / 2 || meanFraction + amplitude > 0.56)
      throw new InputError('amplitude must be at most half of meanFraction, and their sum at most 0.56');
  },
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const exact = await manufactureTwoFluid({ ...params, ...contacts, ...driving });
    const runs: Awaited<ReturnType<typeof solve>>[] = [];
    const refine = async (share: number): Promise<Record<string, Study>> => {
      runs.push(await solve(backend, params, exact, Math.round(share * params.cells)));
      const sizes = runs.map(({ size }) => size);
      const names = Object.keys(runs[0].errors);
      return Object.fromEntries(names.map((name) => [name, { sizes, errors: runs.map(({ errors }) => errors[name]) }]));
    };
    await refine(0.6);
    let studies = await refine(1);
    const changed = differFromDefaults(parameters, params);
    if (changed && Object.values(studies).some((study) => !(observedOrder(study) >= lowestOrder))) {
      note(
        `The expected order had not set in, so a grid of ${Math.round(1.6 * params.cells)} cells along x was added.`,
      );
      studies = await refine(1.6);
    }
    for (const [name, study] of Object.entries(studies)) {
      values({ [`${name}Error`]: study.errors[runs.length - 1], [`${name}Order`]: observedOrder(study) });
      check.order(`order of ${name}`, study, {
        expected: 2,
        atLeast: lowestOrder,
        metric: `From the mean absolute errors on the two finest grids${name === 'pressure' ? ', with the mean removed' : ''}`,
        evidence: 'manufactured',
        reason:
          'The scheme is of second order in space, and the step falls with the square of the cell. A limiter flattens extrema, which costs order in any norm but this one. The margin is for the next term of the error.',
      });
    }
    checkVolume(context, Math.max(...runs.map(({ drift }) => Math.abs(drift))));
    plot.convergence(
      'Errors at the end time',
      { x: cellSize, y: number('mean error, in the unit of each field') },
      2,
      studies,
    );
    showPlane(
      plot,
      'Solid fraction in the lowest plane, finest grid',
      runs[runs.length - 1].fields[0][1],
      number('solid fraction'),
    );
  },
});
