// The manual's commands are run as a reader would type them, and its programs and links are checked.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { swiftShader } from '../solver/compute/gpu/library.js';
import { localRanks } from '../solver/compute/ranks/testing.js';
import { lacks, scratch } from '../verification/judging/testing.js';

const root = new URL('..', import.meta.url).pathname;
const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`(?:${language})\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);

const blanks = {
  DIR: '.',
  CASE: 'flow/taylor-green-2d',
  '<case>': 'bed/single-bubble',
  'ID --set NAME=VALUE': 'flow/variable-density-step --set cells=16',
  'law=NAME': 'law=ergun',
  WORKLOAD: 'resolved/step',
  'GOOD BAD': 'HEAD~1 HEAD',
  '"$BASE"': 'HEAD',
  $GITHUB_WORKSPACE: '.',
};

/** A block that runs another solver is one script. Elsewhere each call of Plumbline stands alone. */
function commandsOf(page) {
  const scripts = blocks(page, 'sh').filter((block) => /^lmp /m.test(block));
  const rest = scripts.reduce((text, script) => text.replace(script, ''), read(page));
  const calls = rest.match(/(?:mpirun [^`\n]*?)?npx plumbline (?:'[^' ]*'|[^`;&|#)'\n])*/g) ?? [];
  const fill = (call) => Object.entries(blanks).reduce((text, [blank, word]) => text.replace(blank, word), call.trim());
  return [...scripts, ...calls.map(fill)];
}

function parabola(cells) {
  const heights = Array.from({ length: cells }, (_, index) => (index + 0.5) / cells);
  return ['y,u', ...heights.map((y) => `${y},${3 * y * (1 - y) + 0.75 / cells ** 2}`)].join('\n');
}

const results = read('verification/harness/fixtures/results-1.json');
const folders = ['laptop', 'cluster', ...['.', '1', '2', '3', 'good', 'before', 'after'].map((name) => `out/${name}`)];
/** What the manual takes the reader to have. */
const files = {
  'law.yaml': blocks('docs/models.md', 'yaml')[0],
  'cavity.yaml': blocks('docs/setups.md', 'yaml')[0],
  'mine.mjs': blocks('docs/performance.md', 'js')[0],
  'probes/U': '# Probe 0 (0 0 0)\n# Time\n0.1 (1 2 3)\n',
  'n16.csv': parabola(16),
  'n32.csv': parabola(32),
  'benchmark-history/machine/one.run.json': read('benchmarks/history/fixtures/format-1.run.json'),
  ...Object.fromEntries(folders.map((folder) => [`${folder}/results.json`, results])),
};

function readersFolder(contents) {
  const folder = mkdtempSync(join(scratch, 'reader-'));
  for (const [name, text] of Object.entries({ ...contents, 'package.json': '{ "type": "module" }' })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  cpSync(join(root, 'examples'), join(folder, 'examples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/plumbline'));
  return folder;
}

// It spares each command the start of npm. The test of the package uses the real one.
writeFileSync(join(scratch, 'npx'), `#!/bin/sh\nshift\nexec node '${root}dist/scripts/plumbline.js' "$@"\n`, {
  mode: 0o755,
});
const env = { ...process.env, PATH: `${scratch}:${process.env.PATH}`, VK_ICD_FILENAMES: swiftShader };

const isLong = (command) => /plumbline (verify(?!.* --set)|bench|audit|drag simulate)/.test(command);
const isUnfit = (command) =>
  (command.match(/\b(lmp|simpleFoam|mpirun)\b/g) ?? []).some(lacks) ||
  (command.includes('HEAD~1') && spawnSync('git', ['rev-parse', 'HEAD~1'], { cwd: root }).status !== 0) ||
  (command.includes('--backend gpu') && !existsSync(swiftShader) && !process.env.CI);

/** A set-up is only checked here: the tests of each kind run its example, made smaller. */
const asTested = (command) =>
  command.replace(/mpirun -n \d+/, `mpirun ${localRanks} -n 2`).replace('plumbline run', 'plumbline run --check');

for (const command of new Set(pages.flatMap(commandsOf))) {
  if (!isLong(command)) {
    test.skipIf(isUnfit(command))(`succeeds: ${command}`, () => {
      const { status, stdout, stderr } = spawnSync('sh', ['-ec', asTested(command)], {
        cwd: readersFolder(files),
        env,
        encoding: 'utf8',
      });
      expect(status, stderr + stdout.slice(-500)).toBe(0);
    });
    continue;
  }
  // These take minutes or hours. They check all their input first, and other tests run what they start.
  test.skipIf(isUnfit(command))(`starts: ${command}`, async () => {
    const cwd = readersFolder(files);
    const child = spawn('sh', ['-c', `exec ${asTested(command)}`], { cwd, env });
    const closed = once(child, 'close');
    let said = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (said += text));
    const started = () =>
      /^(Verifying|Timing|Auditing) /m.test(said) || existsSync(join(cwd, 'out/random-array-drag.csv.partial'));
    while (!started() && child.exitCode === null && child.signalCode === null) await pause(10);
    child.kill('SIGINT');
    await closed;
    expect(started(), said).toBe(true);
  });
}

test('the programs have the published types, apart from names that a fragment leaves to the reader', () => {
  const programs = pages.flatMap((page) =>
    blocks(page, 'ts')
      .filter((text) => text.includes("from 'plumbline'"))
      .map((text, index) => [`${page.replaceAll('/', '-')}-${index}.ts`, text]),
  );
  const flags = ['--strict', '--noEmit', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2022'];
  const slip = ['slip.ts', "import { createBackend } from 'plumbline';\ncreateBackend({ threads: 'two' });"];
  const { stdout } = spawnSync(
    join(root, 'node_modules/.bin/tsc'),
    [...flags, ...[...programs, slip].map(([name]) => name)],
    { cwd: readersFolder(Object.fromEntries([...programs, slip])), encoding: 'utf8' },
  );
  const errors = stdout.split('\n').filter((line) => /error TS(?!2304|18004)/.test(line));
  expect(errors).toEqual([expect.stringMatching(/^slip\.ts/)]);
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-');
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor && ![...read(target).matchAll(/^#+ (.*)$/gm)].some(([, heading]) => anchorOf(heading) === anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
