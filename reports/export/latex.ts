import type { Tabulation } from '../gallery.js';
import { type Content, html } from '../html.js';
import { withExponents } from '../numbers.js';
import { type Layout, layOut } from './latex-layout.js';
import { creditLine } from './sheet.js';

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
    if (/[⁰¹²³⁴-⁹⁻]/.test(text)) return latexOf(withExponents(text));
    // An id or an address may break after its slashes, and a unit such as kg/m should not.
    return escapeLatex(text).replace(/(?<=\w{3})\/(?=\w{3})/g, '/\\allowbreak{}');
  });
  return latex.replace(/ +(?=[; ])/g, '').replace(/^[; ]+| $/g, '');
}

/** What a page of a float holds. */
const most = { rows: 25, characters: 4000 };

/** The columns that name a row, and so stand in each part of a table. */
const leading = 2;

/** A table too wide for the page is cut into parts. Each is the list of its columns. */
function partsOf(columns: number[], fits: (columns: number[]) => boolean): number[][] {
  if (columns.length <= leading + 1 || fits(columns)) return [columns];
  const middle = Math.ceil((leading + columns.length) / 2);
  const halves = [columns.slice(0, middle), [...columns.slice(0, leading), ...columns.slice(middle)]];
  return halves.flatMap((half) => partsOf(half, fits));
}

function environment(cells: readonly string[][], { kinds, style }: Layout, caption: string, long: boolean): string[] {
  const [heading, ...body] = cells.map((row) => `${row.join(' & ')} \\\\`);
  const [head, rules] = [`\\hline\n${heading}\n\\hline`, `{${kinds.join('')}}`];
  const opening = long
    ? [
        `\\begingroup${style}`,
        `\\begin{longtable}${rules}`,
        `${caption}\\\\`,
        `${head}\\endfirsthead`,
        `${head}\\endhead`,
      ]
    : ['\\begin{table}[htbp]', `\\centering${style}`, caption, `\\begin{tabular}${rules}`, head];
  return [...opening, ...body, '\\hline', long ? '\\end{longtable}\n\\endgroup' : '\\end{tabular}\n\\end{table}'];
}

/** A float, or a `longtable` if it might not fit on a page. */
export function latexTable(
  { title, columns, rows, numeric = [], credits = [] }: Tabulation,
  subject: string,
  label: string,
): string {
  const all = [...Array(Math.max(1, columns.length, ...rows.map((row) => row.length))).keys()];
  const cells = [columns, ...rows].map((row) => all.map((column) => latexOf(row[column])));
  const cellsOf = (part: number[]): string[][] => cells.map((row) => part.map((column) => row[column]));
  const layoutOf = (part: number[]): Layout =>
    layOut(
      cellsOf(part),
      part.map((column) => numeric.includes(column)),
    );
  const long = rows.length > most.rows || cells.flat().join(' & ').length > most.characters;
  const parts = partsOf(all, (part) => layoutOf(part).fits);
  const lines = parts.flatMap((part, index) => {
    const place = parts.length > 1 ? `, part ${index + 1} of ${parts.length}` : '';
    const words = [`${title}${subject && ` (${subject})`}${place}`, ...credits.map(creditLine)];
    const caption = `\\caption{${latexOf(words.join('. '))}}\\label{${label}${index > 0 ? `--part-${index + 1}` : ''}}`;
    return environment(cellsOf(part), layoutOf(part), caption, long);
  });
  return `% Needs \\usepackage{amsmath,amssymb,array${long ? ',longtable' : ''}}\n${lines.join('\n')}\n`;
}
