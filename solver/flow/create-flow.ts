import type { Triple } from '../compute/backend.js';
import { ranksOf } from '../compute/ranks/split.js';
import { Eddies } from '../eddies/eddies.js';
import { Evaluated } from '../grid/evaluated.js';
import { axes, axisNames, createGrid, eachAxis } from '../grid/grid.js';
import { component, type FieldValues, Mesh, type Vector, varying } from '../grid/mesh.js';
import { periodicAxes } from '../grid/sides.js';
import { InputError, requireFinite, requireKeys, requireTriple } from '../input.js';
import { Boundaries, prescribeVector } from './boundaries.js';
import { createMedium, isVariable } from './create-medium.js';
import { Flow } from './flow.js';
import type { Medium } from './medium.js';
import type { FlowOptions } from './options.js';
import { NoOutletError, Projection } from './projection.js';
import { randomVelocity } from './spectrum.js';
import { ImplicitViscosity } from './viscous.js';

/** Upper estimates, with the snapshots that a user reads. */
export const flowBytesPerCell = { constant: 180, variable: 550 };

const optionNames = [
  'backend',
  'grid',
  'fluid',
  'boundaries',
  'initial',
  'gravity',
  'referenceDensity',
  'force',
  'linearForcing',
  'implicitViscosity',
  'dynamicSmagorinsky',
  'pressureSolver',
];

/** Checks the options, and sets up a flow at time 0. */
export async function createFlow(options: FlowOptions): Promise<Flow> {
  const flow = await assembleFlow(options);
  await startFlow(flow, options);
  return flow;
}

/**
 * A part that changes the fluid itself gives `adapt`, and calls `startFlow` once it is attached. One that changes
 * only what the pressure acts on gives `press`.
 */
export async function assembleFlow(
  options: FlowOptions,
  adapt = (medium: Medium, _mesh: Mesh, _boundaries: Boundaries): Medium => medium,
  press = (medium: Medium, _mesh: Mesh): Medium => medium,
): Promise<Flow> {
  requireKeys('flow option', options, optionNames);
  const { backend, fluid, boundaries: sides = {}, initial = {}, gravity = [0, 0, 0], linearForcing = 0 } = options;
  for (const name of ['backend', 'grid', 'fluid'] as const)
    if (!options[name]) throw new InputError(`a flow needs the option "${name}"`);
  requireKeys('initial field', initial, ['velocity', 'scalar', 'turbulence']);
  for (const value of requireTriple('gravity', gravity)) requireFinite('gravity', value);
  const forces = await prescribeVector('the force', options.force ?? [0, 0, 0]);
  const mesh = new Mesh(
    backend,
    createGrid(
      options.grid,
      flowBytesPerCell[isVariable(fluid) ? 'variable' : 'constant'] / (ranksOf(backend)?.size ?? 1),
    ),
    periodicAxes(sides),
  );
  const boundaries = await Boundaries.create(mesh, sides);
  const clear = await createMedium(mesh, boundaries, fluid, initial.scalar);
  const medium = adapt(clear, mesh, boundaries);
  const meanDensity = isVariable(fluid) ? (await mesh.integrate(clear.density)) / mesh.grid.volume : fluid.density;
  return new Flow({
    mesh,
    boundaries,
    medium,
    projection: new Projection(mesh, boundaries, press(medium, mesh), options.pressureSolver ?? {}),
    viscous: options.implicitViscosity ? new ImplicitViscosity(mesh, boundaries) : undefined,
    eddies: options.dynamicSmagorinsky ? new Eddies(mesh, boundaries, medium) : undefined,
    force: eachAxis((axis) => new Evaluated(mesh, axis, forces[axis])),
    gravity,
    referenceDensity: requireFinite('referenceDensity', options.referenceDensity ?? meanDensity),
    linearForcing: requireFinite('linearForcing', linearForcing),
  });
}

/** Sets the points of a velocity to those given, if any are. */
export async function assignVelocity(
  mesh: Mesh,
  what: string,
  velocity: Vector,
  given?: Triple<FieldValues>,
): Promise<void> {
  if (!given) return;
  requireTriple(what, given);
  for (const axis of axes)
    await mesh.assign(`${what} along ${axisNames[axis]}`, component(velocity, axis), axis, given[axis]);
}

/** @internal Sets the initial velocity and projects it. */
export async function startFlow({ mesh, velocity, assembly }: Flow, { initial = {} }: FlowOptions): Promise<void> {
  const { boundaries, projection } = assembly;
  await assignVelocity(mesh, 'the initial velocity', velocity.current, initial.velocity);
  if (initial.turbulence) {
    const random = randomVelocity(mesh, initial.turbulence);
    for (const axis of axes) {
      const [field, spare] = [component(velocity.current, axis), component(velocity.next, axis)];
      mesh.assignOwn(spare, random[axis]);
      mesh.combine(field, 1, varying(field), 1, varying(spare));
    }
  }
  boundaries.setNormals(velocity.current, 0);
  await projection.project(velocity.current, 1).catch((error: unknown) => {
    throw error instanceof NoOutletError ? new InputError(error.message) : error;
  });
  boundaries.fillGhosts(velocity.current, 0);
  mesh.backend.fill(projection.pressure, 0);
  assembly.eddies?.renew(velocity.current);
}
