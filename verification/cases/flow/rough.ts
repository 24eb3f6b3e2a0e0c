// The rough random flows whose terms are compared with their definitions.
import type { Backend, Flow, FlowOptions } from '../../../solver/index.js';
import { type Field, three, waves } from '../../oracles/frames.js';
import type { Motion } from '../../oracles/motion.js';
import type { Staggered, Values } from '../../oracles/staggered.js';
import { readMotion, unevenGrid } from './terms.js';

export const gravity = [3, -8, 5] as const;
export const [viscosity, diffusion] = [0.02, 0.03];

/** A formula that tells its four variables apart, and the same as a function. */
export const lopsided = {
  formula: 'x + 2 y^2 - 3 x z + z + t',
  at: (x: number, y: number, z: number, t = 0): number => x + 2 * y * y - 3 * x * z + z + t,
};

export interface Start extends Pick<FlowOptions, 'backend' | 'grid' | 'pressureSolver'> {
  readonly initial: { readonly velocity?: readonly [Field, Field, Field]; readonly scalar?: Field };
}

/** Waves and noise, between −1 and 1. */
export function roughField(random: () => number): Field {
  const smooth = waves(random, unevenGrid.size);
  return (x, y, z) => 0.7 * smooth(x, y, z) + 0.6 * (random() - 0.5);
}

export function roughStart(backend: Backend, random: () => number, speed = 1): Start {
  const [ripple, parts] = [roughField(random), three(() => roughField(random))];
  const velocity = three(
    (axis): Field =>
      (x, y, z) =>
        speed * parts[axis](x, y, z),
  );
  return {
    backend,
    grid: unevenGrid,
    initial: { velocity, scalar: (x, y, z) => 0.5 + 0.4 * ripple(x, y, z) },
    pressureSolver: { tolerance: 1e-13 },
  };
}

/** Of a flow that is periodic along all axes. */
export async function readState(flow: Flow): Promise<{ grid: Staggered; motion: Motion; density: Values }> {
  const motion = await readMotion(flow);
  return { grid: motion.grid, motion, density: motion.grid.field((await flow.read('density')).values) };
}
