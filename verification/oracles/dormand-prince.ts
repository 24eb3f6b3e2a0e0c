import type { Derivative } from './ode.js';

/** Butcher's table of the fifth-order formula (Dormand and Prince 1980). The last row holds the weights. */
const rows = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];

const fourthOrder = [5179 / 57600, 0, 7571 / 16695, 393 / 640, -92097 / 339200, 187 / 2100, 1 / 40];

/** The new state, and by how much that of the embedded formula of fourth order differs from it. */
export function dormandPrinceStep(
  derivative: Derivative,
  state: readonly number[],
  time: number,
  step: number,
): { next: number[]; errors: number[] } {
  const slopes: number[][] = [];
  let stage = [...state];
  for (const row of rows) {
    stage = state.map((value, index) =>
      row.reduce((sum, weight, earlier) => sum + step * weight * slopes[earlier][index], value),
    );
    slopes.push(derivative(time + step * row.reduce((sum, weight) => sum + weight, 0), stage));
  }
  const errors = state.map((_, index) =>
    fourthOrder.reduce((sum, weight, at) => sum + step * (weight - (rows[6][at] ?? 0)) * slopes[at][index], 0),
  );
  return { next: stage, errors };
}
