// B-splines of any degree for the shared transfer kernels, and the influence function of Hockney and Eastwood.
import { type Integer, type Real, type Reals, registerClosures, registerKernels } from '../compute/kernel.js';
import { loadQuad, quad, storeQuad } from '../coupling/bundle.kernel.js';
import type { Share } from '../coupling/transfer.kernel.js';
import type { Weight, Weights } from '../coupling/weights.kernel.js';
import { type Axis, cellAt, type Layout } from '../grid/operators.kernel.js';
import { dot, load, type Vector, type Vectors } from '../particles/vector.kernel.js';

export const highestDegree = 6;
/** The room for one charge's weights along an axis: one vector. */
export const weightRoom = 8;

interface Splines {
  readonly sources: Reals;
  readonly perLength: Vector;
  /** For each power of the place within a cell, its coefficient in each weight. */
  readonly pieces: Reals;
  readonly x: Weights;
  readonly y: Weights;
  readonly z: Weights;
}

function placeAlong({ span, first, entries }: Weights, pieces: Reals, rank: Integer, inCells: Real): void {
  const start = inCells - 0.5 * span + 1;
  const within = start - Math.floor(start);
  first[rank] = Math.floor(start);
  for (let lane = 0; lane < weightRoom; lane++) {
    let weight = 0;
    for (let power = highestDegree; power >= 0; power--) weight = weight * within + pieces[weightRoom * power + lane];
    entries[weightRoom * rank + lane] = weight;
  }
}

export function placeCharge(rank: Integer, { sources, perLength, pieces, x, y, z }: Splines): void {
  const place = loadQuad(sources, rank);
  placeAlong(x, pieces, rank, place.x * perLength.x);
  placeAlong(y, pieces, rank, place.y * perLength.y);
  placeAlong(z, pieces, rank, place.z * perLength.z);
}

export function listedWeight({ entries }: Weights, _axis: Axis, index: Integer, point: Integer): Weight {
  return { value: entries[weightRoom * index + point], slope: 0 };
}

export function fiveCells(_table: Weights): Integer {
  return 5;
}

export function sixCells(_table: Weights): Integer {
  return 6;
}

export function sevenCells(_table: Weights): Integer {
  return 7;
}

/** To a field of single numbers. */
export function addCharge(cells: Reals, cell: Integer, { amounts }: Share): void {
  cells[cell] += amounts.extra;
}

/** For each mode along an axis, three entries: an alias, the mode itself, and the other alias. */
interface Waves {
  readonly wavenumber: Reals;
  /** The power of the spline, times the screening, over the square of the spline's power in all aliases. */
  readonly share: Reals;
  /** One entry for each mode: what the gradient takes for its wavenumber. */
  readonly derivative: Reals;
}

interface Influence {
  readonly x: Waves;
  readonly y: Waves;
  readonly z: Waves;
  /** Whether it is to give the best potential, or else the best field. */
  readonly ofPotential: boolean;
  readonly quarter: Layout;
  readonly influence: Reals;
}

/** Yao 2018, Eq. 27, with R in place of its misprinted square. */
export function findInfluence(i: Integer, j: Integer, k: Integer, values: Influence): void {
  const { x, y, z, ofPotential, quarter, influence } = values;
  const derivative: Vector = { x: x.derivative[i], y: y.derivative[j], z: z.derivative[k] };
  let total = 0;
  for (let c = 3 * k; c < 3 * k + 3; c++) {
    for (let b = 3 * j; b < 3 * j + 3; b++) {
      for (let a = 3 * i; a < 3 * i + 3; a++) {
        const wave: Vector = { x: x.wavenumber[a], y: y.wavenumber[b], z: z.wavenumber[c] };
        total += (x.share[a] * y.share[b] * z.share[c] * (ofPotential ? 1 : dot(derivative, wave))) / dot(wave, wave);
      }
    }
  }
  // Leaving out the mean is what adds the neutralising background.
  const divisor = ofPotential ? Math.min(1, i + j + k) : dot(derivative, derivative);
  influence[cellAt(quarter, i, j, k)] = divisor > 0 ? (4 * Math.PI * total) / divisor : 0;
}

interface Product {
  readonly grid: Layout;
  readonly rows: Integer;
  readonly planes: Integer;
  /** The influence function is even, so only half of the rows and half of the planes are stored. */
  readonly quarter: Layout;
  readonly influence: Reals;
  readonly modes: Reals;
}

export function applyInfluence(i: Integer, j: Integer, k: Integer, values: Product): void {
  const { grid, rows, planes, quarter, influence, modes } = values;
  modes[cellAt(grid, i, j, k)] *= influence[cellAt(quarter, i, Math.min(j, rows - j), Math.min(k, planes - k))];
}

export function bundleField(cell: Integer, { field, bundle }: { field: Vectors; bundle: Reals }): void {
  storeQuad(bundle, cell, quad(load(field, cell), 0));
}

registerClosures(import.meta.url, { listedWeight, fiveCells, sixCells, sevenCells, addCharge });
registerKernels(import.meta.url, { placeCharge, findInfluence, applyInfluence, bundleField });
