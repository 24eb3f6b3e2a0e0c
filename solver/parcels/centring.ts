import type { Bound, Field } from '../compute/backend.js';
import { refuseIfSplit } from '../compute/ranks/split.js';
import type { AxisIndex } from '../grid/grid.js';
import { type Mesh, type Vector, vectorOf } from '../grid/mesh.js';
import { type FaceWeights, packCubic } from './centring.kernel.js';

function faceWeights({ backend, grid, periodic, strides }: Mesh, axis: AxisIndex): Bound<FaceWeights> {
  const [cells, faces] = [grid.cells[axis], grid.faces[axis]];
  const count = periodic[axis] ? 4 : Math.min(4, cells + 1);
  const [offsets, weights] = [new Int32Array(4 * cells), new Float64Array(4 * cells)];
  for (const [cell, centre] of grid.centres[axis].entries()) {
    const first = periodic[axis] ? cell - 1 : Math.max(0, Math.min(cells + 1 - count, cell - 1));
    const nodes = Array.from({ length: count }, (_, point) => {
      const turns = periodic[axis] ? Math.floor((first + point) / cells) : 0;
      const face = first + point - turns * cells;
      return { face, place: faces[face] + turns * grid.size[axis] };
    });
    for (const [point, { face, place }] of nodes.entries()) {
      offsets[4 * cell + point] = (face - cell) * strides[axis];
      weights[4 * cell + point] = nodes.reduce(
        (product, other, index) =>
          index === point ? product : (product * (centre - other.place)) / (place - other.place),
        1,
      );
    }
  }
  return { offsets: backend.integers(offsets), weights: backend.reals(weights) };
}

/** Brings a velocity to the centres of the cells by cubics. The mean of two faces would hold the four-point kernel to second order. */
export class CubicCentring {
  private readonly faces: Vector<Bound<FaceWeights>>;

  constructor(private readonly mesh: Mesh) {
    refuseIfSplit(mesh.backend, 'the four-point kernel in one-way coupling');
    this.faces = vectorOf((axis) => faceWeights(mesh, axis));
  }

  /** Fills a bundle with a velocity, or with its change since an earlier one. */
  pack(cells: Field, velocity: Vector, earlier?: Vector): void {
    const { backend, geometry: grid } = this.mesh;
    const less = { other: earlier ?? velocity, share: earlier ? 1 : 0 };
    backend.run(packCubic, { ...this.mesh.cells, cost: 4 }, { grid, ...this.faces, velocity, ...less, cells });
  }
}
