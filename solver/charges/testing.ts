// What the tests of charges share.
import { createRandom, createSuspension, ParticleStepper, Particles } from '../index.js';

/** Makes Coulomb's constant 1. */
export const permittivity = 1 / (4 * Math.PI);

export function boxOf(size, lower = 0) {
  const [x, y, z] = size.map((length) => ({ periodic: [lower, lower + length] }));
  return { x, y, z };
}

/** Points of unit charge at random places, two thirds of them positive. */
export function sprinkle(size, count, seed) {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, index) => ({
    position: size.map((length) => length * random()),
    radius: 1e-6,
    mass: 1,
    charge: index % 3 === 1 ? -1 : 1,
  }));
}

const contacts = { stiffness: 2e4, restitution: 0.7, friction: 0.4, stepsPerContact: 10 };
const balls = () => sprinkle([1, 1, 1], 20, 7).map((sphere) => ({ ...sphere, radius: 0.08 }));

export const chargedSimulations = {
  dry: async (backend) =>
    new ParticleStepper(new Particles(backend, balls(), { box: boxOf([1, 1, 1]) }), {
      contacts,
      charges: { permittivity },
    }),
  'in a flow': (backend) =>
    createSuspension({
      flow: {
        backend,
        grid: { cells: [4, 4, 4], size: [1, 1, 1] },
        fluid: { density: 1, viscosity: 0.1 },
        initial: { velocity: ['sin(2 pi y)', 0, 0] },
      },
      particles: balls(),
      coupling: 'two-way',
      contacts,
      charges: { permittivity, accuracy: 1e-2 },
    }),
};
