// The surfaces through which parcels enter.
import type { Triple } from '../compute/backend.js';
import { type AxisIndex, axes, axisNames, eachAxis } from '../grid/grid.js';
import type { Mesh } from '../grid/mesh.js';
import {
  InputError,
  requireChoice,
  requireKeys,
  requireNonNegative,
  requirePositive,
  requireVector,
} from '../input.js';
import { addScaled, cross, magnitude, scale, vectorOf } from '../particles/vector.kernel.js';
import { type Injector, sideNames } from './options.js';

/** A piece of an inlet, over which the flux is even. */
export interface Patch {
  readonly centre: Triple;
  /** Its part of the whole area. */
  readonly share: number;
  /** Takes two numbers that are uniform in [0, 1) to a point that is uniform over the patch. */
  point(first: number, second: number): Triple;
}

export interface Inlet {
  readonly patches: readonly Patch[];
  /** `inward` is 1 or −1, and `depth` is the width of the cells next to it. */
  readonly side?: { readonly axis: AxisIndex; readonly inward: number; readonly area: number; readonly depth: number };
}

/** A patch for each cell. */
function sideInlet({ grid, periodic }: Mesh, name: string): Inlet {
  const number = sideNames.indexOf(requireChoice('side', name, sideNames));
  const [axis, upper] = [axes[number >> 1], number % 2];
  if (periodic[axis])
    throw new InputError(`the ${axisNames[axis]} axis is periodic, so it has no side to inject through`);
  const [along, across] = axes.filter((other) => other !== axis);
  const { faces, widths, cells, size } = grid;
  const area = size[along] * size[across];
  const patches = Array.from({ length: cells[along] * cells[across] }, (_, index): Patch => {
    const [i, j] = [index % cells[along], Math.floor(index / cells[along])];
    const point = (first: number, second: number): Triple =>
      eachAxis((own) => {
        if (own === axis) return faces[axis][upper * cells[axis]];
        return own === along ? faces[own][i] + first * widths[own][i] : faces[own][j] + second * widths[own][j];
      });
    return { centre: point(0.5, 0.5), share: (widths[along][i] * widths[across][j]) / area, point };
  });
  return { patches, side: { axis, inward: 1 - 2 * upper, area, depth: widths[axis][upper * (cells[axis] - 1)] } };
}

function discInlet({ grid, periodic }: Mesh, disc: Required<Injector>['disc']): Inlet {
  requireKeys('property of a disc', disc, ['centre', 'normal', 'diameter']);
  const centre = requireVector('the centre of the disc', disc.centre);
  const radius = requireNonNegative('the diameter of the disc', disc.diameter) / 2;
  const given = vectorOf(requireVector('the normal of the disc', disc.normal));
  const normal = scale(1 / requirePositive("the length of the disc's normal", magnitude(given)), given);
  const aside = cross(normal, vectorOf(Math.abs(normal.x) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const first = scale(1 / magnitude(aside), aside);
  const second = cross(normal, first);
  for (const axis of axes.filter((own) => !periodic[own])) {
    const name = axisNames[axis];
    const [lower, reach] = [grid.faces[axis][0], radius * Math.hypot(first[name], second[name])];
    if (Math.abs(centre[axis] - lower - grid.size[axis] / 2) + reach > (0.5 + 1e-12) * grid.size[axis])
      throw new InputError(`the disc reaches beyond the grid along ${name}`);
  }
  const point = (share: number, turn: number): Triple => {
    const [distance, angle] = [radius * Math.sqrt(share), 2 * Math.PI * turn];
    const offset = addScaled(scale(distance * Math.cos(angle), first), distance * Math.sin(angle), second);
    return eachAxis((axis) => {
      const [place, faces] = [centre[axis] + offset[axisNames[axis]], grid.faces[axis]];
      // Round-off must not put a disc that lies on a side beyond it.
      return periodic[axis] ? place : Math.max(faces[0], Math.min(faces[faces.length - 1], place));
    });
  };
  return { patches: [{ centre, share: 1, point }] };
}

export function inletOf(mesh: Mesh, { side, disc }: Injector): Inlet {
  if (side && !disc) return sideInlet(mesh, side);
  if (disc && !side) return discInlet(mesh, disc);
  throw new InputError('an injector needs either a side or a disc');
}
