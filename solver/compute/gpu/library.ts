// Loads gpu.js and WebGPU, which are optional, and declares the little of them that is used.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import koffi from 'koffi';
import { InputError } from '../../input.js';
import type { Adapter } from '../backend.js';

/** The flags of WebGPU. */
export const usage = { mapRead: 0x1, copyFrom: 0x4, copyTo: 0x8, uniform: 0x40, storage: 0x80 };

export interface DeviceBuffer {
  readonly size: number;
  mapAsync(mode: number): Promise<void>;
  getMappedRange(): ArrayBuffer;
  destroy(): void;
}

export interface ComputePass {
  setPipeline(pipeline: object): void;
  setBindGroup(index: number, group: object): void;
  dispatchWorkgroups(x: number, y: number, z: number): void;
  end(): void;
}

export interface Encoder {
  beginComputePass(): ComputePass;
  copyBufferToBuffer(source: DeviceBuffer, from: number, target: DeviceBuffer, to: number, bytes: number): void;
  clearBuffer(buffer: DeviceBuffer, from: number, bytes: number): void;
  finish(): object;
}

export interface WebGpuDevice {
  readonly limits: Record<'maxStorageBufferBindingSize' | 'maxBufferSize' | 'maxComputeWorkgroupsPerDimension', number>;
  readonly lost: Promise<{ readonly message: string }>;
  readonly queue: {
    submit(commands: object[]): void;
    writeBuffer(buffer: DeviceBuffer, offset: number, values: ArrayBufferView): void;
  };
  onuncapturederror: (event: { error: { message: string } }) => void;
  createBuffer(description: { size: number; usage: number }): DeviceBuffer;
  createBindGroup(description: { layout: object; entries: object[] }): object;
  createCommandEncoder(): Encoder;
}

/** A kernel of gpu.js. */
export interface LibraryKernel {
  outputBuffer: DeviceBuffer | null;
  _device: object;
  assembleWGSL(): string;
  build(...values: number[]): Promise<void>;
  setOutput(size: number[]): void;
  run(...values: number[]): unknown;
}

type KernelClass = new (...values: never[]) => LibraryKernel;

interface AdapterInfo extends Record<'vendor' | 'device' | 'description', string> {
  readonly isFallbackAdapter?: boolean;
}

export interface Library {
  readonly GPU: new (settings: {
    mode: 'webgpu';
  }) => { Kernel: KernelClass; createKernel(source: string, settings: object): { kernel: LibraryKernel } };
  readonly WebGPUKernel: KernelClass;
  readonly WebGPUContext: { acquire(): Promise<{ adapter: { info: AdapterInfo }; device: WebGpuDevice }> };
}

export interface Connection {
  readonly library: Library;
  readonly device: WebGpuDevice;
  readonly adapter: Adapter;
}

/** Where Debian's chromium keeps SwiftShader, a Vulkan driver that runs on the processor. */
export const swiftShader = '/usr/lib/chromium/vk_swiftshader_icd.json';

/** Whatever is collected is unloaded. */
const kept: unknown[] = [];

async function load<Module>(name: string): Promise<Module> {
  try {
    return await import(name);
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0];
    throw new InputError(
      `the gpu back end cannot load ${name} (${cause}); install it with: npm install gpu.js@2.24.1 webgpu@0.6`,
    );
  }
}

export async function connect(): Promise<Connection> {
  const { create } = await load<{ create(flags: string[]): unknown }>('webgpu');
  const { default: library } = await load<{ default: Library }>('gpu.js');
  // Chromium has a Vulkan loader beside its driver, and the system may have none.
  const driver = process.env.VK_ICD_FILENAMES;
  const loader = driver && join(dirname(driver), 'libvulkan.so.1');
  if (loader && existsSync(loader)) kept.push(koffi.load(loader));
  const host = globalThis as { navigator?: { gpu?: unknown } };
  host.navigator ??= {};
  host.navigator.gpu ??= create([]);
  const { adapter, device } = await library.WebGPUContext.acquire().catch((error: Error) => {
    const cause = error.message.includes('no adapter') ? 'found no WebGPU adapter' : `cannot start: ${error.message}`;
    throw new InputError(
      `the gpu back end ${cause}. With a GPU, install its driver (on Linux, its Vulkan driver and libvulkan1). ` +
        `Without one, use the software adapter SwiftShader: on Debian, apt install chromium and set VK_ICD_FILENAMES=${swiftShader}`,
    );
  });
  const { vendor, device: model, description, isFallbackAdapter } = adapter.info;
  const name = `${[vendor, model.replace(/-$/, '')].join(' ').trim()}${description && ` (${description})`}`;
  const software = isFallbackAdapter === true || /swiftshader|llvmpipe|lavapipe|basic.render/i.test(name);
  return { library, device, adapter: { name, software } };
}
