import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree } from '../compute/testing.js';
import { prescribe } from '../formula/formula.js';
import { Evaluated } from './evaluated.js';
import { createGrid } from './grid.js';
import { Mesh, varying } from './mesh.js';
import { enterWindow } from './window.kernel.js';

const backend = await createBackend({ threads: 1 });
const triple = (item) => fc.tuple(item, item, item);

test('a linear field is stored, integrated and interpolated exactly on any grid', () =>
  fc.assert(
    fc.asyncProperty(
      triple(fc.integer({ min: 2, max: 9 })),
      triple(fc.integer({ min: 1, max: 50 })),
      fc.constantFrom('cell', 0, 1, 2),
      async (cells, stretching, location) => {
        const mesh = new Mesh(backend, createGrid({ cells, size: [1, 2, 3], origin: [-1, 0, 1], stretching }, 8), [
          false,
          false,
          false,
        ]);
        const field = mesh.field();
        await mesh.assign('it', field, location, '1 + x + 2 y + 3 z');
        const snapshot = await mesh.read(varying(field), location);
        expect(snapshot.at(-0.99, 0.7, 3.9)).toBeCloseTo(1 - 0.99 + 1.4 + 11.7, 10);
        expect(snapshot.volumes().reduce((total, volume) => total + volume)).toBeCloseTo(6, 12);
        if (location === 'cell') expect(await mesh.integrate(varying(field))).toBeCloseTo(60, 10);
      },
    ),
    { seed: 1, numRuns: 30 },
  ));

test.each([
  [{ cells: [4, 0, 4] }, /cells along y/],
  [{ cells: [4, 4] }, /three values/],
  [{ size: [1, -1, 1] }, /size along y/],
  [{ stretching: [0.5, 1, 1] }, /at least 1/],
  [{ stretch: [2, 1, 1] }, /did you mean "stretching"/],
  [{ cells: [1e5, 1e5, 1e5] }, /needs about .* GiB/],
])('%j is refused', (change, message) => {
  expect(() => createGrid({ cells: [4, 4, 4], size: [1, 1, 1], ...change }, 100)).toThrow(message);
});

test('the back ends agree', () =>
  expectBackendsToAgree(import.meta.url, async (backend) => {
    const cells = backend.integers([-1, 0, 3, 8]);
    await backend.maximum(enterWindow, 4, { cells, first: 7, period: 9, lowest: 1, highest: 4 });
    const mesh = new Mesh(backend, createGrid({ cells: [11, 4, 3], size: [1, 1, 1] }, 8), [true, false, true]);
    const given = await prescribe('it', 'sin(x + 2 y + t) + z');
    const quantity = new Evaluated(mesh, 'cell', given).at(0.5);
    for (const side of mesh.ghosts.sides) mesh.ghosts.mirror(quantity.values, 'cell', side, given, 1);
    mesh.ghosts.wrap(quantity.values);
    mesh.combine(quantity.values, 2, quantity, 3, mesh.uniform(1));
    await Promise.all([mesh.integrate(quantity), mesh.minimum(quantity)]);
  }));
