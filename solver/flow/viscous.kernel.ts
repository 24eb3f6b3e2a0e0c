// The implicit part of the viscous term for one component, on the control volumes of its faces.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  type Axis,
  at,
  type Coefficient,
  cellAt,
  cellVolume,
  type Geometry,
  gradientOnFace,
  onEdge,
  onFace,
  overGap,
  overWidth,
  type VectorField,
  width,
} from '../grid/operators.kernel.js';
import { type Mobility, mobilityOnFace } from '../poisson/conductance.kernel.js';

/** The axis of the component, and a 1 for that axis in `x`, `y` or `z`. */
export interface Own {
  readonly axis: Axis;
  readonly x: Integer;
  readonly y: Integer;
  readonly z: Integer;
}

export function indexAlong(own: Own, i: Integer, j: Integer, k: Integer): Integer {
  return own.x * i + own.y * j + own.z * k;
}

export function faceVolume(grid: Geometry, own: Own, i: Integer, j: Integer, k: Integer): Real {
  const index = indexAlong(own, i, j, k);
  return 0.5 * cellVolume(grid, i, j, k) * (1 + width(own.axis, index - 1) * overWidth(own.axis, index));
}

interface Assembly {
  readonly grid: Geometry;
  readonly own: Own;
  readonly viscosity: Coefficient;
  readonly density: Coefficient;
  readonly interval: Real;
  /** For each link along each axis, one over its length; zero where no stress passes. */
  readonly reach: VectorField;
  /** For each face along the own axis: 1, or a vast number that holds a boundary face still. */
  readonly inertia: Reals;
  readonly conductance: VectorField;
  readonly mass: Reals;
}

/** The viscosity on the link from a face to its lower neighbour along an axis. */
function onLink({ viscosity, own }: Assembly, isOwn: Integer, axis: Axis, cell: Integer): Real {
  return isOwn === 1 ? at(viscosity, cell - own.axis.stride) : onEdge(viscosity, own.axis, axis, cell);
}

function linkScale(own: Own, isOwn: Integer, axis: Axis, index: Integer): Real {
  return isOwn === 1 ? overGap(own.axis, index) : overWidth(axis, index);
}

export function assembleViscous(i: Integer, j: Integer, k: Integer, values: Assembly): void {
  const { grid, own, density, reach, conductance } = values;
  const cell = cellAt(grid, i, j, k);
  const index = indexAlong(own, i, j, k);
  const volume = faceVolume(grid, own, i, j, k);
  const scale = values.interval * volume;
  conductance.x[cell] = scale * linkScale(own, own.x, grid.x, i) * reach.x[i] * onLink(values, own.x, grid.x, cell);
  conductance.y[cell] = scale * linkScale(own, own.y, grid.y, j) * reach.y[j] * onLink(values, own.y, grid.y, cell);
  conductance.z[cell] = scale * linkScale(own, own.z, grid.z, k) * reach.z[k] * onLink(values, own.z, grid.z, cell);
  values.mass[cell] = volume * onFace(density, own.axis, index, cell) * values.inertia[index];
}

interface Defect {
  readonly grid: Geometry;
  readonly own: Own;
  readonly mobility: Mobility;
  readonly pressure: Reals;
  readonly interval: Real;
  readonly inertia: Reals;
  /** 1 if the state sought is the end of the step, 0 if its middle. */
  readonly beyond: Real;
  readonly velocity: { readonly start: Reals; readonly current: Reals; readonly next: Reals };
  readonly source: Reals;
}

/** Takes from the prediction its change over the current guess, pressure included, and makes that the source. */
export function splitOffDefect(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, own, mobility, pressure, interval, inertia, beyond, velocity, source }: Defect,
): void {
  const cell = cellAt(grid, i, j, k);
  const index = indexAlong(own, i, j, k);
  const guess = velocity.current[cell] + beyond * (velocity.current[cell] - velocity.start[cell]);
  const push =
    interval * mobilityOnFace(mobility, own.axis, index, cell) * gradientOnFace(pressure, own.axis, index, cell);
  const defect = inertia[index] > 1 ? 0 : velocity.next[cell] - push - guess;
  velocity.next[cell] -= defect;
  source[cell] = defect * faceVolume(grid, own, i, j, k) * onFace(mobility.density, own.axis, index, cell);
}

registerKernels(import.meta.url, { assembleViscous, splitOffDefect });
