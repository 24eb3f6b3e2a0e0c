// The cylinder in a channel of Schäfer and Turek.
import { type Backend, type BodyState, createResolvedFlow, type ResolvedFlow } from '../../../solver/index.js';
import { plane, wall } from './shared.js';

export const channel = { length: 2.2, height: 0.41, diameter: 0.1, fluid: { density: 1, viscosity: 1e-3 } };

/** The flow starts with the parabola of the inlet everywhere. */
export function openChannel(backend: Backend, cells: number, meanSpeed: number): Promise<ResolvedFlow> {
  const { length, height, diameter, fluid } = channel;
  const velocity = [`${(6 * meanSpeed) / height ** 2} * y * (${height} - y)`, 0, 0] as const;
  return createResolvedFlow({
    flow: {
      backend,
      grid: plane(length, height, diameter / cells),
      fluid,
      boundaries: {
        x: [
          { type: 'inflow', velocity },
          { type: 'outflow', speed: meanSpeed },
        ],
        y: wall,
      },
      initial: { velocity },
    },
    bodies: [{ shape: 'disk', position: [0.2, 0.2, 0], radius: diameter / 2, motion: 'fixed' }],
  });
}

/** The coefficient of drag, along 0, or of lift, along 1. */
export function coefficient(axis: number, meanSpeed: number): (body: Pick<BodyState, 'force'>) => number {
  return ({ force }) => (2 * force[axis]) / (channel.fluid.density * meanSpeed ** 2 * channel.diameter);
}
