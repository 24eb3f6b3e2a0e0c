import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { storeQuad } from '../coupling/bundle.kernel.js';
import { cellAt, cellVolume, type Geometry, type Layout } from '../grid/operators.kernel.js';

interface Following {
  readonly grid: Layout;
  readonly pressure: Reals;
  readonly seen: Reals;
  /** The share of the way that the pressure seen goes towards the flow's. */
  readonly share: Real;
  /** One over the time since the last pressure, or 0. */
  readonly inverseGap: Real;
  readonly cells: Reals;
}

export function packPressure(i: Integer, j: Integer, k: Integer, values: Following): void {
  const cell = cellAt(values.grid, i, j, k);
  const change = values.share * (values.pressure[cell] - values.seen[cell]);
  values.seen[cell] += change;
  storeQuad(values.cells, cell, { x: values.seen[cell], y: change * values.inverseGap, z: 0, extra: 0 });
}

/** A unit drop of pressure gives the volume of a bubble the acceleration 4πR/ρ. */
export function packYield(
  index: Integer,
  { radius, density, items }: { radius: Reals; density: Real; items: Reals },
): void {
  storeQuad(items, index, { x: (4 * Math.PI * radius[index]) / density, y: 0, z: 0, extra: 0 });
}

export function unpackYield(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, cells, source }: { grid: Geometry; cells: Reals; source: Reals },
): Real {
  const cell = cellAt(grid, i, j, k);
  source[cell] = cells[4 * cell] * cellVolume(grid, i, j, k);
  return source[cell];
}

export function valueInCell(i: Integer, j: Integer, k: Integer, { grid, field }: { grid: Layout; field: Reals }): Real {
  return field[cellAt(grid, i, j, k)];
}

registerKernels(import.meta.url, { packPressure, packYield, unpackYield, valueInCell });
