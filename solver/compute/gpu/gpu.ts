import type { Adapter, Backend, Box, Field, List, Traffic } from '../backend.js';
import { asBox } from '../host.js';
import type { AnyFunction, Integers, Reals } from '../kernel.js';
import type { Reduction } from '../launcher.js';
import { sourceOf } from '../source.js';
import { argumentType, type KernelType } from '../types.js';
import { Device, type Program, type Stretch, wordBytes } from './device.js';
import { copyWords, fillWords, fold } from './housekeeping.kernel.js';
import { translateForGpu } from './launcher.js';
import { connect } from './library.js';
import { requireWord, withinRange } from './terms.js';

interface DeviceField extends Stretch {
  readonly Words: Float32ArrayConstructor | Int32ArrayConstructor;
}

/** The compiled forms of a kernel: one step down the tree for each closure. */
interface Variants {
  readonly next: WeakMap<AnyFunction, Variants>;
  program?: Program;
}

/** A reduction is folded on the device, so many values into one, until few enough are left to finish in float64. */
const foldedAtOnce = 32;
const mostDownloaded = 1024;

const compiled: Variants = { next: new WeakMap() };
const argumentTypes = new WeakMap<AnyFunction, KernelType>();
let opening: Promise<Device> | undefined;

export async function createGpuBackend(): Promise<Backend> {
  opening ??= connect().then((connection) => new Device(connection));
  return new GpuBackend(await opening);
}

/** Runs WGSL translated from each kernel as a kernel of gpu.js, in float32. The arrays stay on the device. */
class GpuBackend implements Backend {
  readonly name = 'gpu';
  readonly threads = 1;
  readonly adapter: Adapter;
  readonly note?: string;
  readonly traffic: Traffic = { dispatches: 0, uploads: 0, uploadedBytes: 0, downloads: 0, downloadedBytes: 0 };
  /** What each point of a reduction returned. */
  private results: DeviceField;

  constructor(private readonly device: Device) {
    this.adapter = device.adapter;
    if (this.adapter.software)
      this.note = `the adapter ${this.adapter.name} is software: it runs on the processor, and its times say nothing of a GPU`;
    this.results = this.allocate(Float32Array, mostDownloaded);
  }

  private allocate(Words: DeviceField['Words'], content: number | ArrayLike<number>): DeviceField {
    const field = Object.assign(this.device.allocate(typeof content === 'number' ? content : content.length), {
      Words,
    });
    if (typeof content !== 'number') this.write(field, content);
    return field;
  }

  reals(content: number | ArrayLike<number>): Field {
    return this.allocate(Float32Array, content);
  }

  integers(content: number | ArrayLike<number>): Field<Integers> {
    return this.allocate(Int32Array, content);
  }

  write(field: Field<Reals | Integers>, values: ArrayLike<number>, offset = 0): void {
    const { start, Words } = requireRoom(field, offset, values.length);
    if (values.length === 0) return;
    this.device.upload(start + offset, new Words(values));
    this.traffic.uploads++;
    this.traffic.uploadedBytes += values.length * wordBytes;
  }

  async read<Values extends Reals | Integers>(field: Field<Values>, first = 0, end = field.length): Promise<Values> {
    const { start, length, Words } = field as DeviceField;
    const [from, to] = [first, end].map((index) => (index < 0 ? Math.max(length + index, 0) : Math.min(index, length)));
    const Values = Words === Int32Array ? Int32Array : Float64Array;
    if (to <= from) return new Values(0) as Values;
    this.traffic.downloads++;
    this.traffic.downloadedBytes += (to - from) * wordBytes;
    return new Values(new Words(await this.device.download(start + from, to - from))) as Values;
  }

  async finish(): Promise<void> {
    await this.device.download(this.results.start, 1);
  }

  fill(target: Field<Reals | Integers>, value: number): void {
    const [word] = new Int32Array(new (target as DeviceField).Words([value]).buffer);
    this.run(fillWords, target.length, { target, word });
  }

  copy<Values extends Reals | Integers>(target: Field<Values>, source: Field<Values>): void {
    this.run(copyWords, source.length, { target: requireRoom(target, 0, source.length), source });
  }

  run(kernel: AnyFunction, range: Box | List, values: unknown): void {
    this.launch(kernel, asBox(range), values, 'none');
  }

  async sum(kernel: AnyFunction, range: Box | List, values: unknown): Promise<number> {
    const count = this.launch(kernel, asBox(range), values, 'sum');
    return (await this.read<Reals>(this.results, 0, count)).reduce((total, part) => total + part, 0);
  }

  async maximum(kernel: AnyFunction, range: Box | List, values: unknown): Promise<number> {
    const count = this.launch(kernel, asBox(range), values, 'maximum');
    return Math.max(...(await this.read<Reals>(this.results, 0, count)));
  }

  /** Gives how many parts of the reduction it leaves in `results`. */
  launch(kernel: AnyFunction, { first, end }: Box, values: unknown, reduction: Reduction): number {
    const extents = end.map((index, axis) => Math.max(0, index - first[axis]));
    let count = extents[0] * extents[1] * extents[2];
    if (requireWord(count) === 0) return 0;
    if (reduction !== 'none' && count > this.results.length) this.results = this.allocate(Float32Array, count);
    const numbers = [...first, ...extents, reduction === 'none' ? -1 : this.results.start];
    const closures: AnyFunction[] = [];
    if (!argumentTypes.has(kernel)) argumentTypes.set(kernel, argumentType(sourceOf(kernel)));
    pack(argumentTypes.get(kernel) as KernelType, values, numbers, closures);
    let variant = compiled;
    for (const key of [kernel, ...closures]) {
      if (!variant.next.has(key)) variant.next.set(key, { next: new WeakMap() });
      variant = variant.next.get(key) as Variants;
    }
    variant.program ??= this.device.compile(translateForGpu(kernel, closures), kernel.name);
    this.device.dispatch(variant.program, count, numbers);
    this.traffic.dispatches++;
    while (reduction !== 'none' && count > mostDownloaded) {
      const kept = Math.ceil(count / foldedAtOnce);
      this.run(fold, kept, { values: this.results, count, kept, largest: reduction === 'maximum' });
      count = kept;
    }
    return count;
  }
}

/** The next array in the heap would be overwritten. */
function requireRoom(field: Field<Reals | Integers>, offset: number, count: number): DeviceField {
  if (offset < 0 || offset + count > field.length) throw new RangeError('offset is out of bounds');
  return field as DeviceField;
}

function pack(type: KernelType, value: unknown, numbers: number[], closures: AnyFunction[]): void {
  if (type.kind === 'record') {
    for (const [name, field] of type.fields) pack(field, (value as Record<string, unknown>)[name], numbers, closures);
  } else if (type.kind === 'closure') closures.push(value as AnyFunction);
  else if (type.kind === 'real') numbers.push(withinRange(value as number));
  else if (type.kind !== 'array') numbers.push(requireWord(Number(value)));
  else if ('start' in (value as Field)) numbers.push((value as DeviceField).start);
  else throw new TypeError('a kernel on the gpu back end was given an array of another back end');
}
