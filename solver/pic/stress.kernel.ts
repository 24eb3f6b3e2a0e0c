// The stress that keeps cells from filling: φ(τ) − ∇·(c∇τ) = demand, where the demand is the solid fraction that a
// cell would reach without it (Andrews 1996, Eqs. 39-42, but not linearised).
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { cellAt, cellVolume, type Geometry, overVolume, type VectorField } from '../grid/operators.kernel.js';

export interface Law {
  readonly pressure: Real;
  readonly exponent: Real;
  readonly packingLimit: Real;
  /** Just below the limit. Here the parcels are rigid: they bear any stress above that of the formula. */
  readonly ceiling: Real;
  readonly stressAtCeiling: Real;
}

export interface Balance {
  readonly grid: Geometry;
  readonly conductance: VectorField;
  /** The solid fraction now. A cell without parcels has no stress, since nothing would take its reaction. */
  readonly fraction: Reals;
  readonly demand: Reals;
  readonly stress: Reals;
  /** The solid fraction that goes with the stress. */
  readonly reached: Reals;
}

/** Per volume: the conductances around a cell, and the same with each times the stress beyond it. */
function around({ grid, conductance }: Balance, field: Reals, cell: Integer, scale: Real): { own: Real; others: Real } {
  const { x, y, z } = conductance;
  const { strideY, strideZ } = grid;
  const alongX = x[cell] * field[cell - 1] + x[cell + 1] * field[cell + 1];
  const alongY = y[cell] * field[cell - strideY] + y[cell + strideY] * field[cell + strideY];
  const alongZ = z[cell] * field[cell - strideZ] + z[cell + strideZ] * field[cell + strideZ];
  return {
    own: scale * (x[cell] + x[cell + 1] + y[cell] + y[cell + strideY] + z[cell] + z[cell + strideZ]),
    others: scale * (alongX + alongY + alongZ),
  };
}

/** A point of the law, with dτ/dφ. */
interface Point {
  readonly fraction: Real;
  readonly stress: Real;
  readonly stiffness: Real;
}

/** Solves φ + relief τ(φ) = load. The left side is convex, so Newton's method descends to the root. */
function meetLaw({ pressure, exponent, packingLimit, ceiling, stressAtCeiling }: Law, relief: Real, load: Real): Point {
  if (relief > 0 && load >= ceiling + relief * stressAtCeiling)
    return { fraction: ceiling, stress: (load - ceiling) / relief, stiffness: Number.POSITIVE_INFINITY };
  if (load <= 0 || pressure === 0) return { fraction: load, stress: 0, stiffness: 0 };
  let fraction = Math.min(load, ceiling);
  let stress = 0;
  let stiffness = 0;
  let passes = 0;
  while (passes < 100) {
    const overGap = 1 / (packingLimit - fraction);
    const ratio = pressure * fraction ** (exponent - 1) * overGap;
    stiffness = ratio * (exponent + fraction * overGap);
    const change = relief > 0 ? (fraction + relief * ratio * fraction - load) / (1 + relief * stiffness) : 0;
    stress = ratio * fraction - stiffness * change;
    fraction = Math.max(0, fraction - change);
    passes += change > 1e-4 * Math.min(fraction, packingLimit - fraction) ? 1 : 100;
  }
  return { fraction, stress: Math.max(0, stress), stiffness };
}

interface Following {
  readonly balance: Balance;
  readonly law: Law;
  readonly guess: Reals;
  /** Of the linear system: the volume of a cell times dφ/dτ. */
  readonly mass: Reals;
}

/** Solves each cell's equation with its neighbours at the guess. Returns the solid fraction that its stress drives out. */
export function followLaw(i: Integer, j: Integer, k: Integer, { balance, law, guess, mass }: Following): Real {
  const { grid, fraction, demand } = balance;
  const cell = cellAt(grid, i, j, k);
  const { own, others } = around(balance, guess, cell, overVolume(grid, i, j, k));
  const point = meetLaw(law, own, fraction[cell] > 0 ? demand[cell] + others : 0);
  balance.stress[cell] = point.stress;
  balance.reached[cell] = point.fraction;
  // The bounds keep the system regular. They slow Newton's method a little, and leave its answer alone.
  mass[cell] = cellVolume(grid, i, j, k) * Math.max(1e-8 * own, Math.min(1e3 * own, 1 / point.stiffness));
  return own * point.stress;
}

/** Returns the size of the residual, as a solid fraction. */
export function findExcess(
  i: Integer,
  j: Integer,
  k: Integer,
  { balance, source }: { balance: Balance; source: Reals },
): Real {
  const { grid, fraction, demand, stress, reached } = balance;
  const cell = cellAt(grid, i, j, k);
  const { own, others } = around(balance, stress, cell, overVolume(grid, i, j, k));
  const excess = fraction[cell] > 0 && own > 0 ? demand[cell] + others - own * stress[cell] - reached[cell] : 0;
  source[cell] = excess * cellVolume(grid, i, j, k);
  return Math.abs(excess);
}

registerKernels(import.meta.url, { followLaw, findExcess });
