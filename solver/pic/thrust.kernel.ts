// How the stress reaches the parcels. Each cell gives its parcels to its two faces along an axis, each face divides
// the gradient of the stress by the parcels that it has, and the cell takes the mean of that, G, with the same shares.
// So the forces telescope, and change the momentum only at walls (Andrews 1996, Eq. 27).
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { fold, storeQuad } from '../coupling/bundle.kernel.js';
import { blend, cellAt, cellVolume, gradientOnFace } from '../grid/operators.kernel.js';
import { tiny } from '../particles/vector.kernel.js';
import { type Direction, type Face, faceAlong, faceAt, fromCells, passes } from './faces.kernel.js';

export interface Thrusts {
  readonly fraction: Reals;
  readonly stress: Reals;
  /** Bundles: the share of each cell's parcels that its lower faces have, and G. */
  readonly shares: Reals;
  readonly cells: Reals;
}

interface Thrusting {
  readonly x: Direction;
  readonly y: Direction;
  readonly z: Direction;
  readonly thrusts: Thrusts;
}

/** The parcels in the top cell of a bed lie in its lower half. With even shares the bed would bear only half of them. */
function lowerShare({ axis, inner }: Direction, fraction: Reals, index: Integer, cell: Integer): Real {
  const least = 0.02 * fraction[cell] + tiny;
  const below = fraction[cell - axis.stride] + least;
  const above = fraction[cell + axis.stride] + least;
  return inner[index] * inner[index + 1] > 0 ? below / (below + above) : 0.5;
}

export function packShares(i: Integer, j: Integer, k: Integer, { x, y, z, thrusts }: Thrusting): void {
  const cell = cellAt(x.grid, i, j, k);
  storeQuad(thrusts.shares, cell, {
    x: lowerShare(x, thrusts.fraction, i, cell),
    y: lowerShare(y, thrusts.fraction, j, cell),
    z: lowerShare(z, thrusts.fraction, k, cell),
    extra: 0,
  });
}

/** The solid fraction that the stress on a face has to move. */
export function loadOn({ axis, part }: Direction, { index, below, above }: Face, { fraction, shares }: Thrusts): Real {
  return (
    2 * blend(axis, index, (1 - shares[4 * below + part]) * fraction[below], shares[4 * above + part] * fraction[above])
  );
}

function gradientOn(direction: Direction, { index, cell }: Face, stress: Reals): Real {
  return passes(direction, index) * gradientOnFace(stress, direction.axis, index, cell);
}

function thrustOn(direction: Direction, index: Integer, cell: Integer, thrusts: Thrusts): Real {
  const face = faceAlong(direction, index, cell);
  return gradientOn(direction, face, thrusts.stress) / Math.max(tiny, loadOn(direction, face, thrusts));
}

/** A wall bears the stress extrapolated to it, but never less than that of the cell: it cannot pull. */
function meanThrust(direction: Direction, index: Integer, cell: Integer, thrusts: Thrusts): Real {
  const lower = thrustOn(direction, index, cell, thrusts);
  const upper = thrustOn(direction, index + 1, cell + direction.axis.stride, thrusts);
  const ofFloor = (1 - passes(direction, index)) * Math.min(0, upper);
  const ofLid = (1 - passes(direction, index + 1)) * Math.max(0, lower);
  const share = thrusts.shares[4 * cell + direction.part];
  return thrusts.fraction[cell] > 0 ? share * (lower + ofFloor) + (1 - share) * (upper + ofLid) : 0;
}

export function packThrust(i: Integer, j: Integer, k: Integer, { x, y, z, thrusts }: Thrusting): void {
  const cell = cellAt(x.grid, i, j, k);
  storeQuad(thrusts.cells, cell, {
    x: meanThrust(x, i, cell, thrusts),
    y: meanThrust(y, j, cell, thrusts),
    z: meanThrust(z, k, cell, thrusts),
    extra: 0,
  });
}

/**
 * G on a face, in two parts: the mean of the parcels beside it, and what they miss, since a mean over two faces is
 * blind to a stress that alternates from cell to cell.
 */
function partsOn(direction: Direction, face: Face, thrusts: Thrusts): { felt: Real; missed: Real } {
  const { axis, part } = direction;
  const { index, below, above } = face;
  const { fraction, cells } = thrusts;
  const solids = Math.max(tiny, fromCells(direction, face, fraction));
  const force = blend(
    axis,
    index,
    fraction[below] * cells[4 * below + part],
    fraction[above] * cells[4 * above + part],
  );
  const load = loadOn(direction, face, thrusts);
  const missed = (gradientOn(direction, face, thrusts.stress) - load * (force / solids)) / Math.max(load, solids);
  return { felt: force / solids, missed };
}

/**
 * G as drag passes it on to the fluid. Where drag is stiff, only a gradient is taken up by the pressure, and any other
 * force drives eddies. So it departs from the gradient by at most the `weight` of the parcels per volume, which is
 * what the surface of a bed at rest needs.
 */
export function thrustOnFluid(direction: Direction, face: Face, thrusts: Thrusts, weight: Real): Real {
  const { felt, missed } = partsOn(direction, face, thrusts);
  const gradient =
    gradientOn(direction, face, thrusts.stress) / Math.max(tiny, fromCells(direction, face, thrusts.fraction));
  return gradient + Math.max(-weight, Math.min(weight, felt + passes(direction, face.index) * missed - gradient));
}

interface Drifting {
  readonly direction: Direction;
  readonly thrusts: Thrusts;
  /** The volume of the parcels that a displacement of each face moves. */
  readonly moved: Reals;
  /** How far a unit of G moves them. It becomes the displacement. */
  readonly field: Reals;
}

/**
 * What the parcels miss displaces them directly. That needs parcels on both sides of a cell's centre: without a
 * reaction, a clump would hold itself up by its own stress. Beyond an exit there are none.
 */
export function findDrift(i: Integer, j: Integer, k: Integer, { direction, thrusts, moved, field }: Drifting): void {
  const { grid, line, inner } = direction;
  const face = faceAt(direction, i, j, k);
  const { index, cell, below, above } = face;
  const next = cell + (fold(line, index + 1) - index) * line.stride;
  const ofLower = inner[Math.max(0, index - 1)] > 0 ? moved[below] : moved[above];
  const ofUpper = inner[Math.min(line.highest + 1, index + 1)] > 0 ? moved[next] : moved[above];
  const even = fromCells(direction, face, thrusts.fraction) * cellVolume(grid, i, j, k);
  const answered = Math.min(1, (3 * Math.min(moved[above], Math.min(ofLower, ofUpper))) / Math.max(tiny, even));
  field[cell] *= -inner[index] * answered * partsOn(direction, face, thrusts).missed;
}

registerKernels(import.meta.url, { packShares, packThrust, findDrift });
