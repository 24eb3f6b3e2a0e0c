import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { storeQuad } from '../coupling/bundle.kernel.js';
import { cellAt, type Layout, type VectorField } from '../grid/operators.kernel.js';

/** For each cell along an axis, four faces: their offsets in a field, and their weights. */
export interface FaceWeights {
  readonly offsets: Integers;
  readonly weights: Reals;
}

interface Centring {
  readonly grid: Layout;
  readonly x: FaceWeights;
  readonly y: FaceWeights;
  readonly z: FaceWeights;
  readonly velocity: VectorField;
  /** So much of this is taken off. */
  readonly other: VectorField;
  readonly share: Real;
  readonly cells: Reals;
}

function centred(faces: FaceWeights, field: Reals, other: Reals, share: Real, index: Integer, cell: Integer): Real {
  let total = 0;
  for (let point = 0; point < 4; point++) {
    const face = cell + faces.offsets[4 * index + point];
    total += faces.weights[4 * index + point] * (field[face] - share * other[face]);
  }
  return total;
}

export function packCubic(i: Integer, j: Integer, k: Integer, values: Centring): void {
  const { velocity, other, share } = values;
  const cell = cellAt(values.grid, i, j, k);
  storeQuad(values.cells, cell, {
    x: centred(values.x, velocity.x, other.x, share, i, cell),
    y: centred(values.y, velocity.y, other.y, share, j, cell),
    z: centred(values.z, velocity.z, other.z, share, k, cell),
    extra: 0,
  });
}

registerKernels(import.meta.url, { packCubic });
