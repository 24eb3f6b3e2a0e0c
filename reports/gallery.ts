import { latexTable } from './export/latex.js';
import { creditLine } from './export/sheet.js';
import type { Figure, Sketch } from './figure.js';
import { type Content, html, table } from './html.js';
import { Names } from './names.js';

export interface Tabulation {
  readonly title: string;
  readonly columns: readonly Content[];
  readonly rows: readonly (readonly Content[])[];
  /** The columns that are set flush right. */
  readonly numeric?: readonly number[];
  /** Of the outside data that it may show. */
  readonly credits?: readonly string[];
}

export interface TextFile {
  /** Within the folder of the report. */
  readonly path: string;
  readonly text: string;
}

function credit(credits: readonly string[] = []): Content {
  return credits.map((text) => html`<small class="credit">${creditLine(text)}</small>`);
}

function description({ title, drawing: { x, y, traces, map } }: Sketch): string {
  const shown = map ? `Colour: ${map.scale.title}` : `Series: ${traces.map(({ label }) => label).join('; ')}`;
  return `${title}: ${y.title} against ${x.title}. ${shown}`;
}

/**
 * Numbers and names the figures and tables of a report as the page places them. An `owner` is the id of a result, and
 * whatever else tells it from the others. Anchors and file names are made from it and the title, never from the number.
 */
export class Gallery {
  readonly figures: Figure[] = [];
  readonly texts: TextFile[] = [];
  /** Figures whose numbers are too many for the page, which links to their CSV file. */
  readonly bulky = new Set<Figure>();
  private tables = 0;
  private readonly anchors = new Names();
  private readonly files: Names;

  constructor(reservedFiles: readonly string[]) {
    this.files = new Names(reservedFiles);
  }

  show(owner: readonly string[], sketches: readonly Sketch[], sources = ''): Content {
    const figures = sketches.map((sketch) => {
      const { title, remark, credits, drawing } = sketch;
      const anchor = this.anchors.claim(['figure', ...owner, title]);
      const [png, svg, csv] = ['.png', '.svg', '.csv'].map((suffix) => this.files.claim([...owner, title], suffix));
      const subject = owner.filter(Boolean).join(', ');
      const count = this.figures.push({ ...sketch, subject, sources, files: { png, svg, csv } });
      const buttons = ['PNG', 'SVG', 'CSV'].map(
        (kind) => html`<button aria-label="Figure ${count} as ${kind}">${kind}</button>`,
      );
      return html`<figure id="${anchor}">
        <div class="chart" style="--height:${drawing.height}px"${drawing.map && html` data-image="${drawing.map.image}"`}>
          <canvas role="img" aria-label="${description(sketch)}"></canvas>
        </div>
        <figcaption><a class="label" href="#${anchor}">Figure ${count}.</a> ${title} <span class="saves">${buttons}</span>
          ${remark && html`<em class="remark">${remark}</em>`}${credit(credits)}</figcaption>
      </figure>`;
    });
    return figures.length > 0 && html`<div class="figures">${figures}</div>`;
  }

  /** Nothing if there are no rows. `body` is for a table that the page lays out otherwise than its LaTeX. */
  table(owner: readonly string[], content: Tabulation, body?: Content): Content {
    const { title, columns, rows, numeric, credits } = content;
    if (rows.length === 0) return false;
    const anchor = this.anchors.claim(['table', ...owner, title]);
    const label = `Table ${++this.tables}`;
    const latex = latexTable(content, owner.filter(Boolean).join(', '), anchor);
    const button = this.offer('LaTeX', label, `tables/${this.files.claim([...owner, title], '.tex')}`, latex);
    return html`<div class="table" id="${anchor}">
      <h5><a class="label" href="#${anchor}">${label}.</a> ${title} ${button}</h5>
      ${body ?? table(columns, rows, numeric)}${credit(credits)}
    </div>`;
  }

  bibliography(bibtex: string): Content {
    return this.offer('BibTeX', 'The bibliography', this.files.claim(['plumbline'], '.bib'), bibtex);
  }

  private offer(kind: string, subject: string, path: string, text: string): Content {
    const index = this.texts.push({ path, text }) - 1;
    return html`<span class="saves"><button data-text="${index}" aria-label="${subject} as ${kind}">${kind}</button></span>`;
  }
}
