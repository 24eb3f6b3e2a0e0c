import { type Integer, type Reals, registerKernels } from '../compute/kernel.js';
import { cellAt, type Layout } from '../grid/operators.kernel.js';
import { addScaledQuad, fold, type Line, loadQuad, storeQuad } from './bundle.kernel.js';

export interface Spreading {
  readonly line: Line;
  /** 1 for the axis of the line. */
  readonly along: { readonly x: Integer; readonly y: Integer; readonly z: Integer };
  /** For each cell of the line, the part of its difference from each neighbour that it takes. */
  readonly fromBelow: Reals;
  readonly fromAbove: Reals;
}

/** One explicit step of diffusion along one axis. */
export function spread(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, spreading, source, target }: { grid: Layout; spreading: Spreading; source: Reals; target: Reals },
): void {
  const { line, along, fromBelow, fromAbove } = spreading;
  const cell = cellAt(grid, i, j, k);
  const index = along.x * i + along.y * j + along.z * k;
  const own = loadQuad(source, cell);
  const below = addScaledQuad(loadQuad(source, cell + (fold(line, index - 1) - index) * line.stride), -1, own);
  const above = addScaledQuad(loadQuad(source, cell + (fold(line, index + 1) - index) * line.stride), -1, own);
  storeQuad(target, cell, addScaledQuad(addScaledQuad(own, fromBelow[index], below), fromAbove[index], above));
}

registerKernels(import.meta.url, { spread });
