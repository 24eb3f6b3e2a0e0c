import type { Catalogue, Results } from '../verification/harness/results.js';
import { type About, abstractSection, byline } from './about.js';
import { auditSection } from './audit/section.js';
import { benchmarksSection } from './benchmarks.js';
import { Bibliography } from './bibliography.js';
import { type Chapter, casesSection, chaptersOf } from './cases.js';
import { absenceSection, evidenceSection } from './coverage.js';
import { entriesOf, runsOf } from './entries.js';
import { frame, type Layout } from './frame.js';
import type { Gallery } from './gallery.js';
import { type Content, html } from './html.js';
import { resultsSection } from './listing.js';
import { slug } from './names.js';
import { provenanceSection } from './provenance.js';
import { builtInCatalogue } from './suite.js';
import { overallVerdict, summary } from './summary.js';

export interface PageOptions {
  readonly about?: About;
  readonly catalogue?: Catalogue;
  /** Further sections, which follow the benchmarks. */
  readonly more?: (gallery: Gallery) => Layout['sections'];
}

function contents(sections: Layout['sections'], chapters: readonly Chapter[]): Content {
  const models = chapters.map(({ number, anchor, model, articles }) => {
    const links = articles.map(
      ({ entries: [{ result }], ...article }) =>
        html`<li><a href="#${article.anchor}">${article.number} ${result.id}</a></li>`,
    );
    return html`<li><a href="#${anchor}">${number} ${model}</a><ul>${links}</ul></li>`;
  });
  const items = Object.keys(sections)
    .filter((name) => sections[name])
    .map(
      (name) => html`<li><a href="#${slug([name])}">${name}</a>${name === 'Cases' && html`<ul>${models}</ul>`}</li>`,
    );
  return html`<section id="contents"><h2>Contents</h2><nav aria-label="Contents"><ul>${items}</ul></nav></section>`;
}

/** The report of these runs. Its figures and tables are added to the gallery, in the order of the page. */
export function page(all: readonly Results[], gallery: Gallery, options: PageOptions = {}): string {
  const { about, more, catalogue = builtInCatalogue() } = options;
  const runs = runsOf(all);
  const cases = entriesOf(runs, (results) => results.cases);
  const benchmarks = entriesOf(runs, (results) => results.benchmarks);
  const chapters = chaptersOf(cases, catalogue);
  const bibliography = new Bibliography(
    all.flatMap((results) => results.cases),
    catalogue,
  );
  const verdict = overallVerdict(all, catalogue);
  const body = {
    Evidence: evidenceSection(all, chapters, catalogue, gallery),
    Results: resultsSection(chapters, benchmarks, verdict, gallery),
    Cases: casesSection(chapters, gallery, bibliography),
    Benchmarks: benchmarksSection(benchmarks, gallery),
    Audit: auditSection(runs, gallery),
    ...more?.(gallery),
    'Not run': absenceSection(all, catalogue, gallery),
    Bibliography: bibliography.section(gallery),
    Provenance: provenanceSection(runs),
  };
  const versions = [...new Set(all.map(({ provenance }) => provenance.version))].join(', ');
  const days = [...new Set(all.map(({ provenance }) => provenance.date.slice(0, 10)))].sort();
  const dates = days.length > 1 ? `${days[0]} to ${days.at(-1)}` : days.join('');
  const layout = {
    title: `${about?.title ?? 'Plumbline report'}: ${verdict.text}`,
    heading: about?.title ?? 'Verification and benchmark report',
    byline: about && byline(about),
    subtitle: `Plumbline ${versions} · ${dates}${runs.length > 1 ? ` · ${runs.length} runs` : ''}`,
    sections: {
      Summary: summary(runs, cases, benchmarks, catalogue),
      Abstract: about && abstractSection(about),
      Contents: contents(body, chapters),
      ...body,
    },
  };
  return frame(layout, gallery);
}
