import type { BinaryExpression, CallExpression, MemberExpression, Node, UnaryExpression } from 'oxc-parser';
import { type Declaration, type FunctionSource, functionOf, type SourceModule } from './source.js';
import { boolean, integer, isNumber, type KernelType, real } from './types.js';
import { identifier, type Unit, type Value } from './unit.js';

const realFunctions = 'sqrt cbrt exp expm1 log log1p log2 log10 sin cos tan asin acos atan sinh cosh tanh'.split(' ');
const ofTwo = ['atan2', 'hypot', 'pow'];
const comparisons = ['<', '<=', '>', '>=', '===', '!==', '==', '!='];
const integerOperators = ['%', '&', '|', '^', '<<', '>>'];

/** Translates a call of a function, defining that function first. */
export type CallTranslator = (caller: Scope, target: FunctionSource, values: Value[], place: Node) => Value;

/** The names visible at one place in a function, and the translation of expressions there. */
export class Scope {
  constructor(
    readonly unit: Unit,
    readonly module: SourceModule,
    private readonly translateCall: CallTranslator,
    readonly variables = new Map<string, KernelType>(),
  ) {}

  nested(): Scope {
    return new Scope(this.unit, this.module, this.translateCall, new Map(this.variables));
  }

  refuse(place: Node, reason = `${place.type} is outside the kernel subset`): never {
    return this.module.refuse(place, reason);
  }

  expression(node: Node): Value {
    const { watcher } = this.unit;
    return watcher ? watcher(this, node, () => this.translate(node)) : this.translate(node);
  }

  private translate(node: Node): Value {
    switch (node.type) {
      case 'Literal':
        if (typeof node.value === 'boolean') return { code: node.value ? '1' : '0', type: boolean };
        return typeof node.value === 'number' ? literal(node.value) : this.refuse(node);
      case 'Identifier': {
        const type = this.variables.get(node.name);
        return type ? { code: identifier(node.name), type } : this.global(this.module.find(node.name, node));
      }
      case 'UnaryExpression':
        return this.unary(node);
      case 'BinaryExpression':
        return this.binary(node);
      case 'LogicalExpression':
        if (node.operator === '??') this.refuse(node);
        return {
          code: `(${this.as(boolean, node.left)} ${node.operator} ${this.as(boolean, node.right)})`,
          type: boolean,
        };
      case 'ConditionalExpression': {
        const [yes, no] = [this.expression(node.consequent), this.expression(node.alternate)];
        const type = commonType(yes.type, no.type);
        const branches = `${this.convert(yes, type, node)} : ${this.convert(no, type, node)}`;
        return { code: `(${this.as(boolean, node.test)} ? ${branches})`, type };
      }
      case 'MemberExpression':
        return this.member(node);
      case 'CallExpression':
        return this.call(node);
      case 'ObjectExpression':
        return this.unit.record(
          node.properties.map((item) =>
            item.type === 'Property' && item.key.type === 'Identifier' && !item.computed
              ? [item.key.name, this.expression(item.value)]
              : this.refuse(item),
          ),
        );
      default:
        return this.refuse(node);
    }
  }

  as(type: KernelType, node: Node): string {
    return this.convert(this.expression(node), type, node);
  }

  /** Allows only the conversions that JavaScript would not notice: integer to real, and a record to part of itself. */
  convert(value: Value, type: KernelType, place: Node): string {
    const { unit } = this;
    const from = value.type;
    if (from.kind === 'integer' && type.kind === 'real') return `((double)${value.code})`;
    if (from.kind !== type.kind) this.refuse(place, `expected ${type.kind}, found ${from.kind}`);
    if (
      type.kind === 'record' &&
      (unit.spell(from) !== unit.spell(type) || unit.closureKey(from) !== unit.closureKey(type))
    ) {
      const whole: Value = { code: `whole${unit.identify(type)}`, type: from };
      const parts = [...type.fields].map(([name, field]): [string, Value] => [
        name,
        { code: this.convert(this.field(whole, name, place), field, place), type: field },
      ]);
      return `({ ${unit.spell(from)} ${whole.code} = ${value.code}; ${unit.record(parts).code}; })`;
    }
    if (unit.spell(from) !== unit.spell(type)) this.refuse(place, 'an array of reals and one of integers do not mix');
    if (unit.closureKey(from) !== unit.closureKey(type)) this.refuse(place, 'a closure cannot be chosen at run time');
    return value.code;
  }

  field(record: Value, name: string, place: Node): Value {
    const type = record.type.kind === 'record' ? record.type.fields.get(name) : undefined;
    return type
      ? { code: `${record.code}.${identifier(name)}`, type }
      : this.refuse(place, `no property "${name}" in kernels`);
  }

  private number(node: Node): Value {
    const value = this.expression(node);
    return isNumber(value.type) ? value : this.refuse(node, `expected a number, found ${value.type.kind}`);
  }

  /** A function, a constant or a table of constants from the top of a file. */
  private global({ module, node }: Declaration): Value {
    const target = functionOf({ module, node });
    if (target) return { code: '0', type: { kind: 'closure', target } };
    const scope = new Scope(this.unit, module, this.translateCall);
    if (node.type !== 'VariableDeclarator' || !node.init) return scope.refuse(node);
    // Other code may have changed them, and C checks no index.
    if (module.plain && ['ArrayExpression', 'ObjectExpression'].includes(node.init.type))
      scope.refuse(node, 'a top-level array or object cannot be inlined');
    if (node.init.type !== 'ArrayExpression') return scope.expression(node.init);
    let table = this.unit.tables.get(node);
    if (!table) {
      const items = node.init.elements.map((item) => scope.number(item ?? node));
      const element = items.every((item) => item.type === integer) ? integer : real;
      const name = `table${this.unit.identify(node)}`;
      const cells = items.map((item) => item.code).join(', ');
      this.unit.define(`static const ${element === real ? 'double' : 'int'} ${name}[] = { ${cells} };`);
      const type: KernelType = { kind: 'array', element };
      table = { code: `((${this.unit.spell(type)})${name})`, type };
      this.unit.tables.set(node, table);
    }
    return table;
  }

  private unary(node: UnaryExpression): Value {
    if (node.operator === '!') return { code: `(!${this.as(boolean, node.argument)})`, type: boolean };
    if (node.operator !== '-') this.refuse(node, `the operator ${node.operator} is outside the kernel subset`);
    const value = this.number(node.argument);
    return { ...value, code: `(-${value.code})` };
  }

  private binary(node: BinaryExpression | Extract<Node, { operator: 'in' }>): Value {
    const { operator } = node;
    const [left, right] = [this.number(node.left), this.number(node.right)];
    const join = (type: KernelType, operands: KernelType, symbol: string = operator): Value => ({
      code: `(${this.convert(left, operands, node)} ${symbol} ${this.convert(right, operands, node)})`,
      type,
      constant: left.constant && right.constant,
    });
    const common = commonType(left.type, right.type);
    if (comparisons.includes(operator)) return join(boolean, common, operator.slice(0, 2));
    if (integerOperators.includes(operator)) return join(integer, integer);
    // A user's whole numbers are reals, whose products cannot overflow.
    if (['+', '-', '*'].includes(operator)) return this.module.plain ? join(real, real) : join(common, common);
    if (operator === '/') return join(real, real);
    if (operator !== '**') this.refuse(node, `the operator ${operator} is outside the kernel subset`);
    return power(left, right);
  }

  private member(node: MemberExpression): Value {
    if (node.computed) {
      const array = this.expression(node.object);
      if (array.type.kind !== 'array') this.refuse(node, `only arrays are indexed, not ${array.type.kind}`);
      const element = `${array.code}[${this.as(integer, node.property)}]`;
      return { code: array.type.element === integer ? `((Integer)${element})` : element, type: array.type.element };
    }
    const owner = builtInOwner(node);
    if (!owner) return this.field(this.expression(node.object), node.property.name, node);
    const value: unknown = Reflect.get(owner, node.property.name);
    return typeof value === 'number' ? literal(value) : this.refuse(node);
  }

  private call(node: CallExpression): Value {
    const { callee } = node;
    if (callee.type === 'MemberExpression' && !callee.computed && builtInOwner(callee) === Math) {
      return this.mathematical(callee.property.name, node);
    }
    const { type } = this.expression(callee);
    if (type.kind !== 'closure' || !type.target) this.refuse(node, 'only kernel functions and closures can be called');
    const values = node.arguments.map((item) => this.expression(item));
    return this.translateCall(this, type.target, values, node);
  }

  private mathematical(name: string, node: CallExpression): Value {
    const values = node.arguments.map((item) => this.number(item));
    const codes = values.map((value) => value.code);
    const type = values.map((value) => value.type).reduce(commonType, integer);
    const chained = name === 'min' || name === 'max';
    if (chained ? values.length === 0 : values.length !== (ofTwo.includes(name) ? 2 : 1))
      this.refuse(node, `Math.${name} with ${values.length} arguments is outside the kernel subset`);
    if (name === 'pow') return power(values[0], values[1]);
    if (chained) {
      return { code: codes.reduce((first, second) => `${type.kind}_${name}(${first}, ${second})`), type };
    }
    if (name === 'abs') return { code: `__builtin_${type === real ? 'fabs' : 'llabs'}(${codes})`, type };
    if (name === 'sign') return { code: `real_sign(${codes})`, type: real };
    if (name === 'floor' || name === 'ceil') return { code: `real_${name}(${codes})`, type: integer };
    if (![...realFunctions, ...ofTwo].includes(name)) this.refuse(node, `Math.${name} is outside the kernel subset`);
    return { code: `__builtin_${name}(${codes})`, type: real };
  }
}

function power(base: Value, exponent: Value): Value {
  const name = exponent.constant && exponent.type === integer ? 'powi' : 'pow';
  return { code: `__builtin_${name}(${base.code}, ${exponent.code})`, type: real };
}

export function builtInOwner({ object }: MemberExpression): object | undefined {
  if (object.type !== 'Identifier') return undefined;
  if (object.name === 'Math') return Math;
  return object.name === 'Number' ? Number : undefined;
}

export function commonType(first: KernelType, second: KernelType): KernelType {
  if (first.kind !== 'record' || second.kind !== 'record') return first.kind === 'integer' ? second : first;
  const fields = [...first.fields].map(
    ([name, type]) => [name, commonType(type, second.fields.get(name) ?? type)] as const,
  );
  return { kind: 'record', fields: new Map(fields) };
}

function literal(value: number): Value {
  // Larger whole numbers are reals, so that their products cannot overflow.
  if (Number.isInteger(value) && Math.abs(value) < 2 ** 31)
    return { code: `${value}LL`, type: integer, constant: true };
  if (Number.isFinite(value)) return { code: `(${value.toExponential()})`, type: real, constant: true };
  return { code: `(${Number.isNaN(value) ? 0 : Math.sign(value)} * __builtin_inf())`, type: real };
}
