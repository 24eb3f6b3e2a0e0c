import { z } from 'zod';
import { axisNames } from '../../grid/grid.js';
import type { Snapshot } from '../../grid/snapshot.js';
import { createTwoFluid } from '../../two-fluid/create-two-fluid.js';
import { radialDistributionNames, type TwoFluidOptions } from '../../two-fluid/options.js';
import type { SolidsFieldName, TwoFluid } from '../../two-fluid/two-fluid.js';
import type { Blame } from '../findings.js';
import { type Causes, causeOf, type Kind, type Measured, measured, type Running, short, siUnits } from '../kind.js';
import { findExtreme } from '../output/shares.js';
import { mapping, optional, spaceAndTime, triple, type Values } from '../values.js';
import { dragOf } from './drag-entry.js';
import { type FlowEntries, flowBlame, flowOptions, runningFlow } from './flow.js';
import { flowEntries } from './flow-entries.js';

function solidsOf(values: Values) {
  return mapping({
    diameter: values.positive('m'),
    density: values.positive('kg/m^3'),
    fraction: values.formula('', axisNames, 'The solid fraction at the start.'),
    ...optional({
      restitution: values.between(0, 1, 'Default 0.9.'),
      radialDistribution: z.enum(radialDistributionNames).describe('The fit at contact. Default: ma-ahmadi'),
      temperature: values.formula('m^2/s^2', axisNames, 'The granular temperature at the start. Default 1e-4.'),
      velocity: triple(values.formula('m/s', axisNames)).describe('At the start'),
      fixed: z.boolean().describe('Holds them still, as a porous medium'),
      walls: z.enum(['slip', 'no-slip']).describe('Along the walls and inflows. Default: slip'),
      escape: z.boolean().describe('Lets them leave through the open sides'),
      packingLimit: values.positive('', 'Where the pressure of lasting contacts diverges. Default 0.64.'),
      contactOnset: values.nonNegative('', 'Where it sets in. Default: 0.02 below the limit.'),
      contactPressure: values.positive('Pa', 'Its scale. Default 1000.'),
      diluteFraction: values.between(1e-6, 0.1, 'Below it, viscosity and conductivity vanish. Default 0.001.'),
      force: triple(values.formula('N/m^3')).describe('Per volume of the mixture'),
      agitation: values.formula('W/m^3', spaceAndTime, 'A source of granular energy.'),
    }),
  }).describe('Equal spheres as a continuum: the two-fluid model');
}

function twoFluidEntries(values: Values) {
  const { grid, fluid, boundaries, initial, gravity, force, implicitViscosity, pressureSolver, time } =
    flowEntries(values);
  return {
    ...{ grid, fluid, boundaries, initial, gravity, force, implicitViscosity, pressureSolver, time },
    solids: solidsOf(values),
    ...optional({
      drag: dragOf(values, ['drag']).describe('On the solids. Default: gidaspow'),
      meanPressureGradient: values.vector('Pa/m', 'Acts on the fluid and the solids, and so drives a periodic box'),
      correction: mapping(
        optional({
          tolerance: values.between(1e-13, 0.1, 'Default 1e-6.'),
          mostIterations: values.count(1, 'Default 30.'),
          mostHalvings: values.count(0, 'Of a step that fails. Default 10.'),
        }),
      ).describe('Of the solid fraction, in each step'),
    }),
  };
}

const fields: Record<string, [label: string, unit: string, isVector?: true]> = {
  solidFraction: ['Solid fraction', ''],
  solidVelocity: ['Velocity of the solids', 'm/s', true],
  granularTemperature: ['Granular temperature', 'm^2/s^2'],
  solidPressure: ['Pressure of the solids', 'Pa'],
  drag: ['Drag on the solids', 'N/m^3', true],
};

async function readSolids(model: TwoFluid, name: string): Promise<Measured<Snapshot>> {
  const [label, unit, isVector] = fields[name];
  const parts = (isVector ? ['X', 'Y', 'Z'] : ['']).map((letter) => model.read(`${name}${letter}` as SolidsFieldName));
  return measured(name, label, unit, ...(await Promise.all(parts)));
}

const causes: Causes = [
  [/drag law/, 'the drag law does not hold at this solid fraction or Reynolds number'],
  [
    /correction of the solid/,
    'the bed is loaded far beyond solids.contactPressure, or the settings in correction are too strict',
  ],
  [/would lose/, 'the solids cross more than a cell in a step; raise correction.mostHalvings, or shorten the step'],
  [
    /granular temperature/,
    'the formula of solids.agitation has no finite value at this time, or the solids are heated without bound',
  ],
];

function running(model: TwoFluid, entries: FlowEntries): Running {
  const fluid = runningFlow(model.flow, entries);
  const { domain } = fluid;
  return {
    ...fluid,
    simulation: model,
    extent: `${fluid.extent} of fluid and solids`,
    domain: { ...domain, read: (name) => (name in fields ? readSolids(model, name) : domain.read(name)) },
    async totals() {
      const { volume, escaped, momentum, kineticEnergy, granularEnergy } = await model.totals();
      return [
        measured('solidKineticEnergy', 'Kinetic energy of the solids', 'J', kineticEnergy),
        measured('granularEnergy', 'Granular energy', 'J', granularEnergy),
        measured('solidMomentum', 'Momentum of the solids', 'kg m/s', ...momentum),
        measured('solidVolume', 'Volume of the solids', 'm^3', volume),
        measured('escapedVolume', 'Volume of the solids that have left', 'm^3', escaped),
        ...(await fluid.totals()),
        measured('retries', 'Steps taken again', '', model.retries),
      ];
    },
    async diagnose(message) {
      const cause = causeOf(message, causes);
      if (!cause) return fluid.diagnose(message);
      const densest = await findExtreme(domain, undefined, async () => [await model.read('solidFraction')]);
      const sign = densest ? `the solids are densest there, at ${short(densest.value)}` : '';
      return { place: densest?.place, sign, cause };
    },
  };
}

const blame: Blame = [
  [/initial solid fraction/, 'solids', 'fraction'],
  [/granular temperature/, 'solids', 'temperature'],
  [/velocity of the solids/, 'solids', 'velocity'],
  [/fixed take no/, 'solids', 'fixed'],
  [/packingLimit/, 'solids', 'packingLimit'],
  [/contactOnset/, 'solids', 'contactOnset'],
  [/mostHalvings/, 'correction', 'mostHalvings'],
  [/constant fluid|viscosity above zero/, 'fluid'],
  [/initial field/, 'initial'],
  ...flowBlame,
];

export const twoFluidKind: Kind<ReturnType<typeof twoFluidEntries>> = {
  name: 'the two-fluid model',
  units: siUnits,
  claims: (given) => 'solids' in given,
  sections: twoFluidEntries,
  fields: () => [...Object.keys(fields), 'velocity', 'pressure'],
  async build({ solids, drag, meanPressureGradient, correction, ...entries }, { backend, findings }) {
    const create = async (): Promise<TwoFluid> => {
      const flow = (await flowOptions(entries, backend)) as TwoFluidOptions['flow'];
      return createTwoFluid({ flow, solids, drag, meanPressureGradient, correction });
    };
    const model = await findings.attempt(['solids'], create, blame);
    return model && running(model, entries);
  },
};
