import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../solver/files/atomic.js';
import type { Digest, Test } from './digest.js';

/** XML 1.0 has no way to write these, not even as references. */
const forbidden = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function xml(text: string): string {
  return text.replace(forbidden, '\ufffd').replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function totals(tests: readonly Test[]): string {
  const count = (outcome: Test['outcome']): number => tests.filter((test) => test.outcome === outcome).length;
  const seconds = tests.reduce((sum, test) => sum + (test.seconds ?? 0), 0).toFixed(3);
  return `tests="${tests.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}" time="${seconds}"`;
}

function testCase({ suite, name, outcome, message, seconds = 0 }: Test): string {
  const opening = `<testcase classname="plumbline.${suite}" name="${xml(name)}" time="${seconds.toFixed(3)}">`;
  const body =
    outcome === 'passed'
      ? message && `<system-out>${xml(message)}</system-out>`
      : `<${outcome} message="${xml(message.split('\n')[0])}">${xml(message)}</${outcome}>`;
  return `    ${opening}${body}</testcase>`;
}

export function junit({ tests }: Digest): string {
  const suites = [...new Set(tests.map(({ suite }) => suite))].flatMap((name) => {
    const members = tests.filter(({ suite }) => suite === name);
    return [`  <testsuite name="${name}" ${totals(members)}>`, ...members.map(testCase), '  </testsuite>'];
  });
  const root = `<testsuites name="plumbline" ${totals(tests)}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', root, ...suites, '</testsuites>', ''].join('\n');
}

/** On one line, and with nothing that Markdown or GitHub would turn into markup, a link or a mention. */
function plain(text: string): string {
  const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
  return text
    .replace(forbidden, '\ufffd')
    .trim()
    .replace(/\s*[\n\r]\s*/g, '; ')
    .replace(/[\\`*_[\]|~#$!]/g, '\\$&')
    .replace(/^(\d+(?=[.)](?!\d))|(?=[-+=]))/, '$1\\')
    .replace(/[&<>]/g, (character) => entities[character])
    .replace(/@|#(?=\d)|:(?=\S)|www(?=\.)/gi, '$&&#8288;');
}

export function markdown({ verdict, notes, tables }: Digest): string {
  const row = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const blocks = tables
    .filter(({ rows }) => rows.length > 0)
    .map(({ columns, rows }) => [columns, columns.map(() => '---'), ...rows.map((cells) => cells.map(plain))].map(row));
  const parts = [[`## Plumbline: ${plain(verdict)}`], notes.map((note) => `- ${plain(note)}`), ...blocks];
  return `${parts.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

/** Writes `junit.xml` and `summary.md`. */
export function writeDigest(digest: Digest, folder: string): void {
  mkdirSync(folder, { recursive: true });
  writeAtomically(join(folder, 'junit.xml'), [junit(digest)]);
  writeAtomically(join(folder, 'summary.md'), [markdown(digest)]);
}
