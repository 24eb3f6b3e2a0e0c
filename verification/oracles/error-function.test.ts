import fc from 'fast-check';
import { erf as reference } from 'mathjs/number';
import { expect, test } from 'vitest';
import { erf } from './error-function.js';

test('the error function is that of mathjs', () => {
  const gap = (x) => Math.abs(erf(x) - reference(x));
  fc.assert(
    fc.property(fc.integer({ min: -7000, max: 7000 }), (thousandths) => gap(thousandths / 1000) < 4e-15),
    { seed: 1, numRuns: 2000 },
  );
  expect(erf(Number.NaN)).toBeNaN();
  expect(erf(Number.NEGATIVE_INFINITY)).toBe(-1);
});
