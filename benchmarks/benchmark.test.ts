import { expect, test, vi } from 'vitest';
// Workers are processes, so they need the built code.
import { benchmark } from '../dist/index.js';
import { createBackend } from '../solver/index.js';
import { resolveParameters } from '../verification/harness/parameters.js';
import { requireAgreement } from './peers/peer.js';
import { builtInWorkloads } from './plan.js';

const small = { cells: 16, nodes: 16, count: 1000 };
const workloads = (await builtInWorkloads()).map(({ definition }) => ({
  ...definition,
  set: Object.fromEntries(Object.entries(small).filter(([name]) => name in definition.parameters)),
}));

test.each(workloads)('$id runs and confirms its answer', async ({ id, set }) => {
  const { benchmarks } = await benchmark({ patterns: [id], set, duration: 0.01, samples: 1, threads: 1 });
  expect(benchmarks).toMatchObject([{ id, status: 'pass', cause: undefined, backend: 'native', threads: 1 }]);
  expect(benchmarks[0].samples).toHaveLength(1);
});

test.each(workloads)(
  '$id does not confirm the answer of kernels that stopped working',
  async ({ parameters, set, prepare }) => {
    const backend = await createBackend({ threads: 1 });
    const prepared = await prepare(resolveParameters(parameters, set), backend);
    backend.run = backend.write = () => {};
    const attempt = async () => {
      for (let count = 0; count < 5; count++) await prepared.step();
      await prepared.confirm();
    };
    await expect(attempt()).rejects.toThrow();
  },
);

// CaNS is no system package, so it is tested only where somebody has built it.
for (const { id, set, peer } of workloads.filter(({ peer }) => peer && (peer.name !== 'CaNS' || peer.locate()))) {
  test.skipIf(!peer.locate() && !process.env.CI)(`${peer.name} gets the same answer on ${id}`, async () => {
    const { benchmarks } = await benchmark({
      patterns: [id],
      set,
      duration: 0.01,
      samples: 1,
      threads: 1,
      peers: true,
    });
    expect(benchmarks).toMatchObject([{ cause: undefined, peer: { name: peer.name, speedup: expect.any(Number) } }]);
  });
}

test('a missing peer is named with its remedy, and one that disagrees is an error', async () => {
  vi.stubEnv('CANS_BIN', '');
  const { benchmarks } = await benchmark({
    patterns: ['flow/step'],
    set: { cells: 16 },
    duration: 0.01,
    samples: 1,
    peers: true,
  });
  vi.unstubAllEnvs();
  expect(benchmarks[0].notes).toEqual([expect.stringMatching(/CaNS.*CANS_BIN/)]);
  for (const difference of [2, Number.NaN])
    expect(() => requireAgreement('it', difference, 1)).toThrow(/another answer/);
});
