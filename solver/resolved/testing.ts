import { createBackend } from '../compute/create-backend.js';
import { createResolvedFlow } from './create-resolved-flow.js';

export const native = await createBackend({ threads: 1 });
export const wall = { type: 'wall' };

/** On a grid of unit cells, periodic unless `flow` has boundaries. */
export function resolve(cells, bodies, flow = {}, rest = {}) {
  return createResolvedFlow({
    flow: { backend: native, grid: { cells, size: cells }, fluid: { density: 1, viscosity: 0.1 }, ...flow },
    bodies,
    ...rest,
  });
}

export function disk(x, y, radius, rest = {}) {
  return { shape: 'disk', position: [x, y, 0], radius, density: 1, ...rest };
}

export function plate(width, height, rest = {}) {
  const vertices = [0, 1, 3, 2].map((corner) => [(corner & 1) * width, (corner >> 1) * height]);
  return { shape: 'polygon', vertices, density: 1, ...rest };
}

/** Light and heavy, round and not, in contact and across a periodic side, with enough bodies for the search. */
export function medley(backend, scale = 1) {
  const row = Array.from({ length: 8 }, (_, index) => disk(8 * index + 1, 4.6, 2.5, { density: 0.01 * 4 ** index }));
  const others = [
    plate(9, 3, { position: [12, 14, 0], angle: 0.3, density: 3 }),
    { shape: 'container', position: [40, 22, 0], radius: 7, thickness: 2, motion: 'driven', spin: [0, 0, '0.01 t'] },
    disk(41, 21, 3, { density: 0.5 }),
  ];
  return resolve([64 * scale, 34 * scale, 1], [...row, ...others], {
    backend,
    boundaries: { y: [wall, { type: 'open' }] },
    gravity: [0.01, -0.02, 0],
  });
}

export async function outcome(resolved) {
  const { flow } = resolved;
  return [await resolved.readBodies(), (await flow.read('velocityX')).values, (await flow.read('pressure')).values];
}
