// Finds the columns that a case asks for among those of a user's file.
import { readNumber } from '../../solver/files/number.js';
import type { Table } from '../../solver/files/table.js';
import { quoted } from '../../solver/files/text.js';
import { requireKeys } from '../../solver/input.js';
import { convertUnit } from '../../solver/setup/units.js';
import type { Column } from '../harness/judging.js';

export function requireMappings(mappings: Record<string, string>, names: readonly string[]): void {
  requireKeys('column to map', mappings, names);
}

/** By name, or by number from 1. */
export function findColumn(table: Table, source: string): number {
  if (table.has(source) || !/^\d+$/.test(source)) return table.indexOf(source);
  if (Number(source) < 1 || Number(source) > table.columns.length)
    throw table.error(`there is no column ${source}; there are ${table.columns.length}`);
  return Number(source) - 1;
}

/** As in `vz@2*-1`: a column, the `id` of the rows to take, and a factor. */
function parseSource(table: Table, source: string): { name: string; id?: number; factor?: number } {
  if (table.has(source)) return { name: source };
  const [, name = source, id, times] = /^(.+?)(?:@(\d+))?(?:\*([^*]+))?$/.exec(source) ?? [];
  const factor = times === undefined ? undefined : readNumber(times.trim());
  if (times !== undefined && !(factor && Number.isFinite(factor)))
    throw table.error(`the factor in ${quoted(source)} must be a number other than 0`);
  return { name, id: id === undefined ? undefined : Number(id), factor };
}

/** The first of a column's names that the file has. Z and T could be a place and a time, so their case counts. */
export function usualSource(table: Table, { name, aliases = [] }: Column): string | undefined {
  return [name, ...aliases].find((source) => {
    if (source === 'Z') return table.columns.includes(source) && !table.columns.includes('X');
    const parsed = parseSource(table, source);
    return table.has(parsed.name) && (parsed.id === undefined || table.has('id'));
  });
}

async function conversion(table: Table, place: number, { name, unit }: Column): Promise<(value: number) => number> {
  const stated = table.units[place];
  if (stated === unit || /^([-–1]|none|)$/.test(stated)) return (value) => value;
  if (stated === '%' && unit === '') return (value) => value / 100;
  // Two points, since a temperature has an offset.
  const [zero, one] = [await convertUnit(0, stated, unit), await convertUnit(1, stated, unit)];
  if (zero !== undefined && one !== undefined) return (value) => zero + (one - zero) * value;
  const wanted = unit ? `in ${unit}` : 'a pure number';
  throw table.error(
    `${quoted(table.columns[place])} is in ${quoted(stated)}, but ${name} is ${wanted}; give a factor, as in --column '${name}=${place + 1}*1'`,
  );
}

/** In the unit that the case asks for. Null stands for an empty cell, or the row of another particle. */
export async function readColumn(
  table: Table,
  column: Column,
  source: string,
): Promise<{ place: number; values: (number | null)[] }> {
  const { name, id, factor } = parseSource(table, source);
  const place = findColumn(table, name);
  const convert =
    factor === undefined ? await conversion(table, place, column) : (value: number): number => factor * value;
  const ids = id === undefined ? undefined : table.numbers('id');
  if (ids && !ids.includes(id as number)) throw table.error(`no row has the id ${id}`);
  const values = table.column(place).map((cell, row) => {
    if (cell === null || (ids && ids[row] !== id)) return null;
    if (typeof cell === 'string')
      throw table.error(`${quoted(cell)} in ${quoted(table.columns[place])} is not a number`, row);
    return convert(cell);
  });
  return { place, values };
}
