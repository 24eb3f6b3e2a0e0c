import type { Field, Triple } from '../compute/backend.js';
import { refuseIfSplit } from '../compute/ranks/split.js';
import { Boundaries, prescribeVector } from '../flow/boundaries.js';
import { assembleFlow, assignVelocity } from '../flow/create-flow.js';
import { isVariable } from '../flow/create-medium.js';
import type { Flow } from '../flow/flow.js';
import { type Medium, UniformMedium } from '../flow/medium.js';
import type { Boundary } from '../flow/options.js';
import { NoOutletError } from '../flow/projection.js';
import { prescribe } from '../formula/formula.js';
import { Evaluated } from '../grid/evaluated.js';
import { axisNames, createGrid, eachAxis } from '../grid/grid.js';
import { component, type FieldValues, type Mesh, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { sideName, valueOn } from '../grid/sides.js';
import { InputError, requireBetween, requireChoice, requireCount, requireKeys, requireVector } from '../input.js';
import { CellSystem } from './cell-system.js';
import { frictionOf, grainsOf } from './closures.js';
import { FractionCorrection } from './correction.js';
import { Mixture } from './mixture.js';
import { type CorrectionSettings, carrierOptionNames, solidsOptionNames, type TwoFluidOptions } from './options.js';
import { Phase } from './phase.js';
import { TwoFluidScheme } from './scheme.js';
import { GranularEnergy } from './temperature.js';
import { TwoFluid } from './two-fluid.js';

/** An upper estimate, with the snapshots that a user reads. */
export const twoFluidBytesPerCell = 2000;

function checkOptions(options: TwoFluidOptions): void {
  requireKeys('option of a two-fluid model', options, ['flow', 'solids', 'drag', 'meanPressureGradient', 'correction']);
  const { flow, solids } = options;
  if (!flow?.backend || !flow.grid || !flow.fluid || solids?.fraction === undefined)
    throw new InputError(
      'a two-fluid model needs a flow with a backend, a grid and a fluid, and solids with a fraction',
    );
  requireKeys('option of a flow in the two-fluid model', flow, carrierOptionNames);
  requireKeys('initial field of a flow in the two-fluid model', flow.initial ?? {}, ['velocity']);
  requireKeys('option of the solids', solids, solidsOptionNames);
  refuseIfSplit(flow.backend, 'the two-fluid model');
  if (flow.backend.name === 'gpu') throw new InputError('the two-fluid model does not run on the gpu back end');
  if (isVariable(flow.fluid)) throw new InputError('the two-fluid model needs a constant fluid');
  if (!['auto', 'multigrid', 'conjugate-gradients'].includes(flow.pressureSolver?.method ?? 'auto'))
    throw new InputError('the two-fluid model needs the multigrid or the conjugate-gradients pressure solver');
  for (const name of ['velocity', 'force', 'agitation', 'escape'] as const)
    if (solids.fixed && solids[name]) throw new InputError(`solids that are fixed take no ${name}`);
  createGrid(flow.grid, twoFluidBytesPerCell);
}

function settingsOf(given: CorrectionSettings): Required<CorrectionSettings> {
  requireKeys('setting of the correction', given, ['tolerance', 'mostIterations', 'mostHalvings']);
  return {
    tolerance: requireBetween('the tolerance of the correction', given.tolerance ?? 1e-6, 1e-13, 0.1),
    mostIterations: requireCount('mostIterations', given.mostIterations ?? 30),
    mostHalvings: requireBetween('mostHalvings', requireCount('mostHalvings', given.mostHalvings ?? 10, 0), 0, 20),
  };
}

/** The sides as the solids meet them. */
function confine(mesh: Mesh, { flow, solids }: TwoFluidOptions): Promise<Boundaries> {
  const grip = requireChoice('wall condition', solids.walls ?? 'slip', ['slip', 'no-slip']) === 'no-slip';
  const sides: Record<string, Boundary[]> = { x: [], y: [], z: [] };
  for (const side of mesh.ghosts.sides) {
    const given = valueOn(flow.boundaries ?? {}, side);
    if (given.type === 'fed' || given.type === 'outflow')
      throw new InputError(
        `the two-fluid model has no ${given.type} boundary; make ${sideName(side)} an inflow or open`,
      );
    const gripping: Boundary = given.type === 'inflow' ? { type: 'wall' } : given;
    const passes = solids.escape && given.type === 'open';
    sides[axisNames[side.axis]].push(passes || (grip && gripping.type === 'wall') ? gripping : { type: 'slip' });
  }
  return Boundaries.create(mesh, sides);
}

/** Momentum sees the fluid's share of each cell. The projection sees the flux of both phases, with a mobility of its own. */
async function carrierOf({ flow: options }: TwoFluidOptions): Promise<{ flow: Flow; mobility: Vector }> {
  let mobility!: Vector;
  const thinned = (_: Medium, mesh: Mesh): Medium =>
    Object.assign(new UniformMedium(mesh, options.fluid), {
      density: varying(mesh.field()),
      viscosity: varying(mesh.field()),
    });
  const pressed = (_: Medium, mesh: Mesh): Medium => {
    mobility = mesh.vector();
    const faceMobility = vectorOf((axis) => varying(component(mobility, axis)));
    return Object.assign(new UniformMedium(mesh, { density: 1, viscosity: 0 }), { faceMobility });
  };
  const pressureSolver = { ...options.pressureSolver, tolerance: options.pressureSolver?.tolerance ?? 1e-6 };
  const flow = await assembleFlow({ ...options, pressureSolver, implicitViscosity: false }, thinned, pressed);
  return { flow, mobility };
}

/** A field in the cells whose values lie from 0 up to, but without, `limit`. */
async function initialField(mesh: Mesh, what: string, given: FieldValues, limit: number): Promise<Field> {
  const field = mesh.field();
  await mesh.assign(what, field, 'cell', given);
  const stray = (await mesh.read(varying(field), 'cell')).values.find((value) => value < 0 || value >= limit);
  if (stray !== undefined)
    throw new InputError(
      `${what} must be ${stray < 0 ? 'zero or positive' : `below ${limit}`} everywhere, not ${stray}`,
    );
  mesh.ghosts.extend(field);
  return field;
}

/** Checks the options, and sets up a fluid and solids at time 0. */
export async function createTwoFluid(options: TwoFluidOptions): Promise<TwoFluid> {
  checkOptions(options);
  const { solids: given, flow: carrier } = options;
  const { fixed = false } = given;
  const grains = grainsOf(carrier.backend, given);
  const { packing } = grains;
  const settings = settingsOf(options.correction ?? {});
  const meanPressureGradient = requireVector<Triple>('meanPressureGradient', options.meanPressureGradient ?? [0, 0, 0]);
  const { flow, mobility } = await carrierOf(options);
  const { mesh, assembly, medium } = flow;
  const fraction = await initialField(mesh, 'the initial solid fraction', given.fraction, fixed ? 1 : packing.limit);
  const temperature = await initialField(mesh, 'the initial granular temperature', given.temperature ?? 1e-4, Infinity);
  const [pressure, stiffness, viscosity, conductivity, cooling, work] = Array.from({ length: 6 }, () => mesh.field());
  const closures = { pressure, stiffness, viscosity, conductivity, cooling, work };
  const forces = await prescribeVector('the force on the solids', given.force ?? [0, 0, 0]);
  const agitation = new Evaluated(mesh, 'cell', await prescribe('the agitation', given.agitation ?? 0));

  const fluid = new Phase(mesh, {
    boundaries: assembly.boundaries,
    velocity: flow.velocity.current,
    density: carrier.fluid.density,
    bulkDensity: medium.density.values,
    viscosity: medium.viscosity.values,
    force: assembly.force,
    implicitViscosity: carrier.implicitViscosity ?? false,
    canRunOut: false,
  });
  const solids = new Phase(mesh, {
    boundaries: await confine(mesh, options),
    velocity: mesh.vector(),
    density: grains.density,
    bulkDensity: mesh.field(),
    viscosity,
    force: eachAxis((axis) => new Evaluated(mesh, axis, forces[axis])),
    implicitViscosity: !fixed,
    canRunOut: true,
  });
  const { velocity } = solids.own;
  await assignVelocity(mesh, 'the initial velocity', fluid.own.velocity, carrier.initial?.velocity);
  await assignVelocity(mesh, 'the initial velocity of the solids', velocity, given.velocity);

  const shared = { fluid, solids, fraction, temperature, closures, fixed, system: new CellSystem(mesh) };
  const friction = frictionOf(options);
  const mixture = new Mixture(assembly, {
    ...shared,
    solidPressure: pressure,
    friction,
    mobility,
    meanPressureGradient,
  });
  const { responses, resistance } = mixture;
  const moving = { velocity, flux: solids.flux, responses };
  const correction = new FractionCorrection(mesh, { ...shared, ...moving, stiffness, packing, settings });
  const energy = new GranularEnergy(mesh, { ...shared, nextFraction: correction.next, resistance, agitation });
  const scheme = new TwoFluidScheme({
    ...{ ...shared, flow, mixture, correction, energy, grains },
    viscosity: carrier.fluid.viscosity,
    mostHalvings: settings.mostHalvings,
  });
  // No change, but for the floor of the temperature.
  await energy.change(shared.system.change);
  await scheme.start().catch((error: unknown) => {
    throw error instanceof NoOutletError ? new InputError(error.message) : error;
  });
  flow.parts.push(scheme);
  return new TwoFluid(scheme);
}
