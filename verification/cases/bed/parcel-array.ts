// What the two beds of colliding parcels share (Patankar 2001, sections 4.3 and 4.4).
import { createRandom, type Sphere, type Triple } from '../../../solver/index.js';
import { type Column, gravity } from './column.js';

export const parcelSource =
  'Patankar and Joseph (2001), Modeling and numerical simulation of particulate flows by the Eulerian-Lagrangian approach';

/** Of the array at the start. */
const height = 0.3;

/** Parcels of particles of this diameter, in rows across the column, lightly shaken so that they do not stay in them. */
export function parcelArray(
  { size, density, diameters }: Column,
  diameter: number,
  rows: Triple,
  seed: number,
): Sphere[] {
  const random = createRandom(seed);
  const shake = (): number => 0.1 * Math.sqrt(gravity * diameters[0]) * (2 * random() - 1);
  const [wide, deep, high] = rows;
  return Array.from({ length: wide * deep * high }, (_, site) => ({
    position: [
      (((site % wide) + 0.5) * size[0]) / wide,
      (((Math.floor(site / wide) % deep) + 0.5) * size[1]) / deep,
      ((Math.floor(site / (wide * deep)) + 0.5) * height) / high,
    ],
    velocity: [shake(), shake(), shake()],
    radius: diameter / 2,
    density,
    weight: (diameters[0] / diameter) ** 3,
  }));
}
