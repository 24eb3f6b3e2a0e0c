import { expect, test } from 'vitest';
import { couetteTorque, schillerNaumannSpeed, spinUpEigenvalue, viscousAddedMass } from './resolved-bodies.js';

test('spin-up has the root of the Bessel equation, and that of a lumped mass for a heavy disk', () => {
  expect(spinUpEigenvalue(1, 2, 1)).toBeCloseTo(3.8827, 4);
  expect((spinUpEigenvalue(1, 2, 1e6) * ((1e6 * Math.PI) / 2)) / couetteTorque(1, 2, 1, 1)).toBeCloseTo(1, 4);
});

test('a boundary layer adds the mass that the history of the shear on a flat wall gives', () => {
  // At unit acceleration the shear is 2 √(ν t / π) for each unit of slip, and the slip is 2 sin θ. Pressure adds as much.
  const [radius, viscosity, time] = [3, 1e-4, 2];
  const impulse = 2 * (2 * Math.PI * radius) * (4 / 3) * Math.sqrt(viscosity / Math.PI) * time ** 1.5;
  expect(viscousAddedMass(radius, viscosity, time)).toBeCloseTo(1 + impulse / (Math.PI * radius ** 2 * time), 12);
});

test('the terminal speed of the sphere in the tilted channel', () => {
  expect(schillerNaumannSpeed(0.002, 34 * 9.82, { density: 1115, viscosity: 1115 * 3.125e-6 })).toBeCloseTo(0.01297, 4);
});
