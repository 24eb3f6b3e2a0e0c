import { z } from 'zod';
import { jetInflow } from '../../flow/jets.js';
import type { Boundary } from '../../flow/options.js';
import { type AxisIndex, axisNames, createGrid, eachAxis, type GridOptions } from '../../grid/grid.js';
import { InputError } from '../../input.js';
import { poissonMethods } from '../../poisson/pressure-equation.js';
import { checked, mapping, optional, pair, peek, spaceAndTime, triple, type Values } from '../values.js';
import { fileOr, modelFileOf } from './model-file.js';

function fluidOf(values: Values) {
  const fluxes = z.enum(['central', 'bounded']).describe('bounded keeps sharp fronts from overshooting');
  const transported = (scalar: string, sourceUnit: string) => ({
    viscosity: values.property('Pa s', scalar, 'Dynamic.'),
    ...optional({ source: values.formula(sourceUnit, spaceAndTime, "Of the scalar's equation."), fluxes }),
  });
  const densities = pair(values.positive('kg/m^3'))
    .refine(([first, second]) => first !== second, 'the two must differ; for one density use a constant fluid')
    .describe('At Z = 0 and at Z = 1');
  const diffusion = values.property('kg/(m s)', 'Z', 'The density times the diffusivity.');
  const constant = mapping({
    model: z.literal('constant').optional(),
    density: values.positive('kg/m^3'),
    viscosity: values.nonNegative('Pa s', 'Dynamic.'),
  });
  const any = z.discriminatedUnion('model', [
    constant,
    mapping({ model: z.literal('mixture'), densities, diffusion, ...transported('Z', 'kg/(m^3 s)') }),
    mapping({
      model: z.literal('miscible'),
      densities,
      diffusivity: values.property('m^2/s', 'Z'),
      ...transported('Z', '1/s'),
    }),
    mapping({
      model: z.literal('gas'),
      gasConstant: values.positive('J/(kg K)'),
      heatCapacity: values.positive('J/(kg K)', 'At constant pressure.'),
      pressure: values.positive('Pa', 'Thermodynamic, at the start.'),
      conductivity: values.property('W/(m K)', 'T'),
      ...transported('T', 'W/m^3'),
    }),
    mapping({
      model: z.literal('state'),
      density: fileOr(
        values,
        ['fluid', 'density'],
        modelFileOf(values, 'state'),
        z.union([
          values.property('kg/m^3', 'Z'),
          z.array(values.positive('kg/m^3')).min(2, 'a table needs two values or more'),
        ]),
      ),
      diffusion,
      ...optional({ evaluation: z.enum(['node', 'quadrature', 'adaptive']), points: values.count() }),
      ...transported('Z', 'kg/(m^3 s)'),
    }),
  ]);
  return { constant, any };
}

function gridOf(values: Values) {
  return mapping({
    cells: triple(values.count()).describe('A periodic axis with one cell drops out'),
    size: triple(values.positive('m')),
    origin: values.vector('m', 'The lowest corner').optional(),
    stretching: triple(values.between(1, 1e12)).describe('Above 1, it crowds the cells towards both ends').optional(),
    focus: mapping({ lower: values.vector('m'), upper: values.vector('m'), spacing: values.positive('m') })
      .describe('A block of fine cells, from which the others grow')
      .optional(),
  });
}

/** What a flow shares with one that feeds it. */
function drivingOf(values: Values) {
  return optional({
    gravity: values.vector('m/s^2'),
    referenceDensity: values.number('kg/m^3', 'Gravity acts on the density less this. Default: the initial mean.'),
    force: triple(values.formula('N/m^3')).describe('Per volume'),
    linearForcing: values.number('1/s', 'A in the force A ρ (u − ū), which keeps turbulence going.'),
    implicitViscosity: z.boolean().describe('Lifts the viscous limit on the step'),
    dynamicSmagorinsky: z.boolean().describe('Adds the eddy viscosity of a large-eddy simulation'),
    pressureSolver: mapping(
      optional({
        method: z.enum(poissonMethods),
        tolerance: values.between(1e-15, 0.1),
        mostIterations: values.count(),
      }),
    ),
  });
}

function startOf(values: Values) {
  return optional({
    velocity: triple(values.formula('m/s', axisNames)),
    turbulence: mapping({
      rmsVelocity: values.positive('m/s', 'Of one component.'),
      peakWavenumber: values.positive('1/m'),
      seed: values.count(0).optional(),
    }).describe('A random velocity, which is added to the other'),
  });
}

function perAxis<Side extends z.ZodType>(sideOf: (axis: AxisIndex, upper: boolean) => Side) {
  const [x, y, z_] = eachAxis((axis) =>
    z
      .union([z.literal('periodic'), sideOf(axis, false), z.tuple([sideOf(axis, false), sideOf(axis, true)])])
      .describe('periodic (the default), one condition for both ends, or a list of two'),
  );
  return mapping(optional({ x, y, z: z_ }));
}

function wallVelocity(values: Values, axis: AxisIndex) {
  return triple(values.formula('m/s'))
    .refine((velocity) => velocity[axis] === 0, 'a wall can only move along itself; make it an inflow')
    .optional();
}

function donorOf(values: Values) {
  return mapping({
    grid: gridOf(values),
    fluid: fluidOf(values).constant,
    boundaries: perAxis((axis) =>
      z.discriminatedUnion('type', [
        mapping({ type: z.literal('wall'), velocity: wallVelocity(values, axis) }),
        mapping({ type: z.literal('slip') }),
      ]),
    ).optional(),
    initial: mapping(startOf(values)).optional(),
    ...drivingOf(values),
  }).describe('A flow that is periodic along this axis, and steps along');
}

function jetOf(values: Values) {
  const common = { centre: pair(values.number('m')), speed: values.number('m/s', 'Into the domain.') };
  return z.union([
    mapping({ ...common, diameter: values.positive('m') }),
    mapping({ ...common, size: pair(values.positive('m')) }),
  ]);
}

type Jets = { type: 'jets' } & Pick<Parameters<typeof jetInflow>[1], 'jets' | 'background'> & Pick<Boundary, 'scalar'>;

export function inflowOfJets(
  grid: GridOptions,
  { jets, background, ...rest }: Jets,
  axis: AxisIndex,
  upper: boolean,
): Boundary {
  const speed = jetInflow(grid, { jets, background, normal: axisNames[axis] });
  return {
    ...rest,
    type: 'inflow',
    velocity: eachAxis((along) => (along === axis ? `${upper ? '-' : ''}(${speed})` : 0)),
  };
}

export function flowEntries(values: Values) {
  const model = values.given ? (peek(values.given, 'fluid', 'model') ?? 'constant') : undefined;
  const variable = ['mixture', 'miscible', 'gas', 'state'].includes(model as string);
  const scalarIn = (variables: readonly string[]) =>
    values
      .formula(model === 'gas' ? 'K' : '', variables, 'The temperature of a gas, or else Z.')
      .refine(() => model !== 'constant', 'a constant fluid has no scalar; choose a fluid.model');
  const scalar = scalarIn(spaceAndTime).optional();
  const sideOf = (axis: AxisIndex, upper: boolean) =>
    z
      .discriminatedUnion('type', [
        mapping({ type: z.literal('wall'), velocity: wallVelocity(values, axis), scalar }),
        mapping({ type: z.literal('slip'), scalar }),
        mapping({ type: z.literal('inflow'), velocity: triple(values.formula('m/s')), scalar }),
        mapping({
          type: z.literal('jets'),
          jets: z.array(jetOf(values)).describe('Centres and sizes lie along the two other axes, in their order'),
          background: values.number('m/s', 'The speed into the domain outside the jets.').optional(),
          scalar,
        }),
        mapping({ type: z.literal('fed'), from: donorOf(values), scalar }),
        mapping({ type: z.literal('open'), pressure: values.formula('Pa').optional(), scalar }),
        mapping({ type: z.literal('outflow'), speed: values.positive('m/s'), scalar }),
      ])
      .transform(
        checked((side) => {
          const grid = values.sections.grid as GridOptions | undefined;
          if (grid && side.type === 'jets') inflowOfJets(grid, side, axis, upper);
          if (grid?.cells[axis] === 1 && (side.type === 'open' || side.type === 'outflow'))
            throw new InputError('an outlet needs two cells along its axis');
          return side;
        }),
      );
  const start = mapping({
    ...startOf(values),
    scalar: variable ? scalarIn(axisNames) : scalarIn(axisNames).optional(),
  });
  return {
    grid: gridOf(values).transform(
      checked((grid) => {
        const { faces } = createGrid(grid, 8);
        values.corners = [eachAxis((axis) => faces[axis][0]), eachAxis((axis) => faces[axis][grid.cells[axis]])];
        return grid;
      }),
    ),
    fluid: fluidOf(values).any,
    boundaries: perAxis(sideOf).optional(),
    initial: start.prefault({} as z.input<typeof start>).describe('Default: at rest'),
    ...drivingOf(values),
    time: mapping({
      end: values.positive('s'),
      ...optional({
        step: values.positive('s', 'A fixed step. Without it, the steps follow the limit of stability.'),
        longestStep: values.positive('s', 'A cap on the steps that follow the limit of stability.'),
        safety: values.positive('', 'The step over the limit of stability. Default 0.7.'),
      }),
    }).refine(
      ({ step, longestStep, safety }) => step === undefined || (longestStep ?? safety) === undefined,
      'a fixed step goes with neither longestStep nor safety',
    ),
  };
}
