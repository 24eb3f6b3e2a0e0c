import {
  type AuditResult,
  auditFailures,
  type FaultResult,
  faultKinds,
  type Results,
  tallyFaults,
  targetShare,
} from '../../verification/harness/results.js';
import { type Run, runLink } from '../entries.js';
import type { Gallery, Tabulation } from '../gallery.js';
import { type Content, html, list } from '../html.js';
import { counted } from '../numbers.js';
import { nameOf } from '../wording.js';
import { auditTallies, describeFate, kindWords, outcomeWords, percent } from './wording.js';

type Kernel = AuditResult['kernels'][number];

/** Items for the list under the overall verdict. */
export function auditSummary(runs: readonly Results[]): Content {
  const tallies = runs.flatMap(({ audit }) => (audit ? auditTallies(audit) : []));
  return tallies.map(([title, tally]) => html`<li><b><a href="#audit">${title}</a>:</b> ${tally}</li>`);
}

/** The lines with the fault, less what they share with those without it, and cut to the neighbourhood. */
function change({ before, after }: FaultResult): Content {
  const [old, fresh] = [before, after].map((text) => text.match(/[\w.]+|./g) ?? ([] as string[]));
  let [head, tail] = [0, 0];
  const most = Math.min(old.length, fresh.length);
  while (head < most && old[head] === fresh[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  const middle = (words: string[]): string => words.slice(head, words.length - tail).join('');
  const [left, right] = [old.slice(0, head).join(''), old.slice(old.length - tail).join('')];
  return html`<code>${left.length > 40 ? `…${left.slice(-36)}` : left}<del>${middle(old)}</del>${
    middle(old) && middle(fresh) && ' '
  }<ins>${middle(fresh)}</ins>${right.length > 40 ? `${right.slice(0, 36)}…` : right}</code>`;
}

function faultTable(title: string, faults: readonly FaultResult[], audit: AuditResult): Tabulation {
  const rows = faults.map((fault) => [
    html`${fault.description ?? kindWords[fault.kind]} <div class="aside">${fault.kernel}, line ${fault.line}, in ${fault.within}</div>`,
    change(fault),
    html`<b>${outcomeWords[fault.outcome]}</b> <div class="aside">${describeFate(fault, audit)}</div>`,
  ]);
  return { title, columns: ['Fault', 'Change', 'Outcome'], rows };
}

function kindTable({ sample, seed }: AuditResult): Tabulation {
  const rows = [...faultKinds, undefined].map((kind) => {
    const tally = tallyFaults(sample.filter((fault) => kind === undefined || fault.kind === kind));
    const { planted, caught, errors, crashes, hangs, survivors } = tally;
    return [kind ? kindWords[kind] : html`<b>all</b>`, planted, caught, errors, crashes, hangs, survivors.length];
  });
  return {
    title: `The random sample of seed ${seed}`,
    columns: ['Kind', 'Planted', 'Caught', 'Error', 'Crash', 'Hang', 'Survived'],
    rows: sample.length > 0 ? rows : [],
    numeric: [1, 2, 3, 4, 5, 6],
  };
}

/** The runs that caught its faults, and then the others that execute it. */
function guards({ id, runs }: Kernel, audit: AuditResult): Content {
  const caught = [...audit.named, ...audit.sample].filter((fault) => fault.kernel === id && fault.outcome === 'caught');
  const catches = (number: number): number => caught.filter(({ run }) => run === number).length;
  const name = (number: number): string => (audit.runs[number] ? nameOf(audit.runs[number]) : 'an unknown run');
  const proven = runs.filter(catches).sort((first, second) => catches(second) - catches(first));
  const others = runs.filter((number) => catches(number) === 0);
  if (runs.length === 0) return html`<b>none</b>`;
  return html`${proven.map((number) => html`<div>${name(number)}: ${catches(number)} caught</div>`)}${
    others.length > 0 &&
    html`<details><summary>${counted(others.length, proven.length > 0 ? 'more run' : 'run')}</summary>
      <span class="aside">${others.map(name).join(', ')}</span></details>`
  }`;
}

function kernelTable(audit: AuditResult): Tabulation {
  const rows = audit.kernels
    .filter(({ places }) => places > 0)
    .map((kernel) => {
      const { planted, caught } = tallyFaults(
        [...audit.named, ...audit.sample].filter((fault) => fault.kernel === kernel.id),
      );
      return [
        kernel.id,
        kernel.places,
        kernel.reached,
        planted > 0 ? `${caught} of ${planted}` : '–',
        guards(kernel, audit),
      ];
    });
  const columns = ['Kernel file', 'Places', 'Felt', 'Caught', 'Guarded by'];
  return { title: 'Which cases guard which kernel', columns, rows, numeric: [1, 2, 3] };
}

function idleTable({ kernels }: AuditResult): Tabulation {
  const rows = kernels
    .filter(({ idle }) => idle.length > 0)
    .map(({ id, runs, idle }) => [id, html`${runs.length === 0 && html`<b>the whole file:</b> `}${idle.join(', ')}`]);
  return { title: 'Kernels that no case runs', columns: ['Kernel file', 'Functions'], rows };
}

function auditPart(audit: AuditResult, run: Run, gallery: Gallery): Content {
  const { named, sample, kernels, runs } = audit;
  const show = (content: Tabulation): Content => gallery.table(['audit', `seed ${audit.seed}`], content);
  const total = (key: 'places' | 'reached'): number => kernels.reduce((sum, kernel) => sum + kernel[key], 0);
  const stopped = sample.filter(({ outcome }) => ['error', 'crash', 'hang'].includes(outcome));
  const unfit = runs.flatMap((item) => (item.unfit === undefined ? [] : [[nameOf(item), item.unfit]]));
  return [
    auditFailures(audit).map((failure) => html`<p class="notice fail"><b>Failed:</b> ${failure}.${runLink(run)}</p>`),
    list(auditTallies(audit).map(([title, tally]) => html`<b>${title}:</b> ${tally}${runLink(run)}`)),
    show(kindTable(audit)),
    show(faultTable('Survivors', tallyFaults(sample).survivors, audit)),
    show(faultTable('Faults that only stopped a run', stopped, audit)),
    show(faultTable('Named faults', named, audit)),
    total('places') > 0 &&
      html`<p>A fault can be planted at ${counted(total('places'), 'place')}. A run feels one if it was seen to compute another
        value there, as some run does at ${percent(total('reached') / total('places'))} of them. Only the cheapest run that catches a
        fault is credited. ${kernels.every(({ idle }) => idle.length === 0) && 'Every kernel is run by some case.'}</p>`,
    show(kernelTable(audit)),
    show(idleTable(audit)),
    show({ title: 'Runs that took no part', columns: ['Run', 'Reason'], rows: unfit }),
  ];
}

/** Nothing if there is no audit among these runs. */
export function auditSection(runs: readonly Run[], gallery: Gallery): Content {
  const parts = runs.flatMap((run) => (run.results.audit ? [auditPart(run.results.audit, run, gallery)] : []));
  return (
    parts.length > 0 &&
    html`<section id="audit">
      <h2>Audit</h2>
      <p>One fault at a time was planted in the solver's kernels, and the quick cases were run against it. It counts as caught
        only if a check that had passed then failed; an error, a crash or a hang is counted apart. The target is every named
        fault, and ${percent(targetShare)} of a sample drawn evenly from all places. No survivor is excused.</p>
      ${parts}
    </section>`
  );
}
