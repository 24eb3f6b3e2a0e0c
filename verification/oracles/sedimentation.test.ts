import { expect, test } from 'vitest';
import { andrewsFactor, inclinedLevel, kynchProfile, sedimentAtRest, settlingZones } from './sedimentation.js';

// The figures were worked out by a separate program.
test.each([
  [[0.1, 0.09, 0.06], 2.65, [23.75, 10.28, 4.325], [0.1217, 0.0677, 0.0984]],
  [[0.2, 0.17, 0.12], 3, [4.997, 2.111, 1.068], [0.2816, 0.1443, 0.3185]],
])('the zones of three sizes at %j', (fractions, exponent, speeds, above) => {
  const liquid = { fluidDensity: 800, viscosity: 1.9e-3, gravity: 9.81, factor: andrewsFactor(exponent, 1) };
  const species = [420e-6, 220e-6, 110e-6].map((diameter, at) => ({
    diameter,
    density: 2930,
    fraction: fractions[at],
  }));
  const zones = settlingZones(liquid, species);
  for (const [at, speed] of speeds.entries()) expect((1e3 * zones[at].speed) / speed).toBeCloseTo(1, 3);
  const found = [zones[1].fractions[1], zones[1].fractions[2], zones[2].fractions[2]];
  for (const [at, fraction] of above.entries()) expect(found[at]).toBeCloseTo(fraction, 4);
});

test('the profiles hold their volume', () => {
  const volume = (profile) =>
    Array.from({ length: 4000 }, (_, at) => profile((at + 0.5) / 4000) / 4000).reduce((a, b) => a + b);
  expect(volume(kynchProfile(0.2, 4.65, 0.4))).toBeCloseTo(0.1, 4);
  const sediment = sedimentAtRest(5, 0.7, 8991, 0.1);
  expect(volume(sediment.fractionAt)).toBeCloseTo(0.1, 5);
  expect(sediment.heightOf(0.35)).toBeCloseTo(0.1462, 4);
});

test('the level in a leaning column', () => {
  const level = inclinedLevel(0.4, 0.1301e-3, 0.05, (35 * Math.PI) / 180);
  expect(level.timeOf(0.2)).toBeCloseTo(354, 0);
  expect(level.at(level.timeOf(0.2))).toBeCloseTo(0.2, 12);
});
