import { expect, test } from 'vitest';
import { createBackend, latticeSites } from '../../../solver/index.js';
import { Checks } from '../../harness/checks.js';
import { Figures } from '../../harness/figures.js';
import { air, looseBed } from './column.js';
import { reinject } from './reinject.js';
import { runBed } from './run.js';

const backend = await createBackend({ threads: 1 });
const params = { endTime: 0.1, particleStep: 1e-4, restitution: 0.9, friction: 0.3, drag: 'gidaspow', seed: 1 };
const small = {
  size: [0.012, 0.009, 0.06],
  cells: [4, 3, 20],
  gas: air,
  density: 1000,
  diameters: [1e-3],
  background: 0.2,
};

/** The names of the checks that fail. */
async function failures(column, tend, spheres = looseBed(column, 1500, 1)) {
  const context = { params, backend, check: new Checks(), plot: new Figures(), values() {}, note() {} };
  await runBed(context, column, spheres, { startUp: 0, every: 0.001, tend, async measure() {} });
  expect(context.check.recorded).toHaveLength(2);
  return context.check.recorded.filter(({ status }) => status !== 'pass').map(({ name }) => name);
}

test('the balance closes for a bed that falls on its floor', async () => {
  expect(await failures(small)).toEqual([]);
}, 120_000);

test('a stray force of 3 % of the weight breaks the balance, and a lost particle the count', async () => {
  const tend = async ({ particles, time }) => {
    const rise = await particles.readColumn(particles.velocity.z);
    await particles.writeColumn(
      particles.velocity.z,
      rise.map((own) => own + 0.03 * 9.81 * 0.001),
    );
    if (time > 0.0995) await particles.remove([0]);
  };
  expect(await failures(small, tend)).toEqual(['momentum balance', 'particle count']);
}, 120_000);

test('leavers come back at the foot, and the balance knows what they took with them', async () => {
  // So short a duct needs thin cells, for the extrapolation to its ends.
  const riser = { ...small, cells: [4, 3, 80], background: 6, openTop: true };
  const dilute = latticeSites({ cells: [4, 3, 20], spacing: 0.003 }).map((position) => ({
    position,
    radius: 5e-4,
    density: 1000,
  }));
  let leavers = 0;
  const tend = async (bed, balance) => {
    const { count, momentum } = await reinject(bed, riser, 0.02, bed.flow.steps);
    leavers += count;
    balance.carry(-momentum);
  };
  expect(await failures(riser, tend, dilute)).toEqual([]);
  expect(leavers).toBeGreaterThan(200);
}, 120_000);
