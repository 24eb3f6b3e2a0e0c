import { criticalT } from '../verification/oracles/student.js';

export interface Location {
  readonly centre: number;
  /** The standard error of the centre. */
  readonly error: number;
  readonly freedom: number;
  /** The standard deviation of the values, with their extremes drawn in. */
  readonly spread: number;
}

/** The mean without an eighth of the values at each end, so that one stalled process hides nothing (Tukey and McLaughlin). */
export function locate(values: readonly number[]): Location {
  const sorted = new Float64Array(values).sort();
  const [count, cut] = [sorted.length, Math.floor(sorted.length / 8)];
  const kept = count - 2 * cut;
  // Plain loops: a long history asks this a hundred thousand times.
  let [total, squares] = [0, 0];
  for (let index = cut; index < count - cut; index++) total += sorted[index];
  const [lowest, highest] = [sorted[cut], sorted[count - cut - 1]];
  const middle = (total + cut * (lowest + highest)) / count;
  for (const value of values) squares += (Math.min(Math.max(value, lowest), highest) - middle) ** 2;
  const [spread, error] = [Math.sqrt(squares / (count - 1)), Math.sqrt(squares / (kept * (kept - 1)))];
  return { centre: total / kept, error, freedom: kept - 1, spread };
}

/** The relative standard error of the ratio of the two columns' totals, by the delta method. Infinite for one row. */
export function errorOfRatio(rows: readonly (readonly number[])[]): number {
  const count = rows.length;
  if (count < 2) return Number.POSITIVE_INFINITY;
  const totals = [0, 1].map((column) => rows.reduce((sum, row) => sum + row[column], 0));
  const squares = rows.reduce((sum, [first, second]) => sum + (second / totals[1] - first / totals[0]) ** 2, 0);
  return Math.sqrt((squares * count) / (count - 1));
}

/** Half the width of the confidence interval of the difference of two centres, after Welch and Yuen. */
export function marginOfDifference(first: Location, second: Location, risk: number): number {
  const error = Math.hypot(first.error, second.error);
  if (error === 0) return 0;
  const freedom = 1 / ((first.error / error) ** 4 / first.freedom + (second.error / error) ** 4 / second.freedom);
  return criticalT(risk, freedom) * error;
}
