import type { Node } from 'oxc-parser';
import type { Scope } from './expressions.js';
import type { FunctionSource } from './source.js';
import { closuresOf, type KernelType } from './types.js';

/** A translated expression. */
export interface Value {
  readonly code: string;
  readonly type: KernelType;
  /** Known while translating, so a loop bounded by it can be unrolled. */
  readonly constant?: boolean;
}

/** A name as C spells it. One that C might read otherwise is given in numbers. */
export function identifier(name: string): string {
  return /^_?[a-z]\w*$|^[A-Z]\w*$/.test(name) ? `${name}_` : `name${Buffer.from(name).toString('hex')}`;
}

// Minimum and maximum pass NaN on, as JavaScript's do and C's fmin and fmax do not.
// GCC turns a cast of floor() or ceil() into a built-in that it cannot vectorise.
const prelude = `#define INLINE static inline __attribute__((always_inline))
typedef long long Integer;
INLINE double real_min(double a, double b) { return (a < b) | (a != a) ? a : b; }
INLINE double real_max(double a, double b) { return (a > b) | (a != a) ? a : b; }
INLINE double real_sign(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
INLINE Integer real_floor(double a) { Integer whole = (Integer)a; return whole - (whole > a); }
INLINE Integer real_ceil(double a) { Integer whole = (Integer)a; return whole + (whole < a); }
INLINE Integer integer_min(Integer a, Integer b) { return a < b ? a : b; }
INLINE Integer integer_max(Integer a, Integer b) { return a > b ? a : b; }`;

/** Stands between the translator and each expression, to study it or to add to its code. */
export type Watcher = (scope: Scope, node: Node, translate: () => Value) => Value;

/** One C file under construction: each record, table and function is defined once, before its first use. */
export class Unit {
  private readonly definitions = [prelude];
  private readonly records = new Map<string, string>();
  private readonly identities = new Map<object | undefined, number>();
  readonly functions = new Map<string, Value | 'in progress'>();
  readonly tables = new Map<Node, Value>();

  constructor(readonly watcher?: Watcher) {}

  define(text: string): void {
    this.definitions.push(text);
  }

  toString(): string {
    return this.definitions.join('\n');
  }

  identify(node: object | undefined): number {
    if (!this.identities.has(node)) this.identities.set(node, this.identities.size);
    return this.identities.get(node) as number;
  }

  /** Tells apart the choices of closures within these types. */
  closureKey(...types: KernelType[]): string {
    const identify = (target: FunctionSource | undefined): string => `_${this.identify(target?.node)}`;
    return types.flatMap(closuresOf).map(identify).join('');
  }

  spell(type: KernelType): string {
    switch (type.kind) {
      case 'real':
        return 'double';
      case 'integer':
        return 'Integer';
      case 'void':
        return 'void';
      // A closure has no value at run time; a placeholder keeps the argument lists plain.
      case 'closure':
      case 'boolean':
        return 'int';
      case 'array':
        return type.element.kind === 'real' ? 'double *' : 'int *';
      case 'record': {
        const members = [...type.fields].map(([name, field]) => `${this.spell(field)} ${identifier(name)};`);
        const body = members.sort().join(' ');
        if (!this.records.has(body)) {
          this.records.set(body, `Record${this.records.size}`);
          this.define(`typedef struct { ${body} } ${this.records.get(body)};`);
        }
        return this.records.get(body) as string;
      }
    }
  }

  record(fields: [string, Value][]): Value {
    const type: KernelType = { kind: 'record', fields: new Map(fields.map(([name, value]) => [name, value.type])) };
    const members = fields.map(([name, value]) => `.${identifier(name)} = ${value.code}`);
    return { code: `((${this.spell(type)}){ ${members.join(', ')} })`, type };
  }
}
