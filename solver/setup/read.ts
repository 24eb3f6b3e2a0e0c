import { createHash } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { Document, type Path, readDocument } from '../files/document.js';
import { readNumber } from '../files/number.js';
import { explainIssue } from '../files/problems.js';
import { quoted } from '../files/text.js';
import { InputError, unknownName } from '../input.js';
import { Findings } from './findings.js';
import type { Kind } from './kind.js';
import { type Common, commonEntries, kinds, setupFormat } from './schema.js';
import { consequence, type Given, peek, Values } from './values.js';

export interface ReadOptions {
  /** Entries to replace, by their path or by the name of a constant. Lists and mappings may be given as YAML text. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Lets the set-up name a model that is a JavaScript or TypeScript module, which is run. */
  readonly allowModules?: boolean;
}

/** A set-up whose entries have been checked, in SI units. */
export interface Setup {
  readonly path: string;
  /** As it was written, without the changes. */
  readonly text: string;
  readonly title: string;
  readonly kind: Kind;
  /** The names of the fields that it has. */
  readonly fields: readonly string[];
  readonly common: Common;
  /** The sections of its kind. */
  readonly entries: Record<string, unknown>;
  readonly findings: Findings;
  readonly warnings: readonly string[];
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A copy with one entry replaced. Aliases share their values, so nothing is changed in place. */
function withEntry(given: unknown, [key, ...rest]: readonly string[], value: unknown, name: string): unknown {
  if (key === undefined) return value;
  if (Array.isArray(given) && Object.hasOwn(given, key) && key !== 'length')
    return given.with(Number(key), withEntry(given[Number(key)], rest, value, name));
  if (given !== undefined && !isMapping(given)) throw new InputError(`--set ${name}: there is no entry ${quoted(key)}`);
  return { ...given, [key]: withEntry(given && Object.hasOwn(given, key) ? given[key] : undefined, rest, value, name) };
}

/** Other text stays as it is, since YAML would take a formula with ": " for a mapping. */
function settingOf(name: string, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const isYaml = /^\s*(["'[{]|(true|false)\s*$)/.test(value);
  return isYaml ? (new Document(`- ${value}`, `--set ${name}`).value as unknown[])[0] : (readNumber(value) ?? value);
}

function applyChanges(written: Given, changes: Readonly<Record<string, unknown>>): { given: Given; changed: Path[] } {
  const constants = isMapping(written.constants) ? Object.keys(written.constants) : [];
  let given = written;
  const changed = Object.entries(changes).map(([name, value]) => {
    const steps = name.split(/[.[\]]+/).filter(Boolean);
    const path = constants.includes(name) ? ['constants', name] : steps;
    if (path.length === 0) throw new InputError(`--set needs the name of an entry, not ${quoted(name)}`);
    // A misspelt constant would otherwise be defined and never used.
    if (path[0] === 'constants' && path.length === 2 && !constants.includes(path[1]))
      throw unknownName('constant', path[1], constants);
    given = withEntry(given, path, settingOf(name, value), name) as Given;
    return path;
  });
  return { given, changed };
}

let keysOfKinds: string[] | undefined;

function allKeys(): string[] {
  keysOfKinds ??= kinds.flatMap((kind) => Object.keys(kind.sections(new Values())));
  return keysOfKinds;
}

function strayKey(key: string, own: Kind, valid: readonly string[]): string {
  return allKeys().includes(key)
    ? `a set-up of ${own.name} has no such entry`
    : unknownName('key', key.slice(0, 60), valid).message;
}

/** The kind is told by the keys, and a misspelt one should not make all its fellows wrong. */
function kindOf(given: Given): Kind {
  const all = allKeys();
  const meant = Object.entries(given).map(([key, value]) => [
    all.find((name) => distance(name, key.slice(0, 60)) <= 2 && !all.includes(key)) ?? key,
    value,
  ]);
  return kinds.find((kind) => kind.claims(Object.fromEntries(meant))) as Kind;
}

/** Reads a set-up, and names every entry that is wrong. */
export async function readSetup(path: string, { set = {}, allowModules }: ReadOptions = {}): Promise<Setup> {
  const document = readDocument(path);
  if (!isMapping(document.value)) throw document.error([], 'a set-up is a mapping of keys to values');
  const { given, changed } = applyChanges(document.value, set);
  if (typeof given.format === 'number' && given.format > setupFormat)
    throw document.error(['format'], `format ${given.format} needs a newer version of Plumbline`);
  const findings = new Findings(document, changed);
  const values = new Values(given, dirname(path), allowModules);
  if (isMapping(given.constants)) await values.expressions.define(given.constants, findings);
  const kind = kindOf(given);
  const own = kind.sections(values);
  const sections = { ...own, ...commonEntries(values, kind) };
  for (const key of Object.keys(given))
    if (!Object.hasOwn(sections, key)) findings.add([key], strayKey(key, kind, Object.keys(sections)));
  for (const [key, schema] of Object.entries(sections)) {
    const { data, error } = await z.safeParseAsync(schema, given[key]);
    if (data !== undefined) values.sections[key] = data;
    for (const issue of error?.issues ?? [])
      for (const { path, message } of explainIssue(issue, (at) => peek(given, ...at.map(String)), [key]))
        if (message !== consequence) findings.add(path, message);
  }
  if (findings.any) throw findings.error();
  const entries = Object.fromEntries(Object.entries(values.sections).filter(([key]) => key in own));
  const common = values.sections as unknown as Common;
  return {
    path,
    text: document.text,
    title: common.title || basename(path),
    kind,
    fields: kind.fields(given),
    common,
    entries,
    findings,
    warnings: [...document.notes.map((note) => `${basename(path)}: ${note}`), ...values.warnings.sort()],
  };
}

/** A digest of each section that a run cannot change on its way. The order of keys and the choice of units do not count. */
export function fingerprint({ entries, common }: Setup): Record<string, string> {
  const { time: _, pressureSolver: __, ...fixed } = entries;
  const canonical = (_key: string, value: unknown): unknown => {
    if (isMapping(value))
      return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
    return typeof value === 'number' ? String(value) : value;
  };
  const digest = (value: unknown): string =>
    createHash('sha256').update(JSON.stringify(value, canonical)).digest('hex');
  return Object.fromEntries(
    Object.entries({ ...fixed, probes: common.probes ?? [] }).map(([name, value]) => [name, digest(value)]),
  );
}
