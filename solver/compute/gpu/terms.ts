// WGSL cannot keep an array in a record or pass a function, so records and closures exist only while translating.
import { InputError } from '../../input.js';
import type { FunctionSource } from '../source.js';
import { boolean, integer, type KernelType, type RecordType, real } from '../types.js';

/** A translated expression. The code of an array is its place in the heap. */
export interface Term {
  readonly type: KernelType;
  readonly code: string;
  /** Its value, if that is known while translating. */
  readonly known?: number | boolean;
  /** The code is a name or a number whose value never changes. */
  readonly stable?: boolean;
  /** Made of literals alone, so that a `let` which starts from it is a real. */
  readonly literal?: boolean;
  readonly fields?: ReadonlyMap<string, Term>;
  /** The items of a top-level array, whose name is the code. */
  readonly table?: readonly Term[];
  /** The integers whose quotient it is. Float32 could round that to the wrong side of a whole number. */
  readonly quotient?: readonly [Term, Term];
}

const [smallest, largest] = [2 ** -126, 2 ** 126];

/** Keeps a number that float32 cannot hold from becoming zero or infinite, since such numbers guard divisions. */
export function withinRange(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  return Math.sign(value) * Math.min(Math.max(Math.abs(value), smallest), largest);
}

/** Beyond 32 bits it would wrap around. */
export function requireWord(value: number): number {
  if (!(value >= -(2 ** 31) && value < 2 ** 31))
    throw new InputError(`the gpu back end has integers of 32 bits, which cannot hold ${value}`);
  return value;
}

export function constant(known: number | boolean, type: KernelType): Term {
  if (typeof known === 'boolean') return { type: boolean, code: `${known}`, known, stable: true };
  if (type === integer) return { type, code: `i32(${requireWord(known)})`, known, stable: true };
  const [bits] = new Int32Array(Float32Array.of(known).buffer);
  const code = Number.isFinite(known) ? `(${withinRange(known).toExponential()}f)` : `from_bits(${bits})`;
  return { type: real, code, known, stable: true };
}

export function record(entries: readonly (readonly [string, Term])[]): Term {
  const type: RecordType = { kind: 'record', fields: new Map(entries.map(([name, term]) => [name, term.type])) };
  return { type, code: '', fields: new Map(entries) };
}

export function closure(target: FunctionSource): Term {
  return { type: { kind: 'closure', target }, code: '', stable: true };
}

export function fieldOf(term: Term, name: string): Term {
  return term.fields?.get(name) as Term;
}

/** An integer to a real, or a record to part of itself. */
export function convert(term: Term, type: KernelType): Term {
  if (type.kind === 'record')
    return record([...type.fields].map(([name, field]) => [name, convert(fieldOf(term, name), field)]));
  if (type !== real || term.type !== integer) return term;
  return term.known === undefined ? { type, code: `f32(${term.code})` } : constant(term.known, real);
}

function mapLeaves(term: Term, change: (leaf: Term) => Term): Term {
  return term.fields ? record([...term.fields].map(([name, field]) => [name, mapLeaves(field, change)])) : change(term);
}

/** The body of one WGSL function under construction. Every name in it is new, so none hides another. */
export class Shader {
  readonly tables = new Map<object, Term>();
  readonly globals: string[] = [];
  private lines: string[] = [];
  private names = 0;

  name(): string {
    return `v${this.names++}`;
  }

  emit(line: string): void {
    if (line) this.lines.push(line);
  }

  /** The statements that `write` emits, kept apart from those before. */
  capture<Result>(write: () => Result): [string, Result] {
    const outer = this.lines;
    this.lines = [];
    const result = write();
    const text = this.lines.join('\n');
    this.lines = outer;
    return [text, result];
  }

  /** Evaluates a term here, once. */
  settle(term: Term): Term {
    return mapLeaves(term, ({ literal: _, ...leaf }) => {
      if (leaf.stable) return leaf;
      const code = this.name();
      this.emit(`let ${code} = ${leaf.code};`);
      const quotient = leaf.quotient && ([this.settle(leaf.quotient[0]), this.settle(leaf.quotient[1])] as const);
      return { type: leaf.type, code, stable: true, quotient };
    });
  }

  /** Declares variables that can hold a term like this one. */
  variable(like: Term): Term {
    return mapLeaves(like, (leaf) => {
      const { type } = leaf;
      if (type.kind === 'closure') return leaf;
      const code = this.name();
      this.emit(`var ${code} = ${type === real ? 'f32' : type === boolean ? 'bool' : 'i32'}();`);
      return { type, code };
    });
  }

  assign(variable: Term, term: Term): void {
    if (term.table) throw new Error('on the gpu back end, a table of constants cannot be chosen at run time');
    if (variable.fields) {
      // The new fields may be made of the old ones.
      const settled = this.settle(term);
      for (const [name, field] of variable.fields) this.assign(field, fieldOf(settled, name));
    } else if (variable.code) this.emit(`${variable.code} = ${convert(term, variable.type).code};`);
  }
}
