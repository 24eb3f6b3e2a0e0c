import { chmodSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { ComparingBackend } from './agreement.js';
import { cacheFolder } from './compiler.js';
import { createBackend } from './create-backend.js';
import { translateKernel } from './launcher.js';
import { kernelOf } from './testing.js';

const folder = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

async function outcome(backend, kernel, values, counts = [0]) {
  const fields = { values: backend.reals(values), counts: backend.integers(counts) };
  const sum = await backend.sum(kernel, counts.length, fields);
  return [sum, ...(await backend.read(fields.values)), ...(await backend.read(fields.counts))];
}

const js = await createBackend({ backend: 'js' });
const native = await createBackend({ backend: 'native' });

describe('the translation means what JavaScript means', () => {
  test.each([
    'return counts[index] / 2 + 1 / 3;',
    'return (counts[index] % 3) + (counts[index] >> 1) + (counts[index] & 5);',
    'return Math.floor(values[index]) + Math.ceil(values[index] / 3) + Math.sign(values[index]);',
    'let total = 0; for (let term = 0; term < 3; term++) total += values[index] ** term; return total;',
    'return Math.min(counts[index], 2.5, values[index]) + Math.max(counts[index], 1) + Math.abs(counts[index]);',
    'const pair = counts[index] > 0 ? { a: 1, b: values[index] } : { a: 0.5, b: 2 }; return pair.a - -pair.b;',
    'let count: Integer = 0; while (true) { count++; if (count > 3 || !(count < counts[index])) break; } return count;',
    'counts[index] *= 2; values[index] /= 3; return counts[index] * 100000 * 100000;',
    'const double = values[index]; const int = 2; return double ** -2 + int;',
  ])('%s', async (body) => {
    const kernel = kernelOf(body);
    const input = fc.tuple(
      fc.double({ min: -50, max: 50, noNaN: true }).filter((value) => Math.abs(value) > 1e-3),
      fc.integer({ min: -99, max: 99 }),
    );
    await fc.assert(
      fc.asyncProperty(input, async ([value, count]) => {
        const [expected, actual] = [
          await outcome(js, kernel, [value], [count]),
          await outcome(native, kernel, [value], [count]),
        ];
        for (const [index, number] of expected.entries())
          expect(Math.abs(actual[index] - number)).toBeLessThanOrEqual(1e-13 * (1 + Math.abs(number)));
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test.each([js, native])('NaN survives a maximum on $name', async (backend) => {
    const kernel = kernelOf('return Math.min(5, Math.max(values[index], 0));');
    for (const place of [0, 7, 9999]) {
      const values = backend.reals(Array.from({ length: 10_000 }, (_, index) => (index === place ? Number.NaN : 1)));
      expect(await backend.maximum(kernel, 10_000, { values, counts: backend.integers(1) })).toBeNaN();
    }
  });
});

test.each([
  ['const list = [1, 2];\nreturn 0;', /probe:2: ArrayExpression/],
  ['\nreturn values[index / 2];', /probe:3: expected integer, found real/],
  ['counts[index] = 0.5; return 0;', /probe:2: expected integer/],
  ['let count: Integer = 4; count /= 2; return count;', /\/= does not apply to integer/],
  ['if (index) return 1; return 0;', /expected boolean/],
  ['return Math.round(values[0]);', /Math.round is outside/],
  ['return missing;', /"missing" is not known/],
  ['const pair = { a: 1 }; pair.a = 2; return 0;', /only variables and array elements/],
  ['return probe(index, { values, counts });', /recursion/],
  ['return index >>> 1;', /operator >>>/],
])('%j is refused with its place', (body, message) => {
  expect(() => translateKernel(kernelOf(body), [], 'sum')).toThrow(message);
});

test('a sum has the same bits on any number of threads', async () => {
  const kernel = kernelOf('return values[index];');
  const values = Array.from({ length: 100_003 }, (_, index) => Math.sin(index) * 10 ** (index % 9));
  const sums = new Set();
  for (const threads of [1, 2, 3, 4])
    sums.add(
      (
        await outcome(
          await createBackend({ backend: 'native', threads }),
          kernel,
          values,
          new Int32Array(values.length),
        )
      )[0],
    );
  expect(sums.size).toBe(1);
});

test('the comparison of back ends notices a difference in the twelfth digit', async () => {
  const backend = new ComparingBackend(native, js);
  const kernel = kernelOf('values[index] *= 2; return 0;', '', 'values[index] *= 2.000000000002; return 0;');
  await outcome(backend, kernel, [3]);
  expect(backend.differences.get(kernel)).toBeGreaterThan(64);
});

test('the comparison allows for the order of a sum that cancels, but not for a wrong term', async () => {
  const rising = Array.from({ length: 50_000 }, (_, index) => 1 + Math.sin(index) / 2);
  const roundOffs = async (kernel) => {
    const backend = new ComparingBackend(native, js);
    const values = backend.reals([...rising, ...rising.map((value) => -value)]);
    await backend.sum(kernel, values.length, { values, counts: backend.integers(1) });
    return backend.differences.get(kernel);
  };
  expect(await roundOffs(kernelOf('return values[index];'))).toBeLessThan(64);
  expect(await roundOffs(kernelOf('return values[index];', '', 'return values[index] + 1e-12;'))).toBeGreaterThan(64);
});

test('every folder with kernels compares the back ends on them', () => {
  const root = new URL('..', import.meta.url).pathname;
  const files = readdirSync(root, { recursive: true }).map((file) => join(root, file));
  const holding = (suffix, text) =>
    new Set(files.filter((file) => file.endsWith(suffix) && readFileSync(file, 'utf8').includes(text)).map(dirname));
  const compared = holding('.test.ts', 'expectBackendsToAgree(');
  expect([...holding('.kernel.ts', 'registerKernels(')].filter((path) => !compared.has(path))).toEqual([]);
});

describe('the compiler', () => {
  const wrapper = (name, script) => {
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\nexec cc "$@"\n`, { mode: 0o755 });
    vi.stubEnv('CC', join(folder, name));
  };

  test('may be missing: auto says so and takes js, and native is refused', async () => {
    vi.stubEnv('CC', join(folder, 'absent'));
    expect(await createBackend()).toMatchObject({
      name: 'js',
      note: expect.stringMatching(/no C compiler.*js back end/),
    });
    await expect(createBackend({ backend: 'native' })).rejects.toThrow(/install gcc/);
  });

  test('may lack OpenMP, and then runs on one thread', async () => {
    wrapper('serial', 'for word; do [ "$word" = -fopenmp ] && exit 1; done');
    const backend = await createBackend({ threads: 2 });
    expect(backend).toMatchObject({ name: 'native', threads: 1, note: expect.stringMatching(/OpenMP/) });
    expect(await outcome(backend, kernelOf('return 2 * values[index];'), [4])).toEqual([8, 4, 0]);
  });

  test('is not run again for a cached kernel, but is for a damaged one', async () => {
    const cache = join(folder, 'cache');
    vi.stubEnv('PLUMBLINE_CACHE', cache);
    wrapper('counting', `echo run >> ${folder}/runs`);
    const runs = () => readFileSync(join(folder, 'runs'), 'utf8').length;
    const use = async () => outcome(await createBackend(), kernelOf('return 3 * values[index];'), [1]);
    await use();
    const before = runs();
    await use();
    expect(runs()).toBe(before);
    const damaged = join(folder, 'damaged');
    mkdirSync(damaged, { mode: 0o700 });
    for (const file of readdirSync(cache)) writeFileSync(join(damaged, file), 'not a library');
    vi.stubEnv('PLUMBLINE_CACHE', damaged);
    expect(await use()).toEqual([3, 1, 0]);
    expect(runs()).toBeGreaterThan(before);
  });

  test('does not cache in a folder that others can write to', () => {
    const open = join(folder, 'open');
    mkdirSync(open);
    chmodSync(open, 0o777);
    vi.stubEnv('PLUMBLINE_CACHE', open);
    expect(cacheFolder()).not.toBe(open);
  });
});
