import { createRandom } from '../random.js';
import type { Box } from './backend.js';
import { HostBackend, type HostField } from './host.js';
import type { JavaScriptBackend } from './javascript.js';
import type { AnyFunction } from './kernel.js';
import type { Reduction } from './launcher.js';
import { sourceOf } from './source.js';
import { argumentType, type KernelType } from './types.js';

export const magnification = 1024;

/** Runs every launch on two back ends from the same input, and keeps the largest difference for each kernel. */
export class ComparingBackend extends HostBackend {
  readonly name: HostBackend['name'];
  readonly threads: number;
  /**
   * In units of round-off: how far each output moves when the inputs move by their last bit. A fixed relative
   * tolerance would be too tight for a residual, which cancels to nothing, and too loose for all else. A sum is
   * rounded at the size of its partial sums, which depend on its order and are bounded by the magnitudes of its terms.
   */
  readonly differences = new Map<AnyFunction, number>();
  private readonly random = createRandom(1);

  constructor(
    private readonly subject: HostBackend,
    private readonly reference: JavaScriptBackend,
  ) {
    super();
    this.name = subject.name;
    this.threads = subject.threads;
    this.reals = subject.reals.bind(subject);
    this.integers = subject.integers.bind(subject);
  }

  launch(kernel: AnyFunction, box: Box, values: unknown, reduction: Reduction): number {
    const arrays = [...new Set(fieldsOf(argumentType(sourceOf(kernel)), values))].map((field) => field.values);
    const inputs = arrays.map((array) => array.slice());
    const restore = (shake: number): void => {
      for (const [index, array] of arrays.entries()) {
        const shaken = (value: number): number => value * (1 + shake * (this.random() - 0.5));
        array.set(shake > 0 && array instanceof Float64Array ? inputs[index].map(shaken) : inputs[index]);
      }
    };
    const outcome = (backend: HostBackend, shake: number): Float64Array[] => {
      restore(shake);
      const result = backend.launch(kernel, box, values, reduction);
      return [Float64Array.of(result), ...arrays.map((array) => Float64Array.from(array))];
    };
    const expected = outcome(this.reference, 0);
    // The shakes are magnified, and there are three, lest one be rounded away or cancel by chance.
    const shaken = [0, 1, 2].map(() => outcome(this.reference, 4 * magnification * Number.EPSILON));
    restore(0);
    const terms = reduction === 'sum' ? this.reference.launch(kernel, box, values, 'magnitudes') : 0;
    const actual = outcome(this.subject, 0);
    const ratios = expected.map((array, index) => {
      const difference = largestGap(actual[index], array);
      const roundOff =
        Number.EPSILON * Math.max(largestGap(array), index === 0 ? terms : 0) +
        Math.max(...shaken.map((each) => largestGap(each[index], array) || 0)) / magnification;
      return difference && difference / roundOff;
    });
    this.differences.set(kernel, Math.max(this.differences.get(kernel) ?? 0, ...ratios));
    return actual[0][0];
  }
}

export function largestGap(values: Float64Array, others?: Float64Array): number {
  const gap = (value: number, other = 0): number => (value === other ? 0 : Math.abs(value - other));
  return values.reduce((most, value, index) => Math.max(most, gap(value, others?.[index])), 0);
}

export function fieldsOf(type: KernelType, value: unknown): HostField[] {
  if (type.kind !== 'record') return type.kind === 'array' ? [value as HostField] : [];
  return [...type.fields].flatMap(([name, field]) => fieldsOf(field, (value as Record<string, unknown>)[name]));
}
