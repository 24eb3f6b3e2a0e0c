// One component of a phase's momentum, on the control volumes of its faces.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { faceVolume, indexAlong, type Own } from '../flow/viscous.kernel.js';
import {
  type Axis,
  blend,
  cellAt,
  type Geometry,
  overGap,
  overWidth,
  type VectorField,
} from '../grid/operators.kernel.js';

interface Convection {
  readonly grid: Geometry;
  readonly own: Own;
  readonly velocity: Reals;
  /** Limited, from each face to halfway to the next. */
  readonly changes: VectorField;
  /** Of volume. */
  readonly flux: VectorField;
  /** Of the material, and per volume of the mixture. */
  readonly density: Real;
  readonly bulkDensity: Reals;
  readonly step: Real;
  /** 1 for a phase that can run out, else 0. */
  readonly scarce: Real;
  readonly force: Reals;
}

/** Per volume: what comes in and goes out, and the gain of that times the velocity's excess over the face's own. */
interface Traffic {
  readonly entering: Real;
  readonly leaving: Real;
  readonly gain: Real;
}

/** One less the Courant number between a face and its lower neighbour. Both must find the same, or momentum is lost. */
function centring(
  { own, step, density, bulkDensity }: Convection,
  isOwn: Integer,
  axis: Axis,
  index: Integer,
  cell: Integer,
  flux: Real,
): Real {
  const behind = cell - own.axis.stride;
  const ahead = cell - isOwn * own.axis.stride;
  const beside = (1 - isOwn) * axis.stride;
  const held =
    0.25 * (bulkDensity[behind] + bulkDensity[ahead] + bulkDensity[behind - beside] + bulkDensity[ahead - beside]);
  const overLength = isOwn * overWidth(axis, index - 1) + (1 - isOwn) * overGap(axis, index);
  return Math.max(0, 1 - (step * density * Math.abs(flux) * overLength) / held);
}

function trafficAlong(
  values: Convection,
  ownIndex: Integer,
  isOwn: Integer,
  axis: Axis,
  index: Integer,
  flux: Reals,
  changes: Reals,
  cell: Integer,
): Traffic {
  const { own, velocity } = values;
  // Choices are made by factors: a load within a branch would keep the kernel from being vectorised.
  const gap = overGap(axis, index);
  const scale = Math.sign(gap) * (isOwn * gap + (1 - isOwn) * overWidth(axis, index));
  const share = 0.5 * isOwn + (1 - isOwn) * blend(own.axis, ownIndex, 1, 0);
  const below = cell - axis.stride;
  const above = cell + axis.stride;
  const lowerFlux = share * flux[cell - own.axis.stride] + (1 - share) * flux[cell];
  const upperFlux = share * flux[above - own.axis.stride] + (1 - share) * flux[above];
  const lower = scale * lowerFlux;
  const upper = scale * upperFlux;
  const atLower = centring(values, isOwn, axis, index, cell, lowerFlux);
  const atUpper = centring(values, isOwn, axis, index + 1, above, upperFlux);
  return {
    entering: Math.max(lower, 0) - Math.min(upper, 0),
    leaving: Math.max(upper, 0) - Math.min(lower, 0),
    gain:
      Math.max(lower, 0) * (velocity[below] + atLower * changes[below] - velocity[cell]) -
      Math.min(upper, 0) * (velocity[above] - atUpper * changes[above] - velocity[cell]) -
      (atUpper * Math.max(upper, 0) + atLower * Math.min(lower, 0)) * changes[cell],
  };
}

/**
 * The force of convection, −∇·(ρ F v) + v ∇·(ρ F), with limited upwind values. F is the flux that moved the mass in the
 * last step, so even steps conserve momentum. A face that has just filled or emptied trades no more mass than it has.
 * The values are those that pass in the middle of the step: those of its start would feed every wave with energy.
 */
export function convect(i: Integer, j: Integer, k: Integer, values: Convection): void {
  const { grid, own, flux, changes, density, bulkDensity } = values;
  const cell = cellAt(grid, i, j, k);
  const index = indexAlong(own, i, j, k);
  const held = blend(own.axis, index, bulkDensity[cell - own.axis.stride], bulkDensity[cell]);
  const x = trafficAlong(values, index, own.x, grid.x, i, flux.x, changes.x, cell);
  const y = trafficAlong(values, index, own.y, grid.y, j, flux.y, changes.y, cell);
  const z = trafficAlong(values, index, own.z, grid.z, k, flux.z, changes.z, cell);
  const traded =
    ((values.scarce * values.step * density) / held) *
    Math.max(x.entering + y.entering + z.entering, x.leaving + y.leaving + z.leaving);
  values.force[cell] = (density * (x.gain + y.gain + z.gain)) / Math.max(1, traded);
}

interface Impulse {
  readonly grid: Geometry;
  readonly own: Own;
  /** For each face along the own axis: 0 on a side, else 1. */
  readonly inner: Reals;
  readonly impulse: Reals;
  readonly source: Reals;
}

export function integrateImpulse(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, own, inner, impulse, source }: Impulse,
): void {
  const cell = cellAt(grid, i, j, k);
  source[cell] = inner[indexAlong(own, i, j, k)] * impulse[cell] * faceVolume(grid, own, i, j, k);
}

interface Intake {
  readonly grid: Geometry;
  /** The step over the width of the last cell, with the sign of the direction inwards. */
  readonly reach: Real;
  readonly velocity: Reals;
  readonly predicted: Reals;
}

/** Launched on an open side. What is drawn in starts from rest at the pressure given, or it would bring energy without end. */
export function drawIn(i: Integer, j: Integer, k: Integer, { grid, reach, velocity, predicted }: Intake): void {
  const face = cellAt(grid, i, j, k);
  predicted[face] -= Math.max(0, reach * velocity[face]) * velocity[face];
}

registerKernels(import.meta.url, { convect, drawIn, integrateImpulse });
