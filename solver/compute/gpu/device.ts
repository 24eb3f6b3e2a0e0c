// A kernel of gpu.js may write its one output buffer and nothing else. So every array is a stretch of one buffer, the
// heap, which is the output of every kernel: then a kernel can write any number of arrays, in place and anywhere.
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../input.js';
import type { Adapter } from '../backend.js';
import { Heap } from './heap.js';
import type { Translation } from './launcher.js';
import {
  type Connection,
  type DeviceBuffer,
  type Encoder,
  type Library,
  type LibraryKernel,
  usage,
  type WebGpuDevice,
} from './library.js';
import { SharedPass } from './shared-pass.js';

export const wordBytes = 4;
/** In words. Arrays start on such a boundary, so that neighbouring threads share a transaction. */
const alignment = 32;
/** In milliseconds. Between these, a nap is half the time waited so far. */
const [shortestNap, longestNap] = [0.1, 10];
const pillow = new Int32Array(new SharedArrayBuffer(4));

export interface Stretch {
  readonly start: number;
  readonly length: number;
}

export interface Program {
  readonly kernel: LibraryKernel;
  /** Until it is compiled. */
  building?: Promise<void>;
}

interface Batch {
  readonly stretches: (Stretch & { readonly offset: number })[];
  readonly arrival: Promise<ArrayBuffer>;
  readonly close: () => void;
  bytes: number;
}

/** The one device of this process, its heap and its queue. Commands run in the order given. */
export class Device {
  readonly adapter: Adapter;
  private readonly device: WebGpuDevice;
  private readonly gpu: InstanceType<Library['GPU']>;
  private readonly heap: Heap;
  private readonly collected = new FinalizationRegistry<Stretch>(({ start, length }) =>
    this.heap.release(start, length),
  );
  private buffer: DeviceBuffer;
  private readonly pass: SharedPass;
  /** The downloads since the last command. */
  private batch?: Batch;
  /** The commands that wait for a kernel to be compiled. */
  private backlog?: Promise<void>;
  /** WebGPU drops a faulty command and goes on, so the first fault spoils all that is read afterwards. */
  private failure?: Error;

  constructor({ library, device, adapter }: Connection) {
    this.adapter = adapter;
    this.device = device;
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    this.heap = new Heap(Math.floor(Math.min(maxBufferSize, maxStorageBufferBindingSize, 2 ** 33 - 1) / wordBytes));
    this.buffer = this.createHeapBuffer(2 ** 18);
    this.pass = new SharedPass(device, this.buffer);
    device.onuncapturederror = ({ error }) => this.fail(error);
    void device.lost.then((reason) => this.fail(reason));
    const heapBuffer = (): DeviceBuffer => this.buffer;
    this.gpu = new library.GPU({ mode: 'webgpu' });
    this.gpu.Kernel = class extends library.WebGPUKernel {
      _ensureOutputBuffer(): void {
        this.outputBuffer = heapBuffer();
      }

      override assembleWGSL(): string {
        // As reals, small integers would be subnormal numbers, which a GPU may flush to zero.
        return super.assembleWGSL().replace('result : array<f32>', 'result : array<i32>');
      }
    };
  }

  /** Zeros, which stay until the stretch is collected. */
  allocate(length: number): Stretch {
    const { heap } = this;
    const words = alignment * Math.ceil(Math.max(length, 1) / alignment);
    const start = heap.take(words);
    if (start === undefined) {
      const [needed, most] = [heap.top + words, heap.capacity].map((count) => Math.ceil((count * wordBytes) / 2 ** 20));
      throw new InputError(
        `the arrays need ${needed} MiB, and ${this.adapter.name} allows ${most} MiB in one buffer; use a smaller size or the native back end`,
      );
    }
    const { top } = heap;
    this.inOrder(() => {
      if (top * wordBytes > this.buffer.size) this.grow(Math.min(2 * top, heap.capacity));
      this.pass.submit((encoder) => encoder.clearBuffer(this.buffer, start * wordBytes, words * wordBytes));
    });
    const stretch = { start, length };
    this.collected.register(stretch, { start, length: words });
    return stretch;
  }

  compile({ source, argumentTypes }: Translation, name: string): Program {
    const names = argumentTypes.map((_, index) => `a${index}`);
    const { kernel } = this.gpu.createKernel(`function (${names.join(', ')}) { point(this.thread.x); }`, {
      output: [1],
      dynamicOutput: true,
      pipeline: true,
      returnType: 'Number',
      argumentTypes,
      nativeFunctions: [{ name: 'point', source, argumentTypes: { thread: 'Integer' }, returnType: 'Number' }],
    });
    const program: Program = { kernel };
    program.building = kernel.build(...names.map(() => 0)).then(
      () => {
        kernel._device = this.pass.asDevice;
        program.building = undefined;
      },
      ({ message }: Error) => this.fail({ message: `${name}: ${message.split('\n---')[0]}` }),
    );
    return program;
  }

  dispatch({ kernel, building }: Program, threads: number, values: number[]): void {
    this.inOrder(() => {
      kernel.setOutput([threads]);
      kernel.run(...values);
    }, building);
  }

  upload(start: number, words: Float32Array | Int32Array): void {
    this.inOrder(() => {
      this.pass.submit();
      this.device.queue.writeBuffer(this.buffer, start * wordBytes, words);
    });
  }

  /** Downloads that follow each other share one wait. */
  async download(start: number, length: number): Promise<ArrayBuffer> {
    this.batch ??= this.openBatch();
    const { batch } = this;
    const offset = batch.bytes;
    batch.stretches.push({ start, length, offset });
    batch.bytes += length * wordBytes;
    return (await batch.arrival).slice(offset, offset + length * wordBytes);
  }

  private openBatch(): Batch {
    let close = (): void => {};
    const arrival = new Promise<ArrayBuffer>((resolve) => {
      close = () => {
        if (this.batch !== batch) return;
        this.batch = undefined;
        resolve(this.fetch(batch));
      };
    });
    const batch: Batch = { stretches: [], bytes: 0, arrival, close };
    queueMicrotask(close);
    return batch;
  }

  private async fetch({ stretches, bytes }: Batch): Promise<ArrayBuffer> {
    const staging = this.device.createBuffer({ size: bytes, usage: usage.mapRead | usage.copyTo });
    try {
      const copy = (encoder: Encoder): void => {
        for (const { start, length, offset } of stretches)
          encoder.copyBufferToBuffer(this.buffer, start * wordBytes, staging, offset, length * wordBytes);
      };
      this.inOrder(() => this.pass.submit(copy));
      await this.backlog;
      await this.waitFor(staging.mapAsync(usage.mapRead).catch((error: Error) => this.fail(error)));
      if (this.failure) throw this.failure;
      return staging.getMappedRange().slice(0);
    } finally {
      staging.destroy();
    }
  }

  /** WebGPU polls without a pause, which would take a core from a software adapter. */
  private async waitFor(event: Promise<void>): Promise<void> {
    let waiting = this.adapter.software;
    const done = event.then(() => {
      waiting = false;
    });
    for (const start = performance.now(); waiting; ) {
      Atomics.wait(pillow, 0, 0, Math.min(Math.max((performance.now() - start) / 2, shortestNap), longestNap));
      await setImmediate();
    }
    await done;
  }

  private createHeapBuffer(words: number): DeviceBuffer {
    return this.device.createBuffer({ size: words * wordBytes, usage: usage.storage | usage.copyFrom | usage.copyTo });
  }

  private grow(words: number): void {
    const old = this.buffer;
    this.buffer = this.createHeapBuffer(words);
    this.pass.submit((encoder) => encoder.copyBufferToBuffer(old, 0, this.buffer, 0, old.size));
    this.pass.bind(this.buffer);
    old.destroy();
  }

  private inOrder(command: () => void, ready?: Promise<void>): void {
    this.batch?.close();
    if (this.failure) throw this.failure;
    if (!this.backlog && !ready) {
      command();
      return;
    }
    const backlog: Promise<void> = Promise.all([this.backlog, ready])
      .then(() => {
        if (this.backlog === backlog) this.backlog = undefined;
        if (!this.failure) command();
      })
      .catch((error: Error) => this.fail(error));
    this.backlog = backlog;
  }

  private fail({ message }: { message: string }): void {
    this.failure ??= new Error(`the GPU failed (${this.adapter.name}): ${message}`);
  }
}
