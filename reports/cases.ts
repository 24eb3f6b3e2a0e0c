import type { CaseResult, Catalogue, Table } from '../verification/harness/results.js';
import type { Bibliography } from './bibliography.js';
import { checksTable } from './checks.js';
import { sketchPicture } from './colour-map.js';
import { causeNotice, type Entry, engine, evidence, grouped, resultSection } from './entries.js';
import { sketchPlot } from './figure.js';
import type { Gallery, Tabulation } from './gallery.js';
import { type Content, facts, html, list, table, titled } from './html.js';
import { Names } from './names.js';
import { duration, formatUnit, number, setting, withExponents } from './numbers.js';
import { sketchSnapshot } from './snapshot.js';
import { modelOf } from './suite.js';
import { typesetEquation, typesetSymbol } from './typeset.js';

interface Numbered {
  readonly number: string;
  readonly anchor: string;
}

/** A case with its variants. */
export interface Article extends Numbered {
  readonly entries: readonly Entry<CaseResult>[];
}

/** The cases of one model. */
export interface Chapter extends Numbered {
  readonly model: string;
  readonly articles: readonly Article[];
}

/** The models in the order of the catalogue, and the cases of each by their ids. */
export function chaptersOf(entries: readonly Entry<CaseResult>[], catalogue: Catalogue): Chapter[] {
  const anchors = new Names();
  const sorted = entries.toSorted((first, second) => first.result.id.localeCompare(second.result.id, 'en'));
  const models = sorted.map(({ result }) => modelOf(result, catalogue));
  const present = [...new Set([...Object.values(catalogue.models), ...models])].filter((name) => models.includes(name));
  return present.map((model, chapter) => {
    const own = sorted.filter((_, index) => models[index] === model);
    // Runs of different versions may describe one id differently, and then each description is kept.
    const groups = grouped(own, ({ id, title, purpose, equations, sources }) => [
      id,
      title,
      purpose,
      equations,
      sources,
    ]);
    const articles = groups.map((group, index) => ({
      entries: group,
      number: `${chapter + 1}.${index + 1}`,
      anchor: anchors.claim(['about', group[0].result.id, model.startsWith('Judged') ? model : '']),
    }));
    return { model, articles, number: `${chapter + 1}`, anchor: anchors.claim(['model', model]) };
  });
}

function parameters({ result, owner }: Entry<CaseResult>, gallery: Gallery): Content {
  const { params, parameters: meanings } = result;
  const rows = Object.keys({ ...params, ...meanings }).map((name) => {
    const { symbol = '', unit = '', description = '' } = meanings[name] ?? {};
    const value = name in params && setting(params[name]);
    return [
      html`<code>${name}</code>`,
      symbol && typesetSymbol(symbol),
      value,
      withExponents(formatUnit(unit)),
      description,
    ];
  });
  const columns = ['Name', 'Symbol', 'Value', 'Unit', 'Description'];
  const body = html`<div class="parameters">${table(columns, rows, [2])}</div>`;
  return gallery.table(owner, { title: 'Parameters', columns, rows, numeric: [2] }, body);
}

function dataTable({ title, columns, rows, credits, marked = [] }: Table): Tabulation {
  const marks = new Set(marked.map(String));
  const cells = rows.map((row, index) =>
    row.map((cell, column) => {
      const content = typeof cell === 'string' ? cell : number(cell, 6);
      return marks.has(`${index},${column}`) ? html`<mark>${content}</mark>` : content;
    }),
  );
  const numeric = [...columns.keys()].filter((column) => rows.some((row) => typeof row[column] === 'number'));
  return { title, columns, rows: cells, numeric, credits };
}

function variant(entry: Entry<CaseResult>, gallery: Gallery, sources: string): Content {
  const { result, owner } = entry;
  const { checks, plots, pictures, snapshots = [], notes } = result;
  const sketches = [
    ...plots.map((plot) => sketchPlot(plot)),
    ...pictures.map(sketchPicture),
    ...snapshots.map(sketchSnapshot),
  ];
  const values = Object.entries(result.values).map(
    ([name, value]) => html`<li><code>${name}</code> ${number(value, 8)}</li>`,
  );
  return html`<p class="aside">Evidence: ${evidence(result)} · Tier: ${result.tier} · Back end: ${engine(result)} ·
      Time: ${duration(result.seconds)}</p>
    ${causeNotice(result)}
    ${checksTable(owner, checks, gallery)}
    ${gallery.show(owner, sketches, sources)}
    ${result.tables.map((item) => gallery.table(owner, dataTable(item)))}
    ${titled('Notes', notes, list(notes))}
    ${titled('Computed values', values, html`<ul class="values">${values}</ul>`)}
    ${parameters(entry, gallery)}
    ${result.command && facts([['To repeat', html`<code class="command">${result.command}</code>`]])}`;
}

export function casesSection(chapters: readonly Chapter[], gallery: Gallery, bibliography: Bibliography): Content {
  const label = ({ number: place, anchor }: Numbered): Content => html`<a class="label" href="#${anchor}">${place}</a>`;
  const article = (item: Article, model: string): Content => {
    const { result } = item.entries[0];
    const { id, title, purpose, equations, sources } = result;
    return html`<article id="${item.anchor}">
      <h3>${label(item)} ${title || id}</h3>
      <p>${purpose}</p>
      ${equations.map((tex) => html`<div class="equation">${typesetEquation(tex)}</div>`)}
      ${titled('Sources', sources, html`<div class="sources">${list(bibliography.sourcesOf(result))}</div>`)}
      ${item.entries.map((entry) => resultSection(entry, model, variant(entry, gallery, bibliography.inShort(result))))}
    </article>`;
  };
  const parts = chapters.map(
    (chapter) => html`<section class="model" id="${chapter.anchor}"><h2>${label(chapter)} ${chapter.model}</h2>
      ${chapter.articles.map((item) => article(item, chapter.model))}
    </section>`,
  );
  return parts.length > 0 && html`<section id="cases">${parts}</section>`;
}
