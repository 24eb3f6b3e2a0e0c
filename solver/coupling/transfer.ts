import type { Bound, Field, List, Triple } from '../compute/backend.js';
import { type AxisIndex, axes, axisNames, eachAxis } from '../grid/grid.js';
import { component, type Mesh, type Vector, vectorOf } from '../grid/mesh.js';
import {
  InputError,
  requireChoice,
  requireKeys,
  requireMemory,
  requireNonNegative,
  requirePositive,
} from '../input.js';
import type { Particles } from '../particles/particles.js';
import type { Line } from './bundle.kernel.js';
import { Diffusion } from './diffusion.js';
import type { TransferOptions } from './options.js';
import { scatterOverlaps } from './overlap.kernel.js';
import {
  addAmounts,
  addVolume,
  anyCells,
  batch,
  gather,
  type Stencil,
  scatter,
  threeCells,
  twoCells,
} from './transfer.kernel.js';
import * as weights from './weights.kernel.js';
import { Window } from './window.js';

const linear = { place: weights.placeLinear, weigh: weights.linearWeight, spanOf: twoCells, span: 2, options: [] };
const kernels = {
  trilinear: linear,
  gaussian: {
    place: weights.placeGaussian,
    weigh: weights.storedWeight,
    spanOf: anyCells,
    span: undefined,
    options: ['deviation'],
  },
  filter: { place: weights.placeSpline, weigh: weights.splineWeight, spanOf: threeCells, span: 3, options: ['width'] },
  overlap: linear,
  'four-point': {
    place: weights.placeMirroredCubic,
    weigh: weights.storedWeight,
    spanOf: anyCells,
    span: undefined,
    options: [],
  },
};

/** Between sides, an axis of fewer than four cells has a polynomial of lower degree. */
function lagrangeSpan(mesh: Mesh, axis: AxisIndex): number {
  return mesh.periodic[axis] && !mesh.dropsOut(axis) ? 4 : Math.min(4, mesh.grid.cells[axis]);
}

/** Enough cells to reach five standard deviations on either side. */
function gaussianSpan({ grid }: Mesh, axis: AxisIndex, deviation: number): number {
  const widths = grid.widths[axis];
  if (widths.length > 1 && deviation < 0.499 * Math.max(...widths)) {
    throw new InputError(
      `the deviation of the Gaussian must be at least half the widest cell along ${axisNames[axis]}, which is ${Math.max(...widths)} m`,
    );
  }
  return Math.min(widths.length, 2 * Math.ceil((5 * deviation) / Math.min(...widths)) + 1);
}

/**
 * Carries bundles of four quantities between the centres of the cells and the particles. Depositing is the transpose
 * of smoothing and then interpolating.
 */
export class Transfer {
  readonly lines: Vector<Line>;
  /** The same for a bundle just deposited, which between ranks has ghosts. */
  readonly depositLines: Vector<Line>;
  /** A bundle on the grid and one for the particles, for anybody to use until the next operation. */
  readonly scratch: { readonly cells: Field; readonly items: Field };
  private kind: (typeof kernels)[keyof typeof kernels];
  readonly placements: Vector<Bound<weights.Placement>>;
  private readonly order: Triple<AxisIndex>;
  private stencil: Bound<Stencil>;
  private withGhosts: Bound<Stencil>;
  private readonly diffusion?: Diffusion;
  private readonly window?: Window;
  private readonly cost: number;
  readonly find: typeof weights.cellOf;

  /** Deposits are shared among threads in slabs along `gravity`, across which a bed is even. */
  constructor(
    private readonly mesh: Mesh,
    private readonly particles: Particles,
    readonly options: TransferOptions,
    gravity: Triple,
  ) {
    const { backend, grid, periodic, strides } = mesh;
    this.kind = kernels[requireChoice('kernel', options.kernel, Object.keys(kernels) as (keyof typeof kernels)[])];
    requireKeys(`option of the ${options.kernel} kernel`, options, ['kernel', ...this.kind.options]);
    const deviation = options.kernel === 'gaussian' ? requirePositive('the deviation', options.deviation) : 0;
    const spans = eachAxis(
      (axis) => this.kind.span ?? (deviation > 0 ? gaussianSpan(mesh, axis, deviation) : lagrangeSpan(mesh, axis)),
    );
    const { capacity } = particles;
    requireMemory(`the weights of ${capacity} particles`, 16 * capacity * (spans[0] + spans[1] + spans[2]));
    this.cost = spans[0] * spans[1] * spans[2];
    this.find = axes.every((axis) => grid.isEven(axis)) ? weights.evenCellOf : weights.cellOf;
    this.lines = vectorOf((axis) => ({
      stride: strides[axis],
      period: periodic[axis] ? grid.cells[axis] : 0,
      lowest: 0,
      highest: grid.cells[axis] - 1,
    }));
    this.window =
      mesh.slabs && new Window(mesh, mesh.slabs, particles, spans[mesh.slabs.axis], options.kernel === 'overlap');
    this.depositLines = vectorOf((axis) => {
      const line = component(this.lines, axis);
      return axis === mesh.slabs?.axis && periodic[axis]
        ? { ...line, period: 0, lowest: -1, highest: line.highest + 1 }
        : line;
    });
    this.placements = vectorOf((axis) => ({
      ruler: {
        cells: grid.cells[axis],
        periodic: periodic[axis],
        lower: grid.faces[axis][0],
        length: grid.size[axis],
        faces: backend.reals(grid.faces[axis]),
        widths: component(mesh.geometry, axis).widths,
        deviation,
      },
      table: {
        span: spans[axis],
        first: backend.integers(capacity),
        entries: backend.reals(capacity * (this.kind.span ? 1 : 2 * spans[axis])),
      },
    }));
    const acrossY = grid.cells[2] === 1 || (grid.cells[1] > 1 && Math.abs(gravity[2]) > Math.abs(gravity[1]));
    this.order = acrossY ? [0, 2, 1] : axes;
    this.scratch = { cells: this.onCells(), items: this.onParticles() };
    [this.stencil, this.withGhosts] = this.stencils();
    if (options.kernel === 'filter')
      this.diffusion = new Diffusion(
        mesh,
        this.depositLines,
        requireNonNegative('the width', options.width),
        this.onCells(),
      );
  }

  /** Whether it has the four-point kernel. */
  get isCubic(): boolean {
    return this.kind.place === weights.placeMirroredCubic || this.kind.place === weights.placeInnerCubic;
  }

  /** Where nothing is deposited, the four-point kernel need not mirror at the sides. */
  interpolateOnly(): void {
    if (this.isCubic) this.kind = { ...this.kind, place: weights.placeInnerCubic };
  }

  /** A new bundle on the grid. */
  onCells(): Field {
    return this.mesh.backend.reals(4 * this.mesh.length);
  }

  /** A new bundle for the particles. It does not follow them when they are sorted. */
  onParticles(): Field {
    return this.mesh.backend.reals(4 * this.particles.capacity);
  }

  /** Finds the weights of the places where the particles were `lag` ago. They hold until the particles move. Over ranks, particles may change places. */
  locate(lag = 0): void {
    const { particles, window } = this;
    this.weigh(lag);
    if (!window) return;
    const { table } = component(this.placements, window.slabs.axis);
    if (window.enter(table)) return;
    particles.domain?.regroup();
    this.weigh(lag);
    window.cover(table);
    [this.stencil, this.withGhosts] = this.stencils();
  }

  private weigh(lag: number): void {
    const { backend, stored: count, position, velocity } = this.particles;
    const { x, y, z } = this.placements;
    backend.run(
      weights.locate,
      { count, cost: 10 },
      { x, y, z, place: this.kind.place, find: this.find, position, velocity, lag },
    );
  }

  /** Call once on a bundle that is to be interpolated. */
  smooth(cells: Field): void {
    this.diffusion?.apply(cells);
  }

  /** Without `ghosts`, the quantities have zero gradient at the sides. */
  interpolate(cells: Field, items: Field, ghosts = false): void {
    const { backend, stored: count } = this.particles;
    this.window?.fetch(cells);
    const range = { count: Math.ceil(count / batch), cost: batch * this.cost };
    backend.run(gather, range, {
      stencil: ghosts ? this.withGhosts : this.stencil,
      count,
      cells: this.window?.cells ?? cells,
      items,
    });
  }

  /** Sets the cells to the particles' amounts per volume. A parcel's amounts are those of one of its particles. */
  deposit(items: Field, cells: Field, add = addAmounts, multiplicity = this.particles.multiplicity): void {
    const { backend } = this.mesh;
    const { range, slabs } = this.shareOut();
    backend.fill(cells, 0);
    const { stencil, window } = this;
    if (window) backend.fill(window.cells, 0);
    backend.run(scatter, range, { stencil, slabs, cells: window?.cells ?? cells, items, multiplicity, add });
    window?.flush(cells);
    this.smooth(cells);
  }

  /** From volumes and their rates of growth, sets the cells to the solid fraction and its rate of change. */
  depositVolumes(items: Field, cells: Field): void {
    const { particles, window } = this;
    const { backend, position, velocity, envelope } = particles;
    if (this.options.kernel === 'overlap') {
      // A parcel that collides is one sphere of its whole volume.
      const { radius } = envelope;
      const multiplicity = envelope === particles ? particles.multiplicity : this.mesh.uniform(1);
      const [inner, middle, outer] = this.order.map((axis) => ({
        ruler: component(this.placements, axis).ruler,
        line: component(this.lines, axis),
        ...window?.measure(axis, component(this.placements, axis).ruler, component(this.lines, axis)),
        position: component(position, axis),
        velocity: component(velocity, axis),
      }));
      const { range, slabs } = this.shareOut();
      const [origin, target] = [window?.bodyOrigin ?? this.stencil.origin, window?.cells ?? cells];
      for (const bundle of new Set([cells, target])) backend.fill(bundle, 0);
      backend.run(scatterOverlaps, range, {
        origin,
        inner,
        middle,
        outer,
        slabs,
        radius,
        items,
        multiplicity,
        cells: target,
      });
      window?.flush(cells);
    } else this.deposit(items, cells, addVolume);
  }

  private shareOut(): { range: List; slabs: { tasks: number; count: number } } {
    const { backend, stored: count } = this.particles;
    const tasks = count * this.cost > 2e4 ? backend.threads : 1;
    return { range: { count: tasks, cost: 1e4 }, slabs: { tasks, count } };
  }

  private stencils(): Bound<Stencil>[] {
    // Only linear weights can make use of the value on a side.
    return [this.arrange(0), this.arrange(this.kind.span === 2 ? 1 : 0)];
  }

  private arrange(ghosts: number): Bound<Stencil> {
    const { geometry, periodic } = this.mesh;
    const { window } = this;
    const { origin, strideY, strideZ } = window?.placing ?? geometry;
    const [inner, middle, outer] = this.order.map((axis) => {
      const inside = { ...component(this.lines, axis), stride: [1, strideY, strideZ][axis] };
      const line = periodic[axis] ? inside : { ...inside, lowest: -ghosts, highest: inside.highest + ghosts };
      const isCut = window && axis === window.slabs.axis;
      return {
        line: isCut ? window.line(line) : line,
        table: component(this.placements, axis).table,
        axis: isCut ? window.axis : component(geometry, axis),
        velocity: component(this.particles.velocity, axis),
      };
    });
    return { origin, inner, middle, outer, spanOf: this.kind.spanOf, weigh: this.kind.weigh };
  }
}
