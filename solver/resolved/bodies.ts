import { hostArray, type State, setting } from '../checkpoint/state.js';
import type { Backend, Bound, Triple } from '../compute/backend.js';
import { type Columns, type Nature, RigidBody } from './body.js';
import type { Shapes } from './shapes.kernel.js';

const widths = { pose: 6, velocity: 6, acceleration: 6, load: 6, contact: 6, sums: 6, coupled: 36, covered: 36 };

/** All bodies. Their state is kept here, and copied to the back end for the kernels. */
export class Bodies {
  readonly all: readonly RigidBody[];
  readonly columns: Columns;
  readonly shapes: Bound<Shapes>;

  constructor(backend: Backend, natures: readonly Nature[], fluidDensity: number, gravity: Triple) {
    const eachColumn = (make: (name: keyof Columns, width: number) => Float64Array): Columns =>
      Object.fromEntries(
        Object.entries(widths).map(([name, width]) => [name, make(name as keyof Columns, width)]),
      ) as Columns;
    const columns = eachColumn((_, width) => new Float64Array(width * natures.length));
    this.columns = columns;
    this.all = natures.map((nature, index) => {
      const own = eachColumn((name, width) => columns[name].subarray(width * index, width * (index + 1)));
      return new RigidBody(nature, own, fluidDensity, gravity);
    });
    const solids = natures.map(({ solid }) => solid);
    const firstVertex = [0];
    for (const [index, { vertices }] of solids.entries()) firstVertex.push(firstVertex[index] + vertices.length);
    const [xs, ys] = [0, 1].map((axis) =>
      backend.reals(solids.flatMap(({ vertices }) => vertices.map((vertex) => vertex[axis]))),
    );
    this.shapes = {
      outer: backend.reals(solids.map(({ outer }) => outer)),
      inner: backend.reals(solids.map(({ inner }) => inner)),
      firstVertex: backend.integers(firstVertex),
      xs,
      ys,
      pose: backend.reals(columns.pose),
    };
  }

  get count(): number {
    return this.all.length;
  }

  state(): State {
    const stored = ['pose', 'velocity', 'acceleration', 'load', 'contact'] as const;
    return {
      radii: setting(this.all.map(({ nature }) => nature.solid.outer)),
      volumes: setting(this.all.map(({ nature }) => nature.solid.volume)),
      ...Object.fromEntries(stored.map((name) => [name, hostArray(this.columns[name])])),
    };
  }
}
