import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  type Axis,
  at,
  blend,
  type Coefficient,
  cellAt,
  divergence,
  type Geometry,
  gradientInCell,
  gradientOnFace,
  onEdge,
  onFace,
  overGap,
  overWidth,
  type VectorField,
} from '../grid/operators.kernel.js';
import { changeSinceStart, type StageWeights } from './stages.kernel.js';

/** The mass flux is `scale` times `field`; at uniform density that is the velocity itself. */
export interface MassFlux {
  readonly scale: Real;
  readonly field: VectorField;
}

/** The fluid at the current stage. */
export interface Matter {
  readonly density: Coefficient;
  readonly viscosity: Coefficient;
  /** The mass that appears in unit volume and time, at the velocity of the fluid. */
  readonly massSource: Coefficient;
  readonly massFlux: MassFlux;
}

interface Direction {
  readonly axis: Axis;
  readonly velocity: Reals;
  readonly flux: Reals;
}

/** The terms of one component that need no neighbours. */
interface Drive {
  readonly force: Coefficient;
  readonly exchange: Coefficient;
  readonly gravity: Real;
  readonly meanVelocity: Real;
}

interface Momentum {
  readonly grid: Geometry;
  readonly stage: StageWeights;
  readonly matter: Matter;
  readonly startDensity: Coefficient;
  readonly nextDensity: Coefficient;
  readonly velocity: {
    readonly start: VectorField;
    readonly current: VectorField;
    readonly next: VectorField;
    readonly sum: VectorField;
  };
  readonly drive: { readonly x: Drive; readonly y: Drive; readonly z: Drive };
  readonly referenceDensity: Real;
  readonly linearForcing: Real;
}

// A flux of momentum is a mean mass flux times a mean velocity. The control volume of a face then obeys the same
// continuity as the cells, so mass, momentum and kinetic energy are all conserved.

function fluxThroughCell(
  { viscosity, massFlux }: Matter,
  { axis, velocity, flux }: Direction,
  index: Integer,
  cell: Integer,
  expansion: Real,
): Real {
  const carried =
    0.25 * massFlux.scale * (flux[cell] + flux[cell + axis.stride]) * (velocity[cell] + velocity[cell + axis.stride]);
  return carried - at(viscosity, cell) * (2 * gradientInCell(velocity, axis, index, cell) - (2 / 3) * expansion);
}

function fluxThroughEdge(
  { viscosity, massFlux }: Matter,
  own: Direction,
  index: Integer,
  cross: Direction,
  crossIndex: Integer,
  cell: Integer,
): Real {
  const behind = cell - own.axis.stride;
  const beside = cell - cross.axis.stride;
  const mass = massFlux.scale * blend(own.axis, index, cross.flux[behind], cross.flux[cell]);
  const edgeViscosity = onEdge(viscosity, own.axis, cross.axis, cell);
  const shear =
    gradientOnFace(own.velocity, cross.axis, crossIndex, cell) + gradientOnFace(cross.velocity, own.axis, index, cell);
  return 0.5 * mass * (own.velocity[beside] + own.velocity[cell]) - edgeViscosity * shear;
}

function outflowAcross(
  matter: Matter,
  own: Direction,
  index: Integer,
  cross: Direction,
  crossIndex: Integer,
  cell: Integer,
): Real {
  const above = fluxThroughEdge(matter, own, index, cross, crossIndex + 1, cell + cross.axis.stride);
  return (above - fluxThroughEdge(matter, own, index, cross, crossIndex, cell)) * overWidth(cross.axis, crossIndex);
}

function outflowAlong(
  matter: Matter,
  own: Direction,
  index: Integer,
  cell: Integer,
  expansion: Real,
  expansionBelow: Real,
): Real {
  const below = fluxThroughCell(matter, own, index - 1, cell - own.axis.stride, expansionBelow);
  return (fluxThroughCell(matter, own, index, cell, expansion) - below) * overGap(own.axis, index);
}

function advanceFace(
  values: Momentum,
  own: Direction,
  index: Integer,
  cell: Integer,
  outflow: Real,
  drive: Drive,
  start: Reals,
  sum: Reals,
): Real {
  const { matter, stage, startDensity, nextDensity, referenceDensity, linearForcing } = values;
  const density = onFace(matter.density, own.axis, index, cell);
  const velocity = own.velocity[cell];
  const rate =
    at(drive.force, cell) +
    at(drive.exchange, cell) +
    (density - referenceDensity) * drive.gravity +
    linearForcing * density * (velocity - drive.meanVelocity) +
    onFace(matter.massSource, own.axis, index, cell) * velocity -
    outflow;
  const momentum = onFace(startDensity, own.axis, index, cell) * start[cell] + changeSinceStart(stage, sum, cell, rate);
  return momentum / onFace(nextDensity, own.axis, index, cell);
}

/** The velocity before projection, on the three lower faces of a cell. Boundary faces are set afterwards. */
export function predictVelocity(i: Integer, j: Integer, k: Integer, values: Momentum): void {
  const { grid, matter, drive } = values;
  const { start, current, next, sum } = values.velocity;
  const cell = cellAt(grid, i, j, k);
  const x = { axis: grid.x, velocity: current.x, flux: matter.massFlux.field.x };
  const y = { axis: grid.y, velocity: current.y, flux: matter.massFlux.field.y };
  const z = { axis: grid.z, velocity: current.z, flux: matter.massFlux.field.z };
  const expansion = divergence(current, grid, i, j, k);
  const outflowX =
    outflowAlong(matter, x, i, cell, expansion, divergence(current, grid, i - 1, j, k)) +
    outflowAcross(matter, x, i, y, j, cell) +
    outflowAcross(matter, x, i, z, k, cell);
  const outflowY =
    outflowAlong(matter, y, j, cell, expansion, divergence(current, grid, i, j - 1, k)) +
    outflowAcross(matter, y, j, z, k, cell) +
    outflowAcross(matter, y, j, x, i, cell);
  const outflowZ =
    outflowAlong(matter, z, k, cell, expansion, divergence(current, grid, i, j, k - 1)) +
    outflowAcross(matter, z, k, x, i, cell) +
    outflowAcross(matter, z, k, y, j, cell);
  next.x[cell] = advanceFace(values, x, i, cell, outflowX, drive.x, start.x, sum.x);
  next.y[cell] = advanceFace(values, y, j, cell, outflowY, drive.y, start.y, sum.y);
  next.z[cell] = advanceFace(values, z, k, cell, outflowZ, drive.z, start.z, sum.z);
}

registerKernels(import.meta.url, { predictVelocity });
