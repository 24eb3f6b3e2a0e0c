import type { Catalogue, Work } from '../verification/harness/results.js';
import { escapeLatex } from './export/latex.js';
import type { Gallery } from './gallery.js';
import { type Content, html } from './html.js';
import { fingerprint, slug, wordsOf } from './names.js';

/** Padded, so that `includes` finds only whole words. "Mueller" is "Müller". */
const phrase = (text: string): string =>
  ` ${wordsOf(text)
    .join(' ')
    .replace(/([aou])e/g, '$1')} `;
const surname = (author: string): string => author.split(',')[0];

/**
 * The works that a source names. Author and year are enough for a built-in case, whose sources are tested. A user's
 * "Tang 2015" may be another paper, and so needs the title, the DOI, or the volume and page as well.
 */
export function worksIn(source: string, works: readonly Work[], builtIn: boolean): Work[] {
  const text = phrase(source);
  const has = (part?: string): boolean => part !== undefined && text.includes(phrase(part));
  const firstPage = ({ pages }: Work): string | undefined => pages?.toString().split('-')[0];
  const byAuthor = works.filter(({ authors, year }) => {
    const place = text.indexOf(phrase(surname(authors[0])));
    return place >= 0 && text.includes(` ${year} `, place);
  });
  const hasTwin = (work: Work): boolean =>
    byAuthor.some((other) => other !== work && other.year === work.year && other.authors[0] === work.authors[0]);
  return works.filter((work) => {
    if (has(work.doi) || (has(work.title) && has(surname(work.authors[0])))) return true;
    if (!builtIn) return byAuthor.includes(work) && has(work.volume?.toString()) && has(firstPage(work));
    return work.mentions?.some(has) || (byAuthor.includes(work) && (!hasTwin(work) || has(firstPage(work))));
  });
}

/** The suite's own simulations are no publication. */
export const isOwnWork = (source: string): boolean => source.startsWith("Plumbline's own");

function shortName({ authors, year, note = '' }: Work): string {
  if (authors.length === 0) return note;
  const names = authors.map(surname);
  const people = names.length > 2 || names[1] === 'others' ? `${names[0]} et al.` : names.join(' and ');
  return year ? `${people} ${year}` : people;
}

function entry({ authors, year, title, journal, publisher, volume, pages, doi, note }: Work): Content {
  const names = authors.map((author) => author.split(', ').reverse().join(' '));
  const numbers = [volume, pages?.toString().replace('-', '–')].filter(Boolean).join(', ');
  const parts = [
    names.length > 0 && `${new Intl.ListFormat('en-GB').format(names)}${year ? ` (${year})` : ''}`,
    title,
    journal && html`<i>${journal}</i>${numbers && ` ${numbers}`}`,
    publisher,
    doi && html`<a href="https://doi.org/${doi}" rel="noreferrer">doi:${doi}</a>`,
    note?.replace(/\.$/, ''),
  ];
  return parts.filter(Boolean).map((part) => html`${part}. `);
}

export function bibtex({ key, authors, title, doi, mentions: _, ...rest }: Work): string {
  const name = (author: string): string =>
    author.includes(',') || !author.includes(' ') ? escapeLatex(author) : `{${escapeLatex(author)}}`;
  const fields = {
    // An entry without authors is sorted by its key.
    ...(authors.length > 0 ? { author: authors.map(name).join(' and ') } : { key }),
    // The second pair of braces keeps the capitals of names.
    ...(title && { title: `{${escapeLatex(title)}}` }),
    ...Object.fromEntries(Object.entries(rest).map(([field, value]) => [field, escapeLatex(`${value}`)])),
    ...(rest.pages && { pages: `${rest.pages}`.replace('-', '--') }),
    ...(doi && { doi }),
  };
  const lines = Object.entries(fields).map(([field, value]) => `  ${field} = {${value}},\n`);
  return `@${rest.journal ? 'article' : rest.publisher ? 'book' : 'misc'}{${key},\n${lines.join('')}}\n`;
}

interface Citing {
  readonly id: string;
  readonly sources: readonly string[];
}

/** One entry for each work that these cases cite, however they spell it. A source that names none is its own entry. */
export class Bibliography {
  private readonly works: Work[];
  private readonly found = new Map<string, Work[]>();
  private readonly builtIn: Set<string>;

  constructor(
    cases: readonly Citing[],
    private readonly catalogue: Catalogue,
  ) {
    this.builtIn = new Set(catalogue.variants.map(({ id }) => id));
    const cited = new Map(cases.flatMap((item) => this.citedBy(item)).map((work) => [work.key, work]));
    const order = (work: Work): string => wordsOf(`${work.authors[0] ?? work.note} ${work.key}`).join(' ');
    this.works = [...cited.values()].sort((first, second) => (order(first) < order(second) ? -1 : 1));
  }

  /** The sources of a case as it words them, each with links to its works. */
  sourcesOf({ id, sources }: Citing): Content[] {
    const link = ({ key }: Work): Content =>
      html` <a href="#${slug(['reference', key])}">[${this.works.findIndex((work) => work.key === key) + 1}]</a>`;
    return sources.map((source) => [source, this.resolve(id, source).map(link)]);
  }

  inShort(item: Citing): string {
    return [...new Set(this.citedBy(item).map(shortName))].join('; ');
  }

  section(gallery: Gallery): Content {
    if (this.works.length === 0) return false;
    return html`<section id="bibliography"><h2>Bibliography ${gallery.bibliography(this.works.map(bibtex).join('\n'))}</h2>
      <ol>${this.works.map((work) => html`<li id="${slug(['reference', work.key])}">${entry(work)}</li>`)}</ol>
    </section>`;
  }

  private citedBy({ id, sources }: Citing): Work[] {
    return sources.flatMap((source) => this.resolve(id, source));
  }

  private resolve(id: string, source: string): Work[] {
    const builtIn = this.builtIn.has(id);
    const name = `${builtIn} ${source}`;
    const works = this.found.get(name) ?? worksIn(source, this.catalogue.works, builtIn);
    this.found.set(name, works);
    if (works.length > 0 || isOwnWork(source) || source.trim() === '') return works;
    return [{ key: `source-${fingerprint(source)}`, authors: [], note: source }];
  }
}
