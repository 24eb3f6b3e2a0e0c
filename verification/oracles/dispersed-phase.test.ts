import { erf, gamma } from 'mathjs';
import { expect, test } from 'vitest';
import { BassetSettling } from './basset.js';
import { integrate } from './ode.js';
import { ParticleStream } from './particle-stream.js';

const sphereOf = (particleDensity) =>
  new BassetSettling({ diameter: 1e-4, particleDensity, fluidDensity: 1000, viscosity: 1e-3, addedMass: 0.5 });

test('the transient of a light sphere with history is the closed form in erfc', () => {
  const sphere = sphereOf(100);
  const { memory, responseTime } = sphere;
  const [fast, slow] = [1, -1].map((sign) => (memory + sign * Math.sqrt(memory ** 2 - 4)) / 2);
  const scaled = (value) => Math.exp(value ** 2) * (1 - erf(value));
  for (const time of [1e-3, 0.1, 1]) {
    const rest = (fast * scaled(slow * Math.sqrt(time)) - slow * scaled(fast * Math.sqrt(time))) / (fast - slow);
    expect(sphere.share(time * responseTime)).toBeCloseTo(1 - rest, 10);
  }
});

test.each([625, 2500, 1e9])(
  'at a density of %f it is the power series of the transform, and ends as 1/√t',
  (density) => {
    const sphere = sphereOf(density);
    let [series, coefficient, earlier] = [0, 1, 0];
    for (let order = 0; order < 80; order++) {
      series += (coefficient * 2 ** (order / 2 + 1)) / gamma(order / 2 + 2);
      [coefficient, earlier] = [-sphere.memory * coefficient - earlier, coefficient];
    }
    expect(sphere.share(2 * sphere.responseTime)).toBeCloseTo(series, 10);
    expect(((1 - sphere.share(1e5 * sphere.responseTime)) * Math.sqrt(1e5 * Math.PI)) / sphere.memory).toBeCloseTo(
      1,
      3,
    );
  },
);

test.each([0.1, 0.25, 0.8])('the stream at St = %f follows the equation of motion', (stokes) => {
  const stream = new ParticleStream(stokes, () => 0.01);
  const [y, v] = integrate((_, [y, v]) => [v, (1 - y - v) / stokes], [0.25, 0], 0, 1, 1e-3);
  expect(stream.height(0.25, 1)).toBeCloseTo(y, 10);
  expect(stream.force(1, y) / stream.solidFraction(1, y)).toBeCloseTo((1 - y - v) / stokes, 10);
  expect(stream.solidFraction(1, y) * (1 - stream.height(0, 1))).toBeCloseTo(0.01, 12);
});
