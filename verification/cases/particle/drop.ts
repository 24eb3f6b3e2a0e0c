import { type Backend, createSuspension, type DragLawName, dragLaw } from '../../../solver/index.js';
import type { Settler } from '../../oracles/settling.js';

/** The downward velocity and the distance fallen at each of these times, with one step of the flow to each. */
export async function drop(
  backend: Backend,
  sphere: Settler,
  times: readonly number[],
  reach: number,
  history = false,
) {
  const { diameter, fluidDensity: density, viscosity, addedMass, surfaceTension, dragCoefficient } = sphere;
  const name = sphere.drag as DragLawName;
  const size = 8 * (reach + diameter);
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [2, 2, 2], size: [size, size, size], origin: [-size / 2, -size / 2, -size / 2] },
      fluid: { density, viscosity },
      gravity: [0, 0, -sphere.gravity],
    },
    particles: [{ position: [0, 0, 0], radius: diameter / 2, density: sphere.particleDensity }],
    coupling: 'one-way',
    forces: { drag: dragLaw(name, name === 'constant' ? { dragCoefficient } : {}), addedMass, surfaceTension, history },
  });
  const states: { slip: number; distance: number }[] = [];
  for (const time of times) {
    await suspension.step(time - suspension.time);
    const [{ velocity, position }] = await suspension.particles.read();
    states.push({ slip: -velocity[2], distance: -position[2] });
  }
  return states;
}

export function evenly(from: number, to: number, steps: number): number[] {
  return Array.from({ length: steps }, (_, index) => to - ((to - from) * (steps - 1 - index)) / steps);
}
