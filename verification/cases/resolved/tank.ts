// The tank and the sphere of ten Cate et al.
import { type Backend, type ConstantFluid, createResolvedFlow, type ResolvedFlow } from '../../../solver/index.js';
import { closedBox } from './shared.js';

export const tank = { width: 0.1, height: 0.16, diameter: 0.015 };

interface Release {
  /** Across the tank. */
  readonly cells: number;
  readonly fluid: ConstantFluid;
  readonly density: number;
  readonly gravity: number;
  /** Of the centre. */
  readonly height: number;
}

export function releaseSphere(
  backend: Backend,
  { cells, fluid, density, gravity, height }: Release,
): Promise<ResolvedFlow> {
  const { width, diameter } = tank;
  return createResolvedFlow({
    flow: {
      backend,
      grid: { cells: [cells, Math.round((cells * tank.height) / width), cells], size: [width, tank.height, width] },
      fluid,
      boundaries: closedBox,
      gravity: [0, -gravity, 0],
    },
    bodies: [{ shape: 'sphere', position: [width / 2, height, width / 2], radius: diameter / 2, density }],
    repulsion: { range: width / cells / 2 },
  });
}
