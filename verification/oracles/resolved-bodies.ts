// Closed forms for single rigid bodies in a fluid.
import { bisect, integrate } from './ode.js';

/** Along gravity, of a body at rest in an inviscid fluid. */
export function freeAcceleration(gravity: number, densityRatio: number, addedMass: number): number {
  return (gravity * (densityRatio - 1)) / (densityRatio + addedMass);
}

/** In the middle of a square or a cube, taken as a round vessel of the same volume. `size` is the diameter over its side. */
export function confinedAddedMass(shape: 'disk' | 'sphere', size: number): number {
  const filled = shape === 'disk' ? (Math.PI * size ** 2) / 4 : (Math.PI * size ** 3) / 6;
  return shape === 'disk' ? (1 + filled) / (1 - filled) : (0.5 + filled) / (1 - filled);
}

/** Of a disk that has gained speed evenly from rest, while its boundary layer is thin: from Stokes's 1 + 4 √(ν/p)/R. */
export function viscousAddedMass(radius: number, kinematicViscosity: number, time: number): number {
  return 1 + (16 / 3) * Math.sqrt((kinematicViscosity * time) / (Math.PI * radius ** 2));
}

/** On a unit length of a cylinder at rest inside one that turns. */
export function couetteTorque(inner: number, outer: number, viscosity: number, spin: number): number {
  return (4 * Math.PI * viscosity * spin * (inner * outer) ** 2) / (outer ** 2 - inner ** 2);
}

/** k² of the slowest mode of a free disk and the fluid around it, by shooting from the disk to the container. */
export function spinUpEigenvalue(inner: number, outer: number, densityRatio: number): number {
  const atContainer = (eigenvalue: number): number =>
    integrate(
      (radius, [speed, slope]) => [slope, speed / radius ** 2 - slope / radius - eigenvalue * speed],
      [1, 1 / inner - (densityRatio * eigenvalue * inner) / 4],
      inner,
      outer,
      (outer - inner) / 400,
    )[0];
  let upper = 0.1 / (outer - inner) ** 2;
  while (atContainer(upper) > 0) upper *= 1.5;
  return bisect(atContainer, 0, upper);
}

/** Where the repulsion (M g / ε)(1 − gap/range)² bears a body's weight less its buoyancy. */
export function restingGap(range: number, softness: number, densityRatio: number): number {
  return range * (1 - Math.sqrt(softness * (1 - 1 / densityRatio)));
}

/** The terminal speed of a sphere with this weight less buoyancy, per volume. */
export function schillerNaumannSpeed(
  diameter: number,
  weight: number,
  { density, viscosity }: { density: number; viscosity: number },
): number {
  const stokes = (weight * diameter ** 2) / (18 * viscosity);
  return bisect(
    (speed) => speed * (1 + 0.15 * ((density * speed * diameter) / viscosity) ** 0.687) - stokes,
    0,
    stokes,
  );
}
