import type { Bound } from '../compute/backend.js';
import type { Flow } from '../flow/flow.js';
import { axes, axisNames } from '../grid/grid.js';
import { component } from '../grid/mesh.js';
import { InputError, requireChoice, requireKeys } from '../input.js';
import type { Particles } from '../particles/particles.js';
import { fates, type ParcelOptions } from './options.js';
import type { Ends } from './sides.kernel.js';

/** What the parcels meet along each axis that is not periodic. Also checks the options. */
export function endsOf(flow: Flow, particles: Particles, given: ParcelOptions['sides'] = {}): Bound<Ends>[] {
  requireKeys('axis', given, axisNames);
  const outlets = flow.assembly.boundaries.sidesOf('open', 'outflow');
  return axes.flatMap((axis) => {
    const [name, faces] = [axisNames[axis], flow.grid.faces[axis]];
    const own = given[name];
    if (flow.mesh.periodic[axis]) {
      if (own) throw new InputError(`the ${name} axis is periodic, so it has no sides for parcels to meet`);
      return [];
    }
    const usual = [false, true].map((upper) =>
      outlets.some((side) => side.axis === axis && side.upper === upper) ? 'remove' : 'reflect',
    );
    const both = typeof own === 'string' ? [own, own] : (own ?? usual);
    if (both.length !== 2)
      throw new InputError(
        `the sides of the parcels along ${name} must be one of ${fates.join(' and ')}, or a list of two`,
      );
    const [lowerReflects, upperReflects] = both.map(
      (fate) => requireChoice('fate at a side', fate, fates) === 'reflect',
    );
    return {
      ...{ lower: faces[0], upper: faces[faces.length - 1], lowerReflects, upperReflects },
      ...{ position: component(particles.position, axis), velocity: component(particles.velocity, axis) },
    };
  });
}
