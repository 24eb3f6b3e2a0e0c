import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkDigits } from './checks.js';
import { formatNumber, formatUnit } from './numbers.js';
import { check } from './testing.js';

test('numbers and units read as in print', () => {
  const values = [0, -0.25, 2097152, 1.23456e-7, -1e-12, 0.99999, null];
  const texts = ['0', '−0.25', '2097152', '1.235×10⁻⁷', '−10⁻¹²', '1', 'not a number'];
  expect(values.map((value) => formatNumber(value, 4))).toEqual(texts);
  expect(formatUnit('kg m^-3 s^{2} m^1.5')).toBe('kg m⁻³ s² m^1.5');
});

test('a value is never printed like a different expected value', () => {
  const size = fc.double({ min: 1e-20, max: 1e20, noNaN: true });
  const property = fc.property(size, fc.integer({ min: 0, max: 15 }), (expected, power) => {
    const value = expected * (1 + 10 ** -power);
    const { digits, offset } = checkDigits(check({ value, expected, tolerance: expected }));
    expect(digits).toBeLessThanOrEqual(7);
    if (offset === undefined) expect(formatNumber(value, digits)).not.toBe(formatNumber(expected, digits));
    else expect(offset).toBe(value - expected);
  });
  fc.assert(property, { seed: 1 });
});

test('a narrow failure is not rounded into a pass', () => {
  const narrow = check({ value: 0.0100001, expected: 0, tolerance: 0.01 });
  expect(formatNumber(narrow.value, checkDigits(narrow).digits)).toBe('0.0100001');
});
