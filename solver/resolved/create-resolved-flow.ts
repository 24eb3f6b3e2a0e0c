import { refuseIfSplit } from '../compute/ranks/split.js';
import { assembleFlow, startFlow } from '../flow/create-flow.js';
import { isVariable } from '../flow/create-medium.js';
import type { Flow } from '../flow/flow.js';
import { type Medium, UniformMedium } from '../flow/medium.js';
import type { Boundary, FlowOptions } from '../flow/options.js';
import { axes, axisNames, createGrid, type Grid } from '../grid/grid.js';
import { type Mesh, varying } from '../grid/mesh.js';
import { periodicAxes } from '../grid/sides.js';
import { InputError, requireBetween, requireKeys, requirePositive } from '../input.js';
import { Bodies } from './bodies.js';
import { type Nature, natureOf, TooSmallError } from './body.js';
import { firstFrom } from './lines.js';
import { type ResolvedOptions, refusedOptions } from './options.js';
import { finestSpacing, Repulsion } from './repulsion.js';
import { ResolvedFlow } from './resolved-flow.js';
import { ResolvedScheme } from './scheme.js';
import { extentOf, type Solid, solidOf } from './shapes.js';

/** An upper estimate, with multigrid and with bodies that fill much of the box. */
export const resolvedBytesPerCell = 650;

/** The fewest cells across a body. */
const fewestCells = 2;
/** Up to this density ratio, a projection with the fluid's density alone is as good, and may be solved directly. */
const slightRatio = 2;
/** The most that the steps follow by themselves: ν Δt / h². */
const stiffestDiffusion = 10;

/** Refuses what would set a two-dimensional flow moving along z, which is not solved for. */
function requirePlanar({ initial, gravity, force, boundaries = {} }: ResolvedOptions['flow']): void {
  const sides = Object.values(boundaries).flat() as (Boundary | 'periodic' | undefined)[];
  const moving = sides.map((side) => (typeof side === 'object' && 'velocity' in side ? side.velocity : undefined));
  if ([initial?.velocity, gravity, force, ...moving].some((vector) => (vector?.[2] ?? 0) !== 0))
    throw new InputError('in two dimensions, gravity, the force and all velocities must be 0 along z');
}

function requireResolved(solid: Solid, grid: Grid, periodic: readonly boolean[]): void {
  for (const axis of axes.filter((own) => grid.cells[own] > 1)) {
    const [faces, place, name] = [grid.faces[axis], solid.position[axis], axisNames[axis]];
    const [below, above] = extentOf(solid, solid.angle, axis);
    const [lowest, highest] = periodic[axis] ? [place, place] : [place + below, place + above];
    if (highest < faces[0] || lowest > faces[grid.cells[axis]])
      throw new InputError(`it lies outside the grid along ${name}`);
    if (periodic[axis] && above - below > 1.5 * grid.size[axis])
      throw new InputError(`it is much longer than the periodic ${name} axis`);
    const width = grid.widths[axis][Math.min(grid.cells[axis] - 1, Math.max(0, firstFrom(faces, place) - 1))];
    if (solid.breadth < fewestCells * width * (1 - 1e-9))
      throw new InputError(
        `it is ${(solid.breadth / width).toPrecision(2)} cells thick, and needs at least ${fewestCells}; refine the grid`,
      );
  }
}

async function naturesOf({ flow, bodies }: ResolvedOptions, grid: Grid): Promise<Nature[]> {
  const periodic = periodicAxes(flow.boundaries ?? {});
  const planar = periodic[2] && grid.cells[2] === 1;
  if (grid.cells.some((cells, axis) => cells < 3 && !(planar && axis === 2)))
    throw new InputError('bodies need three cells or more along each axis, or one periodic cell along z');
  if (planar) requirePlanar(flow);
  if (!Array.isArray(bodies)) throw new InputError('bodies must be a list');
  const density = requirePositive('the density', flow.fluid.density);
  const natures: Nature[] = [];
  for (const [index, body] of bodies.entries()) {
    try {
      const solid = solidOf(body, grid, planar);
      requireResolved(solid, grid, periodic);
      natures.push(await natureOf(body, solid, density, planar));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`body ${index}: ${error.message}`) : error;
    }
  }
  return natures;
}

/** Makes the velocity both rigid in the bodies and free of divergence, by turns. */
async function settle({ velocity, assembly, mesh }: Flow, scheme: ResolvedScheme): Promise<void> {
  await scheme.restart('unstated');
  const first = await scheme.makeRigid(velocity.current, 0);
  for (let [turn, change] = [0, first]; turn < 30 && change > 1e-5 * first; turn++) {
    await assembly.projection.project(velocity.current, 1);
    change = await scheme.makeRigid(velocity.current, 0);
  }
  mesh.backend.fill(assembly.projection.pressure, 0);
}

/** Checks the options, and sets up a flow around rigid bodies at time 0. */
export async function createResolvedFlow(options: ResolvedOptions): Promise<ResolvedFlow> {
  requireKeys('option of a resolved flow', options, ['flow', 'bodies', 'repulsion', 'viscousTolerance']);
  for (const name of ['backend', 'grid', 'fluid'] as const)
    if (!options.flow?.[name]) throw new InputError(`a resolved flow needs the option "flow.${name}"`);
  const refused = refusedOptions.find((name) => (options.flow as FlowOptions)[name] !== undefined);
  if (refused) throw new InputError(`a flow with resolved bodies cannot have the option "${refused}"`);
  const { backend, fluid, gravity = [0, 0, 0] } = options.flow;
  refuseIfSplit(backend, 'a flow with resolved bodies');
  if (backend.name === 'gpu') throw new InputError('resolved bodies do not run on the gpu back end');
  if (isVariable(fluid)) throw new InputError('resolved bodies need a constant fluid');
  const tolerance = requireBetween('viscousTolerance', options.viscousTolerance ?? 0.1, 1e-15, 0.1);
  const natures = await naturesOf(options, createGrid(options.flow.grid, resolvedBytesPerCell));
  const { density, viscosity } = options.flow.fluid;
  const pressureSolver = { ...options.flow.pressureSolver, tolerance: options.flow.pressureSolver?.tolerance ?? 1e-5 };
  const { method = 'auto' } = pressureSolver;
  const heavy = natures.some((nature) => nature.free.length > 0 && nature.density > slightRatio * density);
  let pressed: Medium | undefined;
  const press = (medium: Medium, mesh: Mesh): Medium => {
    pressed = medium;
    if (method === 'auto' ? heavy : method !== 'direct') {
      const field = mesh.field();
      backend.fill(field, density);
      pressed = Object.assign(new UniformMedium(mesh, options.flow.fluid), { density: varying(field) });
    }
    return pressed;
  };
  const flow = await assembleFlow({ ...options.flow, pressureSolver }, undefined, press);
  await startFlow(flow, options.flow);
  const { mesh, grid } = flow;
  const surroundings = { density, kinematicViscosity: viscosity / density, gravity, spacing: finestSpacing(grid) };
  const bodies = new Bodies(backend, natures, density, gravity);
  const repulsion = new Repulsion(mesh, bodies, surroundings, options.repulsion ?? {});
  const scheme = new ResolvedScheme(flow, bodies, repulsion, surroundings, pressed as Medium, tolerance);
  await repulsion.start();
  await settle(flow, scheme).catch((error: unknown) => {
    throw error instanceof TooSmallError ? new InputError(error.message) : error;
  });
  flow.parts.push(scheme);
  flow.accurateStep = (stiffestDiffusion * surroundings.spacing ** 2) / surroundings.kinematicViscosity;
  return new ResolvedFlow(flow, { bodies, repulsion, scheme });
}
