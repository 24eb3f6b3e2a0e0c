// What a part of the solver hands to a checkpoint. The names are those of the stored format: docs/checkpoints.md.
import type { Backend, Field } from '../compute/backend.js';
import type { Integers, Reals } from '../compute/kernel.js';

/** An array in a checkpoint's file. */
export interface StoredArray {
  readonly length: number;
  read(first?: number, end?: number): Promise<Float64Array>;
}

/** How an array is shared among ranks, so that none need hold it whole. */
export interface Sharing {
  /** From the part of each rank, the whole in pieces: on rank 0, and nothing elsewhere. */
  funnel(own: Float64Array): Iterable<Float64Array>;
  /** What this rank needs of the whole. */
  pick(stored: StoredArray): Promise<Float64Array>;
}

/** One named array of a checkpoint. */
export class Entry {
  constructor(
    /** The fewest and the most numbers that fit. */
    readonly room: readonly [number, number],
    readonly read: () => ArrayLike<number> | Promise<ArrayLike<number>>,
    /** Without it, the entry describes the set-up, and the stored numbers must equal those read. */
    readonly write?: (values: Float64Array) => unknown,
    /** With it, `read` and `write` deal with one rank's part. */
    readonly sharing?: Sharing,
  ) {}
}

/** Entries are restored in their order. A function is called when its turn comes, to renew what follows from them. */
export interface State {
  readonly [name: string]: Entry | State | (() => unknown) | undefined;
}

export function setting(values: ArrayLike<number>): Entry {
  return new Entry([values.length, values.length], () => values);
}

/** These numeric properties of an object or, without names, all of them. */
export function numbers(owner: object, names = Object.keys(owner)): State {
  const entryOf = (name: string): Entry =>
    new Entry(
      [1, 1],
      () => [Reflect.get(owner, name)],
      ([value]) => Reflect.set(owner, name, value),
    );
  return Object.fromEntries(names.map((name) => [name, entryOf(name)]));
}

/** An array that stays in this process. */
export function hostArray(values: Float64Array): Entry {
  return new Entry(
    [values.length, values.length],
    () => values.slice(),
    (stored) => values.set(stored),
  );
}

/** A whole array or, given `used`, its first part. */
export function array(backend: Backend, field: Field<Reals | Integers>, used?: () => number): Entry {
  return new Entry(
    [used ? 0 : field.length, field.length],
    () => backend.read(field, 0, used?.()),
    (values) => backend.write(field, values),
  );
}

/** The first part of an array that is replaced as it grows. Its owner must make room before it is restored. */
export function growing(backend: Backend, current: () => Field<Reals | Integers>, used: () => number): Entry {
  return new Entry(
    [0, Number.POSITIVE_INFINITY],
    () => backend.read(current(), 0, used()),
    (values) => backend.write(current(), values),
  );
}

export function byAxis(entryOf: (axis: 'x' | 'y' | 'z') => Entry): State {
  return { x: entryOf('x'), y: entryOf('y'), z: entryOf('z') };
}
