import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { swiftShader } from '../solver/compute/gpu/library.js';

const program = new URL('../dist/scripts/plumbline.js', import.meta.url).pathname;
const folder = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const run = (line, driver = swiftShader) =>
  spawnSync(program, `${line} --backend gpu --json`.split(' '), {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, VK_ICD_FILENAMES: driver },
  });
const adapter = { name: expect.stringMatching(/swiftshader/i), software: true };

test.skipIf(process.platform !== 'linux')('without an adapter nothing runs, and the error says how to get one', () => {
  expect(run('verify lbm/channel', join(folder, 'absent.json'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no WebGPU adapter.*VK_ICD_FILENAMES/),
  });
});

describe.skipIf(!existsSync(swiftShader) && !process.env.CI)('on SwiftShader', () => {
  test.each([
    'backend/agreement',
    'lbm/channel --set nodes=3',
    'lowmach/mms-oscillating-density --set cells=32 --set endTime=0.03',
    'flow/taylor-green-2d --set cells=32 --set endTime=0.2',
  ])('%s passes, and its report names the adapter', (words) => {
    const { cases, provenance } = JSON.parse(run(`verify ${words}`).stdout);
    expect(cases[0].checks.filter(({ status }) => status !== 'pass')).toEqual([]);
    expect([cases, provenance]).toMatchObject([[{ status: 'pass', backend: 'gpu', adapter }], { adapter }]);
    expect(readFileSync(join(folder, 'out/index.html'), 'utf8')).toContain('a software adapter');
  });

  test('a case without criteria for float32 is skipped, with the reason', () => {
    expect(JSON.parse(run('verify lbm/shear-wave').stdout).cases[0]).toMatchObject({
      status: 'skipped',
      cause: expect.stringContaining('float32'),
    });
  });

  test('a benchmark counts two dispatches and no transfer in a step of the lattice', () => {
    const line = 'bench lattice/step-with-spheres --set nodes=16 --samples 1 --duration 0.1';
    expect(JSON.parse(run(line).stdout).benchmarks).toMatchObject([
      { status: 'pass', adapter, transfers: { dispatches: 2, uploads: 0, downloads: 0 } },
    ]);
  });
});
