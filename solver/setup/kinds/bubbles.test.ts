import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { InputError } from '../../input.js';
import { place, run } from '../testing.js';

const example = parse(
  readFileSync(new URL('../../../examples/setups/cavitating-bubbles.yaml', import.meta.url), 'utf8'),
);
const small = (law = {}, more = {}) =>
  place({
    ...example,
    grid: { ...example.grid, cells: [12, 12, 1] },
    particles: example.particles.slice(0, 1),
    rayleighPlesset: { ...example.rayleighPlesset, ...law },
    time: { end: '3 ms', longestStep: '100 us' },
    ...more,
  });

test('in the example, the bubble in a core grows the most', async () => {
  const { status, out } = await run(small({}, { dynamicSmagorinsky: true, output: { fields: ['eddyViscosity'] } }));
  const [names, ...rows] = readFileSync(join(out, 'probes.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const [inside, outside] = rows
    .at(-1)
    .filter((_, column) => names[column].includes('radius'))
    .map(Number);
  expect(status).toBe('finished');
  expect(outside).toBeGreaterThan(7e-5);
  expect(inside).toBeGreaterThan(1.2 * outside);
}, 60_000);

test('a collapse is reported with its bubble and its place', async () => {
  const { divergence } = await run(small({ gasPressure: 0 }));
  expect(divergence.message).toMatch(
    /bubble 1 collapsed .* to hold\nplace: \(0.015, 0.0148, .*\nlikely cause: its gas/,
  );
});

test('a bubble that cannot start in balance is bad input', async () => {
  const error = await run(small({ vapourPressure: '2 bar' })).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/bubble 0 would start/);
});
