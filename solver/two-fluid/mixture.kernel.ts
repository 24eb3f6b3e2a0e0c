// The momentum of both phases on one face, with implicit drag. With a = ρε/Δt and b = ρₛφ/Δt,
//   (a + β) u − β v = f − ε ∇p  and  (b + β) v − β u = s − φ ∇p.
// They are solved for the flux of volume J = εu + φv as a function of ∇p, and for v as a function of J.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { indexAlong, type Own } from '../flow/viscous.kernel.js';
import { type Axis, blend, cellAt, type Geometry, gradientOnFace, type VectorField } from '../grid/operators.kernel.js';
import { trace } from './closures.kernel.js';

/** J = total − mobility ∇p, and v = drift + share J − yielding ∇δpₛ, where δpₛ is a change of the solids' pressure. */
export interface Response {
  readonly total: Reals;
  readonly mobility: Reals;
  readonly drift: Reals;
  readonly share: Reals;
  readonly yielding: Reals;
}

/** Below about this fraction the solids' pressure is explicit. */
const sparse = 0.01;

interface Coupling {
  readonly grid: Geometry;
  readonly own: Own;
  readonly step: Real;
  readonly fluid: { readonly density: Real; readonly predicted: Reals; readonly force: Real };
  /** The forces are per volume of each phase. */
  readonly solids: { readonly density: Real; readonly predicted: Reals; readonly force: Real };
  /** For each face along the axis: 1 if the solids there can move, else 0. */
  readonly free: Reals;
  readonly fraction: Reals;
  /** On the faces. */
  readonly resistance: Reals;
  readonly solidPressure: Reals;
  readonly response: Response;
}

function onFace(field: Reals, axis: Axis, index: Integer, cell: Integer): Real {
  return blend(axis, index, field[cell - axis.stride], field[cell]);
}

interface Spreading {
  readonly grid: Geometry;
  readonly own: Own;
  readonly fixed: boolean;
  readonly fraction: Reals;
  /** In the cells, with its limited changes towards the faces. */
  readonly resistance: Reals;
  readonly changes: Reals;
  readonly total: Reals;
  readonly velocity: Reals;
  readonly result: Reals;
}

/**
 * The resistance on a face. Drag carries waves of voidage along the slip, so it is taken from upstream: a mean would
 * not see a sawtooth in φ. Fixed solids have no such waves, and their layers add up exactly.
 */
export function spreadResistance(i: Integer, j: Integer, k: Integer, values: Spreading): void {
  const { own, fraction, resistance, changes } = values;
  const cell = cellAt(values.grid, i, j, k);
  const index = indexAlong(own, i, j, k);
  const below = cell - own.axis.stride;
  const lower = blend(own.axis, index, fraction[below] + trace, 0);
  const upper = blend(own.axis, index, 0, fraction[cell] + trace);
  const fromBelow = resistance[below] + changes[below];
  const fromAbove = resistance[cell] - changes[cell];
  const inSeries = (lower * resistance[below] + upper * resistance[cell]) / (lower + upper);
  const upwind =
    0.5 * (fromBelow + fromAbove + Math.sign(values.total[cell] - values.velocity[cell]) * (fromBelow - fromAbove));
  const held = values.fixed ? 1 : 0;
  values.result[cell] = held * inSeries + (1 - held) * upwind;
}

/** It is written in 1/b, which is zero for solids that are held. */
export function couple(i: Integer, j: Integer, k: Integer, values: Coupling): void {
  const { grid, own, step, fluid, solids, response } = values;
  const { axis } = own;
  const cell = cellAt(grid, i, j, k);
  const index = indexAlong(own, i, j, k);
  const fraction = onFace(values.fraction, axis, index, cell);
  const voidage = 1 - fraction;
  const exchange = fraction * voidage * voidage * values.resistance[cell];
  const inertia = (fluid.density * voidage) / step;
  const lightness = (values.free[index] * step) / (solids.density * (fraction + trace));
  const push = inertia * fluid.predicted[cell] + voidage * fluid.force;
  const unhindered =
    lightness *
    (fraction * ((solids.density / step) * solids.predicted[cell] + solids.force) -
      gradientOnFace(values.solidPressure, axis, index, cell));
  const overWhole = 1 / (inertia + exchange + inertia * exchange * lightness);
  const relative = voidage * voidage + lightness * (inertia * fraction * fraction + exchange);
  const overRelative = 1 / relative;
  response.total[cell] =
    ((voidage + exchange * lightness) * push + (exchange + inertia * fraction) * unhindered) * overWhole;
  response.mobility[cell] = relative * overWhole;
  response.drift[cell] = voidage * (voidage * unhindered - lightness * fraction * push) * overRelative;
  response.share[cell] = lightness * (exchange + inertia * fraction) * overRelative;
  // The change of pressure in a cell that is only just filling would fling the next face, which has no mass yet.
  const presence = (fraction * fraction) / (fraction * fraction + sparse * sparse);
  response.yielding[cell] = presence * lightness * voidage * voidage * overRelative;
}

interface Pressing {
  readonly grid: Geometry;
  readonly pressure: Reals;
  readonly mobility: VectorField;
  readonly total: VectorField;
}

export function press(i: Integer, j: Integer, k: Integer, { grid, pressure, mobility, total }: Pressing): void {
  const cell = cellAt(grid, i, j, k);
  total.x[cell] -= mobility.x[cell] * gradientOnFace(pressure, grid.x, i, cell);
  total.y[cell] -= mobility.y[cell] * gradientOnFace(pressure, grid.y, j, cell);
  total.z[cell] -= mobility.z[cell] * gradientOnFace(pressure, grid.z, k, cell);
}

interface Motion {
  readonly velocity: VectorField;
  readonly flux: VectorField;
}

interface Remainder {
  readonly grid: Geometry;
  readonly fraction: Reals;
  readonly total: VectorField;
  readonly solids: Motion;
  readonly fluid: Motion;
}

function fluidVelocity(fraction: Real, total: Real, solids: Real): Real {
  return (total - fraction * solids) / (1 - fraction);
}

/** The fluid takes what the solids leave of the flux of volume. */
export function followSolids(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, fraction, total, solids, fluid }: Remainder,
): void {
  const cell = cellAt(grid, i, j, k);
  fluid.velocity.x[cell] = fluidVelocity(onFace(fraction, grid.x, i, cell), total.x[cell], solids.velocity.x[cell]);
  fluid.velocity.y[cell] = fluidVelocity(onFace(fraction, grid.y, j, cell), total.y[cell], solids.velocity.y[cell]);
  fluid.velocity.z[cell] = fluidVelocity(onFace(fraction, grid.z, k, cell), total.z[cell], solids.velocity.z[cell]);
  fluid.flux.x[cell] = total.x[cell] - solids.flux.x[cell];
  fluid.flux.y[cell] = total.y[cell] - solids.flux.y[cell];
  fluid.flux.z[cell] = total.z[cell] - solids.flux.z[cell];
}

interface Dragging {
  readonly grid: Geometry;
  readonly own: Own;
  readonly fraction: Reals;
  readonly resistance: Reals;
  readonly total: Reals;
  readonly velocity: Reals;
  readonly result: Reals;
}

/** β(u − v) on the solids of a cell: its part of the drag on its two faces. */
export function findDrag(i: Integer, j: Integer, k: Integer, values: Dragging): void {
  const { own, fraction, resistance, total, velocity } = values;
  const { axis } = own;
  const cell = cellAt(values.grid, i, j, k);
  const index = indexAlong(own, i, j, k);
  const above = cell + axis.stride;
  const lower = resistance[cell] * (1 - onFace(fraction, axis, index, cell)) * (total[cell] - velocity[cell]);
  const upper = resistance[above] * (1 - onFace(fraction, axis, index + 1, above)) * (total[above] - velocity[above]);
  values.result[cell] = 0.5 * fraction[cell] * (lower + upper);
}

registerKernels(import.meta.url, { spreadResistance, couple, press, followSolids, findDrag });
