import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test, vi } from 'vitest';
import { audit, readResults, tallyFaults, writeReport } from '../../dist/index.js';
import { kernelText } from '../../dist/verification/audit/places.js';
import { tryFault } from '../../dist/verification/audit/trial.js';
import { auditFailures } from '../harness/results.js';

const dist = new URL('../../dist/', import.meta.url);
const program = new URL('scripts/plumbline.js', dist).pathname;
const root = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
const [cache, scratch, out] = ['cache', 'scratch', 'out'].map((name) => join(root, name));
mkdirSync(scratch);
vi.stubEnv('PLUMBLINE_CACHE', cache);
vi.stubEnv('TMPDIR', scratch);
afterAll(() => rmSync(root, { recursive: true }));
const builds = () => readdirSync(cache).filter((name) => name.endsWith('.so'));

/** A run that tabulates Stokes's law, and hands the value to `judge`. */
function candidate(number, judge, passed = ['one']) {
  const path = join(root, `case-${number}.mjs`);
  const text = `import { dragLaw, evaluateDrag } from '${dist}solver/index.js';
export default { id: 'a/b', equations: [], sources: [], parameters: {}, async run({ backend, check }) {
  const [value] = await evaluateDrag(backend, dragLaw('stokes'), [{ solidFraction: 0, reynolds: 1 }]);
  const criterion = { expected: 1, tolerance: 0, metric: '', reason: '', evidence: 'exact' };
  ${judge}
} };`;
  writeFileSync(path, text);
  return { number, passed, seconds: 0.01, run: { url: pathToFileURL(path).href, params: {}, changes: {} } };
}

function stokesAs(text) {
  const start = kernelText('closures/drag').indexOf('return 1;');
  return { kernel: 'closures/drag', start, end: start + 'return 1;'.length, text };
}

test('only a check that had passed catches a fault, even after an error, and the run ends there', async () => {
  const candidates = [
    candidate(
      0,
      "check.near('one', value, { ...criterion, known: 'it is known' }); check.near('new', value, criterion);",
    ),
    candidate(1, "throw new Error('it diverged');"),
    candidate(2, "check.near('one', value, criterion); process.exit(1);"),
  ];
  expect(await tryFault(stokesAs('return 2;'), candidates)).toEqual({ outcome: 'caught', run: 2, detail: 'one' });
  expect(await tryFault(stokesAs('return 2;'), candidates.slice(0, 2))).toEqual({
    outcome: 'error',
    run: 1,
    detail: 'it diverged',
  });
  // Only the trial of the compiler is in the cache.
  expect(builds().filter((name) => readFileSync(join(cache, name)).includes('launch'))).toEqual([]);
  expect(readdirSync(scratch)).toEqual([]);
});

test('a crash and a kernel that never returns are counted apart', async () => {
  const crash = await tryFault(stokesAs('return 2;'), [candidate(3, "process.kill(process.pid, 'SIGKILL');")]);
  expect(crash).toMatchObject({ outcome: 'crash', run: 3 });
  const endless = stokesAs('let turn = _reynolds; while (turn < 2) turn = Math.cos(turn); return turn;');
  expect(await tryFault(endless, [candidate(4, '')])).toMatchObject({ outcome: 'hang', run: 4 });
  expect(readdirSync(scratch)).toEqual([]);
});

test('an interrupted audit resumes, and ends with its counts, its page and its status', async () => {
  const words = ['audit', 'closures/drag', '*housekeeping', '--only', 'drag/law-table', '--sample', '2'];
  const command = [program, ...words, '--seed', '3', '--jobs', '1', '--out', out, '--json'];
  const child = spawn(process.execPath, command);
  // A second signal would end it at once.
  child.stderr.on('data', (text) => /caught/.test(text) && !child.killed && child.kill('SIGINT'));
  expect((await once(child, 'close'))[0]).toBe(130);
  const before = readResults(out);
  expect([before.complete, tallyFaults(before.audit.sample).pending]).toEqual([false, 2]);

  const cached = builds();
  const { stdout, stderr, status } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  expect(stderr).toMatch(/^Resuming an audit with [1-3] faults done/m);
  expect(stderr).not.toMatch(/survey|beetstra-bracket/);
  const document = JSON.parse(stdout);
  expect(document).toMatchObject({
    planted: 2,
    complete: true,
    named: { planted: 3, caught: 3 },
    unguarded: ['compute/gpu/housekeeping'],
  });
  expect(document.caught + document.survivors.length).toBe(2);
  expect(status).toBe(document.caught === 2 ? 0 : 1);
  expect(builds()).toEqual(cached);
  expect(readFileSync(join(out, 'index.html'), 'utf8')).toContain('Kernels that no case runs');
});

test('another seed or other code starts anew, and a fault that no run feels survives', async () => {
  const options = { patterns: ['*housekeeping'], only: ['drag/law-table'], sample: 1, seed: 3 };
  const earlier = readResults(out);
  const lines = [];
  const onProgress = (line) => lines.push(line);
  const { audit: found } = await audit({
    ...options,
    onProgress,
    resume: { audit: { ...earlier.audit, build: 'other' } },
  });
  await audit({ ...options, onProgress, seed: 4, resume: earlier });
  expect(lines.filter((line) => line.startsWith('Starting anew'))).toEqual([
    expect.stringContaining('code'),
    expect.stringContaining('seed'),
  ]);
  expect(found.sample).toMatchObject([{ outcome: 'survived', reachedBy: 0 }]);
  expect(auditFailures(found)).toEqual([expect.stringContaining('less than 90 %')]);
});

test.each([
  [{ patterns: ['flow/momentun'] }, 'flow/momentum'],
  [{ sample: 1.5 }, 'sample'],
  [{ sample: 0, named: false }, 'no fault to plant'],
  [{ patterns: ['flow/stages'], sample: 500 }, 'places for a fault'],
  [{ seed: -1 }, 'seed'],
  [{ budget: 0 }, 'budget'],
  [{ only: ['bubble/column'] }, 'quick tier'],
])('bad input is refused: %j', async (options, message) => {
  await expect(audit(options)).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
});

test('no case makes a back end of its own without having been looked at', () => {
  const cases = new URL('../cases/', import.meta.url);
  const files = readdirSync(cases, { recursive: true }).filter((file) => /(?<!\.test)\.ts$/.test(file));
  const making = files.filter((file) => /createBackend\(|Recorder/.test(readFileSync(new URL(file, cases), 'utf8')));
  // A comparison with js would catch every planted fault. The first is unfit for that reason; the others stay native.
  expect(making.sort()).toEqual([
    'backend/agreement.ts',
    'flow/over-ranks.ts',
    'flow/partition-invariance.ts',
    'poisson/scaling.ts',
  ]);
});

test('a stored audit is read, and merged with other results', async () => {
  const stored = readResults(new URL('fixtures/audit-1.json', import.meta.url).pathname);
  const others = readResults(new URL('../harness/fixtures/results-1.json', import.meta.url).pathname);
  const page = readFileSync(await writeReport([{ ...others, cases: [] }, stored], join(root, 'merged')), 'utf8');
  for (const text of ['Survivors', 'Which cases guard which kernel', 'Named faults', '13 of 14', '<ins>'])
    expect(page).toContain(text);
});
