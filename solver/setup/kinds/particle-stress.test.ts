import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lastOf, outputs, place, run, stopAfter } from '../testing.js';

const bed = readFileSync(new URL('../../../examples/setups/parcel-bed.yaml', import.meta.url), 'utf8');
const small = {
  'grid.cells': '[3, 1, 12]',
  'particles[0].random.count': 300,
  'particles[0].weight': 32000,
  'constants.inflow': 0.1,
  'time.end': 1,
};

test('stress and air bear the bed of the example, and stopped again and again it writes the same bytes', async () => {
  const whole = await run(place(bed), { set: small });
  expect([whole.status, whole.warnings]).toEqual(['finished', []]);
  const [stress, floor, top] = [
    ['particleStress', 'floor'],
    ['pressure', 'floor'],
    ['pressure', 'top'],
  ].map(([name, probe]) => lastOf(whole.probes, name, probe)[0]);
  expect(Math.min(stress, floor - top)).toBeGreaterThan(500);
  expect((stress + floor - top) / 2567).toBeCloseTo(1, 1);
  const split = place(bed);
  for (
    let sitting = 0;
    (await run(split, { set: small, resume: sitting > 0, ...stopAfter(30) })).status === 'stopped';
  )
    sitting++;
  expect(outputs(split.out)).toEqual(outputs(whole.out));
}, 60_000);

test('no probe follows a parcel', async () => {
  const set = { ...small, 'probes[0]': '{ name: one, particle: 3 }' };
  await expect(run(place(bed), { set })).rejects.toThrow(/particleStress: parcels can leave/);
});
