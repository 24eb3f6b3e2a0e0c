import { createRandom } from '../random.js';
import { largestGap, magnification } from './agreement.js';
import { type Backend, type Box, epsilonOf, type Field } from './backend.js';
import type { HostField } from './host.js';
import { JavaScriptBackend } from './javascript.js';
import { type AnyFunction, type Integers, originOf, type Reals } from './kernel.js';
import type { Reduction } from './launcher.js';
import { sourceOf } from './source.js';
import { argumentType, type KernelType } from './types.js';

type Numbers = Reals | Integers;

interface Recording {
  readonly box: Box;
  readonly reduction: Reduction;
  /** With copies of the arrays as they were before the launch. */
  readonly values: unknown;
}

export interface Disagreement {
  /** Folder and name. */
  readonly kernel: string;
  readonly launches: number;
  /** The largest difference in any output, over its largest value or, for a sum, the magnitudes of its terms. */
  readonly relative: number;
  /** The same in the round-offs of `ComparingBackend`. Infinite if an integer differs. */
  readonly roundOffs: number;
}

/** A copy of a kernel's arguments. Arrays that were one stay one. */
function rebuild(
  kernel: AnyFunction,
  values: unknown,
  array: (field: HostField) => Field<Numbers>,
  real = (value: number): number => value,
): { values: unknown; fields: Field<Numbers>[] } {
  const copies = new Map<unknown, Field<Numbers>>();
  const visit = (type: KernelType, value: unknown): unknown => {
    if (type.kind === 'record')
      return Object.fromEntries([...type.fields].map(([name, field]) => [name, visit(field, Object(value)[name])]));
    if (type.kind !== 'array') return type.kind === 'real' ? real(value as number) : value;
    if (!copies.has(value)) copies.set(value, array(value as HostField));
    return copies.get(value);
  };
  return { values: visit(argumentType(sourceOf(kernel)), values), fields: [...copies.values()] };
}

function copyTo(backend: Backend, values: Numbers, real = (value: number): number => value): Field<Numbers> {
  return values instanceof Int32Array ? backend.integers(values) : backend.reals(values.map(real));
}

/** What a launch returns, and then all its arrays. */
async function replay(
  backend: Backend,
  kernel: AnyFunction,
  { box, reduction, values }: Recording,
  real?: (value: number) => number,
): Promise<Numbers[]> {
  const copy = rebuild(kernel, values, (field) => copyTo(backend, field.values, real), real);
  const method = backend[reduction === 'none' ? 'run' : reduction] as (
    ...given: unknown[]
  ) => Promise<number> | undefined;
  const result = await method.call(backend, kernel, box, copy.values);
  return [Float64Array.of(result ?? 0), ...(await Promise.all(copy.fields.map((field) => backend.read(field))))];
}

/** The js back end, which also keeps launches 1, 4, 16 and so on of each kernel, to repeat them on other back ends. */
export class Recorder extends JavaScriptBackend {
  private readonly kernels = new Map<AnyFunction, { count: number; recordings: Recording[] }>();

  /** The next launch of each kernel counts as its first. */
  restart(): void {
    for (const entry of this.kernels.values()) entry.count = 0;
  }

  override launch(kernel: AnyFunction, box: Box, values: unknown, reduction: Reduction): number {
    const entry = this.kernels.get(kernel) ?? { count: 0, recordings: [] };
    const empty = box.end.some((end, axis) => end <= box.first[axis]);
    if (!empty && Math.log2(++entry.count) % 2 === 0) {
      const copy = rebuild(kernel, values, (field) => copyTo(this, field.values));
      entry.recordings.push({ box, reduction, values: copy.values });
      this.kernels.set(kernel, entry);
    }
    return super.launch(kernel, box, values, reduction);
  }

  async compare(backend: Backend): Promise<Disagreement[]> {
    const [reference, random, epsilon] = [new JavaScriptBackend(), createRandom(1), epsilonOf(backend)];
    const shake = (value: number): number => value * (1 + 4 * magnification * epsilon * (random() - 0.5));
    const found: Disagreement[] = [];
    for (const [kernel, { recordings }] of this.kernels) {
      let [relative, roundOffs] = [0, 0];
      for (const recording of recordings) {
        const [expected, actual] = [
          await replay(reference, kernel, recording),
          await replay(backend, kernel, recording),
        ];
        const shaken = await Promise.all([0, 1, 2].map(() => replay(reference, kernel, recording, shake)));
        const { values } = rebuild(kernel, recording.values, (field) => copyTo(reference, field.values));
        const terms = recording.reduction === 'sum' ? reference.launch(kernel, recording.box, values, 'magnitudes') : 0;
        for (const [index, wanted] of expected.entries()) {
          const gap = (outcome: Numbers[]): number =>
            largestGap(Float64Array.from(outcome[index]), Float64Array.from(wanted));
          const difference = gap(actual);
          const size = Math.max(largestGap(Float64Array.from(wanted)), index === 0 ? terms : 0);
          if (difference === 0) continue;
          const response = Math.max(...shaken.map((outcome) => gap(outcome) || 0)) / magnification;
          relative = Math.max(relative, difference / (size || difference));
          roundOffs = Math.max(roundOffs, difference / (wanted instanceof Int32Array ? 0 : epsilon * size + response));
        }
      }
      const { url, name } = originOf(kernel);
      found.push({ kernel: `${url.split('/').at(-2)}/${name}`, launches: recordings.length, relative, roundOffs });
    }
    return found.sort((one, other) => one.kernel.localeCompare(other.kernel));
  }
}
