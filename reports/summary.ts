// The first screen: the verdict, and all that limits it.
import {
  auditFailures,
  type BenchmarkResult,
  type CaseResult,
  type Catalogue,
  type Results,
} from '../verification/harness/results.js';
import { auditSummary } from './audit/section.js';
import { type Entry, type Run, runLink, type Standing, standing, tally } from './entries.js';
import { type Content, html } from './html.js';
import { counted } from './numbers.js';
import { missingShards } from './shards.js';
import { absentVariants, builtInCatalogue, describeAbsence } from './suite.js';

export interface Verdict {
  readonly kind: Standing;
  readonly text: string;
}

/** Only the whole suite, with every check run and held, is called a pass and no more. */
export function overallVerdict(runs: readonly Results[], catalogue = builtInCatalogue()): Verdict {
  const present = new Set(runs.flatMap(({ cases, benchmarks }) => [...cases, ...benchmarks]).map(standing));
  for (const { audit } of runs) if (audit) present.add(auditFailures(audit).length > 0 ? 'fail' : 'pass');
  const complete = runs.every((run) => run.complete) && missingShards(runs).length === 0;
  if (present.has('error') || present.has('fail')) {
    return { kind: 'fail', text: complete ? 'Failed' : 'Failed, and incomplete' };
  }
  if (!complete) return { kind: 'fail', text: 'Incomplete' };
  if ([...present].every((kind) => kind === 'skipped')) return { kind: 'skipped', text: 'Nothing was run' };
  const unrun = present.has('skipped') || present.has('partial');
  const whole = absentVariants(runs, catalogue).length === 0;
  if (present.has('known')) {
    const text = whole && !unrun ? 'Known failures remain' : 'Known failures remain, and not everything was run';
    return { kind: 'known', text };
  }
  if (unrun) return { kind: 'partial', text: 'No failure, but not everything was run' };
  if (runs.every(({ cases }) => cases.length === 0)) return { kind: 'pass', text: 'Passed, but no case is included' };
  return { kind: 'pass', text: whole ? 'Passed' : 'Passed, on part of the suite' };
}

const reservations = {
  error: 'Broke',
  fail: 'Failed',
  known: 'Known failures',
  skipped: 'Skipped',
  partial: 'Some checks skipped',
};
const mostNames = 6;

/** A line for each way in which results fall short of a pass. The count leads, for a phone may cut the names. */
function shortfalls(entries: readonly Entry[]): Content {
  return Object.entries(reservations).map(([kind, label]) => {
    const found = entries.filter(({ result }) => standing(result) === kind);
    const firsts = found.filter(
      ({ result }, index) => found.findIndex((other) => other.result.id === result.id) === index,
    );
    const links = firsts
      .slice(0, mostNames)
      .map(({ result, anchor }, index) => html`${index > 0 && ', '}<a href="#${anchor}">${result.id}</a>`);
    const rest = firsts.length > mostNames && ` and ${firsts.length - mostNames} more`;
    return (
      found.length > 0 &&
      html`<li class="names"><a class="${kind}" href="#results" data-status="${kind}">${label} (${found.length}):</a> ${links}${rest}</li>`
    );
  });
}

function notices(runs: readonly Run[]): Content {
  const notice = (tone: string, label: string, text: Content): Content =>
    html`<p class="notice ${tone}"><b>${label}:</b> ${text}</p>`;
  const all = runs.map(({ results }) => results);
  const versions = new Set(all.map(({ provenance: { version, commit, code } }) => code ?? `${version} ${commit}`));
  const stopped = 'the run stopped early. What it did not reach is marked as not run, and has not been verified.';
  return [
    runs.map((run) => !run.results.complete && notice('fail', 'Incomplete', [stopped, runLink(run)])),
    runs.map((run) => run.results.provenance.notes.map((note) => notice('known', 'Note', [note, runLink(run)]))),
    versions.size > 1 &&
      notice(
        'known',
        'Note',
        html`the results come from <a href="#provenance">${versions.size} versions of the code</a>.`,
      ),
  ];
}

export function summary(
  runs: readonly Run[],
  cases: readonly Entry<CaseResult>[],
  benchmarks: readonly Entry<BenchmarkResult>[],
  catalogue: Catalogue,
): Content {
  const all = runs.map(({ results }) => results);
  const { kind, text } = overallVerdict(all, catalogue);
  const line = (subject: string, kinds: readonly Standing[]): Content =>
    kinds.length > 0 && html`<li><b>${subject}:</b> ${tally(kinds)}</li>`;
  const standings = (entries: readonly Entry[]): Standing[] => entries.map(({ result }) => standing(result));
  const checks = cases.flatMap(({ result }) => result.checks).map(({ status }) => status);
  const ids = counted(new Set(cases.map(({ result }) => result.id)).size, 'case');
  const absence = describeAbsence(all, catalogue);
  const audits = all.flatMap(({ audit }) => audit ?? []);
  const failures = audits.flatMap(auditFailures);
  const lacking = [benchmarks.length === 0 && 'benchmark', audits.length === 0 && 'audit'].filter(Boolean);
  return html`<section id="summary" aria-label="Summary">
    <div class="verdict ${kind}"><strong>${text}</strong><ul>
      ${line(ids === counted(cases.length, 'case') ? ids : `${cases.length} results of ${ids}`, standings(cases))}
      ${line(counted(checks.length, 'check'), checks)}
      ${line(counted(benchmarks.length, 'benchmark'), standings(benchmarks))}
    </ul><ul class="shortfalls">
      ${shortfalls([...cases, ...benchmarks])}
      ${failures.map((failure) => html`<li><a class="fail" href="#audit">Audit failed:</a> ${failure}</li>`)}
      ${missingShards(all).map((line) => html`<li><a class="fail" href="#provenance">Incomplete:</a> ${line}</li>`)}
      ${absence && html`<li><a class="skipped" href="#not-run">Not run:</a> ${absence}</li>`}
      ${lacking.length > 0 && html`<li>No ${lacking.join(' and no ')} is included.</li>`}
    </ul>${audits.length > 0 && html`<ul class="audits">${auditSummary(all)}</ul>`}</div>
    ${notices(runs)}
  </section>`;
}
