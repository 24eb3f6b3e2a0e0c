// A fixed body in a uniform stream of unit speed and density.
import {
  type Backend,
  type Body,
  createResolvedFlow,
  type GridOptions,
  type ResolvedFlow,
} from '../../../solver/index.js';
import { slip } from './shared.js';

export function holdInStream(backend: Backend, body: Body, grid: GridOptions, reynolds: number): Promise<ResolvedFlow> {
  const velocity = [1, 0, 0] as const;
  return createResolvedFlow({
    flow: {
      backend,
      grid,
      fluid: { density: 1, viscosity: 1 / reynolds },
      boundaries: {
        x: [
          { type: 'inflow', velocity },
          { type: 'outflow', speed: 1 },
        ],
        y: slip,
        ...(body.shape === 'sphere' && { z: slip }),
      },
      initial: { velocity },
    },
    bodies: [{ ...body, motion: 'fixed' }],
  });
}
