import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { InputError } from '../../input.js';
import { lastOf, outputs, place, run, stopAfter } from '../testing.js';

const example = parse(readFileSync(new URL('../../../examples/setups/two-fluid-bed.yaml', import.meta.url), 'utf8'));
const small = (others) =>
  place({ ...example, grid: { ...example.grid, cells: [4, 1, 8] }, time: { end: '60 ms' } }, others);

test('the example keeps its solids, and goes on to the same bytes when stopped', async () => {
  const [whole, files] = [await run(small()), small()];
  expect(lastOf(whole.totals, 'solidVolume')[0]).toBeCloseTo(0.58 * 0.2 * 0.025 * 0.2, 15);
  expect(lastOf(whole.probes, 'solidVelocity', 'bed')[2]).toBeGreaterThan(0.01);
  expect((await run(files, stopAfter(4))).status).not.toBe('finished');
  await run(files, { resume: true });
  expect(outputs(files.out)).toEqual(outputs(whole.out));
});

test("a user's drag law stands in for a built-in one, and is blamed where it fails", async () => {
  const withLaw = (formula) =>
    run(small({ 'own.yaml': `name: own\nconvention: drag\nformula: ${formula}` }), { set: { drag: 'own.yaml' } });
  const own = await withLaw('(150 * phi + 1.75 * Re) / (18 * (1 - phi)^2)');
  const builtIn = await run(small(), { set: { drag: 'ergun' } });
  expect(lastOf(own.probes, 'pressure', 'floor')[0]).toBeCloseTo(lastOf(builtIn.probes, 'pressure', 'floor')[0], 2);
  expect((await withLaw('sqrt(0.5 - phi)')).divergence.message).toMatch(
    /densest there, at 0.58\n.*drag law does not hold/,
  );
});

test.each([
  [{ 'solids.fraction': 0.7 }, /solids.fraction.*below 0.64/],
  [{ 'solids.packingLimit': 0.7 }, /solids.packingLimit.*diverges/],
  [{ 'boundaries.z.1': '{ type: outflow, speed: 1 }' }, /boundaries.*no outflow boundary/],
  [{ coupling: 'two-way' }, /two-fluid model has no such entry/],
])('%j is refused at its entry', async (set, message) => {
  const error = await run(small(), { set }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
