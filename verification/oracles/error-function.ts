/**
 * Abramowitz and Stegun 7.1.6, whose terms all have one sign. That of mathjs is as good, but every command loads the
 * cases, and would wait for it.
 */
export function erf(x: number): number {
  if (Math.abs(x) >= 6) return Math.sign(x);
  let sum = 0;
  for (let term = x, odd = 3; sum + term !== sum && odd < 400; odd += 2) {
    sum += term;
    term *= (2 * x * x) / odd;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}
