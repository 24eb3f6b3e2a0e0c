import temml, { type Options } from 'temml';
import { type Content, Html, html } from './html.js';

function mathml(tex: string, options: Options): Html | undefined {
  try {
    return new Html(temml.renderToString(tex, { ...options, throwOnError: true }));
  } catch {
    return undefined;
  }
}

/** TeX as MathML. What cannot be typeset is shown as it was written. */
function typeset(tex: string, options: Options): Html {
  return mathml(tex, options) ?? html`<code class="untypeset" title="This TeX could not be typeset">${tex}</code>`;
}

/** A symbol in a table. It keeps its TeX, for the table's LaTeX. */
export function typesetSymbol(tex: string): Html {
  return typeset(tex, { wrap: 'none', annotate: true });
}

/**
 * A displayed formula that can break into lines, first of all between the equations of a list.
 * Only inline mathematics breaks, so it is the style sheet that gives it the display size.
 */
export function typesetEquation(tex: string): Content {
  const parts = tex
    .replace(/\\(sum|prod|lim|max|min)(?=[_^])/g, '$&\\limits')
    .split(/(?<=[,;])\s*\\q?quad\b/)
    .map((part) => mathml(part, { wrap: 'tex' }));
  return parts.includes(undefined) ? typeset(tex, { displayMode: true }) : parts;
}
