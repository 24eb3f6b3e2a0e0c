import type { Bound, Field } from '../compute/backend.js';
import type { Integers } from '../compute/kernel.js';
import type { Stopwatch } from '../compute/stopwatch.js';
import { eachAxis } from '../grid/grid.js';
import { component, vectorOf } from '../grid/mesh.js';
import { fillBins } from '../particles/neighbours.js';
import type { Particles } from '../particles/particles.js';
import type { VectorField } from '../particles/vector.kernel.js';
import { unsort } from './charges.kernel.js';
import { EwaldModes } from './ewald.js';
import { type Polynomial, pairField, pairPotential } from './laws.kernel.js';
import { ChargeMesh } from './mesh.js';
import { copySorted, groupSize, listRoom, pageSize, type Sorted, sumNear } from './near.kernel.js';
import { fitScreening, type Quantity } from './screening.js';
import type { ChargeSettings } from './tuning.js';

/** Sums over all images of a periodic box: a smooth part by modes or on a mesh, and the rest over near pairs. */
export class PeriodicSum {
  private readonly sorted: Bound<Sorted>;
  private readonly grain: number;
  private readonly sums: Field;
  private readonly pages: { readonly scratch: Field; readonly kept: Field<Integers> };
  private readonly far: EwaldModes | ChargeMesh;
  private readonly screening?: Record<Quantity, Bound<Polynomial>>;

  /** It is at its best with about `count` particles, and right with any number. */
  constructor(
    private readonly particles: Particles,
    private readonly settings: ChargeSettings,
    count: number,
    private readonly watch: Stopwatch<'sorting' | 'longRange' | 'shortRange'>,
  ) {
    const { backend, capacity, periods } = particles;
    const { cells, degree = 0, gradient = 'spectral', splitting, cutOff = 0, largestWavenumber = 0 } = settings;
    const size = eachAxis((axis) => component(periods.length, axis));
    // A row is as wide as a cube that holds a group, and finely cut along its length.
    const width = Math.cbrt((groupSize * size[0] * size[1] * size[2]) / count);
    const counts = eachAxis((axis) => Math.min(count, Math.ceil(size[axis] / (axis === 0 ? width / 6 : width))));
    this.grain = 2 ** Math.ceil(Math.log2(2 * Math.max(...size) + cutOff));
    this.sorted = {
      bins: {
        ...vectorOf((axis) => ({
          lower: component(periods.lower, axis),
          perLength: counts[axis] / size[axis],
          count: counts[axis],
        })),
        bin: backend.integers(capacity),
        members: backend.integers(capacity),
        start: backend.integers(counts[0] * counts[1] * counts[2] + 1),
      },
      size: vectorOf((axis) => size[axis] + this.grain - this.grain),
      sources: backend.reals(4 * (capacity + groupSize)),
    };
    this.sums = backend.reals(4 * capacity);
    this.pages = {
      scratch: backend.reals(pageSize * backend.threads),
      kept: backend.integers(listRoom * backend.threads),
    };
    this.far = cells
      ? new ChargeMesh(backend, size, capacity, { cells, degree, gradient, splitting })
      : new EwaldModes(backend, size, splitting as number, largestWavenumber);
    if (splitting) {
      const fit = (quantity: Quantity): Bound<Polynomial> => fitScreening(backend, quantity, splitting, cutOff);
      this.screening = { field: fit('field'), potential: fit('potential') };
    }
  }

  /** In units where 1/(4π ε) = 1. A potential lacks the term of a net charge. */
  evaluate(quantity: Quantity, charge: Field, core: number, result: VectorField): void {
    const { particles, sorted, grain, sums, pages, screening, watch } = this;
    const { backend, stored: count, position } = particles;
    const { cutOff = 0 } = this.settings;
    watch.start();
    fillBins(particles, sorted.bins);
    backend.run(copySorted, { count, cost: 4 }, { ...sorted, position, charge, grain });
    watch.lap('sorting');
    this.far.evaluate(quantity, sorted.sources, count, sums);
    watch.lap('longRange');
    if (screening) {
      const workers = backend.threads;
      const pairs = {
        cutOff,
        core,
        law: quantity === 'field' ? pairField : pairPotential,
        screening: screening[quantity],
      };
      backend.run(
        sumNear,
        { count: workers, cost: (200 * count) / workers },
        { ...sorted, ...pairs, ...pages, workers, sums },
      );
    }
    watch.lap('shortRange');
    backend.run(unsort, count, { members: sorted.bins.members, sums, result });
    watch.lap('sorting');
  }
}
