// The parts of a two-fluid step that depend on its length, written down plainly for a periodic grid.
import { type Three, three } from './frames.js';
import { contactPressure, type Ends, type Granulate, kineticTheory } from './kinetic-theory.js';
import { type Motion, meanOfFour } from './motion.js';
import { largestMagnitude } from './norms.js';
import { axes, limitedOnFace, moved, overAxes, type Place, type Staggered, type Values } from './staggered.js';

/** What the solids' fraction is raised by, in their inertia and their heat capacity. */
export const trace = 1e-12;

type OnFaces = (face: Place, axis: number) => number;

/** The share of a rise of the solids' pressure that a face feels. */
export function presence(fraction: number): number {
  return fraction ** 2 / (fraction ** 2 + 0.01 ** 2);
}

/** The value that passes in the middle of a step: between the limited one and the upwind one, by the Courant number. */
function passing(courant: number, ...given: Parameters<typeof limitedOnFace>): number {
  const [, values, speed, place, axis] = given;
  const share = Math.min(1, courant);
  return share * values(speed > 0 ? moved(place, axis, -1) : place) + (1 - share) * limitedOnFace(...given);
}

/** F, the flux of the solids' volume. */
export function fluxOf(grid: Staggered, fraction: Values, velocity: OnFaces, step: number): Three<Values> {
  return three((axis) =>
    grid.stored((face) => {
      const speed = velocity(face, axis);
      return speed * passing((Math.abs(speed) * step) / grid.gap(face, axis), grid, fraction, speed, face, axis);
    }),
  );
}

/** The largest share of its solids that a cell loses in a step. */
export function largestLoss(grid: Staggered, fraction: Values, flux: Three<Values>, step: number): number {
  const outflow: Values = (cell) =>
    overAxes(
      (axis) =>
        (Math.max(0, flux[axis](moved(cell, axis, 1))) + Math.max(0, -flux[axis](cell))) / grid.width(cell, axis),
    );
  return largestMagnitude(grid.places.map((cell) => fraction(cell) && (step * outflow(cell)) / fraction(cell)));
}

/** −F·∇v on a face, and what enters and what leaves its control volume in the step, over what that holds. */
export function convection(
  { grid, velocity }: Motion,
  { flux, held, step }: { flux: Three<Values>; held: Values; step: number },
  face: Place,
  own: number,
): Record<'force' | 'entering' | 'leaving', number> {
  const totals = { force: 0, entering: 0, leaving: 0 };
  const overHeld = step / grid.onFace(held, face, own);
  for (const axis of axes) {
    for (const side of [0, 1]) {
      const place = moved(face, axis, side);
      const behind = moved(place, own, -1);
      const [through, between, length] =
        axis === own
          ? [(flux[own](behind) + flux[own](place)) / 2, held(behind) * grid.width(behind, own), grid.gap(face, own)]
          : [
              grid.onFace(flux[axis], place, own),
              meanOfFour(held, place, own, axis, -1) * grid.gap(place, axis),
              grid.width(face, axis),
            ];
      const value = passing(
        (step * Math.abs(through)) / between,
        grid,
        velocity[own],
        through,
        place,
        axis,
        axis === own,
      );
      const inflow = (side ? -through : through) / length;
      totals.force += inflow * (value - velocity[own](face));
      totals[inflow > 0 ? 'entering' : 'leaving'] += overHeld * Math.abs(inflow);
    }
  }
  return totals;
}

/** Solves x / stiffness − ∇·(conductivity ∇x) = source, by Gauss and Seidel's sweeps. */
function relax(grid: Staggered, stiffness: Values, conductivity: OnFaces, source: Values): Values {
  const numberOf = grid.field(grid.places.map((_, index) => index));
  const rows = grid.places.map((cell) => {
    const links = axes.flatMap((axis) =>
      [0, 1].map((side) => {
        const face = moved(cell, axis, side);
        const weight = conductivity(face, axis) / (grid.gap(face, axis) * grid.width(cell, axis));
        return { to: numberOf(moved(cell, axis, 2 * side - 1)), weight };
      }),
    );
    return {
      links,
      source: source(cell),
      diagonal: links.reduce((sum, link) => sum + link.weight, 1 / stiffness(cell)),
    };
  });
  const solution = new Float64Array(rows.length);
  for (let change = Number.POSITIVE_INFINITY; change > 1e-8 * largestMagnitude(solution); ) {
    change = 0;
    for (const [index, { links, source, diagonal }] of rows.entries()) {
      const value = links.reduce((sum, { to, weight }) => sum + weight * solution[to], source) / diagonal;
      change = Math.max(change, Math.abs(value - solution[index]));
      solution[index] = value;
    }
  }
  return grid.field(solution);
}

export interface Stream {
  readonly grid: Staggered;
  readonly fraction: Values;
  readonly temperature: Values;
  /** The same everywhere, so that only the solids' pressure acts. */
  readonly velocity: Three;
}

export interface Iterate {
  readonly velocity: OnFaces;
  /** The largest of any cell, over its room below the packing limit. */
  readonly residual: number;
}

/** Newton's method for a step of solids in a vacuum. Each call of the result takes one more iteration. */
export async function newtonsMethod(solids: Granulate & Ends, stream: Stream, step: number): Promise<() => Iterate> {
  const { grid, fraction, temperature } = stream;
  const { particleDensity: density, packingLimit: limit } = solids;
  const theory = await kineticTheory(solids, { ...solids, contactPressure: 0 });
  const slopeAtZero = (curve: (shift: number) => number): number => (curve(1e-6) - curve(-1e-6)) / 2e-6;
  const states = grid.places.map((cell) => {
    const [held, heat] = [fraction(cell), temperature(cell)];
    const { solidPressure, collisionalDissipation } = theory(held, heat);
    // The terms in ∇·v of the balance of energy, which alone act in a sudden compression.
    const work = solidPressure - (collisionalDissipation * solids.diameter) / (4 * Math.sqrt(heat / Math.PI));
    const warming = Math.max(0, work) / (1.5 * density * held ** 2);
    return {
      pressure: solidPressure + contactPressure(solids, held),
      stiffness: slopeAtZero((shift) => theory(held + shift, heat + warming * shift).solidPressure),
    };
  });
  const [pressure, kinetic] = (['pressure', 'stiffness'] as const).map((name) =>
    grid.field(states.map((state) => state[name])),
  );
  const riseAt = (cell: Place, guess: number): number =>
    kinetic(cell) * (guess - fraction(cell)) + contactPressure(solids, guess) - contactPressure(solids, fraction(cell));
  const balance = (guess: Values) => {
    const rise = grid.stored((cell) => riseAt(cell, guess(cell)));
    const velocity: OnFaces = (face, axis) => {
      const held = grid.onFace(fraction, face, axis);
      const gradient = grid.slopeOnFace(pressure, face, axis) + presence(held) * grid.slopeOnFace(rise, face, axis);
      return stream.velocity[axis] - (step * gradient) / (density * held);
    };
    const flux = fluxOf(grid, fraction, velocity, step);
    const defect = grid.stored(
      (cell) => fraction(cell) - step * grid.divergence((face, axis) => flux[axis](face), cell) - guess(cell),
    );
    const residual = largestMagnitude(grid.places.map((cell) => defect(cell) / (limit - guess(cell))));
    return { guess, velocity, flux, defect, residual };
  };
  let last = balance(fraction);
  return () => {
    const { guess, velocity, flux, defect } = last;
    const faster = fluxOf(grid, fraction, (face, axis) => velocity(face, axis) * (1 + 1e-7), step);
    const conductivity: OnFaces = (face, axis) => {
      const slope = (faster[axis](face) - flux[axis](face)) / (1e-7 * velocity(face, axis));
      const held = grid.onFace(fraction, face, axis);
      return (step ** 2 * Math.max(0, slope) * presence(held)) / (density * held);
    };
    const stiffness = grid.stored((cell) => slopeAtZero((shift) => riseAt(cell, guess(cell) + shift)));
    const change = relax(grid, stiffness, conductivity, defect);
    last = balance(
      grid.stored((cell) => {
        const linear = guess(cell) + change(cell) / stiffness(cell);
        const room = limit - Math.max(guess(cell), solids.contactOnset);
        const excess = linear - (limit - room);
        return excess > 0 ? limit - 1 / (1 / room + excess / room ** 2) : linear;
      }),
    );
    return last;
  };
}
