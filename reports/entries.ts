import type { BenchmarkResult, CaseResult, Results, Status } from '../verification/harness/results.js';
import { type Content, html } from './html.js';
import { fingerprint, Names } from './names.js';
import { counted } from './numbers.js';
import { isOwnSolver } from './suite.js';
import { describeAdapter, flagValues, variantOf } from './wording.js';

export type Result = CaseResult | BenchmarkResult;

/** One of the results files of a report. */
export interface Run {
  readonly results: Results;
  readonly anchor: string;
  /** As in "run 2". Empty if the report has no other. */
  readonly name: string;
}

/** A result with its place in the report. */
export interface Entry<Kind extends Result = Result> {
  readonly result: Kind;
  /** Its id, and what else tells it from the others. Its links and files are named from these. */
  readonly owner: readonly string[];
  readonly anchor: string;
  readonly run: Run;
}

/** A status, or `partial` for a case that passed without running all its checks. */
export type Standing = Status | 'partial';

/** Worst first. */
export const standings: Record<Standing, { readonly word: string; readonly sign: string }> = {
  error: { word: 'error', sign: '!' },
  fail: { word: 'failed', sign: '✕' },
  known: { word: 'known failure', sign: '▲' },
  skipped: { word: 'not run', sign: '○' },
  partial: { word: 'partly run', sign: '◐' },
  pass: { word: 'passed', sign: '✓' },
};

export const worstFirst = Object.keys(standings) as Standing[];

export function isCase(result: Result): result is CaseResult {
  return 'checks' in result;
}

export function runsOf(all: readonly Results[]): Run[] {
  const anchors = new Names();
  return all.map((results, index) => ({
    results,
    anchor: anchors.claim(['run', fingerprint([results.provenance.date, results.provenance.command])]),
    name: all.length > 1 ? `run ${index + 1}` : '',
  }));
}

/** What tells a result from others of its id. It leaves out the threads of a case, which change no number. */
function qualifiers(result: Result): string[] {
  const { command, backend, threads, ranks } = result;
  return [
    variantOf(result),
    ...flagValues(command, '--model'),
    backend === 'js' || backend === 'gpu' ? backend : '',
    ranks ? counted(ranks, 'rank') : '',
    !isCase(result) && threads > 1 ? counted(threads, 'thread') : '',
  ].filter(Boolean);
}

/** An anchor depends on its result alone. Of repeats the oldest has it, and the others add a mark of their run. */
export function entriesOf<Kind extends Result>(
  runs: readonly Run[],
  select: (results: Results) => readonly Kind[],
): Entry<Kind>[] {
  const anchors = new Names();
  const age = ({ results }: Run): number => Date.parse(results.provenance.date);
  const place = (run: Run, result: Kind): Entry<Kind> => {
    const kind = isCase(result) ? 'case' : 'benchmark';
    const owner = [result.id, ...qualifiers(result)];
    if (anchors.has([kind, ...owner])) owner.push(`repeat ${fingerprint([run.anchor, owner])}`);
    return { result, run, owner, anchor: anchors.claim([kind, ...owner]) };
  };
  const oldestFirst = runs.toSorted((first, second) => age(first) - age(second));
  const placed = new Map(oldestFirst.map((run) => [run, select(run.results).map((result) => place(run, result))]));
  return runs.flatMap((run) => placed.get(run) ?? []);
}

/** The entries that have the same key, in the order in which each key first comes. */
export function grouped<Kind extends Result>(
  entries: readonly Entry<Kind>[],
  key: (result: Kind) => unknown,
): Entry<Kind>[][] {
  const groups = new Map<string, Entry<Kind>[]>();
  for (const entry of entries) {
    const name = JSON.stringify(key(entry.result));
    groups.set(name, [...(groups.get(name) ?? []), entry]);
  }
  return [...groups.values()];
}

export function standing(result: Result): Standing {
  const partial = isCase(result) && result.checks.some(({ status }) => status === 'skipped');
  return result.status === 'pass' && partial ? 'partial' : result.status;
}

/** Word, sign and colour all differ, so that it also reads in black and white. */
export function badge(kind: Standing): Content {
  const { sign, word } = standings[kind];
  return html`<span class="badge ${kind}"><span aria-hidden="true">${sign}</span> ${word}</span>`;
}

export function causeNotice({ status, cause }: Result): Content {
  return cause !== undefined && html`<p class="notice ${status}"><b>Cause:</b> ${cause}</p>`;
}

export function runLink({ anchor, name }: Run): Content {
  return name && html` <a class="run" href="#${anchor}">${name}</a>`;
}

/** As in "1 failed, 2 known failures, 30 passed". */
export function tally(kinds: readonly Standing[]): string {
  const counts = worstFirst.flatMap((kind) => {
    const count = kinds.filter((item) => item === kind).length;
    const { word } = standings[kind];
    if (count === 0) return [];
    return kind === 'error' || kind === 'known' ? counted(count, word) : `${count} ${word}`;
  });
  return counts.join(', ');
}

/** The id, with the variant of a case or the back end of a benchmark. */
export function heading(result: Result): string {
  const models = flagValues(result.command, '--model').map((model) => `with ${model}`);
  const details = [variantOf(result), ...models, isCase(result) ? '' : engine(result)].filter(Boolean).join(', ');
  return details ? `${result.id} (${details})` : result.id;
}

/** The frame of a result, with what the filter goes by. */
export function resultSection({ result, anchor, run }: Entry, model: string, body: Content): Content {
  const kinds = isCase(result) ? [...new Set(result.checks.map((check) => check.evidence))] : [];
  return html`<section class="result" id="${anchor}" data-status="${standing(result)}" data-model="${model}"
    data-evidence="${kinds.join(' ')}" data-tier="${isCase(result) && result.tier}">
    <h4>${badge(standing(result))} <a class="label" href="#${anchor}">${heading(result)}</a>${runLink(run)}</h4>${body}
  </section>`;
}

/** Of another solver's output, the threads are not known. */
export function engine(result: Result): string {
  const { backend, threads, ranks } = result;
  if (ranks !== undefined) return `${backend}, ${counted(ranks, 'rank')} of ${counted(threads, 'thread')}`;
  if (result.adapter) return `${backend}, ${describeAdapter(result.adapter)}`;
  return isCase(result) && !isOwnSolver(result) ? backend : `${backend}, ${counted(threads, 'thread')}`;
}

/** The kinds of evidence that a case has to show. A check that was not run is none. */
export function evidence({ checks }: CaseResult): Content {
  const kinds = new Set(checks.filter(({ status }) => status !== 'skipped').map((check) => check.evidence));
  const claimed = kinds.size > 0 ? [...kinds] : checks.map((check) => check.evidence);
  if (claimed.length > 0 && claimed.every((kind) => kind === 'conservation')) {
    return html`<em class="remark">conservation check, not a validation</em>`;
  }
  return [...kinds].join(', ') || 'none';
}
