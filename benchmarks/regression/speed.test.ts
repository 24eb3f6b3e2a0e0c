import { expect, test } from 'vitest';
// biome-ignore lint/style/noRestrictedImports: only made-up results.
import { benchmarkResult, results } from '../../reports/testing.js';
import { createRandom } from '../../solver/index.js';
import { criticalT } from '../../verification/oracles/student.js';
import { errorOfRatio } from '../statistics.js';
import { compare, criteriaFor } from './compare.js';
import { judgePairs } from './speed.js';

const random = createRandom(1);
const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const share = (trials, happens) => Array.from({ length: trials }, happens).filter(Boolean).length / trials;
const alarm = (verdict) => verdict === 'slower' || verdict === 'faster';

/** Eight samples, on a machine that is `machine` times as slow as usual. */
function timed({ code = 1, machine = 1, scatter = 0.01, drift = 0, spareCores = 2, ...rest } = {}) {
  const times = (level) => Array.from({ length: 8 }, () => level * Math.exp(scatter * normal()));
  const conditions = { arithmetic: times(machine), memory: times(machine), spareCores };
  return benchmarkResult({ samples: times(code * machine * Math.exp(drift * normal())), conditions, ...rest });
}
const run = (...benchmarks) => results({ cases: [], benchmarks });
const verdict = (before, after, options) => compare(run(timed(before)), run(timed(after)), options).speed[0].verdict;

/** Samples until the verdict is clear, with a stalled process now and then. */
function sequential(ratio, scatter) {
  const ratios = [];
  let outcome = 'inconclusive';
  while (outcome === 'inconclusive' && ratios.length < 40) {
    ratios.push(ratio * Math.exp(scatter * normal() * (random() < 0.05 ? 8 : 1)));
    outcome = judgePairs(ratios, criteriaFor({}, 1)).verdict;
  }
  return outcome;
}

test.each([
  [0.05, 1, 12.706],
  [0.05, 2, 4.303],
  [0.01, 5, 4.032],
  [0.001, 10, 4.587],
  [0.05, 120.9, 1.98],
])("Student's t at a risk of %d with %d degrees of freedom is %d", (risk, freedom, expected) => {
  expect(criticalT(risk, freedom)).toBeCloseTo(expected, 3);
});

test.each([0.01, 0.03, 0.15])('stopping at a clear verdict keeps the risk, at a scatter of %d', (scatter) => {
  expect(share(400, () => alarm(sequential(1, scatter)))).toBeLessThan(0.05);
  expect(share(400, () => sequential(1.06, scatter) === 'unchanged')).toBeLessThan(0.025);
});

test('the error of a pair is the scatter of its turns, without the noise that both sides share', () => {
  const turns = Array.from({ length: 2500 }, () => 1 + random()).map((shared) => [
    shared,
    3 * shared * (1 + 0.1 * normal()),
  ]);
  expect(errorOfRatio(turns) / (0.1 / 50)).toBeCloseTo(1, 1);
  expect(errorOfRatio(turns.slice(0, 1))).toBe(Number.POSITIVE_INFINITY);
});

test('interleaved samples find a slowdown of 10 %, and clear identical code', () => {
  expect(share(200, () => sequential(1.1, 0.03) === 'slower')).toBeGreaterThan(0.95);
  expect(share(200, () => sequential(1, 0.03) === 'unchanged')).toBeGreaterThan(0.9);
  expect(judgePairs([2, 2, 2], criteriaFor({}, 1)).verdict).toBe('inconclusive');
});

test('files from a steady machine give all four verdicts', () => {
  expect(share(200, () => verdict({}, { code: 1.1 }) === 'slower')).toBeGreaterThan(0.95);
  expect(verdict({}, { code: 0.8 })).toBe('faster');
  expect(verdict({ scatter: 0 }, { scatter: 0 })).toBe('unchanged');
  expect(verdict({ scatter: 0.2 }, { scatter: 0.2 })).toBe('inconclusive');
  expect(verdict({}, { code: 1.1 }, { threshold: 20 })).toBe('unchanged');
  expect(verdict({}, { code: 2, work: 2e6 })).toBe('unchanged');
  expect(verdict({}, { samples: [5, 5] })).toBe('inconclusive');
});

test('drift between files is neither an alarm nor a cover for a slowdown', () => {
  const drifting = () => ({ machine: Math.exp(0.1 * normal()), drift: 0.01 });
  expect(share(400, () => alarm(verdict(drifting(), drifting())))).toBeLessThan(0.05);
  expect(share(400, () => verdict(drifting(), { ...drifting(), code: 1.1 }) === 'unchanged')).toBeLessThan(0.01);
  expect(verdict({}, { machine: 1 / 1.1, code: 1.1 })).toBe('inconclusive');
  expect(verdict({}, { machine: 1.1, code: 2 })).toBe('slower');
});

test('threads that lack a core are no regression', () => {
  expect(verdict({ threads: 2 }, { threads: 2, spareCores: 1.3, code: 5 })).toBe('inconclusive');
  expect(verdict({ threads: 1 }, { threads: 1, spareCores: 1, code: 5 })).toBe('slower');
});

test('more workloads widen each interval, and bring no more alarms', () => {
  const many = (count) => run(...Array.from({ length: count }, (_, index) => timed({ id: `${index}`, scatter: 0.1 })));
  expect(share(100, () => compare(many(30), many(30)).speed.some((item) => alarm(item.verdict)))).toBeLessThan(0.05);
  const [before, after] = [many(30), many(30)];
  const [alone] = compare(run(before.benchmarks[0]), run(after.benchmarks[0])).speed;
  expect(compare(before, after).speed[0].ratio.upper).toBeGreaterThan(1.02 * alone.ratio.upper);
});

test('results are paired only if they were interleaved with each other', () => {
  const side = (session, ratio) => ({ scatter: 0.3, interleaved: { session, relative: Array(8).fill(ratio) } });
  expect(verdict(side('one', 1), side('one', 1.1))).toBe('slower');
  expect(verdict(side('one', 1.1), side('one', 1))).toBe('faster');
  expect(verdict(side('one', 1), side('another', 1.1))).toBe('inconclusive');
});
