import koffi from 'koffi';
import type { Box } from './backend.js';
import type { Compiler, Library } from './compiler.js';
import { HostBackend } from './host.js';
import type { AnyFunction } from './kernel.js';
import { headerLength, type Reduction, translateKernel } from './launcher.js';
import { sourceOf } from './source.js';
import { argumentType, type KernelType } from './types.js';

/** It takes addresses, which pass to C in half the time that arrays do. */
export type Entry = (numbers: bigint, arrays: bigint, partial: bigint) => number;

export function entryOf(library: Library): Entry {
  return library.func('double launch(void *, void *, void *)') as Entry;
}

/** The compiled forms of a kernel: one step down the tree for each closure. */
interface Variants extends Record<Reduction, Entry | undefined> {
  readonly next: WeakMap<AnyFunction, Variants>;
  /** The step taken last, which is nearly always taken again. */
  latest: { readonly closure: AnyFunction; readonly variants: Variants } | undefined;
}

function unknownVariants(): Variants {
  return { next: new WeakMap(), latest: undefined, none: undefined, sum: undefined, maximum: undefined };
}

interface Prepared {
  readonly numbers: Float64Array;
  readonly arrays: BigUint64Array;
  readonly addresses: Readonly<Record<'numbers' | 'arrays', bigint>>;
  readonly closures: AnyFunction[];
  readonly pack: (given: unknown, numbers: Float64Array, arrays: BigUint64Array, closures: AnyFunction[]) => void;
  readonly variants: Variants;
}

/** Points in a tile: about 32 kB of each array. */
const tileWork = 4096;
/** Below this, waking the other threads costs more than they save. */
const parallelWork = 3 * tileWork;

const hugePage = 2 ** 21;
let advise: ((address: bigint, length: number, advice: number) => number) | undefined;

/** A stencil reads dozens of rows at once, each on another small page. Linux gives huge ones only when asked. */
function preferHugePages(address: bigint, length: number): void {
  const adviceForHugePages = 14;
  const skipped = Number(-address & BigInt(hugePage - 1));
  try {
    advise ??= koffi.load('libc.so.6').func('int madvise(uintptr_t, size_t, int)');
  } catch {
    advise = () => 0;
  }
  advise(address + BigInt(skipped), length - skipped, adviceForHugePages);
}

const addressOf = (buffer: ArrayBufferLike): bigint => BigInt(koffi.address(buffer));

const preparedByCompiler = new WeakMap<Compiler, Map<AnyFunction, Prepared>>();

/** Runs C translated from each kernel, compiled when first used. */
export class NativeBackend extends HostBackend {
  readonly name = 'native';
  readonly threads: number;
  readonly compiler: string;
  readonly note?: string;
  private readonly prepared: Map<AnyFunction, Prepared>;
  private partial = new Float64Array(1024);
  private partialAddress = addressOf(this.partial.buffer);

  constructor(
    protected readonly toolchain: Compiler,
    threads: number,
  ) {
    super();
    this.threads = toolchain.threaded ? threads : 1;
    this.compiler = `${toolchain.version} ${toolchain.flags.join(' ')}`;
    if (this.threads < threads) this.note = 'the C compiler has no OpenMP, so kernels run on one thread';
    this.prepared = preparedByCompiler.get(toolchain) ?? new Map();
    preparedByCompiler.set(toolchain, this.prepared);
  }

  protected override addressOf(buffer: ArrayBuffer): bigint {
    const address = addressOf(buffer);
    if (buffer.byteLength > 2 * hugePage) preferHugePages(address, buffer.byteLength);
    return address;
  }

  launch(kernel: AnyFunction, box: Box, values: unknown, reduction: Reduction): number {
    const { numbers, arrays, addresses, closures, pack, variants } = this.prepared.get(kernel) ?? this.prepare(kernel);
    pack(values, numbers, arrays, closures);
    let variant = variants;
    for (const closure of closures) {
      if (closure !== variant.latest?.closure) {
        if (!variant.next.has(closure)) variant.next.set(closure, unknownVariants());
        variant.latest = { closure, variants: variant.next.get(closure) as Variants };
      }
      variant = variant.latest.variants;
    }
    let entry = reduction === 'none' ? variant.none : variant[reduction];
    if (!entry) {
      entry = this.compile(kernel, closures, reduction, box);
      variant[reduction] = entry;
    }
    this.tile(box, numbers);
    return entry(addresses.numbers, addresses.arrays, this.partialAddress);
  }

  protected compile(kernel: AnyFunction, closures: readonly AnyFunction[], reduction: Reduction, box: Box): Entry {
    return entryOf(this.toolchain.load(translateKernel(kernel, closures, reduction), box.gathers));
  }

  /** Writes the header of a launch, and makes room for one partial result per tile. */
  private tile({ first, end, cost = 1 }: Box, numbers: Float64Array): void {
    let room = tileWork / cost;
    let work = cost;
    let tiles = 1;
    for (let axis = 0; axis < 3; axis++) {
      const extent = Math.max(0, end[axis] - first[axis]);
      const parts = Math.ceil(extent / Math.max(1, Math.floor(room)));
      const size = extent === 0 ? 1 : Math.ceil(extent / parts);
      numbers[axis] = first[axis];
      numbers[3 + axis] = first[axis] + extent;
      numbers[6 + axis] = size;
      room /= size;
      work *= extent;
      tiles *= parts;
    }
    numbers[9] = work < parallelWork ? 1 : this.threads;
    if (tiles <= this.partial.length) return;
    this.partial = new Float64Array(2 * tiles);
    this.partialAddress = addressOf(this.partial.buffer);
  }

  private prepare(kernel: AnyFunction): Prepared {
    const counts = { numbers: headerLength, arrays: 0, closures: 0 };
    const store = (type: KernelType, path: string): string => {
      if (type.kind === 'record')
        return [...type.fields].map(([name, field]) => store(field, `${path}.${name}`)).join('');
      if (type.kind === 'array') return `arrays[${counts.arrays++}] = ${path}.address;`;
      return type.kind === 'closure'
        ? `closures[${counts.closures++}] = ${path};`
        : `numbers[${counts.numbers++}] = ${path};`;
    };
    const body = store(argumentType(sourceOf(kernel)), 'given');
    // Asking for its buffer takes an array out of the heap, where it could move.
    const [numbers, arrays] = [new Float64Array(counts.numbers), new BigUint64Array(counts.arrays + 1)];
    const prepared: Prepared = {
      numbers,
      arrays,
      addresses: { numbers: addressOf(numbers.buffer), arrays: addressOf(arrays.buffer) },
      closures: [],
      pack: new Function('given', 'numbers', 'arrays', 'closures', body) as Prepared['pack'],
      variants: unknownVariants(),
    };
    this.prepared.set(kernel, prepared);
    return prepared;
  }
}
