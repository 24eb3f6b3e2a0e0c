// Tecplot's ASCII format, with the values of each point together.
import { isNumber, splitLoosely } from './cells.js';
import { nameAndUnit } from './heading.js';
import type { Lines } from './lines.js';
import type { Rows } from './rows.js';
import { quoted } from './text.js';

const keyword = /^\s*(?:(title|variables|filetype)\s*=|(zone|text|geometry|datasetauxdata|varauxdata|customlabels)\b)/i;

export function isTecplot({ all, content }: Lines): boolean {
  const opens = (index: number): boolean => /^\s*(variables\s*=|zone\s+\w+\s*=)/i.test(all[index]);
  return content.slice(0, 10).some(opens);
}

interface Section {
  readonly kind: string;
  readonly index: number;
  text: string;
  readonly data: number[];
}

function sectionsOf(lines: Lines): Section[] {
  const sections: Section[] = [];
  for (const index of lines.content) {
    const line = lines.all[index];
    const [opening, ...kinds] = keyword.exec(line) ?? [];
    const last = sections.at(-1);
    if (opening)
      sections.push({ kind: (kinds[0] ?? kinds[1]).toLowerCase(), index, text: line.slice(opening.length), data: [] });
    else if (!last) sections.push({ kind: 'title', index, text: line, data: [] });
    else if (last.data.length > 0 || isNumber(splitLoosely(line)[0] ?? '')) last.data.push(index);
    else last.text += ` ${line}`;
  }
  return sections;
}

function readZone(rows: Rows, { index, text, data }: Section, width: number, extra: string[]): void {
  const { lines } = rows;
  const unquoted = text.replace(/"[^"]*"/g, '""');
  const setting = (names: string): string | undefined =>
    new RegExp(`\\b(?:${names})\\s*=\\s*([^\\s,]+)`, 'i').exec(unquoted)?.[1];
  const packing = setting('F|DATAPACKING');
  if (/block/i.test(packing ?? '') || /cellcentered|varsharelist|passivevarlist/i.test(unquoted)) {
    lines.refuse(index, 'only point data can be read; write every variable of this zone with DATAPACKING=POINT');
  }
  const nodes = setting('N|NODES');
  const sizes = nodes ? [nodes] : ['I', 'J', 'K'].flatMap((name) => setting(name) ?? []);
  const announced = sizes.length > 0 ? sizes.reduce((product, size) => product * Number(size), 1) : undefined;
  let points = 0;
  let pending: string[] = [];
  for (const row of data) {
    if (nodes && points === announced) {
      rows.note(row, 'skipped the connectivity of the elements');
      break;
    }
    if (pending.length === 0 && rows.addPlain(row, 'space', extra.map(Number))) {
      points++;
      continue;
    }
    pending = pending.concat(splitLoosely(lines.all[row]));
    const word = pending.find((value) => !isNumber(value));
    if (word) lines.refuse(row, `${quoted(word)} is not a number`);
    // A point may run over several lines, where the zone says that it holds points and how many.
    if (!packing || announced === undefined) rows.requireWidth(row, pending.length, width);
    for (; pending.length >= width; points++) rows.add(row, pending.splice(0, width).concat(extra));
  }
  if (pending.length > 0 || points !== (announced ?? points)) {
    lines.refuse(
      index,
      `the zone announces ${announced} points of ${width} values, but holds ${points * width + pending.length} values`,
    );
  }
}

export function readTecplot(rows: Rows): void {
  const { lines } = rows;
  const sections = sectionsOf(lines);
  const isZone = ({ kind, data }: Section): boolean => kind === 'zone' || (data.length > 0 && kind !== 'geometry');
  const zones = sections.filter(isZone);
  const declared = sections.filter(({ kind }) => kind === 'variables');
  const other = declared.find(({ text }) => text.trim() !== declared[0].text.trim());
  if (other) lines.refuse(other.index, 'these variables differ from the first ones');
  for (const { kind, index } of sections) if (kind === 'geometry') rows.note(index, 'skipped a geometry');
  const first = zones[0]?.data[0];
  if (first === undefined) return;
  const labels = declared[0]
    ? [...declared[0].text.matchAll(/"([^"]*)"|'([^']*)'|[^\s,]+/g)].map(([whole, double, single]) =>
        nameAndUnit((double ?? single ?? whole).trim()),
      )
    : splitLoosely(lines.all[first]).map(() => ['', '']);
  if (labels.length === 0) lines.refuse(declared[0].index, 'no variable is named');
  const several = zones.length > 1;
  rows.addColumns(
    first,
    [...labels.map(([name]) => name), ...(several ? ['zone'] : [])],
    labels.map(([, unit]) => unit),
  );
  for (const [order, zone] of zones.entries()) {
    readZone(
      rows,
      zone.kind === 'zone' ? zone : { ...zone, text: '' },
      labels.length,
      several ? [String(order + 1)] : [],
    );
  }
}
