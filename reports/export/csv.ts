// Runs both in Node and in the page.
import type { Figure } from '../figure.js';
import { attribution } from './sheet.js';

type Cell = string | number | null | undefined;

function cell(content: Cell): string {
  if (typeof content !== 'string') return `${content ?? ''}`;
  // A spreadsheet would run such a label as a formula.
  const text = /^[=+\-@\t\r]/.test(content) ? `'${content}` : content;
  return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function rowsOf({ drawing: { x, y, traces, map }, field }: Figure): Cell[][] {
  if (!field || !map) {
    const errors = traces.some(({ error }) => error);
    const points = traces.flatMap((trace) =>
      Array.from({ length: Math.max(trace.x.length, trace.y.length) }, (_, index) => [
        ...[trace.label, trace.x[index], trace.y[index]],
        ...(errors ? [trace.error?.[index]] : []),
      ]),
    );
    return [['series', x.title, y.title, ...(errors ? ['half height of the error bar'] : [])], ...points];
  }
  if ('discs' in field) return [[x.title, y.title, 'radius', map.scale.title], ...field.discs];
  const [across, up] = [field.x, field.y].map(({ faces }) =>
    faces.slice(1).map((face, index) => Number(((faces[index] + face) / 2).toPrecision(10))),
  );
  const cells = field.values.map((value, index) => [
    across[index % across.length],
    up[Math.floor(index / across.length)],
    value,
  ]);
  return [[x.title, y.title, map.scale.title], ...cells];
}

/** A row for each point, cell or particle. Comments would not be CSV, so the credit has a column, and its first row. */
export function csvOf(figure: Figure): string {
  const credit = attribution(figure).join('. ');
  const lines = rowsOf(figure).map((row, index) => [...row, ...(credit ? [['credit', credit][index]] : [])]);
  return `${lines.map((row) => row.map(cell).join(',')).join('\n')}\n`;
}
