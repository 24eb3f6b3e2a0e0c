// Dust in an eddy that fills a square duct. The flow is a polynomial, so that its cost does not hide that of the particles.
import {
  type Backend,
  createRandom,
  createSuspension,
  type Sphere,
  type Suspension,
  type SuspensionOptions,
  type Triple,
} from '../../../solver/index.js';

export const air = { density: 1.2, viscosity: 1.8e-5 };
export const dust = { radius: 3e-5, density: 2500 };
const formulas = ['4 * x * (1 - x) * (1 - 2 * y)', '4 * y * (1 - y) * (2 * x - 1)', 'x - y'] as const;

export function eddyAt(x: number, y: number): Triple {
  return [4 * x * (1 - x) * (1 - 2 * y), 4 * y * (1 - y) * (2 * x - 1), x - y];
}

/** At random places, and moving with the fluid. */
export function* dustCloud(count: number): Generator<Required<Pick<Sphere, 'velocity'>> & Sphere> {
  const random = createRandom(1);
  for (let index = 0; index < count; index++) {
    const position = [random(), random(), random()] as const;
    yield { position, velocity: eddyAt(position[0], position[1]), radius: dust.radius, density: dust.density };
  }
}

export function createEddy(
  backend: Backend,
  cells: number,
  count: number,
  more: Pick<SuspensionOptions, 'capacity' | 'parcels'> = {},
): Promise<Suspension> {
  const side = { type: 'inflow', velocity: formulas } as const;
  return createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, cells], size: [1, 1, 1] },
      fluid: air,
      boundaries: { x: side, y: side },
    },
    ...{ particles: dustCloud(count), capacity: count, coupling: 'one-way', prescribed: { velocity: formulas } },
    ...{ forces: { drag: 'schiller-naumann', pressureGradient: false }, ...more },
  });
}
