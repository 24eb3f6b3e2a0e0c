import { one, type Prescribed } from '../formula/functions.kernel.js';
import { evaluate } from './fields.kernel.js';
import { type Location, type Mesh, type Quantity, varying } from './mesh.js';

/** A prescribed quantity on a mesh. Runge-Kutta stages share their times in pairs, so the last one is kept. */
export class Evaluated {
  private readonly quantity: Quantity;
  private time = Number.NaN;

  constructor(
    private readonly mesh: Mesh,
    private readonly location: Location,
    private readonly given: Prescribed,
  ) {
    this.quantity = given.shape === one ? mesh.uniform(given.scale) : varying(mesh.field());
  }

  at(time: number): Quantity {
    const { mesh, location, given, quantity } = this;
    if (given.shape !== one && time !== this.time) {
      const values = { grid: mesh.geometry, field: quantity.values, given, places: mesh.places(location), time };
      mesh.backend.run(evaluate, { cost: 20, ...mesh.cells }, values);
      this.time = time;
    }
    return quantity;
  }
}
