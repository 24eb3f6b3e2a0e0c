import type { Backend, Bound, Field, Triple } from '../compute/backend.js';
import { vectorOf } from '../grid/mesh.js';
import { requireMemory } from '../input.js';
import { type Modes, sumModes, sumStructure } from './ewald.kernel.js';
import type { Quantity } from './screening.js';

/** The long-range part of the field, mode by mode. Of a mode and its opposite, one is taken twice. */
export class EwaldModes {
  private readonly modes: Bound<Modes>;

  constructor(
    private readonly backend: Backend,
    size: Triple,
    splitting: number,
    largest: number,
  ) {
    const volume = size[0] * size[1] * size[2];
    const pace = size.map((length) => (2 * Math.PI) / length);
    const most = pace.map((step) => Math.floor(largest / step));
    requireMemory("the modes of Ewald's sum for the charges", 400 * (most[0] + 1) * (most[1] + 1) * (most[2] + 1));
    const [first, start, weight]: [Triple[], number[], number[]] = [[], [0], []];
    for (let k = 0; k <= most[2]; k++) {
      for (let j = k > 0 ? -most[1] : 0; j <= most[1]; j++) {
        const across = (j * pace[1]) ** 2 + (k * pace[2]) ** 2;
        if (across > largest ** 2) continue;
        const reach = Math.floor(Math.sqrt(largest ** 2 - across) / pace[0]);
        const lowest = across > 0 ? -reach : 1;
        for (let i = lowest; i <= reach; i++) {
          const squared = (i * pace[0]) ** 2 + across;
          weight.push((8 * Math.PI * Math.exp(-squared / (2 * splitting) ** 2)) / (volume * squared));
        }
        first.push([lowest * pace[0], j * pace[1], k * pace[2]]);
        start.push(weight.length);
      }
    }
    this.modes = {
      rows: first.length,
      start: backend.integers(start),
      first: vectorOf((axis) => backend.reals(first.map((wave) => wave[axis]))),
      pace: pace[0],
      weight: backend.reals(weight),
      cosines: backend.reals(weight.length),
      sines: backend.reals(weight.length),
    };
  }

  /** Sets the sums to the quantity at the sources. */
  evaluate(quantity: Quantity, sources: Field, count: number, sums: Field): void {
    const { backend, modes } = this;
    backend.run(sumStructure, { count: modes.rows, cost: 30 * count }, { modes, sources, count });
    const ofPotential = quantity === 'potential';
    backend.run(sumModes, { count, cost: 30 * modes.rows }, { modes, sources, ofPotential, sums });
  }
}
