// The part of flow/partition-invariance that runs under --mpi.
import {
  type Backend,
  createBackend,
  createFlow,
  createRandom,
  createSuspension,
  Lattice,
  ParticleStepper,
  Particles,
  type Sphere,
} from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { difference, largestMagnitude, rootMeanSquare } from '../../oracles/norms.js';

type Simulate = (backend: Backend, seed: number) => Promise<Record<string, Float64Array>>;

/** Odd, so that the slabs differ and coarse cells straddle them. */
const layers = 25;

function wave(seed: number): (x: number, y: number, z: number) => number {
  const phase = 2 * Math.PI * createRandom(seed)();
  return (x, y, z) => Math.sin(2 * Math.PI * x + phase) * Math.cos(2 * Math.PI * y) * Math.cos(2 * Math.PI * z + 1);
}

const channel: Simulate = async (backend, seed) => {
  const flow = await createFlow({
    backend,
    grid: { cells: [14, 12, layers], size: [1, 1, 1] },
    fluid: { density: 1, viscosity: 2e-3 },
    boundaries: { z: { type: 'wall' } },
    initial: { velocity: [wave(3 * seed), wave(3 * seed + 1), wave(3 * seed + 2)] },
  });
  for (let taken = 0; taken < 10; taken++) await flow.step(0.1 / layers);
  return { velocity: (await flow.read('velocityZ')).values, pressure: (await flow.read('pressure')).values };
};

const amongSpheres: Simulate = async (backend, seed) => {
  const random = createRandom(seed);
  const spheres = [0, 0.5].map((share) => ({
    centre: [12 * random(), 10 * random(), share * layers + random()] as const,
    diameter: 7,
  }));
  const lattice = new Lattice(backend, {
    nodes: [12, 10, layers],
    relaxationTime: 0.8,
    force: [1e-5, 0, 2e-5],
    spheres,
  });
  await lattice.advance(51);
  const [, , velocity] = await lattice.velocity();
  return { velocity, force: Float64Array.from((await lattice.sphereForces()).flat()) };
};

/** It slides along x, through the cuts, for about two collision times: chaos has not yet magnified the round-off. */
const bed: Simulate = async (backend, seed) => {
  const random = createRandom(seed);
  const spheres = Array.from({ length: 384 }, (_, index): Sphere => {
    const [x, y, z] = [index % 24, Math.floor(index / 24) % 4, Math.floor(index / 96)].map((place) => place + 0.5);
    return { position: [x, y, z], velocity: [10 + random(), random(), -random()], radius: 0.505, density: 1 };
  });
  const box = { x: { periodic: [0, 24] }, y: { periodic: [0, 4] }, z: { walls: [0, 5] } } as const;
  const particles = new Particles(backend, spheres, { box });
  const contacts = { stiffness: 1e3, restitution: 0.8, friction: 0.5 };
  await new ParticleStepper(particles, { gravity: [0, 0, -10], contacts }).advance(0.1);
  const { position, velocity, spin } = particles;
  return {
    position: await particles.readColumn(position.z),
    velocity: await particles.readColumn(velocity.x),
    spin: await particles.readColumn(spin.y),
  };
};

/**
 * Set up as the fluidized beds are. Touching spheres fill the lowest third of a column and are thrown upwards through
 * the cuts. The last bit of a position changes a force by that bit over the overlap, and each collision magnifies the
 * change; so the springs are soft, with overlaps near a three-hundredth of the bed's height, and the run is short.
 */
const fluidized: Simulate = async (backend, seed) => {
  const [random, diameter, speed] = [createRandom(seed), 1e-3, 0.6];
  const particles = Array.from({ length: 384 }, (_, index): Sphere => {
    const [x, y, z] = [index % 6, Math.floor(index / 6) % 4, Math.floor(index / 24)].map(
      (place) => (place + 0.5) * diameter,
    );
    const velocity = [0.1 * (random() - 0.5), 0.1 * (random() - 0.5), 0.5 + 0.1 * random()] as const;
    return { position: [x, y, z], velocity, radius: 0.505 * diameter, density: 1000 };
  });
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [3, 2, layers], size: [6 * diameter, 4 * diameter, 2 * layers * diameter] },
      fluid: { density: 1.2, viscosity: 1.8e-5 },
      boundaries: {
        x: { type: 'wall' },
        y: { type: 'wall' },
        z: [
          { type: 'inflow', velocity: [0, 0, speed] },
          { type: 'outflow', speed },
        ],
      },
      gravity: [0, 0, -9.81],
    },
    particles,
    coupling: 'volumetric',
    forces: { drag: 'beetstra' },
    transfer: { kernel: 'filter', width: 3 * diameter },
    effectiveViscosity: true,
    smagorinsky: 0.17,
    contacts: { stiffness: 2, restitution: 0.9, friction: 0.1, stepsPerContact: 15 },
  });
  for (let taken = 0; taken < 8; taken++) await suspension.step(2e-4);
  const { flow, particles: store } = suspension;
  return {
    'velocity of the gas': (await flow.read('velocityZ')).values,
    pressure: (await flow.read('pressure')).values,
    'solid fraction': (await suspension.readSolidFraction()).values,
    'position of the particles': await store.readColumn(store.position.z),
    'velocity of the particles': await store.readColumn(store.velocity.z),
    spin: await store.readColumn(store.spin.y),
  };
};

export async function compareOverRanks(context: CaseContext<{ seed: number }>, suspension: Simulate): Promise<void> {
  const { params, backend, check, plot, values } = context;
  const whole = await createBackend({ backend: backend.name, threads: 1 });
  const simulations = [
    ['gas', 'gas with heated particles', suspension],
    ['channel', 'channel, by the direct solver', channel],
    ['lattice', 'lattice with spheres', amongSpheres],
    ['bed', 'bed of rough spheres', bed],
    ['fluidized', 'fluidized bed', fluidized],
  ] as const;
  const rows: [string, string, number][] = [];
  for (const [key, name, simulate] of simulations) {
    const [split, single] = [await simulate(backend, params.seed), await simulate(whole, params.seed)];
    const deltas = Object.entries(single).map(([field, expected]): [string, string, number] => [
      name,
      field,
      largestMagnitude(difference(split[field], expected)) / largestMagnitude(expected),
    ]);
    check.small(`ranks: ${name}`, largestMagnitude(deltas.map(([, , delta]) => delta)), {
      tolerance: 1e-12,
      metric: 'δ between the split run and one that is not split, for the worst field',
      evidence: 'conservation',
      reason: 'The ranks do the same arithmetic, but add in another order, so only round-off may differ.',
    });
    values({ [`${key}Velocity`]: rootMeanSquare(split.velocity ?? split['velocity of the gas']) });
    rows.push(...deltas);
  }
  plot.table('Relative difference from a run that is not split', ['Simulation', 'Field', 'δ'], rows);
}
