import type { Bound, Field } from '../compute/backend.js';
import { inTurn, type Parcel, type Region, Route } from '../compute/ranks/ranks.js';
import { fourfold, type Placing, type Slabs } from '../compute/ranks/slabs.js';
import { maximumNow, numbersOf } from '../compute/ranks/split.js';
import type { AxisIndex } from '../grid/grid.js';
import { component, type Mesh } from '../grid/mesh.js';
import type { Axis } from '../grid/operators.kernel.js';
import { enterWindow } from '../grid/window.kernel.js';
import { SolverError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import { scaledValue } from '../particles/particles.kernel.js';
import type { Line } from './bundle.kernel.js';
import type { Ruler, Weights } from './weights.kernel.js';

/** The layers that particles may go beyond those they reached when their window was laid. */
const leeway = 3;

/** The shortest run of layers that holds all that are marked. It may pass the end of a periodic axis. */
export function shortestRun(marked: Uint8Array, periodic: boolean): [first: number, end: number] {
  let run: [number, number] = [marked.indexOf(1), marked.lastIndexOf(1) + 1];
  if (run[0] < 0) return [0, 1];
  for (let [below, layer] = [run[0], run[0] + 1]; periodic && layer < marked.length; layer++) {
    if (!marked[layer]) continue;
    if (below + marked.length + 1 - layer < run[1] - run[0]) run = [layer, below + marked.length + 1];
    below = layer;
  }
  return run;
}

/**
 * A bundle over the layers of the grid that this rank's particles reach, whichever ranks hold them: the particles are
 * shared out by their number, which in a bed is far from the way the cells are. Its layers count from 0.
 */
export class Window {
  cells: Field;
  placing!: Placing;
  /** The geometry along the cut axis, by those layers. */
  axis!: Bound<Axis>;
  private first = 0;
  private length = 0;
  private readonly periodic: boolean;
  private routes!: Record<'fetch' | 'own' | 'others', Route>;
  /** Where the layers of the windows belong in this slab, unless they are put there directly; and what they hold. */
  private overlaps: Required<Omit<Region, 'sheets'>>[] = [];
  private received = new Float64Array(0);
  /** The faces of a periodic axis, from the window's first on. */
  private turned?: Pick<Bound<Ruler>, 'lower' | 'faces' | 'widths'>;

  constructor(
    private readonly mesh: Mesh,
    readonly slabs: Slabs,
    private readonly particles: Particles,
    /** Of a particle's weights. */
    private readonly span: number,
    /** Whether a particle also reaches every cell that it touches. */
    private readonly bodily: boolean,
  ) {
    this.periodic = mesh.periodic[slabs.axis];
    this.cells = mesh.backend.reals(0);
    if (particles.domain) particles.domain.axis = slabs.axis === 1 ? 'y' : 'z';
    this.lay(0, span);
  }

  /** A line of the whole grid along the cut axis, by the window's layers. */
  line({ lowest, highest }: Line): Line {
    const [lower, upper] = this.periodic ? [0, this.length - 1] : [lowest - this.first, highest - this.first];
    return {
      stride: this.axis.stride,
      period: 0,
      lowest: Math.max(0, lower),
      highest: Math.min(this.length - 1, upper),
    };
  }

  /** For a kernel that finds a particle's cells by itself: its ruler and line along an axis, which count from `bodyOrigin`. */
  measure(axis: AxisIndex, ruler: Bound<Ruler>, line: Line): { ruler: Bound<Ruler>; line: Line } {
    const stride = [1, this.placing.strideY, this.placing.strideZ][axis];
    return { ruler: { ...ruler, ...(axis === this.slabs.axis && this.turned) }, line: { ...line, stride } };
  }

  get bodyOrigin(): number {
    return this.placing.origin - (this.periodic ? 0 : this.first * this.axis.stride);
  }

  /** Renumbers each particle's first cell by the window's layers. If any rank's do not fit, the numbers are of no use. */
  enter(table: Bound<Weights>): boolean {
    const { first, length, span, slabs, periodic, particles } = this;
    const reach = this.reach();
    const values = {
      cells: table.first,
      first,
      period: periodic ? slabs.layers : 0,
      lowest: periodic || first >= 0 ? reach : 0,
      highest: length - span - (periodic || first + length <= slabs.layers ? reach : 0),
    };
    return !(maximumNow(this.mesh.backend, enterWindow, particles.stored, values) > 0);
  }

  /** Moves the window over the particles, and enters them. */
  cover(table: Bound<Weights>): void {
    const { span, periodic, particles } = this;
    const { layers } = this.slabs;
    const [cells, marked] = [numbersOf(table.first), new Uint8Array(layers)];
    for (let place = 0; place < particles.stored; place++) marked[Math.max(0, this.image(cells[place]))] = 1;
    const [lowest, end] = shortestRun(marked, periodic);
    const margin = this.reach() + leeway;
    const [first, last] = [lowest - margin, end + span - 1 + margin];
    if (periodic) this.lay(first, last);
    else this.lay(Math.max(-1, first), Math.min(layers + 1, last));
    if (!this.enter(table)) throw new SolverError('the particles diverged: a position is not finite');
  }

  /** Fills the window from a bundle on the mesh. */
  fetch(bundle: Field): void {
    this.slabs.ranks.exchange(this.routes.fetch, numbersOf(bundle), numbersOf(this.cells));
  }

  /** The transpose, into a bundle of zeros. It also fills that bundle's ghosts between ranks. */
  flush(bundle: Field): void {
    const { routes, received, slabs } = this;
    const [window, values] = [numbersOf(this.cells), numbersOf(bundle)];
    slabs.ranks.exchange(routes.own, window, values);
    slabs.ranks.exchange(routes.others, window, received);
    let next = 0;
    for (const { offset, run, rows } of this.overlaps)
      for (let row = 0; row < rows[0]; row++)
        for (let index = 0; index < run; index++) values[offset + row * rows[1] + index] += received[next++];
    this.mesh.ghosts.exchangeBundle(bundle);
  }

  /** The layers that a body may touch on either side of its weights. */
  private reach(): number {
    if (!this.bodily) return 0;
    const { mesh, slabs, particles } = this;
    const largest = Math.max(
      0,
      maximumNow(particles.backend, scaledValue, particles.stored, { column: particles.envelope.radius, factor: 1 }),
    );
    const finest = mesh.grid.widths[slabs.axis].reduce((least, width) => Math.min(least, width));
    return Math.min(slabs.layers, Math.ceil(largest / finest));
  }

  private lay(first: number, end: number): void {
    const { mesh, slabs, periodic } = this;
    const { backend, geometry, everything, grid } = mesh;
    const length = end - first;
    [this.first, this.length] = [first, length];
    const { strideY } = geometry;
    const strideZ = slabs.axis === 1 && geometry.strideZ > 0 ? strideY * length : geometry.strideZ;
    const planes = slabs.axis === 2 ? length : everything.end[2] - everything.first[2];
    this.placing = { origin: 8 + (slabs.axis === 2 ? strideY : strideZ), strideY, strideZ };
    const needed = 4 * (8 + (strideZ > 0 ? strideZ * planes : strideY * length));
    if (needed > this.cells.length || 2 * needed < this.cells.length) this.cells = backend.reals(needed);
    const whole = component(geometry, slabs.axis);
    const shifted = (field: Field, layers = length): Field =>
      backend.reals(
        Array.from({ length: layers + 2 }, (_, index) => numbersOf(field)[this.image(first + index - 1) + 1] ?? 0),
      );
    this.axis = {
      stride: slabs.axis === 1 ? strideY : strideZ,
      widths: shifted(whole.widths),
      inverseWidths: shifted(whole.inverseWidths),
      inverseGaps: shifted(whole.inverseGaps),
      lowerShares: shifted(whole.lowerShares),
    };
    if (periodic && this.bodily) {
      const faceAt = (face: number): number =>
        grid.faces[slabs.axis][this.image(face)] + grid.size[slabs.axis] * Math.floor(face / slabs.layers);
      const faces = Array.from({ length: slabs.layers + 1 }, (_, index) => faceAt(first + index));
      this.turned = { lower: faces[0], faces: backend.reals(faces), widths: shifted(whole.widths, slabs.layers) };
    }
    this.planRoutes(slabs.ranks.join(Float64Array.of(first, end)));
  }

  /** From the first layer and the end of every rank's window. */
  private planRoutes(extents: Float64Array): void {
    const { mesh, slabs } = this;
    const { rank, size } = slabs.ranks;
    const layersOf = (holder: number) =>
      Array.from({ length: extents[2 * holder + 1] - extents[2 * holder] }, (_, tag) => {
        const layer = this.image(extents[2 * holder] + tag);
        const owner = slabs.ownerOf(Math.max(0, Math.min(slabs.layers - 1, layer)));
        // A periodic window may hold a layer twice.
        return { tag, layer, holder, owner, isDirect: owner === holder && tag < slabs.layers };
      });
    const inWindow = layersOf(rank).map((item) => ({
      ...{ ...item, peer: item.owner },
      ...fourfold(mesh.layerRegion(item.tag, this.placing)),
    }));
    const inSlab = Array.from({ length: size }, (_, holder) => layersOf(holder).filter(({ owner }) => owner === rank))
      .flat()
      .map((item) => ({ ...item, peer: item.holder, ...fourfold(mesh.layerRegion(item.layer)) }));
    const overlaps = inSlab.filter(({ isDirect }) => !isDirect);
    const lengths = overlaps.map(({ run, rows }) => run * rows[0]);
    const inBuffer = inTurn(lengths).map(
      (place, index): Parcel => ({ ...place, peer: overlaps[index].peer, tag: overlaps[index].tag }),
    );
    this.overlaps = overlaps;
    this.received = new Float64Array(lengths.reduce((total, length) => total + length, 0));
    this.routes = {
      fetch: new Route(inWindow, inSlab),
      own: new Route(
        inSlab.filter(({ isDirect }) => isDirect),
        inWindow.filter(({ isDirect }) => isDirect),
      ),
      others: new Route(
        inBuffer,
        inWindow.filter(({ isDirect }) => !isDirect),
      ),
    };
  }

  private image(layer: number): number {
    const { layers } = this.slabs;
    return this.periodic ? ((layer % layers) + layers) % layers : layer;
  }
}
