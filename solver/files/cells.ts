import { readNumber } from './number.js';

export const separators = { tab: '\t', semicolon: ';', comma: ',', space: ' ' } as const;
export type Separator = keyof typeof separators;

const withComma = /^[^,.]*\d,\d[^,.]*$|^[-+]?,\d+$/;
const notFinite = /^([-+\u2212]?)(?:(inf|infinity|1\.#inf\d*)|nan(?:\(\w*\))?|1\.#(?:ind|qnan)\d*)$/i;
const absent = /^(n\/?a|null|none|\*+|#(n\/a|div\/0!|value!|ref!|num!|name\?|null!))?$/i;

export function readCommaNumber(text: string): number | undefined {
  return text.length < 100 && withComma.test(text) ? readNumber(text.replace(',', '.')) : undefined;
}

/** What a diverged solver prints. */
export function readNotFinite(text: string): number | undefined {
  const parts = notFinite.exec(text);
  if (!parts) return undefined;
  if (!parts[2]) return Number.NaN;
  return parts[1] === '' || parts[1] === '+' ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY;
}

export function isNumber(text: string): boolean {
  return (readNumber(text) ?? readCommaNumber(text) ?? readNotFinite(text)) !== undefined;
}

/** Empty, or what stands in for a number that is missing. */
export function isAbsent(text: string): boolean {
  return absent.test(text);
}

function quotedCell(separator: string): RegExp {
  const padding = separator === '\t' ? ' *' : '[ \t]*';
  return new RegExp(`${padding}(?:"((?:[^"]|"")*)"${padding}(?=${separator}|$)|([^${separator}]*))`, 'y');
}

const quotedCells = { tab: quotedCell('\t'), semicolon: quotedCell(';'), comma: quotedCell(',') };

/** The cells of a line, trimmed and without their quotes. */
export function splitCells(line: string, separator: Separator): string[] {
  const hasQuotes = line.includes('"');
  if (separator === 'space') {
    if (!hasQuotes) return line.trim().split(/\s+/);
    return [...line.matchAll(/"([^"]*)"(?!\S)|\S+/g)].map(([whole, inner]) => inner ?? whole);
  }
  if (!hasQuotes) return line.split(separators[separator]).map((cell) => cell.trim());
  const pattern = quotedCells[separator];
  const cells: string[] = [];
  for (pattern.lastIndex = 0; pattern.lastIndex <= line.length; pattern.lastIndex++) {
    const [, inner, bare] = pattern.exec(line) as RegExpExecArray;
    cells.push((inner?.replaceAll('""', '"') ?? bare).trim());
  }
  return cells;
}

/** The values of a line as Fortran reads them: between any spaces and commas. */
export function splitLoosely(line: string): string[] {
  return line.match(/[^\s,]+/g) ?? [];
}

/** The number of cells up to the last that holds something. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}
