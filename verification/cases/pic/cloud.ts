// What the cases share that follow a rough cloud of parcels through single steps.
import type { Flow, GridOptions, Sphere, Suspension } from '../../../solver/index.js';
import { CellBox } from '../../oracles/cell-box.js';
import { type Three, three } from '../../oracles/frames.js';
import type { State } from '../../oracles/particle-in-cell.js';
import { velocityNames } from '../flow/frames.js';

export const stepSymbols =
  'A parcel has the mass m, volume V, velocity v and drag coefficient K. The fluid has the density ρ, velocity u, pressure p and volume fraction ε = 1 − φ. The stress is τ, sums are per volume, and a prime marks the end of the step.';

export const volumeOf = (radius: number): number => (4 / 3) * Math.PI * radius ** 3;

/** All cells differ. The ranges of the coordinates do not overlap, and `sign` reverses their order. */
export const unevenBox = (sign: number): Required<Omit<GridOptions, 'focus'>> => ({
  cells: [5, 4, 3],
  size: [1.3, 0.9, 0.8],
  stretching: [2.5, 3, 2],
  origin: [-2 * sign, 3 * sign, 0.5 * sign],
});

export const boxOf = ({ grid }: Flow, periodic: Three<boolean>): CellBox => new CellBox(grid.faces, periodic);

export async function readState({ flow, particles }: Suspension, box: CellBox): Promise<State> {
  const components = await Promise.all(velocityNames.map((name) => flow.read(name)));
  const velocity = box.faces.map(({ axis, centre }) => components[axis].at(...centre));
  return { parcels: await particles.read(), velocity };
}

/** Stokes's drag is made so many times stronger, and the viscosity as much weaker, that only the drag is left. */
export const thinning = 1e12;

interface Cloud {
  readonly count: number;
  /** Of all the parcels together. */
  readonly volume: number;
  readonly corner: Three;
  readonly size: Three;
  readonly velocity?: () => Three;
}

/** Unequal parcels at random places. Every seventh is fixed. */
export function cloudOf(random: () => number, { count, volume, corner, size, velocity }: Cloud): Sphere[] {
  return Array.from({ length: count }, (_, index) => {
    const [fixed, radius] = [index % 7 === 3, 0.003 + 0.003 * random()];
    return {
      position: three((axis) => corner[axis] + size[axis] * random()),
      velocity: fixed || !velocity ? [0, 0, 0] : velocity(),
      radius,
      density: 3 + 5 * random(),
      weight: ((0.5 + random()) * volume) / (count * volumeOf(radius)),
      fixed,
    };
  });
}

/** The result, unless an iteration gives up. Any other error is left to end the run. */
export function ifConverged<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: Error) => {
    if (!/did not converge|cannot be kept below/.test(error.message)) throw error;
    return undefined;
  });
}
