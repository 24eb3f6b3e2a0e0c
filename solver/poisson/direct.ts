import type { Bound, Box, Field, List, Triple } from '../compute/backend.js';
import { type Placing, pointsIn } from '../compute/ranks/slabs.js';
import { type AxisIndex, axes, eachAxis, type Grid } from '../grid/grid.js';
import { component, type Mesh, type Vector, vectorOf } from '../grid/mesh.js';
import { type Transform, transformLines } from './fourier.kernel.js';
import { batch, type Lines } from './lines.kernel.js';
import { divideByEigenvalues, solveLines } from './modes.kernel.js';
import { type Ends, identityShuffle, type Modes, planTransform } from './transforms.js';
import { Transpose } from './transpose.js';

/** For each axis, what holds at its ends; undefined if they differ. */
type AllEnds = Triple<Ends | undefined>;

function untransformable(mesh: Mesh, ends: AllEnds): AxisIndex[] {
  const { widths, size } = mesh.grid;
  return axes.filter(
    (axis) => !ends[axis] || widths[axis].some((width) => Math.abs(width - widths[axis][0]) > 1e-13 * size[axis]),
  );
}

/** One for about each batch of lines. A thread finds its share from its number times the lines, in 32 bits. */
function threadsOnAdapter({ cells, count }: Grid): number {
  const mostLines = count / Math.min(count, ...cells.filter((along) => along > 1));
  return Math.ceil(Math.min(4096, count / Math.max(...cells) / batch, 2 ** 30 / mostLines));
}

/** The cells that this process holds, in a field or in its transpose. */
interface View {
  readonly cells: Box;
  readonly grid: Placing;
  readonly lines: Triple<Bound<Lines>>;
  /** From the first of those cells on. */
  readonly eigenvalues: Vector;
}

/** The equation with a constant coefficient, by fast transforms along two axes and a tridiagonal solve along the third. */
export class DirectSolver {
  /** The axis left to the tridiagonal solve; none if all are periodic, and all are transformed. */
  readonly lineAxis?: AxisIndex;
  private readonly transforms: (Modes & { axis: AxisIndex })[];
  private readonly eigenvalues: Vector;
  private readonly view: View;
  private readonly turned?: View & { readonly transpose: Transpose };
  private readonly workers: List;
  private readonly identity: Bound<Transform>['before'];
  private readonly crossSection: number;

  /** At most one axis may be stretched or have unlike ends, and that one must not be periodic. */
  static applies(mesh: Mesh, ends: AllEnds): boolean {
    const awkward = untransformable(mesh, ends);
    return awkward.length <= 1 && awkward.every((axis) => !mesh.periodic[axis]);
  }

  constructor(
    private readonly mesh: Mesh,
    ends: AllEnds,
    private readonly reach: Vector,
  ) {
    const { backend, grid, geometry, slabs } = mesh;
    const { cells, size } = grid;
    this.lineAxis = untransformable(mesh, ends)[0] ?? axes.findLast((axis) => !mesh.periodic[axis]);
    const others = axes.filter((axis) => axis !== this.lineAxis);
    this.crossSection = others.reduce((area: number, axis) => (area * size[axis]) / cells[axis], 1);
    this.transforms = others
      .filter((axis) => !mesh.dropsOut(axis))
      .map((axis) => ({ axis, ...planTransform(backend, cells[axis], ends[axis] as Ends) }));
    const eigenvaluesFrom = (first: Triple): Vector =>
      vectorOf((axis) => {
        const modes = this.transforms.find((item) => item.axis === axis);
        const own = modes?.eigenvalues.slice(first[axis]);
        return backend.reals(own?.map((value) => value * (cells[axis] / size[axis]) ** 2) ?? 1);
      });
    this.eigenvalues = eigenvaluesFrom([0, 0, 0]);
    const workers = backend.adapter ? threadsOnAdapter(grid) : backend.threads;
    const scratch = backend.reals(2 * workers * (Math.max(...cells) + 1) * batch);
    const viewOf = (box: Box, placing: Placing): View => {
      const { first, end } = box;
      const strides = [1, placing.strideY, placing.strideZ];
      const origin = placing.origin + first[0] + first[1] * strides[1] + first[2] * strides[2];
      const direction = (axis: AxisIndex): Bound<Lines>['along'] => ({
        count: end[axis] - first[axis],
        stride: strides[axis],
      });
      const lines = eachAxis((axis) => {
        const [across, sheets] = axes.filter((other) => other !== axis).map(direction);
        return { origin, along: direction(axis), across, sheets, workers, scratch };
      });
      return { cells: box, grid: placing, lines, eigenvalues: eigenvaluesFrom(first) };
    };
    this.view = viewOf(mesh.cells, geometry);
    const transpose = slabs && new Transpose(mesh, slabs, this.lineAxis);
    this.turned = transpose && { transpose, ...viewOf(transpose.cells, transpose.placing) };
    this.workers = { count: workers, cost: (2 * pointsIn(mesh.cells)) / workers };
    this.identity = identityShuffle(backend, cells[this.lineAxis ?? 0]);
  }

  /** The two fields may be one. */
  solve(source: Field, coefficient: number, solution: Field): void {
    const { mesh, lineAxis, turned, workers, identity } = this;
    const { backend, geometry } = mesh;
    let [view, input, output] = [this.view, source, solution];
    /** Moves the values to where the lines along an axis are whole. */
    const linesAlong = (axis: AxisIndex): Bound<Lines> => {
      if (turned && view !== turned && axis === mesh.slabs?.axis) {
        turned.transpose.load(input);
        [view, input, output] = [turned, turned.transpose.field, turned.transpose.field];
      } else if (view === turned && axis === turned.transpose.axis) {
        turned.transpose.store(solution);
        [view, input, output] = [this.view, solution, solution];
      }
      return view.lines[axis];
    };
    for (const { axis, forward } of this.transforms) {
      const lines = linesAlong(axis);
      backend.run(transformLines, workers, { lines, transform: forward, input, output });
      input = output;
    }
    const scale = 1 / (coefficient * this.crossSection);
    if (lineAxis === undefined) {
      const { eigenvalues } = this;
      backend.run(divideByEigenvalues, view.cells, { grid: view.grid, eigenvalues, scale, input, output });
    } else {
      const lines = linesAlong(lineAxis);
      const [acrossEigenvalues, sheetEigenvalues] = axes
        .filter((axis) => axis !== lineAxis)
        .map((axis) => component(view.eigenvalues, axis));
      const line = { reach: component(this.reach, lineAxis), widths: component(geometry, lineAxis).widths };
      backend.run(solveLines, workers, {
        lines,
        ...line,
        acrossEigenvalues,
        sheetEigenvalues,
        scale,
        input,
        output,
        identity,
      });
    }
    input = output;
    for (const { axis, backward } of this.transforms.toReversed()) {
      const lines = linesAlong(axis);
      backend.run(transformLines, workers, { lines, transform: backward, input, output });
    }
    if (view === turned) turned.transpose.store(solution);
  }
}
