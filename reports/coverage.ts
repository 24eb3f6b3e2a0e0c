// What the results show of each model, and what they leave out.
import {
  type Catalogue,
  type Check,
  type Evidence,
  evidenceKinds,
  type Results,
  type Tier,
  tiers,
} from '../verification/harness/results.js';
import type { Chapter } from './cases.js';
import { type Standing, standing, standings, tally, worstFirst } from './entries.js';
import type { Gallery } from './gallery.js';
import { type Content, html } from './html.js';
import { counted } from './numbers.js';
import { absentVariants, modelOfArea } from './suite.js';

const meanings: Record<Evidence, string> = {
  exact: 'a closed form, or an equation evaluated apart from the solver',
  manufactured: 'a solution made exact by sources',
  experiment: 'measurements',
  simulation: "another's computation",
  correlation: 'an empirical fit',
  conservation: 'an invariant, or agreement of the solver with itself, which validates nothing',
};

const worstOf = (kinds: readonly Standing[]): Standing => worstFirst.find((kind) => kinds.includes(kind)) ?? 'skipped';

function cell(model: string, evidence: Evidence, checks: readonly Check[]): Content {
  const kinds = checks.filter((check) => check.evidence === evidence).map(({ status }) => status);
  if (kinds.length === 0) return html`<span class="none">–</span>`;
  const worst = worstOf(kinds);
  const short = kinds.filter((kind) => kind !== 'pass');
  return html`<a class="badge ${worst}" href="#results" data-model="${model}" data-evidence="${evidence}"
    ><span aria-hidden="true">${standings[worst].sign}</span> ${kinds.length - short.length} of ${kinds.length}</a>
    ${short.length > 0 && html`<div class="aside">${tally(short)}</div>`}`;
}

export function evidenceSection(
  runs: readonly Results[],
  chapters: readonly Chapter[],
  catalogue: Catalogue,
  gallery: Gallery,
): Content {
  const absent = absentVariants(runs, catalogue).map(({ id }) => modelOfArea(id, catalogue));
  const rows = chapters.map(({ model, anchor, articles }) => {
    const results = articles.flatMap(({ entries }) => entries.map(({ result }) => result));
    const checks = results.flatMap((result) => result.checks);
    // A case that broke or was skipped may have no check to show it.
    const kinds = [...results.map(standing), ...absent.filter((name) => name === model).map(() => 'skipped' as const)];
    return [
      html`<a href="#${anchor}">${model}</a>`,
      ...evidenceKinds.map((evidence) => cell(model, evidence, checks)),
      html`<span class="tally ${worstOf(kinds)}">${tally(kinds)}</span>`,
    ];
  });
  const unseen = [...new Set(absent)].filter((name) => !chapters.some(({ model }) => model === name));
  const columns = ['Model', ...evidenceKinds.map((kind) => kind[0].toUpperCase() + kind.slice(1)), 'Variants'];
  return (
    rows.length > 0 &&
    html`<section id="evidence"><h2>Evidence</h2>
      ${gallery.table([], { title: 'Checks passed, by model and kind of evidence', columns, rows })}
      ${unseen.length > 0 && html`<p class="notice skipped"><b>No evidence here for:</b> ${unseen.join('; ')}.</p>`}
      <p class="aside">A check compares with: ${evidenceKinds.map((kind) => html`<i>${kind}</i>, ${meanings[kind]}; `)}a dash means no such check.</p>
    </section>`
  );
}

export function absenceSection(runs: readonly Results[], catalogue: Catalogue, gallery: Gallery): Content {
  const absent = absentVariants(runs, catalogue);
  const namesOf = (list: Catalogue['variants'], id: string, tier: Tier): string[] =>
    list.filter((item) => item.id === id && item.tier === tier).map(({ variant }) => variant);
  const rows = tiers.flatMap((tier) => {
    const ids = [...new Set(absent.filter((item) => item.tier === tier).map(({ id }) => id))];
    const named = (id: string): string => {
      const names = namesOf(absent, id, tier);
      return names.length < namesOf(catalogue.variants, id, tier).length ? `${id} (${names.join('; ')})` : id;
    };
    return [...new Set(ids.map((id) => modelOfArea(id, catalogue)))].map((model) => [
      tier,
      model,
      ids
        .filter((id) => modelOfArea(id, catalogue) === model)
        .map(named)
        .join(', '),
    ]);
  });
  return (
    rows.length > 0 &&
    html`<section id="not-run"><h2>Not run</h2>
      <p>These results say nothing of ${counted(absent.length, 'variant')} of the built-in cases. A case that is listed without
        variants lacks all that it has in that tier.
        <code>npx plumbline verify --tier extended</code> runs them all.</p>
      ${gallery.table([], { title: 'What was not run', columns: ['Tier', 'Model', 'Cases'], rows })}
    </section>`
  );
}
