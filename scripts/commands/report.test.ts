import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { aboutSchema } from '../../reports/about.js';
import { isOwnWork, worksIn } from '../../reports/bibliography.js';
import { builtInCatalogue } from '../../reports/suite.js';
import { Document } from '../../solver/files/document.js';
import { creditOf, Figures } from '../../verification/harness/figures.js';
import { builtInCases } from '../../verification/harness/plan.js';

const folder = mkdtempSync(join(tmpdir(), 'plumbline-publish-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('format 1 of the results and of the front matter gives a whole report', () => {
  const files = ['verification/harness/fixtures/results-1.json', '--about', 'reports/fixtures/about-1.yaml'];
  const line = ['dist/scripts/plumbline.js', 'report', ...files, '--out', folder, '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, line, { encoding: 'utf8' });
  expect(JSON.parse(stdout), stderr).toMatchObject({ notRun: expect.stringContaining('the whole extended tier') });
  const page = readFileSync(join(folder, 'index.html'), 'utf8');
  for (const text of ['<h1>Verification of a solver', 'Ada Example and Renée Müller', '<p>Every check states']) {
    expect(page).toContain(text);
  }
  expect(readFileSync(join(folder, 'summary.md'), 'utf8')).toContain('Not run: ');
  expect(existsSync(join(folder, 'tables'))).toBe(true);
});

test.each([
  ['authors: Me', /line 1: title: missing/],
  ['title: A\nauthor: Me', /line 2: author: unknown key.*authors/],
  ['title: A\nauthors:\n  - affiliation: B', /line 3: authors\[0\].name: missing/],
  ['format: 2\ntitle: A', /reads format 1/],
  [`title: ${'long '.repeat(40)}`, /at most 160/],
])('front matter %j is refused', (text, cause) => {
  expect(() => new Document(text, 'about.yaml').parse(aboutSchema)).toThrow(cause);
});

test('every built-in source has its entry in verification/catalogue/works.yaml', async () => {
  const sources = (await builtInCases()).flatMap(({ definition }) => definition.sources);
  const lacking = sources.filter(
    (source) => !isOwnWork(source) && worksIn(source, builtInCatalogue().works, true).length === 0,
  );
  expect(lacking).toEqual([]);
});

test('what is drawn after outside data were read carries their credit', () => {
  const path = join(folder, 'data.csv');
  writeFileSync(path, '# publication: Somebody 2001\n# kind = experiment\n# taken from: a place; licence: MIT\nx\n1\n');
  const figures = new Figures();
  figures.table('before', [], []);
  figures.credit(creditOf(path));
  figures.table('after', [], []);
  expect(figures.tables.map(({ credits }) => credits)).toEqual([
    undefined,
    ['Somebody 2001; taken from: a place; licence: MIT'],
  ]);
  writeFileSync(path, 'x\n1\n');
  expect(creditOf(path)).toBe('data.csv');
});
