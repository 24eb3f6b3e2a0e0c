import { requireMemory } from '../input.js';
import type { Backend, Box, Field, List } from './backend.js';
import type { AnyFunction, Integers, Reals } from './kernel.js';
import type { Reduction } from './launcher.js';

export interface HostField<Values extends Reals | Integers = Reals | Integers> extends Field<Values> {
  readonly values: Values;
  readonly address: bigint;
}

const cacheLine = 64;
let allocations = 0;

/** What the back ends that keep their arrays in this process's memory share. */
export abstract class HostBackend implements Backend {
  abstract readonly name: Backend['name'];
  abstract readonly threads: number;
  abstract launch(kernel: AnyFunction, box: Box, values: unknown, reduction: Reduction): number;

  protected addressOf(_buffer: ArrayBuffer): bigint {
    return 0n;
  }

  private allocate<Values extends Reals | Integers>(
    Type: { new (buffer: ArrayBuffer, offset: number, length: number): Values; BYTES_PER_ELEMENT: number },
    content: number | ArrayLike<number>,
  ): HostField<Values> {
    const length = typeof content === 'number' ? content : content.length;
    const bytes = length * Type.BYTES_PER_ELEMENT;
    if (bytes > 2 ** 28) requireMemory(`an array of ${length} numbers`, bytes);
    // Large arrays all start on a page boundary; staggered, their streams use different cache sets.
    const stagger = bytes > 2 ** 15 ? ((5 * allocations++) % 64) * cacheLine : 0;
    const buffer = new ArrayBuffer(bytes + stagger + cacheLine);
    const base = this.addressOf(buffer);
    const offset = stagger + cacheLine - Number(base % BigInt(cacheLine));
    const values = new Type(buffer, offset, length);
    if (typeof content !== 'number') values.set(content);
    return { length, values, address: base + BigInt(offset) };
  }

  reals(content: number | ArrayLike<number>): Field {
    return this.allocate<Reals>(Float64Array, content);
  }

  integers(content: number | ArrayLike<number>): Field<Integers> {
    return this.allocate<Integers>(Int32Array, content);
  }

  write(field: Field<Reals | Integers>, values: ArrayLike<number>, offset = 0): void {
    (field as HostField).values.set(values, offset);
  }

  async read<Values extends Reals | Integers>(field: Field<Values>, first?: number, end?: number): Promise<Values> {
    return (field as HostField).values.slice(first, end) as Values;
  }

  fill(field: Field<Reals | Integers>, value: number): void {
    (field as HostField).values.fill(value);
  }

  copy<Values extends Reals | Integers>(target: Field<Values>, source: Field<Values>): void {
    this.write(target, (source as HostField).values);
  }

  run(kernel: AnyFunction, range: Box | List, values: unknown): void {
    this.launch(kernel, asBox(range), values, 'none');
  }

  async sum(kernel: AnyFunction, range: Box | List, values: unknown): Promise<number> {
    return this.launch(kernel, asBox(range), values, 'sum');
  }

  async maximum(kernel: AnyFunction, range: Box | List, values: unknown): Promise<number> {
    return this.launch(kernel, asBox(range), values, 'maximum');
  }
}

const origin = [0, 0, 0] as const;

export function asBox(range: Box | List): Box {
  if (typeof range === 'number') return { first: origin, end: [range, 1, 1] };
  if (!('count' in range)) return range;
  const { start = 0, count, cost, gathers } = range;
  return { first: [start, 0, 0], end: [start + count, 1, 1], cost, gathers };
}
