// The dynamic procedure of Germano, weighted by the density and closed by least squares (Shams 2011, Eqs. 12-13).
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import {
  type Axis,
  at,
  type Coefficient,
  cellAt,
  type Geometry,
  gradientInCell,
  gradientOnFace,
  overGap,
  type VectorField,
  width,
} from '../grid/operators.kernel.js';
import { addScaled, dot, load, scale, store, type Vector, zero } from '../particles/vector.kernel.js';

/** A symmetric tensor: xx, yy and zz; and xy, yz and zx. */
interface Tensor {
  readonly normal: Vector;
  readonly shear: Vector;
}

function plus(a: Tensor, factor: Real, b: Tensor): Tensor {
  return { normal: addScaled(a.normal, factor, b.normal), shear: addScaled(a.shear, factor, b.shear) };
}

function outer({ x, y, z }: Vector): Tensor {
  return { normal: { x: x * x, y: y * y, z: z * z }, shear: { x: x * y, y: y * z, z: z * x } };
}

function contract(a: Tensor, b: Tensor): Real {
  return dot(a.normal, b.normal) + 2 * dot(a.shear, b.shear);
}

/** The resolved flow at the centres of the cells. */
export interface Resolved {
  readonly velocity: VectorField;
  /** The rate of strain S, without its trace. */
  readonly normal: VectorField;
  readonly shear: VectorField;
  readonly density: Reals;
  /** ρ|S|. */
  readonly vigour: Reals;
}

/** The derivative of a component across its axis, as the mean over the four edges of a cell. */
function across(field: Reals, own: Axis, cross: Axis, index: Integer, cell: Integer): Real {
  let total = 0;
  for (let corner = 0; corner < 4; corner++)
    total += gradientOnFace(
      field,
      cross,
      index + (corner >> 1),
      cell + (corner & 1) * own.stride + (corner >> 1) * cross.stride,
    );
  return 0.25 * total;
}

export function resolveStrain(
  i: Integer,
  j: Integer,
  k: Integer,
  {
    grid,
    velocity,
    density,
    resolved,
  }: { grid: Geometry; velocity: VectorField; density: Coefficient; resolved: Resolved },
): void {
  const cell = cellAt(grid, i, j, k);
  const { x, y, z } = velocity;
  const stretch: Vector = {
    x: gradientInCell(x, grid.x, i, cell),
    y: gradientInCell(y, grid.y, j, cell),
    z: gradientInCell(z, grid.z, k, cell),
  };
  const strain: Tensor = {
    normal: addScaled(stretch, -(stretch.x + stretch.y + stretch.z) / 3, { x: 1, y: 1, z: 1 }),
    shear: {
      x: 0.5 * (across(x, grid.x, grid.y, j, cell) + across(y, grid.y, grid.x, i, cell)),
      y: 0.5 * (across(y, grid.y, grid.z, k, cell) + across(z, grid.z, grid.y, j, cell)),
      z: 0.5 * (across(z, grid.z, grid.x, i, cell) + across(x, grid.x, grid.z, k, cell)),
    },
  };
  store(resolved.velocity, cell, {
    x: 0.5 * (x[cell] + x[cell + grid.x.stride]),
    y: 0.5 * (y[cell] + y[cell + grid.y.stride]),
    z: 0.5 * (z[cell] + z[cell + grid.z.stride]),
  });
  store(resolved.normal, cell, strain.normal);
  store(resolved.shear, cell, strain.shear);
  resolved.density[cell] = at(density, cell);
  resolved.vigour[cell] = at(density, cell) * Math.sqrt(2 * contract(strain, strain));
}

/** The test filter along one axis, for the offsets −1, 0 and 1. It is two cells wide. */
const shares = [0.25, 0.5, 0.25];

/** 0 along an axis that has dropped out. A bound that is not constant also spares the compiler 27 copies of a loop. */
function reachOf(axis: Axis): Integer {
  return axis.stride > 0 ? 1 : 0;
}

function shareOf(grid: Geometry, a: Integer, b: Integer, c: Integer): Real {
  return shares[a] * (grid.y.stride > 0 ? shares[b] : 1) * (grid.z.stride > 0 ? shares[c] : 1);
}

function neighbour(grid: Geometry, cell: Integer, a: Integer, b: Integer, c: Integer): Integer {
  return cell + (a - 1) + (b - 1) * grid.strideY + (c - 1) * grid.strideZ;
}

/** L:M and M:M, where the stress L between the two filters should be (CΔ)² M. */
export interface Fit {
  readonly product: Reals;
  readonly square: Reals;
}

export function compareFilters(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, resolved, fit }: { grid: Geometry; resolved: Resolved; fit: Fit },
): void {
  const cell = cellAt(grid, i, j, k);
  const own = load(resolved.velocity, cell);
  const none: Tensor = { normal: zero(), shear: zero() };
  let mass = 0;
  let momentum = zero();
  let flux = none;
  let strain = none;
  let stress = none;
  for (let c = 1 - reachOf(grid.z); c < 2 + reachOf(grid.z); c++) {
    for (let b = 1 - reachOf(grid.y); b < 2 + reachOf(grid.y); b++) {
      for (let a = 0; a < 3; a++) {
        const other = neighbour(grid, cell, a, b, c);
        const share = shareOf(grid, a, b, c);
        const weight = share * resolved.density[other];
        // Relative to the cell's own, so that a fast stream costs no digits.
        const velocity = addScaled(load(resolved.velocity, other), -1, own);
        const rate: Tensor = { normal: load(resolved.normal, other), shear: load(resolved.shear, other) };
        mass += weight;
        momentum = addScaled(momentum, weight, velocity);
        flux = plus(flux, weight, outer(velocity));
        strain = plus(strain, weight, rate);
        stress = plus(stress, share * resolved.vigour[other], rate);
      }
    }
  }
  const leonard = plus(flux, -mass, outer(scale(1 / mass, momentum)));
  const halfModel = plus(stress, (-4 * Math.sqrt(2 * contract(strain, strain))) / mass, strain);
  fit.product[cell] = 2 * contract(leonard, halfModel);
  fit.square[cell] = 4 * contract(halfModel, halfModel);
}

/** In a vortex that turns almost rigidly the fit divides by a vanishing strain. */
export const largestConstant = 0.3;

function widthIfActive(axis: Axis, index: Integer): Real {
  return overGap(axis, index) > 0 ? width(axis, index) : 1;
}

interface Closing {
  readonly grid: Geometry;
  readonly fit: Fit;
  readonly vigour: Reals;
  /** Two over the number of axes that have not dropped out. */
  readonly exponent: Real;
  readonly eddies: Reals;
}

/** Fits over the cells of the test filter, and allows no backscatter. */
export function findEddyViscosity(i: Integer, j: Integer, k: Integer, values: Closing): void {
  const { grid, fit } = values;
  const cell = cellAt(grid, i, j, k);
  let product = 0;
  let square = 0;
  for (let c = 1 - reachOf(grid.z); c < 2 + reachOf(grid.z); c++) {
    for (let b = 1 - reachOf(grid.y); b < 2 + reachOf(grid.y); b++) {
      for (let a = 0; a < 3; a++) {
        const share = shareOf(grid, a, b, c);
        product += share * fit.product[neighbour(grid, cell, a, b, c)];
        square += share * fit.square[neighbour(grid, cell, a, b, c)];
      }
    }
  }
  const volume = widthIfActive(grid.x, i) * widthIfActive(grid.y, j) * widthIfActive(grid.z, k);
  const most = largestConstant * largestConstant * volume ** values.exponent;
  values.eddies[cell] = product > 0 ? values.vigour[cell] * Math.min(most, product / square) : 0;
}

registerKernels(import.meta.url, { resolveStrain, compareFilters, findEddyViscosity });
