import { type Integer, type Integers, type Real, registerKernels } from '../compute/kernel.js';

interface Entrance {
  /** Each particle's first cell along the cut axis. */
  readonly cells: Integers;
  /** The window's first layer. */
  readonly first: Integer;
  /** In layers; 0 unless the axis is periodic. */
  readonly period: Integer;
  /** The layers of the window in which a first cell may lie. */
  readonly lowest: Integer;
  readonly highest: Integer;
}

/** Renumbers a particle's first cell by the layers of a window. Returns 1 if it does not fit there. */
export function enterWindow(index: Integer, { cells, first, period, lowest, highest }: Entrance): Real {
  const turns: Integer = Math.floor((cells[index] - first - lowest + 0.5) / Math.max(1, period));
  const layer = cells[index] - first - period * turns;
  cells[index] = layer;
  return layer < lowest || layer > highest ? 1 : 0;
}

registerKernels(import.meta.url, { enterWindow });
