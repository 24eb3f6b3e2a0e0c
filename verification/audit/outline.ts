// Asks the translator about the expressions of one function or constant, without running it.
import type { Node } from 'oxc-parser';
import { Scope } from '../../solver/compute/expressions.js';
import { functionOf, KernelError, type SourceModule } from '../../solver/compute/source.js';
import { callKernel } from '../../solver/compute/statements.js';
import { annotatedType, type KernelType, real, resolveType } from '../../solver/compute/types.js';
import { Unit, type Value, type Watcher } from '../../solver/compute/unit.js';

export interface Outline {
  readonly types: Map<Node, KernelType>;
  /** Names of an axis, in whose place the next axis has a name of the same type. */
  readonly turnable: Set<Node>;
}

const following: Record<string, string> = { x: 'y', y: 'z', z: 'x', X: 'Y', Y: 'Z', Z: 'X', i: 'j', j: 'k', k: 'i' };

/** The same name, if it is not that of an axis. */
export function nextAxis(name: string): string {
  return name.replace(/^[xyzijk]$|(?<=[a-z])[XYZ](?![a-z])/, (axis) => following[axis]);
}

/** The expression with the next axis in its name, if it has one. */
export function turned(node: Node): Node | undefined {
  if (node.type === 'Identifier')
    return nextAxis(node.name) === node.name ? undefined : { ...node, name: nextAxis(node.name) };
  const property = node.type === 'MemberExpression' && !node.computed ? turned(node.property) : undefined;
  return property && ({ ...node, property } as Node);
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof KernelError) return undefined;
    throw error;
  }
}

/** With arguments of the declared types. The call of a closure stands for a value of its declared result. */
export function translateAlone(module: SourceModule, declaration: Node, watcher?: Watcher): Value {
  const unit = new Unit((scope, node, translate) => {
    const orDeclared = (): Value => {
      if (node.type !== 'CallExpression' || scope.module.text.startsWith('Math.', node.start)) return translate();
      const { type } = scope.expression(node.callee);
      if (type.kind !== 'closure' || type.target || !type.result) return translate();
      for (const argument of node.arguments) scope.expression(argument);
      return { code: '0', type: resolveType(type.result.module, type.result.node) };
    };
    return watcher ? watcher(scope, node, orDeclared) : orDeclared();
  });
  const source = functionOf({ module, node: declaration });
  const refuse = (): never => module.refuse(declaration, 'this is not code of a kernel');
  if (source) {
    const values = source.node.params.map((item) => ({ code: '0', type: annotatedType(module, item) ?? refuse() }));
    return callKernel(unit, source, values);
  }
  if (declaration.type !== 'VariableDeclarator') return refuse();
  return new Scope(unit, module, refuse).expression(declaration.id);
}

/** Nothing for a type, or for a helper outside the kernel subset. */
export function outline(module: SourceModule, declaration: Node): Outline | undefined {
  const found: Outline = { types: new Map(), turnable: new Set() };
  let trying = false;
  const watcher: Watcher = (scope, node, translate) => {
    const value = translate();
    if (trying || scope.module !== module || node.start < declaration.start || node.end > declaration.end) return value;
    found.types.set(node, value.type);
    const other = turned(node);
    trying = true;
    const type = other && attempt(() => scope.expression(other).type);
    trying = false;
    const { unit } = scope;
    const spelling = (item: KernelType): string => item.kind + unit.spell(item) + unit.closureKey(item);
    if (type && spelling(type) === spelling(value.type)) found.turnable.add(node);
    return value;
  };
  return attempt(() => translateAlone(module, declaration, watcher)) && found;
}

/** Whether a whole number in a function could as well be a real. */
export function acceptsReal(module: SourceModule, declaration: Node, literal: Node): boolean {
  if (!functionOf({ module, node: declaration })) return false;
  const watcher: Watcher = (_, node, translate) => (node === literal ? { code: '0', type: real } : translate());
  return attempt(() => translateAlone(module, declaration, watcher)) !== undefined;
}
