import { suspend } from '../coupling/testing.js';

export const grain = { radius: 0.005, density: 2000 };
export const grainVolume = (4 / 3) * Math.PI * grain.radius ** 3;

/** Water rises at 0.1 m/s through a unit cube with walls along x. */
export function duct(backend, options, flow = {}) {
  return suspend(backend, {
    flow: {
      boundaries: { x: { type: 'slip' }, z: [{ type: 'inflow', velocity: [0, 0, 0.1] }, { type: 'open' }] },
      initial: { velocity: [0, 0, 0.1] },
      ...flow,
    },
    particles: [],
    capacity: 20_000,
    ...options,
  });
}

export const injectors = [
  { ...grain, side: 'lower-z', solidFraction: '0.001 * (1 + x)', velocity: [0.3, 0, 0.5], parcelsPerCell: 3.3 },
  {
    ...grain,
    disc: { centre: [0.5, 0.5, 0], normal: [0, 0, 1], diameter: 0.4 },
    volumeRate: '1e-3 * t',
    velocity: [0, 0, 0.6],
    weight: 10,
    species: 1,
  },
];
