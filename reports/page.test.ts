import { expect, test } from 'vitest';
import { Gallery } from './gallery.js';
import { page } from './page.js';
import { overallVerdict } from './summary.js';
import { benchmarkResult, caseResult, catalogue, check, picture, plot, results } from './testing.js';

const markup = (...runs) => page(runs, new Gallery([]), { catalogue: catalogue() });
const part = (source, start, end) => source.slice(source.indexOf(start), source.indexOf(end, source.indexOf(start)));
const words = (source) => source.replace(/<[^>]*>/g, ' ').replace(/(\s|&nbsp;)+/g, ' ');
const text = (...runs) => words(part(markup(...runs), '<main>', '</main>'));
const section = (id, ...runs) => words(part(markup(...runs), `<section id="${id}"`, '</section>'));
const summary = (...runs) => section('results', ...runs);
const ofCases = (...cases) => results({ cases: cases.map((changes) => caseResult(changes)) });

const unrun = check({ status: 'skipped', value: null, expected: null, tolerance: null, cause: 'no data file' });
const known = check({ status: 'known', value: 1, cause: 'the wall is of first order' });

test.each([
  ['Passed', [ofCases({})]],
  ['Passed, on part of the suite', [ofCases({ id: 'sample/other' })]],
  ['Passed, but no case is included', [results({ cases: [], benchmarks: [benchmarkResult()] })]],
  ['Failed', [ofCases({}), ofCases({ status: 'fail' })]],
  ['Failed', [results({ benchmarks: [benchmarkResult({ status: 'error' })] })]],
  ['Failed', [results({ audit: { runs: [{ broken: true }], named: [], sample: [], kernels: [] } })]],
  ['Incomplete', [ofCases({}), results({ complete: false })]],
  ['Known failures remain', [ofCases({}, { status: 'known', checks: [known] })]],
  ['No failure, but not everything was run', [ofCases({ checks: [check(), unrun] })]],
  ['No failure, but not everything was run', [ofCases({}, { status: 'skipped' })]],
  ['Nothing was run', [ofCases({ status: 'skipped' })]],
  ['Nothing was run', [ofCases()]],
  ['Nothing was run', []],
])('the verdict is "%s"', (verdict, runs) => {
  expect(overallVerdict(runs, catalogue()).text).toBe(verdict);
  expect(section('summary', ...runs)).toContain(verdict);
});

test('the list has the worst first, with causes, notes and links that lead somewhere', () => {
  const cases = [
    { id: 'a/good' },
    { id: 'a/partial', checks: [check(), unrun] },
    { id: 'a/skipped', status: 'skipped', checks: [], cause: 'interrupted' },
    { id: 'a/known', status: 'known', checks: [known] },
    { id: 'a/failed', status: 'fail', checks: [check({ status: 'fail', value: null })] },
    { id: 'a/broken', status: 'error', checks: [], cause: 'it diverged' },
  ].map((changes) => caseResult(changes));
  const run = results({ cases, complete: false }, ['fell back to js']);
  expect(summary(run).match(/a\/\w+/g)).toEqual(cases.map(({ id }) => id).reverse());
  for (const said of ['it diverged', known.cause, unrun.cause, 'partly run']) {
    expect(summary(run)).toContain(said);
  }
  expect(section('summary', run)).toMatch(/stopped early.*fell back to js/);
  const source = markup(run, run);
  for (const [, anchor] of source.matchAll(/<a[^>]* href="#([^"]+)"/g)) {
    expect(source.split(` id="${anchor}"`), anchor).toHaveLength(2);
  }
});

test('conservation alone is not called a validation, even beside an experiment that was not run', () => {
  const label = 'conservation check, not a validation';
  const conserved = check({ evidence: 'conservation' });
  expect(summary(ofCases({ checks: [conserved] }))).toContain(label);
  expect(summary(ofCases({ checks: [conserved, { ...unrun, evidence: 'experiment' }] }))).toContain(label);
  expect(summary(ofCases({ checks: [conserved, check()] }))).toContain('conservation, exact');
  expect(summary(ofCases({ checks: [] }))).not.toContain(label);
});

test('checks show their sides, and null is not a number unless the check was not run', () => {
  expect(text(ofCases({}))).toContain('1.987 2 ± 0.2 exact');
  expect(text(ofCases({ checks: [check({ comparison: 'atLeast' })] }))).toContain('− 0.2 at least 1.8');
  expect(text(ofCases({ checks: [check({ comparison: 'atMost' })] }))).toContain('+ 0.2 at most 2.2');
  expect(text(ofCases({ checks: [check({ comparison: 'atMost', tolerance: 0 })] }))).toContain('1.987 at most 2 –');
  expect(text(ofCases({ checks: [check({ value: null, status: 'fail' })] }))).toContain('not a number');
  const exact = text(ofCases({ checks: [check({ value: 0.1 + 0.2, expected: 0.3, tolerance: 3 * 1e-11 })] }));
  expect(exact).toContain('0.3 off by 5.55×10 −17 0.3 ± 3×10 −11 exact');
  expect(text(ofCases({ checks: [unrun] }))).not.toContain('not a number');
});

test('variants share a description, and merged runs keep every result', () => {
  const merged = text(ofCases({ variant: 'light' }, { variant: 'heavy' }), ofCases({ variant: 'light' }));
  expect(merged.split(caseResult().purpose)).toHaveLength(2);
  for (const name of ['(light) run 1', '(heavy) run 1', '(light) run 2']) expect(merged.split(name)).toHaveLength(3);
  expect(text(ofCases({}), ofCases({ purpose: 'A newer purpose' }))).toContain('A newer purpose');
});

test('benchmarks show their time per unit of work and their peer', () => {
  const peer = { name: 'Other', version: '1.2', speedup: 0.5, samples: [0.025], agreement: 'equal to round-off' };
  const benchmarks = [benchmarkResult({ peer, bytes: 2 ** 28, phases: { pressure: 0.625 } })];
  const shown = text(results({ benchmarks }));
  for (const said of [
    '50 ns per cell',
    '2×10 7 × cell per second',
    '5 samples from 40 ms to 60 ms; interquartile range 20 %',
    '256 MiB',
    'pressure 62.5 %',
    'Other 1.2',
    'Plumbline is slower',
    '25 ns per cell',
    'equal to round-off',
  ]) {
    expect(shown).toContain(said);
  }
  expect(text(results({ benchmarks: [benchmarkResult({ status: 'skipped', work: 0, samples: [] })] }))).not.toMatch(
    /NaN|not a number|Median/,
  );
});

test('every text of the results shows, and stays text', () => {
  const table = { title: 't', columns: ['c'], rows: [['cell'], [1]], marked: [[0, 0]] };
  const peer = { name: 'n', version: 'v', speedup: 2, samples: [1], agreement: 'a' };
  const cases = [
    caseResult({ cause: 'c', checks: [known], plots: [plot()], pictures: [picture(2)], tables: [table], notes: ['n'] }),
  ];
  const run = results({ cases, benchmarks: [benchmarkResult({ peer, cause: 'c', notes: ['n'] })] }, ['n']);
  const fixed = ['status', 'evidence', 'comparison', 'style', 'date'];
  let count = 0;
  const tagged = JSON.parse(JSON.stringify(run), (key, value) =>
    typeof value === 'string' && !fixed.includes(key) ? `text${count++}. </script><img src="x"> \\bad{` : value,
  );
  const source = markup(tagged);
  for (let index = 0; index < count; index++) expect(source.includes(`text${index}.`), `text ${index}`).toBe(true);
  expect(source).not.toContain('<img');
  expect(source.split('</script>')).toHaveLength(5);
  expect(source).toContain('<mark>');
});

test('TeX becomes MathML, which holds no markup or link of its own', () => {
  const equations = [
    'a^2, \\quad b',
    '\\left(a, \\quad b\\right)',
    '\\begin{align} a &= b \\end{align}',
    '\\text{<img>}',
    '\\href{file:///x}{a}',
    '\\frac{',
  ];
  const shown = part(markup(ofCases({ equations })), '</h3>', '<h5>');
  expect(shown.match(/<math/g)).toHaveLength(5);
  expect(shown.match(/class="untypeset"/g)).toHaveLength(2);
  expect(shown).not.toMatch(/<img|href=/);
});
