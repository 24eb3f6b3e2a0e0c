import { expect, test } from 'vitest';
import { checkSetup } from '../index.js';
import { backend, lastOf, outputs, place, run, stopAfter } from '../testing.js';

const periodic = { periodic: [0, '1 cm'] };
const grains = { diameter: '1 mm', density: 1000 };
const dry = {
  box: { x: periodic, y: periodic, z: periodic },
  particles: [
    { ...grains, random: { count: 6 }, charge: '30 pC' },
    { ...grains, random: { count: 6 }, charge: '-30 pC' },
  ],
  contacts: { stiffness: 1, restitution: 0.5, stepsPerContact: 10 },
  charges: { accuracy: 1e-2 },
  clustering: { cells: [2, 2, 2], edges: ['1 mm', '3 mm'] },
  time: { end: '30 ms' },
  output: { probesEvery: '10 ms' },
};

test('two charges from a file turn their energy into motion', async () => {
  const setup = { particles: [{ ...grains, file: 'pair.csv' }], time: { end: 1 }, output: { probesEvery: 0.5 } };
  const { totals } = await run(place(setup, { 'pair.csv': 'x,y,z,q [nC]\n0,0,0,0.1\n0.002,0,0,0.2\n' }));
  const [[kinetic], [electric]] = ['particleEnergy', 'electricEnergy'].map((name) => lastOf(totals, name));
  expect(kinetic).toBeGreaterThan(50 * electric);
  expect((kinetic + electric) / ((8.98755e9 * 2e-20) / 0.002)).toBeCloseTo(1, 2);
});

test('a charged run that is stopped and resumed writes the same files', async () => {
  const [whole, split] = [place(dry), place(dry)];
  expect((await run(whole)).warnings).toEqual([]);
  expect((await run(split, stopAfter(2))).status).toBe('stopped');
  await run(split, { resume: true });
  const files = outputs(whole.out);
  expect(outputs(split.out)).toEqual(files);
  expect(files['totals.csv']).toMatch(/electricEnergy.*clusteringIndex.*radialDistribution1/);
  expect(Object.values(files).join()).toContain('electricField');
});

test('the example has no fault', async () => {
  expect((await checkSetup('examples/setups/charged-dust.yaml', { backend })).warnings).toEqual([]);
});

test('a net charge in a periodic box is told', async () => {
  const { warnings } = await run(place({ ...dry, particles: [dry.particles[0]], time: { end: '1 ms' } }));
  expect(warnings).toEqual(['the charges add up to 1.8e-10 C, which a uniform background neutralises']);
});

test.each([
  [{ charges: { cutOff: '1 kg' } }, /charges\.cutOff/],
  [{ charges: { method: 'direct', degree: 2 } }, /line \d+: charges.*no option "degree"/],
  [{ box: { ...dry.box, z: { walls: [0, '1 cm'] } }, charges: undefined }, /only some axes/],
  [{ clustering: { edges: [0, '6 mm'] } }, /line \d+: clustering.*half the box/],
  [{ clustering: { species: 0 } }, /needs cells, edges or both/],
])('%j is refused', (change, message) => expect(run(place({ ...dry, ...change }))).rejects.toThrow(message));
