import type { Bound, Box, Triple } from '../compute/backend.js';
import { between } from '../compute/ranks/slabs.js';
import { axes, eachAxis, Grid } from '../grid/grid.js';
import { Mesh, vectorOf } from '../grid/mesh.js';
import { coarseSlabs, Straddle } from './straddle.js';
import type { Transfer } from './transfer.kernel.js';

export interface Coarsening {
  readonly mesh: Mesh;
  readonly transfer: Bound<Transfer>;
  /** The same, but it leaves out the fine cells of the rank below. */
  readonly ownTransfer: Bound<Transfer>;
  readonly straddle?: Straddle;
  /** The rows along x to which this rank's fine cells add. */
  readonly rows: Box;
}

/** Cells up to this much wider than the thinnest are merged along with them. */
const tolerableAspect = 1.5;

/**
 * Ever coarser meshes, down to one cell. Only the thinnest cells are merged, so the meshes tend to isotropy
 * (Esmaily 2018, Eqs. 12-14), and a point smoother suffices however the grid is stretched.
 */
export function coarsen(finest: Mesh): Coarsening[] {
  const pairs = finest.grid.widths.flatMap((widths) =>
    Array.from(widths.slice(1), (width, index) => width + widths[index]),
  );
  const levels: Coarsening[] = [];
  let fine = finest;
  for (
    let widest = tolerableAspect * pairs.reduce((least, width) => Math.min(least, width), Infinity);
    fine.grid.count > 1;
    widest *= 2
  ) {
    const { faces, cells } = fine.grid;
    const kept = eachAxis((axis) => keptFaces(faces[axis], widest));
    if (axes.every((axis) => kept[axis].length > cells[axis])) continue;
    const { slabs } = fine;
    const mesh = new Mesh(
      fine.backend,
      new Grid(eachAxis((axis) => Float64Array.from(kept[axis], (face) => faces[axis][face]))),
      fine.periodic,
      slabs && coarseSlabs(slabs, kept[slabs.axis]),
    );
    const transfer = connect(fine, mesh, kept, [0, 0, 0]);
    const straddle = slabs && new Straddle(slabs, mesh, kept[slabs.axis]);
    const rows = { cost: 4 * mesh.grid.cells[0], ...between(mesh.cells, 0, 0, 1) };
    const own = mesh.slabs;
    levels.push({
      mesh,
      transfer,
      ownTransfer: slabs ? connect(fine, mesh, kept, fine.cells.first) : transfer,
      straddle,
      rows: own && straddle?.above ? between(rows, own.axis, own.first, own.end + 1) : rows,
    });
    fine = mesh;
  }
  return levels;
}

function keptFaces(faces: Float64Array, widest: number): number[] {
  const kept = [0];
  for (let face = 0; face < faces.length - 1; kept.push(face)) face += faces[face + 2] - faces[face] <= widest ? 2 : 1;
  return kept;
}

/** Takes the fine cells from `lowest` up to the end of this rank's slab. */
function connect(fine: Mesh, coarse: Mesh, kept: readonly number[][], lowest: Triple): Bound<Transfer> {
  const { backend } = fine;
  const mergings = vectorOf((axis) => {
    const faces = kept[axis];
    const [fineGaps, coarseGaps] = [fine.gaps(axis), coarse.gaps(axis)];
    return {
      parents: backend.integers(faces.slice(1).flatMap((upper, parent) => Array(upper - faces[parent]).fill(parent))),
      children: backend.integers(
        [...faces, fine.grid.cells[axis]].map((face) => Math.max(lowest[axis], Math.min(face, fine.cells.end[axis]))),
      ),
      gapRatios: backend.reals(
        faces.map((face, index) => (coarse.dropsOut(axis) ? 0 : fineGaps[face] / coarseGaps[index])),
      ),
    };
  });
  return { fine: fine.geometry, coarse: coarse.geometry, ...mergings };
}
