import type { AnyFunction } from './kernel.js';
import { sourceOf } from './source.js';
import { callKernel } from './statements.js';
import { argumentType, integer, isNumber, type KernelType } from './types.js';
import { Unit, type Value } from './unit.js';

export type Reduction = 'none' | 'sum' | 'maximum';

/** Before a kernel's own numbers come: first index, end and tile size along three axes, then the thread count. */
export const headerLength = 10;

/** The C file of one kernel, with these closures inlined in the order in which its arguments declare them. */
export function translateKernel(
  kernel: AnyFunction,
  closures: readonly AnyFunction[],
  reduction: Reduction,
  unit = new Unit(),
): string {
  const source = sourceOf(kernel);
  const next = { number: headerLength, array: 0, closure: 0 };
  const unpack = (type: KernelType): Value => {
    if (type.kind === 'record') return unit.record([...type.fields].map(([name, field]) => [name, unpack(field)]));
    if (type.kind === 'closure') return { code: '0', type: { ...type, target: sourceOf(closures[next.closure++]) } };
    const slot = type.kind === 'array' ? `arrays[${next.array++}]` : `numbers[${next.number++}]`;
    return { code: `(${unit.spell(type)})${slot}`, type };
  };
  const values = unpack(argumentType(source));
  const indices = ['start + lane', 'j', 'k'].slice(0, source.node.params.length - 1);
  const call = callKernel(unit, source, [
    ...indices.map((code) => ({ code, type: integer })),
    { code: 'values', type: values.type },
  ]);
  if (reduction !== 'none' && !isNumber(call.type)) source.module.refuse(source.node, 'only numbers can be reduced');
  return `${unit}\n${driver(`${unit.spell(values.type)} values = ${values.code};`, call.code, reduction)}`;
}

// Tiles, and the lanes within one, depend on the range alone, and are combined in order: any thread count gives
// the same bits. Tiles run along z first, so a stencil finds the plane below still in the cache.
function driver(unpack: string, call: string, reduction: Reduction): string {
  const reduces = reduction !== 'none';
  const neutral = reduction === 'maximum' ? '-__builtin_inf()' : '0';
  const combine = (total: string, value: string): string =>
    reduction === 'maximum' ? `${total} = real_max(${total}, ${value});` : `${total} += ${value};`;
  return `#define LANES ${reduces ? 32 : '(1LL << 40)'}
static __attribute__((noinline)) double tile(const double *numbers, void *const *arrays, const Integer *place) {
  ${unpack}
  Integer first[3], end[3];
  for (int axis = 0; axis < 3; axis++) {
    first[axis] = (Integer)numbers[axis] + place[axis] * (Integer)numbers[6 + axis];
    end[axis] = integer_min(first[axis] + (Integer)numbers[6 + axis], (Integer)numbers[3 + axis]);
  }
  double total = ${neutral};
  ${reduces ? 'double lanes[LANES]; for (int lane = 0; lane < LANES; lane++) lanes[lane] = total;' : ''}
  for (Integer k = first[2]; k < end[2]; k++) for (Integer j = first[1]; j < end[1]; j++)
    for (Integer start = first[0]; start < end[0]; start += LANES) {
      const Integer count = integer_min(LANES, end[0] - start);
#pragma omp simd
      for (Integer lane = 0; lane < count; lane++) ${reduces ? combine('lanes[lane]', call) : `${call};`}
    }
  ${reduces ? `for (int lane = 0; lane < LANES; lane++) ${combine('total', 'lanes[lane]')}` : ''}
  return total;
}
double launch(const double *numbers, void *const *arrays, double *partial) {
  Integer tiles[3];
  for (int axis = 0; axis < 3; axis++) tiles[axis] = __builtin_ceil((numbers[3 + axis] - numbers[axis]) / numbers[6 + axis]);
  const Integer count = tiles[0] * tiles[1] * tiles[2];
#define EACH_TILE for (Integer index = 0; index < count; index++) partial[index] = tile(numbers, arrays, \\
  (Integer[]){ index / tiles[2] % tiles[0], index / tiles[2] / tiles[0], index % tiles[2] });
  if (numbers[9] > 1) {
#pragma omp parallel for schedule(static) num_threads((int)numbers[9])
    EACH_TILE
  } else EACH_TILE
  double total = ${neutral};
  ${reduces ? `for (Integer index = 0; index < count; index++) ${combine('total', 'partial[index]')}` : ''}
  return total;
}
`;
}
