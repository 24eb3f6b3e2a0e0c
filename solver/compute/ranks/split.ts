import { InputError } from '../../input.js';
import type { Backend, Bound, Field } from '../backend.js';
import { findCompiler } from '../compiler.js';
import { asBox, HostBackend, type HostField } from '../host.js';
import type { Integers, ListKernel, Real, Reals } from '../kernel.js';
import { NativeBackend } from '../native.js';
import { joinRanks, NotSplitError, type Ranks } from './ranks.js';

const ranksByBackend = new WeakMap<Backend, Ranks>();

/** A back end on which each simulation is split over the ranks of the MPI job. Its reductions span them all. */
export function splitOverRanks(local: Backend): Backend {
  if (!(local instanceof HostBackend)) throw new NotSplitError(`the ${local.name} back end cannot be split over ranks`);
  if (ranksByBackend.has(local)) return local;
  const ranks = joinRanks();
  const backend: HostBackend = Object.create(local);
  backend.launch = (kernel, box, values, reduction) => {
    const own = local.launch(kernel, box, values, reduction);
    return reduction === 'none' ? own : ranks[reduction](own);
  };
  ranksByBackend.set(backend, ranks);
  return backend;
}

/** The ranks over which a back end is split, if it is. */
export function ranksOf(backend: Backend): Ranks | undefined {
  return ranksByBackend.get(backend);
}

/** The same back end, for work that each rank does whole. */
export function unsplit(backend: Backend): Backend {
  return ranksByBackend.has(backend) ? Object.getPrototypeOf(backend) : backend;
}

/**
 * For a list whose items change places with the number of ranks: reductions cover this process alone, and no
 * multiply-add is fused. A compiler fuses differently in a vector loop and in its remainder, so an item's round-off
 * would depend on its place.
 */
export function forOwnItems(backend: Backend): Backend {
  if (!ranksByBackend.has(backend) || backend.name !== 'native') return unsplit(backend);
  const compiler = findCompiler('-ffp-contract=off');
  if (compiler instanceof Error) throw new InputError(`particles cannot run over ranks: ${compiler.message}`);
  return new NativeBackend(compiler, backend.threads);
}

export function refuseIfSplit(backend: Backend, what: string): void {
  if (ranksByBackend.has(backend)) throw new NotSplitError(`${what} cannot be split over ranks`);
}

/** A back end that can be split keeps its arrays in this process, so its reductions need no waiting for. */
export function maximumNow<Arguments>(
  backend: Backend,
  kernel: ListKernel<Arguments, Real>,
  count: number,
  values: Bound<NoInfer<Arguments>>,
): number {
  return (backend as HostBackend).launch(kernel, asBox(count), values, 'maximum');
}

/** The numbers of a field on a split back end, in place. */
export function numbersOf<Values extends Reals | Integers>(field: Field<Values>): Values {
  return (field as HostField<Values>).values;
}
