import { generateClosure } from '../compute/generate.js';
import { originOf } from '../compute/kernel.js';
import { InputError, requireFinite } from '../input.js';
import { erf, one, type Prescribed } from './functions.kernel.js';
import { type Formula, parseFormula } from './parse.js';
import { Writer } from './writer.js';

export type { Formula };

export type Compiled = (...values: number[]) => number;

const compiled = new Map<string, Compiled>();

/** A closure of so many real numbers, which its body calls `variable0`, `variable1` and so on. */
export function closureOfReals(count: number, body: string, uses: Record<string, Compiled> = { erf }): Compiled {
  const parameters = Object.fromEntries(Array.from({ length: count }, (_, index) => [`variable${index}`, 'Real']));
  return generateClosure({ parameters, body, url: originOf(one).url, uses });
}

/** A function of these variables that runs as it is, and that kernels can inline. */
export async function compileFormula(what: string, formula: Formula, variables: readonly string[]): Promise<Compiled> {
  let body: string;
  try {
    body = new Writer(variables).body(await parseFormula(formula));
  } catch (error) {
    throw new InputError(`the formula for ${what}: ${(error as Error).message}`);
  }
  const key = `${variables.length} ${body}`;
  if (!compiled.has(key)) compiled.set(key, closureOfReals(variables.length, body));
  return compiled.get(key) as Compiled;
}

/** The derivative of a formula that `compileFormula` has accepted. */
export async function differentiate(what: string, formula: Formula, variable: string): Promise<Formula> {
  const { derivative } = await import('#mathjs/number');
  try {
    return derivative((await parseFormula(formula)).tree, variable, { simplify: false });
  } catch {
    throw new InputError(`the formula for ${what} cannot be differentiated by ${variable}; use smooth functions`);
  }
}

/** A formula in x, y, z and t. */
export async function prescribe(what: string, formula: Formula): Promise<Prescribed> {
  if (typeof formula === 'number') return { scale: requireFinite(what, formula), shape: one };
  return { scale: 1, shape: await compileFormula(what, formula, ['x', 'y', 'z', 't']) };
}

export const zero: Prescribed = { scale: 0, shape: one };
