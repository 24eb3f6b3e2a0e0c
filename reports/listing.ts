// The table of all results, and the filter.
import { type BenchmarkResult, evidenceKinds, tiers } from '../verification/harness/results.js';
import type { Chapter } from './cases.js';
import {
  badge,
  type Entry,
  evidence,
  heading,
  isCase,
  type Result,
  runLink,
  standing,
  standings,
  worstFirst,
} from './entries.js';
import type { Gallery } from './gallery.js';
import { type Content, html } from './html.js';
import type { Verdict } from './summary.js';

/** Everything that stands between a result and a pass. */
function reservations(result: Result): Content {
  const checks = isCase(result) ? result.checks.filter(({ status }) => status !== 'pass') : [];
  const lines = checks.map(
    ({ name, status, cause }) => `${name}: ${standings[status].word}${cause ? ` (${cause})` : ''}`,
  );
  const all = result.cause === undefined ? lines : [result.cause, ...lines];
  const shown = all.length > 5 ? [...all.slice(0, 4), `and ${all.length - 4} more`] : all;
  return shown.map((line) => html`<div class="cause">${line}</div>`);
}

function row({ result, anchor, run }: Entry): Content[] {
  const passed = isCase(result) && result.checks.filter(({ status }) => status === 'pass').length;
  return [
    badge(standing(result)),
    html`<a href="#${anchor}">${heading(result)}</a>${runLink(run)}
      <div class="aside">${isCase(result) ? result.title : result.description}</div>${reservations(result)}`,
    isCase(result) ? evidence(result) : 'benchmark',
    isCase(result) && result.checks.length > 0 && `${passed} of ${result.checks.length}`,
  ];
}

/** The script shows it, for without one it could do nothing. */
function filter(models: readonly string[], { kind, text }: Verdict): Content {
  const choice = (label: string, values: readonly string[], names = values): Content =>
    html`<label>${label} <select name="${label.toLowerCase()}"><option value="">any</option>
      ${values.map((value, index) => html`<option value="${value}">${names[index]}</option>`)}</select></label>`;
  return html`<form id="filter" role="search" hidden>
    <label>Search <input type="search" name="search" placeholder="name, title, check or source" aria-keyshortcuts="/"></label>
    ${choice(
      'Status',
      worstFirst,
      worstFirst.map((status) => standings[status].word),
    )}
    ${choice('Model', models)}${choice('Evidence', evidenceKinds)}${choice('Tier', tiers)}
  </form>
  <p id="filtered" class="notice ${kind}" hidden><b>The whole report: ${text}.</b> <output></output> <button>Show all</button></p>`;
}

export function resultsSection(
  chapters: readonly Chapter[],
  benchmarks: readonly Entry<BenchmarkResult>[],
  verdict: Verdict,
  gallery: Gallery,
): Content {
  const entries = [
    ...chapters.flatMap(({ articles }) => articles.flatMap((article) => article.entries)),
    ...benchmarks,
  ];
  const models = [...chapters.map(({ model }) => model), ...(benchmarks.length > 0 ? ['Benchmarks'] : [])];
  const rank = ({ result }: Entry): number => worstFirst.indexOf(standing(result));
  const rows = entries.sort((first, second) => rank(first) - rank(second)).map(row);
  const columns = ['Status', 'Result', 'Evidence', 'Checks passed'];
  return (
    rows.length > 0 &&
    html`<section id="results"><h2>Results</h2>${filter(models, verdict)}
      ${gallery.table([], { title: 'All results, the worst first', columns, rows, numeric: [3] })}
    </section>`
  );
}
