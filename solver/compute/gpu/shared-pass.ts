import { type ComputePass, type DeviceBuffer, type Encoder, usage, type WebGpuDevice } from './library.js';

/** In bytes: where the arguments of a dispatch may start, the most that they may take, and the room in one submission. */
const [alignment, longest, room] = [256, 2 ** 14, 2 ** 16];

/**
 * gpu.js uploads the arguments of each launch and submits it alone, which costs far more than a small launch itself.
 * So its kernels are given this in place of the device, and it gathers their launches into one submission.
 */
export class SharedPass {
  /** What a built kernel of gpu.js uses of its device. */
  readonly asDevice: object;
  private readonly gathered = new Uint8Array(room + longest);
  private readonly uniforms: DeviceBuffer;
  private used = 0;
  private open?: { readonly encoder: Encoder; readonly pass: ComputePass };
  /** By the start of the arguments. All kernels have the same layout, so they share these. */
  private readonly bindings = new Map<number, object>();

  constructor(
    private readonly device: WebGpuDevice,
    private heap: DeviceBuffer,
  ) {
    this.uniforms = device.createBuffer({ size: this.gathered.length, usage: usage.uniform | usage.copyTo });
    const nothing = (): void => {};
    let start = 0;
    const pass: ComputePass = {
      setPipeline: (pipeline) => this.pass().setPipeline(pipeline),
      setBindGroup: (index, layout) => this.pass().setBindGroup(index, this.binding(layout, start)),
      dispatchWorkgroups: (x, y, z) => this.pass().dispatchWorkgroups(x, y, z),
      end: nothing,
    };
    const writeBuffer = (_buffer: DeviceBuffer, _offset: number, values: ArrayBuffer): void => {
      if (this.used >= room) this.submit();
      start = this.used;
      this.gathered.set(new Uint8Array(values), start);
      this.used += alignment * Math.ceil(values.byteLength / alignment);
    };
    const encoder = { beginComputePass: () => pass, finish: nothing };
    this.asDevice = {
      limits: { maxComputeWorkgroupsPerDimension: device.limits.maxComputeWorkgroupsPerDimension },
      queue: { writeBuffer, submit: nothing },
      createBindGroup: ({ layout }: { layout: object }) => layout,
      createCommandEncoder: () => encoder,
    };
  }

  /** Submits the launches so far, and then what `record` adds. Call it before any other command. */
  submit(record?: (encoder: Encoder) => void): void {
    const { device, open } = this;
    if (!open && !record) return;
    const encoder = open?.encoder ?? device.createCommandEncoder();
    open?.pass.end();
    record?.(encoder);
    if (open) device.queue.writeBuffer(this.uniforms, 0, this.gathered.subarray(0, this.used));
    device.queue.submit([encoder.finish()]);
    [this.open, this.used] = [undefined, 0];
  }

  /** For the launches after a submission. */
  bind(heap: DeviceBuffer): void {
    this.heap = heap;
    this.bindings.clear();
  }

  private pass(): ComputePass {
    if (!this.open) {
      const encoder = this.device.createCommandEncoder();
      this.open = { encoder, pass: encoder.beginComputePass() };
    }
    return this.open.pass;
  }

  private binding(layout: object, offset: number): object {
    if (!this.bindings.has(offset)) {
      const resources = [{ buffer: this.uniforms, offset, size: longest }, { buffer: this.heap }];
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      this.bindings.set(offset, this.device.createBindGroup({ layout, entries }));
    }
    return this.bindings.get(offset) as object;
  }
}
