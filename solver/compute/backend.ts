import type { AnyFunction, GridKernel, Integers, ListKernel, Real, Reals } from './kernel.js';

export type Triple<Item = number> = readonly [Item, Item, Item];

/** A handle on an array that a back end owns. Only that back end can read or write it. */
export interface Field<Values extends Reals | Integers = Reals> {
  readonly length: number;
  /** For the type checker only. */
  readonly holds?: Values;
}

/** A kernel's arguments as the caller gives them: with handles in place of arrays. */
export type Bound<Type> = Type extends Reals
  ? Field<Reals>
  : Type extends Integers
    ? Field<Integers>
    : Type extends number | boolean | AnyFunction
      ? Type
      : { readonly [Key in keyof Type]: Bound<Type[Key]> };

/** The indices from `first` up to, but without, `end`. */
export interface Box {
  readonly first: Triple;
  readonly end: Triple;
  /** The work at one point, in simple stencils (default 1). Costly points are shared among threads sooner. */
  readonly cost?: number;
  /** The kernel reads mostly through lists of indices. It must be the same at every launch of a kernel. */
  readonly gathers?: boolean;
}

/** So many indices, from 0 or from `start`. */
export type List =
  number | { readonly count: number; readonly cost: number; readonly start?: number; readonly gathers?: boolean };

export interface Launch<Result, Outcome> {
  <Arguments>(kernel: ListKernel<Arguments, Result>, range: List, values: Bound<NoInfer<Arguments>>): Outcome;
  <Arguments>(kernel: GridKernel<Arguments, Result>, range: Box, values: Bound<NoInfer<Arguments>>): Outcome;
}

/** What a GPU calls itself. */
export interface Adapter {
  readonly name: string;
  /** It is emulated on the processor, so its times say nothing of a GPU. */
  readonly software: boolean;
}

/** Counts of what has passed between this process and a GPU. The arguments of a dispatch are part of it. */
export type Traffic = Record<'dispatches' | 'uploads' | 'uploadedBytes' | 'downloads' | 'downloadedBytes', number>;

/** Of the real numbers in a back end's kernels and arrays. */
export function precisionOf({ name }: Pick<Backend, 'name'>): 'float32' | 'float64' {
  return name === 'gpu' ? 'float32' : 'float64';
}

/** The gap between 1 and the next of those numbers. */
export function epsilonOf(backend: Pick<Backend, 'name'>): number {
  return precisionOf(backend) === 'float32' ? 2 ** -23 : Number.EPSILON;
}

/** Owns arrays and runs kernels on them, in the order given. Whatever comes back is asynchronous. */
export interface Backend {
  readonly name: 'js' | 'native' | 'gpu';
  /** The threads it really uses. */
  readonly threads: number;
  /** The C compiler and its flags, if one is used. */
  readonly compiler?: string;
  /** Why it falls short of what was asked for, if it does. */
  readonly note?: string;
  /** On the gpu back end only, like `traffic` and `finish`. */
  readonly adapter?: Adapter;
  readonly traffic?: Readonly<Traffic>;
  /** Waits until all that was launched has run. */
  finish?(): Promise<void>;
  /** A new array: of zeros, given a length; else a copy. */
  reals(content: number | ArrayLike<number>): Field;
  integers(content: number | ArrayLike<number>): Field<Integers>;
  write(field: Field<Reals | Integers>, values: ArrayLike<number>, offset?: number): void;
  /** A copy of the array, or of the part from `first` up to `end`. */
  read<Values extends Reals | Integers>(field: Field<Values>, first?: number, end?: number): Promise<Values>;
  fill(field: Field<Reals | Integers>, value: number): void;
  copy<Values extends Reals | Integers>(target: Field<Values>, source: Field<Values>): void;
  /** @internal */
  readonly run: Launch<unknown, void>;
  /** @internal Runs a kernel and adds up what it returns, in an order that does not depend on the thread count. */
  readonly sum: Launch<Real, Promise<number>>;
  /** @internal Likewise for the largest value; NaN if any is NaN. */
  readonly maximum: Launch<Real, Promise<number>>;
}
