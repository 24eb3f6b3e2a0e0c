// Every fault that the five operators can plant. docs/audit.md states them.
import { readdirSync } from 'node:fs';
import type { AssignmentExpression, Node } from 'oxc-parser';
import { functionOf, loadModule, type SourceModule } from '../../solver/compute/source.js';
import { type KernelType, nothing, real } from '../../solver/compute/types.js';
import type { FaultKind } from '../harness/audit-results.js';
import { acceptsReal, nextAxis, type Outline, outline } from './outline.js';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A change to the text of a kernel file. */
export interface Edit extends Span {
  readonly kernel: string;
  readonly text: string;
}

/** The fault changes a value only if this expression is evaluated and passes this test. */
export interface Witness extends Span {
  readonly test: 'reached' | 'nonzero' | 'unlikeNextElement' | 'unlikeNextAxis';
}

/** Something that a run may be seen to do. */
export interface Probe {
  readonly id: string;
  readonly kernel: string;
  /** The function or constant that holds it. */
  readonly within: string;
  readonly witness: Witness;
}

export interface Fault extends Edit, Probe {
  readonly kind: FaultKind;
}

export interface Places {
  readonly faults: Fault[];
  /** One for each function, which a run passes if it executes that function. */
  readonly entrances: Probe[];
}

const solver = new URL('../../solver/', import.meta.url);
const ending = `.kernel${import.meta.url.slice(-3)}`;

/** Each kernel file of the solver, as `folder/name`. */
export function kernelIds(): string[] {
  return readdirSync(solver, { recursive: true, encoding: 'utf8' })
    .flatMap((file) => (file.endsWith(ending) ? file.slice(0, -ending.length).replaceAll('\\', '/') : []))
    .sort();
}

export function kernelUrl(kernel: string): string {
  return new URL(kernel + ending, solver).href;
}

export function kernelText(kernel: string): string {
  return loadModule(kernelUrl(kernel)).text;
}

/** The name of the function or constant that holds this character. */
export function declarationAt(kernel: string, place: number): string | undefined {
  return [...loadModule(kernelUrl(kernel)).declarations].find(
    ([, { start, end }]) => start <= place && place < end,
  )?.[0];
}

export function edited({ kernel, start, end, text }: Edit): string {
  const whole = kernelText(kernel);
  return whole.slice(0, start) + text + whole.slice(end);
}

/** Where an edit is, and its lines without and with it. */
export function locate(edit: Edit): { line: number; column: number; before: string; after: string } {
  const whole = kernelText(edit.kernel);
  const above = whole.slice(0, edit.start).split('\n');
  const [head, tail] = [above.at(-1) as string, whole.slice(edit.end).split('\n', 1)[0]];
  const around = (middle: string): string => (head + middle + tail).replace(/\s+/g, ' ').trim();
  return {
    line: above.length,
    column: head.length + 1,
    before: around(whole.slice(edit.start, edit.end)),
    after: around(edit.text),
  };
}

/** Each node with those that hold it, the nearest first. */
function* descend(node: Node, above: readonly Node[] = []): Generator<readonly Node[]> {
  const path = [node, ...above];
  yield path;
  for (const [key, child] of Object.entries(node)) {
    if (key === 'key') continue;
    for (const item of [child].flat()) if (typeof item?.type === 'string') yield* descend(item, path);
  }
}

const isSum = (node: Node): boolean => node.type === 'BinaryExpression' && ['+', '-'].includes(node.operator);
const isZero = (node: Node): boolean => node.type === 'Literal' && node.value === 0;
const isScalar = (type?: KernelType): boolean => type?.kind === 'real' || type?.kind === 'integer';

function isTarget(node: Node, parent?: Node): parent is AssignmentExpression {
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}

type Found = [kind: FaultKind, span: Span, text: string, witness: Span, test: Witness['test']];

function* signsAndTerms([node]: readonly Node[], module: SourceModule, { types }: Outline): Generator<Found> {
  if (node.type === 'UnaryExpression' && node.operator === '-' && types.has(node) && !isZero(node.argument))
    yield ['sign', { start: node.start, end: node.start + 1 }, '', node, 'nonzero'];
  if (node.type !== 'BinaryExpression' && node.type !== 'AssignmentExpression') return;
  if (!/^[+-]=?$/.test(node.operator) || !types.has(node.right)) return;
  const { left, right } = node;
  const between = module.text.slice(left.end, right.start).replace(/\/\/.*/g, (comment) => ' '.repeat(comment.length));
  const start = left.end + between.indexOf(node.operator);
  if (!isZero(right)) yield ['sign', { start, end: start + 1 }, node.operator[0] === '+' ? '-' : '+', right, 'nonzero'];
  if (types.get(isSum(node) ? node : left) !== real) return;
  for (const term of isSum(node) ? [left, right] : [right])
    if (!isSum(term) && !isZero(term)) yield ['term', term, '0', term, 'nonzero'];
}

function* constants(path: readonly Node[], module: SourceModule, { types }: Outline): Generator<Found> {
  const [node] = path;
  const text = module.text.slice(node.start, node.end);
  const value = node.type === 'Literal' ? node.value : text === 'Math.PI' ? Math.PI : undefined;
  if (typeof value !== 'number' || value === 0 || !types.has(node)) return;
  // A sign or a choice passes the type on. What takes the number in the end decides whether it is a real.
  const user = path.slice(1).find(({ type }) => type !== 'UnaryExpression' && type !== 'ConditionalExpression');
  const ofIntegers =
    user?.type === 'BinaryExpression' &&
    types.get(user) !== real &&
    [user.left, user.right].every((operand) => types.get(operand) !== real);
  const plainlyReal = types.get(node) === real || (user?.type === 'BinaryExpression' && !ofIntegers);
  if (!plainlyReal && (ofIntegers || !acceptsReal(module, path.at(-1) as Node, node))) return;
  const isFactor = (holder: Node): boolean =>
    holder.type === 'BinaryExpression' && ['*', '/'].includes(holder.operator);
  const product = path[path.findIndex((holder, depth) => depth > 0 && !isFactor(holder)) - 1];
  yield ['constant', node, `${Number((1.1 * value).toPrecision(15))}`, product, 'nonzero'];
}

function* indicesAndAxes([node, parent]: readonly Node[], module: SourceModule, found: Outline): Generator<Found> {
  if (!found.types.has(node) || parent.type === 'UpdateExpression' || ('id' in parent && parent.id === node)) return;
  const assigned = isTarget(node, parent) ? parent.right : undefined;
  if (node.type === 'MemberExpression' && node.computed) {
    const { property } = node;
    const index = module.text.slice(property.start, property.end);
    const bare = property.type !== 'ConditionalExpression' && !/[&|^<>]/.test(index);
    const shifted = bare ? `${index} + 1` : `(${index}) + 1`;
    yield ['index', property, shifted, assigned ?? node, assigned ? 'reached' : 'unlikeNextElement'];
  }
  const name = node.type === 'MemberExpression' ? node.property : node;
  if (name.type !== 'Identifier' || !found.turnable.has(node)) return;
  const key = parent.type === 'Property' && parent.shorthand ? `${name.name}: ` : '';
  const test = !assigned && isScalar(found.types.get(node)) ? 'unlikeNextAxis' : 'reached';
  yield ['axes', name, key + nextAxis(name.name), assigned ?? node, test];
}

export function entranceId(kernel: string, name: string): string {
  return `${kernel}:${name}`;
}

const known = new Map<string, Places>();

export function placesOf(kernel: string): Places {
  if (!known.has(kernel)) known.set(kernel, findPlaces(kernel));
  return known.get(kernel) as Places;
}

function findPlaces(kernel: string): Places {
  const module = loadModule(kernelUrl(kernel));
  const { faults, entrances }: Places = { faults: [], entrances: [] };
  for (const [within, declaration] of module.declarations) {
    const found = outline(module, declaration);
    if (!found) continue;
    const paths = [...descend(declaration)];
    const isRead = (path: readonly Node[]): boolean =>
      (found.types.get(path[0]) ?? nothing) !== nothing && !path.some((node, depth) => isTarget(node, path[depth + 1]));
    const first = functionOf({ module, node: declaration }) && paths.find(isRead)?.[0];
    if (first) {
      const witness: Witness = { start: first.start, end: first.end, test: 'reached' };
      entrances.push({ id: entranceId(kernel, within), kernel, within, witness });
    }
    for (const path of paths) {
      const places = [signsAndTerms, constants, indicesAndAxes].flatMap((find) => [...find(path, module, found)]);
      // The elements of a table are not evaluated while a kernel runs, so any use of it counts.
      const inTable = path.some(({ type }) => type === 'ArrayExpression');
      for (const [kind, { start, end }, text, seen, test] of places) {
        const { line, column } = locate({ kernel, start, end, text });
        const witness: Witness = inTable
          ? { start: declaration.start, end: declaration.end, test: 'reached' }
          : { start: seen.start, end: seen.end, test };
        const id = `${kernel}:${line}:${column}:${kind}`;
        faults.push({ id, kind, kernel, within, start, end, text, witness });
      }
    }
  }
  return { faults, entrances };
}
