import type { Tabulation } from '../gallery.js';
import { type Content, html } from '../html.js';
import { withExponents } from '../numbers.js';

const pairs = (list: string): [string, string][] => list.split(' ').map((pair) => [pair[0], pair.slice(1)]);
const greek = `αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho \
σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega`;
const signs = `×times ±pm ≤leq ≥geq ≠neq ≈approx ∼sim ∝propto ∞infty √surd ∇nabla ∂partial ∫int ∑sum ·cdot →rightarrow \
⟨langle ⟩rangle ‖Vert ∥parallel ⊥perp ≪ll ≫gg ℓell ∈in ÷div`;
const letters = `ßss øo ØO łl ŁL æae ÆAE œoe ŒOE ıi …dots §S ©copyright`;

/** Whatever has a meaning in TeX, or is missing from its standard fonts. */
const replacements = new Map<string, string>([
  ...[...'&%$#_'].map((sign): [string, string] => [sign, `\\${sign}`]),
  ...pairs(`${greek} ${signs}`).map(([sign, name]): [string, string] => [sign, `$\\${name}$`]),
  ...pairs(letters).map(([sign, name]): [string, string] => [sign, `{\\${name}}`]),
  ...[...'₀₁₂₃₄₅₆₇₈₉'].map((sign, digit): [string, string] => [sign, `$_${digit}$`]),
  // BibTeX counts even escaped braces, and a bracket or star after the end of a row would be taken for its argument.
  ...pairs(
    String.raw`\\textbackslash{} {\textbraceleft{} }\textbraceright{} ^\textasciicircum{} ~\textasciitilde{} [{[} *{*}`,
  ),
  ...pairs(String.raw`<$<$ >$>$ |$|$ −$-$ °$^\circ$ ′$'$ ″$''$ ½$1/2$ ¼$1/4$ ¾$3/4$ –-- —--- ’' "'' ”''`),
  ...pairs('‘` “`` `{`} \u00a0~'),
]);
const accents = new Map(
  pairs('\u0300` \u0301\' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308" \u030ar \u030bH \u030cv \u0327c'),
);

/** Plain text as LaTeX. Scripts other than Latin and Greek are left as they are, for XeLaTeX or LuaLaTeX. */
export function escapeLatex(text: string): string {
  return text
    .normalize('NFC')
    .replace(/(?:[^\S\u00a0]|\p{Cc})+/gu, ' ')
    .replace(/-(?=-)|.\p{M}?/gu, (sign, place: number, whole: string) => {
      if (sign === '-' && whole[place + 1] === '-') return '-{}';
      const [base, mark] = sign.normalize('NFD');
      const accented = accents.has(mark) && /[a-z]/i.test(base) && `{\\${accents.get(mark)}{${base}}}`;
      return replacements.get(sign) ?? (accented || (replacements.get(base) ?? sign));
    });
}

const characters: Record<string, string> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  '#39': "'",
  '#x27': "'",
  nbsp: '\u00a0',
};
const command = (name: string): string[] => [`\\${name}{`, '}'];
/** What stands for the start and the end of an element. A change is marked as by `git diff --word-diff`. */
const tags: Record<string, string[]> = {
  ...{ sup: command('textsuperscript'), code: command('texttt'), i: command('emph'), em: command('emph') },
  ...{ b: command('textbf'), mark: command('textbf'), div: ['; '], summary: ['; ', ': '] },
  ...{ del: ['{[}-', '-]'], ins: ['\\{+', '+\\}'] },
};
const unescaped = (markup: string): string => markup.replace(/&(#?\w+);/g, (whole, name) => characters[name] ?? whole);

/** The page's own markup, in which all text is escaped, so that every `<` begins a tag. */
function latexOf(content: Content): string {
  const pieces = /<math.*?<\/math>|<(\w+)[^>]* aria-hidden="true".*?<\/\1>|<(\/?)(\w+)[^>]*>|[^<]+/gs;
  const latex = html`${content}`.markup.replace(pieces, (piece, hidden, closing, tag) => {
    if (piece.startsWith('<math'))
      return `$${unescaped(/<annotation[^>]*>(.*)<\/annotation>/s.exec(piece)?.[1] ?? '')}$`;
    if (hidden) return '';
    if (tag) return tags[tag]?.[closing ? 1 : 0] ?? '';
    const text = unescaped(piece);
    return /[⁰¹²³⁴-⁹⁻]/.test(text) ? latexOf(withExponents(text)) : escapeLatex(text);
  });
  return latex.replace(/ +(?=[; ])/g, '').replace(/^[; ]+| $/g, '');
}

/** In characters of `\footnotesize`. */
const lineLength = 80;
const spacing = '\\setlength{\\tabcolsep}{3pt}\\setlength{\\extrarowheight}{1.5pt}';
const mostRows = 25;

/** If the table is too wide for a line, its columns share the line, and the widest give way. */
function layOut(rows: readonly string[][], numeric: readonly number[]): { kinds: string[]; size: string } {
  const length = (latex: string): number =>
    latex
      .replace(/\\[a-z]+\{/g, '')
      .replace(/\\[a-z]+/gi, 'x')
      .replace(/[{}$]/g, '').length;
  const [heading, ...body] = rows;
  const longest = (texts: string[]): number => Math.max(1, ...texts.map(length));
  const cells = (column: number): string[] => body.map((row) => row[column] ?? '');
  const total = (widths: number[]): number => widths.reduce((sum, width) => sum + width + 2, 0);
  if (total(heading.map((name, column) => longest([name, ...cells(column)]))) <= lineLength) {
    return { kinds: heading.map((_, column) => (numeric.includes(column) ? 'r' : 'l')), size: 'footnotesize' };
  }
  // Each column gets its longest word, and what is left goes to those with more to say.
  const least = heading.map(
    (name, column) => 1.1 * longest([name, ...cells(column)].flatMap((text) => text.split(' '))),
  );
  const wanted = least.map((width, column) => Math.max(0, Math.min(60, longest(cells(column))) - width));
  const granted = Math.max(0, lineLength - total(least)) / wanted.reduce((sum, width) => sum + width, 1);
  const widths = least.map((width, column) => width + granted * wanted[column]);
  const kinds = widths.map((width, column) => {
    const side = numeric.includes(column) ? 'raggedleft' : 'raggedright';
    const share = Math.floor((1000 * (width + 2)) / total(widths)) / 1000;
    return `>{\\${side}\\arraybackslash}p{\\dimexpr${share}\\linewidth-2\\tabcolsep}`;
  });
  const excess = total(least) / lineLength;
  return { kinds, size: excess > 1.2 ? 'tiny' : excess > 1.05 ? 'scriptsize' : 'footnotesize' };
}

/** A float, or a `longtable` if it might not fit on a page. */
export function latexTable(
  { title, columns, rows, numeric = [], credits = [] }: Tabulation,
  subject: string,
  label: string,
): string {
  const count = Math.max(1, columns.length, ...rows.map((row) => row.length));
  const cells = [columns, ...rows].map((row) => Array.from({ length: count }, (_, column) => latexOf(row[column])));
  const [heading, ...body] = cells.map((row) => `${row.join(' & ')} \\\\`);
  const { kinds, size } = layOut(cells, numeric);
  const words = [
    subject ? `${title} (${subject})` : title,
    ...credits.map((text) => `Outside data of this run: ${text}`),
  ];
  const caption = `\\caption{${latexOf(words.join('. ')).replaceAll('/', '/\\allowbreak{}')}}\\label{${label}}`;
  const long = rows.length > mostRows || body.join('').length > mostRows * 2 * lineLength;
  const [style, head] = [`\\${size}${spacing}`, `\\hline\n${heading}\n\\hline`];
  const rules = `{${kinds.join('')}}`;
  const lines = long
    ? [
        `\\begingroup${style}`,
        `\\begin{longtable}${rules}`,
        `${caption}\\\\`,
        `${head}\\endfirsthead`,
        `${head}\\endhead`,
      ]
    : ['\\begin{table}[htbp]', `\\centering${style}`, caption, `\\begin{tabular}${rules}`, head];
  lines.push(...body, '\\hline', long ? '\\end{longtable}\n\\endgroup' : '\\end{tabular}\n\\end{table}');
  return `% Needs \\usepackage{amsmath,amssymb,array${long ? ',longtable' : ''}}\n${lines.join('\n')}\n`;
}
