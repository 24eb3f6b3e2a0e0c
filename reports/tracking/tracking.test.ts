import { expect, test } from 'vitest';
import { digestComparison, digestResults } from '../ci/digest.js';
import { junit, markdown } from '../ci/formats.js';
import { Gallery } from '../gallery.js';
import { page } from '../page.js';
import { benchmarkResult, caseResult, check, results } from '../testing.js';
import { comparisonPage } from './comparison.js';
import { historyPage } from './history.js';

const hostile = '</testcase><img src="x"> ]]> & | [a](http://b) *c* `d` @e #1 \u0007\ud800\n# f';

function comparison(text = 'a/b', verdicts = ['slower', 'unchanged', 'inconclusive']) {
  const side = benchmarkResult({ id: text, unit: text, params: { [text]: text }, phases: { [text]: 1 } });
  const ratio = { value: 1.1, lower: 1.05, upper: 1.15 };
  const { provenance } = results();
  const speed = verdicts.map((verdict) => ({ id: text, before: side, after: side, verdict, ratio, reason: text }));
  const accuracy = [{ id: text, variant: text, check: text, verdict: 'worse', before: 1, after: 2, reason: text }];
  const rest = { threshold: 0.05, confidence: 0.95, checks: 1, warnings: [text], complete: true, regressed: true };
  return { format: 1, before: provenance, after: { ...provenance, command: text }, speed, accuracy, ...rest };
}

function trend(length, text = 'a/b') {
  const points = Array.from({ length }, (_, index) => {
    const value = index < 7 ? 1 : 2;
    return { commit: `${index}`, date: '2025-01-02', time: { value, lower: 0.9 * value, upper: 1.1 * value } };
  });
  const changes = [{ index: 7, quantity: 'time', ratio: 2, cause: 'code' }];
  return { id: text, backend: text, threads: 1, params: { text }, unit: text, machine: text, points, changes };
}

test.each([
  [['unchanged', 'faster'], true, /^No regression$/],
  [['unchanged', 'inconclusive', null], true, /no clear verdict on 2 workloads/],
  [['unchanged'], false, /Incomplete/],
])('the headline of %j is no stronger than its verdicts', (verdicts, complete, headline) => {
  expect(digestComparison({ ...comparison('a', verdicts), regressed: false, complete }).verdict).toMatch(headline);
});

test('JUnit counts what failed, broke and had no verdict, and an interrupted run is no pass', () => {
  const cases = ['pass', 'fail', 'known', 'error', 'skipped'].map((status) => caseResult({ status }));
  const totals = (digest) => /<testsuites name="plumbline" (.*) time/.exec(junit(digest))[1];
  expect(totals(digestResults([results({ cases })]))).toBe('tests="5" failures="1" errors="1" skipped="2"');
  expect(totals(digestResults([results({ complete: false })]))).toBe('tests="2" failures="0" errors="1" skipped="0"');
  expect(totals(digestComparison(comparison()))).toBe('tests="4" failures="2" errors="0" skipped="1"');
  expect(totals(digestComparison(comparison(), true))).toBe('tests="4" failures="3" errors="0" skipped="0"');
});

test("a user's text stays text in JUnit and Markdown", () => {
  const made = (text) => {
    const cases = [
      caseResult({ id: text, status: 'fail', cause: text, checks: [check({ name: text, status: 'fail' })] }),
    ];
    const benchmarks = [benchmarkResult({ id: text, unit: text, notes: [text] })];
    return [digestResults([results({ cases, benchmarks }, [text])]), digestComparison(comparison(text), false, [text])];
  };
  const tags = (digest) => junit(digest).replace(/="[^"<]*"|(?<=>)[^<>]*/g, '');
  const structure = (digest) => markdown(digest).replace(/\\.|&#?\w+;|[^\n|*`[\]<>#]/g, '');
  for (const [index, digest] of made(hostile).entries()) {
    const tame = made('tame')[index];
    expect(tags(digest)).toBe(tags(tame));
    expect(junit(digest)).not.toMatch(/&(?!#\d+;)|[^\n -\ud7ff\ufffd]/);
    expect(structure(digest)).toBe(structure(tame));
    expect(markdown(digest)).not.toMatch(/:\/\/|@e|#1/);
  }
});

test("a user's text stays text on the pages", () => {
  const points = [1, 2].map((size) => ({ size, threads: size, work: size, samples: [1], efficiency: 1 }));
  const scaling = [{ kind: 'strong', parameter: hostile, points, remark: hostile }];
  const pages = [
    comparisonPage(comparison(hostile), new Gallery([]), [hostile]),
    historyPage([trend(10, hostile)], [hostile], new Gallery([])),
    page([results({ benchmarks: [benchmarkResult({ scaling })] })], new Gallery([])),
  ];
  for (const source of pages) expect([source.includes('&lt;img'), source.includes('<img')]).toEqual([true, false]);
});

test.each([10, 10000])(
  'a history of %d runs is drawn with intervals, and its change point between two points',
  (length) => {
    const gallery = new Gallery([]);
    expect(historyPage([trend(length)], [], gallery)).toContain('2 times the time at 7, after 6');
    const [times, marks] = gallery.figures[0].drawing.traces;
    expect(times.x.length).toBeLessThan(210);
    expect(marks.x[0]).toBe(7.5);
    expect(times.y).toEqual(times.x.map((x) => (x < 7.5 ? 1 : 2)));
    expect(times.error).toEqual(times.y.map((y) => expect.closeTo(0.1 * y)));
  },
);

test('scaling is drawn beside its ideal line', () => {
  const points = [1, 4].map((threads) => ({
    size: 8,
    threads,
    work: 1,
    samples: [1 / threads ** 0.5],
    efficiency: threads ** -0.5,
  }));
  const gallery = new Gallery([]);
  page(
    [results({ benchmarks: [benchmarkResult({ scaling: [{ kind: 'strong', parameter: 'n', points }] })] })],
    gallery,
  );
  expect(gallery.figures[0].drawing.traces.map((trace) => trace.y[1])).toEqual([2, 4]);
});
