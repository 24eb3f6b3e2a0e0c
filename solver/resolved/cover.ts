import type { Bound, Field, Triple } from '../compute/backend.js';
import { type AxisIndex, axes, eachAxis } from '../grid/grid.js';
import { component, type Mesh, type Vector, vectorOf } from '../grid/mesh.js';
import { withHeadroom } from '../particles/neighbours.js';
import type { Bodies } from './bodies.js';
import { findTies, gatherTies, scatterTies, sumInertia, type Ties, type Weighting, weighTies } from './cover.kernel.js';
import { Points } from './lines.js';
import { type addFraction, paintCells } from './paint.kernel.js';
import type { Operand, Stencil, valueOnFace } from './stencil.kernel.js';

/** `coupled` are the ties of the viscous solve, and `covered` the faces inside the bodies. */
export type Reach = 'coupled' | 'covered';

interface Store extends Record<Reach, Bound<Weighting>> {
  readonly ties: Bound<Ties>;
}

/** Where the bodies lie on the grid. All work is in windows around them, and so linear in their number. */
export class Cover {
  /** The components of the velocity that are solved for. */
  readonly axes: readonly AxisIndex[];
  readonly stencils: Triple<Bound<Stencil>>;
  /** A bound on the weight of a face in its own Laplacian. */
  readonly stiffest: number;
  private readonly centres: Triple<Points>;
  private readonly faces: Triple<Points>;
  private readonly stores: Store[];
  private readonly starts: Int32Array;
  private readonly buffers: Record<'sums' | 'velocities' | 'matrices' | 'densities', Field>;
  private readonly placed: Float64Array;
  private tasks = { count: 0, cost: 1 };
  private diffusion = Number.NaN;

  constructor(
    private readonly mesh: Mesh,
    private readonly bodies: Bodies,
    private readonly density: number,
    private readonly scratch: Field,
  ) {
    const { backend, geometry } = mesh;
    const { count } = bodies;
    this.axes = axes.filter((axis) => !mesh.dropsOut(axis));
    [this.centres, this.faces] = [false, true].map((onFaces) =>
      eachAxis((axis) => new Points(mesh, axis, onFaces, count)),
    );
    this.stencils = eachAxis((own) => ({
      grid: geometry,
      ...vectorOf((axis) => this.pointsOf(own, axis).line),
      axis: component(geometry, own),
      own,
    }));
    this.stiffest = this.axes.reduce(
      (total: number, axis) => total + Math.max(this.centres[axis].stiffest, this.faces[axis].stiffest),
      0,
    );
    this.stores = this.axes.map(() => this.allocate(0));
    this.starts = new Int32Array(count);
    this.buffers = {
      sums: backend.reals(6 * count),
      velocities: backend.reals(6 * count),
      matrices: backend.reals(36 * count),
      densities: backend.reals(bodies.all.map(({ nature }) => (nature.free.length > 0 ? nature.density : 0))),
    };
    this.placed = new Float64Array(6 * count).fill(Number.NaN);
  }

  /** Finds the ties, unless no body has moved. Says whether it did. */
  place(): boolean {
    const { mesh, bodies, starts, stores, placed } = this;
    const { backend } = mesh;
    const { pose } = bodies.columns;
    const still = bodies.all.every(({ nature }, body) => {
      const same = (freedom: number): boolean => pose[6 * body + freedom] === placed[6 * body + freedom];
      return same(0) && same(1) && same(2) && (nature.solid.vertices.length === 0 || same(5));
    });
    if (still) return false;
    placed.set(pose);
    backend.write(bodies.shapes.pose, pose);
    for (const points of [...this.centres, ...this.faces]) points.locate(bodies.all);
    for (const own of this.axes) {
      const [x, y, z] = eachAxis((axis) => this.pointsOf(own, axis));
      let room = 0;
      for (let body = 0; body < bodies.count; body++) {
        starts[body] = room;
        room += (x.to[body] - x.from[body]) * (y.to[body] - y.from[body]) * (z.to[body] - z.from[body]);
      }
      if (room > stores[own].ties.cell.length) stores[own] = this.allocate(withHeadroom(room));
      const { ties } = stores[own];
      backend.write(ties.start, starts);
      this.tasks = { count: bodies.count, cost: 1 + (2 * room) / bodies.count };
      backend.run(findTies, this.tasks, { stencil: this.stencils[own], shapes: bodies.shapes, ties });
    }
    this.diffusion = Number.NaN;
    return true;
  }

  /** Renews the weights and the bodies' matrices, for this step times the kinematic viscosity. */
  async weigh(diffusion: number): Promise<void> {
    if (diffusion === this.diffusion) return;
    const { bodies, density, scratch, stores } = this;
    const [{ backend }, { matrices }] = [this.mesh, this.buffers];
    const common = { count: bodies.count, diffusion, density, scratch };
    for (const own of this.axes) backend.run(weighTies, 1, { stencil: this.stencils[own], ...stores[own], ...common });
    for (const reach of ['coupled', 'covered'] as const) {
      backend.fill(matrices, 0);
      for (const own of this.axes)
        backend.run(sumInertia, this.tasks, { ties: stores[own].ties, own, masses: stores[own][reach].mass, matrices });
      bodies.columns[reach].set(await backend.read(matrices));
    }
    for (const [index, body] of bodies.all.entries()) body.factorise(index);
    this.diffusion = diffusion;
  }

  /** Six sums for each body: over its faces by their masses or, without a reach, over all its ties by their volumes. */
  gather(sample: typeof valueOnFace, operands: readonly Bound<Operand>[], reach?: Reach): Promise<Float64Array> {
    const [{ backend }, { sums }] = [this.mesh, this.buffers];
    backend.fill(sums, 0);
    for (const own of this.axes) {
      const store = this.stores[own];
      const masses = reach ? store[reach].mass : store.ties.volume;
      backend.run(gatherTies, this.tasks, { ties: store.ties, operand: operands[own], sample, masses, sums });
    }
    return backend.read(sums);
  }

  /** Adds `weight` times the step from what was gathered to the bodies' velocities. Gives its sum of squares. */
  async scatter(velocity: Vector, reach: Reach, weight = 1): Promise<number> {
    const [{ backend }, { velocities }, { count, columns }] = [this.mesh, this.buffers, this.bodies];
    backend.write(velocities, columns.velocity);
    let squared = 0;
    for (const own of this.axes) {
      const [{ ties, [reach]: weighting }, field] = [this.stores[own], component(velocity, own)];
      const values = { ties, own, count, velocities, shares: weighting.share, weight, field };
      squared += await backend.sum(scatterTies, 1, values);
    }
    return squared;
  }

  /** Leaves the ghosts. */
  paint(field: Field, brush: typeof addFraction): void {
    this.mesh.backend.run(paintCells, 1, {
      stencil: { ...this.stencils[0], x: this.centres[0].line },
      shapes: this.bodies.shapes,
      count: this.bodies.count,
      deep: this.axes.length - 2,
      densities: this.buffers.densities,
      brush,
      field,
    });
  }

  private pointsOf(own: AxisIndex, axis: AxisIndex): Points {
    return (axis === own ? this.faces : this.centres)[axis];
  }

  private allocate(room: number): Store {
    const { backend } = this.mesh;
    const [start, end] = [0, 1].map(() => backend.integers(this.bodies.count));
    const [i, j, k, cell] = [0, 1, 2, 3].map(() => backend.integers(room));
    const [volume, nextLever, lastLever, grip, value] = [0, 1, 2, 3, 4].map(() => backend.reals(room));
    const [coupled, covered] = [0, 1].map(() => ({ share: backend.reals(room), mass: backend.reals(room) }));
    return { ties: { start, end, i, j, k, cell, volume, nextLever, lastLever, grip, value }, coupled, covered };
  }
}
