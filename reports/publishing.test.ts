import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Bibliography, bibtex, worksIn } from './bibliography.js';
import { sketchPicture } from './colour-map.js';
import { csvOf } from './export/csv.js';
import { escapeLatex, latexTable } from './export/latex.js';
import { sketchPlot } from './figure.js';
import { Gallery } from './gallery.js';
import { html } from './html.js';
import { number } from './numbers.js';
import { page } from './page.js';
import { embeddedData, mostBytes } from './payload.js';
import { builtInCatalogue, describeAbsence, modelOf } from './suite.js';
import { benchmarkResult, caseResult, catalogue, check, picture, plot, results } from './testing.js';
import { typesetSymbol } from './typeset.js';

const variants = [
  { id: 'sample/settling', variant: 'a', tier: 'quick' },
  { id: 'sample/settling', variant: 'b', tier: 'quick' },
  { id: 'other/long', variant: '', tier: 'extended' },
];
const suite = catalogue({ variants });
const markup = (...runs) => page(runs, new Gallery([]), { catalogue: suite });
const section = (source, id) =>
  new RegExp(`<section id="${id}".*?</section>`, 's')
    .exec(source)[0]
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ');
const run = (date, ...cases) => {
  const made = results({ cases: cases.map((changes) => caseResult({ plots: [plot()], ...changes })) });
  return { ...made, provenance: { ...made.provenance, date: `${date}-01-01T00:00:00Z` } };
};

test('what is absent is stated first, and no other solver, model or parameter fills the gap', () => {
  const standIns = [
    { variant: 'b', command: "npx plumbline verify sample/settling --variant b --set 'law=it'\\''s 2'" },
    { variant: 'b', command: 'npx plumbline verify sample/settling --model law.yaml' },
    { variant: 'b', backend: 'Other solver' },
  ];
  const runs = [run(2020, { variant: 'a' }, ...standIns)];
  expect(describeAbsence(runs, suite)).toBe("2 of the suite's 3 variants: 1 of 2 quick, the whole extended tier (1)");
  const source = markup(...runs);
  expect(section(source, 'summary')).toMatch(/Passed, on part of the suite.*Not run: 2 of .*No benchmark/);
  expect(section(source, 'not-run')).toContain('quick Sample model sample/settling (b) extended other other/long');
  expect(section(source, 'evidence')).toContain('No evidence here for: other.');
  expect(section(source, 'results')).toContain('sample/settling (law = it&#39;s 2; otherwise as b)');
  const models = runs[0].cases.map((result) => modelOf(result, suite));
  expect(models).toEqual(['Sample model', 'Sample model', 'Judged: law.yaml', 'Judged: Other solver']);
});

test('the matrix counts the checks of each kind, and shows a case that broke before any', () => {
  const checks = [check(), check({ status: 'known', value: 0 }), check({ evidence: 'experiment' })];
  const source = markup(run(2020, { variant: 'a', status: 'known', checks }, { status: 'error', checks: [] }));
  expect(section(source, 'evidence')).toContain(
    'Sample model ▲ 1 of 2 1 known failure – ✓ 1 of 1 – – – 1 error, 1 known failure, 1 not run',
  );
});

test('links and file names stay as they are when other results are added, before or after', () => {
  const first = { ...run(2020, { variant: 'a', command: 'mine' }), benchmarks: [benchmarkResult()] };
  const more = run(2021, { id: 'aaa/first', sources: ['Another'] }, { variant: 'a' }, { variant: 'a', backend: 'js' });
  const ids = (source) =>
    [...source.slice(0, source.indexOf('</main>')).matchAll(/ id="([^"]+)"/g)].map(([, id]) => id);
  for (const runs of [
    [first, more],
    [more, first],
  ]) {
    const gallery = new Gallery([]);
    const merged = page(runs, gallery, { catalogue: suite });
    expect(ids(merged)).toEqual(expect.arrayContaining(ids(markup(first))));
    expect(new Set(ids(merged)).size).toBe(ids(merged).length);
    expect(/id="case--sample-settling--a".*?class="command">(.*?)</s.exec(merged)[1]).toBe('mine');
    expect(gallery.figures.map(({ files }) => files.png)).toContain('sample-settling--a--error-against-time-step.png');
    for (const kind of ['Figure', 'Table']) {
      const numbers = [...merged.matchAll(new RegExp(`>${kind} (\\d+)\\.<`, 'g'))].map(([, count]) => Number(count));
      expect(numbers).toEqual(numbers.map((_, index) => index + 1));
    }
  }
});

test('CSV holds every number, also those that a logarithmic axis cannot show', () => {
  const rows = (sketch) => parse(csvOf({ ...sketch, sources: '' }));
  const series = [
    { label: 'a, "b"', style: 'line', x: [0, 1], y: [-1.234567891e-20, null] },
    { label: '=1+1', style: 'points', x: [2], y: [3], error: [0.5] },
  ];
  expect(rows(sketchPlot(plot({ series })))).toEqual([
    ['series', 'Time step (s)', 'Error (m/s)', 'half height of the error bar'],
    ['a, "b"', '0', '-1.234567891e-20', ''],
    ['a, "b"', '1', '', ''],
    ["'=1+1", '2', '3', '0.5'],
  ]);
  const cells = rows(sketchPicture(picture(2, { values: [1, 2, 3, 4] }))).slice(1);
  expect(cells.map(String)).toEqual(['0.25,0.25,1', '0.75,0.25,2', '0.25,0.75,3', '0.75,0.75,4']);
});

test('the numbers of the largest colour maps are left to files when the page is full', () => {
  const gallery = new Gallery([]);
  gallery.show(['a'], [sketchPicture(picture(200)), sketchPicture(picture(4))]);
  embeddedData(gallery, mostBytes - 1e4);
  expect([...gallery.bulky]).toEqual([gallery.figures[0]]);
});

test('LaTeX is escaped, and keeps symbols and exponents', () => {
  expect(escapeLatex('5 % of a_b & $#, ρ ≤ 1 --set Müller')).toBe(
    String.raw`5 \% of a\_b \& \$\#, $\rho$ $\leq$ 1 -{}-set M{\"{u}}ller`,
  );
  const rows = [['[1] m² <b>', typesetSymbol('a < \\rho_p'), typesetSymbol('\\input{x}'), number(-2e-9)]];
  expect(latexTable({ title: 't', columns: ['a', 'b', 'c', 'd'], rows }, '', 'label')).toContain(
    String.raw`{[}1] m\textsuperscript{2} $<$b$>$ & $a < \rho_p$ & \texttt{\textbackslash{}input\textbraceleft{}x\textbraceright{}} & $-$2$\times$10\textsuperscript{$-$9} \\`,
  );
  const change = [[html`a <del>+</del><ins>*</ins>`]];
  expect(latexTable({ title: '', columns: [''], rows: change }, '', '')).toContain('a {[}-+-]\\{+{*}+\\}');
  const property = fc.property(fc.string(), (text) => {
    expect(escapeLatex(text).replace(/\\[a-z]+\{\}|\\[&%$#_]|\$[<>|]\$|\{[[*`]?\}/g, '')).not.toMatch(
      /[\\{}&%$#_^~<>|[]/,
    );
  });
  fc.assert(property, { seed: 1 });
});

test('a table too wide for the page is cut into parts, each with the first two columns', () => {
  const columns = ['phi', 'Re', ...Array.from({ length: 16 }, (_, law) => `Gidaspow${law}`)];
  const latex = latexTable({ title: 'Errors', columns, rows: [columns.map(() => 1)] }, '', 'errors');
  const headings = latex.match(/^phi & Re & .*/gm);
  expect(headings.length).toBeGreaterThan(1);
  expect(headings.join().match(/Gidaspow\d+/g)).toEqual(columns.slice(2));
  expect(new Set(latex.match(/\\label\{.*\}/g)).size).toBe(headings.length);
});

test.each([
  ['Van der Hoef, Ye and Kuipers (2006), Eq. 3', true, 'vanderhoef2006'],
  ['Wen-Yu: Wen and Yu 1966, as in van der Hoef et al. 2006', true, 'vanderhoef2006,wen1966'],
  ['Sangani and Acrivos 1982, Int. J. Multiphase Flow 8, 343', true, 'sangani1982b'],
  ['Mueller et al. (2008) and (2009)', true, 'mueller2008,mueller2009'],
  ['Tang 2015, notes of my own', false, ''],
  ['Tang et al., AIChE J. 61, 688 (2015)', false, 'tang2015'],
])('"%s" is resolved', (source, builtIn, keys) => {
  expect(`${worksIn(source, builtInCatalogue().works, builtIn).map(({ key }) => key)}`).toBe(keys);
});

test("a work has one entry however it is spelled, and a user's own source has its own", () => {
  const cases = [
    { id: 'flow/lid-driven-cavity', sources: ['Ghia et al. (1982), Table I', 'Ghia, Ghia and Shin 1982'] },
    { id: 'my/case', sources: ['Lab notes #4 {draft', 'doi 10.1016/0021-9991(82)90058-4'] },
  ];
  const gallery = new Gallery([]);
  new Bibliography(cases, builtInCatalogue()).section(gallery);
  const { text } = gallery.texts[0];
  expect(text.match(/^@\w+/gm)).toEqual(['@article', '@misc']);
  expect(text).toContain('pages = {387--411}');
  expect(text).toContain(String.raw`note = {Lab notes \#4 \textbraceleft{}draft}`);
  expect(bibtex({ key: 'k', authors: ['The team', 'Marín, M.', 'others'] })).toContain(
    String.raw`{{The team} and Mar{\'{i}}n, M. and others}`,
  );
});
