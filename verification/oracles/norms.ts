// NaN anywhere gives NaN, and so does an empty list: neither may look like a small error.

/** Compensated (Neumaier), so that a check of round-off does not see the round-off of its own sum. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  let lost = 0;
  for (let index = 0; index < values.length; index++) {
    const [value, next] = [values[index], total + values[index]];
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return total + lost;
}

export function mean(values: ArrayLike<number>, weights?: ArrayLike<number>): number {
  if (!weights) return sum(values) / values.length;
  return sum(new Float64Array(values).map((value, index) => value * weights[index])) / sum(weights);
}

export function rootMeanSquare(values: ArrayLike<number>, weights?: ArrayLike<number>): number {
  return Math.sqrt(
    mean(
      new Float64Array(values).map((value) => value * value),
      weights,
    ),
  );
}

export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = values.length > 0 ? 0 : Number.NaN;
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, Math.abs(values[index]));
  return largest;
}

export function dot(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < first.length; index++) total += first[index] * second[index];
  return total;
}

export function difference(first: ArrayLike<number>, second: ArrayLike<number>): Float64Array {
  if (first.length !== second.length) throw new Error(`cannot compare ${first.length} values with ${second.length}`);
  return new Float64Array(first).map((value, index) => value - second[index]);
}

/** Of the mean of independent samples. */
export function standardError(samples: readonly number[]): number {
  const centre = mean(samples);
  return rootMeanSquare(samples.map((value) => value - centre)) / Math.sqrt(samples.length - 1);
}
