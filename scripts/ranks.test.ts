import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { project } from '../benchmarks/projection.js';
import { missingShards } from '../reports/shards.js';
import { lacksMpi, onRanks } from '../solver/compute/ranks/testing.js';
import { assignShards } from '../verification/harness/shards.js';

const program = new URL('../dist/scripts/plumbline.js', import.meta.url).pathname;
const folder = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const run = (line, env = {}) =>
  spawnSync(program, line.split(' '), { cwd: folder, encoding: 'utf8', env: { ...process.env, ...env } });
const split = (count, line) => onRanks(count, [program, ...line.split(' '), '--mpi'], folder);
const text = (...path) => readFileSync(join(folder, ...path), 'utf8');

test('no shard costs more than the cheapest and one of its own runs', () => {
  const costs = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1 });
  fc.assert(
    fc.property(costs, fc.integer({ min: 1, max: 6 }), (seconds, count) => {
      const shards = assignShards(seconds, count);
      const parts = Array.from({ length: count }, (_, shard) => seconds.filter((_, job) => shards[job] === shard));
      const loads = parts.map((part) => part.reduce((total, cost) => total + cost, 0));
      expect(parts.flat().length).toBe(seconds.length);
      for (const [shard, part] of parts.entries())
        expect(loads[shard] - Math.min(...part)).toBeLessThanOrEqual(Math.min(...loads));
    }),
    { seed: 1 },
  );
});

test('a report passes only with every shard, even an empty one', () => {
  for (const index of [1, 2])
    expect(run(`verify drag/law-table --shard ${index}/2 --out shard-${index}`).status).toBe(0);
  expect(run('report shard-2 shard-1 --out all').status).toBe(0);
  expect(run('report shard-1 shard-1 --out some')).toMatchObject({
    status: 1,
    stderr: 'warning: shard 2 of 2 is missing\n',
  });
  expect(text('some', 'index.html')).toContain('<title>Plumbline report: Incomplete');
  expect(text('some', 'junit.xml')).toContain('shard 2 of 2 is missing');
  const [first, second] = [1, 2].map((index) => JSON.parse(text(`shard-${index}`, 'results.json')));
  expect(missingShards([first, { ...second, shard: { ...second.shard, plan: 'other' } }])).toHaveLength(2);
  expect(missingShards([first, { ...second, provenance: { ...second.provenance, code: 'other' } }])).toHaveLength(2);
});

test.each([
  ['verify --shard 0/2', '--shard takes I/N'],
  ['verify drag/law-table --mpi', 'install Open MPI'],
])('%s is refused', (line, cause) => {
  expect(run(line, { MPICC: 'absent' })).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});

test.skipIf(lacksMpi)('verify --mpi gives one document, and skips what cannot be split', async () => {
  const line = 'verify flow/partition-invariance contact/hard-sphere drag/law-table --backend js --json --out split';
  const { status, stdout, stderr } = await split(2, line);
  expect(status, stderr).toBe(0);
  const { cases } = JSON.parse(stdout);
  const of = (id) => cases.find((result) => result.id === id);
  expect(of('flow/partition-invariance')).toMatchObject({
    status: 'pass',
    ranks: 2,
    command: expect.stringMatching(/^mpirun -n 2 .* --mpi$/),
  });
  expect(
    of('flow/partition-invariance').checks.filter(({ name, status }) => /^ranks/.test(name) && status === 'pass'),
  ).toHaveLength(5);
  expect(of('contact/hard-sphere')).toMatchObject({
    status: 'skipped',
    cause: 'hard spheres cannot be split over ranks',
  });
  expect(of('drag/law-table').status).toBe('skipped');
});

test.skipIf(lacksMpi)('bench --mpi scales over ranks and threads, and labels its projection', async () => {
  const { status, stdout, stderr } = await split(
    2,
    'bench contact/step --set count=200 --samples 1 --scaling --json --out timed',
  );
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).benchmarks).toMatchObject([
    {
      status: 'pass',
      ranks: 2,
      scaling: [
        {
          kind: 'strong',
          points: [
            { ranks: 1, size: 200 },
            { ranks: 2, size: 200 },
          ],
        },
        { kind: 'strong', points: [{ threads: 1 }, { threads: 2 }] },
        {
          kind: 'weak',
          points: [
            { ranks: 1, size: 100 },
            { ranks: 2, size: 200 },
          ],
        },
      ],
      notes: [
        expect.stringMatching(/^2 ranks reach \d+ % of the speed-up of 2 threads/),
        expect.stringMatching(/^Projection, not a measurement: 4e8 particles on 4096 cores/),
      ],
    },
  ]);
});

test.skipIf(lacksMpi)(
  'a set-up that is begun on two ranks and resumed on three writes what one process does',
  async () => {
    const setup = {
      format: 1,
      grid: { cells: [4, 4, 8], size: [1, 1, 1] },
      fluid: { density: 1, viscosity: 0.01 },
      initial: { velocity: ['sin(2 * pi * z)', 0, 1] },
      particles: [{ random: { count: 30 }, diameter: 0.02, density: 500 }],
      coupling: 'two-way',
      time: { end: 0.2, step: 0.025 },
      output: { every: 0.1 },
    };
    writeFileSync(join(folder, 'dust.json'), JSON.stringify(setup));
    expect(run('run dust.json --backend js --out whole').status).toBe(0);
    for (const [count, flag] of [
      [2, '--set time.end=0.1'],
      [3, '--resume'],
    ]) {
      const { status, stderr } = await split(count, `run dust.json --backend js --out parts ${flag}`);
      expect(status, stderr).toBe(0);
    }
    const [whole, parts] = ['whole', 'parts'].map((name) =>
      text(name, 'totals.csv').trim().split('\n').at(-1).split(',').map(Number),
    );
    expect(parts).toEqual(whole.map((value) => expect.closeTo(value, 12)));
    expect(text('parts', 'fields.pvd')).toBe(text('whole', 'fields.pvd'));
  },
);

test('the cost model shares the computing among cores, and grows the faces with the problem', () => {
  const measured = {
    size: 1000,
    ranks: 2,
    threads: 1,
    seconds: 20,
    traffic: { exchanges: 4, reductions: 2, bytes: 40 },
  };
  const parts = project(measured, { size: 8000, ranks: 8, threads: 4 }, { latency: 1, bandwidth: 10 }, () => 1);
  expect(parts).toEqual({ computing: 5, latency: 10, transfer: expect.closeTo(16, 12) });
});
