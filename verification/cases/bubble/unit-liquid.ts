// What the cases share that compare the radii of a few unequal bubbles with their rules.
import {
  type Backend,
  createSuspension,
  type RayleighPlessetOptions,
  type Sphere,
  type Suspension,
} from '../../../solver/index.js';
import { balancingGas, type Nucleus } from '../../oracles/bubble-dynamics.js';

// All terms are of one size.
export const liquid = { fluidDensity: 1.7, viscosity: 0.05, surfaceTension: 0.1, vapourPressure: 0.3 };
export const [polytropicExponent, addedMass] = [1.2, 0.5];
const gravity = -0.4;
const ambientPressure = '3 + 1.5 sin(3 t)';
const ambientAt = (time: number): number => 3 + 1.5 * Math.sin(3 * time);
export const stream = [0.02, -0.03, 0.01] as const;

/** In a uniform stream, whose pressure is linear in x and t, and grows with the depth along z. */
export function immerse(
  backend: Backend,
  particles: Sphere[],
  options: Partial<RayleighPlessetOptions>,
  weighs = true,
): Promise<Suspension> {
  const { fluidDensity: density, viscosity, surfaceTension, vapourPressure } = liquid;
  const side = { type: 'inflow', velocity: stream } as const;
  return createSuspension({
    flow: {
      backend,
      grid: { cells: [6, 2, 2], size: [6, 4, 5] },
      fluid: { density, viscosity },
      boundaries: { z: side },
      gravity: [0, 0, weighs ? gravity : 0],
    },
    particles,
    coupling: 'one-way',
    prescribed: { velocity: stream, pressure: '0.2 x + 0.3 t' },
    forces: { drag: false, addedMass, pressureGradient: false },
    rayleighPlesset: { ambientPressure, surfaceTension, vapourPressure, polytropicExponent, ...options },
  });
}

export const pressureOn =
  ({ position: [x, , z] }: Sphere, ambient = ambientAt) =>
  (time: number): number =>
    ambient(time) + 0.2 * x + 0.3 * time + liquid.fluidDensity * gravity * z;

export const nucleusOf = (
  sphere: Sphere,
  gasPressure = balancingGas(liquid, sphere.radius, pressureOn(sphere)(0)),
): Nucleus => ({
  ...liquid,
  polytropicExponent,
  radius: sphere.radius,
  gasPressure,
});
