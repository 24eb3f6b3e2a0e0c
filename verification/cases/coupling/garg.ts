// What the two cases of Garg 2009 share.
import type { CaseContext } from '../../harness/case.js';
import type { Axis } from '../../harness/results.js';

export const linearDrag = { drag: 'stokes', pressureGradient: false } as const;

/** A sphere whose response time is the Stokes number, in a fluid of this viscosity. */
export function dustOf(stokes: number, viscosity: number, diameter: number): { radius: number; density: number } {
  return { radius: diameter / 2, density: (18 * viscosity * stokes) / diameter ** 2 };
}

/** A value for each cell of a unit square. */
export function showSquare(
  plot: CaseContext<unknown>['plot'],
  title: string,
  quantity: Axis,
  values: ArrayLike<number>,
): void {
  const cells = Math.sqrt(values.length);
  const faces = Array.from({ length: cells + 1 }, (_, face) => face / cells);
  const [x, y] = ['x', 'y'].map((label) => ({ label, unit: 'm', faces }));
  plot.picture(title, { x, y, quantity }, values);
}
