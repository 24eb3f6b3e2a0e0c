import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lastOf, outputs, place, run, stopAfter } from '../testing.js';

const spray = readFileSync(new URL('../../../examples/setups/spray-in-crossflow.yaml', import.meta.url), 'utf8');
const small = {
  'grid.cells': '[8, 2, 4]',
  'time.end': 0.12,
  'parcels.injectors[0].weight': 2000,
  'parcels.injectors[1].weight': 300,
};

test('the spray of the example is accounted for, and stopped again and again it writes the same bytes', async () => {
  const whole = await run(place(spray), { set: small });
  expect([whole.status, whole.warnings]).toEqual(['finished', []]);
  const [entered, left, held] = ['massEntered', 'massLeft', 'massHeld'].map((name) => lastOf(whole.totals, name)[0]);
  expect(entered / (0.12 * 7e-5)).toBeCloseTo(1, 1);
  expect(left).toBeGreaterThan(0.1 * entered);
  expect((left + held) / entered).toBeCloseTo(1, 12);
  const split = place(spray);
  for (let sitting = 0; (await run(split, { set: small, resume: sitting > 0, ...stopAfter(9) })).status === 'stopped'; )
    sitting++;
  expect(outputs(split.out)).toEqual(outputs(whole.out));
}, 60_000);

const box = {
  grid: { cells: [2, 2, 2], size: [1, 1, 1] },
  fluid: { density: 1, viscosity: 1e-9 },
  boundaries: { x: { type: 'wall' } },
  coupling: 'one-way',
  time: { end: 0.2 },
};

test('weights come from a group or a file, and count in the totals of those that stay', async () => {
  const particles = [
    { positions: [[0.95, 0.5, 0.5]], velocity: [1, 0, 0], radius: 0.001, mass: 1, weight: 7 },
    { file: 'parcels.csv', radius: 0.001, mass: 1 },
  ];
  const table = 'x,y,z,vx,vy,vz,weight\n0.2,0.5,0.5,0,1,0,1\n0.6,0.5,0.5,0,0,0,3\n';
  const { totals } = await run(
    place({ ...box, particles, parcels: { sides: { x: 'remove' } } }, { 'parcels.csv': table }),
  );
  expect(['massLeft', 'massHeld', 'parcels'].map((name) => lastOf(totals, name)[0])).toEqual([7, 4, 2]);
  expect(lastOf(totals, 'particleCentre')[0]).toBeCloseTo(0.5, 8);
  expect(lastOf(totals, 'particleEnergy')[0]).toBeCloseTo(0.5, 4);
});

test('parcels that collide are placed clear of each other, and keep their energy with the spin of their spheres', async () => {
  const particles = [
    { random: { count: 20 }, radius: 0.01, density: 1000, weight: 1000, agitation: 1 },
    { random: { count: 20 }, radius: 0.02, density: 500, weight: 27, spin: [0, 30, 0] },
  ];
  const hardSpheres = { friction: 100, tangentialRestitution: 1 };
  const { totals, warnings } = await run(place({ ...box, particles, hardSpheres, forces: { drag: false } }));
  const [energy] = totals.find(({ name }) => name === 'particleEnergy').components;
  expect(warnings).toEqual([]);
  expect(energy.at(-1) / energy[0]).toBeCloseTo(1, 9);
});

const injector = { side: 'lower-x', volumeRate: 1e-6, diameter: 0.01, density: 1 };

test.each([
  [{ parcels: { injectors: [injector] } }, /parcels: injectors and number control need a capacity/],
  [{ parcels: { injectors: [{ ...injector, radius: 1 }] } }, /injectors\[0\]: needs only one of diameter, radius/],
  [{ parcels: { injectors: [{ ...injector, side: 'lower-y' }] }, capacity: 9 }, /injectors: the y axis is periodic/],
  [{ parcels: { injectors: [injector] }, probes: [{ name: 'p', particle: 0 }] }, /no probe can follow one/],
  [{ parcels: { targetPerCell: 2 } }, /particles/],
  [{ parcels: { injectors: [injector] }, contacts: { stiffness: 1 } }, /parcels: .* takes no collisions/],
])('%j is refused', async (entries, message) => {
  await expect(run(place({ ...box, ...entries }))).rejects.toThrow(message);
});
