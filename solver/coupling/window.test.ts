import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shortestRun } from './window.js';

test('no shorter run of layers holds all that are marked', () => {
  const marks = fc.array(fc.boolean(), { minLength: 1, maxLength: 12 }).filter((layers) => layers.includes(true));
  fc.assert(
    fc.property(marks, fc.boolean(), (layers, periodic) => {
      const holds = (first, end) =>
        layers.every(
          (marked, layer) =>
            !marked || [layer, periodic ? layer + layers.length : -1].some((image) => image >= first && image < end),
        );
      const [first, end] = shortestRun(Uint8Array.from(layers), periodic);
      expect(holds(first, end)).toBe(true);
      expect(layers.some((_, start) => holds(start, start + end - first - 1))).toBe(false);
    }),
    { seed: 1 },
  );
});
