// A fixed body in a uniform stream of unit speed and density.
import {
  type Backend,
  type Body,
  createResolvedFlow,
  type GridOptions,
  type ResolvedFlow,
} from '../../../solver/index.js';
import { parameter } from '../../harness/parameters.js';
import { slip } from './shared.js';

export const pressureTolerance = parameter.between(1e-3, 1e-8, 1e-3, {
  description: 'relative residual of the pressure solves; each step makes up what the last one left',
});

interface Stream {
  readonly grid: GridOptions;
  readonly reynolds: number;
  readonly pressureTolerance: number;
}

export function holdInStream(backend: Backend, body: Body, stream: Stream): Promise<ResolvedFlow> {
  const velocity = [1, 0, 0] as const;
  return createResolvedFlow({
    flow: {
      backend,
      grid: stream.grid,
      fluid: { density: 1, viscosity: 1 / stream.reynolds },
      boundaries: {
        x: [
          { type: 'inflow', velocity },
          { type: 'outflow', speed: 1 },
        ],
        y: slip,
        ...(body.shape === 'sphere' && { z: slip }),
      },
      initial: { velocity },
      pressureSolver: { tolerance: stream.pressureTolerance },
    },
    bodies: [{ ...body, motion: 'fixed' }],
  });
}
