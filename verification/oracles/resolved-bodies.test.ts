import { expect, test } from 'vitest';
import { couetteTorque, schillerNaumannSpeed, spinUpEigenvalue } from './resolved-bodies.js';

test('spin-up has the root of the Bessel equation, and that of a lumped mass for a heavy disk', () => {
  expect(spinUpEigenvalue(1, 2, 1)).toBeCloseTo(3.8827, 4);
  expect((spinUpEigenvalue(1, 2, 1e6) * ((1e6 * Math.PI) / 2)) / couetteTorque(1, 2, 1, 1)).toBeCloseTo(1, 4);
});

test('the terminal speed of the sphere in the tilted channel', () => {
  expect(schillerNaumannSpeed(0.002, 34 * 9.82, { density: 1115, viscosity: 1115 * 3.125e-6 })).toBeCloseTo(0.01297, 4);
});
