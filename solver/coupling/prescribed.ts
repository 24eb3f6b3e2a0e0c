import { prescribeVector } from '../flow/boundaries.js';
import type { Flow } from '../flow/flow.js';
import { prescribe } from '../formula/formula.js';
import { evaluate } from '../grid/fields.kernel.js';
import { axes } from '../grid/grid.js';
import { component, type Vector } from '../grid/mesh.js';
import { requireKeys } from '../input.js';
import type { SuspensionOptions } from './options.js';

/** Makes a flow follow formulas instead of its equations. Its boundaries still set the ghosts. */
export async function prescribeFlow(flow: Flow, given: Required<SuspensionOptions>['prescribed']): Promise<void> {
  requireKeys('prescribed field', given, ['velocity', 'pressure']);
  const velocities = await prescribeVector('the prescribed velocity', given.velocity);
  const pressure = await prescribe('the prescribed pressure', given.pressure ?? 0);
  const { mesh, assembly } = flow;
  const { backend, geometry: grid } = mesh;
  const impose = (velocity: Vector, time: number, pressureTime: number): void => {
    for (const axis of axes) {
      const values = { grid, field: component(velocity, axis), given: velocities[axis], places: mesh.places(axis) };
      backend.run(evaluate, { cost: 20, ...mesh.share(mesh.points(axis)) }, { time, ...values });
    }
    assembly.boundaries.fillGhosts(velocity, time);
    if (given.pressure === undefined) return;
    const values = { grid, field: assembly.projection.pressure, given: pressure, places: mesh.places('cell') };
    backend.run(evaluate, { cost: 20, ...mesh.cells }, { time: pressureTime, ...values });
    mesh.ghosts.extend(values.field);
  };
  impose(flow.velocity.current, 0, 0);
  flow.impose = impose;
}
