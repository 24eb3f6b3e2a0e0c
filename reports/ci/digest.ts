import {
  auditFailures,
  type BenchmarkResult,
  type CaseResult,
  type Comparison,
  type Results,
  revisionUnderTest,
} from '../../verification/harness/results.js';
import { auditTallies } from '../audit/wording.js';
import { engine, standing, standings } from '../entries.js';
import { missingShards } from '../shards.js';
import { builtInCatalogue, describeAbsence } from '../suite.js';
import { overallVerdict } from '../summary.js';
import * as wording from '../wording.js';

export interface Test {
  readonly suite: string;
  readonly name: string;
  readonly outcome: 'passed' | 'failure' | 'error' | 'skipped';
  readonly message: string;
  readonly seconds?: number;
}

/** What CI shows of a run, as plain text. */
export interface Digest {
  readonly verdict: string;
  readonly notes: string[];
  readonly tests: Test[];
  readonly tables: { readonly columns: string[]; readonly rows: string[][] }[];
}

/** A known failure spares the exit status, but is no pass. */
const outcomes = { pass: 'passed', fail: 'failure', error: 'error', known: 'skipped', skipped: 'skipped' } as const;
const stopped: Test = { suite: 'run', name: 'reached its end', outcome: 'error', message: 'the run stopped early' };
const lines = (...texts: (string | undefined)[]): string => texts.filter(Boolean).join('\n');

function caseDetails({ cause, checks }: CaseResult): string {
  return lines(cause, ...checks.filter(({ status }) => status !== 'pass').map(wording.describeCheck));
}

function benchmarkDetails(result: BenchmarkResult): string {
  const studies = (result.scaling ?? []).map(
    (study) => `${wording.studyTitles[study.kind]}: ${wording.describeStudy(study)}`,
  );
  return lines(
    result.cause,
    wording.describeBandwidth(result),
    wording.describePeer(result),
    ...studies,
    ...result.notes,
  );
}

export function digestResults(runs: readonly Results[]): Digest {
  const order = Object.keys(standings);
  const cases = runs
    .flatMap((run) => run.cases)
    .sort((first, second) => order.indexOf(standing(first)) - order.indexOf(standing(second)));
  const benchmarks = runs.flatMap((run) => run.benchmarks);
  const word = (result: CaseResult | BenchmarkResult): string => standings[standing(result)].word;
  const absence = describeAbsence(runs, builtInCatalogue());
  return {
    verdict: overallVerdict(runs).text,
    notes: missingShards(runs).concat(
      absence ? `Not run: ${absence}` : [],
      runs.flatMap(({ audit }) => (audit ? auditTallies(audit).map((pair) => pair.join(': ')) : [])),
      runs.flatMap(({ provenance }) => [
        `Ran ${wording.describeRevision(revisionUnderTest(provenance))}, on ${provenance.machine.processor}`,
        ...provenance.notes,
      ]),
    ),
    tests: [
      ...cases.map((result) => ({
        suite: 'cases',
        name: wording.nameOf(result),
        outcome: outcomes[result.status],
        message: caseDetails(result),
        seconds: result.seconds,
      })),
      ...benchmarks.map((result) => ({
        suite: 'benchmarks',
        name: result.id,
        outcome: outcomes[result.status],
        message: lines(result.status === 'pass' ? wording.timePerUnit(result) : '', benchmarkDetails(result)),
      })),
      ...runs.flatMap(({ audit }): Test[] => {
        const message = audit ? lines(...auditFailures(audit)) : '';
        return audit
          ? [{ suite: 'audit', name: 'the cases catch faults', outcome: message ? 'failure' : 'passed', message }]
          : [];
      }),
      ...(runs.every(({ complete }) => complete) ? [] : [stopped]),
      ...missingShards(runs).map((message) => ({ ...stopped, name: 'has every shard', message })),
    ],
    tables: [
      {
        columns: ['Status', 'Case', 'Details'],
        rows: cases.map((result) => [word(result), wording.nameOf(result), caseDetails(result)]),
      },
      {
        columns: ['Status', 'Workload', 'Back end', 'Time', 'Details'],
        rows: benchmarks.map((item) => [
          word(item),
          item.id,
          engine(item),
          wording.timePerUnit(item),
          benchmarkDetails(item),
        ]),
      },
    ],
  };
}

/** If `strict`, a workload without a clear verdict fails. */
export function digestComparison(comparison: Comparison, strict = false, notes: readonly string[] = []): Digest {
  const { speed, accuracy, checks, warnings, complete } = comparison;
  const open = wording.undecided(comparison);
  const [before, after] = [comparison.before, comparison.after].map(revisionUnderTest).map(wording.describeRevision);
  const worse = accuracy.filter(({ verdict }) => verdict === 'worse');
  const held: Test = { suite: 'accuracy', name: 'no check is worse', outcome: 'passed', message: `${checks} compared` };
  return {
    verdict: wording.comparisonVerdict(comparison).text,
    notes: [
      ...notes,
      `Before: ${before}`,
      `After: ${after}`,
      ...warnings.map((warning) => `Warning: ${warning}`),
      ...wording.comparisonTally(comparison),
      ...(speed.length > 0 ? [wording.describeMethod(comparison)] : []),
    ],
    tests: [
      ...speed.map((finding): Test => {
        const { id, verdict, ratio, reason } = finding;
        const failed = verdict === 'slower' || (strict && open.includes(finding));
        const outcome = failed ? 'failure' : verdict === null || verdict === 'inconclusive' ? 'skipped' : 'passed';
        const message = [verdict ?? 'not judged', wording.describeRatio(ratio), reason].filter(Boolean).join(': ');
        return { suite: 'speed', name: id, outcome, message };
      }),
      ...worse.map((finding): Test => {
        const name = [wording.nameOf(finding), finding.check].filter(Boolean).join(': ');
        return { suite: 'accuracy', name, outcome: 'failure', message: wording.describeFinding(finding) };
      }),
      ...(checks > 0 && worse.length === 0 ? [held] : []),
      ...(complete ? [] : [stopped]),
    ],
    tables: [
      {
        columns: ['Speed', 'Workload', 'Before', 'After', 'Ratio', 'Remark'],
        rows: speed.map((item) => [
          item.verdict ?? 'not judged',
          item.id,
          wording.timePerUnit(item.before),
          wording.timePerUnit(item.after),
          wording.describeRatio(item.ratio),
          item.reason ?? '',
        ]),
      },
      {
        columns: ['Accuracy', 'Case or workload', 'Change'],
        rows: accuracy.map((item) => [item.verdict, wording.nameOf(item), wording.describeFinding(item)]),
      },
    ],
  };
}
