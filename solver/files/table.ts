import { type InputError, nearestName, requireChoice } from '../input.js';
import { type Separator, separators } from './cells.js';
import { readDelimited } from './delimited.js';
import { isDump, readDump } from './lammps.js';
import { Lines } from './lines.js';
import { isMfix, readMfix } from './mfix.js';
import { isOpenFoam, readOpenFoam } from './openfoam.js';
import { type Cell, type DecimalMark, decimalMarks, Rows } from './rows.js';
import { isTecplot, readTecplot } from './tecplot.js';
import { fileError, quoted, readText } from './text.js';

/** Both are found from the file, and need giving only where it is ambiguous. */
export interface TableOptions {
  readonly separator?: Separator;
  readonly decimal?: DecimalMark;
}

const formats = [
  { name: 'LAMMPS dump', recognises: isDump, read: readDump },
  { name: 'Tecplot', recognises: isTecplot, read: readTecplot },
  { name: 'MFiX particles', recognises: isMfix, read: readMfix },
  { name: 'OpenFOAM', recognises: isOpenFoam, read: readOpenFoam },
];

/** Columns of a user's file. Whatever is asked for and missing is an error that names the line. */
export class Table {
  readonly format: string;
  readonly columns: readonly string[];
  /** One for each column; empty where the file states none. */
  readonly units: readonly string[];
  /** The number of each row's line. */
  readonly lines: readonly number[];
  /** What was skipped or assumed in reading. */
  readonly notes: readonly string[];
  private readonly cells: readonly (readonly Cell[])[];
  private readonly comments: readonly string[];

  /** `source` names the text in messages. `notes` are those from decoding it. */
  constructor(
    text: string,
    readonly source: string,
    { separator, decimal }: TableOptions = {},
    notes: readonly string[] = [],
  ) {
    if (separator) requireChoice('separator', separator, Object.keys(separators));
    if (decimal) requireChoice('decimal mark', decimal, decimalMarks);
    const lines = new Lines(text, source);
    if (lines.content.length === 0) throw this.error('there are no rows of data');
    const rows = new Rows(lines, decimal);
    const format = separator ? undefined : formats.find(({ recognises }) => recognises(lines));
    format?.read(rows);
    this.format = format?.name ?? readDelimited(rows, separator);
    rows.finish();
    if (rows.lineNumbers.length === 0) throw this.error('there are no rows of data');
    this.columns = rows.names;
    this.units = rows.units;
    this.lines = rows.lineNumbers;
    this.cells = rows.cells;
    this.comments = lines.comments.slice(0, 1000).map((index) => lines.commentText(index));
    for (const [column, cells] of this.cells.entries()) {
      const word = cells.findIndex((cell) => typeof cell === 'string');
      if (word < 0 || !cells.some((cell) => typeof cell === 'number')) continue;
      rows.note(
        this.lines[word] - 1,
        `${quoted(String(cells[word]))} is text, among the numbers of ${quoted(this.columns[column])}`,
      );
    }
    this.notes = [...notes, ...rows.notes];
  }

  get length(): number {
    return this.lines.length;
  }

  row(row: number): Cell[] {
    return this.cells.map((cells) => cells[row]);
  }

  column(place: number): readonly Cell[] {
    return this.cells[place];
  }

  has(column: string): boolean {
    return this.matches(column).length > 0;
  }

  /** The place of a column, from 0. Letter case counts only between names that differ in nothing else. */
  indexOf(column: string): number {
    const found = this.matches(column);
    if (found.length > 1) throw this.error(`${found.length} columns are named ${quoted(column)}`);
    if (found.length === 1) return found[0];
    const { columns } = this;
    const hint =
      columns.length > 12
        ? `the nearest is ${quoted(nearestName(column, columns) ?? '')}`
        : `there are ${columns.map(quoted).join(', ')}`;
    throw this.error(`there is no column ${quoted(column)}; ${hint}`);
  }

  /** By name or by place. NaN and infinities are refused, unless `finite` is false. */
  numbers(column: string | number, { finite = true } = {}): number[] {
    const place = typeof column === 'number' ? column : this.indexOf(column);
    return this.cells[place].map((cell, row) => {
      if (typeof cell === 'number' && (!finite || Number.isFinite(cell))) return cell;
      const name = quoted(this.columns[place]);
      throw this.error(
        cell === null ? `the cell of ${name} is empty` : `${quoted(String(cell))} in ${name} is not a finite number`,
        row,
      );
    });
  }

  texts(column: string): string[] {
    return this.cells[this.indexOf(column)].map((cell) => String(cell ?? ''));
  }

  /** The value of a `# key: value` comment. */
  header(key: string): string {
    const comment = this.comments.find((text) => text.toLowerCase().startsWith(`${key.toLowerCase()}:`));
    if (comment === undefined) throw this.error(`the header does not state its ${key}`);
    return comment.slice(key.length + 1).trim();
  }

  error(cause: string, row?: number): InputError {
    return fileError(this.source, row === undefined ? undefined : this.lines[row], cause);
  }

  private matches(column: string): number[] {
    const places = (same: (name: string) => boolean): number[] =>
      this.columns.flatMap((name, place) => (same(name) ? place : []));
    const exact = places((name) => name === column);
    return exact.length > 0 ? exact : places((name) => name.toLowerCase() === column.toLowerCase());
  }
}

export function readTable(path: string, options?: TableOptions): Table {
  const notes: string[] = [];
  return new Table(readText(path, undefined, notes), path, options, notes);
}
