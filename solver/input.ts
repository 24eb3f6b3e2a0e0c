import { totalmem } from 'node:os';
import { distance } from 'fastest-levenshtein';

/** The user asked for something impossible. The message is one line and names the cause. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A computation diverged or did not converge. */
export class SolverError extends Error {
  override name = 'SolverError';
}

/** A failure that a shorter step cannot mend. */
export class FinalError extends SolverError {}

export function nearestName(name: string, valid: readonly string[]): string | undefined {
  const wanted = name.toLowerCase();
  // Each extra letter of a name that contains the wanted one costs less than a typing error.
  const cost = (candidate: string): number =>
    distance(wanted, candidate.toLowerCase()) * (candidate.toLowerCase().includes(wanted) ? 0.1 : 1);
  return [...valid].sort((first, second) => cost(first) - cost(second))[0];
}

export function unknownName(what: string, name: string, valid: readonly string[]): InputError {
  const nearest = nearestName(name, valid);
  const hint = nearest === undefined ? 'there are none' : `did you mean "${nearest}"?`;
  return new InputError(`unknown ${what} ${JSON.stringify(name)}; ${hint}`);
}

export function requireChoice<Name extends string>(what: string, name: string, valid: readonly Name[]): Name {
  if (!valid.includes(name as Name)) throw unknownName(what, String(name), valid);
  return name as Name;
}

/** Refuses a misspelt option, which would otherwise silently take its default. */
export function requireKeys(what: string, options: object, valid: readonly string[]): void {
  for (const key of Object.keys(options)) requireChoice(what, key, valid);
}

function requireThat(holds: boolean, name: string, wanted: string, value: number): number {
  if (!holds) throw new InputError(`${name} must be ${wanted}, not ${value}`);
  return value;
}

export function requireFinite(name: string, value: number): number {
  return requireThat(Number.isFinite(value), name, 'a finite number', value);
}

export function requirePositive(name: string, value: number): number {
  return requireThat(Number.isFinite(value) && value > 0, name, 'a positive number', value);
}

export function requireNonNegative(name: string, value: number): number {
  return requireThat(Number.isFinite(value) && value >= 0, name, 'zero or a positive number', value);
}

export function requireBetween(name: string, value: number, lowest: number, highest: number): number {
  return requireThat(value >= lowest && value <= highest, name, `between ${lowest} and ${highest}`, value);
}

export function requireCount(name: string, value: number, lowest = 1): number {
  return requireThat(Number.isInteger(value) && value >= lowest, name, `a whole number of at least ${lowest}`, value);
}

/** Call before allocating: the system would otherwise kill the process part of the way through. */
export function requireMemory(what: string, bytes: number): void {
  const limit = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const gibibytes = (count: number): string => `${Number((count / 2 ** 30).toPrecision(3))} GiB`;
  if (bytes > limit) {
    throw new InputError(`${what} needs about ${gibibytes(bytes)} of memory, and this machine has ${gibibytes(limit)}`);
  }
}

/** One value for each axis. Numbers must also meet `require`, if it is given. */
export function requireTriple<Values extends readonly unknown[]>(
  name: string,
  values: Values,
  require?: (name: string, value: number) => number,
): Values {
  if (values?.length !== 3 || typeof values === 'string')
    throw new InputError(`${name} must be three ${require ? 'numbers' : 'values'}, for x, y and z`);
  for (const value of values) require?.(name, value as number);
  return values;
}

export function requireVector<Values extends readonly number[]>(name: string, values: Values): Values {
  return requireTriple(name, values, requireFinite);
}
