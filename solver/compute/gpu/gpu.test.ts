import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createPoisson } from '../../poisson/poisson.js';
import { largestGap } from '../agreement.js';
import { createBackend } from '../create-backend.js';
import { Recorder } from '../recorder.js';
import { kernelOf } from '../testing.js';
import { Heap } from './heap.js';
import { swiftShader } from './library.js';

test('the heap never hands out a word twice, and gets all of them back', () => {
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 9 }))), (actions) => {
    const [heap, held] = [new Heap(30), []];
    for (const [frees, words] of actions) {
      if (frees && held.length > 0) heap.release(...held.splice(words % held.length, 1)[0]);
      else held.push(...[[heap.take(words), words]].filter(([start]) => start !== undefined));
      const used = held.flatMap(([start, count]) => Array.from({ length: count }, (_, word) => start + word));
      expect(new Set(used.filter((word) => word < 30)).size).toBe(used.length);
    }
    for (const stretch of held) heap.release(...stretch);
    expect(heap.top).toBe(0);
  });
  fc.assert(property, { seed: 1 });
});

describe.skipIf(!existsSync(swiftShader) && !process.env.CI)('on SwiftShader', () => {
  process.env.VK_ICD_FILENAMES = swiftShader;
  const open = () => createBackend({ backend: 'gpu' });
  const counts = Array.from({ length: 199 }, (_, index) => index - 99);
  const values = counts.map((count) => Math.fround(count / 9.7 + 0.01));
  const outcome = async (backend, kernel) => {
    const fields = { values: backend.reals(values), counts: backend.integers(counts) };
    backend.run(kernel, counts.length, fields);
    return [...(await backend.read(fields.values)), ...(await backend.read(fields.counts))];
  };
  const helpers = `function search(limit: Real): Integer {
    for (let row = 0; row < 50; row++) { for (let step = 0; step < row; step++) if (row * step > limit) return row; }
    return -1;
  }
  function early(x: Real): Real { if (x < 0) return 1; x *= 2; if (x > 5) { return 2; } return x; }`;

  test.each([
    'x = n / 2 + (n % 3) + (n >> 1) + (n & 5) + Math.floor(x) + Math.ceil(x / 3) + Math.sign(x);',
    'counts[index] = Math.floor((n * 1000003 - 1) / 1000003) + Math.ceil(n / -7);',
    'const share = (n * 1000003 - 1) / 1000003; counts[index] = Math.floor(share);',
    'let total = 0; for (let term = 0; term < 3; term++) total += x ** term / 2; x = total + x ** -2;',
    'let pair = n > 0 ? { a: 1, b: x } : { a: 0.5, b: 2 }; pair = { a: pair.b, b: pair.a }; x = pair.a - -2 * pair.b;',
    'let count: Integer = 0; while (true) { count++; if (count < 2) continue; if (count > 5 || !(count < n)) break; } x = count;',
    'x = search(x * 300) + early(x) + (n > 0 && early(x) < 2 ? 1 : 0);',
    'x = Math.sin(x) + 2 * Math.cos(3 * x) + Math.tan(x / 10);',
    'x = Math.atan(x) + Math.atan2(n, x - 3) + Math.asin(x / 11) + 2 * Math.acos(x / 11);',
    'x = Math.tanh(x) + Math.sinh(x / 9) + Math.cosh(x / 9) + 1e4 * (Math.expm1(x / 1e5) + Math.log1p(x / 1e5));',
    'x = Math.cbrt(x) + Math.hypot(x, 2) + Math.log10(x * x) + Math.abs(n) ** 0.3 + (x / 9) ** (n % 4 + 3);',
    'x = n / (Math.abs(n) + 1e-150) + Math.min(x, Number.POSITIVE_INFINITY, 1e300);',
  ])('%s means what it means in JavaScript', async (body) => {
    const text = `let x = values[index]; const n = counts[index]; ${body} values[index] = x; return 0;`;
    const kernel = kernelOf(text, helpers);
    const expected = await outcome(await createBackend({ backend: 'js' }), kernel);
    const errors = (await outcome(await open(), kernel)).map(
      (value, index) => Math.abs(value - expected[index]) / (1 + Math.abs(expected[index])),
    );
    expect(Math.max(...errors)).toBeLessThan(4e-6);
  });

  test('reductions of any length are right, pass NaN on, and bring back little', async () => {
    const [backend, kernel] = [await open(), kernelOf('return values[index];')];
    for (const length of [0, 1, 1025, 300_001]) {
      const given = Array.from({ length }, (_, index) => -1 - (index % 7));
      const fields = { values: backend.reals(given), counts: backend.integers(1) };
      const before = backend.traffic.downloadedBytes;
      expect(await backend.sum(kernel, length, fields)).toBe(given.reduce((total, value) => total + value, 0));
      expect(backend.traffic.downloadedBytes - before).toBeLessThanOrEqual(4096);
      expect(await backend.maximum(kernel, length, fields)).toBe(length > 0 ? -1 : -Infinity);
      if (length === 0) continue;
      backend.write(fields.values, [Number.NaN], length >> 1);
      expect(await backend.maximum(kernel, length, fields)).toBeNaN();
    }
  });

  test('commands keep their order, through a compilation and a growth of the heap', async () => {
    const backend = await open();
    const fields = { values: backend.reals([1, 2]), counts: backend.integers([2 ** 30 + 1, -1]) };
    backend.run(kernelOf('values[index] *= 7; return 0;'), 2, fields);
    const [first, large] = [backend.read(fields.values), backend.integers(5e6)];
    backend.write(fields.values, [3], 1);
    backend.copy(large, fields.counts);
    const second = backend.read(fields.values);
    backend.fill(fields.values, 0.5);
    const all = await Promise.all([first, second, backend.read(fields.values), backend.read(large, 0, 3)]);
    expect(all.map((array) => [...array].join())).toEqual(['7,14', '7,3', '0.5,0.5', `${2 ** 30 + 1},-1,0`]);
    expect(() => backend.write(fields.values, [1, 2], 1)).toThrow(RangeError);
    expect(() => backend.reals(2 ** 30)).toThrow(/allows 1024 MiB/);
  });

  test('an integer beyond 32 bits is refused', async () => {
    await expect(outcome(await open(), kernelOf('counts[index] = 65536 * 65536; return 0;'))).rejects.toThrow(
      /32 bits/,
    );
  });

  test('more launches than one submission holds keep their own arguments', async () => {
    const backend = await open();
    const fields = Array.from({ length: 600 }, () => backend.integers(1));
    for (const [index, field] of fields.entries()) backend.fill(field, index);
    expect((await Promise.all(fields.map((field) => backend.read(field)))).map(([value]) => value)).toEqual([
      ...fields.keys(),
    ]);
  });

  test.each([1, 1e-7])('a singular pressure equation is solved in a box of side %d', async (side) => {
    const wave = (x, y) => Math.sin((2 * Math.PI * x) / side) * Math.cos((4 * Math.PI * y) / side);
    const solve = async (backend) => {
      const grid = { cells: [40, 32, 3], size: [side, side, side] };
      const poisson = await createPoisson({ backend, grid, density: (x, y) => 3 + 2 * wave(y, x) });
      await poisson.setSource((x, y) => 1e-4 * (0.5 + wave(x, y)));
      await poisson.solve();
      // Only differences count, and in the small box the integral that sets the mean is below the range of float32.
      return (await poisson.read()).values.map((value, _, [first]) => value - first);
    };
    const expected = await solve(await createBackend({ backend: 'js' }));
    expect(largestGap(await solve(await open()), expected) / largestGap(expected)).toBeLessThan(1e-5);
  });

  test('the comparison with js notices a difference in the fourth digit', async () => {
    const recorder = new Recorder();
    await outcome(recorder, kernelOf('values[index] *= 2; return 0;', '', 'values[index] *= 2.0002; return 0;'));
    expect((await recorder.compare(await open()))[0].roundOffs).toBeGreaterThan(64);
  });

  // Last, since it spoils the device.
  test('a command that the device refuses makes the next read fail', async () => {
    const backend = await open();
    const field = backend.reals(1);
    backend.write({ ...field, start: 2 ** 29 }, [1]);
    await expect(backend.read(field)).rejects.toThrow(/the GPU failed/);
  });
});
