// MFiX's particle_input.dat. The first version has no header, and gives radii; the second gives diameters.
import { basename } from 'node:path';
import { isNumber, splitLoosely } from './cells.js';
import type { Lines } from './lines.js';
import type { Rows } from './rows.js';

function hasHeader({ all, content }: Lines): boolean {
  return (
    /^Version 2\.0/.test(all[content[0]]) &&
    content.slice(0, 40).some((index) => /^\s*Coordinates:?\s+T/i.test(all[index]))
  );
}

export function isMfix(lines: Lines): boolean {
  if (hasHeader(lines)) return true;
  const first = lines.all[lines.content[0]].trim().split(/,?\s+/);
  return (
    /^particle_(in|out)put.*\.dat$/i.test(basename(lines.source)) &&
    [6, 8].includes(first.length) &&
    first.every(isNumber)
  );
}

function vectors(dimensions: number): { place: string[]; velocity: string[] } {
  return { place: ['x', 'y', 'z'].slice(0, dimensions), velocity: ['u', 'v', 'w'].slice(0, dimensions) };
}

function addRows(rows: Rows, data: readonly number[], width: number, uniform: readonly string[]): void {
  const numbers = uniform.map(Number);
  for (const index of data) {
    if (numbers.every(Number.isFinite) && rows.addPlain(index, 'space', numbers)) continue;
    const cells = rows.lines.all[index].trim().split(/,?\s+/);
    rows.requireWidth(index, cells.length, width);
    rows.add(index, cells.concat(uniform));
  }
}

export function readMfix(rows: Rows): void {
  const { lines } = rows;
  const { all, content } = lines;
  if (!hasHeader(lines)) {
    const width = all[content[0]].trim().split(/\s+/).length;
    const { place, velocity } = vectors(width / 2 - 1);
    rows.addColumns(content[0], [...place, 'radius', 'density', ...velocity]);
    addRows(rows, content, width, []);
    return;
  }
  const start = content.findIndex((index) => splitLoosely(all[index]).every(isNumber));
  if (start < 0) return;
  // The instructions at the top use the same words, so the last line with each counts.
  const entry = (name: string): { index: number; words: string[] } => {
    const index = content.slice(0, start).findLast((line) => new RegExp(`^\\s*${name}\\b`, 'i').test(all[line]));
    if (index === undefined) return lines.refuse(content[start], `the header above lacks its line for ${name}`);
    return { index, words: splitLoosely(all[index]).slice(1) };
  };
  const [dimension, particles] = [entry('Dimension'), entry('Particles')];
  if (!/^[23]$/.test(dimension.words[0])) lines.refuse(dimension.index, 'the dimension must be 2 or 3');
  const data = content.slice(start);
  if (Number(particles.words[0]) !== data.length)
    lines.refuse(particles.index, `this count differs from the ${data.length} rows of data`);
  const { place, velocity } = vectors(Number(dimension.words[0]));
  const listed = [...place];
  const uniform: [name: string, value: string][] = [];
  for (const [variable, names] of Object.entries({
    Phase_ID: ['phase'],
    Diameter: ['diameter'],
    Density: ['density'],
    Velocity: velocity,
  })) {
    const { index, words } = entry(variable);
    const given = words.slice(1, 1 + names.length);
    if (/^T$/i.test(words[0])) listed.push(...names);
    else if (/^F$/i.test(words[0]) && given.length === names.length && given.every(isNumber)) {
      uniform.push(...names.map((name, part): [string, string] => [name, given[part]]));
    } else lines.refuse(index, `${variable} needs T, or F and its value`);
  }
  // How many species and scalars follow is known only to MFiX's own set-up.
  const width = Math.max(listed.length, splitLoosely(all[data[0]]).length);
  if (width > listed.length && /^T$/i.test(entry('Temperature').words[0])) listed.push('temperature');
  rows.addColumns(data[0], [
    ...listed,
    ...Array<string>(width - listed.length).fill(''),
    ...uniform.map(([name]) => name),
  ]);
  addRows(
    rows,
    data,
    width,
    uniform.map(([, value]) => value),
  );
}
