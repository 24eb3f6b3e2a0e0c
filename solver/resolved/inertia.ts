/** A symmetric 6 × 6 matrix of masses, and its factors over the degrees of freedom that are free. */
export class Inertia {
  private readonly factors = new Float64Array(36);

  constructor(readonly matrix: Float64Array) {}

  /** Of the matrix with a further diagonal, as L D Lᵀ. Says whether that is positive definite. */
  factorise(free: readonly number[], diagonal?: Float64Array): boolean {
    const { matrix, factors } = this;
    for (let row = 0; row < free.length; row++) {
      const own = matrix[7 * free[row]] + (diagonal?.[free[row]] ?? 0);
      for (let column = 0; column <= row; column++) {
        let value = column === row ? own : matrix[6 * free[row] + free[column]];
        for (let inner = 0; inner < column; inner++)
          value -= factors[6 * row + inner] * factors[6 * column + inner] * factors[7 * inner];
        factors[6 * row + column] = column === row ? value : value / factors[7 * column];
      }
      if (!(factors[7 * row] > 1e-12 * own)) return false;
    }
    return true;
  }

  /** Turns an impulse into the change of velocity, in its free entries. */
  solve(free: readonly number[], vector: Float64Array): void {
    const { factors } = this;
    for (let row = 1; row < free.length; row++)
      for (let column = 0; column < row; column++)
        vector[free[row]] -= factors[6 * row + column] * vector[free[column]];
    for (let row = free.length - 1; row >= 0; row--) {
      vector[free[row]] /= factors[7 * row];
      for (let later = row + 1; later < free.length; later++)
        vector[free[row]] -= factors[6 * later + row] * vector[free[later]];
    }
  }

  /** One row of the matrix times a vector. */
  times(row: number, vector: Float64Array): number {
    let total = 0;
    for (let column = 0; column < 6; column++) total += this.matrix[6 * row + column] * vector[column];
    return total;
  }
}
