import type { Box } from './backend.js';
import { HostBackend } from './host.js';
import type { AnyFunction } from './kernel.js';
import type { Reduction } from './launcher.js';
import { sourceOf } from './source.js';
import { argumentType, type KernelType } from './types.js';

type Loop = (box: Box, given: unknown) => number;

/** `magnitudes` adds up the absolute values of the terms of a sum. */
type Gathering = Reduction | 'magnitudes';

const loops = new Map<AnyFunction, Partial<Record<Gathering, Loop>>>();

/** Runs each kernel function as written, on one thread. */
export class JavaScriptBackend extends HostBackend {
  readonly name = 'js';
  readonly threads = 1;

  constructor(readonly note?: string) {
    super();
  }

  launch(kernel: AnyFunction, box: Box, values: unknown, reduction: Gathering): number {
    let known = loops.get(kernel);
    if (!known) {
      known = {};
      loops.set(kernel, known);
    }
    known[reduction] ??= createLoop(kernel, reduction);
    return known[reduction](box, values);
  }
}

/** Each kernel gets a loop of its own, because the engine inlines only at a call that has seen one function. */
function createLoop(kernel: AnyFunction, reduction: Gathering): Loop {
  const call = `kernel(${kernel.length === 2 ? 'i' : 'i, j, k'}, values)`;
  const neutral = reduction === 'maximum' ? '-Infinity' : '0';
  const combine = (total: string, value: string): string =>
    ({
      none: value,
      sum: `${total} += ${value}`,
      magnitudes: `${total} += Math.abs(${value})`,
      maximum: `${total} = Math.max(${total}, ${value})`,
    })[reduction];
  const body = `return function ${kernel.name}Loop({ first, end }, given) {
    const values = ${unwrap(argumentType(sourceOf(kernel)), 'given')};
    let total = ${neutral};
    for (let k = first[2]; k < end[2]; k++) for (let j = first[1]; j < end[1]; j++) {
      let row = ${neutral};
      for (let i = first[0]; i < end[0]; i++) ${combine('row', call)};
      ${combine('total', 'row')};
    }
    return total;
  }`;
  return new Function('kernel', body)(kernel);
}

function unwrap(type: KernelType, path: string): string {
  if (type.kind !== 'record') return type.kind === 'array' ? `${path}.values` : path;
  return `{ ${[...type.fields].map(([name, field]) => `${name}: ${unwrap(field, `${path}.${name}`)}`).join(', ')} }`;
}
