import { existsSync } from 'node:fs';
import { dragLawNames } from '../../solver/closures/drag.js';
import type { ModelKind } from '../../solver/closures/model.js';
import {
  InputError,
  requireBetween,
  requireChoice,
  requireCount,
  requireFinite,
  requireNonNegative,
  requirePositive,
} from '../../solver/input.js';
import type { Setting } from './results.js';

export interface Meaning {
  readonly description: string;
  /** TeX. */
  readonly symbol?: string;
  /** SI; leave out for a pure number. */
  readonly unit?: string;
}

export interface Parameter<Value extends Setting = Setting> extends Meaning {
  readonly value: Value;
  /** The kind of `--model` whose path takes its place. */
  readonly takes?: ModelKind;
  /** Turns a value, or its text from the command line, into a valid one, or throws. */
  accept(name: string, given: Setting): Value;
}

export type Parameters = Record<string, Parameter>;
export type ValuesOf<Declared extends Parameters> = { [Name in keyof Declared]: Declared[Name]['value'] };

/** Stricter than `Number`, which reads an empty text as 0. */
export function parseNumber(name: string, given: Setting): number {
  if (typeof given === 'number') return given;
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(String(given).trim())) return Number(given);
  throw new InputError(`${name} must be a plain number such as 2.5e-3, not ${JSON.stringify(given)}`);
}

function numeric(value: number, meaning: Meaning, require: (name: string, value: number) => number): Parameter<number> {
  return { ...meaning, value, accept: (name, given) => require(name, parseNumber(name, given)) };
}

/** Declares a parameter: its default, its meaning and the values it may take. */
export const parameter = {
  real: (value: number, meaning: Meaning): Parameter<number> => numeric(value, meaning, requireFinite),
  positive: (value: number, meaning: Meaning): Parameter<number> => numeric(value, meaning, requirePositive),
  nonNegative: (value: number, meaning: Meaning): Parameter<number> => numeric(value, meaning, requireNonNegative),
  between: (value: number, lowest: number, highest: number, meaning: Meaning): Parameter<number> =>
    numeric(value, meaning, (name, given) => requireBetween(name, given, lowest, highest)),
  count: (value: number, lowest: number, meaning: Meaning): Parameter<number> =>
    numeric(value, meaning, (name, given) => requireCount(name, given, lowest)),
  choice: <const Name extends string>(
    value: NoInfer<Name>,
    valid: readonly Name[],
    meaning: Meaning,
  ): Parameter<Name> => ({
    ...meaning,
    value,
    accept: (name, given) => requireChoice(name, String(given), valid),
  }),
  /** The name of a built-in law or the path of a model, for `loadModel`. */
  dragLaw: (value: string, meaning: Meaning): Parameter<string> => ({
    ...meaning,
    value,
    takes: 'drag',
    accept: (name, given) =>
      existsSync(String(given)) ? String(given) : requireChoice(name, String(given), dragLawNames),
  }),
  flag: (value: boolean, meaning: Meaning): Parameter<boolean> => ({
    ...meaning,
    value,
    accept: (name, given) => requireChoice(`value of ${name}`, String(given), ['true', 'false']) === 'true',
  }),
};

/** The defaults with these changes, each one checked. */
export function resolveParameters(
  declared: Parameters,
  changes: Partial<Record<string, Setting>>,
): Record<string, Setting> {
  for (const name of Object.keys(changes)) requireChoice('parameter', name, Object.keys(declared));
  return Object.fromEntries(
    Object.entries(declared).map(([name, item]) => [name, item.accept(name, changes[name] ?? item.value)]),
  );
}

export function differFromDefaults(declared: Parameters, values: Record<string, Setting>): boolean {
  return Object.entries(declared).some(([name, { value }]) => values[name] !== value);
}
