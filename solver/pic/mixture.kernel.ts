// Fluid and parcels on a face, with the parcels' new velocities eliminated (Andrews 1996, Eqs. 35-36). What is left is
// linear in the gradient P of the pressure, and in the gradient G of the stress over the solid fraction.
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { fold, type Lines, storeQuad } from '../coupling/bundle.kernel.js';
import { centredAlong } from '../coupling/sampling.kernel.js';
import { cellAt, divergence, type Geometry, gradientOnFace, type VectorField } from '../grid/operators.kernel.js';
import { tiny } from '../particles/vector.kernel.js';
import { type Direction, type Face, faceAt, fromBundle, fromCells, passes, reachAt } from './faces.kernel.js';
import type { Responses } from './parcels.kernel.js';
import { loadOn, type Thrusts, thrustOnFluid } from './thrust.kernel.js';

export interface Mixing {
  readonly direction: Direction;
  readonly step: Real;
  readonly density: Real;
  /** 1 if the parcels feel the pressure. */
  readonly pressed: Real;
  readonly responses: Responses;
  readonly thrusts: Thrusts;
  /** The largest weight of a parcel in the fluid, per volume and along this axis. */
  readonly weight: Real;
  /** Of the fluid. In the stages, the last step's `push` acts on it. */
  readonly velocity: Reals;
  /** The force of the pressure and the stress on the fluid and the mass tied to it. */
  readonly push: Reals;
  /** The volume of fluid and parcels that crosses unit area in unit time. */
  readonly flux: Reals;
}

/** free − byPressure P − byStress G */
interface Linear {
  readonly free: Real;
  readonly byPressure: Real;
  readonly byStress: Real;
}

interface Motion {
  readonly solids: Real;
  /** The mass that drag ties to the fluid's velocity, per volume. */
  readonly burden: Real;
  readonly fluid: Linear;
  /** The fluxes of the parcels, and of both phases. */
  readonly parcels: Linear;
  readonly both: Linear;
}

function motionOn(mixing: Mixing, face: Face): Motion {
  const { direction, step, density, pressed, responses } = mixing;
  const { cell } = face;
  const solids = fromCells(direction, face, mixing.thrusts.fraction);
  const voidage = 1 - solids;
  const following = fromBundle(direction, face, responses.flux, 3);
  const yielding = fromBundle(direction, face, responses.present, 3);
  const lent = fromBundle(direction, face, responses.impulse, 3);
  const burden = voidage * density + lent;
  const fluid = {
    free: mixing.velocity[cell] - (step * mixing.push[cell]) / burden,
    byPressure: (step * (voidage + pressed * following)) / burden,
    byStress: (step * following) / burden,
  };
  const crossing = passes(direction, face.index);
  const parcels = {
    free: crossing * (fromBundle(direction, face, responses.flux, direction.part) + following * fluid.free),
    byPressure: crossing * (following * fluid.byPressure + pressed * yielding),
    byStress: crossing * (following * fluid.byStress + yielding),
  };
  const both = {
    free: voidage * fluid.free + parcels.free,
    byPressure: voidage * fluid.byPressure + parcels.byPressure,
    byStress: voidage * fluid.byStress + parcels.byStress,
  };
  return { solids, burden, fluid, parcels, both };
}

function under({ free, byPressure, byStress }: Linear, ofPressure: Real, ofStress: Real): Real {
  return free - byPressure * ofPressure - byStress * ofStress;
}

/** The force in the stages: the drag at the start, and the last step's push. Lagging the drag too would be unstable. */
export function findExchange(
  i: Integer,
  j: Integer,
  k: Integer,
  { mixing, exchange }: { mixing: Mixing; exchange: Reals },
): void {
  const { direction, responses } = mixing;
  const face = faceAt(direction, i, j, k);
  const impulse = fromBundle(direction, face, responses.impulse, direction.part);
  const lent = fromBundle(direction, face, responses.impulse, 3);
  exchange[face.cell] = mixing.push[face.cell] + (impulse - lent * mixing.velocity[face.cell]) / mixing.step;
}

/** The flux before the first step. */
export function startFlux(i: Integer, j: Integer, k: Integer, mixing: Mixing): void {
  const { direction } = mixing;
  const face = faceAt(direction, i, j, k);
  const present = fromBundle(direction, face, mixing.responses.present, direction.part);
  const voidage = 1 - fromCells(direction, face, mixing.thrusts.fraction);
  mixing.flux[face.cell] = voidage * mixing.velocity[face.cell] + passes(direction, face.index) * present;
}

interface Foresight {
  readonly mixing: Mixing;
  /** The change that the step would make to the parcels' flux without any stress. */
  readonly gain: Reals;
  /** Their mean velocity then. */
  readonly velocity: Reals;
  /** How far a unit of G moves the parcels. */
  readonly compliance: Reals;
  readonly conductance: Reals;
}

/** The pressure is not known yet, and is taken to hold the flux of the mixture as it was. In a column that is exact. */
export function foreseeParcels(i: Integer, j: Integer, k: Integer, values: Foresight): void {
  const { mixing } = values;
  const { direction } = mixing;
  const face = faceAt(direction, i, j, k);
  const { index, cell } = face;
  const { solids, parcels, both } = motionOn(mixing, face);
  const share = parcels.byPressure / both.byPressure;
  const flux = parcels.free - share * (both.free - mixing.flux[cell]);
  const present = fromBundle(direction, face, mixing.responses.present, direction.part);
  const exit = direction.exit[index];
  const compliance = (mixing.step * Math.max(0, parcels.byStress - share * both.byStress)) / Math.max(tiny, solids);
  const leaving = exit * Math.max(0, exit * flux);
  const overSolids = 1 / Math.max(tiny, solids);
  const load = loadOn(direction, face, mixing.thrusts);
  values.gain[cell] = load * overSolids * (direction.inner[index] * (flux - present) + leaving);
  values.velocity[cell] = overSolids * (direction.inner[index] * flux + leaving);
  values.compliance[cell] = compliance;
  values.conductance[cell] = compliance * reachAt(direction, i, j, k);
}

interface Demand {
  readonly grid: Geometry;
  readonly step: Real;
  readonly fraction: Reals;
  /** At the parcels' present velocities, and exact. */
  readonly rate: Reals;
  readonly responses: Responses;
  readonly gain: VectorField;
  readonly velocity: VectorField;
  readonly demand: Reals;
}

/**
 * The part of the parcels that follows the fluid is packed only where their mean velocity converges. The ripples that
 * a flow leaves among few parcels are no compression, and against stiff drag only a vast stress could undo them.
 */
export function findDemand(i: Integer, j: Integer, k: Integer, values: Demand): void {
  const { grid, step, fraction, rate, gain, velocity } = values;
  const cell = cellAt(grid, i, j, k);
  const following = values.responses.flux[4 * cell + 3];
  const free = (1 - following / Math.max(tiny, fraction[cell])) * (rate[cell] - divergence(gain, grid, i, j, k));
  values.demand[cell] = fraction[cell] + step * (free - following * divergence(velocity, grid, i, j, k));
}

interface Prediction {
  readonly mixing: Mixing;
  /** Zero but for the ghosts of the sides where it is given. */
  readonly pressure: Reals;
  readonly next: Reals;
  readonly conductance: Reals;
}

export function predictFlux(i: Integer, j: Integer, k: Integer, values: Prediction): void {
  const { mixing } = values;
  const { direction } = mixing;
  const { axis, inner, open } = direction;
  const face = faceAt(direction, i, j, k);
  const { index, cell } = face;
  const { both } = motionOn(mixing, face);
  const thrust = thrustOnFluid(direction, face, mixing.thrusts, mixing.weight);
  values.next[cell] = under(both, gradientOnFace(values.pressure, axis, index, cell), thrust);
  values.conductance[cell] = both.byPressure * reachAt(direction, i, j, k) * (inner[index] + 2 * open[index]);
}

/** `next` holds the flux on the sides that prescribe it. */
export function correctFluid(
  i: Integer,
  j: Integer,
  k: Integer,
  { mixing, pressure, next }: { mixing: Mixing; pressure: Reals; next: Reals },
): void {
  const { direction } = mixing;
  const face = faceAt(direction, i, j, k);
  const { index, cell } = face;
  const { solids, burden, fluid, both } = motionOn(mixing, face);
  const thrust = thrustOnFluid(direction, face, mixing.thrusts, mixing.weight);
  const gradient = gradientOnFace(pressure, direction.axis, index, cell);
  const isFree = direction.inner[index] + direction.open[index] > 0;
  const leaving = passes(direction, index) * fromBundle(direction, face, mixing.responses.present, direction.part);
  const velocity = isFree ? under(fluid, gradient, thrust) : (next[cell] - leaving) / (1 - solids);
  mixing.flux[cell] = isFree ? under(both, gradient, thrust) : next[cell];
  mixing.push[cell] = isFree ? (burden * (velocity - fluid.free)) / mixing.step : 0;
  mixing.velocity[cell] = velocity;
}

interface Centring {
  readonly grid: Geometry;
  readonly lines: Lines;
  readonly velocity: VectorField;
  readonly fraction: Reals;
  readonly cells: Reals;
}

/**
 * The normal velocity runs on to its value on a side, so that no parcel is carried into a wall. The others stay those
 * of the last cell, which are the ones that the fluid's own drag is taken at.
 */
export function packFluid(i: Integer, j: Integer, k: Integer, values: Centring): void {
  const { grid, lines, velocity } = values;
  const row = fold(lines.x, i);
  const column = fold(lines.y, j);
  const layer = fold(lines.z, k);
  storeQuad(values.cells, cellAt(grid, i, j, k), {
    x: centredAlong(velocity.x, lines.x, i, cellAt(grid, i, column, layer)),
    y: centredAlong(velocity.y, lines.y, j, cellAt(grid, row, j, layer)),
    z: centredAlong(velocity.z, lines.z, k, cellAt(grid, row, column, k)),
    extra: values.fraction[cellAt(grid, row, column, layer)],
  });
}

registerKernels(import.meta.url, {
  findExchange,
  startFlux,
  foreseeParcels,
  findDemand,
  predictFlux,
  correctFluid,
  packFluid,
});
