// Chooses the columns and the size of type of a LaTeX table, for Computer Modern on the 345 pt line of `article`.

const line = 345;
/** In points: the width of a digit, and the padding at each side of a cell. The first size that fits is taken. */
const sizes = [
  { name: 'footnotesize', digit: 4.25, padding: 3 },
  { name: 'scriptsize', digit: 3.99, padding: 2 },
  { name: 'tiny', digit: 3.4, padding: 2 },
];
/** In digits. Any other character is taken to be as wide as a capital. */
const glyphs: [RegExp, number][] = [
  [/[ .,:;'!ilfj[\]-]/, 0.65],
  [/[()rst]/, 0.8],
  [/[\d/aceogz]/, 1],
  [/[mwMW]/, 1.9],
  [/[a-z]/, 1.12],
];
/** A cell is granted no more room for being longer than this. */
const longest = 60;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** In digits, and rather too much than too little. */
function widthOf(latex: string): number {
  const text = latex
    .replace(/\\(text(bf|tt|superscript)|emph)\{|\\allowbreak/g, '')
    .replace(/\\[a-z]+|\$-\$/gi, '+')
    .replace(/[{}$\\]/g, '');
  const width = sum(Array.from(text, (sign) => glyphs.find(([pattern]) => pattern.test(sign))?.[1] ?? 1.56));
  return latex.includes('\\texttt') ? Math.max(width, text.length) : width * (latex.includes('\\textbf') ? 1.15 : 1);
}

export interface Layout {
  readonly kinds: string[];
  readonly style: string;
  /** Whether each column has room for its longest word. */
  readonly fits: boolean;
}

/** If the table is too wide for a line, its columns share the line, and the widest give way. */
export function layOut(rows: readonly string[][], numeric: readonly boolean[]): Layout {
  const widest = (pieces: (cell: string) => string[], first = 0): number[] =>
    rows[0].map((_, column) =>
      rows.slice(first).reduce((most, row) => Math.max(most, ...pieces(row[column]).map(widthOf)), 1),
    );
  const room = ({ digit, padding }: (typeof sizes)[number]): number => (line - 2 * padding * rows[0].length) / digit;
  const style = ({ name, padding }: (typeof sizes)[number]): string =>
    `\\${name}\\setlength{\\tabcolsep}{${padding}pt}\\setlength{\\extrarowheight}{1.5pt}`;
  if (sum(widest((cell) => [cell])) <= room(sizes[0]))
    return { kinds: rows[0].map((_, column) => (numeric[column] ? 'r' : 'l')), style: style(sizes[0]), fits: true };
  // Each column gets its longest word, and what is left goes to those with more to say.
  const least = widest((cell) => cell.split(/ |\\allowbreak/));
  const size = sizes.find((own) => sum(least) <= room(own)) ?? sizes[sizes.length - 1];
  const wanted = widest((cell) => [cell], 1).map((width, column) =>
    Math.max(0, Math.min(longest, width) - least[column]),
  );
  const granted = Math.max(0, room(size) - sum(least)) / (1 + sum(wanted));
  const widths = least.map((width, column) => (width + granted * wanted[column]) * size.digit + 2 * size.padding);
  const kinds = widths.map((width, column) => {
    const side = numeric[column] ? 'raggedleft' : 'raggedright';
    const share = Math.floor((1000 * width) / sum(widths)) / 1000;
    return `>{\\${side}\\arraybackslash}p{\\dimexpr${share}\\linewidth-2\\tabcolsep}`;
  });
  return { kinds, style: style(size), fits: sum(least) <= room(size) };
}
