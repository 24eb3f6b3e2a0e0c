import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packNumbers, unpackNumbers } from './packed-numbers.js';

test('any list comes back through JSON as it was', () => {
  const values = [fc.double(), fc.double({ min: -1e3, max: 1e3, noNaN: true }), fc.integer({ min: -3, max: 3 })];
  const lists = fc.oneof(...values.map((value) => fc.array(fc.option(value), { minLength: 10, maxLength: 40 })));
  const property = fc.property(lists, fc.integer({ min: 1, max: 17 }), (list, digits) => {
    const rounded = list.map((value) => value && Number(value.toPrecision(digits)));
    const back = unpackNumbers(JSON.parse(JSON.stringify(packNumbers(rounded))));
    expect(JSON.stringify(back)).toBe(JSON.stringify(rounded));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a smooth curve comes back from less than half the room', () => {
  const curve = Array.from({ length: 1000 }, (_, index) => Number(Math.sin(index / 200).toPrecision(10)));
  const size = (value) => deflateSync(JSON.stringify(value)).length;
  expect(size(packNumbers(curve))).toBeLessThan(size(curve) / 2);
  expect(unpackNumbers(packNumbers(curve))).toEqual(curve);
});
