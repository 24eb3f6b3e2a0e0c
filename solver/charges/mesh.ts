import type { Backend, Bound, Box, Field, Triple } from '../compute/backend.js';
import {
  anyCells,
  gather,
  batch as gatherBatch,
  type Stencil,
  scatter,
  threeCells,
  twoCells,
} from '../coupling/transfer.kernel.js';
import { type AxisIndex, eachAxis } from '../grid/grid.js';
import { vectorOf } from '../grid/mesh.js';
import { type Layout, pickValue } from '../grid/operators.kernel.js';
import { requireMemory } from '../input.js';
import type { VectorField } from '../particles/vector.kernel.js';
import { type Transform, transformLines } from '../poisson/fourier.kernel.js';
import { batch, type Lines } from '../poisson/lines.kernel.js';
import { divideByEigenvalues } from '../poisson/modes.kernel.js';
import { planTransform } from '../poisson/transforms.js';
import * as kernels from './mesh.kernel.js';
import type { Quantity } from './screening.js';
import type { ChargeSettings } from './tuning.js';
import { aliasesOf, type ModesAlong, modesAlong, splinePieces } from './waves.js';

const spans = [anyCells, twoCells, threeCells, anyCells, kernels.fiveCells, kernels.sixCells, kernels.sevenCells];

/** Without a splitting, the mesh carries the whole of each charge. */
export type MeshSettings = Required<Pick<ChargeSettings, 'cells' | 'degree' | 'gradient'>> &
  Pick<ChargeSettings, 'splitting'>;

type Direction = 'forward' | 'backward' | 'descending';

/** The field of the charges on a periodic mesh, through Hartley transforms. */
export class ChargeMesh {
  private readonly widths: Triple;
  private readonly modes: Triple<ModesAlong>;
  private readonly grid: Layout;
  private readonly all: Box;
  private readonly field: VectorField;
  private readonly bundle: Field;
  private readonly stencil: Bound<Stencil>;
  private readonly pieces: Field;
  private readonly lines: Triple<Bound<Lines>>;
  private readonly transforms: Triple<Record<Direction, Bound<Transform>>>;
  private readonly eigenvalues: VectorField;
  private readonly influences: Partial<Record<Quantity, Field>> = {};

  constructor(
    private readonly backend: Backend,
    size: Triple,
    capacity: number,
    private readonly settings: MeshSettings,
  ) {
    const { cells, degree, gradient } = settings;
    // A spare row in each plane keeps a line along z out of a single set of the cache.
    const strides = [1, cells[0], cells[0] * (cells[1] + 1)];
    const length = strides[2] * cells[2];
    requireMemory(`a mesh of ${cells.join(' × ')} cells for the charges`, 62 * length + 210 * capacity);
    this.grid = { origin: 0, strideY: strides[1], strideZ: strides[2] };
    this.all = { first: [0, 0, 0], end: cells };
    this.widths = eachAxis((axis) => size[axis] / cells[axis]);
    this.modes = eachAxis((axis) => modesAlong(cells[axis], this.widths[axis], gradient));
    this.eigenvalues = vectorOf((axis) => backend.reals(this.modes[axis].eigenvalues));
    this.field = vectorOf(() => backend.reals(length));
    this.bundle = backend.reals(4 * length);
    this.pieces = backend.reals(splinePieces(degree));

    const [inner, middle, outer] = eachAxis((axis) => {
      const [stride, entries] = [strides[axis], backend.reals(kernels.weightRoom * capacity)];
      const inverseWidths = backend.reals(new Float64Array(cells[axis] + 2).fill(1 / this.widths[axis]));
      // An array whose values are never used can be any array.
      return {
        line: { stride, period: cells[axis], lowest: 0, highest: cells[axis] - 1 },
        table: { span: degree + 1, first: backend.integers(capacity), entries },
        axis: { stride, inverseWidths, widths: entries, inverseGaps: entries, lowerShares: entries },
        velocity: entries,
      };
    });
    this.stencil = { origin: 0, inner, middle, outer, spanOf: spans[degree], weigh: kernels.listedWeight };

    const workers = backend.threads;
    const scratch = backend.reals(2 * workers * (Math.max(...cells) + 1) * batch);
    const direction = (axis: AxisIndex, count = cells[axis]) => ({ count, stride: strides[axis] });
    const others = [
      { across: direction(1, length / cells[0]), sheets: direction(2, 1) },
      { across: direction(0), sheets: direction(2) },
      { across: direction(0, cells[0] * cells[1]), sheets: direction(1, 1) },
    ];
    this.lines = eachAxis((axis) => ({ origin: 0, along: direction(axis), ...others[axis], workers, scratch }));
    this.transforms = eachAxis((axis) => {
      const { forward, backward } = planTransform(backend, cells[axis], 'periodic');
      const { derivatives } = this.modes[axis];
      // Minus the derivative takes each Hartley mode from its mirror image, so it is only a shuffle.
      const order = backend.integers(derivatives.map((_, mode) => (cells[axis] - mode) % cells[axis]));
      return { forward, backward, descending: { ...backward, before: { order, signs: backend.reals(derivatives) } } };
    });
  }

  /** Sets the sums to the quantity at the sources. */
  evaluate(quantity: Quantity, sources: Field, count: number, sums: Field): void {
    const { backend, stencil, pieces, bundle, field } = this;
    const { x, y, z } = field;
    const perLength = vectorOf((axis) => 1 / this.widths[axis]);
    const tables = { x: stencil.inner.table, y: stencil.middle.table, z: stencil.outer.table };
    backend.run(kernels.placeCharge, { count, cost: 10 }, { sources, perLength, pieces, ...tables });
    const [tasks, points] = [backend.threads, (this.settings.degree + 1) ** 3];
    backend.fill(z, 0);
    const multiplicity = { value: 1, values: sources, pick: pickValue };
    const deposit = {
      stencil,
      slabs: { tasks, count },
      cells: z,
      items: sources,
      multiplicity,
      add: kernels.addCharge,
    };
    backend.run(scatter, { count: tasks, cost: (count * points) / tasks }, deposit);
    for (const axis of [0, 1, 2] as const) this.transform(axis, 'forward', z);
    this.solve(quantity, z);
    if (quantity === 'potential') {
      for (const axis of [0, 1, 2] as const) this.transform(axis, 'backward', z);
    } else {
      // The components share their passes for as long as they can.
      this.transform(0, 'descending', z, x);
      this.transform(1, 'backward', x);
      this.transform(2, 'backward', x);
      this.transform(0, 'backward', z);
      this.transform(1, 'descending', z, y);
      this.transform(2, 'backward', y);
      this.transform(1, 'backward', z);
      this.transform(2, 'descending', z);
    }
    backend.run(kernels.bundleField, z.length, { field: quantity === 'field' ? field : { x: z, y: z, z }, bundle });
    const range = { count: Math.ceil(count / gatherBatch), cost: gatherBatch * points };
    backend.run(gather, range, { stencil, count, cells: bundle, items: sums });
  }

  private transform(axis: AxisIndex, direction: Direction, input: Field, output = input): void {
    const lines = this.lines[axis];
    const range = { count: lines.workers, cost: (2 * input.length) / lines.workers };
    this.backend.run(transformLines, range, { lines, transform: this.transforms[axis][direction], input, output });
  }

  /** Turns the modes of the charge density into those of the potential. */
  private solve(quantity: Quantity, modes: Field): void {
    const { backend, grid, all, eigenvalues } = this;
    const { cells, degree, splitting } = this.settings;
    if (splitting === undefined) {
      backend.run(divideByEigenvalues, all, { grid, eigenvalues, scale: 4 * Math.PI, input: modes, output: modes });
      return;
    }
    const end = eachAxis((axis) => (axis === 0 ? cells[0] : Math.floor(cells[axis] / 2) + 1));
    const quarter = { origin: 0, strideY: end[0], strideZ: end[0] * end[1] };
    let influence = this.influences[quantity];
    if (!influence) {
      influence = this.influences[quantity] = backend.reals(quarter.strideZ * end[2]);
      const waves = vectorOf((axis) => {
        const { wavenumbers, derivatives } = this.modes[axis];
        const { wavenumber, share } = aliasesOf(wavenumbers, this.widths[axis], degree, splitting);
        return {
          wavenumber: backend.reals(wavenumber),
          share: backend.reals(share),
          derivative: backend.reals(derivatives),
        };
      });
      const values = { ...waves, ofPotential: quantity === 'potential', quarter, influence };
      backend.run(kernels.findInfluence, { ...all, end, cost: 30 }, values);
    }
    backend.run(kernels.applyInfluence, all, { grid, rows: cells[1], planes: cells[2], quarter, influence, modes });
  }
}
