// Finds the faults that could change a run, by repeating some of its launches with a probe at every witness.
import type { Node } from 'oxc-parser';
import { fieldsOf } from '../../solver/compute/agreement.js';
import type { Box } from '../../solver/compute/backend.js';
import type { Compiler } from '../../solver/compute/compiler.js';
import type { Scope } from '../../solver/compute/expressions.js';
import type { HostField } from '../../solver/compute/host.js';
import type { AnyFunction } from '../../solver/compute/kernel.js';
import { type Reduction, translateKernel } from '../../solver/compute/launcher.js';
import { type Entry, entryOf, NativeBackend } from '../../solver/compute/native.js';
import { sourceOf } from '../../solver/compute/source.js';
import { argumentType, type KernelType } from '../../solver/compute/types.js';
import { Unit, type Value, type Watcher } from '../../solver/compute/unit.js';
import { createRandom } from '../../solver/random.js';
import { turned } from './outline.js';
import { kernelUrl, type Probe, type Span } from './places.js';

/** Launches on one set of arrays are all probed up to this much work, in points, and ever fewer after that. */
const allowance = 4000;
/** Likewise for all the probed launches of a kernel. */
const overallAllowance = 5 * allowance;
/** Of a larger launch, a part of about this much work is probed. */
const largestPart = 600;

function pointsIn({ first, end }: Box): number {
  return end.reduce((points, last, axis) => points * Math.max(0, last - first[axis]), 1);
}

/** Halves the longest side until the box is small, and keeps either half. */
function partOf(box: Box, random: () => number): Box {
  const sides = box.end.map((last, axis) => last - box.first[axis]);
  const axis = sides.indexOf(Math.max(...sides));
  if (pointsIn(box) * (box.cost ?? 1) <= largestPart || sides[axis] === 1) return box;
  const key = random() < 0.5 ? 'first' : 'end';
  return partOf({ ...box, [key]: box[key].with(axis, box.first[axis] + (sides[axis] >> 1)) }, random);
}

export function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function nextElement(node: Node): Node {
  const right = { type: 'Literal', value: 1 };
  const left = (node as Extract<Node, { type: 'MemberExpression' }>).property;
  return { ...node, property: { type: 'BinaryExpression', operator: '+', left, right } } as Node;
}

/** The names that lead to the longest array among a kernel's arguments. */
function largestPath(type: KernelType, value: unknown): { path: string[]; length: number } {
  if (type.kind !== 'record') return { path: [], length: type.kind === 'array' ? (value as HostField).length : -1 };
  return [...type.fields].reduce(
    (best, [name, field]) => {
      const { path, length } = largestPath(field, Object(value)[name]);
      return length > best.length ? { path: [name, ...path], length } : best;
    },
    { path: [] as string[], length: -1 },
  );
}

/** Adds code that sets `marks[n]` when the witness of `marked[n]` passes its test. */
function marking(probesAt: (url: string, span: Span) => Probe[], marked: Probe[]): Watcher {
  let resting = false;
  let names = 0;
  const unmarked = (translate: () => Value): Value => {
    resting = true;
    const value = translate();
    resting = false;
    return value;
  };
  const condition = (scope: Scope, node: Node, name: string, { witness: { test } }: Probe): string => {
    if (test === 'reached') return '1';
    if (test === 'nonzero') return `${name} != 0`;
    const other = test === 'unlikeNextElement' ? nextElement(node) : (turned(node) as Node);
    return `${name} != ${unmarked(() => scope.expression(other)).code}`;
  };
  return (scope, node, translate) => {
    if (resting) return translate();
    const global = node.type === 'Identifier' && !scope.variables.has(node.name) && scope.module.find(node.name, node);
    const table = global && global.node.type === 'VariableDeclarator' && global.node.init?.type === 'ArrayExpression';
    const value = table ? unmarked(translate) : translate();
    // A formula borrows the address of a kernel file, but not its text.
    const own = scope.module.isFile ? probesAt(scope.module.url, node) : [];
    const probes = table ? [...own, ...probesAt(global.module.url, global.node)] : own;
    if (probes.length === 0) return value;
    const name = `probed${names++}`;
    const marks = probes.map((probe) => `marks[${marked.push(probe) - 1}] |= ${condition(scope, node, name, probe)};`);
    return { ...value, code: `({ __auto_type ${name} = ${value.code}; ${marks.join(' ')} ${name}; })` };
  };
}

/** The native back end, with the same results to the bit: whatever a probed launch writes is undone. */
export class ProbingBackend extends NativeBackend {
  /** The processor time that probing has taken. */
  overhead = 0;
  private readonly probes = new Map<string, Probe[]>();
  private readonly readers: (() => Probe[])[] = [];
  private readonly random = createRandom(1);
  private current!: { box: Box; values: unknown };

  constructor(compiler: Compiler, probes: readonly Probe[]) {
    // Back ends with the same compiler share their kernels.
    super({ ...compiler }, 1);
    for (const probe of probes) {
      const key = `${kernelUrl(probe.kernel)} ${probe.witness.start} ${probe.witness.end}`;
      this.probes.set(key, [...(this.probes.get(key) ?? []), probe]);
    }
  }

  /** The ids of the probes whose witnesses have passed. */
  reached(): string[] {
    return [...new Set(this.readers.flatMap((read) => read().map(({ id }) => id)))];
  }

  override launch(kernel: AnyFunction, box: Box, values: unknown, reduction: Reduction): number {
    this.current = { box, values };
    return super.launch(kernel, box, values, reduction);
  }

  protected override compile(
    kernel: AnyFunction,
    closures: readonly AnyFunction[],
    reduction: Reduction,
    box: Box,
  ): Entry {
    const plain = super.compile(kernel, closures, reduction, box);
    const probed = this.apart(() => this.compileProbed(kernel, closures, reduction));
    const type = argumentType(sourceOf(kernel));
    const { path } = largestPath(type, this.current.values);
    const histories = new WeakMap<object, { launches: number; work: number }>();
    let probedWork = 0;
    let forced: Entry | undefined;
    const launchWith = (entry: Entry, range: Box, values: unknown): number => {
      forced = entry;
      const result = super.launch(kernel, range, values, reduction);
      forced = undefined;
      return result;
    };
    return (...addresses) => {
      if (forced) return forced(...addresses);
      const { box: whole, values } = this.current;
      // Other arrays mean another simulation, level or component, which may take other branches.
      const largest = path.reduce((holder, name) => Object(holder)[name], values) as HostField;
      const history = histories.get(largest) ?? { launches: 0, work: 0 };
      // The launch and the copies cost something too.
      const workOf = (range: Box): number => pointsIn(range) * (range.cost ?? 1) + 4 + (largest.length ?? 0) / 200;
      if (history.launches++ === 0) histories.set(largest, history);
      history.work += workOf(whole);
      const chance = Math.min(1, Math.max(allowance / history.work, 4 / history.launches));
      if (this.random() >= chance * Math.min(1, (overallAllowance / probedWork) ** 2)) return plain(...addresses);
      this.apart(() => {
        const part = partOf(whole, this.random);
        const saved = [...new Set(fieldsOf(type, values))].map((field) => [field.values, field.values.slice()]);
        probedWork += workOf(part);
        launchWith(probed, part, values);
        for (const [array, copy] of saved) array.set(copy);
      });
      return launchWith(plain, whole, values);
    };
  }

  private apart<Result>(action: () => Result): Result {
    const start = processorSeconds();
    const result = action();
    this.overhead += processorSeconds() - start;
    return result;
  }

  private compileProbed(kernel: AnyFunction, closures: readonly AnyFunction[], reduction: Reduction): Entry {
    const marked: Probe[] = [];
    const watcher = marking((url, { start, end }) => this.probes.get(`${url} ${start} ${end}`) ?? [], marked);
    const code = translateKernel(kernel, closures, reduction, new Unit(watcher));
    // A quick compilation matters more than a quick launch, and inlining takes most of its time.
    const library = this.toolchain.load(`#pragma GCC optimize ("Og")
static short marks[${marked.length + 1}];
void readMarks(short *copy) { __builtin_memcpy(copy, marks, sizeof marks); }
${code.replace(/^#pragma .*/gm, '').replace('always_inline', 'noinline')}`);
    this.readers.push(() => {
      const marks = new Int16Array(marked.length + 1);
      library.func('void readMarks(void *)')(marks);
      return marked.filter((_, index) => marks[index] !== 0);
    });
    return entryOf(library);
  }
}
