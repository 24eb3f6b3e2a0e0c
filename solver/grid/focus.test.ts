import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGrid } from './grid.js';

test('a focused grid fills its box, with fine cells in the block and none that grows abruptly', () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(share, fc.integer({ min: 50, max: 90 }), (place, cells) => {
      const lower = -3 + 9 * place;
      const focus = { lower: [lower, 0, 0], upper: [lower + 1, 1, 1], spacing: 0.1 };
      const grid = createGrid({ cells: [cells, 20, 1], size: [10, 1, 1], origin: [-3, 0, 0], focus }, 8);
      expect(grid.cells).toEqual([cells, 20, 1]);
      expect(grid.faces[0][0]).toBeCloseTo(-3, 12);
      expect(grid.size[0]).toBeCloseTo(10, 12);
      expect(grid.isEven(1)).toBe(true);
      for (const [cell, width] of grid.widths[0].entries()) {
        if (Math.abs(grid.centres[0][cell] - lower - 0.5) < 0.5) expect(width).toBeCloseTo(0.1, 12);
        if (cell > 0) expect(Math.abs(Math.log(width / grid.widths[0][cell - 1]))).toBeLessThan(Math.log(2));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a focus that cannot be met is refused', () => {
  const grid = { cells: [10, 1, 1], size: [10, 1, 1] };
  const focus = { lower: [4, 0, 0], upper: [5, 1, 1], spacing: 0.1 };
  expect(() => createGrid({ ...grid, focus }, 8)).toThrow('at least 12 cells along x');
  expect(() => createGrid({ ...grid, focus: { ...focus, upper: [11, 1, 1] } }, 8)).toThrow('must lie in the grid');
  expect(() => createGrid({ ...grid, focus, stretching: [2, 1, 1] }, 8)).toThrow('not both');
});
