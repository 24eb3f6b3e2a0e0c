import type { Field } from '../compute/backend.js';
import { axes } from '../grid/grid.js';
import { component, type Mesh, type Vector, varying } from '../grid/mesh.js';
import { carryCentrally, carryUpwind, limitChanges, reachSide } from './transport.kernel.js';

/**
 * The limited changes of a field from each of its points to halfway to the next. The field needs its ghosts. One on
 * faces gives a `grid` with their spacing.
 */
export function findChanges(mesh: Mesh, field: Field, changes: Vector, grid = mesh.geometry): void {
  const { backend, ghosts, cells, strides } = mesh;
  backend.run(limitChanges, cells, { grid, field, changes });
  for (const { axis, faces, ghost } of ghosts.sides)
    backend.run(reachSide, faces, { grid, field, changes: component(changes, axis), ghost, stride: strides[axis] });
  for (const axis of axes) ghosts.wrap(component(changes, axis));
}

/** Makes the flux of a cell quantity: central, or upwind with the monotonised central limiter. */
export class Advection {
  private readonly changes?: Vector;

  constructor(
    private readonly mesh: Mesh,
    bounded: boolean,
  ) {
    if (bounded) this.changes = mesh.vector();
  }

  /** The field needs its ghosts. The flux gets those of the periodic axes. */
  carry(carrier: Vector, field: Field, flux: Vector): void {
    const { backend, geometry: grid, ghosts, faces } = this.mesh;
    const { changes } = this;
    const carriage = { grid, carrier, cargo: varying(field), flux };
    if (changes) {
      findChanges(this.mesh, field, changes);
      backend.run(carryUpwind, faces, { carriage, changes });
    } else backend.run(carryCentrally, faces, carriage);
    for (const axis of axes) ghosts.wrap(component(flux, axis));
  }
}
