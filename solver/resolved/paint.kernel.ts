// Changes a field of the cells in and around the bodies.
import { type Integer, type Real, type Reals, registerClosures, registerKernels } from '../compute/kernel.js';
import { cellAt } from '../grid/operators.kernel.js';
import { distanceAt, figureOf, type Shapes } from './shapes.kernel.js';
import { around, centreWeight, type Stencil } from './stencil.kernel.js';

/** A cell and a body. The share grows from 0 to 1 over a cell's width, and at 1 all faces of the cell are inside. */
export interface Spot {
  readonly stencil: Stencil;
  readonly field: Reals;
  readonly i: Integer;
  readonly j: Integer;
  readonly k: Integer;
  readonly share: Real;
  readonly density: Real;
}

export function addFraction({ share }: Spot, value: Real): Real {
  return Math.min(1, value + share);
}

/** A face outside a body must keep the fluid's density, or the projection would overshoot there. */
export function raiseDensity({ share, density }: Spot, value: Real): Real {
  return share >= 1 ? Math.max(value, density) : value;
}

/** A sweep of Gauss and Seidel for Laplace's equation. */
export function smoothInside({ stencil, field, i, j, k, share }: Spot, value: Real): Real {
  return share >= 1 ? around(stencil, field, i, j, k) / centreWeight(stencil, i, j, k) : value;
}

interface Painting {
  /** Of the centres. */
  readonly stencil: Stencil;
  readonly shapes: Shapes;
  readonly count: Integer;
  /** 0 or 1: whether the widths along z count. */
  readonly deep: Real;
  readonly densities: Reals;
  readonly brush: (spot: Spot, value: Real) => Real;
  readonly field: Reals;
}

/** Serial. */
export function paintCells(_task: Integer, { stencil, shapes, count, deep, densities, brush, field }: Painting): void {
  const { grid, x, y, z } = stencil;
  for (let body = 0; body < count; body++) {
    const figure = figureOf(shapes, body);
    for (let sheet = z.from[body]; sheet < z.to[body]; sheet++) {
      for (let row = y.from[body]; row < y.to[body]; row++) {
        for (let column = x.from[body]; column < x.to[body]; column++) {
          const i = x.indices[column];
          const j = y.indices[row];
          const k = z.indices[sheet];
          const width = Math.max(x.lengths[i], y.lengths[j], deep * z.lengths[k]);
          const share = 0.5 - distanceAt(figure, x.places[column], y.places[row], z.places[sheet]) / width;
          const cell = cellAt(grid, i, j, k);
          if (share > 0) field[cell] = brush({ stencil, field, i, j, k, share, density: densities[body] }, field[cell]);
        }
      }
    }
  }
}

registerClosures(import.meta.url, { addFraction, raiseDensity, smoothInside });
registerKernels(import.meta.url, { paintCells });
