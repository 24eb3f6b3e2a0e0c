import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type ArrowFunctionExpression, type Function as FunctionNode, type Node, parseSync } from 'oxc-parser';
import { InputError } from '../input.js';
import { type AnyFunction, type Origin, originOf } from './kernel.js';

/** A kernel uses something outside the subset. The message starts with file and line. */
export class KernelError extends Error {
  override name = 'KernelError';
}

export interface Declaration<Kind extends Node = Node> {
  readonly module: SourceModule;
  readonly node: Kind;
}

export type FunctionSource = Declaration<FunctionNode | ArrowFunctionExpression>;

/** The function that a top-level declaration stands for, if any. */
export function functionOf({ module, node }: Declaration): FunctionSource | undefined {
  const value = node.type === 'VariableDeclarator' ? node.init : node;
  const isFunction =
    value?.type === 'FunctionDeclaration' ||
    value?.type === 'FunctionExpression' ||
    value?.type === 'ArrowFunctionExpression';
  return isFunction ? { module, node: value } : undefined;
}

/** The build stores each kernel file's TypeScript under this suffix, beside its JavaScript. */
export const sourceSuffix = '.source';

const modules = new Map<string, SourceModule>();
const generated = new WeakMap<AnyFunction, SourceModule>();

/** The top-level names of one parsed file. */
export class SourceModule {
  readonly declarations = new Map<string, Node>();
  private readonly imports = new Map<string, { specifier: string; name: string }>();

  constructor(
    readonly url: string,
    private readonly label: string,
    readonly text: string,
    private readonly generated: Pick<Origin, 'uses' | 'plain'> = {},
  ) {
    const { program, errors } = parseSync('kernel.ts', text, { preserveParens: false });
    if (errors.length > 0) this.refuse({ start: errors[0].labels[0]?.start ?? 0 }, errors[0].message);
    for (const statement of program.body) this.declare(statement);
  }

  /** Without annotations: a parameter has the type of its argument, and every result is a real. */
  get plain(): boolean {
    return this.generated.plain === true;
  }

  /** As opposed to generated text. */
  get isFile(): boolean {
    return !('uses' in this.generated);
  }

  private declare(node: Node): void {
    if (node.type === 'ExportNamedDeclaration' && node.declaration) this.declare(node.declaration);
    else if (node.type === 'ImportDeclaration') {
      for (const item of node.specifiers) {
        if (item.type !== 'ImportSpecifier' || item.imported.type !== 'Identifier') continue;
        this.imports.set(item.local.name, { specifier: node.source.value, name: item.imported.name });
      }
    } else if (node.type === 'VariableDeclaration' && node.kind === 'const') {
      for (const item of node.declarations) this.declare(item);
    } else if ('id' in node && node.id?.type === 'Identifier') this.declarations.set(node.id.name, node);
  }

  /** Follows imports to the declaration of a name. */
  find(name: string, place: Node): Declaration {
    const node = this.declarations.get(name);
    if (node) return { module: this, node };
    const imported = this.imports.get(name);
    const { uses } = this.generated;
    if (uses) return Object.hasOwn(uses, name) ? sourceOf(uses[name]) : loadModule(this.url).find(name, place);
    if (this.plain) this.refuse(place, `"${name}" is not a function or a constant at the top of the same file`);
    if (!imported) this.refuse(place, `"${name}" is not known in kernels`);
    if (!/^\..*\.kernel\.js$/.test(imported.specifier)) this.refuse(place, `"${name}" is not from a kernel file`);
    const extension = this.url.slice(-3);
    return loadModule(new URL(imported.specifier.slice(0, -3) + extension, this.url).href).find(imported.name, place);
  }

  findFunction(name: string): FunctionSource {
    const node = this.declarations.get(name);
    const source = node && functionOf({ module: this, node });
    return source ?? this.refuse(node ?? { start: 0 }, `"${name}" must be a plain function`);
  }

  refuse(place: { start: number }, reason: string): never {
    if (this.plain) {
      // The lines are not the user's own once the types are stripped.
      const near = JSON.stringify(this.text.slice(place.start, place.start + 40).split('\n')[0]);
      throw new InputError(`${this.label} runs on the js back end only: ${reason}, at ${near}`);
    }
    throw new KernelError(`${this.label}:${this.text.slice(0, place.start).split('\n').length}: ${reason}`);
  }
}

export function loadModule(url: string): SourceModule {
  let module = modules.get(url);
  if (!module) {
    const path = fileURLToPath(url).replace(/\.js$/, sourceSuffix);
    module = new SourceModule(url, path, readFileSync(path, 'utf8'));
    modules.set(url, module);
  }
  return module;
}

/** Has this process translate a kernel file from this text. It must come before the file's first use. */
export function supplyModule(url: string, text: string): void {
  if (modules.has(url)) throw new Error(`${url} has been read already`);
  modules.set(url, new SourceModule(url, fileURLToPath(url), text));
}

export function sourceOf(value: AnyFunction): FunctionSource {
  const { name, url, text, uses, plain } = originOf(value);
  if (text === undefined) return loadModule(url).findFunction(name);
  const module = generated.get(value) ?? new SourceModule(url, plain ? url : name, text, { uses, plain });
  generated.set(value, module);
  return module.findFunction(name);
}
