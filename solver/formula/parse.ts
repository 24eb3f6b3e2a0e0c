import type { MathNode } from 'mathjs';
import { InputError } from '../input.js';

/** A number, or a formula in mathjs syntax: as text or as a parsed tree. */
export type Formula = number | string | { readonly isNode: true };

const longestText = 100_000;
const deepestBrackets = 100;
export const deepestNesting = 1000;

/** A number, or a name that is not an operator. */
const word = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\p{L}_$][\p{L}\d_$]*/gu;

/** A tree, with what it takes to point into its text. */
export class Parsed {
  tree!: MathNode;
  /** Where each name and number starts. */
  readonly words: number[];

  constructor(readonly text?: string) {
    const found = [...(text ?? '').matchAll(word)];
    this.words = found.filter(([name]) => name !== 'and' && name !== 'or').map(({ index }) => index);
  }

  refuse(offset: number, reason: string): never {
    const rest = (this.text ?? '').slice(offset);
    const near = rest === '' ? 'the end' : JSON.stringify(rest.length > 20 ? `${rest.slice(0, 20)}…` : rest);
    throw new InputError(`${reason} (char ${offset + 1}, at ${near})`);
  }
}

/** Checks the limits first, since the parser recurses. */
export async function parseFormula(formula: Formula, longest = longestText): Promise<Parsed> {
  if (typeof formula === 'object' && formula?.isNode) return Object.assign(new Parsed(), { tree: formula as MathNode });
  if (typeof formula !== 'string' && typeof formula !== 'number')
    throw new InputError('expected a number or a formula');
  // A line break only continues a formula. Typeset signs come with text that is pasted from a paper.
  const text = String(formula)
    .slice(0, longest + 21)
    .replace(/#.*/g, (comment) => ' '.repeat(comment.length))
    .replace(/\s/g, ' ')
    .replace(/[−–]/g, '-')
    .replace(/[×·⋅]/g, '*');
  const parsed: Parsed = new Parsed(text);
  if (text.length > longest) parsed.refuse(longest, `it is longer than ${longest} characters`);
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[()[\]{}]|\*\*/g)) {
    if (mark === '**') parsed.refuse(index, 'a power is written with ^');
    depth += '([{'.includes(mark) ? 1 : -1;
    if (depth > deepestBrackets) parsed.refuse(index, `brackets are nested more than ${deepestBrackets} deep`);
  }
  // Loaded late: it is slow to import.
  const { parse } = await import('#mathjs/number');
  try {
    parsed.tree = parse(text);
  } catch (error) {
    if (error instanceof RangeError) parsed.refuse(0, `operations are nested more than ${deepestNesting} deep`);
    const { message, char = 1 } = error as Error & { char?: number };
    parsed.refuse(Math.max(0, Math.min(char - 1, text.length)), message.replace(/ \(char \d+\)$/, '').slice(0, 100));
  }
  return parsed;
}
